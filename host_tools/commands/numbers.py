"""Option values that are numbers within limits."""

from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import TypeVar

Number = TypeVar("Number", int, float)


def between(lowest: Number, highest: Number) -> Callable[[str], Number]:
    """An argparse `type` for numbers of the same kind as `lowest`."""
    kind = "whole number" if isinstance(lowest, int) else "number"

    def parse(text: str) -> Number:
        problem = ArgumentTypeError(f"{text!r} is not a {kind} from {lowest:g} to {highest:g}")
        try:
            value = type(lowest)(text)
        except ValueError:
            raise problem from None
        if not lowest <= value <= highest:
            raise problem
        return value

    return parse
