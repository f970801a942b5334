"""Compiling hot loops with numba, and telling the user when that takes time."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from watershed.core.progress import COMPILING, Progress

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function on first use, and keep the result on disk. Without the GIL, progress bars keep moving."""
    # numba unpickles an old cache before it sees that it is old, and fails if a class has been renamed since.
    function.__qualname__ += f"_{_edition(function.__code__.co_filename):x}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:  # numba has no folder to write in, so each run compiles again
        return cast(Function, numba.njit(nogil=True, **options)(function))


@cache
def _edition(source: str) -> int:
    return zlib.crc32(Path(source).read_bytes())


@contextmanager
def announcing_compilation(progress: Progress) -> Iterator[None]:
    class Announcer(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                progress(COMPILING, 0)

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield
