"""Printing results as the Markdown tables that the docs hold."""

from collections.abc import Iterable, Sequence

Row = Sequence[str]


def show(rows: Iterable[Row]) -> None:
    """The first row is the heading. Each is printed as soon as it is measured."""
    for number, row in enumerate(rows):
        rule = "\n" + "|---" * len(row) + "|" if number == 0 else ""
        print(f"| {' | '.join(row)} |{rule}", flush=True)
    print()
