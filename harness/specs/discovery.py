"""Finds and loads the specs under some paths. One that is broken does not stop the others."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.errors import HarnessError, Place
from harness.specs.loader import load
from harness.specs.model import Spec


@dataclass(frozen=True)
class Broken:
    """A spec that did not load, or a path that led to none."""

    path: Path
    error: str

    @property
    def id(self) -> str:
        return self.path.stem or str(self.path)


def is_spec(path: Path) -> bool:
    """Whether a file that lies in a folder of specs is taken for one."""
    return path.suffix.lower() == ".toml" and not path.name.startswith(".") and path.name != "pyproject.toml"


def load_all(paths: Sequence[Path]) -> list[Spec | Broken]:
    found: list[Spec | Broken] = []
    files: set[str] = set()
    ids: dict[str, Path] = {}
    for path in (file for given in paths for file in _files(given)):
        if isinstance(path, Broken):
            found.append(path)
        elif (real := os.path.realpath(path)) not in files:
            files.add(real)
            try:
                if ids.setdefault(path.stem, path) != path:
                    cause = (
                        f"duplicate id `{path.stem}`: {ids[path.stem]} has it too. Rename one of the files"
                    )
                    raise HarnessError(cause, Place(str(path)))
                found.append(load(path))
            except HarnessError as error:
                found.append(Broken(path, str(error)))
    return found


def _files(path: Path) -> list[Path | Broken]:
    if not os.path.lexists(path):
        return [Broken(path, f"{path}: there is no such file or folder")]
    if not os.path.isdir(path):
        return [path]
    return list(_walk(path, set())) or [
        Broken(path, f"{path}: this folder has no specs (files ending in .toml)")
    ]


def _walk(folder: Path, seen: set[str]) -> Iterator[Path | Broken]:
    seen.add(os.path.realpath(folder))
    try:
        entries = sorted(folder.iterdir(), key=lambda entry: (os.path.isdir(entry), entry.stem, entry.name))
    except OSError as error:
        yield Broken(folder, f"{folder}: cannot read this folder: {error.strerror}")
        return
    for entry in entries:
        if not os.path.isdir(entry):
            yield from filter(is_spec, [entry])
        elif not entry.name.startswith(".") and os.path.realpath(entry) not in seen:
            yield from _walk(entry, seen)
