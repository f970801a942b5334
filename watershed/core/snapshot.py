"""A scratch file that stands in for a Python object, so that the readers, the cache and a cluster know only files."""

import hashlib
import os
import platform
import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    _LocalPath = Path
else:
    _LocalPath = type(Path())  # before Python 3.12, Path itself cannot be subclassed


class Snapshot(_LocalPath):
    """The path of a copy of an object. The file is removed when the last reference to this path goes."""

    owns_file = False  # not so the paths that pathlib derives from it
    is_bare_geometry = False  # of shapely, which knows no CRS

    def __repr__(self) -> str:
        return repr(self.name)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the content, for a process that may not see this file."""
        if not self.owns_file:
            return Path, (str(self),)
        files = {part.name: part.read_bytes() for part in self.parent.iterdir()}
        return _restored, (self.name, files, self.is_bare_geometry)


_alive: weakref.WeakValueDictionary[tuple[str, bytes], Snapshot] = weakref.WeakValueDictionary()


def snapshot(name: str, write: Callable[[Path], object], is_bare_geometry: bool = False) -> Snapshot:
    """Write a file of this name in a folder of its own. The same name and content give the same path."""
    prefix = f"watershed-input-{platform.node()}-"
    _clear_after_dead_processes(prefix)
    folder = Path(tempfile.mkdtemp(prefix=f"{prefix}{os.getpid()}."))
    path = Snapshot(folder / name)
    path.owns_file, path.is_bare_geometry = True, is_bare_geometry
    remove = weakref.finalize(path, _remove, folder, os.getpid())
    try:
        write(folder / name)
        return _alive.setdefault((name, _digest(folder)), path)
    except BaseException:
        remove()  # now, since a notebook keeps the traceback
        raise


def shown_path(path: Path) -> str:
    """Name an input for the record: a file by its path, and an object by its name alone."""
    return path.name if isinstance(path, Snapshot) else str(path)


def _digest(folder: Path) -> bytes:
    digests = []
    for part in sorted(folder.iterdir()):
        with part.open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").digest())
    return b"".join(digests)


def _restored(name: str, files: Mapping[str, bytes], is_bare_geometry: bool) -> Snapshot:
    def write(path: Path) -> None:
        for part, content in files.items():
            path.with_name(part).write_bytes(content)

    return snapshot(name, write, is_bare_geometry)


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # and not a fork of it
        shutil.rmtree(folder, ignore_errors=True)


def _clear_after_dead_processes(prefix: str) -> None:
    """Remove what a killed kernel left."""
    import psutil

    for folder in Path(tempfile.gettempdir()).glob(f"{prefix}*"):
        process = folder.name.removeprefix(prefix).partition(".")[0]
        if process.isdigit() and not psutil.pid_exists(int(process)):
            shutil.rmtree(folder, ignore_errors=True)
