"""What the user says about the files, and what the files are wanted for."""

from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path


class Role(Enum):
    """What recordings are read for, which decides where their labels may come from."""

    #: Labels are needed. A file without any, named or filed after a gesture, holds examples of it.
    TRAINING = auto()
    #: As for training, but missing labels are a note and not an error.
    CHECK = auto()
    #: Motion that holds no gesture.
    BACKGROUND = auto()
    #: A stream to spot gestures in. It needs no labels.
    REPLAY = auto()


@dataclass(frozen=True)
class ReadOptions:
    """The command line's `--labels`, `--units`, `--rate`, `--columns` and `--channels`.

    `gestures` are a model's: where given, no other file or folder name is taken for a label.
    """

    labels: tuple[Path, ...] = ()
    units: tuple[str, ...] = ()
    rate_hz: float | None = None
    columns: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()
    gestures: tuple[str, ...] = ()
