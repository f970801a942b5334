"""A pumping test as a whole: the fit to all its wells, each well alone, and what speaks against the result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats, Mask
from watershed.core.terms import AquiferKind
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.subsurface.aquifer_fit import (
    LEAST_READINGS,
    Readings,
    StraightLine,
    TheisFit,
    fit_theis,
    jacob_line,
    late_slope_ratio,
    recovery_line,
)
from watershed.subsurface.steady_wells import as_confined_m
from watershed.subsurface.transient_wells import LEAST_UNCONFINED_STORAGE

PUMPED_WELL_M = 1.0  # a reading any nearer is taken to be in the pumped well


@dataclass(frozen=True)
class WellRecord:
    name: str
    distance_m: float
    times_s: Floats
    drawdowns_m: Floats


@dataclass(frozen=True)
class WellStudy:
    record: WellRecord
    readings: Readings
    in_window: Mask
    in_joint_fit: bool
    alone: TheisFit | None
    jacob: StraightLine | None
    recovery: StraightLine | None


@dataclass(frozen=True)
class AquiferStudy:
    fit: TheisFit
    tells_storage: bool
    wells: tuple[WellStudy, ...]

    def fit_of(self, well: WellStudy) -> TheisFit | None:
        return self.fit if well.in_joint_fit else well.alone


def study_test(
    records: Sequence[WellRecord],
    flow_m3s: float,
    aquifer: AquiferKind,
    thickness_m: float,
    pumping_s: float,
    window_s: tuple[float, float],
    findings: Findings,
) -> AquiferStudy:
    """Fit and judge a pumping test. The window's start applies again from the stop, which has the same faults."""
    _check_stop(records, pumping_s, window_s[1], findings)
    numbers = np.repeat(np.arange(len(records)), [len(each.times_s) for each in records])
    everything = Readings(
        flow_m3s,
        pumping_s,
        numbers.astype(float),
        np.array([each.distance_m for each in records])[numbers],
        np.concatenate([each.times_s for each in records]),
        np.array([as_confined_m(each_m, aquifer, thickness_m) for each in records for each_m in each.drawdowns_m]),
    )
    since_change_s = everything.times_s - np.where(everything.recovering, pumping_s, 0)
    in_window = (since_change_s >= window_s[0]) & (everything.times_s <= window_s[1])
    observed = everything.distances_m >= PUMPED_WELL_M
    joint = observed | ~observed.any()
    fit = _joint_fit(everything.where(joint & in_window))
    wells = []
    for number, record in enumerate(records):
        own = numbers == number
        used = everything.where(own & in_window)
        alone = fit_theis(used)
        lines = (jacob_line(used, alone or fit), recovery_line(used, alone or fit))
        wells.append(WellStudy(record, everything.where(own), in_window[own], bool(joint[own][0]), alone, *lines))
    study = AquiferStudy(fit, bool(observed.any()) and fit.storage is not None, tuple(wells))
    _judge_fit(study, findings)
    _judge_aquifer(study, aquifer, thickness_m, findings)
    return study


def _check_stop(records: Sequence[WellRecord], pumping_s: float, end_s: float, findings: Findings) -> None:
    """Check the drawdowns against the time at which the pump stopped, in the deepest well: a far one is slow."""
    deepest = max(records, key=lambda each: each.drawdowns_m.max())
    peak_m = deepest.drawdowns_m.max()
    if peak_m <= 0 or -deepest.drawdowns_m.min() > peak_m:
        raise InputError("The drawdowns are negative or zero. Write a fall of the level as a positive number.")
    pumping_m = deepest.drawdowns_m[deepest.times_s <= min(pumping_s, end_s)]
    if pumping_m.size and pumping_m.max() - max(pumping_m[-2:]) > 0.2 * peak_m:
        peak_min = deepest.times_s[pumping_m.argmax()] / 60
        raise InputError(
            'The level in well "{name}" rises after minute {peak_min:g}, while the pump is taken to run. Give the '
            "minute at which it stopped as --pumping-min, or end the fit earlier with --until-min."
        ).format(name=deepest.name, peak_min=peak_min)
    after_m = deepest.drawdowns_m[(deepest.times_s > pumping_s) & (deepest.times_s <= end_s)]
    if after_m.size > 1 and after_m[-1] >= after_m.max():
        findings.add("warning", "test_no_recovery", minute=pumping_s / 60)


def _joint_fit(readings: Readings) -> TheisFit:
    if (count := len(readings.times_s)) < LEAST_READINGS:
        raise InputError(
            "There are {count} readings to fit, and it takes {least_readings}. Add more, or widen --from-min and "
            "--until-min. For steady levels use `watershed calc thiem`."
        ).format(count=count, least_readings=LEAST_READINGS)
    if (fit := fit_theis(readings)) is None:
        raise InputError(
            "No curve of Theis's is like these readings: the drawdown must grow with time, ever more slowly. Check the "
            "columns and --pumping-min. For steady levels use `watershed calc thiem`."
        )
    return fit


def _judge_fit(study: AquiferStudy, findings: Findings) -> None:
    fit, used = study.fit, [well for well in study.wells if well.in_joint_fit]
    if apart := [well.record.name for well in study.wells if not well.in_joint_fit]:
        findings.add("info", "test_pumped_well_apart", names=name_some(apart))
    if used[0].record.distance_m < PUMPED_WELL_M:
        findings.add("warning", "test_pumped_well_only")
    elif not study.tells_storage:
        findings.add("warning", "test_no_storage")
    deepest_m = max(well.readings.drawdowns_m[well.in_window].max(initial=1e-9) for well in used)
    if fit.rms_error_m > 0.03 * deepest_m:
        findings.add("warning", "test_poor_fit", error_m=fit.rms_error_m, pct=100 * fit.rms_error_m / deepest_m)
    if (factor := fit.transmissivity_m2s.high / fit.transmissivity_m2s.value) > 1.5:
        findings.add("warning", "test_uncertain", factor=factor)
    by_part = [well.alone.transmissivity_m2s.value for well in used if well.alone]
    by_part += [line.transmissivity_m2s for well in used for line in (well.jacob, well.recovery) if line]
    by_part.append(fit.transmissivity_m2s.value)
    if max(by_part) > 1.25 * min(by_part):
        findings.add("warning", "test_parts_disagree", low=min(by_part) * 86_400, high=max(by_part) * 86_400)
    slopes = {well.record.name: late_slope_ratio(well.readings.where(well.in_window), fit) for well in used}
    known = {name: ratio for name, ratio in slopes.items() if ratio is not None}
    if flattening := [name for name, ratio in known.items() if ratio < 0.75]:
        findings.add("warning", "test_flattens", names=name_some(flattening))
    if steepening := [name for name, ratio in known.items() if ratio > 1.15]:
        findings.add("warning", "test_steepens", names=name_some(steepening))


def _judge_aquifer(study: AquiferStudy, aquifer: AquiferKind, thickness_m: float, findings: Findings) -> None:
    if not 1e-9 < (permeability_ms := study.fit.transmissivity_m2s.value / thickness_m) < 0.02:
        findings.add("warning", "test_odd_permeability", permeability_ms=permeability_ms)
    if study.tells_storage and study.fit.storage:
        storage = study.fit.storage.value
        if not 1e-7 < storage < 0.4:
            findings.add("warning", "test_impossible_storage", storage=storage)
        elif (storage >= LEAST_UNCONFINED_STORAGE) != (aquifer == "unconfined"):
            findings.add("warning", f"test_storage_not_{aquifer}", storage=storage)
    if aquifer == "unconfined":
        findings.add("info", "test_delayed_yield")
        deepest_m = max(well.record.drawdowns_m.max() for well in study.wells if well.in_joint_fit)
        if deepest_m > 0.25 * thickness_m:
            findings.add("warning", "test_thinning", pct=100 * deepest_m / thickness_m)
