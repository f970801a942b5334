"""The annual maxima of a daily record. A missing day is NaN, never 0."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, SupportsInt

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from watershed.core.arrays import Floats
from watershed.core.season import Season

DURATIONS_DAYS = (1, 2, 3, 4, 5)
MOST_MISSING_SHARE = 0.1
Status = Literal["used", "filled", "incomplete", "absent", "excluded"]


@dataclass(frozen=True, eq=False)
class DailySeries:
    first_day: date
    values: Floats

    def day(self, index: SupportsInt) -> date:
        return self.first_day + timedelta(int(index))

    @property
    def last_day(self) -> date:
        return self.day(len(self.values) - 1)

    @property
    def largest(self) -> tuple[float, date]:
        place = int(np.nanargmax(self.values))
        return float(self.values[place]), self.day(place)

    @property
    def months(self) -> Floats:
        """The month of each day, from 0 for January."""
        days = np.datetime64(self.first_day) + np.arange(len(self.values))
        return np.asarray(days.astype("datetime64[M]").astype(int) % 12)

    def between(self, start: date, end: date) -> "DailySeries":
        """The days from `start` to the day before `end`, with NaN beyond the record."""
        places = np.arange((start - self.first_day).days, (end - self.first_day).days)
        inside = (places >= 0) & (places < len(self.values))
        return DailySeries(start, np.where(inside, self.values[places * inside], np.nan))


@dataclass(frozen=True)
class Year:
    year: int
    status: Status
    maxima: Mapping[int, float]  # by days; for a year left out, the largest that were seen
    largest_day: date | None = None
    missing_days: int | None = None
    wet_missing_days: int | None = None

    @property
    def counts(self) -> bool:
        return self.status in ("used", "filled")


def wet_months(series: DailySeries) -> list[int]:
    """The months whose mean day is wetter than the mean of the twelve, from 1 for January."""
    known = np.isfinite(series.values)
    months = series.months[known].astype(int)
    means = np.bincount(months, series.values[known], 12) / np.maximum(np.bincount(months, minlength=12), 1)
    return [int(month) + 1 for month in np.flatnonzero(means > means.mean())]


def years_of_series(
    series: DailySeries, season: Season, excluded: Collection[int], durations_days: Collection[int] = DURATIONS_DAYS
) -> list[Year]:
    """Every year from the record's first to its last. No run of days leaves its season, so no storm counts twice."""
    wet, years = np.array(wet_months(series)) - 1, []
    for year in range(series.first_day.year - 1, series.last_day.year + 1):
        start, end = season.span(year)
        if end <= series.first_day or start > series.last_day:
            continue
        part = series.between(start, end)
        missing = np.isnan(part.values)
        if missing.all():
            years.append(Year(year, "absent", {}, None, len(missing)))
            continue
        # A run with a missing day held at least what was measured in it; dropping it would lose real storms.
        measured = np.nan_to_num(part.values)
        maxima = {days: round(float(sliding_window_view(measured, days).sum(1).max()), 6) for days in durations_days}
        status: Status = "incomplete" if missing.mean() > MOST_MISSING_SHARE else "used"
        gaps = int(missing.sum()), int(np.isin(part.months[missing], wet).sum())
        years.append(Year(year, "excluded" if year in excluded else status, maxima, part.largest[1], *gaps))
    return years


def years_of_table(
    maxima: Mapping[int, Mapping[int, float]],
    excluded: Collection[int],
    largest_days: Mapping[int, date] | None = None,
    missing_days: Mapping[int, int] | None = None,
) -> list[Year]:
    """From each year's maxima by days. A year that lacks a duration which others have, or many days, is incomplete."""
    durations = {days for each in maxima.values() for days in each}
    years = []
    for year in range(min(maxima), max(maxima) + 1):
        given, missing = maxima.get(year, {}), (missing_days or {}).get(year)
        is_whole = given.keys() == durations and (missing or 0) <= MOST_MISSING_SHARE * 365
        status: Status = "excluded" if year in excluded else "used" if is_whole else "incomplete"
        years.append(Year(year, status if given else "absent", given, (largest_days or {}).get(year), missing))
    return years
