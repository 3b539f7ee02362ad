"""A trained model: how to sample, what the gestures are called, and what spots them."""

from dataclasses import dataclass
from typing import Protocol

from ..firmware.harness import Core, Detection, Tables
from .problem import Stream
from .sampling import Sampling


class Spotter(Protocol):
    """What a method learns: a frozen dataclass of plain values, stored as it is in model.json."""

    def spot(self, stream: Stream) -> list[Detection]:
        """The events in `stream`, in the order raised. It never looks at `stream.examples`."""


@dataclass(frozen=True)
class NodeSpotter:
    """A spotter that is tables for the C core, and so runs on a node."""

    tables: Tables

    def spot(self, stream: Stream) -> list[Detection]:
        return Core(self.tables).spot(stream.counts)


@dataclass(frozen=True)
class Model:
    method: str
    board: str
    sampling: Sampling
    gestures: tuple[str, ...]
    spotter: Spotter

    @property
    def tables(self) -> Tables | None:
        """None for a method that runs on the host only."""
        return self.spotter.tables if isinstance(self.spotter, NodeSpotter) else None
