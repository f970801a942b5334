"""Expected values are those of SARH/IMTA (1986), §9, unless a test names another source."""

import pytest

from watershed.errors import InputError
from watershed.works.dikes.rules import dike_class, dike_fill, dike_height, dike_section, wave_height_m


@pytest.mark.parametrize(
    ("head_m", "protects", "soil", "expected"),
    [
        (0.5, "lives", "mineral", ("I", 100, 150)),
        (0.5, "high-value", "mineral", ("I", 100, 150)),
        (3.61, "low-value", "mineral", ("I", 100, 150)),
        (3.6, "farmland", "mineral", ("II", 25, 120)),
        (1.2, "farmland", "mineral", ("II", None, 120)),
        (1.79, "low-value", "mineral", ("III", None, 75)),
        (1.8, "low-value", "mineral", ("II", 25, 120)),
        (1.3, "low-value", "organic", ("II", 25, 120)),
    ],
)
def test_class(head_m, protects, soil, expected):
    assert tuple(vars(dike_class(head_m, protects, soil)).values()) == expected


@pytest.mark.parametrize(
    ("wind_km_h", "fetch_m", "depth_m", "expected_m"),
    [(120, 500, 2, 0.54478), (150, 1000, 3.5, 1.00044), (75, 400, 1, 0.26637), (75, 24400, 11, 1.92575)],
)
def test_waves_agree_with_scientimate(wind_km_h, fetch_m, depth_m, expected_m):
    """Version 2.0, `parametricwaveshallow` with the method `spmshallow`, below the cap that it adds of its own."""
    assert wave_height_m(wind_km_h, fetch_m, depth_m) == pytest.approx(expected_m, rel=1e-4)


def test_a_wave_breaks_in_very_shallow_water():
    assert wave_height_m(150, 10_000, 0.2) == pytest.approx(0.78 * 0.2)


@pytest.mark.parametrize(
    ("wave_m", "placement", "soil", "built_m"),
    [
        (0.4, "compacted", "mineral", 2.6 * 1.05),
        (0, "dumped", "mineral", 2.6 * 1.4),
        (1, "traffic", "mineral", 3.5 * 1.05),
        (0, "traffic", "organic", 2.6 * 1.4),
    ],
)
def test_height(wave_m, placement, soil, built_m):
    assert dike_height(2, wave_m, placement, soil).built_height_m == pytest.approx(built_m)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("II", 1.7, "compacted"), (1.8, 1.5, 1.5, ())),
        (("II", 1.7, "traffic"), (1.8, 2, 2, ())),
        (("II", 1.8, "compacted"), (2.4, 2, 2, ())),
        (("II", 3, "dumped"), (2.4, 2.5, 2.5, ())),
        (("III", 1, "compacted"), (1.8, 2, 2, ())),
        (("II", 1, "compacted", 0.4), (1.8, 1.5, 1.5, ())),
        (("II", 1, "compacted", 0.5), (1.8, 3, 1.5, ())),
        (("II", 1, "compacted", 0, "low-plasticity", True), (3, 3, 3, ())),
        (("III", 0.6, "dumped", 0, "organic"), (2.4, 2, 2, ())),
        (("III", 0.7, "dumped", 0, "organic"), (2.4, 2, 2, ("dike_organic_unfit",))),
        (("I", 4, "compacted", 0.5), (3, 4, 3, ("dike_needs_stability", "dike_special_design"))),
    ],
)
def test_section(arguments, expected):
    assert tuple(vars(dike_section(*arguments)).values()) == expected


def test_the_fill_of_a_wedge_is_a_prism_and_two_pyramids():
    assert dike_fill(90, 0, 4, 3, 2, 1).fill_m3 == pytest.approx(3 * 4 * 90 / 2 + (8 + 4) * 4 / 2 * 90 / 3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dike_class(40, "lives"), "head_m is 40"),
        (lambda: dike_class(1, "farm"), 'Did you mean "farmland"'),
        (lambda: wave_height_m(120, -1, 2), "fetch_m is -1"),
        (lambda: dike_height(float("nan"), 0, "traffic"), "head_m is nan"),
        (lambda: dike_fill(10, -1, 1, 3, 2, 2), "start_height_m is -1"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
