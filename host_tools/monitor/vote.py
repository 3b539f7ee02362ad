"""Several nodes' events fused into one by vote."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from .node import Sighting

#: How long a vote stays open, from its arrival: nodes report the same gesture at different times.
OPEN_S = 2.0
# Nodes share no clock. An event is placed by its arrival, which a burst of samples can delay.
_SLACK_S = 0.25


@dataclass(frozen=True)
class Verdict:
    """A gesture and the events, one for each node, that voted for it: best score first."""

    votes: tuple[Sighting, ...]

    @property
    def best(self) -> Sighting:
        return self.votes[0]


class Ballot:
    """A gesture is raised as soon as enough nodes have seen it at the same time.

    Enough is `needed`, or else a majority of the working nodes that know the gesture.
    """

    def __init__(self, needed: int | None = None) -> None:
        self.outvoted = 0
        self._needed = needed
        self._open: list[Sighting] = []
        self._decided: list[Verdict] = []

    def cast(self, vote: Sighting, voters: Mapping[str, Collection[str]]) -> Verdict | None:
        """`voters` gives the gestures of each node that is working, by port."""
        self.close_old_votes(vote.arrived_s)
        if self._joins_a_verdict(vote, voters.get(vote.port, ())):
            return None
        allies = {
            other.port: other
            for other in self._open
            if other.label == vote.label and other.port != vote.port and _overlap(other, vote)
        }
        knowing = {port for port, gestures in voters.items() if vote.label in gestures}
        if len(allies) + 1 < (self._needed or len(knowing | {vote.port}) // 2 + 1):
            self._open.append(vote)
            return None
        for ally in allies.values():
            self._open.remove(ally)
        votes = sorted([*allies.values(), vote], key=lambda sighting: -sighting.score)
        self._decided.append(Verdict(tuple(votes)))
        return self._decided[-1]

    def close_old_votes(self, now_s: float) -> None:
        still_open = [vote for vote in self._open if now_s - vote.arrived_s <= OPEN_S]
        self.outvoted += len(self._open) - len(still_open)
        self._open = still_open
        self._decided = [
            verdict
            for verdict in self._decided
            if any(now_s - vote.arrived_s <= OPEN_S for vote in verdict.votes)
        ]

    def _joins_a_verdict(self, vote: Sighting, known: Collection[str]) -> bool:
        """Whether this is a late word, for or against, on a gesture that is already raised."""
        for index, verdict in enumerate(self._decided):
            has_voted = any(other.port == vote.port for other in verdict.votes)
            concerned = verdict.best.label == vote.label or verdict.best.label in known
            if concerned and not has_voted and _overlap(verdict.best, vote):
                self._decided[index] = Verdict((*verdict.votes, vote))
                self.outvoted += verdict.best.label != vote.label
                return True
        return False


def _overlap(one: Sighting, other: Sighting) -> bool:
    (start, end), (other_start, other_end) = _on_host_clock(one), _on_host_clock(other)
    return start <= other_end + _SLACK_S and other_start <= end + _SLACK_S


def _on_host_clock(vote: Sighting) -> tuple[float, float]:
    offset_s = vote.arrived_s - vote.reported_s
    return vote.start_s + offset_s, vote.end_s + offset_s
