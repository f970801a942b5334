import math

import numpy as np
import pytest
import shapely

from tests.support.dike_sites import designed, write_ground
from watershed.errors import InputError
from watershed.works.dikes.rules import wave_height_m

# A dike that is built to 1 m above the water.
PLAIN = {"wave_height_m": 0, "freeboard_m": 1, "settlement_pct": 0, "crest_width_m": 3, "water_side": "left"}
SLOPES = {"water_slope": 3, "land_slope": 2}
EAST = [(50, 200), (350, 200)]


@pytest.fixture
def level_ground(tmp_path):
    return write_ground(tmp_path, lambda x, y: 10)


def test_a_prismoid_on_rising_ground(tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 10 + 0.01 * (x - 50))
    dike = designed(dem, [EAST], water_level_m=13, **PLAIN, **SLOPES)[0].dikes[0]
    ends_m2, middle_m2 = (3 + 2.5 * 4) * 4 + (3 + 2.5 * 1) * 1, (3 + 2.5 * 2.5) * 2.5
    assert dike.works.volumes_m3[-1] == pytest.approx(300 * (ends_m2 + 4 * middle_m2) / 6, rel=1e-5)
    assert dike.works.footprint.area == pytest.approx(300 * (3 + 5 * 2.5), rel=1e-4)
    assert dike.axis.chainages_m[dike.stations] == pytest.approx(range(0, 301, 20))


def test_a_dike_that_dies_into_a_hill_between_coarse_cells(tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 10 + 0.031 * (x - 50), cell=25)
    design, found = designed(dem, [EAST], water_level_m=12, **PLAIN, **SLOPES)
    dike, length_m = design.dikes[0], 3 / 0.031
    assert dike.works.volumes_m3[-1] == pytest.approx(3 * 3 * length_m / 2 + 2.5 * 9 * length_m / 3, rel=1e-3)
    assert dike.axis.length_where_m(dike.crests_m - dike.axis.ground_m) == pytest.approx(length_m, rel=1e-5)
    assert "2.00 m deep at its end, 0 m along" in found["dike_open_end"].message


def test_toes_and_area_on_a_cross_slope(tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 30 - 0.1 * (y - 200))
    dike = designed(dem, [EAST], water_level_m=31, **PLAIN, **SLOPES)[0].dikes[0]
    low_m, high_m = (2 + 1.5 / 3) / (1 / 3 - 0.1), (2 + 1.5 / 2) / (1 / 2 + 0.1)
    outline = shapely.Polygon([(low_m, -0.1 * low_m), (1.5, 2), (-1.5, 2), (-high_m, 0.1 * high_m)])
    assert [toes_m[5] for toes_m in dike.toes_m] == pytest.approx([low_m, high_m], rel=1e-5)
    assert dike.works.volumes_m3[-1] == pytest.approx(300 * outline.area, rel=1e-5)


@pytest.mark.parametrize("turning", [1, -1])
def test_a_ring_is_the_difference_of_two_frustums(level_ground, turning):
    ring = shapely.Point(200, 200).buffer(40, quad_segs=90).exterior.coords[::turning]
    design, found = designed(level_ground, [ring], water_level_m=13, **PLAIN | {"water_side": None}, **SLOPES)

    def frustum_m3(top_m, base_m):
        return math.pi * 4 / 3 * (top_m**2 + top_m * base_m + base_m**2)

    works = design.dikes[0].works
    assert works.volumes_m3[-1] == pytest.approx(frustum_m3(41.5, 53.5) - frustum_m3(38.5, 30.5), rel=1e-4)
    assert works.footprint.area == pytest.approx(math.pi * (53.5**2 - 30.5**2), rel=1e-3)
    assert ("dike_side_assumed" in found, "dike_open_end" in found) == (True, False)


@pytest.mark.slow
def test_a_bent_dike_on_rough_ground_agrees_with_a_sum_over_the_plan(tmp_path):
    def ground_m(x, y):
        return 10 + 0.5 * np.sin(x / 17) * np.cos(y / 23)

    corners = [(60, 100), (200, 100), (200, 220), (300, 260), (300, 320)]
    dem = write_ground(tmp_path, ground_m, cell=1)
    dike = designed(dem, [corners], water_level_m=12, **PLAIN, water_slope=2, land_slope=2)[0].dikes[0]
    x, y = np.meshgrid(np.arange(60.25, 320, 0.5), np.arange(80.25, 320, 0.5))
    away_m = shapely.distance(shapely.points(x, y), shapely.LineString(corners))
    fills_m = np.maximum(13 - np.maximum(away_m - 1.5, 0) / 2 - ground_m(x, y), 0)
    assert dike.works.volumes_m3[-1] == pytest.approx(fills_m.sum() / 4, rel=0.003)
    assert dike.works.footprint.area == pytest.approx((fills_m > 0).sum() / 4, rel=0.005)


def test_the_manuals_rules_reach_the_dike(level_ground):
    design, found = designed(level_ground, [EAST], water_level_m=12, wave_height_m=0.6, placement="dumped")
    dike = design.dikes[0]
    assert (dike.rank.dike_class, *vars(dike.section).values()) == ("II", 2.4, 3, 2.5, ())
    assert dike.built_crests_m == pytest.approx(10 + 1.4 * 2.9)
    assert {"dike_protects_assumed", "dike_return_period"} <= found.keys()
    assert "dike_below_minimum" not in found


@pytest.mark.slow
def test_the_fetch_ends_at_the_far_dike_or_the_shore(tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 10 + np.maximum(y - 300, 0), width=800)
    stretch = np.mean(1 / np.cos(np.radians(range(-12, 13, 3))))
    near, far = [(300, 100), (500, 100)], [(100, 180), (700, 180)]
    design, found = designed(dem, [near], water_level_m=12, water_side="left")
    assert design.dikes[0].fetch.length_m == pytest.approx(202 * stretch, rel=1e-3)
    assert design.dikes[0].wave_height_m == pytest.approx(wave_height_m(120, 202 * stretch, 402 / 202), rel=1e-3)
    assert "dike_fetch_leaves_dem" not in found
    design, found = designed(dem, [near, far], water_level_m=12, water_side="left")
    assert design.dikes[0].fetch.length_m == pytest.approx(80 * stretch)
    assert "dike_fetch_leaves_dem" in designed(dem, [near], water_level_m=12, water_side="right")[1]


@pytest.mark.slow
def test_the_water_is_taken_on_the_lower_side(tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 10 + 0.01 * y)
    design, _ = designed(dem, [EAST, [(350, 100), (50, 100)]], water_level_m=13)
    assert [dike.water_side for dike in design.dikes] == ["right", "left"]


def test_each_line_may_have_its_own_fields_in_spanish(level_ground):
    fields = {
        "Nombre": ["Margen", "Margen", None],
        "nivel_agua": ["11", None, "11.5"],
        "nivel_fina": ["12", None, None],
        "protege": ["Vidas", None, "bajo valor"],
        "lado_agua": ["derecha", None, None],
    }
    lines = [[(50, y), (350, y)] for y in (100, 200, 300)]
    design, found = designed(level_ground, lines, fields, water_level_m=13, end_water_level_m=12.5, **PLAIN)
    rows = [(d.name, *d.waters_m[[0, -1]], d.rank.dike_class, d.water_side) for d in design.dikes]
    assert rows == [
        ("Margen", 11, 12, "I", "right"),
        ("Margen (2)", 13, 12.5, "II", "left"),
        ("D3", 11.5, 11.5, "III", "left"),
    ]
    assert {"dike_own_level", "layer_names_repeated", "dike_below_minimum"} <= found.keys()


def test_each_unusable_line_is_named_and_the_rest_are_done(tmp_path):
    dem = write_ground(tmp_path, lambda x, y: np.where((x > 300) & (y > 300), np.nan, 60 - 0.6 * np.maximum(60 - y, 0)))
    pieces = shapely.MultiLineString([[(20, 150), (40, 150)], [(60, 150), (80, 150)]])
    cases = {
        None: (EAST, "62"),
        "dike_off_dem": ([(200, 350), (900, 350)], "62"),
        "dike_toe_off_dem": ([(100, 398), (200, 398)], "62"),
        "dike_no_toe": ([(100, 59), (200, 59)], "60"),
        "dike_too_short": ([(100, 100), (100, 100)], "62"),
        "dike_crosses_itself": ([(100, 220), (150, 270), (150, 220), (100, 270)], "62"),
        "dike_too_deep": ([(100, 120), (200, 120)], "203"),
        "dike_no_level": ([(100, 130), (200, 130)], None),
        "field_not_a_number": ([(100, 140), (200, 140)], "62 ha"),
        "dike_in_pieces": (pieces, "62"),
    }
    lines, levels = zip(*cases.values(), strict=True)
    fields = {"name": [code or "good" for code in cases], "NAME_2": levels, "end_water_": [None] * 9 + [61.0]}
    design, _ = designed(dem, lines, fields, water_field="NAME_2", **PLAIN)
    errors = {each.reach_id.split(" [")[0]: each.code for each in design.findings if each.severity == "error"}
    assert errors == {code: code for code in cases if code}
    assert [dike.name for dike in design.dikes] == ["good"]


def test_a_depth_given_as_a_level_builds_nothing_and_says_so(level_ground):
    design, found = designed(level_ground, [EAST], water_level_m=2)
    assert (design.dikes[0].works.volumes_m3[-1], "dike_not_needed" in found) == (0, True)


@pytest.mark.parametrize(
    ("lines", "settings", "words"),
    [
        ([EAST], {}, "has no water levels"),
        ([EAST], {"water_field": "level"}, 'no field "level"'),
        (
            [EAST],
            {"water_level_m": 40},
            "No line of lines.gpkg can be designed. D1: .* even if its heights are in feet",
        ),
        ([[(5000, 0), (6000, 0)]], {"water_level_m": 12}, "does not overlap the DEM"),
    ],
)
def test_refusals(level_ground, lines, settings, words):
    with pytest.raises(InputError, match=words):
        designed(level_ground, lines, **settings)
