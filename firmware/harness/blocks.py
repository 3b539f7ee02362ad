"""The stages of OLM-WLCSS, by the core's own code, on frames of (frames, features) bytes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._core import ffi, lib
from .binding import Core, counted
from .tables import Rule, Tables


class Trace(NamedTuple):
    """A block's score after each frame, and the frames that this match is long."""

    scores: NDArray[np.int16]
    lengths: NDArray[np.uint8]

    def cover(self, threshold: int, window: int) -> NDArray[np.bool_]:
        """Whether each frame lies in a match that SearchMax fires."""
        covered = np.zeros(len(self.scores), np.bool_)
        scores, lengths = ffi.from_buffer("int16_t[]", self.scores), _bytes(self.lengths)
        lib.blocks_cover(scores, lengths, len(covered), threshold, window, _bytes(covered))
        return covered


def trace(tables: Tables, frames: NDArray[np.uint8]) -> Trace:
    """Of the last block."""
    result = Trace(np.empty(len(frames), np.int16), np.empty(len(frames), np.uint8))
    scores = ffi.from_buffer("int16_t[]", result.scores)
    _run(lib.blocks_trace, tables, frames, scores, _bytes(result.lengths))
    return result


def votes(tables: Tables, frames: NDArray[np.uint8]) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    """What the tree is asked: each match's middle frame, and (matches, blocks) bits."""
    middles = np.empty(len(frames), np.int64)
    bits = np.empty((len(frames), len(tables.templates)), np.uint8)
    output = ffi.from_buffer("int64_t[]", middles)
    rows = _run(lib.blocks_vote, tables, frames, output, _bytes(bits))
    return middles[:rows], bits[:rows]


def _run(stage: Any, tables: Tables, frames: NDArray[np.uint8], *outputs: Any) -> int:
    if tables.rule is not Rule.OLM_WLCSS or frames.shape[1:] != (len(tables.framing.features),):
        raise ValueError("expected tables of OLM-WLCSS, and frames of their features")
    core = Core(tables)
    rows = _bytes(np.ascontiguousarray(frames, np.uint8))
    return counted(stage(core.model, rows, len(frames), *outputs))


def _bytes(array: NDArray[Any]) -> Any:
    return ffi.from_buffer("uint8_t[]", array)
