"""Finding movements, and their edges, between rests."""

import numpy as np
from numpy.typing import NDArray

from .recording import IMU_CHANNELS, Floats

#: What counts as one unit of movement, by sensor: a still wrist stays below it.
_STILL = {"a": 0.04, "g": 12.0}
_WINDOW_S = 0.2
#: A pause shorter than this belongs to the movement around it.
_SHORTEST_REST_S = 0.3
#: A burst weaker than this share of the typical one is fidgeting or a return to the start pose.
_WEAKEST_SHARE = 0.3
_EDGE_SHARE = 0.12


def find_movements(values: Floats, rate_hz: float, channels: tuple[str, ...]) -> list[slice]:
    """The rows of each movement in (samples, channels), given in g and deg/s.

    Motion with no rest in it is one movement; a still recording has none.
    """
    if len(values) < 3:
        return []
    level = _movement_level(values, rate_hz, channels)
    strong = level[level > 1]
    if not len(strong):
        return []
    threshold = max(1.0, _EDGE_SHARE * float(np.percentile(strong, 90)))
    bursts = _join(_runs(level > threshold), round(_SHORTEST_REST_S * rate_hz))
    peaks = np.array([level[burst].max() for burst in bursts])
    weakest = max(1.5, _WEAKEST_SHARE * float(np.percentile(peaks, 75)))
    return [burst for burst, peak in zip(bursts, peaks, strict=True) if peak >= weakest]


def trim_rest(values: Floats, rate_hz: float, channels: tuple[str, ...]) -> slice | None:
    """The rows of a take that holds one example, without the rest around it; None if still."""
    movements = find_movements(values, rate_hz, channels)
    return slice(movements[0].start, movements[-1].stop) if movements else None


def _movement_level(
    values: Floats, rate_hz: float, channels: tuple[str, ...]
) -> NDArray[np.float64]:
    """How much each sample's neighbourhood moves, where 1 is the most that rest reaches."""
    width = max(3, round(_WINDOW_S * rate_hz) | 1)
    sensed = any(name in IMU_CHANNELS[:6] for name in channels)
    power = np.zeros(len(values))
    for name, column in zip(channels, values.T, strict=True):
        if sensed and name not in IMU_CHANNELS[:6]:
            continue
        centred = column.astype(np.float64) - float(np.median(column))
        spread = _moving_mean(centred**2, width)
        # A steady turn is movement to a gyroscope; a steady value is a pose to all else.
        if not (sensed and name[0] == "g"):
            spread -= _moving_mean(centred, width) ** 2
        still = _STILL[name[0]] if sensed else 0.15 * float(centred.std()) * len(channels) ** 0.5
        if still > 0:
            power += np.maximum(spread, 0) / still**2
    return np.sqrt(power)


def _moving_mean(signal: NDArray[np.float64], width: int) -> NDArray[np.float64]:
    sums = np.cumsum(np.pad(signal, (width // 2 + 1, width // 2), mode="edge"))
    return (sums[width:] - sums[:-width]) / width


def _runs(mask: NDArray[np.bool_]) -> list[slice]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _join(runs: list[slice], shortest_gap: int) -> list[slice]:
    joined: list[slice] = []
    for run in runs:
        if joined and run.start - joined[-1].stop < shortest_gap:
            joined[-1] = slice(joined[-1].start, run.stop)
        else:
            joined.append(run)
    return joined
