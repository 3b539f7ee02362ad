"""How the sensor is turned on the wrist, written as `-y+x+z`.

The three signed letters are the sensor's axes that serve as the recordings' x, y and z.
"""

import re

from .errors import InputError

UPRIGHT = "+x+y+z"


def mount_axes(mount: str) -> tuple[tuple[int, int], ...]:
    """(sensor axis, sign) for x, y and z. Raises ValueError unless `mount` is a rotation."""
    if not re.fullmatch(r"([+-][xyz]){3}", mount) or len(set(mount[1::2])) != 3:
        raise ValueError("it must name each of x, y and z once")
    axes = tuple("xyz".index(letter) for letter in mount[1::2])
    signs = tuple(1 if sign == "+" else -1 for sign in mount[::2])
    order_sign = 1 if axes[1] == (axes[0] + 1) % 3 else -1
    if order_sign * signs[0] * signs[1] * signs[2] < 0:
        raise ValueError("it is a mirror image, which no turning of the sensor gives")
    return tuple(zip(axes, signs, strict=True))


def parse_mount(text: str) -> str:
    """The stored form of what a user typed, such as `y,-x,z`."""
    mount = re.sub(r"(?<![+-])([xyz])", r"+\1", re.sub(r"[\s,]", "", text.lower()))
    try:
        mount_axes(mount)
    except ValueError as error:
        raise InputError(
            f"The mounting {text!r} is impossible: {error}. Give the sensor's axes that point "
            "along the recordings' x, y and z, such as --mount=y,-x,z."
        ) from error
    return mount
