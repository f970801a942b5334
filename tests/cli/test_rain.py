"""`watershed rain`, on records whose maxima are known."""

import json
import re
from datetime import date

import pytest
from pytest import approx  # noqa: PT013

from tests.support.gauges import (
    GUMBEL_TWO_DAYS_5_YEARS_MM,
    ONE_DAY_MM,
    TWO_DAYS_MM,
    YEARS,
    agua_blanca,
    days_between,
    smn_2020,
    write_csv,
)
from watershed import InputError, Project
from watershed.api.rain import analyse_rain


@pytest.fixture
def analyse(tmp_path):
    def analyse(days, **keys):
        result = analyse_rain(write_csv(tmp_path / "gauge.csv", days), **keys)
        years = {row["year"]: row for row in result["maxima"]}
        return result, years, {finding["code"]: finding["message"] for finding in result["findings"]}

    return analyse


def without(days, first, last):
    return days | dict.fromkeys(days_between(first, last))


def write_maxima(path, maxima, header="year,1 day (mm),2 days (mm)"):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in maxima)]), encoding="utf-8")
    return path


@pytest.mark.slow
def test_the_command_gives_the_manuals_table_11(run, tmp_path):
    (tmp_path / "27001.txt").write_text(smn_2020(agua_blanca()).replace("(CAÑAL)", "<b>$x^$"), encoding="latin-1")
    code, out, _ = run("rain", "27001.txt", "--json", "--out", "out", "--language", "es")
    result = json.loads(out)
    assert (code, result["years_used"]) == (0, 12)
    assert result["depth_2day_mm"] == approx(GUMBEL_TWO_DAYS_5_YEARS_MM, rel=0.001)
    assert result["depth_48h_mm"] == approx(1.04 * GUMBEL_TWO_DAYS_5_YEARS_MM, rel=0.001)
    assert result["depth_24h_mm"] == approx(1.13 * result["depth_1day_mm"])
    assert [row["max_1day_mm"] for row in result["maxima"]] == ONE_DAY_MM
    assert json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8")) == result
    page = (tmp_path / "out/rain.html").read_text(encoding="utf-8")
    assert (page.count("<svg"), "98.4 mm en 48 horas" in page, "<b>" in page) == (3, True, False)
    assert not re.search(r'(src|href)="(?!#|data:)', page)
    assert re.search(r"48 hours +98\.4 mm", run("rain", "27001.txt")[1])


def test_the_table_of_maxima_can_be_read_back(analyse, tmp_path):
    first, _, _ = analyse(without(agua_blanca(), date(1970, 1, 1), date(1970, 3, 1)), out=tmp_path / "out")
    again = analyse_rain(tmp_path / "out/maxima.csv")
    assert (again["years_used"], again["depth_5day_mm"]) == (11, approx(first["depth_5day_mm"]))


def test_a_year_is_left_out_over_a_tenth_missing_and_a_wet_gap_is_told(analyse):
    days = without(agua_blanca(), date(1965, 1, 1), date(1965, 2, 6))  # 37 days
    days = without(days, date(1966, 1, 1), date(1966, 2, 5))  # 36
    days = without(days, date(1967, 8, 1), date(1967, 8, 3)) | {date(1965, 9, 1): 300}
    result, years, said = analyse(days)
    assert result["station"]["years_left_out"] == [{"year": 1965, "reason": "incomplete", "missing_days": 37}]
    assert (years[1965]["max_1day_mm"], years[1966]["status"]) == (None, "used")
    assert said["wet_season_gaps"].endswith(": 1967 (3 d).")
    assert "300 mm (1965-09-01)" in said["largest_left_out"]


def test_days_either_side_of_a_gap_are_not_consecutive(analyse):
    days = agua_blanca() | {date(1970, 10, 1): 90, date(1970, 10, 3): 80}
    del days[date(1970, 10, 2)]
    result, years, _ = analyse(days)
    assert [years[1970][f"max_{count}day_mm"] for count in (1, 2, 3)] == [90, 90, 170]
    assert result["station"]["suspect_values"][1:] == [{"date": "1970-10-01", "value_mm": 90, "reason": "before_gap"}]


def test_a_season_keeps_only_its_days_and_may_run_over_new_year(analyse):
    days = without(agua_blanca(), date(1965, 1, 1), date(1965, 5, 31))
    days |= {date(1970, 12, 31): 100, date(1971, 1, 1): 120}
    result, years, _ = analyse(days, season="15 de junio a oct")
    assert (result["years_used"], result["depth_2day_mm"]) == (12, approx(GUMBEL_TWO_DAYS_5_YEARS_MM, rel=0.001))
    _, years, _ = analyse(days, season="jul-jun")
    assert (years[1970]["max_2day_mm"], years[1971]["max_1day_mm"], years[1975]["status"]) == (220, 59.1, "incomplete")


def test_suspect_values_are_listed_and_kept_until_their_year_is_excluded(analyse):
    days = agua_blanca() | {date(1964, 8, 20): 770, date(1966, 8, 20): 0.0}
    days |= dict.fromkeys(days_between(date(1968, 5, 1), date(1968, 5, 3)), 55.5)
    result, years, _ = analyse(days)
    reasons = [(each["date"][:4], each["reason"]) for each in result["station"]["suspect_values"]]
    assert (reasons, years[1964]["max_1day_mm"]) == ([("1964", "outlier"), ("1966", "low"), ("1968", "repeated")], 770)
    assert [fit["depth_mm"] for fit in result["fits"] if fit["distribution"] == "log-pearson3"] == [None] * 5
    assert analyse(days, exclude_years=[1964])[1][1964]["status"] == "excluded"


def test_a_short_record_is_refused_unless_the_user_insists(run, tmp_path):
    write_csv(tmp_path / "short.csv", without(agua_blanca(), date(1964, 3, 1), date(1966, 6, 1)))
    code, _, error = run("rain", "short.csv")
    assert code == 2
    assert re.search(r"Usable years: 9.*10 %.*1964-1966.*--allow-short-record", error)
    result = json.loads(run("rain", "short.csv", "--allow-short-record", "--json")[1])
    assert (result["years_used"], result["findings"][0]["code"]) == (9, "record_too_short")


def test_48_hours_never_get_less_than_24(tmp_path):
    result = analyse_rain(write_maxima(tmp_path / "a.csv", zip(YEARS, TWO_DAYS_MM, TWO_DAYS_MM, strict=True)))
    assert result["depth_48h_mm"] == result["depth_24h_mm"] == approx(1.13 * GUMBEL_TWO_DAYS_5_YEARS_MM, rel=0.001)
    assert "gauge_48h_raised" in {finding["code"] for finding in result["findings"]}


def test_maxima_of_one_day_give_the_other_durations_by_hargreaves(tmp_path):
    path = write_maxima(tmp_path / "a.csv", zip(YEARS, TWO_DAYS_MM, strict=True), "year,max_mm")
    result = analyse_rain(path, factor_24h=1)
    depths_mm = {row["duration_h"]: row["depth_mm"] for row in result["durations"] if row["return_period_years"] == 5}
    expected_mm = [GUMBEL_TWO_DAYS_5_YEARS_MM * share for share in (0.79 / 24**0.25, 0.25**0.25, 1, 2**0.25)]
    assert [depths_mm[hours] for hours in (0.5, 6, 24, 48)] == approx(expected_mm, rel=0.001)
    assert result["depth_2day_mm"] is None


def test_gauged_flows_are_designed_for_the_top_of_the_interval(tmp_path):
    floods = [500, 404, 303, 265, 243, 236, 235, 234, 227, 200, 190, 182, 129, 128, 126, 94.1, 71.9, 28.3]
    path = write_maxima(tmp_path / "river.csv", enumerate(floods, 1950), "Año,Gasto máximo (m³/s)")
    result = analyse_rain(path, tmp_path / "out", return_period_years=50, distribution="nash")
    assert (result["flow_m3s"], result["design_flow_m3s"]) == approx((563.02, 628.57), rel=0.001)
    assert "depth_24h_mm" not in result
    assert "nash_interval_probable" in {finding["code"] for finding in result["findings"]}
    assert "= 628.57 m³/s" in (tmp_path / "out/rain.html").read_text(encoding="utf-8")


def test_a_neighbour_in_proportion_restores_the_missing_years(analyse, tmp_path):
    neighbour = write_csv(tmp_path / "neighbour.csv", agua_blanca(scale=1.5))
    days = without(agua_blanca(), date(1973, 1, 1), date(1975, 12, 31))
    result, _, said = analyse(days, fill_from=neighbour, fill_curve="power")
    assert result["station"]["years_filled"] == [1973, 1974, 1975]
    assert result["depth_2day_mm"] == approx(GUMBEL_TWO_DAYS_5_YEARS_MM, rel=0.001)
    assert "r² = 1.00" in said["years_filled"]
    _, years, _ = analyse(days | {date(1974, 6, 1): 150}, fill_from=neighbour)
    assert (years[1974]["max_1day_mm"], years[1974]["max_2day_mm"]) == (150, 150)


def test_an_unrelated_neighbour_fills_nothing(tmp_path):
    own = write_maxima(tmp_path / "own.csv", zip(YEARS[:10], ONE_DAY_MM, TWO_DAYS_MM, strict=False))
    other = write_maxima(tmp_path / "other.csv", zip(YEARS, ONE_DAY_MM[::-1], TWO_DAYS_MM[::-1], strict=True))
    result = analyse_rain(own, fill_from=other)
    assert (result["years_used"], result["findings"][0]["code"]) == (10, "fill_weak")


def test_the_user_may_accept_a_weaker_neighbour_and_is_told_what_it_changes(tmp_path):
    """Anscombe's first set: y = 3 + x / 2, with an r² of 0.67."""
    x, y = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5], [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68]
    own = write_maxima(tmp_path / "own.csv", enumerate(y, 1990), "year,max_m3s")
    other = write_maxima(tmp_path / "other.csv", enumerate([*x, 8], 1990), "year,max_m3s")
    strict, easy = (analyse_rain(own, fill_from=other, fill_min_r_squared=least) for least in (0.7, 0.6))
    assert (strict["years_used"], easy["maxima"][-1]["max_m3s"]) == (11, approx(7, abs=0.005))
    (effect,) = (each["message"] for each in easy["findings"] if each["code"] == "fill_effect")
    assert f"{strict['flow_m3s']:.1f} m³/s from the measured" in effect


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"return_period_years": 1}, "over 1 year"),
        ({"season": "06-01"}, "Name its months"),
        ({"season": "31 jun-oct"}, "not every year has"),
        ({"exclude_years": [1864]}, "1864"),
        ({"distribution": "normal"}, "gumbel"),
        ({"fill_curve": "power"}, "needs fill_from"),
        ({"unit": "cm"}, "'mm', 'in' or 'm3s'"),
    ],
)
def test_wrong_options_are_refused(analyse, keys, cause):
    with pytest.raises(InputError, match=cause):
        analyse(agua_blanca(), **keys)


def test_init_writes_the_station_and_its_unit(valley_dem, tmp_path):
    from watershed.workflows.init import start_project

    gauge = write_csv(tmp_path / "gauge.csv", agua_blanca(1 / 25.4), "date,rain")
    sections = {"terrain": {"dem": valley_dem}, "land_use": {}, "soils": {}}
    with pytest.raises(InputError, match="may be inches"):
        start_project(tmp_path / "project.toml", "en", **sections, rain={"station": gauge})
    start_project(tmp_path / "project.toml", "en", **sections, rain={"station": gauge, "unit": "in"})
    text = (tmp_path / "project.toml").read_text(encoding="utf-8")
    assert 'station = "gauge.csv"' in text
    (tmp_path / "project.toml").write_text(text.replace("# curve_number", "curve_number"), encoding="utf-8")
    rain = Project.load(tmp_path / "project.toml").rain
    assert (rain.station[0].path, rain.unit) == (gauge, "in")
