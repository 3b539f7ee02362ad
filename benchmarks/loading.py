"""CPU time and peak memory of `read_dataset` on synthetic files, each in a fresh process.

Run as: python benchmarks/loading.py [ROWS ...]
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from wristspot.trainer.readers import Role, read_dataset

RATE_HZ = 100
BLOCK_ROWS = 1000
SIX = "ax,ay,az,gx,gy,gz"


def label(row: int) -> str:
    return ("", "punch", "", "flex")[row // 150 % 4]


def time_of_day(row: int) -> str:
    seconds = row // RATE_HZ
    return f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{row % 100:02}0"


def native(row: int, cells: str) -> str:
    return f"{row / RATE_HZ:.2f},{cells},{label(row)}"


#: For each form: its channels, its header, and the line for a row's number and cells.
FORMS: dict[str, tuple[int, str, Callable[[int, str], str]]] = {
    "native, 6 channels": (6, f"time,{SIX},label", native),
    "native, 9 channels": (9, f"time,{SIX},mx,my,mz,label", native),
    "semicolons, decimal commas": (
        6,
        f"time,{SIX},label".replace(",", ";"),
        lambda row, cells: native(row, cells).replace(",", ";").replace(".", ","),
    ),
    "epoch ms with jitter and losses": (
        6,
        f"timestamp,{SIX},label",
        lambda row, cells: f"{17 * 10**11 + (row + row // 97) * 10 + row % 3},{cells},{label(row)}",
    ),
    "times of day": (
        6,
        f"time,{SIX},label",
        lambda row, cells: f"{time_of_day(row)},{cells},{label(row)}",
    ),
    "serial monitor, cut into examples": (
        6,
        SIX,
        lambda row, cells: f"{time_of_day(row)} -> {cells}",
    ),
}


def write(path: Path, form: str, rows: int) -> None:
    channels, header, line = FORMS[form]
    moving = (np.arange(BLOCK_ROWS) % 250 < 100)[:, None]
    swing = np.sin(np.arange(BLOCK_ROWS) % 250 / 8)[:, None] * moving
    noise = np.random.default_rng(0).normal(0, 0.005, (BLOCK_ROWS, 9))
    values = (swing + noise) * [1, 1, 1, 200, 200, 200, 0.1, 0.1, 0.1] + [
        0,
        0,
        1,
        0,
        0,
        0,
        0,
        0,
        0.5,
    ]
    cells = [",".join(f"{value:.3f}" for value in row[:channels]) for row in values]
    with path.open("w") as file:
        file.write(header + "\n")
        file.writelines(line(row, cells[row % BLOCK_ROWS]) + "\n" for row in range(rows))


def load(path: Path) -> tuple[int, float, float]:
    """Rows read, CPU seconds, and the peak of the whole process in MB."""
    start_s = time.process_time()
    dataset = read_dataset([path], role=Role.TRAINING)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
    return dataset.rows_read, time.process_time() - start_s, peak_mb


def main() -> None:
    print(f"{'File':<36}{'Rows':>12}{'CPU s':>8}{'Peak MB':>9}")
    for rows in map(int, sys.argv[1:] or ["1000000"]):
        for form in FORMS:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "wave.csv")
                write(path, form, rows)
                with ProcessPoolExecutor(1, get_context("spawn")) as process:
                    rows_read, seconds, peak_mb = process.submit(load, path).result()
            print(f"{form:<36}{rows_read:>12,}{seconds:>8.2f}{peak_mb:>9.0f}", flush=True)


if __name__ == "__main__":
    main()
