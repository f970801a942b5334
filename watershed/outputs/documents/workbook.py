"""A workbook of schedules, headed in the project's language."""

import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from watershed.outputs.fields import Layers, Record, records
from watershed.outputs.folder import Writer
from watershed.outputs.terms import KEYWORDS

_FORMATS = {
    "collector_chainage_m": '0"+"000.0',
    "grade": "0.00000",
    "manning_n": "0.0000",
    "share": "0.0%",
    "right_of_way_ha": "#,##0.00",
    "_m3s": "0.000",
    "_ha": "#,##0.0",
    "_m3": "#,##0",
    "grassing_m2": "#,##0",
    "cost": "#,##0",
    "": "#,##0.00",
}
_WIDTHS = {"reason": 100, "message": 100, "item": 45} | dict.fromkeys((*KEYWORDS, "code"), 22)
_HEAD = {"bold": True, "bg_color": "#DDE8F3", "text_wrap": True, "align": "center", "valign": "vcenter"}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_MOST_ROWS = 1_048_575  # below the heading, in Excel


@dataclass(frozen=True)
class Schedule:
    """A sheet of a workbook. Its columns are headed by their `terms`."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Record]
    terms: Mapping[str, str]


def layer_schedules(layers: Layers, terms: Mapping[str, str]) -> list[Schedule]:
    return [
        Schedule(terms[f"sheet_{name}"], [field for field in frame if field != "geometry"], records(frame), terms)
        for name, frame in layers.items()
    ]


def workbook_writer(schedules_of: Callable[[], Iterable[Schedule]]) -> Writer:
    def write(path: Path) -> None:
        from xlsxwriter import Workbook

        made = io.BytesIO()  # in memory, so that a full disk raises a plain OSError
        with Workbook(made, {"in_memory": True, "nan_inf_to_errors": True}) as book:
            for schedule in schedules_of():
                _add_sheet(book, **vars(schedule))
        path.write_bytes(made.getbuffer())

    return write


def _add_sheet(book: Any, title: str, columns: Sequence[str], rows: Sequence[Record], terms: Mapping[str, str]) -> None:
    """Add a schedule. Rows beyond what a sheet can hold go on in another."""
    head, indented = book.add_format(_HEAD), book.add_format({"indent": 1, "align": "left"})
    styles = (next(style for ending, style in _FORMATS.items() if name.endswith(ending)) for name in columns)
    formats = [book.add_format({"num_format": style}) for style in styles]
    for page, first in enumerate(range(0, len(rows) or 1, _MOST_ROWS), 1):
        sheet = book.add_worksheet(f"{title[:27]} {page}" if first else title)
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, 48)
        for column, name in enumerate(columns):
            sheet.set_column(column, column, _WIDTHS.get(name, 14))
            sheet.write_string(0, column, terms[name], head)
            for number, row in enumerate(rows[first : first + _MOST_ROWS], 1):
                if isinstance(value := row.get(name), str):  # never a formula, even if it starts with =
                    text = terms[value] if name in KEYWORDS else _CONTROL_CHARACTERS.sub(" ", value)
                    sheet.write_string(number, column, text, indented)
                elif isinstance(value, float):
                    sheet.write_number(number, column, value, formats[column])
                elif value is not None:
                    sheet.write(number, column, value)
