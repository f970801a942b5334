"""Where a gauge's table starts and which columns tell the time, by its header or else by its numbers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Literal

from watershed.core.season import month_number
from watershed.core.text_files import NUMBER, plain_name
from watershed.errors import InputError
from watershed.inputs import gauge_headings as meaning
from watershed.inputs.dates import day_of_year, looks_like_date, year_in
from watershed.inputs.notation import Lines, Notation
from watershed.inputs.tables import split_lines
from watershed.rain.records import Remark

HEAD_LINES = 200
_RDB_FORMAT = re.compile(r"\d+[sdn]")
_MOST_QUOTED = 120


@dataclass(frozen=True)
class GaugeTable:
    """Rows of cells under their headings. Before its header is found, `body` is all that a file or sheet holds."""

    name: str
    body: Lines
    notation: Notation
    is_spaced: bool = False  # so that an empty cell leaves no trace
    headings: Sequence[str] = ()
    preamble: Sequence[str] = ()
    roles: Mapping[str, int] = field(default_factory=dict)
    has_header: bool = True
    yearly_column: Literal["maximum", "sum"] | None = None  # what a column beside the months was found to be
    remarks: tuple[Remark, ...] = ()

    def cell(self, cells: Sequence[str], role: str) -> str:
        return cell_at(cells, self.roles.get(role))

    def whole(self, cells: Sequence[str], role: str) -> str:
        return re.sub(r"[.,]0+$", "", self.cell(cells, role))

    def month(self, cells: Sequence[str]) -> str:
        text = self.whole(cells, "month")
        return text if text.isdigit() else str(month_number(plain_name(text)) or text)

    def when(self, cells: Sequence[str]) -> str:
        if {"year", "month", "day"} <= self.roles.keys():
            return f"{self.whole(cells, 'year')}-{self.month(cells)}-{self.whole(cells, 'day')}"
        if "date" not in self.roles:
            return day_of_year(self.whole(cells, "year"), self.whole(cells, "day_of_year"))
        text = self.cell(cells, "date")
        return day_of_year(text[:4], text[4:]) if len(text) == 7 and text.isdigit() else text

    def remarking(self, remark: Remark) -> "GaugeTable":
        return replace(self, remarks=(*self.remarks, remark))


def cell_at(cells: Sequence[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def text_of(cells: Sequence[str]) -> str:
    return " ".join(filter(None, cells))


def is_time(cell: str) -> bool:
    return looks_like_date(cell) or year_in(cell) is not None


def not_understood(name: str, lines: Lines) -> InputError:
    """Make the refusal of a shape that is not known, which quotes the file and gives no reason."""
    lines = [line for line in lines if any(line[1])] or [(1, [])]
    number, cells = lines[len(lines) // 2]
    first, middle = (" | ".join(each)[:_MOST_QUOTED] for each in (lines[0][1], cells))
    return InputError(
        '{file}: the shape of the record was not understood. Lines seen: {count}, from "{first}"; line {number} is '
        '"{middle}". These are read: a row for each day, days by months, a row for each month with 31 days, monthly '
        'maxima by years, and annual maxima. The plainest are headed "date,rain_mm" or "year,maximum_mm".'
    ).format(file=name, count=len(lines), first=first, number=number, middle=middle)


def uneven_row(name: str, number: int) -> InputError:
    return InputError(
        "{name}, line {number} has not as many cells as the header, and spaces do not show which is which. Write NA "
        "in each empty cell, or save the table as CSV."
    ).format(name=name, number=number)


def require_headings(name: str, number: int, cells: Sequence[str], width: int) -> None:
    if any(cells[width:]):
        raise InputError(
            "{name}, line {overlong}: more cells than headings. Put quotes round decimals that hold the separator, and "
            "give every column a heading."
        ).format(name=name, overlong=number)


def split_text(name: str, text: str, notation: Notation) -> GaugeTable:
    """Split at the separator that sets dates, years or months apart."""
    head = [line for line in text.split("\n", HEAD_LINES)[:HEAD_LINES] if not line.startswith("#")]

    def score(separator: str | None) -> float:
        rows = [cells for line in head if len(cells := [cell.strip(' "') for cell in line.split(separator)]) > 1]
        rows = [cells for cells in rows if separator or not cells[0].endswith((",", ";"))]
        timed = sum(any(is_time(x) or meaning.role_of(x) or month_number(x) for x in cells) for cells in rows)
        numeric = sum(sum(map(bool, map(NUMBER.fullmatch, cells))) > 1 for cells in rows) if timed else 0
        return (timed + numeric / (10 if separator == "," else 2)) * (1 if separator else 0.5)

    separator = max(("\t", ";", "|", ",", None), key=score)
    if separator is None:
        lines = [(number, line.replace(" (", "(").split()) for number, line in enumerate(text.split("\n"), 1)]
    else:
        lines = split_lines(text, separator, name)
    return GaugeTable(name, lines, notation.usually("." if separator == "," else None), separator is None)


def under_header(sheet: GaugeTable) -> GaugeTable | None:
    """Find the header, and join any row of units to it."""
    lines = sheet.body
    for index, (_, cells) in enumerate(lines[:HEAD_LINES]):
        if sheet.is_spaced and cells[0] == "#":
            cells = cells[1:]
        roles = meaning.roles_of(cells)
        if "day" in roles and "month" not in roles and "date" not in roles:
            is_counted = "year" in roles and any(cell_at(x, roles["day"]) == "365" for _, x in lines)
            roles["day_of_year" if is_counted else "date"] = roles.pop("day")
        time_columns = [roles[role] for role in ("date", "year") if role in roles]
        if not time_columns or any(map(is_time, cells)):
            continue
        for start, (_, below) in enumerate(lines[index + 1 : index + 3], index + 1):
            if _RDB_FORMAT.fullmatch(below[0]):
                continue
            if any(is_time(text := cell_at(below, column)) or text[:1].isdigit() for column in time_columns):
                units = lines[index + 1][1] if start > index + 1 else []
                if any(map(NUMBER.fullmatch, units)):
                    start, units = index + 1, []
                units = [
                    "" if _RDB_FORMAT.fullmatch(text) and _RDB_FORMAT.fullmatch(units[0]) else text for text in units
                ]
                if sheet.is_spaced and 0 < len(units) < len(cells):  # the columns of time have none
                    units = [""] * (len(cells) - len(units)) + units
                return replace(
                    sheet,
                    headings=[text_of(pair) for pair in zip_longest(cells, units, fillvalue="")],
                    roles=roles,
                    preamble=[text_of(above) for _, above in lines[:index]],
                    body=[
                        line
                        for line in lines[start:]
                        if line[1] not in (cells, lines[start - 1][1]) or line[1] == below
                    ],
                )
    return None


def without_header(sheet: GaugeTable) -> GaugeTable | None:
    """Tell the columns of time by their numbers, where no heading names them."""
    lines = sheet.body
    for start, (_, cells) in enumerate(lines[:HEAD_LINES]):
        timed = [
            n for n, cell in enumerate(cells[:4]) if all(is_time(cell_at(x, n)) for _, x in lines[start : start + 2])
        ]
        if roles := next(filter(None, (_time_roles(lines[start:], column) for column in timed)), None):
            width = max(_width(row) for _, row in lines[start:] if is_time(cell_at(row, timed[0])))
            above = lines[start - 1][1] if start else []
            has_header = _width(above) == _width(cells) and all(above[1 : _width(above)])
            if (width := _width(above) if has_header else width) <= max(roles.values()) + 1:
                return None
            first = min(roles.values())
            names = [f"column {n + 1}" if n >= first else "" for n in range(width)]
            if first and len({row[0] for _, row in lines[start:]}) <= len(lines) / 20:
                roles["station"] = 0
            if roles.keys() - {"station"} == {"year", "month"} and width == max(roles.values()) + 32:
                names[-31:] = map(str, range(1, 32))
            elif roles.keys() == {"year"} and width > 12 and not has_header:  # months or stations
                return None
            return replace(
                sheet,
                headings=above if has_header else names,
                roles=roles,
                preamble=[text_of(each) for _, each in lines[: start - has_header]],
                body=lines[start:],
                has_header=has_header,
            )
    return None


def _width(cells: Sequence[str]) -> int:
    return max((n + 1 for n, cell in enumerate(cells) if cell), default=0)


def _time_roles(lines: Lines, column: int) -> dict[str, int] | None:
    if looks_like_date(lines[0][1][column]):
        return {"date": column}
    rows = [cells for _, cells in lines if year_in(cell_at(cells, column))]

    def largest(place: int) -> int:
        texts = {cell_at(cells, place) if place >= 0 else "" for cells in rows}
        counts = [re.fullmatch(r"0*([1-9]\d{0,2})([.,]0+)?", text) for text in texts]
        return max(int(count[1]) for count in counts if count) if all(counts) else 0

    if 2 * len({cells[column] for cells in rows}) > len(rows):
        return {"year": column} if column == 0 else None
    for month, day in ((1, 2), (2, 1), (-1, -2), (-2, -1)):
        if 1 <= largest(column + month) <= 12 and 28 <= largest(column + day) <= 31:
            return {"year": column, "month": column + month, "day": column + day}
    role = {12: "month", 365: "day_of_year", 366: "day_of_year"}.get(largest(column + 1))
    return {"year": column, role: column + 1} if role else None
