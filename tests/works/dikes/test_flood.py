"""The level of a flow between dikes, against Manning's equation and an integration of the backwater curve."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from tests.support.dike_sites import designed, write_ground
from watershed.errors import InputError

GRADE, N = 0.001, 0.03
RIVER = [(10, 150), (1190, 150)]
BANKS = [[(10, 180), (1190, 180)], [(10, 120), (1190, 120)]]
FLOW = {
    "flow_m3s": 150,
    "manning_n": N,
    "wave_height_m": 0,
    "water_slope": 2,
    "crest_width_m": 3,
    "protects": "farmland",
}


def plane_m(x, y):
    return 20 - GRADE * x


def manning_m3s(area_m2, perimeter_m, n=N):
    return area_m2 ** (5 / 3) / perimeter_m ** (2 / 3) * GRADE**0.5 / n


def between_dikes_m3s(depth_m):
    """Their built crests, 1.05 (d + 0.6) high, narrow the 60 m between the lines."""
    bed_m = 60 - 3 - 2 * 2 * 1.05 * (depth_m + 0.6)
    return manning_m3s((bed_m + 2 * depth_m) * depth_m, bed_m + 2 * depth_m * 5**0.5)


@pytest.fixture
def plane(tmp_path):
    return write_ground(tmp_path, plane_m, 1200, 300, cell=10)


@pytest.mark.slow
@pytest.mark.parametrize("direction", [1, -1])
def test_two_dikes_on_a_plain_make_a_trapezoid(plane, direction):
    design, found = designed(plane, BANKS, river=RIVER[::direction], **FLOW)
    depth_m = brentq(lambda depth_m: between_dikes_m3s(depth_m) - 150, 0.1, 5)
    assert [dike.water_side for dike in design.dikes] == ["right", "left"]
    for dike in design.dikes:
        assert dike.heads_m == pytest.approx(depth_m, abs=0.005)
    assert design.natural_flood.line.waters_m - design.flood.river.beds_m == pytest.approx(
        brentq(lambda depth_m: manning_m3s(300 * depth_m, 300) - 150, 0.1, 5), abs=0.01
    )
    assert ("dike_river_reversed" in found, "dike_flood_unbounded" in found) == (direction < 0, False)
    assert {"dike_flood_raised", "dike_flood_start_matters"} <= found.keys()


def test_backwater_from_a_high_level_downstream(tmp_path):
    dem = write_ground(tmp_path, lambda x, y: plane_m(x, y) + np.maximum(abs(y - 150) - 18, 0) / 3, 1200, 300, cell=4)
    dry = [[(10, 250), (1190, 250)]]
    flood = designed(dem, dry, river=RIVER, downstream_water_m=22.81, **FLOW | {"water_slope": 1})[0].flood

    def slope(_, depths_m):
        area_m2, width_m = (36 + 3 * depths_m) * depths_m, 36 + 6 * depths_m
        friction = GRADE * (150 / manning_m3s(area_m2, 36 + 2 * depths_m * 10**0.5)) ** 2
        return (GRADE - friction) / (1 - 0.7 * 150**2 * width_m / 9.81 / area_m2**3)  # 0.3 is lost in eddies

    chainages_m = flood.river.chainages_m[::-1]
    depths_m = solve_ivp(slope, (1180, 0), [4.0], t_eval=chainages_m, rtol=1e-8).y[0]
    # Points 2 m apart cut the corners of the bed, which is worth up to 7 mm.
    assert (flood.line.waters_m - flood.river.beds_m)[::-1] == pytest.approx(depths_m, abs=0.01)


def test_a_flood_plain_is_worked_apart_and_a_pond_behind_a_ridge_carries_nothing(tmp_path):
    shape = ([0, 61, 71, 91, 99, 131, 139, 161, 169, 201, 209, 300], [1, 1, 9, 9, 2, 2, 0, 0, 2, 2, 9, 9])
    dem = write_ground(tmp_path, lambda x, y: plane_m(x, y) + np.interp(y, *shape), 400, 300)
    channel_m3s = manning_m3s(30 * 2 + 38, 22 + 2 * np.hypot(8, 2))
    plains_m3s = 2 * manning_m3s(32 + 4 / 7, 32 + np.hypot(8 / 7, 1), 0.06)
    flow = FLOW | {"flow_m3s": channel_m3s + plains_m3s, "channel_width_m": 38, "overbank_n": 0.06}
    flood = designed(dem, [[(10, 250), (390, 250)]], river=[(10, 150), (390, 150)], **flow)[0].flood
    assert flood.line.waters_m - flood.river.beds_m == pytest.approx(3, abs=0.015)


def test_a_meander_is_not_counted_twice(plane):
    loop = [(10, 100), (1000, 100), (1000, 200), (10, 200)]
    flow = FLOW | {"flow_m3s": 20, "river_grade": GRADE}
    design, found = designed(plane, [[(100, 70), (900, 70)]], river=loop, **flow)
    assert design.flood.edges_m[10, 0] == pytest.approx(50)
    assert "dike_flood_unbounded" in found


def test_a_steep_river_is_designed_to_its_energy(tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 100 - 0.05 * x, 400, 300, cell=10)
    banks = [[(20, y), (380, y)] for y in (120, 180)]
    design, found = designed(dem, banks, river=[(10, 150), (390, 150)], **FLOW)
    critical_m = (150**2 / 50**2 / 9.81) ** (1 / 3)
    assert np.median(design.dikes[0].heads_m) > 1.45 * critical_m
    assert {"dike_flood_critical", "dike_flood_fast"} <= found.keys()


def test_lines_across_or_beyond_the_river_are_named(plane):
    lines = [[(100, 180), (500, 180)], [(300, 100), (300, 170)], [(500, 120), (900, 120)]]
    design, found = designed(plane, lines, river=[(10, 150), (600, 150)], **FLOW)
    assert [dike.name for dike in design.dikes] == ["D1"]
    assert (found["dike_crosses_river"].reach_id, found["dike_beyond_river"].reach_id) == ("D2", "D3")


@pytest.mark.parametrize(
    ("river", "more", "words"),
    [
        ([(600, 10), (600, 290)], {}, "no fall along the river"),
        (RIVER, {"downstream_water_m": 2}, "under the river's bed"),
        (RIVER, {"flow_m3s": 300_000, "manning_n": 0.5}, "over 40 m deep"),
        ([(1195, 150), (5000, 150)], {}, "too little of the river"),
    ],
)
def test_refusals(plane, river, more, words):
    with pytest.raises(InputError, match=words):
        designed(plane, BANKS, river=river, **FLOW | more)
