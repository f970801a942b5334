"""The one test of a depth of rain, be it typed, in a table or a raster, or fitted to a gauge."""

from watershed.errors import InputError
from watershed.findings import Findings
from watershed.hydrology.rain_durations import period_ratio

# The world's record rains lie under 422 mm times the hours to the power of 0.475.
_RECORD_HOUR_MM, _EXPONENT = 422, 0.475
# Ours, for 24 hours and 2 years: only the wettest mountains pass the second, and nowhere passes the third.
_LIGHT_MM, _HEAVY_MM, _INCREDIBLE_MM = 20, 300, 800
_THOUSANDTH_INCH_MM = 0.0254


def check_depths(name: str, depths_mm: dict[tuple[float, float], list[float]], findings: Findings) -> None:
    """Refuse depths that no storm reaches, and warn once of light or heavy ones. The keys are hours and years."""
    cases = [(depth_mm, *key) for key, depths in depths_mm.items() for depth_mm in depths]
    depth_mm, hours, years = max(cases, key=lambda case: case[0] / _like(1, *case[1:]))
    told = {"key": name, "depth_mm": depth_mm, "hours": hours, "years": years}
    if depth_mm > min(_RECORD_HOUR_MM * hours**_EXPONENT, _like(_INCREDIBLE_MM, hours, years)):
        raise InputError(
            "{key} gives {depth_mm:,.0f} mm in {hours:g} h for {years:g} years, which is not credible. Check its "
            "return period and its unit: in thousandths of an inch, as NOAA's grids are, it would be {noaa_mm:.1f} mm, "
            "and in tenths of a millimetre {tenths_mm:.1f}. For a raster, set isohyet_unit under [rain]."
        ).format(**told, noaa_mm=depth_mm * _THOUSANDTH_INCH_MM, tenths_mm=depth_mm / 10)
    if depth_mm > _like(_HEAVY_MM, hours, years):
        findings.add("warning", "rain_very_heavy", at=None, reach_id=None, **told)
    depth_mm, hours, _ = min(cases, key=lambda case: case[0] / _like(1, min(case[1], 24), 2))
    if depth_mm < _like(_LIGHT_MM, min(hours, 24), 2):
        findings.add("warning", "rain_very_light", key=name, depth_mm=depth_mm)


def _like(day_mm: float, hours: float, years: float) -> float:
    """Carry a depth of 24 hours and 2 years to another duration and period."""
    return float(day_mm * (hours / 24) ** _EXPONENT * period_ratio(years, 2))
