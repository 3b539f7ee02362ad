"""Where the system keeps the AVR tools, and what to install when it does not have them."""

import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from wristspot.trainer.errors import ToolError

ARDUINO_FOLDERS = (
    Path("/usr/share/arduino/hardware/arduino/avr"),
    Path("/usr/share/arduino/hardware/archlinux-arduino/avr"),
)


def missing_packages(purpose: str, packages: Sequence[str]) -> ToolError:
    return ToolError(
        f"{purpose} needs system packages that are missing. On Debian or Ubuntu:\n"
        f"  sudo apt-get install {' '.join(packages)}"
    )


def find_arduino() -> Path:
    """The Arduino AVR core's folder, once everything that a build needs is known to be there."""
    folder = next((path for path in ARDUINO_FOLDERS if (path / "cores/arduino").is_dir()), None)
    compiler = shutil.which("avr-g++")
    present = {
        "gcc-avr": compiler is not None,
        "avr-libc": compiler is not None and _has_c_library(compiler),
        "arduino-core-avr": folder is not None,
    }
    if folder is None or not all(present.values()):
        missing = [package for package, found in present.items() if not found]
        raise missing_packages("Building the firmware offline", missing)
    return folder


def _has_c_library(compiler: str) -> bool:
    # GCC answers with the bare name when it has no such file.
    answer = subprocess.run([compiler, "-print-file-name=libc.a"], capture_output=True, check=False)
    return answer.stdout.strip() != b"libc.a"
