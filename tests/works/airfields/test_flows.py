"""Expected values are the formulas of Luna (1985), §IV.3.5 and §IV.3.6, worked by hand."""

import numpy as np
import pytest
import shapely

from tests.support.dike_sites import placed, write_ground, write_lines
from tests.support.terrains import write_layer
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.project import Rain, Terrain
from watershed.project.airfields import Airfield
from watershed.workflows.airfields import AirfieldStudy, read_flows

APRON, TURF = shapely.box(0, 0, 200, 200), shapely.box(200, 0, 400, 300)  # 4 and 6 ha


def overland_min(coefficient, length_m, slope_pct):
    return 1.8 * (1.1 - coefficient) * (length_m / 0.3048) ** 0.5 / slope_pct ** (1 / 3)


def intensity_mm_h(minutes):
    """Of 60 mm in an hour, by Hershfield."""
    return 3600 * np.interp(minutes, [5, 10, 15, 20, 30, 40], [0.29, 0.45, 0.57, 0.66, 0.79, 0.88]) / minutes


@pytest.fixture
def worked(tmp_path):
    def worked(shapes, fields, dem=None, rain=None, crs="EPSG:32615", **settings):
        findings, areas = Findings(), write_layer(tmp_path / "areas.gpkg", map(placed, shapes), crs, **fields)
        given = Airfield(areas=areas, **({} if rain else {"rain_1h_mm": 60}) | settings)
        study = AirfieldStudy(
            terrain=dem and Terrain(dem=dem, height_unit="m"), rain=Rain(**rain or {}), airfield=given
        )
        return read_flows(study, findings), {f.code: f for f in findings.found}

    return worked


def two_areas(**more):
    return {"name": ["apron", "turf"], "c": [0.9, 0.2], "slope_pct": [1, 1.5], "length_m": [100, 120]} | more


@pytest.mark.parametrize("crs", ["EPSG:32615", "EPSG:4326", "EPSG:3857"])
def test_the_two_methods_side_by_side(worked, crs):
    apron, turf = worked([APRON, TURF], two_areas(conduit_time_min=[None, 3]), crs=crs)[0].areas
    for area, coefficient, area_ha, minutes, factor in (
        (apron, 0.9, 4, overland_min(0.9, 100, 1), 2.5),
        (turf, 0.2, 6, overland_min(0.2, 120, 1.5) + 3, 2),
    ):
        assert area.faa.peak_flow_m3s == pytest.approx(coefficient * intensity_mm_h(minutes) * area_ha / 360, rel=1e-3)
        assert area.armco.peak_flow_m3s == pytest.approx(area_ha * coefficient * 6 / 36 / factor)


def test_the_pavement_governs_an_inlet_that_it_shares_with_turf(worked):
    (inlet,) = worked([APRON, TURF], two_areas(inlet=["I1", "I1"]))[0].junctions
    quick, slow = overland_min(0.9, 100, 1), overland_min(0.2, 120, 1.5)
    assert inlet.whole.peak_flow_m3s == pytest.approx(4.8 * intensity_mm_h(slow) / 360, rel=1e-3)
    assert inlet.faa_flow_m3s == pytest.approx((3.6 + 1.2 * quick / slow) * intensity_mm_h(quick) / 360, rel=1e-3)
    assert inlet.armco_flow_m3s == pytest.approx(0.24 + 0.1)


def test_time_in_the_drains_adds_up_and_no_flow_falls_downstream(worked, tmp_path):
    lines = [[(0, 0), (600, 0)], [(600, 0), (900, 0)], [(900, 0), (990, 0)], [(0, 9), (9, 9)]]
    fields = {"name": ["A", "B", "C", "idle"], "drains_to": ["B", "C", None, None], "velocity_ms": [2, None, 1, 1]}
    drains = write_lines(tmp_path / "drains.gpkg", lines, **fields)
    areas = two_areas(c=[0.9, 0.9], inlet=["I1", None], drain=["A", "B"])
    flows, found = worked([APRON, TURF], areas, drains=drains, velocity_ms=0.5)
    named = {each.name: each for each in flows.junctions}
    first, second = overland_min(0.9, 100, 1), overland_min(0.9, 120, 1.5)
    assert sorted(named["B"].times_min) == pytest.approx([second, first + 5], rel=1e-3)
    assert sorted(named["C"].times_min) == pytest.approx([second + 10, first + 15], rel=1e-3)
    assert named["B"].whole.peak_flow_m3s == pytest.approx(9 * intensity_mm_h(first + 5) / 360, rel=1e-3)
    assert named["C"].faa_flow_m3s == named["B"].faa_flow_m3s > named["C"].worst.peak_flow_m3s
    assert "idle" in found["airfield_drain_unused"].message


def test_no_storm_is_under_five_minutes(worked):
    (roof,) = worked([APRON], {"superficie": ["Techo"], "slope_pct": [20], "length_m": [10]})[0].areas
    assert (roof.runoff_coefficient, roof.faa.storm_min) == (0.85, 5)
    assert roof.faa.intensity_mm_h == pytest.approx(0.29 * 60 * 12)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ground", "noise_m", "length_m", "slope_pct", "within"),
    [
        (lambda x, y: 0.015 * y, 0, 60, 1.5, 0.03),
        (lambda x, y: 0.012 * y + 0.009 * x, 0, 75, 1.5, 0.03),
        (lambda x, y: -0.015 * abs(y - 130.5), 0, 30.5, 1.5, 0.03),  # a crown
        (lambda x, y: 0.02 * abs(y - 120.5), 0, 39.5, 2, 0.03),  # a gutter
        (lambda x, y: 0.015 * y, 0.02, 60, 1.5, 0.1),
    ],
)
def test_length_and_slope_from_a_dem(worked, tmp_path, ground, noise_m, length_m, slope_pct, within):
    noise = np.random.RandomState(1).normal(0, noise_m, (200, 400))
    dem = write_ground(tmp_path, lambda x, y: 50 + ground(x, y) + noise, 400, 200, cell=1)
    flows, found = worked([shapely.box(50, 100, 350, 160)], {"c": [0.9]}, dem)
    assert (flows.areas[0].length_m, flows.areas[0].slope_pct) == pytest.approx((length_m, slope_pct), rel=within)
    assert "airfield_coarse_dem" not in found


def test_an_unusable_area_is_named_and_leaves_no_low_flow_below_it(worked, tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 50 + 0.01 * np.maximum(x - 200, 0))
    shapes = [shapely.box(x, y, x + 50, y + 50) for x, y in ((300, 0), (300, 100), (300, 200), (50, 50), (380, 300))]
    fields = {"surface": ["roof", "lawn", None, "roof", "roof"], "inlet": list("abbcc"), "drain": list("XXXYY")}
    flows, _ = worked(shapes, fields, dem)
    codes = ["field_not_a_keyword", "airfield_no_surface", "airfield_level", "airfield_off_dem"]
    assert {name: each.code for name, each in flows.faults.items()} == dict(
        zip(["A2", "A3", "A4", "A5"], codes, strict=True)
    )
    assert [each.name for each in flows.junctions if each.faa_flow_m3s is not None] == ["a"]


@pytest.mark.slow
def test_rain_from_a_day_and_from_a_table(worked, tmp_path):
    flows, found = worked([APRON, TURF], two_areas(), rain={"depth_24h_mm": 120})
    assert (flows.rain.intensity_mm_h(60), "airfield_rain_from_a_day" in found) == (pytest.approx(120 / 24**0.25), True)
    rows = "".join(f"{t},{m},{mm * k}\n" for t, k in ((2, 1), (10, 2)) for m, mm in ((5, 10), (30, 30), (60, 40)))
    (tmp_path / "idf.csv").write_text("return_period_years,duration_min,depth_mm\n" + rows)
    flows, found = worked(
        [APRON, TURF], two_areas(), rain={"duration_table": tmp_path / "idf.csv"}, return_period_years=10
    )
    assert [flows.rain.intensity_mm_h(minutes) for minutes in (5, 30, 60)] == pytest.approx([240, 120, 80])
    assert set(found) == {"armco_probable"}


def test_overlaps_and_long_runs_are_doubted(worked):
    found = worked([APRON, shapely.box(100, 0, 400, 300)], two_areas(length_m=[100, 400]))[1]
    assert "2.00 ha with turf" in found["airfield_overlap"].message
    assert "turf" in found["airfield_long_overland"].message


@pytest.mark.slow
def test_refusals(worked, tmp_path):
    ring = write_lines(tmp_path / "d.gpkg", [[(0, 0), (9, 0)], [(9, 0), (0, 0)]], name=["A", "B"], drains_to=["B", "A"])
    for fields, settings, words in (
        (two_areas(), {"drains": ring}, "run in a circle"),
        (two_areas(inlet=["I", "I"], drain=["A", "B"]), {}, 'name two drains, "A" and "B"'),
        (two_areas(), {"rain_1h_mm": None}, "No rain is given"),
        (two_areas(), {"rain_1h_mm": 50, "rain": {"depth_24h_mm": 90}}, "Keep one"),
        (two_areas(length_m=[None, None]), {}, "No area of areas.gpkg can be worked. apron: .* give a DEM"),
        (two_areas(coeficiente=[0.5, 0.5]), {}, "runoff_coefficient twice"),
    ):
        with pytest.raises(InputError, match=words):
            worked([APRON, TURF], fields, **settings)
