"""One series of a gauge's file, in the file's own unit, and its making from cells of text."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from watershed.core.text_files import plain_name
from watershed.errors import InputError
from watershed.hydrology.annual_maxima import DailySeries
from watershed.inputs.dates import date_in, is_day_first
from watershed.inputs.notation import Notation
from watershed.inputs.rows import Row, is_no_value, line_of
from watershed.locale import Message
from watershed.rain.records import GaugeRecord

_TRACE = {"t", "tr", "trace", "traza", "trazas", "inap", "ip"}
_LEAST_CONSECUTIVE_SHARE = 0.05


class GaugeReading(NamedTuple):
    line: int
    when: str
    value: str


def is_missing(text: str) -> bool:
    return is_no_value(text) or plain_name(text) == "m"


def values_of(file_name: str, readings: Sequence[GaugeReading], notation: Notation) -> list[float]:
    """Read the values, with NaN where there is none and 0 for a trace."""
    first_lines = {each.value: each.line for each in reversed(readings)}
    notation, values = notation.shown_by(first_lines), {}
    for text, line in sorted(first_lines.items(), key=lambda item: item[1]):
        if is_missing(text) or plain_name(text) in _TRACE:
            values[text] = math.nan if is_missing(text) else 0.0
        else:
            row = Row(line_of(file_name, line), {"the value": text}, notation)
            values[text] = row.number(Message("the value"), -math.inf, math.inf)
    return [values[each.value] for each in readings]


def with_days(record: GaugeRecord, readings: Sequence[GaugeReading], notation: Notation) -> GaugeRecord:
    """Fill a record from dated values in any order. One date for each year is a list of annual maxima."""
    name, values, repeated = record.file_name, dict[date, float](), []
    listed = []
    day_first = is_day_first(name, (each.when for each in readings), notation.day_first)
    for reading, value in zip(readings, values_of(name, readings, notation), strict=True):
        day = date_in(reading.when, day_first)
        listed += [day] if day else []
        if math.isnan(value) or (day is None and value < 0):  # forms with 31 days to every month fill the rest so
            continue
        if day is None:
            raise InputError(
                '{name}, line {line}: "{when}" is not a date. Write it as 1990-12-31, with all four digits of the year.'
            ).format(name=name, line=reading.line, when=reading.when)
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
    record, first_day = replace(record, repeated_lines=tuple(repeated)), min(listed)
    years = {day.year for day in values}
    if len(years) == len(values) > 1:
        return replace(record, maxima={day.year: {1: value} for day, value in values.items()})
    places = np.array([(day - first_day).days for day in values])
    if len(values) > 2 and (np.diff(np.sort(places)) == 1).mean() < _LEAST_CONSECUTIVE_SHARE:
        raise InputError(
            "{name}: {count} dates in {years} years are neither daily values nor one maximum a year. Give every "
            "day, dry ones as 0, or a column of years with their maxima."
        ).format(name=name, count=len(values), years=len(years))
    series = np.full((max(listed) - first_day).days + 1, np.nan)
    series[places] = list(values.values())
    return replace(record, daily=DailySeries(first_day, series))


def degrees_in(text: str, limit: float) -> float | None:
    """Read plain decimal degrees, or else nothing; a position is then asked for where one is needed."""
    match = re.fullmatch(r"([-+]?\d{1,3}(?:[.,]\d+)?)[^!-~]*", text.replace("\u2212", "-").strip())
    degrees = float(match[1].replace(",", ".")) if match else math.inf
    return degrees if abs(degrees) <= limit else None
