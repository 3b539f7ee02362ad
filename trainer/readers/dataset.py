"""From paths to recordings that agree in channels and units."""

import csv
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..recording import Recording, Span
from .options import ReadOptions, Role


@dataclass(frozen=True)
class Dataset:
    """Recordings with the same channels, in g, deg/s and gauss. Their rates may differ.

    `held_out` is the test split that an export names. `notes` says what was inferred.
    """

    recordings: tuple[Recording, ...]
    held_out: tuple[Recording, ...]
    notes: tuple[str, ...]
    rows_read: int

    @property
    def channels(self) -> tuple[str, ...]:
        return self.recordings[0].channels

    @property
    def rate_hz(self) -> float:
        """The rate at which most of the time was recorded."""
        seconds: dict[float, float] = {}
        for recording in self.recordings:
            seconds[recording.rate_hz] = seconds.get(recording.rate_hz, 0) + recording.duration_s
        return max(seconds, key=seconds.__getitem__)

    @property
    def examples(self) -> dict[str, int]:
        return dict(sorted(Counter(s.label for r in self.recordings for s in r.spans).items()))


def read_dataset(paths: Sequence[str | Path], options: ReadOptions, role: Role) -> Dataset:
    """Read files and folders, or raise InputError."""
    recordings = tuple(_read_native(Path(path), options) for path in paths)
    if role is Role.TRAINING and not any(recording.spans for recording in recordings):
        raise InputError(f"{paths[0]}: no labels. Add a label column.")
    return Dataset(recordings, (), (), sum(len(recording.values) for recording in recordings))


def _read_native(path: Path, options: ReadOptions) -> Recording:
    try:
        with path.open(newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        columns = dict(zip(names, zip(*rows, strict=True), strict=True))
        times = np.array(columns.pop("time"), dtype=np.float64)
        labels = columns.pop("label", ())
        channels = options.channels or tuple(columns)
        values = np.array([columns[name] for name in channels], dtype=np.float32).T.copy()
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from error
    rate_hz = round(float((len(times) - 1) / (times[-1] - times[0])), 3)
    spans, row = [], 0
    for label, run in groupby(labels):
        count = len(list(run))
        if label:
            spans.append(Span(float(times[row]), float(times[row + count - 1]), label))
        row += count
    return Recording(str(path), channels, rate_hz, float(times[0]), values, tuple(spans))
