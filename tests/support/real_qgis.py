"""A real QGIS with a clean profile, in a folder with spaces and accents, and with its own variables set."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# WATERSHED_QGIS names a prefix, such as a conda environment. On the PATH, its Python would hide the user's.
BIN = Path(os.environ["WATERSHED_QGIS"], "bin") if os.environ.get("WATERSHED_QGIS") else None
# Debian's wrappers add nothing that matters here, and that of qgis_process is broken on Debian 12.
PROCESS, DESKTOP = (
    found and (shutil.which(f"{found}.bin") or found)
    for found in (shutil.which(name, path=BIN) for name in ("qgis_process", "qgis"))
)
REQUIRED = os.environ.get("WATERSHED_REQUIRE_QGIS")  # a version, such as 3.44; with it, a missing QGIS is a failure
PREFIX = Path(PROCESS or "/usr/bin/qgis_process").parents[1]
QGIS_VARIABLES = {
    "PYTHONHOME": f"{PREFIX}",
    "PYTHONPATH": f"{PREFIX}/share/qgis/python:{PREFIX}/lib/python3/dist-packages",
    "PROJ_LIB": f"{PREFIX}/share/proj",
    "PROJ_DATA": f"{PREFIX}/share/proj",
    "GDAL_DATA": f"{PREFIX}/share/gdal",
}
OFFLINE = """[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\enabled=false
news-feed\\disabled=true
plugin_installer\\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
"""


def require_qgis():
    if not (PROCESS and DESKTOP and shutil.which("xvfb-run")):
        reason = "QGIS or Xvfb is not installed (on Debian: qgis python3-qgis qgis-providers xvfb xauth)"
        (pytest.fail if REQUIRED else pytest.skip)(reason)


def assert_required_version(reported):
    """`reported` comes from the process that did the work, as in "3.44.7-Solothurn"."""
    assert not REQUIRED or reported.startswith(f"{REQUIRED}."), f"This is QGIS {reported}, and not {REQUIRED}."


class Qgis:
    def __init__(self, parent):
        require_qgis()
        self.folder = Path(parent) / "diseño de drenes"
        self.profile = self.folder / "QGIS/QGIS3/profiles/default"
        (self.profile / "QGIS").mkdir(parents=True)
        (self.profile / "QGIS/QGIS3.ini").write_text(OFFLINE)
        self.zip = self.folder / "plugin.zip"
        self.environment = os.environ | {"XDG_DATA_HOME": str(self.folder), "LC_ALL": "C.UTF-8"}
        self.watershed("qgis", "package", "--out", self.zip)

    def watershed(self, *arguments):
        return self._run([sys.executable, "-m", "watershed", *arguments], {}).stdout

    def _run(self, command, variables, check=True):
        done = subprocess.run(
            list(map(str, command)),
            env=self.environment | variables,
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=900,
            check=False,
        )
        assert not check or done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
        return done

    def qgis_process(self, *arguments, check=True):
        return self._run([PROCESS, *arguments], QGIS_VARIABLES | {"QT_QPA_PLATFORM": "offscreen"}, check)

    def unpack(self):
        with zipfile.ZipFile(self.zip) as archive:
            archive.extractall(self.profile / "python/plugins")
        self.qgis_process("plugins", "enable", "watershed_planner")
        return self

    def _arguments(self, algorithm, parameters):
        return "run", f"watershed:{algorithm}", "--", *(f"{name}={value}" for name, value in parameters.items())

    def run(self, algorithm, **parameters):
        printed = self.qgis_process("--json", *self._arguments(algorithm, parameters)).stdout
        answer = json.loads(printed[printed.index("{") :])
        assert_required_version(answer["qgis_version"])
        return answer["results"]

    def refusal(self, algorithm, **parameters):
        done = self.qgis_process(*self._arguments(algorithm, parameters), check=False)
        assert done.returncode, done.stdout
        return done.stdout + done.stderr

    def drive(self, script, language="en", **given):
        """Runs `main` of a script in QGIS's desktop, under Xvfb. Returns what the script saw."""
        seen, starter = self.folder / "seen.json", self.folder.parent / "start.py"
        seen.unlink(missing_ok=True)
        call = {"script": str(script), "seen": str(seen), "given": json.loads(json.dumps(given, default=str))}
        driver = ROOT / "tests/qgis_plugin/in_qgis"
        starter.write_text(f"import sys\nsys.path.append({str(driver)!a})\nimport driver\ndriver.start(**{call!a})\n")
        screen = ["xvfb-run", "-a", "-s", "-screen 0 1500x950x24"]
        flags = ["--nologo", "--noversioncheck", "--lang", language, "--code", starter]
        done = self._run([*screen, DESKTOP, *flags], QGIS_VARIABLES | {"PYTHONDONTWRITEBYTECODE": "1"}, check=False)
        assert seen.exists(), f"QGIS ended with {done.returncode}:\n{done.stderr[-4000:]}"
        result = json.loads(seen.read_text())
        assert_required_version(result["qgis_version"])
        assert not result.pop("errors"), "\n".join(json.loads(seen.read_text())["errors"])
        return result
