"""Child processes that QGIS's own Python, PROJ and GDAL do not reach, and that can be cancelled."""

from __future__ import annotations

import os
import queue
import subprocess  # nosec B404: the engine must run outside QGIS
import tempfile
import threading
from contextlib import suppress
from typing import Any, Callable, Mapping, Sequence

from .errors import NoEngineError
from .words import tr

_DROPPED_PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "OGR_", "DYLD_")
_DROPPED = ("VIRTUAL_ENV", "PIP_USER", "PIP_TARGET", "PIP_PREFIX", "LD_LIBRARY_PATH", "LD_PRELOAD", "QT_PLUGIN_PATH")
_POLL_S = 0.05


def clean_environment(environment: Mapping[str, str] = os.environ) -> dict[str, str]:
    clean = {
        name: value
        for name, value in environment.items()
        if name.upper() not in _DROPPED and not name.upper().startswith(_DROPPED_PREFIXES)
    }
    marks = ("qgis", "osgeo4w", environment.get("OSGEO4W_ROOT", "").lower() or "qgis")
    folders = clean.get("PATH", "").split(os.pathsep)
    clean["PATH"] = os.pathsep.join(folder for folder in folders if not any(m in folder.lower() for m in marks))
    return {**clean, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"}


class Child:
    """A child process, read line by line. With `merged`, what it prints on stderr comes among its lines."""

    def __init__(self, command: Sequence[str], merged: bool = False, extra: Mapping[str, str] | None = None) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="watershed-")  # empty, so that it shadows no module
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._lines: queue.Queue[str | None] = queue.Queue()
        self.folder = self._folder.name
        try:
            self.process: Any = subprocess.Popen(  # nosec B603: a list of arguments, and no shell
                list(command),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT if merged else self._errors,
                cwd=self.folder,
                env={**clean_environment(), **(extra or {})},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            self._tidy()
            problem = tr("The engine's Python, {python}, cannot be run: {why}.", python=command[0], why=error.strerror)
            raise NoEngineError(problem) from None
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        with self.process.stdout as stream:
            for line in stream:
                self._lines.put(line.decode("utf-8", "replace").rstrip())
        self._lines.put(None)

    def send(self, line: str) -> None:
        with suppress(OSError):  # it has died, which the next read tells
            self.process.stdin.write(line.encode("utf-8") + b"\n")
            self.process.stdin.flush()

    def next_line(self, waiting: Callable[[], None]) -> str | None:
        """Wait for the next line, or None once the process has ended. `waiting` is called often, and may raise."""
        while True:
            waiting()
            with suppress(queue.Empty):
                return self._lines.get(timeout=_POLL_S)

    def last_words(self) -> str:
        self._errors.seek(0)
        return self._errors.read().decode("utf-8", "replace").strip()[-1500:]

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()
        self._tidy()

    def _tidy(self) -> None:
        self._errors.close()
        with suppress(OSError, RecursionError):  # Windows may hold it a moment longer
            self._folder.cleanup()
