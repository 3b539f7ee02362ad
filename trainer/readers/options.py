"""What the user says about the files, and what the files are wanted for."""

from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path


class Role(Enum):
    """What recordings are read for, which decides where their labels may come from."""

    #: Labels are needed. A file without any, named or filed after a gesture, holds examples of it.
    TRAINING = auto()
    #: Motion that holds no gesture.
    BACKGROUND = auto()
    #: A stream to spot gestures in. It needs no labels.
    REPLAY = auto()


@dataclass(frozen=True)
class ReadOptions:
    """The command line's `--labels`, `--units`, `--rate`, `--columns` and `--channels`."""

    labels: tuple[Path, ...] = ()
    units: tuple[str, ...] = ()
    rate_hz: float | None = None
    columns: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()
