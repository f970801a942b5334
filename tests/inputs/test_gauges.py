"""One record in every layout, and files that must be refused."""

import zipfile
from datetime import date, datetime
from itertools import groupby

import numpy as np
import openpyxl
import pytest
from pytest import approx  # noqa: PT013

from tests.support.gauges import ONE_DAY_MM, TWO_DAYS_MM, YEARS, agua_blanca, rows, smn_2020, smn_2025, write_csv
from watershed import InputError
from watershed.findings import Findings
from watershed.inputs.duration_table import read_duration_table
from watershed.inputs.gauges import read_gauge
from watershed.project.rain import Station

DAYS = {day: mm for day, mm in agua_blanca().items() if day.year < 1967} | {date(1964, 3, 5): None}
INCHES = {day: mm and mm / 25.4 for day, mm in DAYS.items()}
TENTHS = {day: mm and round(10 * mm) for day, mm in DAYS.items()}
IDEAM = "CodigoEstacion,NombreEstacion,Latitud,Longitud,Altitud,FechaInstalacion,Etiqueta,Fecha,Valor,Grado\n"
CDO = '"STATION","NAME","DATE","MDPR","PRCP","SNOW"\n'
CDO_ROW = '"USW00000001","A FIELD, CA US","{day}",,"{mm}","0.0"'


def ideam_rows(days, code, series="PTPM_CON"):
    return rows(days, f"{code},RÍO {code} [{code}],11.5,-72,65,15/07/1971 00:00,{series},{{day}} 00:00,{{mm}},50")


def dly():
    lines = []
    for (year, month), days in groupby(TENTHS, lambda day: (day.year, day.month)):
        values = [-9999 if TENTHS[day] is None else int(TENTHS[day]) for day in days]
        fields = "".join(f"{value:5d}  6" for value in values + [-9999] * (31 - len(values)))
        lines += [f"USC00000001{year}{month:02d}TMAX{'  300  6' * 31}", f"USC00000001{year}{month:02d}PRCP{fields}"]
    return "\n".join(lines)


def read(path, unit=None, **keys):
    findings = Findings()
    gauge = read_gauge(Station(path=path, **keys), unit, findings)
    return gauge, {finding.code for finding in findings.worst_first()}


def written(tmp_path, text, encoding="utf-8"):
    (tmp_path / "gauge.txt").write_text(text, encoding=encoding)
    return tmp_path / "gauge.txt"


def assert_is_the_record(gauge):
    daily = gauge.record.daily
    assert daily.first_day == date(1964, 1, 1)
    np.testing.assert_allclose(daily.values, [np.nan if mm is None else mm for mm in DAYS.values()], rtol=1e-5)


LAYOUTS = {
    "smn 2020": (smn_2020(DAYS), None, set()),
    "smn 2025": (smn_2025(DAYS), None, set()),
    "smn with an empty cell": (smn_2025(DAYS).replace("-05\tNULO", "-05\t"), None, set()),
    "climate data online": (CDO + rows(INCHES, CDO_ROW), "in", {"columns_not_used"}),
    "ghcn archive table": (CDO + rows(TENTHS, CDO_ROW), None, {"gauge_in_tenths", "columns_not_used"}),
    "ghcn dly": (dly(), None, {"gauge_in_tenths"}),
    "ghcn by station": (
        rows(TENTHS, "USC00000001,{day:%Y%m%d},PRCP,{mm},,,6,", "-9999"),
        "mm",
        {"gauge_in_tenths", "gauge_codes"},
    ),
    "ideam": (IDEAM + ideam_rows(DAYS, 1) + ideam_rows(DAYS, 1, "TMX_CON"), None, {"columns_not_used"}),
    "start date": ("19640101\n" + rows(DAYS, "{mm}", "-99"), None, {"gauge_unit_assumed", "gauge_codes"}),
    "spanish spreadsheet": (
        "Estación Agua Blanca;;\n\nFecha;Evaporación (mm);Lluvia\n;;(mm)\n"
        + rows(DAYS, "{day:%d/%m/%Y};3;{mm}", "s/d").replace(".", ",")
        + "Total;;999\n",
        None,
        {"gauge_rows_unread", "columns_not_used"},
    ),
    "month first": ("Date,Rain (in)\n" + rows(INCHES, "{day:%m/%d/%Y} 12:00 AM,{mm}"), None, set()),
    "month names": ("día\tpp_mm\n" + rows(DAYS, "{day:%d-%b-%Y}\t{mm}").replace("Aug", "ago"), None, set()),
    "split dates": ("Año Mes Día P(mm)\n" + rows(DAYS, "{day:%Y %m %d}  {mm}", "NA"), None, set()),
    "no header, newest first": (rows(dict(reversed(DAYS.items())), "{day},{mm}"), "mm", set()),
    "traces": ("date,rain_mm\n" + rows(DAYS, "{day},{mm}").replace("-09,0\n", "-09,T\n"), None, set()),
    "a row twice": ("date,rain_mm\n1964-01-01,0\n" + rows(DAYS, "{day},{mm}"), None, {"gauge_rows_repeated"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_days(tmp_path, layout):
    text, unit, expected_codes = LAYOUTS[layout]
    gauge, codes = read(written(tmp_path, text), unit)
    assert_is_the_record(gauge)
    assert codes == expected_codes


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
@pytest.mark.parametrize("layout", [smn_2020, smn_2025])
def test_smn_gives_its_station_in_any_encoding(tmp_path, layout, encoding):
    record = read(written(tmp_path, layout(DAYS), encoding))[0].record
    assert (record.label, record.longitude, record.latitude) == ("27001 AGUA BLANCA (CAÑAL)", -93, 18.08)


def test_a_zip_of_several_stations_needs_a_choice(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "datos.zip", "w") as archive:
        archive.writestr("excel.csv.csv", IDEAM + ideam_rows(INCHES, 7) + ideam_rows(DAYS, 8))
        archive.writestr("léame.txt", "Datos preliminares.")
    for choice in (8, "rio 8"):
        assert_is_the_record(read(path, id=choice)[0])
    for keys in ({}, {"id": "9"}):
        with pytest.raises(InputError, match=r'--station-id.*"7" RÍO 7, "8" RÍO 8'):
            read(path, **keys)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="Download it again"):
        read(path)


def test_a_workbook_offers_its_columns_and_passes_over_notes(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notas del observador"])
    sheet = book.create_sheet("Diario")
    sheet.append(["Fecha", "Norte (mm)", "Sur (mm)", "Observaciones"])
    for day, mm in DAYS.items():
        sheet.append([datetime(day.year, day.month, day.day), 21.234, mm, "nublado"])
    book.save(path := tmp_path / "lluvia.xlsx")
    assert_is_the_record(read(path, id="Sur (mm)")[0])
    assert read(path, id="norte mm")[0].record.daily.values[0] == 21.234
    with pytest.raises(InputError, match="holds 2 series"):
        read(path)


def test_an_edited_file_is_read_again(tmp_path):
    path = write_csv(tmp_path / "gauge.csv", DAYS)
    assert read(path)[0].record.daily.largest == (77, date(1964, 8, 20))
    write_csv(path, DAYS | {date(1964, 8, 20): 78})
    assert read(path)[0].record.daily.largest[0] == 78


def annual(header, form):
    return header + "\n" + "".join(map(f"{form}\n".format, YEARS, ONE_DAY_MM, TWO_DAYS_MM))


@pytest.mark.parametrize(
    ("text", "durations", "expected_codes"),
    [
        (annual("Año;Precipitación (m.m)\n;1 día;2 días", "{};{};{}"), 2, set()),
        (annual("year,2 days (mm),1 day (mm)", "{0},{2},{1}"), 2, set()),
        (annual("Año,Fecha,P24h (mm),P 1 h (mm)", "{0},{0}-08-20,{1},20"), 1, {"columns_not_used"}),
        (annual("date,rain_mm", "{}-08-20,{}"), 1, {"gauge_maxima_assumed"}),
        (annual("", "{} {}"), 1, {"gauge_maxima_assumed", "gauge_unit_assumed"}),
        (annual("maximum_mm", "{1}"), 1, set()),
    ],
)
def test_tables_of_annual_maxima(tmp_path, text, durations, expected_codes):
    gauge, codes = read(written(tmp_path, text))
    found = [list(each.values()) for each in gauge.record.maxima.values()]
    assert found == [list(pair[:durations]) for pair in zip(ONE_DAY_MM, TWO_DAYS_MM, strict=True)]
    assert codes == expected_codes


def test_flows_are_known_by_their_heading_or_unit(tmp_path):
    record = read(written(tmp_path, annual("year,peak flow (cfs)", "{},{}")))[0].record
    assert (record.is_flow, record.maxima[1964][1]) == (True, approx(77 * 0.0283168, rel=1e-5))
    assert read(written(tmp_path, annual("year,max", "{},{}")), "m3s")[0].record.is_flow


def test_impossible_and_flagged_values_are_listed(tmp_path):
    days = DAYS | {date(1965, 1, 9): -4.5, date(1965, 1, 10): 2500, date(1965, 1, 11): 999.9}
    gauge, codes = read(write_csv(tmp_path / "gauge.csv", days))
    assert [(each.value, each.reason) for each in gauge.suspects] == [(-4.5, "impossible"), (2500, "impossible")]
    assert (np.isnan(gauge.record.daily.values).sum(), codes) == (4, {"gauge_codes"})
    flagged = read(written(tmp_path, dly().replace("  770  6", "  770 O6")))[0].suspects
    assert [(each.day, each.value, each.reason) for each in flagged] == [(date(1964, 8, 20), 77, "flagged")]


PLAIN = "date,rain_mm\n" + rows(DAYS, "{day},{mm}")
REFUSALS = {
    "inches or millimetres": (CDO + rows(INCHES, CDO_ROW), None),
    "may be inches": ("date,rain\n" + rows(INCHES, "{day},{mm}"), None),
    "not credible": ("date,rain\n" + rows(DAYS, "{day},{mm}"), "in"),
    'is in mm, but the unit given is "in"': (smn_2020(DAYS), "in"),
    "3 values for the columns": (smn_2020(DAYS).replace("1964  Nulo ", "1964  "), None),
    "a second station": (smn_2020(DAYS) + "\n" + smn_2020(DAYS, code=2), None),
    "1964-01-01 is there twice": (PLAIN + "1964-01-01 06:00,4\n", None),
    '"1966-02-30" is not a date': (PLAIN + "1966-02-30,4\n", None),
    '"1" is not a date': ("date,rain_mm\n1,0\n2,4\n", None),
    "holds 2 series": ("date,Q. Honda,El Salto\n" + rows(DAYS, "{day},{mm},3"), None),
    "no rain or flow among: year, 24 h": (annual("year,24 h (mm/h)", "{},{}"), None),
    "all four digits": ("date,rain_mm\n" + rows(DAYS, "{day:%d/%m/%y},{mm}"), None),
    "day or the month first": ("02/01/1964\n" + rows(DAYS, "{mm}", "-99"), None),
    "has the day first and": ("date,rain_mm\n13/01/1964,0\n01/14/1964,0\n", None),
    "line 66 is empty": ("1964-01-01\n" + rows(DAYS, "{mm}"), None),
    'line 234: the value is "77 kg"': (PLAIN.replace(",77\n", ",77 kg\n"), None),
    "more cells than headings": (PLAIN.replace(".", ","), None),
    "neither daily": ("date,rain_mm\n" + rows({d: 90 for d in DAYS if d.day == 1}, "{day},{mm}"), None),
    "no rain or flow": ("date,tmax\n" + rows(DAYS, "{day},{mm}"), None),
    "no dates": (rows(DAYS, "{mm}", "-99"), None),
    "was not understood": ("reach_id,area_ha\nA,4\n", None),
    "every value is missing": ("date,rain_mm\n1964-01-01,\n1964-01-02,NA\n", None),
    "1964 is there twice": (annual("year,month,rain_mm\n1964,1,50", "{},2,{}"), None),
    "less than that of fewer days": (annual("year,2 days (mm),1 day (mm)", "{},{},{}"), None),
    "no maxima of one day": (annual("year,rain 1 h (mm)", "{},{}"), None),
    "not totals": (annual("year,rain_mm", "{},12{}"), None),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_its_cause(tmp_path, cause):
    text, unit = REFUSALS[cause]
    with pytest.raises(InputError, match=cause):
        read(written(tmp_path, text), unit)


def test_a_table_of_intensities_in_minutes(tmp_path):
    text = "Tr;Duración (min);Intensidad (mm/h)\n2;30;60\n2;120;25,5\n10;30;90\n10;120;40\n"
    curve = read_duration_table(written(tmp_path, text), Findings()).curve(2)
    assert (curve.durations_h, curve.depths_mm) == ((0.5, 2), approx((30, 51)))


@pytest.mark.parametrize(
    ("body", "cause"),
    [("2,1,40\n2,24,100\n10,1,60", "no row for 10 years and 24 h"), ("2,1,40\n2,24,4", "intensities go in")],
)
def test_a_faulty_table_of_durations_is_refused(tmp_path, body, cause):
    with pytest.raises(InputError, match=cause):
        read_duration_table(written(tmp_path, f"return_period_years,duration_h,depth_mm\n{body}\n"), Findings())
