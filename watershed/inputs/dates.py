"""Dates as people write them. Whether the day or the month comes first is shown by a column or set, never guessed."""

import re
from collections.abc import Iterable
from datetime import date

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
        rf"(?P<day>\d\d?){_GAP}?(?P<month>[a-z]{{3,}}){_GAP}?{_YEAR}",
        rf"(?P<month>[a-z]{{3,}}){_GAP}(?P<day>\d\d?){_GAP}{_YEAR}",
    )
)
_SHORT_YEAR = re.compile(rf"\d\d?[-/.]\w+[-/.]\d\d{_TIME}")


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
