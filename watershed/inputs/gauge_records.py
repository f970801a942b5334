"""One series of a gauge's file, in the file's own unit, and its making from cells of text."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from watershed.core.arrays import Floats
from watershed.core.text_files import plain_name
from watershed.errors import InputError, name_some
from watershed.hydrology.annual_maxima import DailySeries
from watershed.inputs.dates import date_in, is_day_first
from watershed.inputs.gauge_units import FLOW_UNITS, TO_METRIC, file_unit
from watershed.inputs.notation import Notation
from watershed.inputs.rows import Row, is_no_value, line_of
from watershed.locale import Message, listed
from watershed.rain.records import FileUnit, GaugeRecord, MultiDayTotal

_TRACE = {"t", "tr", "trace", "traza", "trazas", "traco", "inap", "ip"}
_WITH_UNIT = re.compile(r"(.*?\d)\s*([^\d\s.,].*)")
_NEGATIVE_CODES = (-1, -9, -9.9, -9.99, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999)
_RAIN_CODES = (999, 999.9, 999.99, 9999, 9999.9, 99999)
_LEAST_CONSECUTIVE_SHARE = 0.05
_YEAR_STARTS = (1, 10, 9, 7, 4, 6, 8, 11, 5, 3, 12, 2)  # the commonest first
_LEAST_WATER_YEARS = 3


class GaugeReading(NamedTuple):
    line: int
    when: str
    value: str
    hour: str = ""


def is_missing(text: str) -> bool:
    return is_no_value(text) or plain_name(text) == "m"


def is_code(values: Floats, unit: FileUnit | None, is_flow: bool) -> NDArray[np.bool_]:
    """Find the usual codes for a missing value."""
    codes = _NEGATIVE_CODES + (() if is_flow else _RAIN_CODES) + ((99.99,) if unit == "in" else ())
    return np.asarray(np.isin(values, codes) & ~((values == 999) & (unit == "tenths")))


def values_of(
    record: GaugeRecord, readings: Sequence[GaugeReading], notation: Notation
) -> tuple[GaugeRecord, list[float]]:
    """Read the values, with NaN where there is none and 0 for a trace. A record with no unit takes its cells'."""
    first_lines = {each.value: each.line for each in reversed(readings)}
    notation, values, units = notation.shown_by(first_lines), {}, {}
    for text, line in sorted(first_lines.items(), key=lambda item: item[1]):
        if is_missing(text) or plain_name(text) in _TRACE:
            values[text] = math.nan if is_missing(text) else 0.0
            continue
        number = text
        if (parts := _WITH_UNIT.fullmatch(text)) and (unit := file_unit(parts[2])):
            number, units[text] = parts[1], unit
        row = Row(line_of(record.file_name, line), {"the value": number}, notation)
        values[text] = row.number(Message("the value"), -math.inf, math.inf)
    for text, unit in units.items():
        if record.unit is None:
            bare = next((each for each, value in values.items() if value > 0 and each not in units), None)
            if bare and TO_METRIC[unit] != 1:
                raise InputError(
                    '{file}: "{heading}" has "{one}" with a unit and "{other}" with none. Put the unit in every cell, '
                    "or in the heading."
                ).format(file=record.file_name, heading=record.heading, one=text, other=bare)
            record = replace(record, unit=unit, is_flow=record.is_flow or unit in FLOW_UNITS)
        assert record.unit
        if (unit in FLOW_UNITS) != record.is_flow:
            raise InputError('{name}, line {line}: "{value}" mixes rain and flow. Correct its unit.').format(
                name=record.file_name, line=first_lines[text], value=text
            )
        values[text] *= TO_METRIC[unit] / TO_METRIC[record.unit]
    return record, [values[each.value] for each in readings]


def with_days(record: GaugeRecord, readings: Sequence[GaugeReading], notation: Notation) -> GaugeRecord:
    """Fill a record from dated values in any order. One date for each year is a list of annual maxima."""
    name, values, repeated = record.file_name, dict[date, float](), []
    dated, hours = [], dict[date, str]()
    day_first = is_day_first(name, (each.when for each in readings), notation.day_first)
    record, numbers = values_of(record, readings, notation)
    for reading, value in zip(readings, numbers, strict=True):
        day = date_in(reading.when, day_first)
        dated += [day] if day else []
        if math.isnan(value) or (day is None and value < 0):  # forms with 31 days to every month fill the rest so
            continue
        if day is None:
            raise InputError(
                '{name}, line {line}: "{when}" is not a date. Write it as 1990-12-31, with all four digits of the year.'
            ).format(name=name, line=reading.line, when=reading.when)
        if reading.hour and hours.setdefault(day, reading.hour) != reading.hour and (value or values[day]):
            raise InputError(
                '{name}, line {line}: {day} has readings at "{one}" and at "{other}". Give one row for each day, with '
                "the sum of its rain or its highest flow."
            ).format(name=name, line=reading.line, day=day, one=hours[day], other=reading.hour)
        if day in values:
            if values[day] != value:
                raise InputError(
                    "{name}, line {line}: {day} is there twice, with {value:g} and {other_value:g}. Keep one row for "
                    "each day; add up hourly values first."
                ).format(name=name, line=reading.line, day=day, value=values[day], other_value=value)
            repeated.append(reading.line)
        values[day] = value
    if not values:
        return record
    if repeated:
        record = record.remarking("info", "gauge_rows_repeated", lines=name_some(dict.fromkeys(repeated)))
    first_day, years = min(dated), {day.year for day in values}
    if peaks := _as_peaks(record, values):
        return peaks
    places = np.array([(day - first_day).days for day in values])
    if len(values) > 2 and (np.diff(np.sort(places)) == 1).mean() < _LEAST_CONSECUTIVE_SHARE:
        raise InputError(
            "{name}: {count} dates in {years} years are neither daily values nor one maximum a year. Give every "
            "day, dry ones as 0, or a column of years with their maxima."
        ).format(name=name, count=len(values), years=len(years))
    series = np.full((max(dated) - first_day).days + 1, np.nan)
    series[places] = list(values.values())
    return replace(record, daily=DailySeries(first_day, series))


def _as_peaks(record: GaugeRecord, values: dict[date, float]) -> GaugeRecord | None:
    """Take dated values as annual maxima, if there is one at most in each year that starts in some month."""
    if not 1 < len(values) <= max(values).year - min(values).year + 2:
        return None
    by_start = {month: {day.year - (day.month < month): day for day in values} for month in _YEAR_STARTS}
    starts = [month for month, days in by_start.items() if len(days) == len(values)]
    if not starts or (1 not in starts and len(values) < _LEAST_WATER_YEARS):
        return None
    start = 1 if 1 in starts else min(starts, key=lambda month: max(by_start[month]) - min(by_start[month]))
    if start != 1:
        record = record.remarking("info", "gauge_water_years", month=start, months=listed(sorted(starts)))
    days = by_start[start]
    return replace(record, maxima={year: {1: values[day]} for year, day in days.items()}, peak_days=days)


def with_totals(
    record: GaugeRecord, totals: Sequence[GaugeReading], counts: Sequence[GaugeReading], notation: Notation
) -> GaugeRecord:
    """Add totals of several days, with the number of days in each: GHCN's MDPR and DAPR."""
    days = {each.when: int(float(each.value)) for each in counts if re.fullmatch(r"\d+(\.0*)?", each.value)}
    found = (
        MultiDayTotal(day, days.get(each.when), value)
        for each, value in zip(totals, values_of(record, totals, notation)[1], strict=True)
        if value > 0 and (day := date_in(each.when, bool(notation.day_first)))
    )
    return replace(record, totals=tuple(found))


def end_to_end(records: Sequence[GaugeRecord]) -> GaugeRecord | None:
    """Join records, all of days or all of maxima. None if two have a value for the same day or year."""
    remarks = [each for record in records for each in record.remarks]
    whole = replace(
        records[0],
        flagged_days=tuple(day for each in records for day in each.flagged_days),
        totals=tuple(total for each in records for total in each.totals),
        peak_days={year: day for each in records for year, day in each.peak_days.items()},
        missing_days={year: days for each in records for year, days in each.missing_days.items()},
        remarks=tuple(each for n, each in enumerate(remarks) if each not in remarks[:n]),
    )
    if len(series := [each.daily for each in records if each.daily]) == len(records):
        start, end = min(x.first_day for x in series), max(x.last_day for x in series) + timedelta(1)
        values = np.array([each.between(start, end).values for each in series])
        is_apart = np.isfinite(values).sum(0).max() == 1
        return replace(whole, daily=DailySeries(start, np.fmax.reduce(values))) if is_apart else None
    years = [item for each in records for item in (each.maxima or {}).items() if item[1]]
    is_apart = all(each.maxima for each in records) and len(dict(years)) == len(years)
    return replace(whole, maxima=dict(years)) if is_apart else None


def degrees_in(text: str, limit: float) -> float | None:
    """Read plain decimal degrees, or else nothing; a position is then asked for where one is needed."""
    match = re.fullmatch(r"([-+]?\d{1,3}(?:[.,]\d+)?)[^!-~]*", text.replace("\u2212", "-").strip())
    degrees = float(match[1].replace(",", ".")) if match else math.inf
    return degrees if abs(degrees) <= limit else None
