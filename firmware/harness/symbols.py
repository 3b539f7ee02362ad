"""The further tables of the rules that quantise the stream: see core/codebooks.h and tables.h."""

from dataclasses import dataclass
from typing import Annotated

from msgspec import Meta

MAX_SYMBOLS = 255
MAX_WINDOW = 254
MAX_BRANCHES = 32767

Byte = Annotated[int, Meta(ge=0, le=255)]


@dataclass(frozen=True)
class Codebook:
    """`gaps[a][b]` is the distance between two centres. Only OLM-WLCSS reads `window`."""

    centres: Annotated[tuple[tuple[Byte, ...], ...], Meta(min_length=1, max_length=MAX_SYMBOLS)]
    gaps: tuple[tuple[Byte, ...], ...]
    window: Annotated[int, Meta(ge=0, le=MAX_WINDOW)] = 0

    def __post_init__(self) -> None:
        if [len(row) for row in self.gaps] != [len(self.centres)] * len(self.centres):
            raise ValueError("a codebook does not have a gap for each pair of centres")

    def packed(self) -> list[int]:
        rows = self.centres + self.gaps
        return [len(self.centres), self.window, *(value for row in rows for value in row)]


@dataclass(frozen=True)
class Branch:
    """A question about `block`, or with no `jump` a leaf that names that block's gesture."""

    jump: Annotated[int, Meta(ge=0, le=MAX_BRANCHES)]
    block: Byte
    score: Byte = 0


@dataclass(frozen=True)
class Symbols:
    """WLCSS has one codebook and no tree. OLM-WLCSS has a codebook for each template."""

    codebooks: Annotated[tuple[Codebook, ...], Meta(min_length=1)]
    tree: Annotated[tuple[Branch, ...], Meta(max_length=MAX_BRANCHES)] = ()

    def packed(self) -> list[int]:
        return [value for codebook in self.codebooks for value in codebook.packed()]

    def check(self, width: int, templates: list[tuple[int, ...]], has_blocks: bool) -> None:
        """Raises ValueError unless these go with frames of `width` and with those elements."""
        if len(self.codebooks) != (len(templates) if has_blocks else 1):
            raise ValueError("the rule takes another number of codebooks")
        if any(len(centre) != width for book in self.codebooks for centre in book.centres):
            raise ValueError("a centre does not have one value per feature")
        books = self.codebooks if has_blocks else self.codebooks * len(templates)
        if any(max(t) >= len(book.centres) for t, book in zip(templates, books, strict=True)):
            raise ValueError("a gesture uses a symbol that its codebook does not have")
        if bool(self.tree) != has_blocks or any(
            index + branch.jump >= len(self.tree) or branch.block >= len(templates)
            for index, branch in enumerate(self.tree)
        ):
            raise ValueError("the tree does not suit the rule, or leads outside the model")
