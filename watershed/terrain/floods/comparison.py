"""Every method on one basin: its flood, or the reason why it does not apply."""

from dataclasses import dataclass
from typing import Any

from watershed.core.checks import Cautions, cautions_of
from watershed.hydrology.basin_rain import BasinRain
from watershed.hydrology.flat_land import LEAST_FLAT_SHARE
from watershed.locale import Language, phrase, worded
from watershed.project import Hydrology
from watershed.terrain.floods.catchment import Catchment, NotApplicableError
from watershed.terrain.floods.estimates import BY_STORM_TYPE, ESTIMATORS, PeakEstimate, estimate, governing_estimate
from watershed.terrain.land import Land

_GRADES = ("unconfirmed", "probable")  # a caution that grades a formula ends in one of these


@dataclass(frozen=True)
class MethodResult:
    method: str
    estimate: PeakEstimate | None
    reason: str | None = None
    return_period_years: float | None = None
    cautions: Cautions = ()

    @property
    def confidence(self) -> str:
        return next((grade for grade in _GRADES if any(c.endswith(grade) for c in self.cautions)), "confirmed")


@dataclass(frozen=True)
class Comparison:
    name: str
    catchment: Catchment
    flat_share: float
    tc_min: float | None  # None if its method lacks the rain
    rows: tuple[MethodResult, ...]
    project_method: str | None  # the one that a plan would use for such land, if it can
    cautions: Cautions  # of the basin, whatever the method


def compare_methods(name: str, land: Land, rain: BasinRain, flat_years: float, settings: Hydrology) -> Comparison:
    basin, is_flat = Catchment(land.whole, land.pour_m, rain, settings), land.flat_share >= LEAST_FLAT_SHARE
    timed = settings.tc_method != "tr55" or bool(settings.rain_2yr_24h_mm or rain.depth_24h_mm)
    of_basin = (basin.times.cautions if timed else ()) + cautions_of(
        peaks_on_flat_land=is_flat and rain.depth_24h_mm is not None
    )

    def row(method: str) -> MethodResult:
        if method == "flat-flow" and not is_flat:
            return MethodResult(method, None, "not_flat")
        try:
            found = estimate(method, basin)
        except NotApplicableError as lack:
            return MethodResult(method, None, lack.reason)
        years = flat_years if method == "flat-flow" else rain.upland_return_period_years
        assumed = cautions_of(storm_type_assumed=method in BY_STORM_TYPE and rain.storm_type is None)
        cautions = tuple(code for code in found.cautions + assumed if code not in of_basin)
        return MethodResult(method, found, None, None if found.rain_mm is None else years, cautions)

    try:
        chosen: str | None = "flat-flow" if is_flat else governing_estimate(basin)[0]
    except NotApplicableError:
        chosen = None
    tc_min = basin.times.tc_min if timed else None
    return Comparison(name, basin, land.flat_share, tc_min, tuple(map(row, ESTIMATORS)), chosen, of_basin)


def note_text(code: str, language: Language) -> str:
    return worded(phrase("findings", code).format(names=phrase("peaks", "this_basin")), language)


def record_of(comparison: Comparison, language: Language) -> dict[str, Any]:
    """A basin's comparison as summary.json has it."""
    basin, tally = comparison.catchment, comparison.catchment.tally
    return {
        "area_ha": tally.area_ha,
        "slope_pct": tally.slope_pct,
        "flat_share": comparison.flat_share,
        "flow_length_m": tally.flow_length_m,
        "drop_m": basin.drop_m,
        "curve_number": basin.moist_curve_number,
        "runoff_coefficient": tally.runoff_coefficient if tally.runoff_coefficient >= 0 else None,
        "tc_min": comparison.tc_min,
        "project_method": comparison.project_method,
        "methods": [_row_record(row, language) for row in comparison.rows],
    }


def _row_record(row: MethodResult, language: Language) -> dict[str, Any]:
    found = row.estimate
    return {
        "method": row.method,
        "peak_flow_m3s": found and float(found.flow_m3s),
        "return_period_years": row.return_period_years,
        "duration_h": found and found.duration_h,
        "rain_mm": found and found.rain_mm,
        "excess_mm": found and found.excess_mm,
        "confidence": row.confidence if found else None,
        "cautions": list(row.cautions),
        "reason": row.reason and worded(phrase("peak_reasons", row.reason), language),
    }
