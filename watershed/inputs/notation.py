"""How a file writes numbers and dates: what its cells show, and what a line above its header sets."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from watershed.core.text_files import NUMBER, plain_name
from watershed.errors import InputError

Lines = Sequence[tuple[int, list[str]]]
"""The cells of each line, after its number."""

_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"(?P<whole>[-+]?[1-9][0-9]{0,2}(?P<gap>[., \u00a0\u202f])[0-9]{3}(?:(?P=gap)[0-9]{3})*)"
    r"(?:(?!(?P=gap))(?P<mark>[.,])(?P<decimals>[0-9]+))?"
)
_SETTING = re.compile(r'[\s"#,;|]*(decimal_mark|date_order)[\s",;|]*[=:]?(.*)', re.IGNORECASE)
_MARKS = {"point": ".", "punto": ".", "comma": ",", "coma": ","}
_DAY_FIRST = {"day_first": True, "month_first": False}
_HEAD_LINES = 100


@dataclass(frozen=True)
class Notation:
    """How a table writes numbers and dates. The default is that of a layer, which has no line for settings."""

    decimal_mark: str | None = "."  # None if the file does not show which it uses
    is_mark_set: bool = False
    day_first: bool | None = None
    takes_settings: bool = False
    is_workbook: bool = False  # whose numeric cells reach us with a point, whatever is set

    def usually(self, mark: str | None) -> Self:
        return self if self.is_mark_set else replace(self, decimal_mark=mark)

    def shown_by(self, cells: Iterable[str]) -> Self:
        marks = {_clear_mark(re.sub(r"(?<=\d)\s*[^\d\s.,:/eE].*", "", cell)) for cell in cells} - {None}  # with no unit
        return self.usually(marks.pop() if len(marks) == 1 else None) if marks else self

    def number(self, name: str, written: str) -> float:
        """
        >>> [Notation().number("area", text) for text in ("12,5", "1.250,5", "1 250", "1,250,000")]
        [12.5, 1250.5, 1250.0, 1250000.0]
        """
        text = written.replace("\u2212", "-")
        if _MAYBE_THOUSANDS.fullmatch(text) and text[-4] != self.decimal_mark:
            if self.is_mark_set:
                return float(text[:-4] + text[-3:])
            if self.takes_settings:
                raise InputError(
                    '{name} is "{text}", which may be thousands or decimals. Add the line "decimal_mark = point" or '
                    '"decimal_mark = comma" at the top of the file.'
                ).format(name=name, text=text)
            raise InputError(
                '{name} is "{text}", which may be thousands or decimals. Write {whole}{rest} for the one or '
                "{text}0 for the other."
            ).format(name=name, text=text, whole=text[:-4], rest=text[-3:])
        shown = _clear_mark(text)
        if self.is_mark_set and shown not in (None, self.decimal_mark) and not (self.is_workbook and shown == "."):
            raise InputError(
                '{name} is "{text}", against the decimal_mark that the file sets. Correct one of them.'
            ).format(name=name, text=text)
        if NUMBER.fullmatch(text):
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return float(f"{grouped['whole'].replace(grouped['gap'], '')}.{grouped['decimals'] or 0}")
        raise InputError('{name} is "{written}". Write a number, alone or with a unit of its kind.').format(
            name=name, written=written
        )


def _clear_mark(text: str) -> str | None:
    """The decimal mark, if this number leaves no doubt of it."""
    if _MAYBE_THOUSANDS.fullmatch(text):
        return None
    if NUMBER.fullmatch(text):
        return next((mark for mark in ".," if mark in text), None)
    grouped = _GROUPED.fullmatch(text)
    return grouped["mark"] or {".": ",", ",": "."}.get(grouped["gap"]) if grouped else None


def settings_in_text(file_name: str, text: str) -> tuple[str, Notation]:
    """The text with its lines of settings left empty, and what they set."""
    lines = text.split("\n", _HEAD_LINES)
    used, notation = _settings(file_name, lines[:_HEAD_LINES])
    return "\n".join("" if index in used else line for index, line in enumerate(lines)), notation


def settings_in_sheet(file_name: str, lines: Lines) -> tuple[Lines, Notation]:
    used, notation = _settings(file_name, [" ".join(cells) for _, cells in lines[:_HEAD_LINES]])
    emptied = [(number, [] if index in used else cells) for index, (number, cells) in enumerate(lines)]
    return emptied, replace(notation, is_workbook=True)


def _settings(file_name: str, lines: list[str]) -> tuple[set[int], Notation]:
    found = {index: match for index, line in enumerate(lines) if (match := _SETTING.fullmatch(line))}
    given = {plain_name(match[1]): plain_name(match[2]) for match in found.values()}
    mark, order = given.get("decimal_mark"), given.get("date_order")
    if len(given) < len(found):
        raise InputError("{file_name} sets decimal_mark or date_order twice. Keep one line for each.").format(
            file_name=file_name
        )
    if mark not in (None, *_MARKS):
        raise InputError('{file_name}: write "decimal_mark = point" or "decimal_mark = comma", in words.').format(
            file_name=file_name
        )
    if order not in (None, *_DAY_FIRST):
        raise InputError('{file_name}: write "date_order = day-first" or "date_order = month-first".').format(
            file_name=file_name
        )
    return set(found), Notation(_MARKS.get(mark or "", "."), bool(mark), _DAY_FIRST.get(order or ""), True)
