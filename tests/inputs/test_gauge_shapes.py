"""One record in every shape, the units that it may declare, and shapes that must be refused."""

import calendar
from datetime import date

import numpy as np
import openpyxl
import pytest
from pytest import approx  # noqa: PT013

from tests.inputs.test_gauges import read, written
from tests.support.gauges import days_between, rows
from watershed import InputError
from watershed.hydrology.annual_maxima import DailySeries
from watershed.hydrology.suspect_values import zero_wet_spells

_RANDOM = np.random.default_rng(1)
YEARS, MONTHS = (1991, 1992, 1993), range(1, 13)
DAYS = {
    day: round(float(_RANDOM.gamma(0.7, 18) * (_RANDOM.random() < 0.3)), 1)
    for day in days_between(date(1991, 1, 1), date(1993, 12, 31))
}
INCHES = {day: mm / 25.4 for day, mm in DAYS.items()}
SPANISH = "ENE,FEB,MAR,ABR,MAY,JUN,JUL,AGO,SET,OCT,NOV,DIC"
PORTUGUESE = "Janeiro,Fevereiro,Março,Abril,Maio,Junho,Julho,Agosto,Setembro,Outubro,Novembro,Dezembro"
NUMBERS, DAY_NUMBERS = ",".join(map(str, MONTHS)), ",".join(map(str, range(1, 32)))


def cell(year, month, day, filler=""):
    return f"{DAYS[date(year, month, day)]:g}" if day <= calendar.monthrange(year, month)[1] else filler


def days_down(year, keys="{day}", filler=""):
    return "".join(
        ",".join([keys.format(year=year, day=day), *(cell(year, month, day, filler) for month in MONTHS)]) + "\n"
        for day in range(1, 32)
    )


def blocks(head, foot="", **keys):
    return "".join(head.format(year=year) + days_down(year, **keys) + foot for year in YEARS)


def month_rows(keys, value=cell):
    return "".join(
        ",".join([keys.format(day=date(year, month, 1)), *(value(year, month, day) for day in range(1, 32))]) + "\n"
        for year in YEARS
        for month in MONTHS
    )


def monthly(combine=max, yearly=None):
    table = {
        y: [combine(mm for day, mm in DAYS.items() if (day.year, day.month) == (y, m)) for m in MONTHS] for y in YEARS
    }
    return "".join(
        ",".join(f"{x:g}" for x in (year, *row, *([yearly(row)] if yearly else []))) + "\n"
        for year, row in table.items()
    )


HIDROWEB = "EstacaoCodigo,NivelConsistencia,Data,Maxima," + ",".join(f"Chuva{day:02d}" for day in range(1, 32)) + "\n"
UNIT, UNUSED = "gauge_unit_assumed", "columns_not_used"
DAILY = {
    "no header": (rows(DAYS, "{day:%Y %m %d} {mm}"), {UNIT}),
    "no header, with temperatures": (
        rows(DAYS, "{day.year} {day.month} {day.day} 2{day.day}.5 {mm} -99.9"),
        {UNIT, UNUSED, "gauge_column_chosen"},
    ),
    "no header, station and day first": (rows(DAYS, "A7;{day:%d;%m;%Y};{mm}").replace(".", ","), {UNIT}),
    "no header, day of year": (rows(DAYS, "{day:%Y,%j},{mm}"), {UNIT}),
    "no header, a row a month": (month_rows("{day:%Y,%m}", lambda *day: cell(*day, "-99")), {UNIT}),
    "day of year under a preamble": (
        "-BEGIN HEADER-\nDates (mm/dd/yyyy): 01/01/1991 through 12/31/1993\nT2M  Temperature at 2 Meters (C)\n"
        "PRECTOTCORR  Precipitation Corrected (in/day)\n-END HEADER-\nYEAR,DOY,T2M,PRECTOTCORR\n"
        + rows(INCHES, "{day:%Y,%j},20,{mm}"),
        {UNUSED},
    ),
    "year and day in one": ("date,pcp_mm\n" + rows(DAYS, "{day:%Y%j},{mm}"), set()),
    "yyyy mm dd": ("YYYY,MM,DD,rain (mm)\n" + rows(DAYS, "{day:%Y,%m,%d},{mm}"), set()),
    "portuguese": ("Unidade: polegadas\nData;Chuva\n" + rows(INCHES, "{day:%d/%m/%Y};{mm}"), set()),
    "serial numbers": (
        "Fecha,Lluvia (mm)\n" + "".join(f"{33239 + n},{mm}\n" for n, mm in enumerate(DAYS.values())),
        {"gauge_date_serials"},
    ),
    "a unit in each cell": ("date,rain\n" + rows(INCHES, "{day},{mm} in"), set()),
    "another unit in one cell": (
        "date,rain_mm\n"
        + rows(DAYS, "{day},{mm}").replace(f",{max(DAYS.values())}\n", f",{max(DAYS.values()) / 10} cm\n"),
        set(),
    ),
    "days down, a column of years": (f"AÑO,DIA,{SPANISH}\n" + blocks("", keys="{year},{day}"), {UNIT}),
    "days down, a block a year": (
        blocks(f"Precipitação diária (mm)\nAno: {{year}}\nDia,{PORTUGUESE}\n", "Total" + ",99" * 12 + "\n", filler="0"),
        {"gauge_rows_unread"},
    ),
    "days down, the year in the corner": ("Rain, mm\n" + blocks(f"{{year}},{NUMBERS}\n", filler="-"), set()),
    "days down, with spaces": (blocks("Rain (mm) in {year}\n,J,F,M,A,M,J,J,A,S,O,N,D\n").replace(",", "  "), set()),
    "days down, after temperatures": (
        blocks(f"Temperatura máxima {{year}}\nDía,{SPANISH}\n").replace(",0", ",30")
        + blocks(f"Lluvia (mm) {{year}}\nDía,{SPANISH}\n"),
        set(),
    ),
    "days down, columns in any order": (
        "".join(
            ", ".join(line.split(",")[::-1]) + "\n"
            for line in (f"AÑO,DIA,{SPANISH}\n" + blocks("", keys="{year},{day}")).splitlines()
        ),
        {UNIT},
    ),
    "a row a month": (f"Rain in mm\nyear,month,{DAY_NUMBERS}\n" + month_rows("{day:%Y,%b}"), set()),
    "raw and checked rows": (
        HIDROWEB
        + month_rows("1,1,{day:%d/%m/%Y},9", lambda *day: cell(*day) and "7")
        + month_rows("1,2,{day:%d/%m/%Y},9")
        + month_rows("1,1,{day:%d/%m/%Y},9", lambda *day: cell(*day) and "7"),
        {UNIT, UNUSED, "gauge_checked_rows", "gauge_rival_rows"},
    ),
}


def assert_is_the_record(gauge):
    assert gauge.record.daily.first_day == date(1991, 1, 1)
    np.testing.assert_allclose(gauge.record.daily.values, list(DAYS.values()), rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("shape", DAILY)
def test_every_shape_gives_the_same_days(tmp_path, shape):
    gauge, codes = read(written(tmp_path, DAILY[shape][0]))
    assert_is_the_record(gauge)
    assert codes == DAILY[shape][1]


def test_a_sheet_for_each_year_is_one_record(tmp_path):
    book = openpyxl.Workbook()
    for line in f"Totales\nAño,{SPANISH}\n{monthly(sum)}".splitlines():
        book.active.append(line.split(","))
    for year in YEARS:
        sheet = book.create_sheet(str(year))
        for line in f"Día,{SPANISH}\n{days_down(year)}".splitlines():
            sheet.append(line.split(","))
    book.save(path := tmp_path / "lluvia.xlsx")
    assert_is_the_record(read(path)[0])


def test_two_unnamed_columns_that_look_like_rain_need_a_choice(tmp_path):
    path = written(tmp_path, rows(DAYS, "{day:%Y %m %d} {mm}1 {mm}").replace(" 01 0\n", " 0 0\n"))
    with pytest.raises(InputError, match='"column 4", "column 5"'):
        read(path)
    assert_is_the_record(read(path, id="column 5")[0])


MAXIMA_MM = {year: max(mm for day, mm in DAYS.items() if day.year == year) for year in YEARS}
MONTHLY = {
    "a title": (f"Precipitación máxima en 24 horas (mm)\nAÑO,{SPANISH}\n" + monthly(), set()),
    "a title that says less": (f"Maximum rain (mm)\nyear,{NUMBERS}\n" + monthly(), {"gauge_monthly_maxima"}),
    "a column of maxima": (f"Ano,{PORTUGUESE},Anual\n" + monthly(yearly=max), {"gauge_monthly_maxima", UNIT, UNUSED}),
    "beside totals": (
        f"LLUVIA TOTAL MENSUAL\nAÑO,{SPANISH}\n{monthly(sum)}LLUVIA MÁXIMA 24 H.\nAÑO,{SPANISH}\n{monthly()}",
        {UNIT},
    ),
    "a row a month": (
        "year,month,max daily rain (mm)\n"
        + "".join(f"{row[:4]},{m},{x}\n" for row in monthly().split() for m, x in enumerate(row.split(",")[1:], 1)),
        set(),
    ),
}


@pytest.mark.parametrize("sign", MONTHLY)
def test_monthly_maxima_give_the_annual_ones(tmp_path, sign):
    gauge, codes = read(written(tmp_path, MONTHLY[sign][0]))
    assert {year: each[1] for year, each in gauge.record.maxima.items()} == MAXIMA_MM
    assert codes == MONTHLY[sign][1]


def test_a_month_is_never_a_station(tmp_path):
    (path := tmp_path / "maximas.csv").write_text(f"AÑO,{SPANISH}\n" + monthly(), encoding="utf-8")
    assert "gauge_monthly_maxima" in read(path)[1]
    with pytest.raises(InputError, match="no one series"):
        read(path, id="ENE")


def test_a_month_that_is_not_recognised_is_warned_of(tmp_path):
    text = f"Año,Día,{SPANISH.replace('AGO', 'Agto')}\n" + blocks("", keys="{year},{day}")
    assert read(written(tmp_path, text))[1] == {UNIT, UNUSED, "gauge_some_months"}


def test_a_missing_month_is_so_many_missing_days(tmp_path):
    text = f"Maximum daily rain\nyear,{SPANISH}\n1991,-99,999.9,{'40,' * 9}55\n1992,,{'40,' * 10}66\n1993{',40' * 12}"
    record = read(written(tmp_path, text))[0].record
    assert (record.maxima[1991], record.missing_days) == ({1: 55}, {1991: 59, 1992: 31, 1993: 0})


PEAKS = {"1980-11-15": 100, "1982-03-10": 200, "1982-10-02": 300, "1984-09-20": 400}
RDB = "# made up\nagency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht\n5s\t15s\t10d\t8s\t33s\t8s\n"


@pytest.mark.parametrize(
    ("head", "form", "more_codes"),
    [
        (RDB, "USGS\t01\t{day}\t{mm}\t2,6\t9.1", {UNUSED, "gauge_peaks_qualified"}),
        ("date,peak flow (cfs)\n", "{day},{mm}", set()),
    ],
)
def test_peaks_by_water_year(tmp_path, head, form, more_codes):
    gauge, codes = read(written(tmp_path, head + rows(PEAKS, form)))
    expected = {1980 + n: {1: approx(cfs * 0.0283168, rel=1e-5)} for n, cfs in enumerate(PEAKS.values())}
    assert (gauge.record.maxima, gauge.record.peak_days[1981]) == (expected, date(1982, 3, 10))
    assert codes == {"gauge_water_years", *more_codes}
    assert [each.values["month"] for each in gauge.record.remarks if "month" in each.values] == [10]


def test_each_duration_has_its_own_unit(tmp_path):
    record = read(written(tmp_path, "year,1 day (mm),2 days (in)\n1990,80,4\n1991,70,5\n"))[0].record
    assert record.maxima == {1990: {1: 80, 2: approx(101.6)}, 1991: {1: 70, 2: approx(127)}}


PLAIN = rows(DAYS, "{day},{mm}")
REFUSALS = [
    ("does not say that it is the month's largest day", f"AÑO,{SPANISH}\n" + monthly(sum)),
    ("totals or means", f"AÑO,{SPANISH},Anual\n" + monthly(sum, sum)),
    ("totals or means", f"Precipitación total mensual\nLluvia máxima diaria: 90 mm\nAÑO,{SPANISH}\n" + monthly(sum)),
    ("monthly maxima of 1 h", f"Lluvia máxima en 1 hora\nAÑO,{SPANISH}\n" + monthly()),
    ("no rain or flow", f"Temperatura máxima diaria\nAÑO,{SPANISH}\n" + monthly()),
    ("was not understood", monthly()),
    ("was not understood", "year,week,rain_mm\n" + rows(DAYS, "{day:%Y,%W},{mm}")),
    ("these days have no year", f"Periodo 1991 a 1993\nDía,{SPANISH}\n" + days_down(1991)),
    ("run over New Year", f"Año,Día,{SPANISH[36:]},{SPANISH[:35]}\n" + days_down(1991, "{year},{day}")),
    ('"1991-2-29" is not a date', f"Año,Día,{SPANISH}\n" + days_down(1991, "{year},{day}", "12")),
    ("line 3 has not as many cells", f"Año Día {SPANISH.replace(',', ' ')}\n1991 1{' 5' * 12}\n1991 2{' 5' * 11}\n"),
    ("line 3 has not as many cells", "date rain_mm tmax\n1991-01-01 0 30\n1991-01-02 31\n"),
    ('as "m"', "date,precipitation (m)\n" + PLAIN),
    ('as "ML/d"', "date,flow\n,ML/d\n" + PLAIN),
    ('as "hundredths of an inch"', "date,rain (hundredths of an inch)\n" + PLAIN),
    ('as "mm, in"', "Units: inches\ndate,rain_mm\n" + PLAIN),
    ('"3 in" with a unit', "year,maximum\n1990,80\n1991,3 in\n"),
    ("mixes rain and flow", "year,maximum_mm\n1990,80\n1991,3 cfs\n"),
]


@pytest.mark.parametrize(("cause", "text"), REFUSALS, ids=[cause for cause, _ in REFUSALS])
def test_a_refusal_names_its_true_cause(tmp_path, cause, text):
    with pytest.raises(InputError, match=cause):
        read(written(tmp_path, text))


ANNUAL = "1991;80\n1992;95\n1993;70\n"


@pytest.mark.parametrize(
    "head",
    [
        "Lluvia máxima en 30 minutos\nAño;Pmax (mm)",
        "Lluvia máxima en 2 días, leída a las 7 h\nAño;Pmax (mm)",
        "Lluvia máxima en 02 horas\nAño;Pmax (mm)",
        "Lluvia máxima en una hora\nAño;Pmax (mm)",
        "Maximum 48-hour rainfall, 1991-1993\nyear;max (mm)",
        "Lluvias máximas\nDuración: 6 h\nAño;P (mm)",
        "Precipitación total anual\nAño;Pmax (mm)",
        "Año;Precipitación máxima mensual (mm)",
    ],
)
def test_annual_values_of_another_span_are_refused(tmp_path, head):
    with pytest.raises(InputError, match="not the maximum of one day"):
        read(written(tmp_path, f"{head}\n{ANNUAL}"))


@pytest.mark.parametrize(
    "title",
    [
        "Lluvia máxima, leída a las 7 h",
        "Lluvia máxima de 8 a 8 horas",
        "Maximum rain, 09:00 h, printed 12/03/2020 14:30 hrs",
        "Lluvia máxima mensual en 24 horas",
        "Precipitación media anual: 1200 mm",
        "Lluvia máxima diaria\nSin los años con 30 días de lluvia faltantes",
    ],
)
def test_an_hour_of_reading_or_a_note_is_no_span(tmp_path, title):
    assert read(written(tmp_path, f"{title}\nAño;Pmax (mm)\n{ANNUAL}"))[0].record.maxima[1992] == {1: 95}


@pytest.mark.parametrize("head", ["Lluvia 07h (mm),13h,19h", "Rain 7:00,Rain 13:00,Rain 19:00", "Lluvia,tarde,noche"])
def test_readings_in_columns_need_their_total(tmp_path, head):
    with pytest.raises(InputError, match="several readings a day"):
        read(written(tmp_path, f"date,{head}\n" + rows(DAYS, "{day},1,2,3")))
    assert_is_the_record(read(written(tmp_path, f"date,{head},total rain (mm)\n" + rows(DAYS, "{day},1,2,3,{mm}")))[0])


@pytest.mark.parametrize("others", ["HR 07h,HR 19h", "Temp 07h,19h", "Max 1h,Max 6h"])
def test_other_hourly_columns_leave_the_rain_alone(tmp_path, others):
    assert_is_the_record(read(written(tmp_path, f"date,rain_mm,{others}\n" + rows(DAYS, "{day},{mm},2,3")))[0])


@pytest.mark.parametrize(("head", "gap"), [("Fecha,Hora", ","), ("Fecha", " ")])
def test_equal_readings_at_two_hours_are_no_repeat(tmp_path, head, gap):
    def text(hour):
        return f"{head},Lluvia (mm)\n" + rows(DAYS, f"{{day}}{gap}07:00,{{mm}}\n{{day}}{gap}{hour},{{mm}}")

    with pytest.raises(InputError, match='at "07:00" and at "19:00"'):
        read(written(tmp_path, text("19:00")))
    assert_is_the_record(read(written(tmp_path, text("07:00")))[0])


def test_blocks_side_by_side_keep_their_own_years(tmp_path):
    body = "1991;80;;1993;70\n1992;95;;;\n"
    gauge, codes = read(written(tmp_path, "Año;Pmax (mm);;Año;Pmax (mm)\n" + body))
    assert (gauge.record.maxima, codes) == ({1991: {1: 80}, 1992: {1: 95}, 1993: {1: 70}}, {"gauge_parts_joined"})
    other = read(written(tmp_path, "Año;Pmax A;;Año;Pmax B\n" + body), id="Pmax B")[0]
    assert other.record.maxima == {1993: {1: 70}}


def test_sheets_that_continue_one_another_are_joined(tmp_path):
    def book(sheets):
        workbook = openpyxl.Workbook()
        for title, years in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in [("Fecha", "Lluvia (mm)"), *((str(day), mm) for day, mm in DAYS.items() if day.year in years)]:
                sheet.append(row)
        workbook.save(path := tmp_path / "lluvia.xlsx")
        return path

    gauge, codes = read(book({"Hoja1": [1993], "Hoja2": [1991, 1992]}))
    assert_is_the_record(gauge)
    assert codes == {"gauge_parts_joined"}
    for sheets in ({"Hoja1": [1992, 1993], "Hoja2": [1991, 1992]}, {"Norte": [1991], "Sur": [1992]}):
        with pytest.raises(InputError, match="holds 2 series"):
            read(book(sheets))


@pytest.mark.parametrize(("wet_chance", "spells"), [(0.5, [(date(1995, 6, 1), date(1995, 9, 1))]), (0.05, [])])
def test_a_wet_season_of_zeros_is_found_but_not_in_a_desert(wet_chance, spells):
    days, random = list(days_between(date(1991, 1, 1), date(2005, 12, 31))), np.random.default_rng(2)
    values = [20.0 * (6 <= x.month <= 9 and x.year != 1995 and random.random() < wet_chance) for x in days]
    assert zero_wet_spells(DailySeries(days[0], np.array(values))) == spells
