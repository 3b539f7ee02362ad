"""Folders in the user's cache that are made once and never changed."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from wristspot.trainer.errors import ToolError


def cached_folder(name: str, inputs: Iterable[bytes], fill: Callable[[Path, Path], None]) -> Path:
    """The folder that belongs to `inputs`, made by `fill(draft, final)` if it is not there yet.

    The draft gets its final name in one step, so that concurrent runs never see half of it.
    """
    digest = hashlib.sha256(b"".join(hashlib.sha256(item).digest() for item in inputs))
    root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "wristspot"
    final = root / f"{name}-{digest.hexdigest()[:16]}"
    if final.is_dir():
        return final
    try:
        root.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=root) as scratch:
            draft = Path(scratch, name)
            draft.mkdir()
            fill(draft, final)
            draft.rename(final)
    except OSError as error:
        # The rename fails when another run is first, and its folder is as good as ours.
        if not final.is_dir():
            raise ToolError(
                f"{root}: cannot be written: {error.strerror}. "
                "Set XDG_CACHE_HOME to a folder that can."
            ) from error
    return final
