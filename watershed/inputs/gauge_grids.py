"""Grids with a column for each month or each day, unfolded into tables with a row for each value."""

import calendar
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

from watershed.core.text_files import NUMBER
from watershed.errors import InputError, name_some
from watershed.inputs import gauge_headings as meaning
from watershed.inputs.dates import looks_like_date, months_in, year_in
from watershed.inputs.gauge_shapes import (
    HEAD_LINES,
    GaugeTable,
    cell_at,
    not_understood,
    require_headings,
    text_of,
    uneven_row,
)
from watershed.inputs.gauge_units import units_in
from watershed.rain.records import Remark

_TIME_ROLES = ("date", "year", "month", "day")
_YEAR_IN_TITLE = re.compile(r"(?<![\d/.-])(?:1[89]|20)\d\d(?: ?[-/] ?\d{2,4})?(?![\d/-]|[.,]\d)")
_MOST_PLAIN_COLUMNS = 28  # a row a month with more holds days, which must not pass for stations
_ROUNDING = 0.02


@dataclass
class _Grid:
    """The rows of one quantity, under one or many headers of months."""

    title: list[str]
    header: list[str]
    months: dict[int, int]
    rows: list[tuple[int, list[str], str, str]] = field(default_factory=list)  # line, cells, year, day
    unread: list[int] = field(default_factory=list)


def months_across(sheet: GaugeTable) -> list[GaugeTable]:
    """Unfold each grid that has a column for each month, and a row for each day or year."""
    lines = sheet.body[:HEAD_LINES]
    if not any(_months_of(cells) for _, cells in lines):
        return []
    if not (grids := [grid for grid in _grids(sheet) if grid.rows]):
        raise not_understood(sheet.name, sheet.body)
    return [_unfolded(sheet, grid) for grid in grids]


def _months_of(cells: list[str]) -> dict[int, int]:
    cells = ["", *cells[1:]] if year_in(cells[0]) else cells
    is_values = sum(bool(NUMBER.fullmatch(cell)) for cell in cells) > 1 and not {11, 12} <= set(map(_number, cells))
    return {} if is_values or any(map(looks_like_date, cells)) else meaning.month_columns(cells)


def _grids(sheet: GaugeTable) -> list[_Grid]:
    grids: list[_Grid] = []
    above: list[str] = []
    year = ""
    for number, cells in sheet.body:
        if months := _months_of(cells):
            if sheet.is_spaced and 0 in months:  # nothing stands over the days or years
                cells, months = ["", *cells], {column + 1: month for column, month in months.items()}
            above.append(text_of(cells[: min(months)]))
            if not grids or months != grids[-1].months or _subject(above) not in ([], _subject(grids[-1].title)):
                grids.append(_Grid(list(above), cells, months))
            continue
        if not grids:
            above.append(text_of(cells))
            continue
        grid, roles = grids[-1], meaning.roles_of(grids[-1].header)
        keys, values = cells[: min(grid.months)], cells[min(grid.months) :]
        own_year = next((x for x in ([cell_at(cells, roles["year"])] if "year" in roles else keys) if year_in(x)), "")
        day = cell_at(cells, roles["day"]) if "day" in roles else "" if own_year or "year" in roles else cells[0]
        day = re.sub(r"[.,]0+$", "", day)
        if day.isdigit() and 1 <= int(day) <= 31:
            year = own_year or _year_above(above) or year
            if not year:
                raise InputError(
                    '{name}, line {number}: these days have no year. Add a column "year", or a line with the year '
                    "above each block."
                ).format(name=sheet.name, number=number)
            grid.rows.append((number, cells, year, day))
        elif own_year and "day" not in roles and (any(values) or "year" in roles):
            grid.rows.append((number, cells, own_year, ""))
        elif sum(bool(NUMBER.fullmatch(cell)) for cell in cells) > len(grid.months) / 2:
            grid.unread.append(number)
            continue
        else:
            above.append(text_of(cells))
            if not grid.rows:  # units, beneath the header
                grid.title.append(text_of(list(dict.fromkeys(cells))))
            continue
        above = []
    return grids


def _subject(title: Sequence[str]) -> list[str]:
    """Find the last line that says what is measured, less its numbers."""
    lines = [x for x in title if meaning.names_rain_or_flow(x) or meaning.is_other_weather(x)]
    return [re.sub(rf"(?i)(\bin )?{_YEAR_IN_TITLE.pattern}", "", line).strip() for line in lines[-1:]]


def _year_above(title: Sequence[str]) -> str:
    """Find the year of a block: the only one above it, or the only one that stands alone or is called a year."""
    dated = [(x, year) for x in title for year in _YEAR_IN_TITLE.findall(x) if year_in(year)]
    called = [year for x, year in dated if x == year or "year" in meaning.roles_of(re.split(r"\W+", x))]
    years = set(called) or {year for _, year in dated}
    return str(years.pop()) if len(years) == 1 else ""


def _unfolded(sheet: GaugeTable, grid: _Grid) -> GaugeTable:
    kept = {role: n for role, n in meaning.roles_of(grid.header).items() if role not in _TIME_ROLES}
    is_daily = any(day for *_, day in grid.rows)
    body = [
        (number, [*when, value, *(cell_at(cells, n) for n in kept.values())])
        for number, cells, year, day in grid.rows
        for when, value in _row_values(sheet, grid, number, cells, year, day)
    ]
    units = dict.fromkeys(f"({unit})" for column in grid.months for unit in units_in(grid.header[column]))
    subject = _subject(grid.title) or [x for n in grid.months if meaning.is_rain_or_flow(x := grid.header[n])][:1]
    table = replace(
        sheet,
        headings=["", "", "", text_of([*subject, *units]) or "value", *(grid.header[n] for n in kept.values())],
        roles={"year": 0, "month": 1, **({"day": 2} if is_daily else {}), **{x: 4 + n for n, x in enumerate(kept)}},
        preamble=grid.title,
        body=body,
        is_spaced=False,
        yearly_column=None if is_daily else _yearly_column(grid),
    )
    if is_daily and len(grid.months) < 12:
        table = table.remarking(Remark("warning", "gauge_some_months", {"count": len(grid.months)}))
    if grid.unread:
        table = table.remarking(Remark("info", "gauge_rows_unread", {"lines": name_some(grid.unread)}))
    used = {*grid.months, *meaning.roles_of(grid.header).values(), min(grid.months) - 1}
    return _noting_unused(table, [text for n, text in enumerate(grid.header) if text and n not in used])


def _row_values(
    sheet: GaugeTable, grid: _Grid, number: int, cells: list[str], year: str, day: str
) -> Iterator[tuple[list[str], str]]:
    order = list(grid.months.values())
    is_in_turn = all(later == month % 12 + 1 for month, later in pairwise(order))
    first_year, first_month = year_in(year) or 0, order[0] if is_in_turn else 1
    if day and min(grid.months.values()) < first_month and not re.search(r"[-/]", year):
        raise InputError(
            '{name}, line {number}: the months run over New Year, and "{year}" may be that of either end. Write both, '
            "as 1990-91."
        ).format(name=sheet.name, number=number, year=year)
    years = {n: first_year + bool(day and month < first_month) for n, month in grid.months.items()}
    real = [n for n, month in grid.months.items() if int(day or 1) <= calendar.monthrange(years[n], month)[1]]
    if sheet.is_spaced and len(cells) != len(grid.header):
        if len(cells) != len(grid.header) - len(grid.months) + len(real):
            raise uneven_row(sheet.name, number)
        values = dict(zip(real, cells[min(grid.months) :], strict=False))
    else:
        require_headings(sheet.name, number, cells, len(grid.header))
        values = {n: cell_at(cells, n) for n in grid.months}
    for column, value in values.items():
        if column in real or _is_wet(value):
            yield [str(years[column]), str(grid.months[column]), day], value


def _number(text: str) -> float:
    return float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan


def _is_wet(text: str) -> bool:
    """Whether a cell of a day that does not exist holds more than a filler, and so shows that the row is amiss."""
    return _number(text) > 0 and not re.fullmatch(r"9{2,}[.,]?9*0*|8{3,}[.,]?8*0*", text)


def _yearly_column(grid: _Grid) -> Literal["maximum", "sum"] | None:
    """Tell whether a column beside the months holds their sum, or else their largest."""
    rows = [(cells, [x for n in grid.months if (x := _number(cell_at(cells, n))) >= 0]) for _, cells, *_ in grid.rows]
    rows = [(cells, values) for cells, values in rows if values]

    def is_held(combine: Callable[[list[float]], float]) -> bool:
        return any(
            2 * sum(math.isclose(_number(cell_at(x, n)), combine(values), rel_tol=_ROUNDING) for x, values in rows)
            > len(rows)
            for n in range(len(grid.header))
            if n not in grid.months
        )

    return "sum" if is_held(sum) else "maximum" if is_held(max) else None


def days_across(table: GaugeTable) -> GaugeTable:
    """Unfold a table that has a row for each month and 31 columns of days. Any other is given back as it is."""
    if (found := meaning.day_columns(table.headings)) is None:
        if {"year", "month"} == table.roles.keys() & _TIME_ROLES and len(table.headings) > _MOST_PLAIN_COLUMNS:
            raise not_understood(table.name, table.body)
        return table
    (stem, days), kept = found, {role: n for role, n in table.roles.items() if role not in _TIME_ROLES}
    if "consistency" in kept:
        table = _without_rivals(table, days)
    is_split = {"year", "month"} <= table.roles.keys()
    if not is_split and "date" not in table.roles:
        raise not_understood(table.name, table.body)
    texts = [f"{table.whole(x, 'year')}-{table.month(x)}" if is_split else table.cell(x, "date") for _, x in table.body]
    months, body = months_in(set(texts)), []
    for (number, cells), text in zip(table.body, texts, strict=True):
        if text not in months:
            raise InputError('{name}, line {number}: "{text}" is not a month. Write it as 1990-12.').format(
                name=table.name, number=number, text=text
            )
        (year, month), last = months[text], calendar.monthrange(*months[text])[1]
        if table.is_spaced and len(table.headings) - len(cells) not in (0, 31 - last):
            raise uneven_row(table.name, number)
        if table.is_spaced and len(cells) < len(table.headings):
            cells = cells[: min(days) + last] + [""] * (31 - last) + cells[min(days) + last :]
        others = [cell_at(cells, n) for n in kept.values()]
        values = ((day, cell_at(cells, column)) for column, day in days.items())
        body += [(number, [f"{year}-{month}-{day}", x, *others]) for day, x in values if day <= last or _is_wet(x)]
    is_named = meaning.is_rain_or_flow(stem) or meaning.is_other(stem) or units_in(stem)
    unfolded = replace(
        table,
        headings=["", stem if is_named else "value", *(table.headings[n] for n in kept.values())],
        roles={"date": 0, **{role: 2 + n for n, role in enumerate(kept)}},
        body=body,
        is_spaced=False,
        has_header=True,
    )
    unused = (text for n, text in enumerate(table.headings) if text and n not in {*days, *table.roles.values()})
    return _noting_unused(unfolded, list(dict.fromkeys(re.sub(r"\d+", "#", text) for text in unused)))


def _without_rivals(table: GaugeTable, days: dict[int, int]) -> GaugeTable:
    """Keep, of the rows that an archive has for one month at one level of consistency, that of the highest value."""

    def highest(line: tuple[int, list[str]]) -> float:
        return max((value for n in days if (value := _number(cell_at(line[1], n))) >= 0), default=-1)

    kept = {tuple(table.cell(line[1], role) for role in table.roles): line for line in sorted(table.body, key=highest)}
    if passed := sorted({number for number, _ in table.body} - {number for number, _ in kept.values()}):
        table = table.remarking(Remark("warning", "gauge_rival_rows", {"lines": name_some(passed)}))
    return replace(table, body=sorted(kept.values()))


def _noting_unused(table: GaugeTable, headings: Sequence[str]) -> GaugeTable:
    return table.remarking(Remark("info", "columns_not_used", {"fields": ", ".join(headings)})) if headings else table
