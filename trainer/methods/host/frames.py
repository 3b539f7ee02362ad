"""Short overlapping windows of a signal."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .matching import Reals


def frames(values: NDArray[np.number], window: int, hop: int) -> Reals:
    """(frames, channels, window), a frame every `hop` samples. Too short a signal is held."""
    padded = np.pad(values, ((0, max(window - len(values), 0)), (0, 0)), mode="edge")
    return sliding_window_view(padded.astype(float), window, axis=0)[::hop]
