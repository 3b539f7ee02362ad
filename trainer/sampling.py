"""What the node's core is fed: which channels, how often, and what one count is worth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .errors import InputError
from .recording import IMU_CHANNELS, Counts, Recording
from .resample import resample

DEFAULT_IMU = "lsm9ds0"


@dataclass(frozen=True)
class Sampling:
    """`imu` is None where a channel is a plain signal, which no driver can supply."""

    channels: tuple[str, ...]
    rate_hz: float
    units_per_count: tuple[float, ...]
    imu: str | None = None


def choose_sampling(
    recordings: Sequence[Recording], min_rate_hz: float, imu: str = DEFAULT_IMU
) -> Sampling:
    """The sensor settings for these recordings, at `min_rate_hz` or more if the sensor can."""
    channels = recordings[0].channels
    if set(channels) <= set(IMU_CHANNELS):
        scale = {"a": 0.000244, "g": 0.07, "m": 0.00016}
        rate_hz = (
            95.0 if any(c[0] == "g" for c in channels) else 100.0 if min_rate_hz > 50 else 50.0
        )
        return Sampling(channels, rate_hz, tuple(scale[c[0]] for c in channels), imu)
    peaks = np.max([np.abs(r.values).max(axis=0) for r in recordings], axis=0)
    steps = tuple(float(2.0 ** np.ceil(np.log2(max(peak, 1e-9) / 16384))) for peak in peaks)
    return Sampling(channels, max(r.rate_hz for r in recordings), steps)


def to_counts(recording: Recording, sampling: Sampling) -> Counts:
    """(samples, channels) as the node would read them; row i is at start_s + i / rate_hz."""
    missing = [name for name in sampling.channels if name not in recording.channels]
    if missing:
        raise InputError(
            f"{recording.source}: has no column {', '.join(missing)}. "
            f"The model needs {', '.join(sampling.channels)}."
        )
    columns = [recording.channels.index(name) for name in sampling.channels]
    values = resample(recording.values[:, columns], recording.rate_hz, sampling.rate_hz)
    counts = np.rint(values / np.array(sampling.units_per_count))
    return np.ascontiguousarray(counts.clip(-32768, 32767), dtype=np.int16)
