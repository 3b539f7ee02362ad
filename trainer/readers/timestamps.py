"""Dates and times of day, as seconds."""

import math
import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

DAY_S = 86_400

_TIMESTAMP = re.compile(
    r"\s*'?(?P<minute>(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T _,]+\d\d?[:.-]\d\d?[:.-])"
    r"|(?:\d{1,3}:){1,2})"
    r"(?P<second>\d\d?)(?:(?P<mark>[.,:])(?P<fraction>\d{1,12}))?"
    r"\s*(?P<suffix>[AP]M|Z|UTC|(?:UTC)?[+-]\d\d:?(?:\d\d)?)?\s*",
    re.ASCII | re.IGNORECASE,
)


def is_timestamp(cell: str) -> bool:
    return _TIMESTAMP.fullmatch(cell) is not None


def parse_timestamps(cells: Sequence[str]) -> NDArray[np.float64]:
    """Seconds since 1970 for a date that starts with the year, else since midnight; or NaN.

    Other dates are left out, since 01/02 has two meanings and only midnight depends on it.
    """
    whole, fractions = [], []
    after_colon: dict[int, str] = {}
    for row, match in enumerate(map(_TIMESTAMP.fullmatch, cells)):
        minute, second, mark, fraction, suffix = (
            match.groups("") if match else ("", "0", "", "", "")
        )
        whole.append(_minute_s(minute, suffix) + int(second))
        fractions.append(float("0." + fraction))
        if mark == ":":
            after_colon[row] = fraction
    # WitMotion and Physics Toolbox count milliseconds after a colon, padded to any width.
    if all(len(digits) <= 4 and int(digits) < 1000 for digits in after_colon.values()):
        for row, digits in after_colon.items():
            fractions[row] = int(digits) / 1000
    return np.array(whole, dtype=np.float64) + np.array(fractions, dtype=np.float64)


@lru_cache(maxsize=256)
def _minute_s(text: str, suffix: str) -> float:
    if not text:
        return math.nan
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    *day, hour, minute = numbers if len(numbers) > 1 else [0, *numbers]
    if suffix.upper() in ("AM", "PM"):
        hour = hour % 12 + 12 * (suffix.upper() == "PM")
    elif zone := re.search(r"([+-])(\d\d):?(\d*)", suffix):
        minute -= int(zone[1] + "1") * (60 * int(zone[2]) + int(zone[3] or 0))
    days = 0
    if day and day[0] > 99:
        try:
            days = (date(*day) - date(1970, 1, 1)).days
        except ValueError:
            return math.nan
    return days * DAY_S + hour * 3600 + minute * 60


def pass_midnight(times_s: NDArray[np.float64]) -> NDArray[np.float64]:
    """Times of day, counting on where the clock starts again at zero."""
    known = np.flatnonzero(~np.isnan(times_s))
    days = np.zeros(len(times_s))
    days[known[1:]] = (np.diff(times_s[known]) < -0.9 * DAY_S) & (times_s[known[:-1]] < DAY_S)
    return times_s + DAY_S * np.cumsum(days)
