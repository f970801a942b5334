"""The rows of any table or layer: their cells by our names, and their numbers in our units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from watershed.core.text_files import plain_name
from watershed.core.units import Unit, unit_in, unit_of_name
from watershed.errors import InputError, name_some
from watershed.findings import Findings, Severity
from watershed.inputs.headings import Columns, Heading, looks_like
from watershed.inputs.notation import Notation
from watershed.locale import Message, listed

_NO_VALUE = {"", "na", "n_a", "nan", "nd", "n_d", "sd", "s_d", "null", "nulo", "none", "missing", "sin_dato"}
_SHEET_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/ ]*[!?]|#N/[AD]|#{2,}")
_NUMBER_AND_UNIT = re.compile(r"([-+\u2212]?[.,]?\d(?:[\d.,\s]*\d)?(?:[eE][-+]?\d+)?)\s*([^\d\s.,:/].*)")
_RATIO = re.compile(r"([\d.,]+)\s*([HV]?)\s*[:/]\s*([\d.,]+)\s*([HV]?)", re.IGNORECASE)
_PLAIN_DIMENSIONS = ("period", "side slope", "price")  # nobody need say their unit


def is_no_value(text: str) -> bool:
    """Whether a cell is empty or says so, as n/a, a dash or a spreadsheet's #DIV/0! do."""
    return plain_name(text) in _NO_VALUE or bool(_SHEET_ERROR.fullmatch(text))


def line_of(name: str, number: int) -> Message:
    return Message("{name}, line {number}").format(name=name, number=number)


@dataclass(frozen=True)
class Row:
    place: str
    cells: Mapping[str, str]
    notation: Notation = field(default_factory=Notation)
    headings: Mapping[str, Heading] = field(default_factory=dict)
    number_in_file: int = 0

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def refusal(self, problem: str | InputError) -> InputError:
        return InputError(listed([self.place, problem], ": "))

    def optional_number(self, column: str, lowest: float, highest: float, bare: Unit | None = None) -> float | None:
        """Read a number into the unit that the column's name ends in. `bare` is the unit where none is declared."""
        if not (text := self.text(column)):
            return None
        try:
            value = self._in_our_unit(column, text, bare)
        except InputError as problem:
            raise self.refusal(problem) from None
        if not lowest <= value <= highest:
            raise self.refusal(
                Message("{column} is {text}. Give a number from {lowest:g} to {highest:g}.").format(
                    column=self._heading(column), text=self.as_read(column, value), lowest=lowest, highest=highest
                )
            )
        return value

    def number(self, column: str, lowest: float, highest: float, bare: Unit | None = None) -> float:
        value = self.optional_number(column, lowest, highest, bare)
        if value is None:
            raise self.refusal(Message("{column} is empty. Give a number.").format(column=self._heading(column)))
        return value

    def _heading(self, column: str) -> str:
        """Name a column as the file does, if that is in the same unit."""
        heading = self.headings.get(column)
        return heading.text if heading and heading.unit in (None, unit_of_name(column)) else column

    def as_read(self, column: str, value: float) -> str:
        """Quote a cell, after its value in our unit if that differs."""
        heading, text = self.headings.get(column), self.text(column)
        is_converted = _unit_text(text) or (heading and heading.unit not in (None, unit_of_name(column)))
        return f"{value:.6g} ({heading.text if heading else column}: {text})" if is_converted else text

    def _in_our_unit(self, column: str, text: str, bare: Unit | None) -> float:
        wanted, heading = unit_of_name(column), self.headings.get(column)
        if wanted and wanted.dimension in ("ratio", "side slope") and (sides := _RATIO.fullmatch(text)):
            return self._ratio(column, sides, wanted)
        if wanted and (unit := unit_in(_unit_text(text), wanted.dimension)):
            return unit.convert(self.notation.number(column, text.removesuffix(_unit_text(text)).strip()), wanted)
        value = self.notation.number(heading.text if heading else column, text)
        if not (wanted and heading):
            return value
        if not (unit := heading.unit or bare or (wanted if _may_be_bare(heading) else None)):
            raise InputError('the heading "{heading}" does not say its unit. Add it, as in {column}.').format(
                heading=heading.text, column=column
            )
        return unit.convert(value, wanted)

    def _ratio(self, column: str, sides: re.Match[str], wanted: Unit) -> float:
        """Read a grade as 1:2000, or a side slope as 1.5:1 or 1V:2H. A bare 1:2 is read both ways, so is refused."""
        first, second = (self.notation.number(column, sides[place]) for place in (1, 3))
        marks = (sides[2] + sides[4]).upper()
        if wanted.dimension == "ratio" and not marks and first == 1 <= second:
            return Unit("ratio", 1).convert(1 / second, wanted)
        if wanted.dimension == "side slope" and (marks in ("HV", "VH") or (not marks and second == 1)):
            across, up = (second, first) if marks == "VH" else (first, second)
            if up:
                return across / up
        raise InputError(
            '{column} is "{text}", which can be read in two ways. Write a side slope as 1.5 or 1.5H:1V, and a grade as '
            "0.0005 or 1:2000."
        ).format(column=column, text=sides[0])


def _unit_text(cell: str) -> str:
    return found[2] if (found := _NUMBER_AND_UNIT.fullmatch(cell)) and not _is_exponent(found[2]) else ""


def _is_exponent(text: str) -> bool:
    return bool(re.fullmatch(r"[eE][-+]?\d+", text))


def _may_be_bare(heading: Heading) -> bool:
    """Whether a heading with no unit is taken in ours. An area, a time or a flow has too many usual ones."""
    wanted = unit_of_name(heading.column)
    return heading.is_listed or wanted == Unit("length", 1) or bool(wanted and wanted.dimension in _PLAIN_DIMENSIONS)


def serving(file: str, found: Mapping[int, Heading], first_serves: bool = False) -> dict[int, Heading]:
    """Choose one heading for each column. Two of the listed ones are refused, unless the first is to serve."""
    chosen: dict[int, Heading] = {}
    for index, heading in sorted(found.items(), key=lambda item: item[1].rank):
        rival = next((each for each in chosen.values() if each.column == heading.column), None)
        if rival is None:
            chosen[index] = heading
        elif _are_rivals(rival, heading) and not (first_serves or heading.column == "name"):
            raise InputError('{file} has {column} twice, as "{one}" and as "{other}". Keep one.').format(
                file=file, column=heading.column, one=rival.text, other=heading.text
            )
    for heading in (each for each in chosen.values() if each.strange_unit):
        raise InputError(
            '{file}: "{heading}" is in "{unit}", which cannot be converted to {column}. Convert the values, and head '
            "them {column}."
        ).format(file=file, heading=heading.text, unit=heading.strange_unit, column=heading.column)
    return chosen


def _are_rivals(better: Heading, other: Heading) -> bool:
    return better.rank >= 0 and not other.strange_unit and (other.is_listed or not better.is_listed)


def checked_rows(file: str, rows: Sequence[Row], findings: Findings, stated: Sequence[str] = ()) -> list[Row]:
    """Empty the cells that hold no number, and report them and each unit that was converted or assumed.

    The unit of the `stated` columns is given in some other way.
    """
    rows, blanks, converted, assumed = list(rows), dict[str, None](), [], []
    for column, heading in rows[0].headings.items() if rows else ():
        wanted, texts = unit_of_name(column), {row.text(column) for row in rows} - {""}
        is_numeric = wanted or all(is_no_value(text) or text.lstrip("+-.,")[:1].isdigit() for text in texts)
        # "NA" may be a name or a class, and a dash alone is no news.
        gone = {text for text in texts if _SHEET_ERROR.fullmatch(text) or (is_numeric and is_no_value(text))}
        if gone and not (column in ("class", "name") or column.endswith("_id")):
            blanks |= dict.fromkeys(f"{heading.text} = {text}" for text in sorted(gone) if plain_name(text))
            rows = [replace(row, cells={**row.cells, column: ""}) if row.text(column) in gone else row for row in rows]
        if wanted is None:
            continue
        units = {text: unit_in(_unit_text(text), wanted.dimension) for text in texts - gone}
        bare = sorted(text for text, unit in units.items() if not unit and re.fullmatch(r"[-+\d.,]*[1-9][\d.,]*", text))
        foreign = sorted(text for text, unit in units.items() if unit not in (None, wanted))
        if bare and foreign and heading.unit is None and column not in stated:
            raise InputError(
                '{file}: "{heading}" has "{one}" with a unit and "{other}" with none. Put the unit in every cell, or '
                "in the heading."
            ).format(file=file, heading=heading.text, one=foreign[0], other=bare[0])
        if wanted.dimension in ("time", "flow"):  # which have no usual unit, so are always converted
            continue
        if foreign or (bare and heading.unit not in (None, wanted)):
            converted.append(f"{heading.text} \N{RIGHTWARDS ARROW} {column}")
        elif bare and not heading.unit and _is_assumed(heading, wanted) and column not in stated:
            assumed.append(f"{heading.text} = {column}")
    if blanks:
        findings.add("warning", "cells_taken_as_empty", file=file, cells=name_some(blanks))
    if converted:
        findings.add("info", "units_converted", file=file, columns=name_some(converted))
    if assumed:
        findings.add("warning", "unit_assumed", file=file, columns=name_some(assumed))
    return rows


def _is_assumed(heading: Heading, wanted: Unit) -> bool:
    """Whether a heading with no unit is worth a warning. A Shapefile cuts bed_width_ft and bed_width_m alike."""
    is_plain = wanted.dimension in _PLAIN_DIMENSIONS or heading.column in ("grade", "passing_pct")
    return _may_be_bare(heading) and heading.rank >= 0 and not is_plain


def report_unused(
    file: str, unused: Sequence[str], lacking: Columns, findings: Findings, code: str, severity: Severity = "info"
) -> None:
    """Name the columns that were not used, and warn of any that looks like one of the `lacking`."""
    if like := [f"{text} ({column})" for text in unused if (column := looks_like(text, lacking))]:
        findings.add("warning", "column_like_known", file=file, columns=name_some(like))
    if unused:
        findings.add(severity, code, file=file, fields=name_some(unused))
