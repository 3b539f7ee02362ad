"""The training streams joined into one array, with the windows that training draws from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from ...kernels import Ints, Reals
from ...problem import Problem
from ...recording import Counts
from ...sampling import sensor_of

#: The gesture of a window that holds none.
NOTHING = -1

#: Each window has its first and stop row, those of its stream, and its gesture.
WINDOW = np.dtype([(name, np.int64) for name in ("first", "stop", "low", "high", "gesture")])
Windows = NDArray[np.void]

_INVENTED_STRETCHES = 48


@dataclass(frozen=True, eq=False)
class Material:
    """`source` is (samples, channels); `slow` is its posture, without the quick motion.

    `centre` and `spread` describe each channel during the examples; one sensor has one spread.
    """

    channels: tuple[str, ...]
    source: Counts
    slow: Counts
    centre: Reals
    spread: Reals
    examples: Windows
    unlabelled: Windows
    invented: Windows


def gather(problem: Problem, typical_length: float, rng: np.random.Generator) -> Material:
    channels = problem.sampling.channels
    examples, unlabelled, low = [], [], 0
    for stream in problem.streams:
        high = low + len(stream.counts)
        examples += [(low + a, low + b, low, high, gesture) for a, b, gesture in stream.examples]
        unlabelled += [(low + a, low + b, low, high, NOTHING) for a, b in stream.unlabelled()]
        low = high
    labelled = np.concatenate([s.counts[e.first : e.stop] for s, e in problem.examples()])
    labelled = labelled[:: len(labelled) // 100_000 + 1]
    is_rate = np.array([sensor_of(name).split("_")[-1] == "g" for name in channels])
    centre = np.where(is_rate, 0.0, labelled.mean(axis=0))
    spread = np.maximum(by_sensor(labelled.std(axis=0), channels), 1.0)

    length = max(round(3 * typical_length), 4)
    parts = [stream.counts for stream in problem.streams]
    parts += [_invent(labelled, is_rate, spread, length, rng) for _ in range(_INVENTED_STRETCHES)]
    edges = range(low, low + _INVENTED_STRETCHES * length, length)
    invented = [(first, first + length, first, first + length, NOTHING) for first in edges]
    # Interpolation reads one row past a window's last.
    parts.append(parts[-1][-1:])
    width = max(round(typical_length / 4), 1)
    slow = np.concatenate([uniform_filter1d(part, width, axis=0) for part in parts])
    slow[:, is_rate] = 0
    windows = (np.array(each, WINDOW) for each in (examples, unlabelled, invented))
    return Material(channels, np.concatenate(parts), slow, centre, spread, *windows)


def by_sensor(values: Reals, channels: tuple[str, ...]) -> Reals:
    """Each channel's value replaced by the root mean square over its sensor's axes."""
    sensors = np.array([sensor_of(name) for name in channels])
    return np.array([np.sqrt(np.mean(values[sensors == sensor] ** 2)) for sensor in sensors])


def cut(windows: Windows, length: float) -> Windows:
    """The windows in pieces of about `length` rows. Slivers are left out."""
    sizes = windows["stop"] - windows["first"]
    counts: Ints = np.where(sizes > length / 4, np.maximum(np.rint(sizes / length), 1), 0).astype(
        int
    )
    pieces = np.repeat(windows, counts)
    place = np.arange(len(pieces)) - np.repeat(np.cumsum(counts) - counts, counts)
    step = np.repeat(sizes, counts) / np.repeat(counts, counts)
    pieces["stop"] = pieces["first"] + np.rint((place + 1) * step)
    pieces["first"] = pieces["first"] + np.rint(place * step)
    return pieces


def _invent(
    labelled: Counts,
    is_rate: NDArray[np.bool_],
    spread: Reals,
    length: int,
    rng: np.random.Generator,
) -> Counts:
    """Aimless motion, from stillness to thrashing, around a posture that some gesture passes.

    It stands in for all that the wearer does and nobody recorded.
    """
    motion = np.zeros((length, len(spread)))
    for pace in (rng.uniform(0.02, 0.1), rng.uniform(0.003, 0.02)):
        noise = gaussian_filter1d(rng.normal(size=motion.shape), pace * length / 2, axis=0)
        motion += noise / noise.std() * rng.uniform(0, 1.1, len(spread))
    posture = np.where(is_rate, 0, labelled[rng.integers(len(labelled))])
    counts = posture + motion * spread * max(rng.uniform(-0.2, 1.4), 0.0)
    return np.asarray(counts.clip(-32767, 32767), np.int16)
