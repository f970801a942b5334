"""The whole basin above each outlet, and how two routings of one terrain differ there."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from watershed.core.grid import Grid
from watershed.hydrology.basin_rain import BasinRain, mean_rain
from watershed.project import Hydrology
from watershed.terrain.floods.catchment import Catchment, NotApplicableError
from watershed.terrain.floods.estimates import estimate, governing_estimate
from watershed.terrain.survey import MeasuredBasins


@dataclass(frozen=True)
class OutletFlood:
    point: tuple[float, float]
    area_ha: float
    path_m: float
    method: str
    flow_m3s: float


def rains_above(surveyed: MeasuredBasins, own: Sequence[BasinRain]) -> list[BasinRain]:
    """Average the rain on each zone's `own` land over all the land above its pour point."""
    pieces = [([rain], [land.whole.area_ha]) for rain, land in zip(own, surveyed.own, strict=True)]
    for zone in surveyed.zones.heads_first:
        if (below := surveyed.zones.below[zone]) >= 0:
            pieces[below] = (pieces[below][0] + pieces[zone][0], pieces[below][1] + pieces[zone][1])
    return [mean_rain(rains, areas_ha) for rains, areas_ha in pieces]


def outlet_floods(
    surveyed: MeasuredBasins, own_rains: Sequence[BasinRain], grid: Grid, settings: Hydrology
) -> Iterator[OutletFlood]:
    """Work out the peak of each basin that drains into no other or, if it has none, its flat-land flow."""
    zones = surveyed.zones
    for land, rain, pour, below in zip(
        surveyed.totals, rains_above(surveyed, own_rains), zones.pours, zones.below, strict=True
    ):
        if below < 0 and land.whole.area_ha:
            basin = Catchment(land.whole, land.pour_m, rain, settings)
            try:
                method, found = governing_estimate(basin)
            except NotApplicableError:
                method, found = "flat-flow", estimate("flat-flow", basin)
            yield OutletFlood(grid.centre(pour), land.whole.area_ha, land.whole.flow_length_m, method, found.flow_m3s)


def paired(
    natural: Sequence[OutletFlood], planned: Sequence[OutletFlood], within_m: float
) -> Iterator[tuple[OutletFlood, OutletFlood]]:
    """Pair each natural basin with the planned one whose outlet is nearest, if it is within this distance."""
    for each in natural:
        nearest = min(planned, key=lambda other: math.dist(each.point, other.point), default=None)
        if nearest and math.dist(each.point, nearest.point) <= within_m:
            yield each, nearest
