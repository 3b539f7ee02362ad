"""Writing files so that a reader sees the old content or the new, never a part."""

import os
import secrets
from collections.abc import Mapping
from pathlib import Path

from .errors import InputError


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write every file in full beside its place before any of them replaces an old one."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise InputError(f"{path}: is a folder. Give a file name.")
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".{secrets.token_hex(6)}.part")
            with drafts[path].open("xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written: {error.strerror}. Choose another place or free some space."
        ) from error
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


def write_file(path: Path, content: str | bytes) -> None:
    write_files({path: content})
