"""What a method learns from: streams of counts as the node will see them, with their examples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cost import UNLIMITED, Cost
from .recording import Counts, Recording
from .sampling import Sampling, to_counts


class Example(NamedTuple):
    """Rows `first` to `stop - 1` of a stream."""

    first: int
    stop: int
    gesture: int


@dataclass(frozen=True, eq=False)
class Stream:
    """`counts` is (samples, channels). Row 0 is at `start_s` on the clock of the file `source`."""

    source: str
    start_s: float
    rate_hz: float
    counts: Counts
    examples: tuple[Example, ...] = ()

    def time_s(self, row: float) -> float:
        return self.start_s + row / self.rate_hz

    def part(self, first: int, stop: int) -> "Stream":
        """Those rows, with what lies in them of each example."""
        examples = tuple(
            Example(max(e.first, first) - first, min(e.stop, stop) - first, e.gesture)
            for e in self.examples
            if e.first < stop and e.stop > first
        )
        return replace(
            self, start_s=self.time_s(first), counts=self.counts[first:stop], examples=examples
        )

    def unlabelled(self) -> list[tuple[int, int]]:
        """The stretches between examples, as (first, stop)."""
        stretches, reached = [], 0
        for example in sorted(self.examples):
            stretches.append((reached, example.first))
            reached = max(reached, example.stop)
        stretches.append((reached, len(self.counts)))
        return [(first, stop) for first, stop in stretches if first < stop]


@dataclass(frozen=True, eq=False)
class Problem:
    """`ongoing` holds the gestures that are activities; `budget` is what the core may use."""

    streams: tuple[Stream, ...]
    sampling: Sampling
    gestures: tuple[str, ...]
    ongoing: frozenset[int] = frozenset()
    budget: Cost = UNLIMITED
    seed: int = 0

    def examples(self) -> Iterator[tuple[Stream, Example]]:
        return ((stream, example) for stream in self.streams for example in stream.examples)

    def clips(self, gesture: int) -> list[Counts]:
        """The samples of each example of `gesture`."""
        return [s.counts[e.first : e.stop] for s, e in self.examples() if e.gesture == gesture]

    def typical_lengths(self) -> NDArray[np.float64]:
        """The median length in samples of each gesture."""
        lengths: list[list[int]] = [[] for _ in self.gestures]
        for _, example in self.examples():
            lengths[example.gesture].append(example.stop - example.first)
        return np.array([np.median(each) for each in lengths])


def to_stream(recording: Recording, sampling: Sampling, gestures: Sequence[str] = ()) -> Stream:
    """The recording as the node would sense it, with its examples of `gestures`."""
    counts = to_counts(recording, sampling)
    ratio = sampling.rate_hz / recording.rate_hz
    examples = []
    for span in recording.spans:
        if span.label in gestures:
            rows = recording.rows(span)
            first = min(round(rows.start * ratio), len(counts) - 1)
            stop = min(max(round(rows.stop * ratio), first + 1), len(counts))
            examples.append(Example(first, stop, gestures.index(span.label)))
    return Stream(
        recording.source, recording.start_s, sampling.rate_hz, counts, tuple(sorted(examples))
    )
