"""Changing the rate of an evenly sampled signal."""

import numpy as np

from .recording import Floats


def resample(values: Floats, from_hz: float, to_hz: float) -> Floats:
    """(samples, channels) at `to_hz`, starting at the same instant."""
    at = np.arange(int((len(values) - 1) * to_hz / from_hz + 1e-6) + 1) * (from_hz / to_hz)
    rows = np.arange(len(values))
    return np.stack([np.interp(at, rows, column) for column in values.T], axis=1).astype(np.float32)
