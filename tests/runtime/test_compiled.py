"""An install in which nothing can be written, for a user with no home."""

import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

PROJECT = """language = "es"
terrain = { dem = "valley.tif" }
land_use = { curve_number = 80 }
rain = { depth_48h_mm = 180, depth_24h_mm = 100 }
network = { drain_threshold_ha = 10 }
design = { profile = "uniform" }
"""


@pytest.mark.slow
def test_a_read_only_install_with_no_home_plans(tmp_path, valley_dem):
    """A file stands wherever a folder would be made, which stops even an administrator."""
    for name in "watershed", "pysheds":
        copy = tmp_path / "installed" / name
        shutil.copytree(Path(find_spec(name).origin).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
        for folder in [copy, *filter(Path.is_dir, copy.rglob("*"))]:
            (folder / "__pycache__").touch()
    (home := tmp_path / "home").touch()
    (tmp_path / "project.toml").write_text(PROJECT)
    usual = {
        key: value for key, value in os.environ.items() if not key.startswith(("WATERSHED", "NUMBA", "XDG", "MPL"))
    }
    own = {"HOME": str(home), "PYTHONPATH": str(tmp_path / "installed"), "NUMBA_OPT": "0"}  # which compiles faster
    command = [sys.executable, "-m", "watershed", "plan", "project.toml", "--out", "out", "--json"]
    done = subprocess.run(command, cwd=tmp_path, env=usual | own, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    assert "cache_unusable" in {finding["code"] for finding in json.loads(done.stdout)["findings"]}
    assert (tmp_path / "out/report.html").exists()
