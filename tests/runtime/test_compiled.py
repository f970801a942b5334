import subprocess
import sys

import pytest

MODULE = """
from typing import NamedTuple
from watershed.runtime.compiled import kernel

class {name}(NamedTuple):
    depth_m: float

@kernel
def doubled(rules):
    return 2 * rules.depth_m

def run():
    print(doubled({name}(1.5)))
"""


@pytest.mark.slow
def test_a_kernel_runs_after_an_upgrade_that_renames_its_class(tmp_path):
    """pip leaves numba's cache behind."""
    for name in ("Rules", "SearchRules"):
        (tmp_path / "loops.py").write_text(MODULE.format(name=name), encoding="utf-8")
        command = [sys.executable, "-c", "import loops; loops.run()"]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout == "3.0\n"
        assert list(tmp_path.glob("__pycache__/*.nbi"))
