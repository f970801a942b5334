"""The engine: which Python holds it, and asking it for work. watershed/qgis_bridge is the other side."""

from __future__ import annotations

import configparser
import hashlib
import json
import time
from pathlib import Path
from typing import Any, Callable, Dict

from qgis.core import QgsApplication

from .errors import CancelledError, NoEngineError, PluginError, RefusalError
from .processes import Child
from .words import CATALOGUES, LANGUAGE, tr

PROTOCOL = 1
Json = Dict[str, Any]
_GRACE_S = 1.5  # an engine that stops by itself keeps what it remembers; after this it is killed
_LONGEST_START_S = 120
_COMPILING = tr("First run: compiling, for up to a minute")


class Watch:
    """The progress report and the cancel check of a piece of work."""

    def __init__(self, report: Callable[[str, float], None], is_cancelled: Callable[[], bool]) -> None:
        self.report, self.is_cancelled = report, is_cancelled

    def check(self) -> None:
        if self.is_cancelled():
            raise CancelledError

    def for_answer(self, python: str, limit_s: float) -> Callable[[], None]:
        """Make a check that also gives up on a process that takes longer than `limit_s`."""
        deadline = time.monotonic() + limit_s

        def waiting() -> None:
            self.check()
            if time.monotonic() > deadline:
                raise NoEngineError(tr("{python} does not answer.", python=python))

        return waiting


def home() -> Path:
    """Get the plugin's folder in the profile. It is not among the plugins, so an upgrade leaves it."""
    return Path(QgsApplication.qgisSettingsDirPath(), "watershed").absolute()


def plugin_version() -> str:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(Path(__file__).with_name("metadata.txt"), encoding="utf-8")
    return metadata["general"]["version"]


def bundled_wheel() -> Path:
    return next(Path(__file__).parent.glob("*.whl"))


def wheel_digest() -> str:
    return hashlib.sha256(bundled_wheel().read_bytes()).hexdigest()


def chosen() -> Json:
    """Read the choice of engine: its `python`, and `wheel` if the plugin built it. `qgis install` writes it too."""
    try:
        choice = json.loads((home() / "engine.json").read_text(encoding="utf-8"))
        return choice if isinstance(choice["python"], str) else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def choose(python: str, watch: Watch, built: bool = False) -> None:
    """Keep a Python as the engine, if it answers."""
    _start(python, watch).end()
    home().mkdir(parents=True, exist_ok=True)
    choice = {"python": python, "wheel": wheel_digest()} if built else {"python": python}
    (home() / "engine.json").write_text(json.dumps(choice), encoding="utf-8")


def _start(python: str, watch: Watch) -> Child:
    child = Child([python, "-m", "watershed.qgis_bridge"], extra={"WATERSHED_CATALOGUES": str(CATALOGUES)})
    try:
        line = child.next_line(watch.for_answer(python, _LONGEST_START_S)) or ""
        if not line.startswith('{"version"'):
            why = child.last_words().rsplit("\n", 1)[-1]
            raise NoEngineError(f"{tr('{python} has no engine for this plugin.', python=python)} {why}".strip())
        hello = json.loads(line)
        if (hello["version"], hello["protocol"]) != (plugin_version(), PROTOCOL):
            versions = {"engine": f"{hello['version']}/{hello['protocol']}", "plugin": f"{plugin_version()}/{PROTOCOL}"}
            raise NoEngineError(tr("The engine is version {engine}, but this plugin needs {plugin}.", **versions))
    except BaseException:
        child.end()
        raise
    return child


class Engine:
    """The engine's process, for one request at a time. It starts on first use, and stays to remember the terrain."""

    def __init__(self) -> None:
        self.child: Child | None = None
        self._choice: Json = {}

    def ask(self, job: str, watch: Watch, **arguments: Any) -> Json:
        child = self._running(watch)
        cancel_file, kill_at = Path(child.folder) / "cancel", float("inf")
        cancel_file.unlink(missing_ok=True)

        def waiting() -> None:
            nonlocal kill_at
            if watch.is_cancelled() and not cancel_file.exists():
                cancel_file.touch()
                kill_at = time.monotonic() + _GRACE_S
            if time.monotonic() > kill_at:
                self.close()
                raise CancelledError

        request = {"job": job, "arguments": arguments, "cancel_file": str(cancel_file), "language": LANGUAGE}
        child.send(json.dumps(request))
        while (line := child.next_line(waiting)) is not None:
            answer = json.loads(line)
            if "stage" not in answer:
                watch.check()
                return _result(answer)
            watch.report(_COMPILING if answer["stage"] == "Compiling" else tr(answer["stage"]), answer["share"])
        watch.check()
        why = child.last_words()
        self.close()
        problem = tr("The engine stopped. The computer may have run out of memory: clip the DEM, and try again.")
        raise PluginError(f"{problem}\n{why}".strip())

    def _running(self, watch: Watch) -> Child:
        choice = chosen()
        if self.child and (self.child.process.poll() is not None or choice != self._choice):
            self.close()
        if self.child is None:
            if not choice:
                raise NoEngineError(tr("The engine, which does the calculations, is not set up yet."))
            if "wheel" in choice and choice["wheel"] != wheel_digest():
                raise NoEngineError(tr("The engine was built for another release of this plugin."))
            watch.report(tr("Starting the engine"), 0)
            self.child, self._choice = _start(choice["python"], watch), choice
        return self.child

    def close(self) -> None:
        child, self.child = self.child, None
        if child:
            child.end()


def _result(answer: Json) -> Json:
    if "refusal" in answer:
        raise RefusalError(answer["refusal"], answer["place"])
    if "failure" in answer:
        raise PluginError(f"{tr('The engine failed. Please report this:')}\n{answer['failure']}")
    result: Json = answer["result"]
    return result
