"""Distributions fitted to annual maxima. Values are in the unit of the maxima."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from watershed.core.arrays import Floats
from watershed.core.terms import Distribution, FloodOrigin
from watershed.errors import InputError, require_positive, require_within

LEAST_FIT_YEARS = 8  # where the tables of the intervals start
_SKEW_OVER_VARIATION = {"snowmelt": 2, "storm": 3, "cyclone": 5}
_LONG_RECORD_YEARS = 40


def reduced_variate(return_period_years: ArrayLike) -> Floats:
    """Gumbel's y = -ln ln(T / (T - 1))."""
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(return_period_years, float))))


def plotting_periods_years(count: int) -> Floats:
    """T = (n + 1) / m, for maxima ranked from the largest."""
    return (count + 1) / np.arange(1.0, count + 1)


def pearson3_factor(skew: float, exceedance: ArrayLike) -> Floats:
    """The standardised Pearson III variate K.

    >>> round(float(pearson3_factor(skew=1.0, exceedance=0.01)), 2)
    3.02
    """
    from scipy.stats import pearson3

    return np.asarray(pearson3.ppf(1 - np.asarray(exceedance, float), skew))


def gumbel_interval_factor(non_exceedance: float) -> float:
    """F of Gumbel's interval in its central range. Source: Luna (1985), table 8."""
    return math.sqrt((1 - non_exceedance) / non_exceedance) / -math.log(non_exceedance)


@dataclass(frozen=True)
class Fit(ABC):
    parameter_count: ClassVar[int]

    @abstractmethod
    def quantiles(self, return_period_years: ArrayLike) -> Floats: ...

    def half_width(self, return_period_years: float) -> float | None:
        """Half the width of the confidence interval, for the methods that have one."""
        return None

    def quantile(self, return_period_years: float) -> float:
        if not 1 < return_period_years <= 10_000:
            raise InputError(
                "The return period is {return_period_years:g} years. Annual maxima give only those over 1 year and up "
                "to 10,000; for the rain of most years, give 2."
            ).format(return_period_years=return_period_years)
        value = float(self.quantiles(return_period_years))
        if value <= 0:
            raise InputError(
                "The fitted curve is below 0 at {return_period_years:g} years. Give a longer return period."
            ).format(return_period_years=return_period_years)
        return value

    def standard_error(self, maxima: Sequence[float]) -> float:
        """Root of the squared misses at the plotting positions, over n less the number of parameters."""
        misses = np.sort(maxima)[::-1] - self.quantiles(plotting_periods_years(len(maxima)))
        return math.sqrt(float(misses @ misses) / (len(maxima) - self.parameter_count))


@dataclass(frozen=True)
class GumbelFit(Fit):
    count: int
    mean: float
    deviation: float
    reduced_mean: float
    reduced_deviation: float
    parameter_count = 2

    @classmethod
    def of(cls, maxima: Sequence[float]) -> "GumbelFit":
        values = _checked(maxima, least=3)
        reduced = reduced_variate(plotting_periods_years(len(values)))
        return cls(len(values), *map(float, (values.mean(), values.std(ddof=1), reduced.mean(), reduced.std())))

    def quantiles(self, return_period_years: ArrayLike) -> Floats:
        scale = self.deviation / self.reduced_deviation
        return self.mean + scale * (reduced_variate(return_period_years) - self.reduced_mean)

    def half_width(self, return_period_years: float) -> float | None:
        if self.count < LEAST_FIT_YEARS:
            return None
        non_exceedance = 1 - 1 / return_period_years
        central = gumbel_interval_factor(min(non_exceedance, 0.8)) / math.sqrt(self.count)
        return float(np.interp(non_exceedance, (0.8, 0.9), (central, 1.14))) * self.deviation / self.reduced_deviation


@dataclass(frozen=True)
class NashFit(Fit):
    count: int
    intercept: float
    slope: float
    mean_x: float
    sxx: float
    sqq: float
    sxq: float
    parameter_count = 2

    @staticmethod
    def _x(return_period_years: ArrayLike) -> Floats:
        years = np.asarray(return_period_years, float)
        return np.asarray(np.log10(np.log10(years / (years - 1))))

    @classmethod
    def of(cls, maxima: Sequence[float]) -> "NashFit":
        ranked = np.sort(_checked(maxima))[::-1]
        count = len(ranked)
        x = cls._x(plotting_periods_years(count))
        (sxx, sxq), (_, sqq) = (count**2 * np.cov(x, ranked, ddof=0)).tolist()
        return cls(count, float(ranked.mean() - sxq / sxx * x.mean()), sxq / sxx, float(x.mean()), sxx, sqq, sxq)

    def quantiles(self, return_period_years: ArrayLike) -> Floats:
        return self.intercept + self.slope * self._x(return_period_years)

    def half_width(self, return_period_years: float) -> float:
        of_mean = self.sqq / (self.count**2 * (self.count - 1))
        of_slope = (self.sqq - self.sxq**2 / self.sxx) / ((self.count - 2) * self.sxx)
        return 2 * math.sqrt(of_mean + (float(self._x(return_period_years)) - self.mean_x) ** 2 * of_slope)


@dataclass(frozen=True)
class LebedievFit(Fit):
    count: int
    mean: float
    variation: float
    sample_skew: float
    skew: float
    a_coefficient: float
    parameter_count = 3

    @classmethod
    def of(cls, maxima: Sequence[float], origin: FloodOrigin, a_coefficient: float | None = None) -> "LebedievFit":
        values = _checked(maxima)
        if a_coefficient is None:
            a_coefficient = 0.7 if len(values) > _LONG_RECORD_YEARS else 1.5
        require_within(0.7, 1.5, a_coefficient=a_coefficient)
        departures = values / values.mean() - 1
        variation = float(departures.std())
        sample_skew = float((departures**3).mean()) / variation**3
        skew = max(sample_skew, _SKEW_OVER_VARIATION[origin] * variation)
        return cls(len(values), float(values.mean()), variation, sample_skew, skew, a_coefficient)

    def quantiles(self, return_period_years: ArrayLike) -> Floats:
        return self.mean * (1 + self.variation * pearson3_factor(self.skew, 1 / np.asarray(return_period_years, float)))

    def er_coefficient(self, return_period_years: float) -> float:
        """The relative standard error of a gamma quantile fitted by moments, in place of Lebediev's chart."""
        cv, step = self.variation, 1e-4
        below, k, above = (float(pearson3_factor(2 * cv + each, 1 / return_period_years)) for each in (-step, 0, step))
        by_skew = (above - below) / (2 * step)
        return cv * math.sqrt((1 + k * cv) ** 2 + (1 + cv**2) * (k + 2 * cv * by_skew) ** 2 / 2) / (1 + k * cv)

    def half_width(self, return_period_years: float, er_coefficient: float | None = None) -> float:
        er = self.er_coefficient(return_period_years) if er_coefficient is None else er_coefficient
        require_positive(er_coefficient=er)
        return self.a_coefficient * er * float(self.quantiles(return_period_years)) / math.sqrt(self.count)


@dataclass(frozen=True)
class GevFit(Fit):
    """A GEV fitted by L-moments, with Hosking's sign: a negative shape is a tail heavier than Gumbel's."""

    location: float
    scale: float
    shape: float
    parameter_count = 3

    @classmethod
    def of(cls, maxima: Sequence[float]) -> "GevFit":
        from scipy.optimize import brentq
        from scipy.special import exprel

        values = np.sort(_checked(maxima))
        below, count = np.arange(len(values)), len(values)
        b0 = float(values.mean())
        b1 = float((values * below / (count - 1)).mean())
        b2 = float((values * below * (below - 1) / ((count - 1) * (count - 2))).mean())
        l_scale = 2 * b1 - b0
        l_skew = (6 * b2 - 6 * b1 + b0) / l_scale
        if abs(l_skew) > 0.99:
            raise InputError("All the maxima but one are nearly equal, so no GEV fits them. Check the record.")

        def fall(base: float, shape: float) -> float:
            """(1 - base^-shape) / shape, which stays exact at a shape of 0."""
            return float(math.log(base) * exprel(-shape * math.log(base)))

        shape = float(brentq(lambda k: 2 * fall(3, k) / fall(2, k) - 3 - l_skew, -1, 20))
        scale = l_scale / (fall(2, shape) * math.gamma(1 + shape))
        mean_above_location = (1 - math.gamma(1 + shape)) / shape if abs(shape) > 1e-7 else np.euler_gamma
        return cls(b0 - scale * mean_above_location, scale, shape)

    def quantiles(self, return_period_years: ArrayLike) -> Floats:
        from scipy.stats import genextreme

        exceedance = 1 / np.asarray(return_period_years, float)
        return np.asarray(genextreme.isf(exceedance, self.shape, self.location, self.scale))


@dataclass(frozen=True)
class LogPearson3Fit(Fit):
    """Log-Pearson III fitted by the moments of the base-10 logarithms, with the station's own skew."""

    log_mean: float
    log_deviation: float
    log_skew: float
    parameter_count = 3

    @classmethod
    def of(cls, maxima: Sequence[float]) -> "LogPearson3Fit":
        from scipy.stats import skew

        values = _checked(maxima)
        if values.min() == 0:
            raise InputError("A maximum is 0, which has no logarithm. Use another distribution than log-pearson3.")
        logs = np.log10(values)
        return cls(float(logs.mean()), float(logs.std(ddof=1)), float(skew(logs, bias=False)))

    def quantiles(self, return_period_years: ArrayLike) -> Floats:
        factors = pearson3_factor(self.log_skew, 1 / np.asarray(return_period_years, float))
        return np.asarray(10 ** (self.log_mean + self.log_deviation * factors))


def fit(distribution: Distribution, maxima: Sequence[float], flood_origin: FloodOrigin = "storm") -> Fit:
    match distribution:
        case "gumbel":
            return GumbelFit.of(maxima)
        case "nash":
            return NashFit.of(maxima)
        case "lebediev":
            return LebedievFit.of(maxima, flood_origin)
        case "gev":
            return GevFit.of(maxima)
        case "log-pearson3":
            return LogPearson3Fit.of(maxima)


def _checked(maxima: Sequence[float], least: int = LEAST_FIT_YEARS) -> Floats:
    values = np.asarray(maxima, float)
    if len(values) < least:
        raise InputError("There are {count} annual maxima, and this fit needs {least}. Give a longer record.").format(
            count=len(values), least=least
        )
    if wrong := [value for value in values if not (math.isfinite(value) and value >= 0)]:
        raise InputError("A maximum is {wrong:g}. Give numbers of 0 or more, and leave missing years out.").format(
            wrong=wrong[0]
        )
    if values.min() == values.max():
        raise InputError("Every annual maximum is {value:g}, so no curve can be fitted. Check the record.").format(
            value=values[0]
        )
    return values
