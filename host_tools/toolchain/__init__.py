"""Real `pio run` builds with no network: PlatformIO's AVR platform over the system's compilers."""

from .offline import BOARDS, OVERRIDE_VARIABLE, override_path
from .pio import build_firmware, pio_environment, run_pio

__all__ = [
    "BOARDS",
    "OVERRIDE_VARIABLE",
    "build_firmware",
    "override_path",
    "pio_environment",
    "run_pio",
]
