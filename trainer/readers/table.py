"""The one table reader: the rows below a header, as arrays.

NumPy's parser takes each block of clean lines. A block that it refuses is read line by line,
which either makes sense of the odd line or says what is wrong with it.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from . import limits
from .layout import Layout, is_blank, is_missing, is_number
from .notes import Notes, quoted
from .odd_lines import LineJudge
from .text import Text
from .timestamps import is_timestamp, parse_timestamps

_SWAP_MARKS = str.maketrans(",.", ".,")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+")


class Cells(Enum):
    VALUES = auto()
    TICKS = auto()
    TIMESTAMPS = auto()
    WORDS = auto()


@dataclass(frozen=True)
class Table:
    """`columns` by position: NaN where a number is missing, and for words an index into `words`.

    `lines` is each row's line number, so a jump in it is a blank line or chatter.
    """

    columns: dict[int, NDArray[Any]]
    words: list[str]
    lines: NDArray[np.int32]
    stamps_s: NDArray[np.float64] | None


Block = dict[int, NDArray[Any]]


def read_table(text: Text, layout: Layout, wanted: Mapping[int, Cells], notes: Notes) -> Table:
    reader = _Reader(text.name, layout, wanted, notes)
    parts: dict[int, list[NDArray[Any]]] = {position: [] for position in wanted}
    lines, stamps = [], []
    for numbers, rows, is_last in _filled_blocks(text, layout.first_line):
        stamped = [""] * len(rows)
        if layout.dialect.needs_stripping:
            stripped = [layout.dialect.strip(row) for row in rows]
            filled = [not is_blank(row) for _, row in stripped]
            numbers = list(compress(numbers, filled))
            stamped = [stamp for stamp, _ in compress(stripped, filled)]
            rows = [row for _, row in compress(stripped, filled)]
        block, kept = reader.read(numbers, rows, is_last)
        for position, column in block.items():
            parts[position].append(column)
        lines.append(np.array(numbers, dtype=np.int32)[kept])
        if layout.dialect.stamped:
            stamps.append(parse_timestamps(stamped)[kept])
    if sum(map(len, lines)) < 2:
        raise InputError(f"{text.name}: has fewer than two whole rows. Record or export it again.")
    return Table(
        {position: np.concatenate(parts.pop(position)) for position in wanted},
        list(reader.words),
        np.concatenate(lines),
        np.concatenate(stamps) if stamps else None,
    )


def _filled_blocks(text: Text, first_line: int) -> Iterator[tuple[list[int], list[str], bool]]:
    """Line numbers and lines that are not blank. The last lines come apart: they may be cut."""
    numbers: list[int] = []
    rows: list[str] = []
    for first, block in text.blocks():
        skipped = max(first_line - first, 0)
        filled = [not is_blank(line) for line in block[skipped:]]
        numbers += compress(range(first + skipped, first + len(block)), filled)
        rows += compress(block[skipped:], filled)
        yield numbers[:-8], rows[:-8], False
        numbers, rows = numbers[-8:], rows[-8:]
    yield numbers, rows, True


class _Reader:
    def __init__(self, name: str, layout: Layout, wanted: Mapping[int, Cells], notes: Notes):
        self.name, self.layout, self.wanted = name, layout, wanted
        self.words: dict[str, int] = {}
        numeric = [position for position, cells in wanted.items() if cells is not Cells.WORDS]
        self.judge = LineJudge(name, layout, max(numeric, default=0) + 1, notes)

    def read(
        self, numbers: list[int], rows: list[str], is_last: bool
    ) -> tuple[Block, NDArray[np.intp]]:
        """The wanted columns, and which of the rows are samples."""
        is_first = bool(numbers) and numbers[0] == self.layout.first_line
        if rows and not is_last and not (is_first and self.judge.is_cut_first(rows[0])):
            block = self._read_clean(rows)
            if block is not None:
                return block, np.arange(len(rows))
        return self._read_by_line(numbers, rows, is_last)

    def _read_clean(self, rows: list[str]) -> Block | None:
        separator = self.layout.dialect.separator
        swap = self.layout.dialect.decimal_comma
        found = len(rows[0].split(separator))
        joined = "\n".join(rows)
        if found < self.layout.width or ' "' in joined or (swap and separator == ","):
            return None
        if swap:
            rows = joined.translate(_SWAP_MARKS).split("\n")
        types = {Cells.VALUES: "f4", Cells.TICKS: "f8", Cells.TIMESTAMPS: "O", Cells.WORDS: "O"}
        fields = [types[self.wanted[at]] if at in self.wanted else "U1" for at in range(found)]
        try:
            parsed = np.loadtxt(
                rows, [("", kind) for kind in fields], None, separator, ndmin=1, quotechar='"'
            )
        except ValueError:
            return None
        columns = [parsed[name] for name in parsed.dtype.names or ()]
        if len(parsed) != len(rows) or any(np.any(c != "") for c in columns[self.layout.width :]):
            return None
        block = {}
        for position, cells in self.wanted.items():
            column = columns[position]
            if cells is Cells.WORDS:
                column = self._encode(column, swap)
            elif cells is Cells.TIMESTAMPS:
                column = parse_timestamps([cell.replace(",", ".") for cell in column])
            if not np.all(np.abs(column) <= _largest(cells)):
                return None
            block[position] = np.ascontiguousarray(column)
        return block

    def _encode(self, cells: NDArray[Any], swapped: bool) -> NDArray[np.int32]:
        starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))[: len(cells)]
        words = [(w.translate(_SWAP_MARKS) if swapped else w).strip() for w in cells[starts]]
        codes = [self.words.setdefault(word, len(self.words)) for word in words]
        return np.repeat(np.array(codes, dtype=np.int32), np.diff(starts, append=len(cells)))

    def _read_by_line(
        self, numbers: list[int], lines: list[str], is_last: bool
    ) -> tuple[Block, NDArray[np.intp]]:
        split = [self.layout.dialect.split(line) for line in lines]
        last = len(split) - 1 if is_last else -1
        while last > 0 and self.judge.is_chatter(split[last]):
            last -= 1
        kept = [
            index
            for index, cells in enumerate(split)
            if self.judge.is_sample(numbers[index], lines[index], cells, index == last)
        ]
        width, numbers = self.layout.width, [numbers[index] for index in kept]
        rows = [split[index] + [""] * (width - len(split[index])) for index in kept]
        block: Block = {}
        for position, cells in self.wanted.items():
            column = [row[position] for row in rows]
            if cells is Cells.WORDS:
                block[position] = self._encode(np.array(column, dtype=object), swapped=False)
            else:
                block[position] = self._parse_column(column, numbers, position)
        return block, np.array(kept, dtype=np.intp)

    def _parse_column(
        self, cells: Sequence[str], numbers: list[int], position: int
    ) -> NDArray[Any]:
        kind = self.wanted[position]
        titles = self.layout.titles
        title = titles[position] if titles and titles[position] else f"column {position + 1}"
        if kind is Cells.TIMESTAMPS:
            values = parse_timestamps(cells)
        else:
            values = np.array([self._parse_number(cell) for cell in cells], dtype=np.float64)
        for row in np.flatnonzero(~(np.abs(values) <= _largest(kind))).tolist():
            if not is_missing(cells[row]):
                expected = "a time" if kind is Cells.TIMESTAMPS else "a number"
                if is_number(cells[row]) or is_timestamp(cells[row]):
                    expected += " in range and in the form of the other rows"
                raise InputError(
                    f"{self.name}, line {numbers[row]}: {title} is {quoted(cells[row])}, "
                    f"not {expected}. Correct or delete the line."
                )
        return values.astype(np.float32) if kind is Cells.VALUES else values

    def _parse_number(self, cell: str) -> float:
        if not cell or "_" in cell:
            return math.nan
        other_mark = "." if self.layout.dialect.decimal_comma else ","
        if other_mark in cell and _THOUSANDS.fullmatch(cell):
            return math.nan
        try:
            return float(cell.replace(",", "."))
        except ValueError:
            return math.nan


def _largest(cells: Cells) -> float:
    return limits.LARGEST_VALUE if cells is Cells.VALUES else 1e20
