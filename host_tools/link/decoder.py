"""A node's byte stream as messages, with a count of what went missing on the way."""

from dataclasses import dataclass

from .framing import SEQUENCE_MODULUS, LineSplitter, unframe
from .messages import Gesture, Hello, MalformedError, Message, Settings, parse_message

# A sequence that falls back has wrapped if that explains it with at most this many lost lines.
_LONGEST_LOSS_AT_WRAP = 1024


@dataclass(frozen=True)
class Description:
    """All that a node says of itself. It follows the `Settings` that complete it."""

    hello: Hello
    gestures: tuple[str, ...]
    settings: Settings


@dataclass(frozen=True)
class Restarted:
    """The node has started again since the line before, whether or not its `hello` arrived."""


@dataclass(frozen=True)
class LinesLost:
    count: int


Decoded = Message | Description | Restarted | LinesLost


class Decoder:
    """Takes any bytes in any pieces, and never raises."""

    def __init__(self) -> None:
        self.good_lines = 0
        self.lost_lines = 0
        self.damaged_lines = 0
        self._splitter = LineSplitter()
        self._next_sequence: int | None = None
        self._hello: Hello | None = None
        self._names: list[str] = []

    def feed(self, data: bytes) -> list[Decoded]:
        return [item for line in self._splitter.feed(data) for item in self._decode(line)]

    def _decode(self, line: bytes) -> list[Decoded]:
        frame = unframe(line)
        # Before the first good line come a bootloader's bytes, or the end of a line under way.
        if self.good_lines and (frame is None or frame.after_noise):
            self.damaged_lines += 1
        if frame is None:
            return []
        try:
            message = parse_message(frame.body)
            self.good_lines += 1
        except MalformedError:
            message = None
            self.damaged_lines += 1
        items = self._follow_sequence(frame.sequence, isinstance(message, Hello) and message.boot)
        return items if message is None else [*items, message, *self._describe(message)]

    def _follow_sequence(self, sequence: int, boot: bool) -> list[Decoded]:
        expected, self._next_sequence = self._next_sequence, (sequence + 1) % SEQUENCE_MODULUS
        if expected is None:
            return []
        items: list[Decoded] = []
        lost = (sequence - expected) % SEQUENCE_MODULUS
        if boot or (sequence < expected and lost > _LONGEST_LOSS_AT_WRAP):
            items.append(Restarted())
            self._hello = None
            lost = 0 if boot else sequence
        if lost:
            self.lost_lines += lost
            items.append(LinesLost(lost))
        return items

    def _describe(self, message: Message) -> list[Decoded]:
        """A description counts only if none of its lines is missing."""
        match message:
            case Hello():
                self._hello, self._names = message, []
            case Gesture(index, name) if self._hello and index == len(self._names):
                self._names.append(name)
            case Settings():
                hello, self._hello = self._hello, None
                if hello and len(self._names) == hello.gestures:
                    return [Description(hello, tuple(self._names), message)]
        return []
