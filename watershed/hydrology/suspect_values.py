"""Values that deserve a look at the observer's sheets. None of the tests removes a value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Literal

import numpy as np

from watershed.hydrology.annual_maxima import DailySeries, Year, wet_months
from watershed.hydrology.distributions import LEAST_FIT_YEARS, GumbelFit

Reason = Literal["outlier", "low", "repeated", "after_gap", "before_gap", "flagged", "impossible"]
_OUTLIER_RECORD_LENGTHS = 20  # one sound record in twenty holds such a value
_LOW_SHARE_OF_MEDIAN = 0.2  # for several low years, which hide one another from Grubbs and Beck's test
_LEAST_TESTED_YEARS = 10
_HEAVY_MM = 50
_LEAST_REPEATS = 3
_LEAST_ZERO_WET_MONTHS = 2
_LEAST_USUAL_RAINY_DAYS = 15  # in the same months of three years in four
_LEAST_KNOWN_DAYS = 25  # of a month


@dataclass(frozen=True)
class Suspect:
    year: int
    day: date | None
    value: float
    reason: Reason


def grubbs_beck_factor(count: int) -> float:
    """Give K of the one-sided test for outliers at 10 %: a fit to the table of Bulletin 17B, for 10 to 149 values.

    >>> round(grubbs_beck_factor(50), 3)
    2.768
    """
    return -0.9043 + 3.345 * math.sqrt(math.log10(count)) - 0.4046 * math.log10(count)


def low_outlier_limit(maxima: Sequence[float]) -> float:
    """Give the value under which a maximum is a low outlier by Grubbs and Beck's test; 0 for under 10 positive ones."""
    logs = np.log10([value for value in maxima if value > 0])
    if len(logs) < _LEAST_TESTED_YEARS:
        return 0.0
    return float(10 ** (logs.mean() - grubbs_beck_factor(len(logs)) * logs.std(ddof=1)))


def odd_maxima(years: Sequence[Year]) -> list[Suspect]:
    """A maximum far above what the other years lead one to expect, or far below them."""
    used = sorted((year for year in years if year.status == "used"), key=lambda year: year.maxima[1])
    values = [year.maxima[1] for year in used]
    if len(used) <= LEAST_FIT_YEARS or values[0] == values[-2]:
        return []
    highest = GumbelFit.of(values[:-1]).quantile(min(_OUTLIER_RECORD_LENGTHS * len(used), 10_000))
    lowest = max(low_outlier_limit(values), _LOW_SHARE_OF_MEDIAN * float(np.median(values)))
    return [
        Suspect(year.year, year.largest_day, value, "outlier" if value > highest else "low")
        for year, value in zip(used, values, strict=True)
        if not lowest <= value <= highest
    ]


def odd_days(series: DailySeries, years: Sequence[Year]) -> list[Suspect]:
    """A year's largest day beside a missing one, and heavy rain that is the same day after day."""
    values, found = np.concatenate([[0], series.values, [0]]), []
    for year in (each for each in years if each.status == "used" and each.largest_day and each.maxima[1]):
        assert year.largest_day
        place = (year.largest_day - series.first_day).days + 1
        if np.isnan(values[place - 1]) or np.isnan(values[place + 1]):
            reason: Reason = "after_gap" if np.isnan(values[place - 1]) else "before_gap"
            found.append(Suspect(year.year, year.largest_day, year.maxima[1], reason))
    starts = np.flatnonzero(np.diff(values) != 0)
    for start, length in zip(starts, np.diff(starts), strict=False):
        if length >= _LEAST_REPEATS and series.values[start] >= _HEAVY_MM:
            found.append(Suspect(series.day(start).year, series.day(start), float(series.values[start]), "repeated"))
    return found


def zero_wet_spells(series: DailySeries) -> list[tuple[date, date]]:
    """Find the first and last month of each run of wet months that are all 0, where other years have rain for sure."""
    months = (np.datetime64(series.first_day) + np.arange(len(series.values))).astype("datetime64[M]")
    places, first = (months - months[0]).astype(int), series.first_day.month - 1
    rainy_days = np.bincount(places, series.values > 0).astype(float)
    rainy_days[np.bincount(places, np.isfinite(series.values)) < _LEAST_KNOWN_DAYS] = np.nan
    wet, spells = wet_months(series), []
    for is_zero, group in groupby(range(len(rainy_days)), lambda place: rainy_days[place] == 0):
        run = np.array([place for place in group if (first + place) % 12 + 1 in wet])
        if not is_zero or len(run) < _LEAST_ZERO_WET_MONTHS:
            continue
        season = run[run < run[0] + 12]
        shifts = range(-12 * (season[0] // 12), len(rainy_days) - season[-1], 12)
        others = [days for shift in shifts if shift and np.isfinite(days := rainy_days[season + shift].sum())]
        if len(others) >= LEAST_FIT_YEARS and np.quantile(others, 0.25) >= _LEAST_USUAL_RAINY_DAYS:
            start, end = (series.day(np.searchsorted(places, place)) for place in (run[0], run[-1]))
            spells.append((start, end))
    return spells
