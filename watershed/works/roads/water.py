"""The water that comes to one point of a road."""

from collections.abc import Callable
from dataclasses import dataclass

from watershed.hydrology.basin_rain import BasinRain
from watershed.terrain.land import Land
from watershed.terrain.timing import timing
from watershed.works.roads.channel import TailChannel
from watershed.works.roads.floods import CrossingFlood, Storms


@dataclass(frozen=True)
class CrossingInflow:
    land: Land
    at_edge: bool  # the land may go on beyond the DEM
    channel: TailChannel
    bed_m: float  # natural, under the centre line
    surface_m: float  # what the DEM has there
    storms: Storms
    rain_at: Callable[[float], BasinRain]  # of a return period
    ditch_area_ha: float = 0.0  # of the land, what only the road's ditches bring

    def flow_m3s(self, years: float) -> float:
        return self.storms.flood(self.land, self.rain_at(years)).flow_m3s

    def flood(self, years: float, check_method: str | None) -> CrossingFlood | None:
        if not self.storms.has_rain:
            return None
        rain = self.rain_at(years)
        return self.storms.checked(self.storms.flood(self.land, rain), self.land, rain, check_method)

    def tc_min(self, years: float) -> float:
        rain = self.rain_at(years) if self.storms.has_rain else None
        return timing(self.land.whole, self.land.pour_m, self.storms.settings, rain).tc_min
