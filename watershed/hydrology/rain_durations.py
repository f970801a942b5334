"""Depths of other durations and return periods, where only daily rain or a few mapped depths are known."""

from dataclasses import dataclass

import numpy as np

from watershed.core.checks import Cautions, cautions_of
from watershed.errors import InputError, require_positive, require_within

HERSHFIELD_RATIOS = {5: 0.29, 10: 0.45, 15: 0.57, 20: 0.66, 30: 0.79, 40: 0.88, 50: 0.95, 60: 1.0}  # by minutes
LONGEST_HARGREAVES_H = 96


def _share_of_hour(duration_h: float) -> float:
    """Hershfield's share of the 1-hour depth. Under 5 minutes, the intensity stays that of 5 minutes."""
    return float(np.interp(60 * duration_h, [0, *HERSHFIELD_RATIOS], [0, *HERSHFIELD_RATIOS.values()]))


def duration_ratio(duration_h: float, known_h: float = 24) -> float:
    """One duration's depth over another's: t^(1/4) from an hour up, and Hershfield's ratios below it."""
    require_positive(duration_h=duration_h)
    wanted, known = (hours**0.25 if hours >= 1 else _share_of_hour(hours) for hours in (duration_h, known_h))
    return float(wanted / known)


def period_ratio(return_period_years: float, known_years: float) -> float:
    """One return period's depth over another's: T^(1/6)."""
    return float((return_period_years / known_years) ** (1 / 6))


def is_in_hargreaves_range(*return_periods_years: float) -> bool:
    return all(5 <= years <= 100 for years in return_periods_years)


@dataclass(frozen=True)
class Storm:
    depth_mm: float
    intensity_mm_h: float
    cautions: Cautions = ()


def hargreaves(
    rain_24h_mm: float, known_return_period_years: float, return_period_years: float, duration_h: float
) -> Storm:
    """Depth of any duration and return period from one 24-hour depth, by Hargreaves: ``K T^(1/6) t^(1/4)``.

    For 5 to 100 years and up to 4 days. Under an hour, Hershfield's ratios scale the 1-hour depth.
    Source: SARH/IMTA (1986), eq. 6.3.

    >>> round(hargreaves(100, known_return_period_years=10, return_period_years=10, duration_h=1.5).depth_mm, 6)
    50.0
    """
    require_positive(rain_24h_mm=rain_24h_mm)
    periods = {"known_return_period_years": known_return_period_years, "return_period_years": return_period_years}
    require_within(1, 10_000, **periods)
    depth_mm = rain_24h_mm * period_ratio(return_period_years, known_return_period_years) * duration_ratio(duration_h)
    cautions = cautions_of(
        hargreaves_period_range=len({*periods.values()}) > 1 and not is_in_hargreaves_range(*periods.values()),
        hargreaves_duration_range=not 5 / 60 <= duration_h <= LONGEST_HARGREAVES_H,
    )
    return Storm(depth_mm, depth_mm / duration_h, cautions)


def hershfield(rain_1h_mm: float, duration_min: float) -> Storm:
    """Depth of 5 to 60 minutes from that of an hour, by Hershfield's ratios.

    We interpolate linearly between the listed durations. Source: SARH/IMTA (1986), §6.1.2.

    >>> round(hershfield(rain_1h_mm=60, duration_min=10).depth_mm, 1)
    27.0
    """
    require_positive(rain_1h_mm=rain_1h_mm)
    require_within(5, 60, duration_min=duration_min)
    depth_mm = rain_1h_mm * _share_of_hour(duration_min / 60)
    return Storm(depth_mm, 60 * depth_mm / duration_min)


def ten_year_24h_depth_mm(largest_month_mm: float) -> float:
    """The 24-hour depth of 10 years from the wettest month in 30 years: ``22 + 0.30 PMX``.

    A regression on gauges of the United States, for sites with no daily record. Source: SARH/IMTA (1986), eq. 6.2.

    >>> round(ten_year_24h_depth_mm(largest_month_mm=500), 1)
    172.0
    """
    require_positive(largest_month_mm=largest_month_mm)
    return 22 + 0.30 * largest_month_mm


@dataclass(frozen=True)
class DurationCurve:
    """The depths of one return period, linear in log t between its points and by `duration_ratio` beyond them."""

    durations_h: tuple[float, ...]
    depths_mm: tuple[float, ...]

    def depth_mm(self, duration_h: float) -> float:
        require_positive(duration_h=duration_h)
        nearest_h = min(max(duration_h, self.durations_h[0]), self.durations_h[-1])
        within_mm = float(np.interp(np.log(nearest_h), np.log(self.durations_h), self.depths_mm))
        return within_mm * duration_ratio(duration_h, nearest_h)


def share_of_24h(duration_h: float, curve: DurationCurve | None) -> float:
    """A duration's share of the 24-hour depth, by the user's curve or else by Hargreaves and Hershfield."""
    return curve.depth_mm(duration_h) / curve.depth_mm(24) if curve else duration_ratio(duration_h)


@dataclass(frozen=True)
class DurationTable:
    """Depth, duration and frequency: a curve for each return period, shortest first."""

    name: str
    return_periods_years: tuple[float, ...]
    curves: tuple[DurationCurve, ...]

    def nearest_years(self, return_period_years: float) -> float:
        return min(max(return_period_years, self.return_periods_years[0]), self.return_periods_years[-1])

    def nearest_curve(self, return_period_years: float) -> DurationCurve:
        return self.curve(self.nearest_years(return_period_years))

    def curve(self, return_period_years: float) -> DurationCurve:
        """The curve of a return period, interpolated in log T."""
        periods = self.return_periods_years
        if self.nearest_years(return_period_years) != return_period_years:
            raise InputError(
                "{name} has return periods of {period:g} to {other_period:g} years, and {return_period_years:g} is "
                "needed. Add rows for it, or change the return period."
            ).format(
                name=self.name, period=periods[0], other_period=periods[-1], return_period_years=return_period_years
            )
        by_duration = zip(*(curve.depths_mm for curve in self.curves), strict=True)
        depths_mm = (float(np.interp(np.log(return_period_years), np.log(periods), each)) for each in by_duration)
        return DurationCurve(self.curves[0].durations_h, tuple(depths_mm))


def wiesner(
    rain_2yr_1h_mm: float,
    rain_2yr_24h_mm: float,
    rain_100yr_1h_mm: float,
    rain_100yr_24h_mm: float,
    return_period_years: float,
    duration_h: float,
) -> Storm:
    """Depth of any duration and return period from four mapped depths, by Wiesner: linear in log T, then in log t.

    For 2 to 100 years and 1 to 24 hours. Under an hour we use Hershfield's ratios, and over a day ``t^(1/4)``.
    Source: SARH/IMTA (1986), §6.1.3.

    >>> round(wiesner(40, 100, 90, 220, return_period_years=200**0.5, duration_h=24**0.5).depth_mm, 1)
    112.5
    """
    require_positive(rain_2yr_1h_mm=rain_2yr_1h_mm, rain_100yr_24h_mm=rain_100yr_24h_mm, duration_h=duration_h)
    require_within(2, 100, return_period_years=return_period_years)
    if not all(rain_2yr_1h_mm < between < rain_100yr_24h_mm for between in (rain_2yr_24h_mm, rain_100yr_1h_mm)):
        raise InputError("The four depths must grow with duration and with return period. Check their order.")
    pairs = ((rain_2yr_1h_mm, rain_2yr_24h_mm), (rain_100yr_1h_mm, rain_100yr_24h_mm))
    table = DurationTable("Wiesner", (2, 100), tuple(DurationCurve((1, 24), pair) for pair in pairs))
    depth_mm = table.curve(return_period_years).depth_mm(duration_h)
    return Storm(depth_mm, depth_mm / duration_h, () if 1 <= duration_h <= 24 else ("wiesner_duration_range",))
