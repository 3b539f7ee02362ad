"""Users' text in C: the one place that decides what may stand in a literal, comment or name."""

import re
import unicodedata
from collections.abc import Sequence


def c_string(text: str) -> str:
    """The inside of a literal of `text` in UTF-8, which is also safe within a comment.

    Octal escapes end after three digits, unlike hexadecimal ones.
    """
    return "".join(
        chr(byte) if re.fullmatch(r"[\w .,:+-]", chr(byte), re.ASCII) else f"\\{byte:03o}"
        for byte in text.encode()
    )


def c_suffixes(names: Sequence[str]) -> list[str]:
    """A distinct ending for a macro's name, for each of `names`."""
    suffixes: list[str] = []
    for index, name in enumerate(names):
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        suffix = "_".join(re.findall(r"[A-Z0-9]+", plain.upper())) or str(index)
        while suffix in suffixes:
            suffix += f"_{index}"
        suffixes.append(suffix)
    return suffixes
