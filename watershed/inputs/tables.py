"""The one reader of users' tables."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from watershed.core.text_files import decoded, plain_name, read_bytes
from watershed.errors import InputError, library_words
from watershed.inputs.notation import Lines, Notation, settings_in_sheet, settings_in_text
from watershed.inputs.workbooks import ZIP_MARK, refuse_old_workbook, sheets_of
from watershed.locale import Message

Columns = Mapping[str, Sequence[str]]
"""Each column's name, with the other headings that it may have."""

_GUARD = re.compile(r"^'(?=[-+=@])")  # what we write to keep a spreadsheet from running a name


def line_of(name: str, number: int) -> Message:
    return Message("{name}, line {number}").format(name=name, number=number)


@dataclass(frozen=True)
class Row:
    place: str
    cells: Mapping[str, str]
    notation: Notation = field(default_factory=Notation)

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def refusal(self, problem: str | InputError) -> InputError:
        return InputError("{place}: {problem}").format(place=self.place, problem=problem)

    def optional_number(self, column: str, lowest: float, highest: float) -> float | None:
        text = self.text(column)
        if not text:
            return None
        try:
            value = self.notation.number(column, text)
        except InputError as problem:
            raise self.refusal(problem) from None
        if not lowest <= value <= highest:
            raise self.refusal(
                Message("{column} is {text}. Give a number from {lowest:g} to {highest:g}.").format(
                    column=column, text=text, lowest=lowest, highest=highest
                )
            )
        return value

    def number(self, column: str, lowest: float, highest: float) -> float:
        value = self.optional_number(column, lowest, highest)
        if value is None:
            raise self.refusal(Message("{column} is empty. Give a number.").format(column=column))
        return value


def read_table(path: Path, columns: Columns, required: Sequence[str]) -> list[Row]:
    """The rows under the first line that has the required headings, whatever the encoding and separator."""
    lines, notation = table_lines(path, columns)
    return rows_of(path.name, lines, columns, required, notation)


def table_lines(path: Path, columns: Columns) -> tuple[Lines, Notation]:
    """Split a file into cells, by the separator or from the sheet that shows most known headings."""
    data = read_bytes(path)
    refuse_old_workbook(data, path.name)
    if is_workbook := data.startswith(ZIP_MARK):
        sheets: list[Lines] = [*sheets_of(data, path.name).values()] or [[]]
        readings = [settings_in_sheet(path.name, lines) for lines in sheets]
    else:
        text, notation = settings_in_text(path.name, decoded(data, path.name))
        readings = [(split_lines(text, x, path.name), notation.usually("." if x == "," else None)) for x in ",;\t|"]
    scores = [max((len(known_headings(cells, columns)) for _, cells in lines), default=0) for lines, _ in readings]
    if is_workbook and max(scores) > 1 and scores.count(max(scores)) > 1:
        raise InputError("{file} has such a table on several sheets. Put all the rows on one.").format(file=path.name)
    return readings[scores.index(max(scores))]


def rows_of(name: str, lines: Lines, columns: Columns, required: Sequence[str], notation: Notation) -> list[Row]:
    """Rows from numbered lines of cells."""
    known = [known_headings(cells, columns) for _, cells in lines]
    start = next((index for index, found in enumerate(known) if set(required) <= set(found.values())), None)
    if start is None:
        missing = [column for column in required if column not in max(known, key=len, default={}).values()]
        raise InputError("{name}: no column {missing}. The header needs {required}.").format(
            name=name, missing=", ".join(missing), required=", ".join(required)
        )
    header, headings = lines[start][1], known[start]
    if repeated := sorted({column for column in headings.values() if list(headings.values()).count(column) > 1}):
        raise InputError("{name}: the header has {repeated} twice. Keep one.").format(
            name=name, repeated=", ".join(repeated)
        )
    body = [(number, cells) for number, cells in lines[start + 1 :] if any(cells) and cells != header]
    if not body:
        raise InputError("{name}: there are no rows under the header. Add them.").format(name=name)
    notation = notation.shown_by({cell for _, cells in body for cell in cells})
    width = max(index for index, heading in enumerate(header) if heading) + 1
    rows = []
    for number, cells in body:
        named = {headings[i]: cell for i, cell in enumerate(cells) if i in headings}
        row = Row(line_of(name, number), named, notation)
        if any(cells[width:]):
            raise row.refusal(
                Message("more cells than headings. Put quotes round text or decimals that hold the separator.")
            )
        if plain_name(next(filter(None, cells))) in ("total", "totals", "totales", "sum", "suma"):
            raise row.refusal(Message("this looks like a row of totals. Delete it, or give it another name."))
        rows.append(row)
    return rows


def split_lines(text: str, separator: str, name: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        return [(reader.line_num, [_GUARD.sub("", cell.strip()) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError("{name}, line {line_num}: {error}. Save the table again as CSV.").format(
            name=name, line_num=reader.line_num, error=library_words(error)
        ) from None


def known_headings(cells: Sequence[str], columns: Columns) -> dict[int, str]:
    names = {heading.replace("_", ""): name for name, others in columns.items() for heading in (name, *others)}
    squeezed = (plain_name(cell).replace("_", "") for cell in cells)
    return {index: names[cell] for index, cell in enumerate(squeezed) if cell in names}
