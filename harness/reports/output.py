"""Writes files so that a failure leaves the old ones whole."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from harness.errors import HarnessError, Place


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name}.{uuid4().hex[:8]}.tmp")


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def _failure(path: Path, error: OSError) -> HarnessError:
    cause = "a file is in the way of this folder" if isinstance(error, FileExistsError) else error.strerror
    return HarnessError(f"cannot write here: {cause}", Place(str(path)))


def require_writable(folder: Path, names: Iterable[str] = ()) -> None:
    """Make a folder, and fail now if files of these names could not be written into it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = _draft(folder / "probe")
        try:
            probe.write_bytes(b"probe")
        finally:
            probe.unlink(missing_ok=True)
    except OSError as error:
        raise _failure(folder, error) from None
    for name in names:
        if (folder / name).is_dir():
            raise HarnessError("cannot write here: a folder has this name", Place(str(folder / name)))


def replace_all(texts: Mapping[Path, str]) -> None:
    """Write some files. None is replaced until all are safely on the disk."""
    drafts = {path: _draft(path) for path in texts}
    try:
        for path, text in texts.items():
            with drafts[path].open("xb") as file:
                file.write(_encoded(text))
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise _failure(path, error) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def create(path: Path, text: str) -> bool:
    """Write a file unless it exists. Returns whether it was written."""
    require_writable(path.parent)
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    except OSError as error:
        raise _failure(path, error) from None
    try:
        with file:
            file.write(_encoded(text))
    except OSError as error:
        path.unlink()
        raise _failure(path, error) from None
    return True
