"""Dates as people write them. Whether the day or the month comes first is shown by a column or set, never guessed."""

import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta

from watershed.core.season import month_number
from watershed.errors import InputError

_TIME = r"(?:[ T]+\d{1,2}:\d{2}(?::\d{2}(?:\.\d+)?)?\s*(?:[ap]\.? ?m\.?|Z|UTC|[-+]\d{2}:?\d{2})?)?"
_GAP = r"(?:[-/. ]|\. | de |, )"
_YEAR = r"(?P<year>(?:1[789]|2[01])\d\d)"
_FORMS = tuple(
    re.compile(form + _TIME, re.IGNORECASE)
    for form in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        rf"{_YEAR}(?P<month>[01]\d)(?P<day>[0-3]\d)",
        rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]{_YEAR}",
        rf"(?P<day>\d\d?){_GAP}?(?P<month>[a-zç]{{3,}}){_GAP}?{_YEAR}",
        rf"(?P<month>[a-z]{{3,}}){_GAP}(?P<day>\d\d?){_GAP}{_YEAR}",
    )
)
_SHORT_YEAR = re.compile(rf"\d\d?[-/.]\w+[-/.]\d\d{_TIME}")
_SERIAL_EPOCH = date(1899, 12, 30)
_LAST_SERIAL = 73_050  # the end of 2099


def _parts(text: str) -> dict[str, str] | None:
    return next((match.groupdict() for form in _FORMS if (match := form.fullmatch(text))), None)


def looks_like_date(text: str) -> bool:
    return bool(_parts(text) or _SHORT_YEAR.fullmatch(text))


def year_in(text: str) -> int | None:
    """Read a year, as 1990, or a hydrological one, as 1990-91 or 1990/1991."""
    match = re.fullmatch(rf"{_YEAR}(?:[.,]0+| ?[-/] ?(?P<next>\d\d|\d{{4}}))?", text)
    if not match or (match["next"] and not str(int(match["year"]) + 1).endswith(match["next"])):
        return None
    return int(match["year"])


def is_day_first(file_name: str, texts: Iterable[str], stated: bool | None) -> bool:
    pairs = {text: (int(p["first"]), int(p["second"])) for text in texts if (p := _parts(text)) and "first" in p}
    day_first = next((text for text, (first, _) in pairs.items() if first > 12), None)
    month_first = next((text for text, (_, second) in pairs.items() if second > 12), None)
    if day_first and month_first:
        raise InputError(
            "{file_name}: {day_first} has the day first and {month_first} the month. Write every date as 1990-12-31."
        ).format(file_name=file_name, day_first=day_first, month_first=month_first)
    if stated is not None:
        if against := month_first if stated else day_first:
            raise InputError(
                "{file_name}: {against} is against the date_order that the file sets. Correct one of them."
            ).format(file_name=file_name, against=against)
        return stated
    unclear = next((text for text, (first, second) in pairs.items() if first != second), None)
    if unclear and not (day_first or month_first):
        raise InputError(
            '{file_name}: {unclear} may have the day or the month first. Add the line "date_order = day-first" or '
            '"date_order = month-first" at the top of the file.'
        ).format(file_name=file_name, unclear=unclear)
    return not month_first


def date_in(text: str, day_first: bool) -> date | None:
    """Read a date. None if it is no date, as 30 February is not."""
    if (parts := _parts(text)) is None:
        return None
    if "first" in parts:
        parts["day"], parts["month"] = (parts["first"], parts["second"])[:: 1 if day_first else -1]
    month = int(parts["month"]) if parts["month"].isdigit() else month_number(parts["month"]) or 0
    try:
        return date(int(parts["year"]), month, int(parts["day"]))
    except ValueError:
        return None


def day_of_year(year: str, day: str) -> str:
    """Write the date of a year's day, counted from 1. What is no date is given back as it came.

    >>> day_of_year("1992", "60"), day_of_year("1991", "366")
    ('1992-02-29', '1991 366')
    """
    if (number := year_in(year)) and re.fullmatch(r"\d{1,3}", day):
        found = date(number, 1, 1) + timedelta(int(day) - 1)
        if found.year == number:
            return str(found)
    return f"{year} {day}"


def serial_dates(texts: Collection[str]) -> dict[str, str]:
    """Write the dates of a column that holds a spreadsheet's serial numbers. Empty if it holds none.

    >>> serial_dates(["33239", "33240.5"]), serial_dates(["1990", "1991"])
    ({'33239': '1991-01-01', '33240.5': '1991-01-02'}, {})
    """
    days = {text: int(found[1]) for text in texts if (found := re.fullmatch(r"(\d{1,5})([.,]\d+)?", text))}
    if not days or min(days.values()) <= 366 or not 10_000 <= max(days.values()) <= _LAST_SERIAL:
        return {}
    if len(days) > 366 and all(day % 1000 <= 366 for day in days.values()):  # 10365 is then the last day of 2010
        return {}
    return {text: str(_SERIAL_EPOCH + timedelta(day)) for text, day in days.items()}


def months_in(texts: Collection[str]) -> dict[str, tuple[int, int]]:
    """Read the year and month of each text that names a month: 1990-04, 04/1990, abr-1990, or its first day."""
    month_first = any((p := _parts(text)) and int(p.get("first", 1)) > 1 for text in texts)
    found = {}
    for text in texts:
        forms = (text, f"{text}-01", f"{text}01", f"1-{text}")
        day = date_in(text, not month_first) or next(filter(None, (date_in(form, True) for form in forms)), None)
        if day and day.day == 1:
            found[text] = day.year, day.month
    return found
