"""The part of each year that is searched for maxima."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

from watershed.errors import SettingError

_MONTHS = (
    "january enero janeiro",
    "february febrero fevereiro",
    "march marzo marco março",
    "april abril",
    "may mayo maio",
    "june junio junho",
    "july julio julho",
    "august agosto",
    "september septiembre setiembre setembro",
    "october octubre outubro",
    "november noviembre novembro",
    "december diciembre dezembro",
)
_END = r"(?:(\d{1,2})\s*(?:de\s+)?)?([a-z]{3,})\.?"


def month_number(word: str) -> int | None:
    """Read a month from its English, Spanish or Portuguese name, whole or cut to three letters or more."""
    begins = (any(name.startswith(word.lower()) for name in names.split()) for names in _MONTHS)
    return next((number for number, fits in enumerate(begins, 1) if fits and len(word) >= 3), None)


@dataclass(frozen=True)
class Season:
    """A part of each year. One that runs over New Year belongs to the year in which it starts."""

    first: tuple[int, int] = (1, 1)  # month, day
    last: tuple[int, int | None] = (12, None)  # None for the month's end

    @classmethod
    def parse(cls, text: str) -> "Season":
        """Read a season. Months go by name, because 06-01 is a different day in different countries.

        >>> Season.parse("15 jun - oct")
        Season(first=(6, 15), last=(10, None))
        """
        match = re.fullmatch(rf"{_END}\s*(?:[-\u2013]|\s(?:to|al?)\s)\s*{_END}", text.strip().lower())
        first_month, last_month = (month_number(match[2]), month_number(match[4])) if match else (None, None)
        if not (match and first_month and last_month):
            raise SettingError('"{text}" is not a season. Name its months, as "jun-oct" or "15 nov - 31 mar".').format(
                text=text
            )
        season = cls((first_month, int(match[1] or 1)), (last_month, int(match[3]) if match[3] else None))
        try:
            start, end = season.span(2001)
        except ValueError:
            raise SettingError('"{text}" names a day that not every year has. For a month\'s end, give no day.').format(
                text=text
            ) from None
        if (end - start).days < 28:
            raise SettingError('"{text}" is shorter than a month. Give a longer season.').format(text=text)
        return season

    def span(self, year: int) -> tuple[date, date]:
        """Its first day, and the day after its last."""
        month, day = self.last
        end_year = year + ((month, day or 31) < self.first)
        if day is None:
            return date(year, *self.first), date(end_year + month // 12, month % 12 + 1, 1)
        return date(year, *self.first), date(end_year, month, day) + timedelta(1)
