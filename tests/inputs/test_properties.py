"""Whatever our parsers are given, they give a result or one of our errors. The examples are seeded."""

import os
from contextlib import suppress

import numpy as np
import pytest
import shapely
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.test_gauges import LAYOUTS
from tests.support.terrains import at, valley, write_raster
from watershed import InputError, Project
from watershed.core.text_files import read_toml
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.inputs.gauges import read_gauge
from watershed.inputs.reach_table import read_reach_table
from watershed.network.drawn import DrawnLayout, drawn_links
from watershed.network.strokes import Edge, Feature
from watershed.project import Terrain
from watershed.project.rain import Station

pytestmark = pytest.mark.slow

many = settings(max_examples=int(os.environ.get("WATERSHED_EXAMPLES", 100)))
SCRAPS = st.sampled_from(
    [
        *",;\t\"'\n\r -./:\\[]{}=#0\0²٣",
        "",
        "NULO",
        "nan",
        "inf",
        "1e999",
        "-9999",
        "9" * 400,
        "31/02/1964",
        "0001-01-01",
    ]
) | st.text(max_size=3)
EDITS = st.lists(st.tuples(st.integers(0, 700), st.integers(0, 12), SCRAPS), min_size=1, max_size=4)
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
TABLE = "reach_id,to_reach,area_ha,drainage_coefficient,grade\nA,,120,12.5,0.001\nB,A,40.5,9,0.002\n"
PROJECT = """name = "Llanura"
[terrain]
dem = ["a.tif", 'b.tif']
outlets = [[1, 2]]
[land_use]
path = { path = "uso.gpkg", layer = "uso" }
[rain]
station = "30125.txt"
season = "06-01/10-31"
[design]
max_velocity_ms = "clay"
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


def damaged(folder, text, edits, encoding):
    for start, length, scrap in edits:
        start %= len(text) + 1
        text = text[:start] + scrap + text[start + length :]
    (folder / "file.txt").write_bytes(text.encode(encoding, "replace"))
    return folder / "file.txt"


@many
@given(st.sampled_from(list(LAYOUTS)), EDITS, ENCODINGS)
def test_a_damaged_gauge_file_gives_possible_depths_or_a_refusal(folder, layout, edits, encoding):
    text, unit, _ = LAYOUTS[layout]
    path = damaged(folder, "\n".join(text.splitlines()[:60]), edits, encoding)
    with suppress(InputError):
        daily = read_gauge(Station(path=path), unit or "mm", Findings()).record.daily
        assert daily is None or not ((daily.values < 0) | np.isinf(daily.values)).any()


@many
@given(EDITS, ENCODINGS)
def test_a_damaged_table_gives_possible_reaches_or_a_refusal(folder, edits, encoding):
    with suppress(InputError):
        for reach in read_reach_table(damaged(folder, TABLE, edits, encoding), Findings()):
            assert reach.reach_id
            assert 0 < reach.grade <= 1


@many
@given(EDITS, ENCODINGS)
def test_a_damaged_project_loads_or_is_refused(folder, edits, encoding):
    with suppress(InputError):
        assert Project.load(damaged(folder, PROJECT, edits, encoding)).terrain.dem


@many
@given(st.text(st.sampled_from("a\\\"'#./:\n\tCnu0ñ")), st.text(st.sampled_from("a\\./:Cnu0ñ ")))
def test_what_a_toml_library_writes_is_read_as_it_was(folder, name, stem):
    values = {"name": name + "!", "dem": stem + ".tif"}
    (folder / "p.toml").write_text(tomli_w.dumps(values), encoding="utf-8")
    assert read_toml(folder / "p.toml") == values


@pytest.fixture(scope="module")
def dem(folder):
    return read_dem(Terrain(dem=write_raster(folder / "dem.tif", valley())), Findings())


# On a coarse lattice with small offsets, so that lines often touch, overlap and nearly meet.
NUDGES = st.sampled_from([0, 0, 0, 0.0005, 0.003, 0.7, 1.9, 2.1])
POINTS = st.builds(
    lambda r, c, dr, dc: at(19 * r + dr, 14 * c + dc), st.integers(0, 5), st.integers(0, 4), NUDGES, NUDGES
)
LINES = st.lists(POINTS, min_size=2, max_size=4).map(shapely.LineString).filter(lambda line: line.length > 0)


@many
@given(st.lists(LINES, min_size=1, max_size=5))
def test_any_drawing_becomes_a_tree_that_keeps_to_the_lines_or_is_refused(dem, lines):
    edges = [Edge(line, Feature(str(number))) for number, line in enumerate(lines, 1)]
    with suppress(InputError):
        links = drawn_links(DrawnLayout("lines.gpkg", edges, dem), [], 100, 20, Findings())
        assert any(link.below is None for link in links)
        for link in links:
            assert link.line.length > 0
            assert link.below is None or link.line.coords[-1] == link.below.line.coords[0]
            assert shapely.MultiLineString(lines).buffer(41).covers(link.line)
