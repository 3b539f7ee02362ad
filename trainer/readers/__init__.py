"""Recordings as people saved them, read into `Recording`s. See docs/recordings.md."""

from .dataset import Dataset, read_dataset
from .options import ReadOptions, Role

__all__ = ["Dataset", "ReadOptions", "Role", "read_dataset"]
