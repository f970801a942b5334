"""The value of a return period, from annual maxima of rain or flow. Results are in the unit of the maxima."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from watershed.core.checks import Cautions, cautions_of, require_one_of
from watershed.core.terms import LEAST_YEARS, Distribution, FloodOrigin
from watershed.errors import InputError
from watershed.hydrology.distributions import (
    LEAST_FIT_YEARS,
    GevFit,
    GumbelFit,
    LebedievFit,
    LogPearson3Fit,
    NashFit,
    pearson3_factor,
)

_FARTHEST_RECORD_LENGTHS = 3


def frequency_cautions(distribution: Distribution, count: int, return_period_years: float) -> Cautions:
    return cautions_of(
        few_maxima=count < LEAST_YEARS,
        beyond_the_record=return_period_years > _FARTHEST_RECORD_LENGTHS * count,
        gumbel_interval_range=distribution == "gumbel" and return_period_years < 1.25,
        nash_interval_probable=distribution == "nash",
        lebediev_interval_probable=distribution == "lebediev",
    )


@dataclass(frozen=True)
class Gumbel:
    quantile: float
    half_width: float
    upper_limit: float
    mean: float
    deviation: float
    reduced_mean: float
    reduced_deviation: float
    standard_error: float
    cautions: Cautions


def gumbel(maxima: Sequence[float], return_period_years: float) -> Gumbel:
    """Rain or flow of a return period by Gumbel, with the constants of a finite sample and its interval.

    The interval is not one of 95 %. It is one standard error up to 5 years, and from 10 years a fixed width that a
    longer record does not narrow; between them we interpolate. Luna designs for its upper limit. Needs 8 maxima.
    Source: SARH/IMTA (1986), eq. 4.3; Luna (1985), §IV.4.1.

    >>> round(gumbel([82.8, 65.7, 65.9, 62, 75.7, 75.2, 68.5, 59.8, 97.9, 90.75, 102.2, 100.2], 5).quantile, 1)
    94.6
    """
    if len(maxima) < LEAST_FIT_YEARS:
        raise InputError("There are {count} annual maxima, and the interval needs 8. Give a longer record.").format(
            count=len(maxima)
        )
    fit = GumbelFit.of(maxima)
    quantile, half_width = fit.quantile(return_period_years), fit.half_width(return_period_years)
    assert half_width is not None
    return Gumbel(
        quantile,
        half_width,
        quantile + half_width,
        fit.mean,
        fit.deviation,
        fit.reduced_mean,
        fit.reduced_deviation,
        fit.standard_error(maxima),
        frequency_cautions("gumbel", len(maxima), return_period_years),
    )


@dataclass(frozen=True)
class Nash:
    quantile: float
    half_width: float
    upper_limit: float
    intercept: float
    slope: float
    standard_error: float
    cautions: Cautions


def nash(maxima: Sequence[float], return_period_years: float) -> Nash:
    """Rain or flow of a return period by Nash: the least-squares line ``a + c log10 log10(T / (T - 1))``.

    The fit is confirmed. The interval is graded probable, and is too narrow at long return periods. Needs 8 maxima.
    Source: Luna (1985), §IV.4.3.
    """
    fit = NashFit.of(maxima)
    quantile, half_width = fit.quantile(return_period_years), fit.half_width(return_period_years)
    cautions = frequency_cautions("nash", len(maxima), return_period_years)
    return Nash(
        quantile, half_width, quantile + half_width, fit.intercept, fit.slope, fit.standard_error(maxima), cautions
    )


@dataclass(frozen=True)
class Lebediev:
    quantile: float
    half_width: float
    upper_limit: float
    variation: float
    skew: float
    frequency_factor: float
    a_coefficient: float
    er_coefficient: float
    standard_error: float
    cautions: Cautions


def lebediev(
    maxima: Sequence[float],
    return_period_years: float,
    flood_origin: FloodOrigin = "storm",
    a_coefficient: float | None = None,
    er_coefficient: float | None = None,
) -> Lebediev:
    """Rain or flow of a return period by Lebediev: Pearson III, with a least skew for the origin of the floods.

    The skew is at least 2, 3 or 5 times the variation for snowmelt, storms or cyclones. The interval is
    ``A Er Q / sqrt(n)`` and is graded probable. Unless given, A is 1.5, or 0.7 over 40 years, and Er is the standard
    error of a gamma quantile, which stands in for Lebediev's chart. Needs 8 maxima. Source: Luna (1985), §IV.4.2.
    """
    require_one_of(get_args(FloodOrigin), flood_origin=flood_origin)
    fit = LebedievFit.of(maxima, flood_origin, a_coefficient)
    quantile = fit.quantile(return_period_years)
    er = fit.er_coefficient(return_period_years) if er_coefficient is None else er_coefficient
    half_width = fit.half_width(return_period_years, er)
    return Lebediev(
        quantile,
        half_width,
        quantile + half_width,
        fit.variation,
        fit.skew,
        float(pearson3_factor(fit.skew, 1 / return_period_years)),
        fit.a_coefficient,
        er,
        fit.standard_error(maxima),
        frequency_cautions("lebediev", len(maxima), return_period_years),
    )


@dataclass(frozen=True)
class Gev:
    quantile: float
    location: float
    scale: float
    shape: float
    standard_error: float
    cautions: Cautions


def gev(maxima: Sequence[float], return_period_years: float) -> Gev:
    """Rain or flow of a return period by the generalised extreme value distribution, fitted by L-moments.

    A negative shape is a tail heavier than Gumbel's. Needs 8 maxima. Source: not in the manual; Hosking's L-moments.
    """
    fit = GevFit.of(maxima)
    cautions = frequency_cautions("gev", len(maxima), return_period_years)
    quantile = fit.quantile(return_period_years)
    return Gev(quantile, fit.location, fit.scale, fit.shape, fit.standard_error(maxima), cautions)


@dataclass(frozen=True)
class LogPearson3:
    quantile: float
    log_mean: float
    log_deviation: float
    log_skew: float
    standard_error: float
    cautions: Cautions


def log_pearson3(maxima: Sequence[float], return_period_years: float) -> LogPearson3:
    """Rain or flow of a return period by log-Pearson III, from the moments of the base-10 logarithms.

    Uses the station's own skew, with no regional skew and no test for low outliers. Needs 8 maxima, all above 0.
    Source: not in the manual; the variate is that of Luna (1985), tables 9.
    """
    fit = LogPearson3Fit.of(maxima)
    cautions = frequency_cautions("log-pearson3", len(maxima), return_period_years)
    quantile = fit.quantile(return_period_years)
    return LogPearson3(quantile, fit.log_mean, fit.log_deviation, fit.log_skew, fit.standard_error(maxima), cautions)


def risk_return_period_years(service_life_years: float, risk_pct: float) -> float:
    """The return period whose flood has the accepted chance of coming within a service life.

    ``T = 1 / (1 - (1 - p)^(1/n))``, of which Luna's ``n / p`` is an approximation. Source: Luna (1985), §IV.4.1.

    >>> round(risk_return_period_years(service_life_years=50, risk_pct=10))
    475
    """
    if not (1 <= service_life_years <= 1000 and 0.001 <= risk_pct < 100):
        raise InputError(
            "service_life_years is {service_life_years:g} and risk_pct is {risk_pct:g}. Give a life of 1 to 1000 years "
            "and a risk from 0.001 to under 100 %."
        ).format(service_life_years=service_life_years, risk_pct=risk_pct)
    return float(1 / (1 - (1 - risk_pct / 100) ** (1 / service_life_years)))
