"""A user's own pysheds, imported before or after ours is used. Its first import compiles for over a minute."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

START = "import sys, numba, watershed\nnjit = numba.njit\n"
OURS = "assert round(watershed.delineate(sys.argv[1]).basins.area_ha[0], 6) == 61\nassert numba.njit is njit\n"
THEIRS = "from pysheds.grid import Grid\n"
STILL_THEIRS = """
from pysheds._sgrid import _d8_flowdir_numba as directions
assert directions.targetoptions["parallel"] and len(directions.signatures) == 1
grid = Grid.from_raster(sys.argv[1], nodata=-1)
assert grid.flowdir(grid.read_raster(sys.argv[1], nodata=-1))[50, 29:32].tolist() == [1, 4, 16]  # east, south, west
"""


@pytest.mark.parametrize("steps", [THEIRS + OURS, OURS + THEIRS], ids=["before", "after"])
def test_pysheds_stays_as_shipped(valley_dem, steps):
    subprocess.run([sys.executable, "-c", START + steps + STILL_THEIRS, valley_dem], check=True)


def test_pysheds_is_not_imported_and_a_second_run_compiles_nothing(valley_dem):
    last = """
from watershed.terrain.pysheds_kernels import d8_accumulation, d8_directions
assert "pysheds._sgrid" not in sys.modules
print(*(len(kernel.stats.cache_misses) for kernel in (d8_accumulation, d8_directions)))
"""
    command = [sys.executable, "-c", START + OURS + last, valley_dem]
    subprocess.run(command, check=True)
    assert subprocess.check_output(command).split() == [b"0", b"0"]
