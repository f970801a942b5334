"""The flood of a crossing at any return period, with a second method as a check."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import shapely

from watershed.core.checks import Cautions, cautions_of
from watershed.core.grid import Grid
from watershed.core.worksheet import Worksheet
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.hydrology.basin_rain import BasinRain
from watershed.hydrology.flat_land import LEAST_FLAT_SHARE
from watershed.hydrology.peaks import RATIONAL_MAX_AREA_HA
from watershed.hydrology.rain_durations import duration_ratio
from watershed.locale import phrase
from watershed.project import Hydrology
from watershed.rain.design_rain import DesignRain
from watershed.terrain.floods.catchment import Catchment, NotApplicableError
from watershed.terrain.floods.estimates import BY_STORM_TYPE, PeakEstimate, estimate, governing_estimate
from watershed.terrain.land import Land, Tally

_FAR_FACTOR = 2.0


@dataclass(frozen=True)
class CrossingFlood:
    return_period_years: float
    flow_m3s: float
    method: str
    rain_mm: float | None  # of 48 hours for the flat-land flow, and else of 24
    cautions: Cautions
    sheet: Worksheet
    check_flow_m3s: float | None = None
    check_method: str | None = None


class Storms:
    """The project's rain, moved to each return period that is asked for."""

    def __init__(self, rain: DesignRain, settings: Hydrology, grid: Grid, findings: Findings) -> None:
        self.rain, self.grid, self.findings = rain, grid, findings
        # A given coefficient has no return period, so it cannot serve a road.
        self.settings = settings.model_copy(update={"drainage_coefficient": None})
        self.moved: dict[float, DesignRain] = {}
        if rain.flat and not rain.upland:
            findings.add("warning", "road_rain_from_48h")
        for depth, key in ((rain.flat, "return_period_years"), (rain.upland, "upland_return_period_years")):
            if depth and depth.source in ("given", "isohyets") and key not in rain.settings.model_fields_set:
                findings.add("warning", "road_rain_period_assumed", hours=depth.hours, years=depth.known_years, key=key)

    @property
    def has_rain(self) -> bool:
        return bool(self.rain.depths)

    def tell_of(self, periods_years: Iterable[float]) -> None:
        """Report how the rain of these design periods is had. Those that only rate a culvert go untold."""
        heard = Findings(self.findings.language)
        for years in sorted(set(periods_years)):
            self.rain.with_return_periods(years, years, heard)
        self._tell(heard)

    def _tell(self, heard: Findings) -> None:
        self.findings.found += [each for each in dict.fromkeys(heard.found) if each not in self.findings.found]

    def over(self, years: float, outlines: Sequence[shapely.MultiPolygon]) -> list[BasinRain]:
        is_first, heard = not self.moved, Findings(self.findings.language)
        if years not in self.moved:
            self.moved[years] = self.rain.with_return_periods(years, years, Findings())
        rains = self.moved[years].over(outlines, self.grid, heard) if len(outlines) else []
        if is_first:
            self._tell(heard)
        return [
            replace(rain, depth_24h_mm=rain.depth_24h_mm or (rain.depth_48h_mm or 0) * duration_ratio(24, 48))
            for rain in rains
        ]

    def peak(self, tally: Tally, pour_m: float, rain: BasinRain) -> CrossingFlood:
        try:
            method, found = governing_estimate(Catchment(tally, pour_m, rain, self.settings))
        except NotApplicableError as lack:
            raise InputError('peak_method = "{peak_method}" cannot be used for the roads. {phrase}').format(
                peak_method=self.settings.peak_method, phrase=phrase("peak_reasons", lack.reason)
            ) from None
        cautions = found.cautions + cautions_of(storm_type_assumed=method in BY_STORM_TYPE and not rain.storm_type)
        return CrossingFlood(
            rain.upland_return_period_years, found.flow_m3s, method, rain.depth_24h_mm, cautions, found.sheet
        )

    def flood(self, land: Land, rain: BasinRain) -> CrossingFlood:
        """Work out the design flood: a peak or, on flat land, the flat-land flow unless its steep part gives more."""
        is_flat = land.flat_share >= LEAST_FLAT_SHARE
        if not is_flat or rain.depth_48h_mm is None:
            peak = self.peak(land.whole, land.pour_m, rain)
            return replace(peak, cautions=peak.cautions + cautions_of(peaks_on_flat_land=is_flat))
        found = estimate("flat-flow", Catchment(land.whole, land.pour_m, rain, self.settings))
        years = rain.upland_return_period_years
        flat = CrossingFlood(years, found.flow_m3s, "flat-flow", rain.depth_48h_mm, ("road_flat_flow",), found.sheet)
        if land.steep and (peak := self.peak(land.steep, land.pour_m, rain)).flow_m3s > flat.flow_m3s:
            return replace(peak, cautions=(*peak.cautions, "road_steep_part"))
        return flat

    def checked(self, flood: CrossingFlood, land: Land, rain: BasinRain, wanted: str | None) -> CrossingFlood:
        """Check a flood by the method wanted, or else by the rational formula on a small basin or a nested storm."""
        basin = Catchment(land.whole, land.pour_m, rain, self.settings)
        small = ["rational"] if land.whole.area_ha <= RATIONAL_MAX_AREA_HA else []
        others = [each for each in (wanted, *small, "nested-storm", "unit-hydrograph") if each and each != flood.method]
        method, found = next((each, found) for each in others if (found := _if_it_applies(each, basin)))
        is_far = not flood.flow_m3s / _FAR_FACTOR <= found.flow_m3s <= flood.flow_m3s * _FAR_FACTOR
        doubts = cautions_of(road_check_far=is_far, road_check_replaced=wanted not in (None, method))
        return replace(flood, check_flow_m3s=found.flow_m3s, check_method=method, cautions=flood.cautions + doubts)


def _if_it_applies(method: str, basin: Catchment) -> PeakEstimate | None:
    try:
        return estimate(method, basin)
    except NotApplicableError:
        return None
