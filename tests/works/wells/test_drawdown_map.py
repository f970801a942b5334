"""The drawdown of a layer of wells, against the closed formulas."""

import json
import math

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from scipy.special import exp1

import watershed
from tests.support.terrains import NORTH, WEST, write_layer

pytestmark = pytest.mark.slow

AQUIFER = {"aquifer": "confined", "thickness_m": 10, "permeability_ms": 4e-4}
SCALE_M = 0.02 / (2 * math.pi * 0.004)  # Q / 2 pi T


def at(east_m, north_m=0):
    return shapely.Point(WEST + east_m, NORTH + north_m)


def mapped(folder, wells=((0, 0),), flows_lps=None, out=None, bank=None, **options):
    flows_lps = flows_lps or [20] * len(wells)
    layer = write_layer(folder / "pozos.gpkg", [at(*each) for each in wells], flow_lps=flows_lps)
    if bank:
        options[bank] = write_layer(folder / "bank.gpkg", [shapely.LineString([at(100, -900), at(100, 900)])])
    return watershed.map_drawdown(layer, out, **AQUIFER | options)


def test_the_raster_and_the_contours_are_theiss(tmp_path):
    mapped(tmp_path, out=tmp_path / "out", storage=2e-4, time_days=1)

    def theis_m(points):
        return SCALE_M / 2 * exp1(shapely.distance(points, at(0)) ** 2 * 2e-4 / (4 * 0.004 * 86_400))

    with rasterio.open(tmp_path / "out/drawdown.tif") as raster:
        rows, columns = np.indices(raster.shape).reshape(2, -1)[:, ::97]
        centres = shapely.points(*raster.xy(rows, columns))
        assert raster.read(1)[rows, columns] == pytest.approx(theis_m(centres), abs=1e-5)
    contours = gpd.read_file(tmp_path / "out/wells.gpkg", layer="contours")
    assert len(contours) > 10
    for each in contours[contours.length > 6].itertuples():
        assert theis_m(shapely.points(each.geometry.coords)) == pytest.approx(each.drawdown_m, abs=0.03)


def test_a_ring_of_wells_in_an_unconfined_aquifer(tmp_path):
    """Flores Berrones (2000), eq. 7.36: at the centre, the ring acts as one well of its radius."""
    ring = [(30 * math.cos(turn), 30 * math.sin(turn)) for turn in np.arange(6) * math.pi / 3]
    centre = write_layer(tmp_path / "points.gpkg", [at(0)])
    summary = mapped(tmp_path, ring, [4] * 6, aquifer="unconfined", influence_radius_m=300, points=centre)
    level_m = math.sqrt(10**2 - 0.024 * math.log(300 / 30) / (math.pi * 4e-4))
    assert summary["points"][0]["drawdown_m"] == pytest.approx(10 - level_m)


def test_a_river_holds_its_level_and_gives_all_the_water(tmp_path):
    points = write_layer(tmp_path / "points.gpkg", [at(100, 50), at(150)])
    summary = mapped(tmp_path, bank="river", points=points)
    assert summary["wells"][0]["drawdown_m"] == pytest.approx(SCALE_M * math.log(200 / 0.15))
    assert [each["drawdown_m"] for each in summary["points"]] == [pytest.approx(0, abs=1e-6), None]
    assert summary["river_flow_m3s"] == pytest.approx(0.02)


def test_a_barrier_adds_the_image_and_a_recharge_well_takes_away(tmp_path):
    barrier = mapped(tmp_path, bank="barrier", influence_radius_m=1000)["wells"][0]["drawdown_m"]
    assert barrier == pytest.approx(SCALE_M * (math.log(1000 / 0.15) + math.log(1000 / 200)))
    pair = mapped(tmp_path, [(0, 0), (200, 0)], [20, -20], influence_radius_m=1000)["wells"]
    assert [each["drawdown_m"] / SCALE_M for each in pair] == pytest.approx(np.array([1, -1]) * math.log(200 / 0.15))


def test_the_command_on_a_table_in_spanish(run, tmp_path):
    (tmp_path / "pozos.csv").write_text("Pozo;Este;Norte;Gasto (l/s)\n<b>P1;500000;2000000;20,0\n", encoding="cp1252")
    options = "--aquifer confined --thickness-m 10 --permeability-ms 4e-4 --influence-radius-m 500 --crs EPSG:32615"
    out = ("--out", tmp_path / "out", "--language", "es", "--json")
    code, printed, _ = run("wells", tmp_path / "pozos.csv", *options.split(), *out)
    assert (code, json.loads(printed)["wells"][0]["drawdown_m"]) == (0, pytest.approx(SCALE_M * math.log(500 / 0.15)))
    report = (tmp_path / "out/wells.html").read_text(encoding="utf-8")
    assert "Abatimiento" in report
    assert "<b>P1" not in report


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "needs a source of water"),
        ({"storage": 0.1}, "go together"),
        ({"influence_radius_m": 300, "permeability_ms": 0}, "permeability_ms is 0"),
        ({"influence_radius_m": 300, "aquifer": "unconfined"}, "run dry"),
        ({"influence_radius_m": 300, "wells": [(0, 0), (0.1, 0)]}, "overlap"),
        ({"influence_radius_m": 300, "flow_unit": "gpm"}, "another unit in its name"),
        ({"bank": "river", "wells": [(0, 0), (10, 0), (200, 0)]}, "beyond it"),
    ],
)
def test_refusals(tmp_path, options, words):
    with pytest.raises(watershed.InputError, match=words):
        mapped(tmp_path, **options)
