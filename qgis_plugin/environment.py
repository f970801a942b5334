"""Building the engine's own environment: a suitable Python, then wheels only."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Callable, Iterator, Mapping, NamedTuple, Sequence

from . import engine
from .engine import Watch
from .errors import PluginError
from .processes import Child, clean_environment
from .words import tr

_MINOR_VERSIONS = (12, 13, 11, 14)  # of Python 3, those most sure to have every wheel first
_LIBRARY_COUNT = 70  # about; only the progress bar depends on it
_PROBE = (
    "import importlib.util as u, json, ssl, sys; "
    "print(json.dumps([sys.executable, sys.version_info[1] * (sys.version_info[0] == 3), sys.maxsize > 2**32, "
    "bool(u.find_spec('ensurepip')), bool(u.find_spec('pip'))]))"
)


class Python(NamedTuple):
    path: str
    minor: int
    is_64_bit: bool
    has_venv: bool
    has_pip: bool

    @property
    def suits(self) -> bool:
        return self.minor >= min(_MINOR_VERSIONS) and self.is_64_bit and self.has_venv


def build(watch: Watch, log: Callable[[str], None], base: str = "") -> str:
    """Build an environment, and return its Python. The one in use stays until the new one has answered."""
    watch.report(tr("Looking for a Python"), 0)
    python = _named_python(base, watch) if base else _best_python(watch, log)
    root = _environments_folder()
    root.mkdir(parents=True, exist_ok=True)
    folder, before = Path(tempfile.mkdtemp(prefix="env-", dir=root)), engine.chosen()
    own = str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    fetched = 0

    def follow(line: str) -> None:
        nonlocal fetched
        log(line)
        fetched += line.startswith("Collecting")
        if line.startswith("Installing"):
            watch.report(tr("Installing the libraries"), 0.75)
        elif line.startswith("Collecting"):
            watch.report(tr("Fetching the libraries"), 0.1 + 0.6 * min(fetched / _LIBRARY_COUNT, 1))

    try:
        watch.report(tr("Making the environment"), 0.05)
        log(f"Python: {python}")
        _run([python, "-m", "venv", str(folder)], watch, log)
        _run([*_pip_install(own), str(engine.bundled_wheel())], watch, follow)
        watch.report(tr("Trying the engine"), 0.95)
        _run([own, "-c", "import watershed.qgis_bridge.jobs"], watch, log)
        engine.choose(own, watch, built=True)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    if "wheel" in before and (old := Path(before["python"]).parents[1]).parent == root:
        shutil.rmtree(old, ignore_errors=True)
    return own


def _environments_folder() -> Path:
    """Get the folder of the environments. A Windows profile roams, and is so deep that paths pass 260 letters."""
    local = os.environ.get("LOCALAPPDATA") if os.name == "nt" else None
    return Path(local) / "watershed" if local else engine.home()


def _pip_install(python: str) -> list[str]:
    flags = ["--only-binary=:all:", "--no-input", "--disable-pip-version-check", "--progress-bar=off"]
    return [python, "-m", "pip", "install", *flags]


def _run(
    command: Sequence[str],
    watch: Watch,
    log: Callable[[str], None],
    extra: Mapping[str, str] | None = None,
    limit_s: float = 7200,
) -> str:
    """Run a command to its end, and return the last line that it printed."""
    lines, waiting = [""], watch.for_answer(command[0], limit_s)
    child = Child(command, merged=True, extra=extra)
    try:
        while (line := child.next_line(waiting)) is not None:
            lines.append(line)
            log(line)
        failed = child.process.wait()
    finally:
        child.end()
    if failed:
        cure = tr(
            "The engine could not be built. Check the connection and the disk space; behind a proxy, set HTTPS_PROXY."
        )
        raise PluginError("\n".join([cure, *lines[-4:]]))
    return lines[-1]


def _probe(command: Sequence[str], watch: Watch) -> Python | None:
    try:
        return Python(*json.loads(_run([*command, "-c", _PROBE], watch, lambda _: None, limit_s=20)))
    except (PluginError, ValueError, TypeError):
        return None


def _candidates() -> Iterator[list[str]]:
    """Yield commands that may start a Python. On Windows and macOS `sys.executable` is QGIS, with its Python near."""
    folders = [clean_environment()["PATH"], "/opt/homebrew/bin", "/usr/local/bin", str(Path(sys.executable).parent)]
    path = os.pathsep.join(folders)
    launcher = shutil.which("py", path=path) if os.name == "nt" else None
    for minor in _MINOR_VERSIONS:
        if launcher:
            yield [launcher, f"-3.{minor}"]
        if found := shutil.which(f"python3.{minor}", path=path):
            yield [found]
    for where in (path, sys.base_prefix, str(Path(sys.base_prefix) / "bin"), str(Path(sys.executable).parent / "bin")):
        yield from ([found] for name in ("python3", "python") if (found := shutil.which(name, path=where)))


def _named_python(path: str, watch: Watch) -> str:
    python = _probe([path], watch)
    if python is None or not python.suits:
        raise PluginError(tr("{python} will not do: it must be a 64-bit Python 3.11 or later, with venv.", python=path))
    return python.path


def _best_python(watch: Watch, log: Callable[[str], None]) -> str:
    with_pip = None
    for command in _candidates():
        if python := _probe(command, watch):
            if python.suits:
                return python.path
            with_pip = with_pip or (python.path if python.has_pip else None)
    if with_pip is None:
        raise PluginError(
            tr("No suitable Python was found. Install Python 3.12 (on Debian or Ubuntu, python3-venv) and try again.")
        )
    return fetch_python(with_pip, watch, log)


def fetch_python(with_pip: str, watch: Watch, log: Callable[[str], None]) -> str:
    """Fetch a new Python with uv, which any old Python with pip can get. Nothing outside our folder changes."""
    watch.report(tr("Fetching a Python"), 0.02)
    pythons = _environments_folder() / "pythons"
    with tempfile.TemporaryDirectory(prefix="watershed-") as tools:
        _run([*_pip_install(with_pip), "--target", tools, "uv>=0.8"], watch, log)
        uv = next(str(file) for file in Path(tools).glob("*/uv*") if re.fullmatch(r"uv(\.exe)?", file.name))
        version, places = f"3.{_MINOR_VERSIONS[0]}", {"UV_PYTHON_INSTALL_DIR": str(pythons), "UV_NO_CACHE": "1"}
        _run([uv, "python", "install", "--no-bin", "--no-registry", version], watch, log, places)
        return _run([uv, "python", "find", "--managed-python", version], watch, log, places)
