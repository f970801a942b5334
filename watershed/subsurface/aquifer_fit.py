"""Transmissivity and storage from the readings of a pumping test."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import stdtrit

from watershed.core.arrays import Floats, Mask
from watershed.subsurface.transient_wells import JACOB_MAX_U, well_function

LEAST_READINGS = 5
_LEAST_INDEPENDENT_READINGS = 4
_WIDEST_STORAGE_FACTOR = 100  # beyond this, the readings do not tell the storage
# Loss in a pumped well acts as a minute storage, so the search goes far below any true one.
_LOG_U_STEPS = np.concatenate([np.arange(-400, -20, 5), np.arange(-20, 0, 0.25)])


@dataclass(frozen=True)
class Readings:
    """The readings of a pumping test at one steady flow. The drawdowns are as if confined."""

    flow_m3s: float
    pumping_s: float  # infinite if the pump did not stop
    wells: Floats  # the number of each reading's well; a well's readings are together and in order
    distances_m: Floats
    times_s: Floats
    drawdowns_m: Floats

    def where(self, chosen: Mask) -> "Readings":
        columns = ("wells", "distances_m", "times_s", "drawdowns_m")
        return replace(self, **{name: getattr(self, name)[chosen] for name in columns})

    @property
    def recovering(self) -> Mask:
        return self.times_s > self.pumping_s

    def u(self, lag_s_m2: float) -> tuple[Floats, Floats]:
        """Theis's u of each reading, from the start of pumping and from its stop. The lag is ``S / 4T``."""
        lags_s, since_stop_s = lag_s_m2 * self.distances_m**2, self.times_s - self.pumping_s
        stopped = np.divide(lags_s, since_stop_s, out=np.full(len(lags_s), np.inf), where=self.recovering)
        return lags_s / self.times_s, stopped

    def shape(self, lag_s_m2: float) -> Floats:
        started, stopped = self.u(lag_s_m2)
        return well_function(started) - well_function(stopped)


@dataclass(frozen=True)
class FittedValue:
    """A fitted value with its 95 % interval, and the standard error that independent readings would give."""

    value: float
    low: float
    high: float
    standard_error: float

    def over(self, divisor: float) -> "FittedValue":
        return FittedValue(*(each / divisor for each in (self.value, self.low, self.high, self.standard_error)))


@dataclass(frozen=True)
class TheisFit:
    transmissivity_m2s: FittedValue
    storage: FittedValue | None
    lag_s_m2: float
    rms_error_m: float
    readings: int
    independent_readings: float

    def drawdowns_m(self, readings: Readings) -> Floats:
        return readings.flow_m3s / (4 * math.pi * self.transmissivity_m2s.value) * readings.shape(self.lag_s_m2)


@dataclass(frozen=True)
class StraightLine:
    metres_per_cycle: float
    transmissivity_m2s: float
    readings: int


def fit_theis(readings: Readings) -> TheisFit | None:
    """Fit Theis's curve to the drawdowns by least squares. None if they are too few, or no such curve is like them.

    For a given S / T the best T has a closed form, so one ratio is scanned and no first guess is needed.
    """
    seen_m, count = readings.drawdowns_m, len(readings.drawdowns_m)
    if count < LEAST_READINGS:
        return None

    def scale_and_error(log_lag: float) -> tuple[float, float]:
        shape = readings.shape(math.exp(log_lag))
        scale_m = max(float(shape @ seen_m / (shape @ shape)), 0)
        return scale_m, float(np.sum((seen_m - scale_m * shape) ** 2))

    log_lags = math.log(10 * max(readings.times_s / readings.distances_m**2)) + _LOG_U_STEPS
    best = int(np.argmin([scale_and_error(each)[1] for each in log_lags]))
    # Late recovery does not depend on the lag, so any small one will do for it.
    if best == len(log_lags) - 1 or (best == 0 and not readings.recovering.all()):
        return None
    bounds = log_lags[max(best - 1, 0)], log_lags[best + 1]
    log_lag = minimize_scalar(lambda x: scale_and_error(x)[1], bounds=bounds, options={"xatol": 1e-9}).x
    (scale_m, error_m2), lag_s_m2 = scale_and_error(log_lag), math.exp(log_lag)
    if not scale_m:
        return None
    transmissivity_m2s = readings.flow_m3s / (4 * math.pi * scale_m)
    fitted_m = scale_m * readings.shape(lag_s_m2)
    independent = _independent_count(seen_m - fitted_m, readings.wells)

    def estimate(value: float, leverage: float) -> FittedValue:
        log_width = float(stdtrit(independent - 2, 0.975)) * math.sqrt(leverage * error_m2 / (independent - 2))
        factor = math.exp(min(log_width, 50))
        return FittedValue(value, value / factor, value * factor, value * math.sqrt(leverage * error_m2 / (count - 2)))

    of_transmissivity, of_storage = _leverages(readings, fitted_m, scale_m, lag_s_m2)
    storage = estimate(4 * transmissivity_m2s * lag_s_m2, of_storage) if of_storage else None
    return TheisFit(
        estimate(transmissivity_m2s, of_transmissivity),
        storage if storage and storage.high < _WIDEST_STORAGE_FACTOR * storage.value else None,
        lag_s_m2,
        math.sqrt(error_m2 / count),
        count,
        independent,
    )


def _leverages(readings: Readings, fitted_m: Floats, scale_m: float, lag_s_m2: float) -> tuple[float, float | None]:
    """The variances of ln T and ln S for a unit variance of the readings."""
    started, stopped = readings.u(lag_s_m2)
    by_lag_m = scale_m * (np.exp(-stopped) - np.exp(-started))
    if np.linalg.norm(by_lag_m) < 1e-6 * np.linalg.norm(fitted_m):
        return float(1 / (fitted_m @ fitted_m)), None
    inverse = np.linalg.pinv(np.column_stack([-fitted_m - by_lag_m, by_lag_m]), rcond=0)
    of_transmissivity, of_storage = np.sum(inverse**2, axis=1)
    return float(of_transmissivity), float(of_storage)


def _independent_count(residuals_m: Floats, wells: Floats) -> float:
    """The number of independent readings, ``n (1 - r) / (1 + r)``: misfit runs on from one to the next."""
    same_well, count = np.diff(wells) == 0, len(residuals_m)
    products_m2 = (residuals_m[1:] * residuals_m[:-1])[same_well]
    if not (products_m2.size and residuals_m.any()):
        return count
    correlation = float(products_m2.mean() / np.mean(residuals_m**2))
    # The fit itself takes some of the correlation out of its residuals.
    correlation = min(max(correlation + (2 + 4 * correlation) / count, 0), 1)
    return max(count * (1 - correlation) / (1 + correlation), _LEAST_INDEPENDENT_READINGS)


def jacob_line(readings: Readings, fit: TheisFit) -> StraightLine | None:
    """Drawdown against the logarithm of time, for one well while the pump runs."""
    late = readings.where(~readings.recovering & (readings.u(fit.lag_s_m2)[0] <= JACOB_MAX_U))
    return _line(late, np.log10(late.times_s))


def recovery_line(readings: Readings, fit: TheisFit) -> StraightLine | None:
    """Residual drawdown against the logarithm of t / t', for one well."""
    late = readings.where(readings.u(fit.lag_s_m2)[1] <= JACOB_MAX_U)
    return _line(late, np.log10(late.times_s / (late.times_s - late.pumping_s)))


def late_slope_ratio(readings: Readings, fit: TheisFit) -> float | None:
    """How fast one well falls in the last two thirds of the pumping, over how fast the fitted curve does.

    None if scatter alone could account for the difference.
    """
    pumping = readings.where(~readings.recovering)
    late = pumping.where(pumping.times_s >= pumping.times_s.max(initial=0) / 3)
    fitted_m = fit.drawdowns_m(late)
    if len(fitted_m) < 4 or np.ptp(fitted_m) < 0.02:  # too little for a tape to tell
        return None
    (ratio, _), covariance = np.polyfit(fitted_m, late.drawdowns_m, 1, cov=True)
    return float(ratio) if abs(ratio - 1) > stdtrit(len(fitted_m) - 2, 0.975) * math.sqrt(covariance[0, 0]) else None


def _line(readings: Readings, cycles: Floats) -> StraightLine | None:
    if len(cycles) < 4 or np.ptp(cycles) < 0.3:
        return None
    slope_m = float(np.polyfit(cycles, readings.drawdowns_m, 1)[0])
    if slope_m <= 1e-6:
        return None
    return StraightLine(slope_m, math.log(10) * readings.flow_m3s / (4 * math.pi * slope_m), len(cycles))
