"""A record of rain by months, and the mean temperatures in an SMN file. A missing month is NaN, never 0."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from watershed.core.text_files import plain_name, read_text
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.hydrology.annual_maxima import DailySeries
from watershed.inputs.gauge_layouts import smn_records
from watershed.inputs.gauge_records import is_missing
from watershed.inputs.gauges import read_gauge
from watershed.inputs.notation import Notation, settings_in_text
from watershed.inputs.tables import read_table
from watershed.locale import Message
from watershed.project.rain import Station
from watershed.project.subdrains import Climate
from watershed.subsurface.water_balance import MOST_MONTHLY_RAIN_MM
from watershed.works.subdrains.site import MOST_MISSING_DAYS, MonthlyRecord

_LEAST_TEMPERATURE_DAYS = 60  # of each calendar month, over the record
_MONTHS = {
    "jan": ("january", "ene", "enero"),
    "feb": ("february", "febrero"),
    "mar": ("march", "marzo"),
    "apr": ("april", "abr", "abril"),
    "may": ("mayo",),
    "jun": ("june", "junio"),
    "jul": ("july", "julio"),
    "aug": ("august", "ago", "agosto"),
    "sep": ("september", "sept", "set", "septiembre", "setiembre"),
    "oct": ("october", "octubre"),
    "nov": ("november", "noviembre"),
    "dec": ("december", "dic", "diciembre"),
}
_SUMMARY_ROWS = ("total", "sum", "suma", "anual", "annual", "mean", "average", "media", "promedio")


def gauge_months(station: Station, findings: Findings) -> MonthlyRecord:
    """Total a gauge's days by month. A few missing days get their month's mean; with more, the month is missing."""
    gauge = read_gauge(station, None, findings)
    record, daily = gauge.record, gauge.record.daily
    if daily is None or record.is_flow:
        raise InputError(
            "{file} holds annual maxima or flows. A water balance needs the rain of every day, or rain_table with a "
            "row of monthly totals for each year."
        ).format(file=record.file_name)
    whole = daily.between(date(daily.first_day.year, 1, 1), date(daily.last_day.year + 1, 1, 1))
    days = np.datetime64(whole.first_day) + np.arange(len(whole.values))
    months = (days.astype("datetime64[M]") - days[0].astype("datetime64[M]")).astype(int)
    lengths, known = np.bincount(months), np.bincount(months, np.isfinite(whole.values))
    counts = lengths - known <= MOST_MISSING_DAYS
    totals_mm = np.bincount(months, np.nan_to_num(whole.values)) * lengths / np.where(counts, known, np.nan)
    if scaled := int((counts & (known < lengths)).sum()):
        findings.add("info", "months_completed", count=scaled, most=MOST_MISSING_DAYS)
    for reason in ("impossible", "flagged"):
        if suspects := [each.day for each in gauge.suspects if each.reason == reason]:
            findings.add("warning", f"balance_days_{reason}", days=name_some(suspects))
    position = None if record.longitude is None or record.latitude is None else (record.longitude, record.latitude)
    return MonthlyRecord(
        record.label, whole.first_day.year, totals_mm.reshape(-1, 12), position, record.layout == "smn"
    )


def table_months(path: Path, findings: Findings) -> MonthlyRecord:
    """Read a table with a row for each year and a column for each month, in millimetres."""
    years: dict[int, list[float]] = {}
    months = {f"{month}_mm": (month, *others) for month, others in _MONTHS.items()}
    rows = read_table(path, {"year": ("ano", "anio"), **months}, ["year", *months], findings, stated=list(months))
    for row in rows:
        if plain_name(row.text("year")) in _SUMMARY_ROWS:
            continue
        if not re.fullmatch(r"(1[89]|2[01])[0-9]{2}([.,]0+)?", row.text("year")):
            raise row.refusal(
                Message('the year is "{text}". Write all four of its digits.').format(text=row.text("year"))
            )
        if (year := int(row.text("year")[:4])) in years:
            raise row.refusal(Message("{year} is there twice. Keep one row for each year.").format(year=year))
        years[year] = [
            np.nan if is_missing(row.text(month)) else row.number(month, 0, MOST_MONTHLY_RAIN_MM) for month in months
        ]
        if {999.9, 999.99} & set(years[year]):
            raise row.refusal(Message("999.9 is a usual code for a missing month. Leave the cell empty."))
    if not years:
        raise InputError("{file} has no row for a year. Add them, or give the twelve means as rain_mm.").format(
            file=path.name
        )
    rain_mm = [years.get(year, [np.nan] * 12) for year in range(min(years), max(years) + 1)]
    return MonthlyRecord(path.name, min(years), np.array(rain_mm))


def smn_temperatures_c(path: Path, excluded_years: list[int]) -> tuple[list[float], int]:
    """Each calendar month's mean of (TMAX + TMIN) / 2, and how many days that rests on."""
    text, notation = settings_in_text(path.name, read_text(path))
    highs, lows = (_smn_column(path.name, text.split("\n"), title, notation) for title in ("TMAX", "TMIN"))
    months, means_c = np.zeros(0, int), np.zeros(0)
    if highs and lows:
        high_c, low_c = highs.values, lows.between(highs.first_day, highs.day(len(highs.values))).values
        years = (np.datetime64(highs.first_day) + np.arange(len(high_c))).astype("datetime64[Y]").astype(int) + 1970
        sound = (low_c >= -60) & (low_c <= high_c) & (high_c <= 60) & ~np.isin(years, excluded_years)
        months, means_c = highs.months[sound].astype(int), (high_c + low_c)[sound] / 2
    if (counts := np.bincount(months, minlength=12)).min() < _LEAST_TEMPERATURE_DAYS:
        raise InputError(
            "{file} has too few days with TMAX and TMIN. Give temperature_c, the twelve monthly means."
        ).format(file=path.name)
    return (np.bincount(months, means_c) / counts).tolist(), int(counts.sum())


def _smn_column(name: str, lines: list[str], title: str, notation: Notation) -> DailySeries | None:
    """Read another column of an SMN file. Its reader takes the one headed PRECIP, so the headings change places."""
    swapped = {"PRECIP": title, title: "PRECIP"}
    head = [re.sub(rf"(?i)\b(PRECIP|{title})\b", lambda word: swapped[word[0].upper()], line) for line in lines[:60]]
    records = smn_records(name, head + lines[60:], notation)
    return records[0].daily if records else None


def read_climate(climate: Climate, findings: Findings) -> tuple[MonthlyRecord | None, Sequence[float]]:
    """Read any record of rain, and the twelve mean temperatures."""
    record = _record(climate, findings)
    temperature_c = climate.temperature_c
    if temperature_c is None:
        if not (
            climate.station and record and record.is_smn and climate.station.path.suffix.lower() in (".txt", ".csv")
        ):
            raise InputError("temperature_c is missing. Give the twelve monthly means; only the SMN's files have them.")
        temperature_c, days = smn_temperatures_c(climate.station.path, climate.exclude_years)
        findings.add("info", "temperatures_from_gauge", station=record.label, days=days)
    return record, temperature_c


def _record(climate: Climate, findings: Findings) -> MonthlyRecord | None:
    if climate.station:
        record = gauge_months(climate.station, findings)
    elif climate.rain_table:
        record = table_months(climate.rain_table, findings)
    else:
        return None
    years = record.first_year + np.arange(len(record.rain_mm))
    if strays := sorted(set(climate.exclude_years) - set(years.tolist())):
        raise InputError("exclude_years has {strays}, but the record runs from {first} to {last}.").format(
            strays=name_some(strays), first=years[0], last=years[-1]
        )
    return replace(record, rain_mm=np.where(np.isin(years, climate.exclude_years)[:, None], np.nan, record.rain_mm))
