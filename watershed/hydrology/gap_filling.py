"""The maxima of a station's missing years, from a neighbour's. Source: SARH/IMTA (1986), §2.7 and table 7.

The regression is on annual maxima. One on single days would flatten every storm and wet every dry day.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from watershed.core.terms import CurveForm
from watershed.hydrology.annual_maxima import Year
from watershed.hydrology.regression import Regression, regression

LEAST_COMMON_YEARS = 5


@dataclass(frozen=True)
class Filling:
    neighbour: str
    regressions: Mapping[int, Regression]  # by days
    sources: tuple[Year, ...] = ()  # the neighbour's years from which it filled

    @property
    def r_squared(self) -> float:
        """The worse R² of the durations that designs use. A curve that falls explains nothing."""
        return min(each.r_squared if each.b > 0 else 0.0 for days, each in self.regressions.items() if days <= 2)


def common_years(own: Sequence[Year], neighbour: Sequence[Year]) -> list[tuple[Year, Year]]:
    theirs = {year.year: year for year in neighbour if year.status == "used"}
    return [(year, theirs[year.year]) for year in own if year.status == "used" and year.year in theirs]


def relate(pairs: Sequence[tuple[Year, Year]], form: CurveForm) -> dict[int, Regression]:
    return {
        days: regression([theirs.maxima[days] for _, theirs in pairs], [own.maxima[days] for own, _ in pairs], form)
        for days in sorted(pairs[0][0].maxima)
    }


def filled(own: Sequence[Year], neighbour: Sequence[Year], regressions: Mapping[int, Regression]) -> list[Year]:
    """Fill the missing years. No estimate is below what was measured that year, nor below that of fewer days."""
    years = {year.year: year for year in own}
    for theirs in (year for year in neighbour if year.status == "used"):
        gap = years.get(theirs.year, Year(theirs.year, "absent", {}))
        if gap.status in ("incomplete", "absent"):
            values = (max(each.at(theirs.maxima[days]), gap.maxima.get(days, 0)) for days, each in regressions.items())
            maxima = dict(zip(regressions, accumulate(values, max), strict=True))
            years[gap.year] = Year(gap.year, "filled", maxima, None, gap.missing_days)
    return [years[year] for year in sorted(years)]
