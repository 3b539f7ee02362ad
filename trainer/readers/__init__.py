"""Recordings as people saved them, read into `Recording`s. See docs/recordings.md.

The stages, each in its own file: sources (paths), text and table (bytes), formats (a Track for
each file), takes (files that belong together), conversion (units), stretches and merging (an even
clock), labelling (examples).
"""

from .arrays import read_arrays
from .dataset import Dataset, read_dataset
from .options import ReadOptions, Role

__all__ = ["Dataset", "ReadOptions", "Role", "read_arrays", "read_dataset"]
