"""The sheets of a workbook (.xlsx, .xls or .ods), as lines of text."""

import io
import re
import struct
import warnings
import zlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from watershed.core.size_limits import require_small_unzipped
from watershed.core.units import unit_in
from watershed.errors import InputError, library_words

ZIP_MARK, _OLD_EXCEL_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (BadZipFile, EOFError, LookupError, OSError, RuntimeError, SyntaxError, TypeError, ValueError, zlib.error)
_ODF = "{{urn:oasis:names:tc:opendocument:xmlns:{}:1.0}}{}".format
_MOST_REPEATS = 1024  # of a filled cell or row; empty ones are repeated to the end of the sheet
MERGED = "\N{UPWARDS ARROW}"  # stands for a cell that is merged with the one above
Sheet = Iterator[tuple[int, list[str]]]


def is_workbook(data: bytes) -> bool:
    if not data.startswith(ZIP_MARK):
        return data.startswith(_OLD_EXCEL_MARK)
    try:
        return bool({"content.xml", "xl/workbook.xml"} & set(ZipFile(io.BytesIO(data)).namelist()))
    except (BadZipFile, ValueError, NotImplementedError):
        return b"[Content_Types]" in data or b"opendocument" in data[:200]


def sheets_of(data: bytes, file_name: str, marks: bool = False) -> dict[str, list[tuple[int, list[str]]]]:
    """Read each sheet. With `marks`, a merged cell and a formula with no stored value do not pass for empty."""
    try:
        if data.startswith(_OLD_EXCEL_MARK):
            return {title: list(lines) for title, lines in _xls_sheets(data, marks)}
        with ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            require_small_unzipped(file_name, sum(member.file_size for member in archive.infolist()))
            warnings.simplefilter("ignore", UserWarning)  # of styles and extensions, which are not read
            is_open = "content.xml" in archive.namelist()
            sheets = _ods_sheets(archive.read("content.xml"), marks) if is_open else _xlsx_sheets(data, marks)
            return {title: list(lines) for title, lines in sheets}
    except _DAMAGE as error:
        raise InputError(
            "{file} cannot be read as a workbook ({error}). Save it again, with no password, as .xlsx or CSV."
        ).format(file=file_name, error=library_words(error)) from None


def _xlsx_sheets(data: bytes, marks: bool) -> Iterator[tuple[str, Sheet]]:
    from openpyxl import load_workbook

    as_typed = load_workbook(io.BytesIO(data)) if marks else None
    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # some programs write a wrong size
        rows, spans = [], []
        for row in sheet.iter_rows():
            rows.append([_text(cell.value, cell.number_format or "") for cell in row])
            for column, cell in enumerate(row if as_typed else ()):
                is_blank = as_typed and cell.value is None and cell.data_type == "n"
                if is_blank and as_typed and as_typed[sheet.title].cell(len(rows), column + 1).data_type == "f":
                    rows[-1][column] = "#FORMULA?"
        if as_typed:
            spans = [(each.min_row - 1, each.max_row, each.min_col - 1) for each in as_typed[sheet.title].merged_cells]
        yield sheet.title, _with_merged(enumerate(rows, 1), spans)


def _with_merged(lines: Iterable[tuple[int, list[str]]], spans: Sequence[tuple[int, int, int]]) -> Sheet:
    """Mark the cells under the first of each span: its first row and the one after its last, from 0, and its column."""
    for number, cells in lines:
        for column in (column for first, stop, column in spans if first < number - 1 < stop and any(cells)):
            cells = [*cells, *[""] * (column + 1 - len(cells))]
            cells[column] = MERGED
        yield number, cells


def _xls_sheets(data: bytes, marks: bool) -> Iterator[tuple[str, Sheet]]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError, struct.error) as error:
        raise ValueError(error) from None

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        value = xlrd.xldate_as_datetime(cell.value, book.datemode) if cell.ctype == xlrd.XL_CELL_DATE else cell.value
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _text(value, style.format_str if style else "")

    for sheet in book.sheets():
        lines = enumerate(([text(cell) for cell in row] for row in sheet.get_rows()), 1)
        yield sheet.name, _with_merged(lines, [span[:3] for span in sheet.merged_cells if marks])


def _ods_sheets(content: bytes, marks: bool) -> Iterator[tuple[str, Sheet]]:
    """Read OpenDocument's XML. The libraries that do lose which cells are percentages, or take minutes."""

    def repeats(element: ElementTree.Element, what: str) -> int:
        return int(element.get(_ODF("table", f"number-{what}-repeated"), 1))

    def text(cell: ElementTree.Element) -> str:
        shown = " ".join("".join(part.itertext()) for part in cell.findall(_ODF("text", "p"))).strip()
        kind, value = (cell.get(_ODF("office", name), "") for name in ("value-type", "value"))
        if value and not shown.startswith(("#", "Err:")):
            return _text(float(value), "%" if kind == "percentage" else '"{}"'.format(shown.lstrip("-0123456789., ")))
        return cell.get(_ODF("office", "date-value"), shown)

    def lines(table: ElementTree.Element) -> Sheet:
        number, spans = 1, []
        for row in table.iter(_ODF("table", "table-row")):
            cells: list[str] = []
            for cell in row:
                if marks and (count := int(cell.get(_ODF("table", "number-rows-spanned"), 1))) > 1:
                    spans.append((number - 1, number - 1 + count, len(cells)))
                cells += [text(cell)] * min(repeats(cell, "columns"), _MOST_REPEATS)
            while cells and not cells[-1]:
                cells.pop()
            numbers = range(number, number + min(repeats(row, "rows"), _MOST_REPEATS))
            yield from _with_merged(((each, cells) for each in numbers), spans)
            number += repeats(row, "rows")

    if b"<!DOCTYPE" in content:  # no spreadsheet has one, and its entities could fill the memory
        raise ValueError("DOCTYPE")
    for table in ElementTree.fromstring(content).iter(_ODF("table", "table")):
        yield table.get(_ODF("table", "name"), ""), lines(table)


def _text(value: object, style: str) -> str:
    """Write a cell as text. It keeps a unit that its format shows; a percentage stores a hundredth of that."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        is_percentage = "%" in re.sub(r'"[^"]*"|\\.', "", style)
        number = float(f"{100 * value:.15g}" if is_percentage else value)
        text = str(int(number)) if number.is_integer() else repr(number)
        text += "0" * bool(re.search(r"\.\d{3}$", text))  # so that 1.234 is never taken for thousands
        shown = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)', style.partition(";")[0]))).strip()
        return text + ("%" if is_percentage else f" {shown}" if unit_in(shown) else "")
    return "" if value is None else str(value).strip()
