"""Users' tables, as text or workbooks: where the header is, and which lines are rows."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from watershed.core.text_files import NUMBER, decoded, plain_name, read_bytes
from watershed.core.units import unit_in, unit_of_name, words_of
from watershed.errors import InputError, library_words, name_some
from watershed.findings import Findings, Severity
from watershed.inputs.headings import Columns, Heading, known_headings, named_heading
from watershed.inputs.notation import Lines, Notation, settings_in_sheet, settings_in_text
from watershed.inputs.rows import Row, checked_rows, is_no_value, line_of, report_unused, serving
from watershed.inputs.workbooks import MERGED, is_workbook, sheets_of
from watershed.locale import Message

SUFFIXES = (".csv", ".txt", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_GUARD = re.compile(r"^'(?=[-+=@])")  # what we write to keep a spreadsheet from running a name
_TOTALS = re.compile(r"((.*_)?(sub)?total(s|es)?|sum|sumas?|sumatoria|σ)(_.*)?|promedios?|average|mean")  # noqa: RUF001
_NOTE = re.compile(r"\*|(not[ae]s?|fuente|source|obs\w*)\b.*\s", re.IGNORECASE)
_HEAD_LINES = 200


def read_table(
    path: Path,
    columns: Columns,
    required: Sequence[str],
    findings: Findings,
    named: Mapping[str, str] | None = None,
    stated: Sequence[str] = (),
) -> list[Row]:
    """Read the rows under the first line that has the required headings, whatever the encoding and separator.

    `named` gives the user's own heading for a column. The unit of the `stated` columns is given in some other way.
    """
    lines, notation = table_lines(path, columns)
    return rows_of(path.name, lines, columns, required, notation, findings, named, stated)


def table_lines(path: Path, columns: Columns) -> tuple[Lines, Notation]:
    """Split a file into cells, by the separator or from the sheet that shows most known headings."""
    data = read_bytes(path)
    if has_sheets := is_workbook(data):
        sheets: list[Lines] = [*sheets_of(data, path.name, marks=True).values()] or [[]]
        readings = [settings_in_sheet(path.name, lines) for lines in sheets]
    else:
        text, notation = settings_in_text(path.name, decoded(data, path.name))
        readings = [(split_lines(text, x, path.name), notation.usually("." if x == "," else None)) for x in ",;\t|"]
    scores = [len(columns_in(lines, columns)) for lines, _ in readings]
    if has_sheets and max(scores) > 1 and scores.count(max(scores)) > 1:
        raise InputError("{file} has such a table on several sheets. Put all the rows on one.").format(file=path.name)
    return readings[scores.index(max(scores))]


def columns_in(lines: Lines, columns: Columns) -> set[str]:
    """Find the columns of the line that has most of them."""
    found = ({each.column for each in known_headings(cells, columns).values()} for _, cells in lines[:_HEAD_LINES])
    return max(found, key=len, default=set())


def rows_of(
    name: str,
    lines: Lines,
    columns: Columns,
    required: Sequence[str],
    notation: Notation,
    findings: Findings,
    named: Mapping[str, str] | None = None,
    stated: Sequence[str] = (),
) -> list[Row]:
    """Make rows of numbered lines of cells, as `read_table` does."""
    start, found = _header(name, lines, columns, required, named or {})
    header, headings = lines[start][1], serving(name, found)
    body = [(number, cells) for number, cells in lines[start + 1 :] if any(cells) and cells != header]
    if body and (with_units := _with_units(name, headings, body[0][1])):
        headings, body = with_units, [line for line in body if line[1] != body[0][1]]
    notes = [line for line in body if _is_note(line[1])]
    _refuse_units_elsewhere(name, headings, [*lines[:start], *notes])
    body = _unmerged(name, headings, [line for line in body if line not in notes])
    totals = {number: label for number, cells in body if (label := _label_of_totals(cells))}
    if not (body := [line for line in body if line[0] not in totals]):
        raise InputError("{name}: there are no rows under the header. Add them.").format(name=name)
    if totals:
        findings.add(
            "warning", "totals_left_out", file=name, lines=name_some(f'{n} ("{x}")' for n, x in totals.items())
        )
    notation = notation.shown_by({cell for _, cells in body for cell in cells})
    width, by_column = max(i for i, text in enumerate(header) if text) + 1, {x.column: x for x in headings.values()}
    rows = []
    for number, cells in body:
        own = {headings[i].column: cell for i, cell in enumerate(cells) if i in headings}
        rows.append(Row(line_of(name, number), own, notation, by_column, number))
        if any(cells[width:]):
            raise rows[-1].refusal(
                Message("more cells than headings. Put quotes round text or decimals that hold the separator.")
            )
    filled = sorted({i for _, cells in body for i, cell in enumerate(cells) if cell} - headings.keys())
    lacking = {column: others for column, others in columns.items() if column not in by_column}
    has_numbers = any(NUMBER.fullmatch(cells[i]) for _, cells in body for i in filled if i < len(cells))
    severity: Severity = "warning" if has_numbers and lacking else "info"  # a table is made for us, unlike a layer
    report_unused(name, [header[i] or f"#{i + 1}" for i in filled], lacking, findings, "columns_not_used", severity)
    return checked_rows(name, rows, findings, stated)


def _header(
    name: str, lines: Lines, columns: Columns, required: Sequence[str], named: Mapping[str, str]
) -> tuple[int, dict[int, Heading]]:
    best: set[str] = set()
    for start, (_, cells) in enumerate(lines[:_HEAD_LINES]):
        found = known_headings(cells, columns)
        for column, text in named.items():
            found |= {i: named_heading(x, column) for i, x in enumerate(cells) if plain_name(x) == plain_name(text)}
        has = {each.column for each in found.values() if each.rank < 0 or each.column not in named}
        if has >= {*required, *named}:
            return start, found
        best = max(best, has, key=len)
    needed = {column: named.get(column, column) for column in (*required, *named)}
    raise InputError("{name}: no column {missing}. The header needs {required}.").format(
        name=name,
        missing=", ".join(needed[each] for each in needed if each not in best),
        required=", ".join(needed.values()),
    )


def _with_units(name: str, headings: Mapping[int, Heading], cells: Sequence[str]) -> dict[int, Heading] | None:
    """Add to the headings the units of the line beneath them. None if that is a row like the others."""
    texts = {i: cells[i] for i in headings if i < len(cells) and (not is_no_value(cells[i]) or unit_in(cells[i]))}
    wanted = {i: unit for i in texts if (unit := unit_of_name(headings[i].column))}
    units = {i: unit_in(texts[i], unit.dimension) for i, unit in wanted.items()}
    if not any(units.values()) or any(re.match(r"[-+.,]?\d", texts[i]) for i in wanted):
        return None
    joined = dict(headings)
    for index, text in texts.items():
        heading, unit = headings[index], units.get(index)
        if unit and heading.unit not in (None, unit):
            raise InputError('{file}: "{heading}" has "{unit}" beneath it, another unit. Correct one of them.').format(
                file=name, heading=heading.text, unit=text
            )
        if index in wanted or "/" in text or unit_in(text):
            both, strange = f"{heading.text} ({text.strip('()[]')})", "" if unit else text
            joined[index] = replace(heading, text=both, unit=unit, strange_unit=strange)
    return serving(name, joined)


def _is_note(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) == 1 and bool(_NOTE.match(filled[0]))


def _refuse_units_elsewhere(name: str, headings: Mapping[int, Heading], lines: Lines) -> None:
    """Refuse a title or a note that gives another unit than the one in which a bare heading would be read."""
    bare = [(each, unit) for each in headings.values() if not each.unit and (unit := unit_of_name(each.column))]
    for number, cells in lines:
        words = words_of(re.sub(r"[(\[]", " in ", " ".join(cells)))
        after = [words[place + 1 :] for place, word in enumerate(words) if word in ("in", "en")]
        for heading, wanted in bare:
            said = (unit_in(" ".join(rest[:count]), wanted.dimension) for rest in after for count in (1, 2))
            if set(said) - {None, wanted}:
                raise InputError(
                    '{place} gives a unit, and the heading "{heading}" has none. Put the unit in the heading, in '
                    "brackets."
                ).format(place=line_of(name, number), heading=heading.text)


def _unmerged(name: str, headings: Mapping[int, Heading], body: Lines) -> list[tuple[int, list[str]]]:
    """Give each row the value of a cell that is merged over it. An area would then count twice, so is refused."""
    above: dict[int, str] = {}
    for number, cells in body:
        for index in (index for index, cell in enumerate(cells) if cell == MERGED):
            if index in headings and headings[index].column.endswith("_ha"):
                raise InputError(
                    '{place}: "{heading}" is merged over several rows. Give each row its own area.'
                ).format(place=line_of(name, number), heading=headings[index].text)
            cells[index] = above.get(index, "")
        above = dict(enumerate(cells))
    return list(body)


def _label_of_totals(cells: Sequence[str]) -> str | None:
    first = next(filter(None, cells))
    return first if _TOTALS.fullmatch(plain_name(first)) else None


def split_lines(text: str, separator: str, name: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        return [(reader.line_num, [_GUARD.sub("", cell.strip()) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError("{name}, line {line_num}: {error}. Save the table again as CSV.").format(
            name=name, line_num=reader.line_num, error=library_words(error)
        ) from None
