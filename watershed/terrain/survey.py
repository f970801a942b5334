"""The land above each pour point, measured."""

from dataclasses import dataclass

import numpy as np
import shapely

from watershed.findings import Findings
from watershed.terrain.conditioning import Drainage
from watershed.terrain.land import Land
from watershed.terrain.zones import Zones

_OUTLET_APRON_CELLS = 5


@dataclass(frozen=True)
class MeasuredBasins:
    """The outline and measures of the land above each pour point."""

    zones: Zones
    outlines: list[shapely.MultiPolygon]
    own: list[Land]
    totals: list[Land]
    finer_totals: list[Land]  # for the pour points of a finer division, if one was asked for


def report_edges(drainage: Drainage, zones: Zones, findings: Findings) -> None:
    """Warn where a basin meets the DEM's edge away from its outlet, since it may go on beyond."""
    if drainage.closed_rim:
        return
    grid = drainage.dem.grid
    exits = np.flatnonzero(drainage.exits)
    touching = shapely.points(grid.centres(exits[zones.labels.flat[exits] >= 0]))
    mouths = shapely.multipoints(grid.centres(zones.pours[np.array(zones.below) < 0]))
    touching = touching[shapely.distance(touching, mouths) > _OUTLET_APRON_CELLS * grid.cell_size_m]
    if len(touching):
        places = shapely.get_coordinates(touching)
        lowest = places[drainage.dem.ground_m(places).argmin()]
        findings.add("warning", "basin_at_edge", at=tuple(lowest), length_m=len(touching) * grid.cell_size_m)


def report_cuts(drainage: Drainage, zones: Zones, findings: Findings) -> None:
    cells, gains_m = drainage.cuts[:, 0].astype(int), drainage.cuts[:, 1]
    inside = zones.labels.flat[cells] >= 0
    if inside.any():
        deepest = np.argmax(gains_m * inside)
        at = drainage.dem.grid.centre(cells[deepest])
        findings.add("info", "hollows_breached", at=at, count=np.count_nonzero(inside), depth_m=gains_m[deepest])
