"""A recording as the IMU on the wrist would feel it."""

import numpy as np

from wristspot.trainer.mounting import mount_axes
from wristspot.trainer.recording import IMU_CHANNELS, Floats, Recording
from wristspot.trainer.resample import resample
from wristspot.trainer.sampling import Sampling, to_counts


def felt_rows(recording: Recording, sampling: Sampling) -> Floats:
    """(samples, 9) at the sampling's rate, before mounting; 0 where the recording has no channel.

    The sampling's own channels lie on whole counts, so that they round as they do in replay.
    """
    counts = to_counts(recording, sampling)
    columns = dict(zip(sampling.channels, (counts * sampling.units_per_count).T, strict=True))
    for column, name in enumerate(recording.channels):
        if name in IMU_CHANNELS and name not in columns:
            values = recording.values[:, [column]]
            columns[name] = resample(values, recording.rate_hz, sampling.rate_hz)[:, 0]

    rows = np.zeros((len(counts), len(IMU_CHANNELS)), dtype=np.float32)
    for name, values in columns.items():
        sensor, axis = divmod(IMU_CHANNELS.index(name), 3)
        source, sign = mount_axes(sampling.mount)[axis]
        rows[:, 3 * sensor + source] = sign * values
    return rows
