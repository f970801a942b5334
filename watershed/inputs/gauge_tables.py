"""The series in a gauge's table: one for each station and each column of values."""

import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from watershed.core.text_files import NUMBER, plain_name
from watershed.errors import InputError, name_some
from watershed.hydrology.annual_maxima import DURATIONS_DAYS
from watershed.inputs import gauge_headings as meaning
from watershed.inputs.dates import date_in, is_day_first, looks_like_date, serial_dates, year_in
from watershed.inputs.gauge_grids import days_across, months_across
from watershed.inputs.gauge_layouts import is_ghcn_id
from watershed.inputs.gauge_months import NoMaximaError, with_months
from watershed.inputs.gauge_records import (
    GaugeReading,
    degrees_in,
    is_code,
    is_missing,
    values_of,
    with_days,
    with_totals,
)
from watershed.inputs.gauge_shapes import (
    GaugeTable,
    cell_at,
    not_understood,
    require_headings,
    text_of,
    under_header,
    uneven_row,
    without_header,
)
from watershed.inputs.gauge_units import TO_METRIC, described
from watershed.rain.records import GaugeRecord, Remark

_LEAST_DRY_SHARE = 0.1  # of the days of a column that looks like rain
_HOUR_HEADING = r"(horas?|horario|hours?|hr|hh|time|turno)(_\w+)?"
_TIME_IN_DATE = re.compile(r"\d\d?:\d\d.*")
_TELLING_PEAK_CODES = set("345678CO")  # of the USGS: regulated, historic, or only a bound


def table_records(sheet: GaugeTable) -> list[GaugeRecord]:
    """Make a record of each station and each column of values. Empty if the lines hold no dates, years or months."""
    sheet = replace(sheet, body=[line for line in sheet.body if any(line[1])])
    if not (tables := months_across(sheet)):
        if (table := under_header(sheet) or without_header(sheet)) is None:
            return []
        tables = [days_across(_with_dates(each)) for each in _blocks(table)]
    records, refusals, seen = [], [], list[str]()
    for table in tables:
        groups: dict[tuple[str, str], list[tuple[int, list[str]]]] = {}
        for line in table.body:
            groups.setdefault((table.cell(line[1], "station"), table.cell(line[1], "series")), []).append(line)
        seen += [series for _, series in groups if series] or filter(None, table.headings)
        for rows in groups.values():
            try:
                records += _station_records(_checked_rows(replace(table, body=rows)), sheet)
            except NoMaximaError as refusal:
                refusals.append(refusal)
    if refusals and not records:
        raise refusals[0]
    if not records:
        raise InputError(
            '{name} has no rain or flow among: {listed}. Head the column of values "rain_mm" or "flow_m3s".'
        ).format(name=sheet.name, listed=name_some(dict.fromkeys(seen), 12))
    return records


def _blocks(table: GaugeTable) -> list[GaugeTable]:
    """Part blocks that stand side by side, each with its own years or dates. Those of one heading are one table."""
    first = next(n for n, heading in enumerate(table.headings) if heading or n in table.roles.values())
    role = meaning.role_of(table.headings[first])
    starts = [n for n, heading in enumerate(table.headings) if heading == table.headings[first]]
    if role not in ("year", "date") or all(len({cell_at(x, n) for n in starts}) == 1 for _, x in table.body):
        return [_trimmed(table)]
    blocks: dict[str, GaugeTable] = {}
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        headings, body = table.headings[start:end], [(n, x[start:end]) for n, x in table.body if any(x[start:end])]
        roles = {role: n - first for role, n in table.roles.items() if first <= n < starts[1]}
        block = _trimmed(replace(table, headings=headings, roles=roles, body=body))
        if earlier := blocks.get(text := text_of(headings)):
            joined = Remark("warning", "gauge_parts_joined", {"parts": f'"{text}"'})
            remarks = (*(each for each in (*earlier.remarks, *block.remarks) if each != joined), joined)
            block = replace(earlier, body=[*earlier.body, *block.body], remarks=remarks)
        blocks[text] = block
    return list(blocks.values())


def _trimmed(table: GaugeTable) -> GaugeTable:
    """Leave out the totals and notes at the foot, and refuse rows that do not fit the headings."""
    body, unread = list(table.body), []
    while body and not cell_at(body[-1][1], table.roles.get("year", table.roles.get("date")))[:1].isdigit():
        if looks_like_date(table.cell(body[-1][1], "date")):
            break
        unread.append(body.pop()[0])
    width = max(n for n, heading in enumerate(table.headings) if heading or n in table.roles.values()) + 1
    for number, cells in body:
        require_headings(table.name, number, cells, width)
    table = replace(table, body=body)
    if table.is_spaced and not meaning.day_columns(table.headings):
        numeric = [n for n in range(width) if n not in table.roles.values() and _holds_numbers(table, n)]
        for number, cells in body if len(numeric) > 1 else ():
            if numeric[0] < len(cells) <= numeric[-1]:
                raise uneven_row(table.name, number)
    return table.remarking(Remark("info", "gauge_rows_unread", {"lines": name_some(unread[::-1])})) if unread else table


def _with_dates(table: GaugeTable) -> GaugeTable:
    """Mend a column of dates that holds a spreadsheet's serial numbers, or years."""
    if (column := table.roles.get("date")) is None:
        return table
    texts = {cell_at(cells, column) for _, cells in table.body}
    if "year" not in table.roles and all(map(year_in, texts)):
        return replace(table, roles={"year" if role == "date" else role: n for role, n in table.roles.items()})
    if not (dates := serial_dates(texts)):
        return table
    body = [(n, [dates.get(x, x) if place == column else x for place, x in enumerate(row)]) for n, row in table.body]
    serial, day = min(dates.items(), key=lambda item: item[1])
    return replace(table, body=body).remarking(Remark("info", "gauge_date_serials", {"serial": serial, "day": day}))


def _checked_rows(table: GaugeTable) -> GaugeTable:
    """Keep, of the rows of one day, those of the highest level of consistency."""
    if "consistency" not in table.roles:
        return table
    levels = [(table.when(cells), table.whole(cells, "consistency")) for _, cells in table.body]
    if not all(level.isdigit() for _, level in levels):
        return table
    best = dict(sorted(levels, key=lambda each: int(each[1])))
    body = [line for line, (when, level) in zip(table.body, levels, strict=True) if level == best[when]]
    if count := len({number for number, _ in table.body} - {number for number, _ in body}):
        table = table.remarking(Remark("info", "gauge_checked_rows", {"count": count}))
    return replace(table, body=body)


def _holds_numbers(table: GaugeTable, column: int) -> bool:
    given = {text for text in {cell_at(cells, column) for _, cells in table.body} if not is_missing(text)}
    return any(map(NUMBER.match, given)) and not any(map(looks_like_date, given))


def _value_columns(table: GaugeTable) -> list[int]:
    free = [n for n, heading in enumerate(table.headings) if heading and n not in table.roles.values()]
    if named := [n for n in free if meaning.is_rain_or_flow(table.headings[n])]:
        return named
    if plain := [n for n in free if plain_name(table.headings[n]) in ("valor", "value")]:
        is_other = any(map(meaning.is_other_weather, table.preamble))
        return [] if is_other and not any(map(meaning.names_rain_or_flow, (*table.preamble, _series(table)))) else plain
    return [n for n in free if not meaning.is_other(table.headings[n]) and _holds_numbers(table, n)]


def _whole_day_columns(table: GaugeTable) -> list[int]:
    """Find the columns of values, less those that hold the rain of a part of the day."""
    columns, headings = _value_columns(table), table.headings
    free = [n for n, text in enumerate(headings) if n not in table.roles.values() and not meaning.is_other(text)]
    readings: dict[str, list[int]] = {}
    subject = ""
    for n, heading in enumerate(headings):
        stem = meaning.without_time_of_day(heading)
        if stem != "":  # a bare hour goes with the heading before it
            subject = (stem or plain_name(heading)) if n in columns and not meaning.is_extreme(heading) else ""
        if n in free and (subject or n in columns) and not meaning.is_extreme(heading):
            readings.setdefault(subject, []).append(n)
    timed = (each for each in readings.values() if meaning.without_time_of_day(headings[each[-1]]) is not None)
    parts = [n for each in timed if len(each) > 1 for n in each]
    if not parts or any(meaning.is_flow(headings[n]) for n in columns):
        return columns
    whole = [n for n in free if n not in parts and meaning.names_totals(headings[n])]
    if len(parts) == 2:  # of more, "24h" may be the reading at midnight
        whole += [n for n in parts if meaning.duration_h_in(headings[n]) == 24]
    if not whole:
        raise InputError(
            '{name} has several readings a day: {listed}. Add them up in a column headed "total rain", with its unit.'
        ).format(name=table.name, listed=name_some(f'"{headings[n]}"' for n in parts))
    return whole


def _series(table: GaugeTable) -> str:
    return table.cell(table.body[0][1], "series")


def _station_records(table: GaugeTable, sheet: GaugeTable) -> list[GaugeRecord]:
    if _series(table) and not meaning.is_rain_or_flow(_series(table)):
        return []
    years = Counter(table.cell(cells, "year") for _, cells in table.body)
    repeats = "year" not in table.roles or max(years.values()) > 1
    if repeats and ({"date", "day_of_year"} & table.roles.keys() or {"month", "day"} <= table.roles.keys()):
        return _with_default(table, [_daily(table, column) for column in _whole_day_columns(table)])
    if 2 * len(years) <= len(table.body) and len(table.body) > 2:
        if "month" not in table.roles:
            raise not_understood(sheet.name, sheet.body)
        return [with_months(table, _record(table, column), column, sheet) for column in _value_columns(table)]
    hours = {n: meaning.duration_h_in(heading) for n, heading in enumerate(table.headings)}
    hours |= {n: None for n, heading in enumerate(table.headings) if meaning.is_other(heading)}
    by_days = {n: days for n in hours for days in DURATIONS_DAYS if hours[n] == 24 * days}
    if 1 in by_days.values() and len(set(by_days.values())) == len(by_days):
        return [_annual(table, by_days)]
    columns = [n for n in _value_columns(table) if hours[n] in (None, 24)]
    if not columns and any(hours.values()):
        raise InputError('{name} has no maxima of one day. Add a column of them, headed "1 day".').format(
            name=table.name
        )
    return [_annual(table, {column: 1}) for column in columns]


def _record(table: GaugeTable, column: int, *also_used: int) -> GaugeRecord:
    """Describe a column of values, which are yet to be read."""
    first, series = table.body[0][1], _series(table)
    if len(units := {table.cell(cells, "unit") for _, cells in table.body} - {""}) > 1:
        raise InputError("{name} mixes the units {listed}. Convert the values to one.").format(
            name=table.name, listed=name_some(sorted(units))
        )
    station = table.cell(first, "station")
    record = GaugeRecord(
        table.name,
        "ideam" if "CodigoEstacion" in table.headings else "table",
        station,
        " ".join(table.cell(first, "name").removesuffix(f"[{station}]").split()),
        series or table.headings[column],
        longitude=degrees_in(table.cell(first, "longitude"), 180),
        latitude=degrees_in(table.cell(first, "latitude"), 90),
        remarks=table.remarks,
    )
    used = {column, *also_used, *table.roles.values()}
    if unused := [text for n, text in enumerate(table.headings) if text and n not in used]:
        record = record.remarking("info", "columns_not_used", fields=", ".join(unused))
    heading = " ".join([series, table.headings[column], *(f"({unit})" for unit in units)]).strip()
    return described(record, heading, table.preamble)


def _readings(table: GaugeTable, column: int | None) -> list[GaugeReading]:
    hours = [n for n, heading in enumerate(table.headings) if re.fullmatch(_HOUR_HEADING, plain_name(heading))]

    def hour(cells: list[str]) -> str:
        return text_of([*_TIME_IN_DATE.findall(table.cell(cells, "date")), *(cell_at(cells, n) for n in hours)])

    return [GaugeReading(number, table.when(x), cell_at(x, column), hour(x)) for number, x in table.body]


def _daily(table: GaugeTable, column: int) -> GaugeRecord:
    of_totals = [table.headings.index(x) for x in ("MDPR", "DAPR") if {"MDPR", x} <= set(table.headings)]
    record, readings = _record(table, column, *of_totals), _readings(table, column)
    if record.heading.upper() == "PRCP" and is_ghcn_id(record.id):
        # Climate Data Online writes decimals, in a unit that it does not name; NOAA's archive writes whole tenths.
        is_whole = not any("." in each.value or "," in each.value for each in readings)
        flags = (table.cell(cells, "flags").split(",")[1:2] for _, cells in table.body)
        flagged = (date_in(each.when, True) for each, flag in zip(readings, flags, strict=True) if any(flag))
        unit = record.unit or ("tenths" if is_whole else None)
        record = replace(record, layout="ghcn", unit=unit, flagged_days=tuple(filter(None, flagged)))
    if of_totals:
        counts = _readings(table, of_totals[1]) if of_totals[1:] else []
        day_first = is_day_first(table.name, (each.when for each in readings), table.notation.day_first)
        record = with_totals(
            record, _readings(table, of_totals[0]), counts, replace(table.notation, day_first=day_first)
        )
    if "days_measured" in table.roles:
        counts = _readings(table, table.roles["days_measured"])
        several = {each.line for each in counts if each.value.isdigit() and int(each.value) > 1}
        record = with_totals(record, [each for each in readings if each.line in several], counts, table.notation)
        readings = [each._replace(value="") if each.line in several else each for each in readings]
    if "peak_codes" in table.roles:
        return _qualified_peaks(table, record, readings)
    return with_days(record, readings, table.notation)


def _qualified_peaks(table: GaugeTable, record: GaugeRecord, readings: list[GaugeReading]) -> GaugeRecord:
    """Read the USGS's peaks, which have codes, and 00 for a day or month that is not known."""
    codes = Counter(code for _, cells in table.body for code in table.cell(cells, "peak_codes").split(","))
    if telling := [f"{code} ({codes[code]})" for code in sorted(_TELLING_PEAK_CODES & codes.keys())]:
        record = record.remarking("warning", "gauge_peaks_qualified", codes=", ".join(telling))
    record = with_days(record, [x._replace(when=re.sub("-00", "-01", x.when)) for x in readings], table.notation)
    vague = {each.when.replace("-00", "-01") for each in readings if "-00" in each.when}
    return replace(record, peak_days={year: day for year, day in record.peak_days.items() if str(day) not in vague})


def _with_default(table: GaugeTable, records: list[GaugeRecord]) -> list[GaugeRecord]:
    """Offer, of several columns with no heading, the only one that looks like rain: often 0, and never below it."""

    def looks_like_rain(record: GaugeRecord) -> bool:
        values = record.daily.values if record.daily else np.zeros(0)
        values = values[np.isfinite(values) & ~is_code(values, record.unit, record.is_flow)]
        return len(set(values)) > 10 and values.min() == 0 and bool((values == 0).mean() >= _LEAST_DRY_SHARE)

    if table.has_header or len(records) < 2:
        return records
    rainy = [record.heading for record in records if looks_like_rain(record) and not record.is_flow]
    return [replace(record, is_default=True) if rainy == [record.heading] else record for record in records]


def _annual(table: GaugeTable, days_of_columns: dict[int, int]) -> GaugeRecord:
    record = _record(table, min(days_of_columns, key=days_of_columns.__getitem__), *days_of_columns)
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
    for column, days in sorted(days_of_columns.items(), key=lambda item: item[1]):
        own = _record(table, column)
        readings = [GaugeReading(number, "", cell_at(cells, column)) for number, cells in table.body]
        own, values = values_of(replace(own, unit=own.unit or record.unit), readings, table.notation)
        record = replace(record, unit=record.unit or own.unit, strange_unit=record.strange_unit or own.strange_unit)
        scale = TO_METRIC[own.unit] / TO_METRIC[record.unit] if own.unit and record.unit else 1
        for year, value in zip(maxima, values, strict=True):
            if not math.isnan(value):
                maxima[year][days] = value * scale if value > 0 else value
    return replace(record, maxima=maxima if any(maxima.values()) else None)
