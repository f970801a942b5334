"""Storms in years left out, low outliers and totals of several days."""

from datetime import date

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy import stats

from tests.support.gauges import ONE_DAY_MM, YEARS, agua_blanca, days_between, rows
from watershed.api.rain import analyse_rain
from watershed.errors import InputError
from watershed.hydrology.suspect_values import grubbs_beck_factor, low_outlier_limit
from watershed.inputs.gauge_layouts import statistics_at_foot


def analysed(tmp_path, text, **options):
    (tmp_path / "gauge.csv").write_text(text)
    result = analyse_rain(tmp_path / "gauge.csv", return_period_years=10, **options)
    return result["depth_1day_mm"], {finding["code"]: finding["message"] for finding in result["findings"]}


def table(maxima_mm):
    return "year,maximum_mm\n" + "".join(f"{YEARS[0] + n},{mm}\n" for n, mm in enumerate(maxima_mm))


@pytest.mark.parametrize("foot", ["{mean:.2f}", "{mean:.1f}\n{sd:.1f}", "{sd:.3f}\n{mean:.3f}\n0.41"])
def test_bare_statistics_under_a_column_of_maxima_are_refused(tmp_path, foot):
    maxima_mm = np.random.default_rng(1).gumbel(80, 25, 23).round(1)
    foot = foot.format(mean=maxima_mm.mean(), sd=maxima_mm.std(ddof=1))
    with pytest.raises(InputError, match=f"delete the last {len(foot.split())} of"):
        analysed(tmp_path, "\n".join(["maximum_mm", *map(str, maxima_mm), foot]))


@pytest.mark.parametrize("decimals", [0, 1])
def test_years_are_seldom_taken_for_statistics(decimals):
    random = np.random.default_rng(decimals)
    records = [random.gumbel(80, 25, random.integers(8, 60)).round(decimals).tolist() for _ in range(1000)]
    assert sum(bool(statistics_at_foot(each)) for each in records) <= 1


@pytest.mark.parametrize("count", [10, 20, 50, 100])
def test_the_factor_is_grubbs_critical_value(count):
    t = stats.t.isf(0.1 / count, count - 2)  # Bonferroni's bound, which is a little high for long records
    assert grubbs_beck_factor(count) == approx((count - 1) * t / np.sqrt(count * (count - 2 + t**2)), abs=0.01)


def test_one_sound_record_in_ten_has_a_low_outlier():
    records = np.random.default_rng(0).lognormal(4, 0.3, (2000, 30))
    assert np.mean([each.min() < low_outlier_limit(each) for each in records]) == approx(0.1, abs=0.02)


def test_a_low_outlier_is_told_with_its_effect(tmp_path):
    without_mm, _ = analysed(tmp_path, table([mm for mm in ONE_DAY_MM if mm != 39.1]))
    kept_mm, said = analysed(tmp_path, table(ONE_DAY_MM))
    assert "39.1 mm (1967)" in said["low_outliers"]
    assert f"{without_mm:.1f} in place of {kept_mm:.1f} mm (Gumbel" in said["low_outliers"]


@pytest.mark.slow
@pytest.mark.parametrize(("storm_mm", "is_told"), [(85, True), (60, False)])
def test_a_large_storm_in_a_year_left_out_is_told_with_its_effect(tmp_path, storm_mm, is_told):
    days = agua_blanca() | dict.fromkeys(days_between(date(1976, 1, 1), date(1976, 3, 1)), storm_mm / 100)
    own_mm, said = analysed(tmp_path, "date,rain_mm\n" + rows(days | {date(1976, 2, 2): storm_mm}, "{day},{mm}"))
    with_it_mm, _ = analysed(tmp_path, table([*ONE_DAY_MM, storm_mm]))
    assert (f"{with_it_mm:.1f} in place of {own_mm:.1f} mm" in said.get("largest_left_out", "")) == is_told


@pytest.mark.slow
@pytest.mark.parametrize(("total_mm", "code"), [(50, "totals_of_several_days"), (150, "totals_may_hide_maxima")])
@pytest.mark.parametrize(
    ("head", "day", "total"),
    [
        (
            "date,Rainfall (0.1 mm),Period over which rainfall was measured (days)\n",
            "{day},{mm},1",
            "1970-03-03,{},3\n",
        ),
        ("STATION,DATE,DAPR,MDPR,PRCP\n", "USC00000001,{day},,,{mm}", "USC00000001,1970-03-03,3,{},\n"),
        (
            "",
            "USC00000001,{day:%Y%m%d},PRCP,{mm},,,6,",
            "USC00000001,19700303,DAPR,3,,,6,\nUSC00000001,19700303,MDPR,{},,,6,\n",
        ),
    ],
)
def test_totals_of_several_days_are_reported(tmp_path, head, day, total, total_mm, code):
    gap = days_between(date(1970, 3, 1), date(1970, 3, 3))
    tenths = {when: round(10 * mm) for when, mm in agua_blanca().items() if when not in gap}
    _, said = analysed(tmp_path, head + rows(tenths, day) + total.format(10 * total_mm))
    assert f"{total_mm} mm (3 d, 1970-03-03)" in said[code]
