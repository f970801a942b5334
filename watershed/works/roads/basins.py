"""The land above each crossing and culvert, from one division of the DEM however many there are."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.hydrology.basin_rain import BasinRain, mean_rain
from watershed.terrain.conditioning import Drainage
from watershed.terrain.land import Land, accumulate
from watershed.terrain.rim import open_to_inflow
from watershed.terrain.zones import Zones
from watershed.works.roads.floods import Storms

_APRON_CELLS = 5
Taker = tuple[str, str]  # the field that names it, and its name


@dataclass
class CrossingBasins:
    zones: Zones
    own: list[Land]
    totals: list[Land]
    outlines: list[shapely.MultiPolygon]
    above: list[list[int]]
    at_edge: list[bool]  # it may go on beyond the DEM
    rains: dict[float, list[BasinRain]] = field(default_factory=dict)

    @classmethod
    def of(cls, zones: Zones, own: list[Land], drainage: Drainage, outlines: list[shapely.MultiPolygon]) -> Self:
        grid, above = drainage.dem.grid, [list[int]() for _ in own]
        edges = np.flatnonzero(drainage.exits & zones.mask) if not drainage.closed_rim else np.empty(0, int)
        edges = edges[zones.distances_m.flat[edges] > _APRON_CELLS * grid.cell_size_m]
        edges = edges[open_to_inflow(edges, drainage.dem.heights_m)]
        at_edge = np.isin(np.arange(len(own)), zones.labels.flat[edges]).tolist()
        for zone in zones.heads_first.tolist():
            if (below := zones.below[zone]) >= 0:
                above[below].append(zone)
                at_edge[below] |= at_edge[zone]
        return cls(zones, own, accumulate(zones, own), outlines, above, at_edge)

    def zone_of(self, cell: int) -> int:
        return int(self.zones.labels.flat[cell])

    def land(self, cell: int, without: Sequence[int] = ()) -> Land:
        """Add up the land above a pour point, but for what passes the cells `without`."""
        last, left_out, between = self.zone_of(cell), set(map(self.zone_of, without)), set[int]()
        for zone in left_out:
            while zone != last:
                between.add(zone := self.zones.below[zone])
        lands: dict[int, Land] = {}
        for zone in sorted(between, key=lambda each: self.totals[each].whole.area_ha):
            inflows = [
                lands.get(upper, self.totals[upper]).seen_from(self.own[zone], self.zones.links_m[upper])
                for upper in self.above[zone]
                if upper not in left_out
            ]
            lands[zone] = self.own[zone].with_inflows(inflows)
        return lands.get(last, self.totals[last])

    def rain(self, cell: int, years: float, storms: Storms) -> BasinRain:
        if years not in self.rains:
            rains = storms.over(years, self.outlines)
            for zone in self.zones.heads_first.tolist():
                areas_ha = [self.own[zone].whole.area_ha, *(self.totals[n].whole.area_ha for n in self.above[zone])]
                rains[zone] = mean_rain([rains[n] for n in (zone, *self.above[zone])], areas_ha)
            self.rains[years] = rains
        return self.rains[years][self.zone_of(cell)]

    def own_outlines(self, takers: Iterable[tuple[Taker, int, Sequence[int]]]) -> dict[Taker, shapely.MultiPolygon]:
        """Outline the land that reaches each taker before any other. Each has a cell, and cells that it leaves out."""
        at_zone: dict[int, list[tuple[Taker, set[int]]]] = {}
        for name, cell, without in takers:
            at_zone.setdefault(self.zone_of(cell), []).append((name, set(map(self.zone_of, without))))
        pieces: dict[Taker, list[shapely.MultiPolygon]] = {}
        for zone, outline in enumerate(self.outlines):
            passed: set[int] = set()
            while zone >= 0 and not (names := [name for name, out in at_zone.get(zone, ()) if not out & passed]):
                passed.add(zone)
                zone = self.zones.below[zone]
            for name in names if zone >= 0 else ():
                pieces.setdefault(name, []).append(outline)
        return {
            name: parts[0] if len(parts) == 1 else shapely.multipolygons(shapely.get_parts(shapely.union_all(parts)))
            for name, parts in pieces.items()
        }


@dataclass(frozen=True)
class RunoffGrids:
    """Curve numbers and runoff coefficients of the marked cells, row by row; or none."""

    mask: np.ndarray
    curve_numbers: Floats | None = None
    runoff_coefficients: Floats | None = None

    def on(self, zones: Zones) -> tuple[Floats | None, Floats | None]:
        if self.curve_numbers is None or self.runoff_coefficients is None:
            return None, None
        chosen = zones.mask[self.mask]
        return self.curve_numbers[chosen], self.runoff_coefficients[chosen]
