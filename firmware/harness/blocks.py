"""The stages of OLM-WLCSS by the core's own code, for its trainer.

`frames` is (frames, features): streams end to end. `is_last` marks the last frame of each.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._core import ffi, lib
from .binding import Core, counted
from .tables import Rule, Tables

Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]


class Trace(NamedTuple):
    """A block's score after each frame, and the frames that this match is long."""

    scores: NDArray[np.int16]
    lengths: Bytes
    is_last: Flags

    def cover(self, threshold: int, window: int) -> Flags:
        """Whether each frame lies in a match that SearchMax fires."""
        covered = np.zeros(len(self.scores), np.bool_)
        scores = ffi.from_buffer("int16_t[]", self.scores)
        rest = _bytes(self.lengths), _bytes(self.is_last), len(covered)
        lib.blocks_cover(scores, *rest, threshold, window, _bytes(covered))
        return covered


def trace(tables: Tables, frames: Bytes, is_last: Flags) -> Trace:
    """Of the last block."""
    result = Trace(np.empty(len(frames), np.int16), np.empty(len(frames), np.uint8), is_last)
    scores = ffi.from_buffer("int16_t[]", result.scores)
    _run(lib.blocks_trace, tables, frames, is_last, scores, _bytes(result.lengths))
    return result


def votes(tables: Tables, frames: Bytes, is_last: Flags) -> tuple[NDArray[np.int64], Bytes]:
    """What the tree is asked: each match's middle frame, and (matches, blocks) bits."""
    middles = np.empty(len(frames) + np.count_nonzero(is_last), np.int64)
    bits = np.empty((len(middles), len(tables.templates)), np.uint8)
    output = ffi.from_buffer("int64_t[]", middles)
    rows = _run(lib.blocks_vote, tables, frames, is_last, output, _bytes(bits))
    return middles[:rows], bits[:rows]


def _run(stage: Any, tables: Tables, frames: Bytes, is_last: Flags, *outputs: Any) -> int:
    shape = len(is_last), len(tables.framing.features)
    if tables.rule is not Rule.OLM_WLCSS or frames.shape != shape:
        raise ValueError(f"expected tables of OLM-WLCSS, and frames of the shape {shape}")
    core = Core(tables)
    rows = _bytes(np.ascontiguousarray(frames, np.uint8))
    return counted(stage(core.model, rows, _bytes(is_last), len(frames), *outputs))


def _bytes(array: NDArray[Any]) -> Any:
    return ffi.from_buffer("uint8_t[]", array)
