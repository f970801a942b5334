"""Gauge files that are no tables. Each reader returns no records for text of another layout."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import date

import numpy as np

from watershed.core.text_files import NUMBER
from watershed.errors import InputError
from watershed.hydrology.annual_maxima import DailySeries
from watershed.inputs.dates import date_in, is_day_first, looks_like_date
from watershed.inputs.gauge_headings import names_maxima, role_of
from watershed.inputs.gauge_records import GaugeReading, degrees_in, is_missing, values_of, with_days, with_totals
from watershed.inputs.gauge_units import described
from watershed.inputs.notation import Notation
from watershed.rain.records import GaugeRecord

_HEAD_LINES = 60
_MOST_STATISTICS, _LEAST_YEARS = 5, 5
_GHCN_RAIN = ("PRCP", "MDPR", "DAPR")
_GHCN_ID = r"[A-Z]{2}[A-Z0-9][A-Z0-9-]{8}"
_GHCN_MONTH = re.compile(rf"({_GHCN_ID})(\d{{4}})(\d\d)([A-Z][A-Z0-9*]{{3}})")
_GHCN_DAY = re.compile(rf"({_GHCN_ID}),(\d{{8}}),(\w{{4}}),(-?\d+),[^,]*,([^,]*),")


def is_ghcn_id(text: str) -> bool:
    return bool(re.fullmatch(rf"(GHCND:)?{_GHCN_ID}", text))


def smn_records(name: str, lines: list[str], notation: Notation) -> list[GaugeRecord]:
    """Read Mexico's daily files, of 2020 (spaces, 31/12/1990) and of 2025 (tabs, 1990-12-31)."""
    pairs = (re.match(r'[\s"]*(\S+)\s*:\s*(.*?)[\s",;]*$', line) for line in lines[:_HEAD_LINES])
    # Accents in the keys arrive in any state of repair.
    head = {pair[1].upper()[:6]: pair[2] for pair in pairs if pair}
    titles = [re.findall(r"\w+", line.upper()) for line in lines[:_HEAD_LINES]]
    start = next((n for n, words in enumerate(titles) if {"PRECIP", "EVAP"} <= set(words)), None)
    if "ESTACI" not in head or start is None:
        return []
    columns = [title for title in titles[start] if title != "FECHA"]
    separator = next((each for each in "\t;," if each in lines[start]), None)
    readings = []
    for number, line in enumerate(lines[start + 1 :], start + 2):
        when, *cells = [cell.strip(' "') for cell in line.split(separator)] or [""]
        if re.match(r"ESTACI\S*\s*:", line.strip()):
            raise InputError(
                "{name}, line {number}: a second station begins. Keep each station in a file of its own."
            ).format(name=name, number=number)
        if not when[:1].isdigit():
            continue
        if not cells or (len(cells) != len(columns) and (separator is None or any(cells[len(columns) :]))):
            raise InputError(
                "{name}, line {number}: {count} values for the columns {columns}. Write Nulo for each that is missing, "
                "or download the file again."
            ).format(name=name, number=number, count=len(cells), columns=", ".join(columns))
        readings.append(GaugeReading(number, when, "".join(cells[columns.index("PRECIP") :][:1])))
    longitude, latitude = degrees_in(head.get("LONGIT", ""), 180), degrees_in(head.get("LATITU", ""), 90)
    record = GaugeRecord(
        name, "smn", head["ESTACI"], head.get("NOMBRE", ""), "PRECIP", "mm", False, longitude, latitude
    )
    return [with_days(record, readings, notation)]


def ghcn_records(name: str, lines: list[str]) -> list[GaugeRecord]:
    """Read NOAA's archive, in tenths of a millimetre: a line for each month (.dly), or for each day and element."""
    if not any(form.match(line) for form in (_GHCN_MONTH, _GHCN_DAY) for line in lines[:2]):
        return []
    days: dict[tuple[str, str], list[tuple[GaugeReading, str]]] = defaultdict(list)
    for number, line in enumerate(lines, 1):
        if (month := _GHCN_MONTH.match(line)) and month[4] in _GHCN_RAIN:
            for day in range(1, 32):
                field = line[13 + 8 * day : 21 + 8 * day]
                reading = GaugeReading(number, f"{month[2]}-{month[3]}-{day}", field[:5].strip().replace("-9999", ""))
                days[month[1], month[4]].append((reading, field[6:7].strip()))
        elif (single := _GHCN_DAY.match(line)) and single[3] in _GHCN_RAIN:
            days[single[1], single[3]].append((GaugeReading(number, single[2], single[4]), single[5]))
    records = []
    for station in [station for station, element in days if element == "PRCP"]:
        flagged = tuple(filter(None, (date_in(reading.when, True) for reading, flag in days[station, "PRCP"] if flag)))
        record = GaugeRecord(name, "ghcn", station, heading="PRCP", unit="tenths", flagged_days=flagged)
        daily, totals, counts = ([reading for reading, _ in days[station, element]] for element in _GHCN_RAIN)
        records.append(with_totals(with_days(record, daily, Notation()), totals, counts, Notation()))
    if not records:
        raise InputError("{name} is from GHCN-Daily but has no PRCP. Download a station that measures rain.").format(
            name=name
        )
    return records


def column_records(name: str, lines: list[str], notation: Notation) -> list[GaugeRecord]:
    """Read one value a line: days under their start date, as SWAT has them, or maxima under such a heading."""
    cells = [line.rstrip(" \t,;").strip(' \t"') for line in lines]
    filled = [number for number, cell in enumerate(cells) if cell]
    if len(filled) < 2 or not all(NUMBER.fullmatch(cells[n]) or is_missing(cells[n]) for n in filled[1:][-3:]):
        return []
    start = next((n for n in filled[:_HEAD_LINES] if looks_like_date(cells[n]) or NUMBER.fullmatch(cells[n])), None)
    if start is None or all(re.match(r"(19|20)\d\d,", cells[n]) for n in filled[-3:]):  # year, comma, whole number
        return []
    heading = " ".join(cells[:start]).strip()
    record = described(GaugeRecord(name, "start-date", heading=heading), heading)
    readings = [GaugeReading(n + 1, "", cells[n]) for n in range(start, filled[-1] + 1)]
    if looks_like_date(cells[start]):
        return [_from_start_date(record, readings, notation)]
    if "," in heading and role_of(heading.split(",")[0]):  # a table whose rows look like decimals
        return []
    if not names_maxima(heading):
        raise InputError(
            "{name} is a column of numbers with no dates. For daily values put the first date above them, as "
            '1990-12-31; for annual maxima, the heading "maximum_mm" or "maximum_m3s".'
        ).format(name=name)
    record, values = values_of(record, [each for each in readings if each.value], notation.usually(None))
    maxima = {number: {1: value} for number, value in enumerate(values, 1) if not np.isnan(value)}
    if count := statistics_at_foot([each[1] for each in maxima.values()]):
        raise InputError(
            "{name} ends in statistics of its own values, such as their mean. They would count as years: delete the "
            "last {count} of its numbers."
        ).format(name=name, count=count)
    return [replace(record, layout="table", maxima=maxima)]


def statistics_at_foot(values: list[float]) -> int:
    """Count the last values if they hold the mean of the others, and either their deviation or more decimals.

    A year may equal the mean by chance, so that alone proves nothing.
    """
    decimals = [next((places for places in range(6) if round(value, places) == value), 6) for value in values]

    def places_of(figure: float, start: int) -> list[int]:
        return [n for n in range(start, len(values)) if abs(values[n] - figure) <= 0.501 * 10.0 ** -decimals[n]]

    for start in range(len(values) - 1, max(len(values) - _MOST_STATISTICS, _LEAST_YEARS) - 1, -1):
        years = np.array(values[:start])
        means = places_of(years.mean(), start)
        deviations = {n for lost in (0, 1) for n in places_of(years.std(ddof=lost), start)} - {*means}
        if start in {*means, *deviations} and any(deviations or decimals[n] > max(decimals[:start]) for n in means):
            return len(values) - start
    return 0


def _from_start_date(record: GaugeRecord, readings: list[GaugeReading], notation: Notation) -> GaugeRecord:
    name, (first, *days) = record.file_name, readings
    first_day: date | None = date_in(first.value, is_day_first(name, [first.value], notation.day_first))
    if first_day is None:
        raise InputError('{name}, line {line}: "{value}" is not a date. Write it as 1990-12-31.').format(
            name=name, line=first.line, value=first.value
        )
    if blank := next((each for each in days if not each.value), None):
        raise InputError(
            "{name}, line {line} is empty, and every later date depends on whether it is a day. Write -99 for a "
            "missing day, or remove the line."
        ).format(name=name, line=blank.line)
    if len(days) > 366 * 300:
        raise InputError("{name} has {count:,} values, too many to be days. Add them up by day first.").format(
            name=name, count=len(days)
        )
    record, values = values_of(record, days, notation)
    return replace(record, daily=DailySeries(first_day, np.array(values)))
