"""Lines on the wire: `SEQUENCE BODY *CHECKSUM`."""

import re
from binascii import crc_hqx
from dataclasses import dataclass

BAUD = 250_000
SEQUENCE_MODULUS = 1 << 16
LONGEST_LINE_BYTES = 4096

_CHECKSUM = re.compile(rb" \*([0-9A-F]{4})\Z")
_START = re.compile(rb"(?=([0-9]{1,5}) [a-z])")
# Each start tried is one more chance in 65536 that noise passes the checksum.
_MOST_STARTS = 32


@dataclass(frozen=True)
class Frame:
    """A line whose checksum holds. `after_noise` says that other bytes came before it."""

    sequence: int
    body: bytes
    after_noise: bool = False


def frame(sequence: int, body: bytes) -> bytes:
    """The line that a node sends for `body`."""
    numbered = b"%d %s" % (sequence % SEQUENCE_MODULUS, body)
    return b"%s *%04X\r\n" % (numbered, crc_hqx(numbered, 0xFFFF))


def unframe(line: bytes) -> Frame | None:
    """The frame that ends `line`, if any: noise or half a line before it does not spoil it."""
    checksum = _CHECKSUM.search(line)
    if checksum is None:
        return None
    covered = line[: checksum.start()]
    starts = list(_START.finditer(covered))
    # A whole line begins at the first start; one that follows noise, at one of the last.
    for start in starts[:1] + starts[1:][-_MOST_STARTS:]:
        sequence = int(start[1])
        intact = crc_hqx(covered[start.start() :], 0xFFFF) == int(checksum[1], 16)
        if intact and sequence < SEQUENCE_MODULUS:
            return Frame(sequence, covered[start.end(1) + 1 :], after_noise=start.start() > 0)
    return None


class LineSplitter:
    """Cuts a byte stream into lines, in bounded memory. An overlong line keeps only its end."""

    def __init__(self) -> None:
        self._unfinished = b""

    def feed(self, data: bytes) -> list[bytes]:
        lines = (self._unfinished + data).replace(b"\r", b"\n").split(b"\n")
        *finished, self._unfinished = (line[-LONGEST_LINE_BYTES:] for line in lines)
        return [line for line in finished if line]
