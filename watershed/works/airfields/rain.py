"""The short storms of an airfield, from whichever source the settings give."""

from dataclasses import dataclass, replace
from typing import Literal

import shapely

from watershed.core.grid import Grid
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.hydrology.rain_durations import DurationCurve
from watershed.project import Rain
from watershed.project.airfields import Airfield
from watershed.rain.design_rain import design_rain, tell_of_proportions
from watershed.rain.gauge_study import GaugeStudy
from watershed.rain.plausibility import check_depths
from watershed.rain.records import RainRecords


@dataclass(frozen=True)
class AirfieldRain:
    source: Literal["hour", "day", "stations", "table"]
    return_period_years: float
    curve: DurationCurve  # of one point, unless there is a table
    stations: tuple[GaugeStudy, ...] = ()

    def intensity_mm_h(self, storm_min: float) -> float:
        return self.curve.depth_mm(storm_min / 60) * 60 / storm_min


def airfield_rain(
    settings: Airfield, rain: Rain, records: RainRecords, land: shapely.MultiPolygon, grid: Grid, findings: Findings
) -> AirfieldRain:
    """Work out the airfield's storms. With a depth and a table, the table only shares the depth out."""
    years, table = settings.return_period_years, records.table
    has_a_day = bool(rain.depth_24h_mm or rain.isohyets_24h or rain.station)
    if settings.rain_1h_mm:
        if has_a_day or table:
            raise InputError("rain_1h_mm is given with another source of rain. Keep one.")
        check_depths("rain_1h_mm", {(1, years): [settings.rain_1h_mm]}, findings)
        return AirfieldRain("hour", years, DurationCurve((1,), (settings.rain_1h_mm,)))
    if not has_a_day:
        if table is None:
            raise InputError("No rain is given. Give --rain-1h-mm, --duration-table, --rain or --rain-24h-mm.")
        curve = table.curve(years)
        return AirfieldRain("table", years, _scaled(curve, rain.area_factor))

    periods = {"return_period_years": years, "upland_return_period_years": years}
    of_a_day = rain.model_copy(update=periods | {"duration_table": None, "depth_48h_mm": None, "isohyets_48h": None})
    told = Findings(findings.language)
    found = replace(design_rain(of_a_day, replace(records, table=None), told), flat=None)
    depth_mm = found.over([land], grid, told)[0].depth_24h_mm
    assert depth_mm
    findings.found += [each for each in dict.fromkeys(told.found) if not each.code.startswith("gauge_48h")]
    curve = DurationCurve((24,), (depth_mm,))
    if table:
        tell_of_proportions(table, years, findings)
        curve = _scaled(nearest := table.nearest_curve(years), depth_mm / nearest.depth_mm(24))
    else:
        findings.add("warning", "airfield_rain_from_a_day", day_mm=depth_mm, hour_mm=curve.depth_mm(1))
    from_stations = found.upland is not None and found.upland.source == "stations"
    return AirfieldRain("stations" if from_stations else "day", years, curve, found.stations)


def _scaled(curve: DurationCurve, factor: float) -> DurationCurve:
    return DurationCurve(curve.durations_h, tuple(factor * depth_mm for depth_mm in curve.depths_mm))
