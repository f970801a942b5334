import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from watershed.hydraulics.backwater import OverTableError, PlacedSection, PrismaticStretch, backwater
from watershed.hydraulics.rating import Rating, table_depths_m
from watershed.hydraulics.section import Compound, Parabola, Silted, Trapezoid
from watershed.hydraulics.surveyed_section import SurveyedSection

DEPTHS_M = table_depths_m(1e-6, 5, 1025)


def surveyed(offsets_m, levels_m, *parts):
    return SurveyedSection(np.array(offsets_m, float), np.array(levels_m, float), int(np.argmin(levels_m)), *parts)


def rectangle(width_m, chainage_m, bed_m, n=0.03):
    """The ends of a surveyed section are walls without friction, so the hydraulic radius is the depth."""
    return PlacedSection(Rating(surveyed([0, width_m], [bed_m, bed_m]), n, DEPTHS_M), chainage_m, bed_m)


def backwater_m(section, n, flow_m3s, grade, upstream_m, end_depth_m):
    rating = Rating(section, n, DEPTHS_M)
    chainages_m = -np.array(upstream_m[::-1], float)
    normals_m = np.full(len(chainages_m), rating.normal_depths_m(flow_m3s, grade))
    levels_m = backwater(
        [PrismaticStretch(rating, chainages_m, -grade * chainages_m, normals_m)], flow_m3s, end_depth_m
    ).waters_m
    return (levels_m + grade * chainages_m)[::-1]


@pytest.mark.parametrize("section", [Trapezoid(3, 2), surveyed([0, 10, 13, 23], [5, 0, 0, 5])])
@pytest.mark.parametrize("end_depth_m", [0.8, 2.2])
def test_the_standard_step_solves_the_equation_of_gradually_varied_flow(section, end_depth_m):
    def rise(_, depth_m):
        area_m2, top_m = (3 + 2 * depth_m) * depth_m, 3 + 4 * depth_m
        radius_m = area_m2 / (3 + 2 * depth_m * 5**0.5)
        friction = ((0.0352 - 0.0071 * np.log(radius_m)) * 5 / area_m2) ** 2 / radius_m ** (4 / 3)
        return (friction - 0.001) / (1 - 25 * top_m / (9.81 * area_m2**3))

    upstream_m = [0, 50, 200, 700, 2000]
    expected_m = solve_ivp(rise, (0, 2000), [end_depth_m], t_eval=upstream_m, rtol=1e-9).y[0]
    assert backwater_m(section, None, 5, 0.001, upstream_m, end_depth_m) == pytest.approx(expected_m, abs=0.002)


# A channel 10 m wide and 2 m deep, between plains of 20 and 30 m, and a pond behind a bank.
PLAINS = surveyed(
    [0, 20, 20, 30, 30, 60, 60, 61, 61, 70],
    [2, 2, 0, 0, 2, 2, 9, 9, 1, 1],
    np.array([0, 1, 1, 1, 2, 2, 2, 2, 2]),
    (0.06, 0.03, 0.08),
)


def plains_by_hand(depth_m):
    areas_m2 = np.array([20 * (depth_m - 2), 10 * depth_m, 30 * (depth_m - 2)])
    return areas_m2, areas_m2 * (areas_m2 / [20, 14, 30 + depth_m - 2]) ** (2 / 3) / [0.06, 0.03, 0.08]


def test_a_surveyed_section_conveys_as_its_parts_by_hand():
    _, conveyances_m3s = plains_by_hand(3)
    assert (PLAINS.area_m2(3), PLAINS.top_width_m(3), PLAINS.perimeter_m(3)) == pytest.approx((80, 60, 65))
    assert PLAINS.conveyance_m3s(3, None) == pytest.approx(conveyances_m3s.sum())
    assert PLAINS.velocity_ms(3, 70, None) == pytest.approx(70 * conveyances_m3s[1] / conveyances_m3s.sum() / 30)


@pytest.mark.parametrize("is_prismatic", [True, False])
def test_backwater_over_flood_plains_agrees_with_the_direct_step(is_prismatic):
    flow_m3s, grade, depths_m = 70, 0.001, np.linspace(4, 3.1, 1201)
    areas_m2, conveyances_m3s = np.transpose([plains_by_hand(each) for each in depths_m], (1, 2, 0))
    flows_m3s = flow_m3s * conveyances_m3s / conveyances_m3s.sum(axis=0)
    heads_m = (flows_m3s * (flows_m3s / areas_m2) ** 2).sum(axis=0) / flow_m3s / (2 * 9.81)
    frictions = (flow_m3s / conveyances_m3s.sum(axis=0)) ** 2
    kept = 1 if is_prismatic else 0.7  # between cross-sections, a flow that slows loses 0.3 of that head
    lengths_m = -np.diff(depths_m + kept * heads_m) / (grade - (frictions[1:] + frictions[:-1]) / 2)
    upstream_m = np.append(0, lengths_m.cumsum())[::20]
    if is_prismatic:
        found_m = backwater_m(PLAINS, None, flow_m3s, grade, upstream_m, 4)
    else:
        rating = Rating(PLAINS, None, DEPTHS_M)
        sections = [PlacedSection(rating, -each_m, grade * each_m) for each_m in upstream_m[::-1]]
        found_m = backwater(sections, flow_m3s, 4).waters_m[::-1] - grade * upstream_m
    assert found_m == pytest.approx(depths_m[::20], abs=2e-4)


@pytest.mark.slow
def test_a_channel_that_narrows_over_a_wavy_bed_has_the_depths_that_its_bed_was_derived_from():
    def width_m(x_m):
        return 12 - x_m / 200

    def depth_m(x_m):
        return 1.5 + 0.3 * np.sin(x_m / 100)

    def head_m(x_m):
        return (10 / width_m(x_m) / depth_m(x_m)) ** 2 / (2 * 9.81)

    def loss_per_m(x_m):
        gain = (head_m(x_m + 1e-3) - head_m(x_m - 1e-3)) / 2e-3
        return (0.03 * 10 / width_m(x_m)) ** 2 / depth_m(x_m) ** (10 / 3) + max(0.1 * gain, -0.3 * gain)

    chainages_m = np.linspace(0, 1000, 201)
    waters_m = np.array([quad(loss_per_m, x_m, 1000, limit=200)[0] - head_m(x_m) for x_m in chainages_m])
    beds_m = waters_m - depth_m(chainages_m)
    assert np.diff(beds_m).max() > 0 > np.diff(beds_m).min()
    found = backwater(list(map(rectangle, width_m(chainages_m), chainages_m, beds_m)), 10, waters_m[-1])
    assert found.waters_m == pytest.approx(waters_m, abs=1e-4)
    assert not found.is_critical.any()


def test_a_sill_chokes_the_flow_and_holds_up_the_water():
    found = backwater([rectangle(5, 0, 0), rectangle(5, 0, 1), rectangle(5, 0, 0)], 10, 1.2)
    critical_m = (2**2 / 9.81) ** (1 / 3)
    above_m = brentq(lambda d: d + 1.1 * 2**2 / (2 * 9.81 * d**2) - 1 - (1 + 1.1 / 2) * critical_m, 1, 3)
    assert found.is_critical.tolist() == [False, True, False]
    assert found.waters_m == pytest.approx([above_m, 1 + critical_m, 1.2], abs=0.002)  # the table's step is 4 mm


def test_a_stretch_a_cross_section_and_a_weir_back_up_on_each_other():
    normal_m = (2 * 0.03 / 0.001**0.5) ** 0.6
    rating = rectangle(5, 0, 0).rating
    stretch = PrismaticStretch(rating, np.array([0.0, 500]), np.array([1, 0.5]), np.full(2, normal_m))
    pieces = [
        rectangle(5, -100, 1.1),
        stretch,
        rectangle(5, 600, 0.4),
        lambda tail_m: tail_m + 0.4,
        rectangle(9, 600, 0),
    ]
    expected_m = normal_m + np.array([1.1, 1, 0.5, 0.4, 0])
    assert backwater(pieces, 10, normal_m).waters_m == pytest.approx(expected_m, abs=1e-4)


def test_water_above_the_tables_is_refused_with_its_place():
    with pytest.raises(OverTableError, match=r"over 5\.0 m deep at chainage 20 m"):
        backwater([rectangle(5, 20, -4), rectangle(5, 40, 0)], 10, 2)


def test_a_parabola_has_its_exact_area_and_arc():
    section = Parabola(parabola_width_m=8)  # y = x^2 / 16, so 1.5 m deep where it is 2 sqrt(24) wide
    assert section.area_m2(1.5) == pytest.approx(2 * quad(lambda x: 1.5 - x**2 / 16, 0, 24**0.5)[0])
    assert section.perimeter_m(1.5) == pytest.approx(2 * quad(lambda x: np.hypot(1, x / 8), 0, 24**0.5)[0])


def test_a_compound_section_conveys_as_its_parts_by_hand():
    section = Compound(bed_width_m=10, side_slope=2, bank_height_m=2, berm_width_m=5)
    between = 46 * (46 / (10 + 4 * 5**0.5)) ** (2 / 3) / 0.03  # 28 m2 in the cut and 18 m2 above it
    berm = 6 * (6 / (5 + 5**0.5)) ** (2 / 3) / 0.03
    assert section.area_m2(3) == 46 + 2 * 6
    assert section.conveyance_m3s(3, 0.03) == pytest.approx(between + 2 * berm)
    assert section.velocity_ms(3, 50, 0.03) == pytest.approx(50 * between / (between + 2 * berm) / 46)
    assert section.conveyance_m3s(1.5, 0.03) == pytest.approx(Trapezoid(10, 2).conveyance_m3s(1.5, 0.03))


def test_silt_leaves_a_wider_shallower_or_a_smaller_similar_trapezoid():
    dug, scale = Trapezoid(2, 2), 1.2**-0.5
    assert Silted(dug, 0.25).conveyance_m3s(1.25, None) == pytest.approx(Trapezoid(3, 2).conveyance_m3s(1, None))
    smaller = Trapezoid(2 * scale, 2).conveyance_m3s(scale, None)
    assert Silted(dug, area_share=1 / 1.2).conveyance_m3s(1, None) == pytest.approx(smaller)
