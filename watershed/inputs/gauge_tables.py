"""Tables of dates and values, or of years and maxima: the exports of NOAA and IDEAM, and users' own."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from watershed.core.season import month_number
from watershed.core.text_files import NUMBER, plain_name
from watershed.errors import InputError, name_some
from watershed.hydrology.annual_maxima import DURATIONS_DAYS
from watershed.inputs import gauge_headings as meaning
from watershed.inputs.dates import date_in, looks_like_date, year_in
from watershed.inputs.gauge_layouts import is_ghcn_id
from watershed.inputs.gauge_records import GaugeReading, degrees_in, is_missing, values_of, with_days
from watershed.inputs.notation import Lines, Notation
from watershed.inputs.tables import split_lines
from watershed.rain.records import GaugeRecord

_HEAD_LINES = 100


def _is_time(cell: str) -> bool:
    return looks_like_date(cell) or year_in(cell) is not None


def _cell(cells: Sequence[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def text_lines(name: str, text: str, notation: Notation) -> tuple[Lines, Notation]:
    """Split at the separator that sets dates or years apart. Also gives the decimal mark that goes with it."""
    head = text.split("\n", _HEAD_LINES)[:_HEAD_LINES]

    def score(separator: str | None) -> float:
        rows = ([cell.strip(' "') for cell in line.split(separator)] for line in head)
        timed = (any(_is_time(cell) or meaning.role_of(cell) for cell in cells) for cells in rows if len(cells) > 1)
        return sum(timed) * (1 if separator else 0.5)

    separator = max(("\t", ";", "|", ",", None), key=score)
    if separator is None:
        lines = [(number, line.replace(" (", "(").split()) for number, line in enumerate(text.split("\n"), 1)]
    else:
        lines = split_lines(text, separator, name)
    return lines, notation.usually("." if separator == "," else None)


@dataclass(frozen=True)
class _Table:
    name: str
    headings: list[str]
    roles: dict[str, int]
    body: Lines
    notation: Notation

    def cell(self, cells: Sequence[str], role: str) -> str:
        return _cell(cells, self.roles.get(role))

    def when(self, cells: Sequence[str]) -> str:
        if {"year", "month", "day"} <= self.roles.keys():
            year, month, day = (self.cell(cells, role).removesuffix(".0") for role in ("year", "month", "day"))
            return f"{year}-{month_number(month) or month}-{day}"
        return self.cell(cells, "date")


def table_records(name: str, lines: Lines, notation: Notation) -> list[GaugeRecord]:
    """A record for each station and each column of values. None if the lines hold no dates or years."""
    lines = [line for line in lines if any(line[1])]
    if (found := _header(lines)) is None:
        return []
    headings, roles, start = found
    header = lines[start - 1][1] if start else None
    body = [(number, cells) for number, cells in lines[start:] if cells != header]
    unread = []
    while body and not _cell(body[-1][1], roles.get("year", roles.get("date")))[:1].isdigit():
        if looks_like_date(_cell(body[-1][1], roles.get("date"))):
            break
        unread.append(body.pop()[0])  # totals and notes at the foot
    width = max(column for column, heading in enumerate(headings) if heading or column in roles.values()) + 1
    if overlong := next((number for number, cells in body if any(cells[width:])), None):
        raise InputError(
            "{name}, line {overlong}: more cells than headings. Put quotes round decimals that hold the separator, and "
            "give every column a heading."
        ).format(name=name, overlong=overlong)
    table = _Table(name, headings, roles, body, notation)
    groups: dict[tuple[str, str], list[tuple[int, list[str]]]] = {}
    for line in body:
        groups.setdefault((table.cell(line[1], "station"), table.cell(line[1], "series")), []).append(line)
    records = [record for rows in groups.values() for record in _station_records(replace(table, body=rows))]
    if not records:
        seen = [series for _, series in groups if series] or filter(None, headings)
        raise InputError(
            '{name} has no rain or flow among: {listed}. Head the column of values "rain_mm" or "flow_m3s".'
        ).format(name=name, listed=name_some(dict.fromkeys(seen), 12))
    return [replace(record, unread_lines=tuple(sorted(unread))) for record in records]


def _header(lines: Lines) -> tuple[list[str], dict[str, int], int] | None:
    """The headings, with any row of units joined to them, the column of each role, and where the values start."""
    for index, (_, cells) in enumerate(lines[:_HEAD_LINES]):
        named = [(meaning.role_of(cell), column) for column, cell in enumerate(cells)]
        roles = {role: column for role, column in reversed(named) if role}
        if "day" in roles and "month" not in roles:
            roles.setdefault("date", roles.pop("day"))
        time_columns = [roles[role] for role in ("date", "year") if role in roles]
        if not time_columns or any(map(_is_time, cells)):
            continue
        for start, (_, below) in enumerate(lines[index + 1 : index + 3], index + 1):
            if any(_is_time(text := _cell(below, column)) or text[:1].isdigit() for column in time_columns):
                units = lines[index + 1][1] if start > index + 1 else []
                if not any(map(NUMBER.fullmatch, units)):
                    return [" ".join(pair).strip() for pair in zip_longest(cells, units, fillvalue="")], roles, start
                return cells, roles, index + 1
    for start, (_, cells) in enumerate(lines[:_HEAD_LINES]):
        if _is_time(cells[0]) and (width := max(n for n, cell in enumerate(cells) if cell) + 1) > 1:
            above = lines[start - 1][1] if start else []
            headings = (
                above if len(above) >= width and all(above[1:width]) else [f"column {n + 1}" for n in range(width)]
            )
            return headings, {"date" if looks_like_date(cells[0]) else "year": 0}, start
    return None


def _value_columns(table: _Table) -> list[int]:
    free = [n for n, heading in enumerate(table.headings) if heading and n not in table.roles.values()]
    if named := [n for n in free if meaning.is_rain_or_flow(table.headings[n])]:
        return named
    if plain := [n for n in free if plain_name(table.headings[n]) in ("valor", "value")]:
        return plain

    def holds_numbers(column: int) -> bool:
        given = [text for _, cells in table.body[:2000] if not is_missing(text := _cell(cells, column))]
        return any(map(NUMBER.match, given)) and not any(map(looks_like_date, given))

    return [n for n in free if not meaning.is_other(table.headings[n]) and holds_numbers(n)]


def _station_records(table: _Table) -> list[GaugeRecord]:
    first = table.body[0][1]
    station, series = table.cell(first, "station"), table.cell(first, "series")
    if series and not meaning.is_rain_or_flow(series):
        return []
    if len(units := {table.cell(cells, "unit") for _, cells in table.body} - {""}) > 1:
        raise InputError("{name} mixes the units {listed}. Convert the values to one.").format(
            name=table.name, listed=name_some(sorted(units))
        )

    def record_of(column: int) -> GaugeRecord:
        heading = series or table.headings[column]
        described = " ".join([series, table.headings[column], *units]).strip()
        return GaugeRecord(
            table.name,
            "ideam" if "CodigoEstacion" in table.headings else "table",
            station,
            " ".join(table.cell(first, "name").removesuffix(f"[{station}]").split()),
            heading,
            meaning.unit_in(described),
            meaning.is_flow(described),
            degrees_in(table.cell(first, "longitude"), 180),
            degrees_in(table.cell(first, "latitude"), 90),
        )

    years = Counter(table.cell(cells, "year") for _, cells in table.body)
    has_dates = "date" in table.roles or {"month", "day"} <= table.roles.keys()
    if has_dates and ("year" not in table.roles or max(years.values()) > 1):
        return [_daily(table, record_of(column), column) for column in _value_columns(table)]
    hours = {n: meaning.duration_h_in(heading) for n, heading in enumerate(table.headings)}
    hours |= {n: None for n, heading in enumerate(table.headings) if meaning.is_other(heading)}
    by_days = {n: days for n in hours for days in DURATIONS_DAYS if hours[n] == 24 * days}
    if 1 in by_days.values() and len(set(by_days.values())) == len(by_days):
        return [_annual(table, record_of(min(by_days, key=by_days.__getitem__)), by_days)]
    columns = [n for n in _value_columns(table) if hours[n] in (None, 24)]
    if not columns and any(hours.values()):
        raise InputError('{name} has no maxima of one day. Add a column of them, headed "1 day".').format(
            name=table.name
        )
    return [_annual(table, record_of(column), {column: 1}) for column in columns]


def _daily(table: _Table, record: GaugeRecord, column: int) -> GaugeRecord:
    readings = [GaugeReading(number, table.when(cells), _cell(cells, column)) for number, cells in table.body]
    if record.heading.upper() == "PRCP" and is_ghcn_id(record.id):
        # Climate Data Online writes decimals, in a unit that it does not name; NOAA's archive writes whole tenths.
        is_whole = not any("." in each.value or "," in each.value for each in readings)
        flags = (table.cell(cells, "flags").split(",")[1:2] for _, cells in table.body)
        flagged = (date_in(each.when, True) for each, flag in zip(readings, flags, strict=True) if any(flag))
        unit = record.unit or ("tenths" if is_whole else None)
        record = replace(record, layout="ghcn", unit=unit, flagged_days=tuple(filter(None, flagged)))
    return with_days(record, readings, table.notation)


def _annual(table: _Table, record: GaugeRecord, days_of_columns: dict[int, int]) -> GaugeRecord:
    maxima: dict[int, dict[int, float]] = {}
    for number, cells in table.body:
        if (year := year_in(text := table.cell(cells, "year"))) is None:
            raise InputError('{name}, line {number}: "{text}" is not a year. Write its four digits alone.').format(
                name=table.name, number=number, text=text
            )
        if year in maxima:
            raise InputError(
                "{name}, line {number}: {year} is there twice. Give one maximum for each year, or daily values with a "
                "column of dates or columns of year, month and day."
            ).format(name=table.name, number=number, year=year)
        maxima[year] = {}
    for column, days in days_of_columns.items():
        readings = [GaugeReading(number, "", _cell(cells, column)) for number, cells in table.body]
        for year, value in zip(maxima, values_of(table.name, readings, table.notation), strict=True):
            if not math.isnan(value):
                maxima[year][days] = value
    return replace(record, maxima=maxima if any(maxima.values()) else None)
