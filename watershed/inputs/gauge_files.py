"""Finding the series in a gauge's file, be it text, a workbook or a zip of them."""

import hashlib
import io
import re
import zlib
from collections import Counter, OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from watershed.core.size_limits import require_small_unzipped
from watershed.core.text_files import decoded, plain_name, read_bytes
from watershed.errors import InputError, library_words, name_some
from watershed.inputs.dates import year_in
from watershed.inputs.gauge_headings import month_columns
from watershed.inputs.gauge_layouts import column_records, ghcn_records, smn_records
from watershed.inputs.gauge_months import NoMaximaError
from watershed.inputs.gauge_records import end_to_end
from watershed.inputs.gauge_shapes import GaugeTable, not_understood, split_text
from watershed.inputs.gauge_tables import table_records
from watershed.inputs.notation import Lines, settings_in_sheet, settings_in_text
from watershed.inputs.workbooks import ZIP_MARK, is_workbook, sheets_of
from watershed.locale import Message
from watershed.rain.records import GaugeRecord

_MEMBER_SUFFIXES = (".csv", ".txt", ".tsv", ".dly", ".rdb", ".dat", ".xlsx", ".xls", ".ods")
_MOST_KEPT_FILES = 32
_kept: OrderedDict[tuple[str, bytes], list[GaugeRecord]] = OrderedDict()


def find_record(path: Path, wanted: str | None) -> GaugeRecord:
    """Find the series `wanted`: a station's code or name, a column or a sheet. A file of one needs no name."""
    records = _records_in(path)
    if wanted is None:
        chosen = records
        if len(defaults := [record for record in records if record.is_default]) == 1:
            if any(remark.code == "gauge_parts_joined" for remark in defaults[0].remarks):
                return defaults[0]
            return defaults[0].remarking("warning", "gauge_column_chosen", column=defaults[0].id)
    else:
        chosen = [record for record in records if record.id == wanted] or [
            record
            for record in records
            if _key(wanted) in map(_key, (record.id, record.name, record.label, record.heading))
        ]
    if len(chosen) == 1:
        return chosen[0]
    problem = (
        Message("holds {count} series").format(count=len(records))
        if wanted is None
        else Message('has no one series "{wanted}"').format(wanted=wanted)
    )
    listed = name_some((f'"{each.id or each.heading}" {each.name}'.strip() for each in records), 30)
    raise InputError(
        '{file} {problem}. Choose one with --station-id (or --fill-id), or in a project as {{ path = "{file}", id = '
        '"{id}" }}. It has: {listed}.'
    ).format(file=path.name, problem=problem, id=records[0].id or records[0].heading, listed=listed)


def _key(text: str) -> str:
    return plain_name(text).lstrip("0")


def _records_in(path: Path) -> list[GaugeRecord]:
    """Parse a file, once for each content, because QGIS asks again at every edit."""
    data = read_bytes(path)
    key = path.name, hashlib.sha256(data).digest()
    if key not in _kept:
        records = _parse(data, path.name)
        if not records:
            raise not_understood(path.name, _lines_seen(data, path.name))
        if not (records := [record for record in records if record.daily or record.maxima]):
            raise InputError("{file}: every value is missing. Give another station.").format(file=path.name)
        _kept[key] = records
        if len(_kept) > _MOST_KEPT_FILES:
            _kept.popitem(last=False)
    return _kept[key]


def _lines_seen(data: bytes, name: str) -> Lines:
    if is_workbook(data):
        return max(sheets_of(data, name).values(), key=len, default=[])
    texts = ZipFile(io.BytesIO(data)).namelist() if data.startswith(ZIP_MARK) else decoded(data, name).split("\n")
    return [(number, [" ".join(text.split())]) for number, text in enumerate(texts, 1)]


def _parse(data: bytes, name: str) -> list[GaugeRecord]:
    if is_workbook(data):
        return _workbook_records(data, name)
    if data.startswith(ZIP_MARK):
        return _unzipped(data, name)
    text, notation = settings_in_text(name, decoded(data, name))
    lines = text.split("\n")
    records = smn_records(name, lines, notation) or ghcn_records(name, lines) or column_records(name, lines, notation)
    records = records or table_records(split_text(name, text, notation))
    return _told_apart(records, [record.heading for record in records])


def _unzipped(data: bytes, name: str) -> list[GaugeRecord]:
    parts: dict[str, list[GaugeRecord]] = {}
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            require_small_unzipped(name, sum(member.file_size for member in archive.infolist()))
            for member in map(PurePosixPath, archive.namelist()):
                if member.suffix.lower() in _MEMBER_SUFFIXES and not member.name.startswith("."):
                    parts[str(member)] = _parse(archive.read(str(member)), f"{name}/{member}")
    except (BadZipFile, EOFError, KeyError, NotImplementedError, RuntimeError, zlib.error) as error:
        raise InputError("{name} cannot be unzipped ({error}). Download it again, or unzip it yourself.").format(
            name=name, error=library_words(error)
        ) from None
    return _joined(parts)


def _workbook_records(data: bytes, name: str) -> list[GaugeRecord]:
    parts, sheets, refusal = {}, sheets_of(data, name), None
    if len(years := [title for title in sheets if year_in(title)]) > 1:  # a sheet for each year is one record
        joined = [line for title in years for line in [(0, [title]), *sheets.pop(title)]]
        is_grid = any(month_columns(cells) for _, cells in joined[:30])
        sheets[f"{years[0]}-{years[-1]}"] = [line for line in joined if line[0] or is_grid]
    for title, sheet in sheets.items():
        lines, notation = settings_in_sheet(name, sheet)
        place, texts = (
            Message('{name}, sheet "{title}"').format(name=name, title=title),
            ["\t".join(cells) for _, cells in lines],
        )
        records = smn_records(place, texts, notation) or column_records(place, texts, notation)
        try:
            records = records or table_records(GaugeTable(place, lines, notation))
        except NoMaximaError as error:  # a sheet of monthly totals often stands beside the days
            refusal = error
        parts[title] = _told_apart(records, [record.heading for record in records])
    if refusal and not any(parts.values()):
        raise refusal
    return _joined(parts) + _continued(name, parts)


def _continued(name: str, sheets: dict[str, list[GaugeRecord]]) -> list[GaugeRecord]:
    """Offer as one record the sheets of a like series, if their titles differ only in numbers and no periods meet."""
    titles, records = [title for title in sheets if sheets[title]], [x for each in sheets.values() for x in each]
    kinds = {(x.id, x.name, x.heading, x.unit, x.strange_unit, x.not_of_a_day, x.is_flow) for x in records}
    stems = {re.sub(r"[\d_]", "", plain_name(title)) for title in titles}
    if len(titles) < 2 or len(kinds) > 1 or len(stems) > 1 or not (whole := end_to_end(records)):
        return []
    parts = name_some(f'"{title}"' for title in titles)
    return [replace(whole, file_name=name, is_default=True).remarking("warning", "gauge_parts_joined", parts=parts)]


def _joined(parts: dict[str, list[GaugeRecord]]) -> list[GaugeRecord]:
    records = [record for each in parts.values() for record in each]
    return _told_apart(records, [part for part, each in parts.items() for _ in each])


def _told_apart(records: Sequence[GaugeRecord], marks: Sequence[str]) -> list[GaugeRecord]:
    """Make the ids distinct, by adding a mark (the column, sheet or file) to those that are shared or empty."""
    counts = Counter(record.id for record in records)
    return [
        replace(record, id=f"{record.id}/{mark}".removeprefix("/"))
        if counts[record.id] > 1 or (len(records) > 1 and not record.id)
        else record
        for record, mark in zip(records, marks, strict=True)
    ]
