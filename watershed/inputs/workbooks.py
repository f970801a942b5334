"""The sheets of an Excel workbook, as lines of text."""

import io
import re
import warnings
import zlib
from datetime import date
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from watershed.core.size_limits import require_small_unzipped
from watershed.errors import InputError, library_words

ZIP_MARK = b"PK\x03\x04"


def refuse_old_workbook(data: bytes, name: str) -> None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "{name} is an old or protected Excel workbook. Save it as .xlsx, with no password, or as CSV."
        ).format(name=name)


def sheets_of(data: bytes, file_name: str) -> dict[str, list[tuple[int, list[str]]]]:
    from openpyxl import load_workbook

    sheets = {}
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            require_small_unzipped(file_name, sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # of styles and extensions, which are not read
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs write a wrong size
                rows = enumerate(sheet.iter_rows(values_only=True), 1)
                sheets[sheet.title] = [(number, [_text(value) for value in row]) for number, row in rows]
    except (
        BadZipFile,
        EOFError,
        KeyError,
        OSError,
        ParseError,
        RuntimeError,
        TypeError,
        ValueError,
        zlib.error,
    ) as error:
        raise InputError("{file_name} cannot be read as a workbook ({error}). Save it again as .xlsx.").format(
            file_name=file_name, error=library_words(error)
        ) from None
    return sheets


def _text(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() else repr(value)
        return text + "0" if re.search(r"\.\d{3}$", text) else text  # so that 1.234 is never taken for thousands
    return "" if value is None else str(value).strip()
