"""Real gauge files, against counts taken without this package and against pandas."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from watershed import InputError
from watershed.api.rain import analyse_rain
from watershed.findings import Findings
from watershed.inputs.gauges import read_gauge
from watershed.project.rain import Station

IDEAM = "rainfall/ideam/datos (2).zip"
# Days with no value, years with 330 values or more, and the largest day.
DAILY_FILES = {
    "smn_old/atzalan.txt": (2828 + 59, 83, 313.0, "1999-10-05"),
    "smn_old/papantla.txt": (6991 + 48, 66, 347.6, "1999-10-05"),
    "smn_old/san-andres.txt": (2482 + 13, 58, 426.0, "1955-09-28"),
    "smn_old/cordoba.txt": (126 + 2, 4, 225.0, "1980-06-24"),
    "smn_new/05030.txt": (4880 + 65, 63, 159.0, "1988-09-17"),
    "smn_new/19024.txt": (2202 + 326, 73, 217.0, "2004-06-28"),
    "smn_new/28065.txt": (516 + 28, 26, 227.0, "1972-05-10"),
    "smn_new/05210.txt": (274, 0, 40.0, "1985-06-13"),
    "ghcn/local_weather.csv": (5815 + 281, 45, 4.53 * 25.4, "1962-10-13"),
}


@pytest.mark.parametrize("name", DAILY_FILES)
def test_each_file_gives_its_gaps_years_and_largest_day(data, name):
    missing, years, largest_mm, day = DAILY_FILES[name]
    path, unit = data / "rainfall" / name, "in" if "ghcn" in name else None
    daily = read_gauge(Station(path=path), unit, Findings()).record.daily
    assert (np.isnan(daily.values).sum(), daily.largest[0], str(daily.largest[1])) == (missing, approx(largest_mm), day)
    if years < 10:
        with pytest.raises(InputError, match=f"Usable years: {years};.*needs 10.*10 % of their days"):
            analyse_rain(path)
    else:
        assert analyse_rain(path, unit=unit)["years_used"] == years


def test_ghcn_is_refused_without_its_unit(data):
    with pytest.raises(InputError, match="inches or millimetres"):
        analyse_rain(data / "rainfall/ghcn/local_weather.csv")


def test_robits_gauge(data):
    result = analyse_rain(data / "robit/ClimateRobit/robpcp.txt")
    assert (result["years_used"], result["station"]["largest_mm"]) == (24, 114.1)
    assert [finding["code"] for finding in result["findings"]] == ["gauge_unit_assumed"]


def test_every_ideam_station_has_the_maxima_that_pandas_finds(data):
    table = pd.read_csv(data / IDEAM, usecols=["CodigoEstacion", "Fecha", "Valor"], parse_dates=["Fecha"])
    largest_mm = []
    for code, rows in table[table.CodigoEstacion != 21240060].groupby("CodigoEstacion"):
        result = analyse_rain(data / IDEAM, station_id=str(code))
        largest_mm.append(result["station"]["largest_mm"])
        expected = {
            year: approx([days.rolling(f"{count}D").sum().max() for count in range(1, 6)], abs=1e-6)
            for year, days in rows.set_index("Fecha").Valor.sort_index().groupby(lambda day: day.year)
            if len(days) >= 0.9 * pd.Timestamp(year, 12, 31).day_of_year
        }
        used = (row for row in result["maxima"] if row["status"] == "used")
        assert {row["year"]: [row[f"max_{count}day_mm"] for count in range(1, 6)] for row in used} == expected
    assert (len(largest_mm), max(largest_mm)) == (7, 162)
    with pytest.raises(InputError, match="Usable years: 1;"):
        analyse_rain(data / IDEAM, station_id="21240060")


def said_by(result):
    return {finding["code"]: finding["message"] for finding in result["findings"]}


def test_hidrowebs_checked_rows_give_the_maxima_that_pandas_finds(data):
    path = data / "rainfall/hidroweb/vazoes_C_87170000.csv"
    table = pd.read_csv(path, sep=";", skiprows=13, encoding="latin-1", index_col=False)
    table["largest"] = table.filter(regex=r"^Vazao\d\d$").max(axis=1)
    months = table.sort_values(["NivelConsistencia", "largest"]).drop_duplicates("Data", keep="last")
    expected = months.groupby(months.Data.str[-4:].astype(int)).largest.max()
    found = {row["year"]: row["max_m3s"] for row in analyse_rain(path)["maxima"] if row["status"] == "used"}
    assert len(found) > 50
    assert found == approx(expected[list(found)].to_dict())


def test_the_wabashs_peaks_by_water_year(data):
    path = data / "rainfall/usgs/Data_03335500_raw.txt"
    peaks_cfs = pd.read_csv(path, sep="\t", comment="#").peak_va[1:].astype(float)
    result = analyse_rain(path)
    assert [row["max_m3s"] for row in result["maxima"] if row["max_m3s"]] == approx(list(peaks_cfs * 0.3048**3))
    assert result["station"]["largest_date"] == "1913-03-26"
    assert "start in month 10" in said_by(result)["gauge_water_years"]


def test_doubts_are_told_with_their_effect(data):
    papantla = analyse_rain(data / "rainfall/smn_old/papantla.txt", return_period_years=100)
    assert "21.7 mm (1950" in said_by(papantla)["low_outliers"]
    assert "330.2 in place of 301.2 mm" in said_by(papantla)["low_outliers"]
    anahuac = analyse_rain(data / "rainfall/smn_new/19024.txt")
    assert "180 mm (2003-05-26), 166.5 mm (2010-04-14)" in said_by(anahuac)["largest_left_out"]
    oakland = analyse_rain(data / "rainfall/ghcn/local_weather.csv", unit="in")
    assert "8 in all" in said_by(oakland)["totals_of_several_days"]
