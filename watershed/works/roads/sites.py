"""From the passages of streams over roads to the sites that need a structure, each once.

A stream that runs beside a road weaves over its line from cell to cell. Passages that follow one another while the
stream keeps close to the road form a tree, whose root is the last. Those an odd number of steps from the root only
stray over, and their water comes back; each of the others is a site if enough land is left to it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from watershed.core.grid import Grid
from watershed.findings import Findings
from watershed.terrain.kernels import COLUMN_STEPS, ROW_STEPS
from watershed.terrain.routing import Routing
from watershed.works.roads.model import CrossingSite, Road
from watershed.works.roads.passages import FlowPassages

HAIRPIN = 1.3  # a road that goes this much farther than the water has turned, and is crossed twice
_HEADING_M = 25.0
_SHARED_WITHIN_M = 15.0


def beside_m(road: Road, grid: Grid) -> float:
    """The distance within which a DEM cannot tell on which side of the road a stream runs."""
    return max(grid.cell_size_m, road.width_m)


def stream_sites(
    roads: Sequence[Road], streams: FlowPassages, routing: Routing, grid: Grid, least_cells: int, findings: Findings
) -> list[CrossingSite]:
    in_cell: dict[int, list[int]] = {}
    for number in np.argsort(streams.shares).tolist():
        in_cell.setdefault(int(streams.cells[number]), []).append(number)
    nexts = [_next_beside(n, roads, streams, in_cell, routing, grid) for n in range(len(streams.cells))]
    earlier: dict[int | None, list[int]] = {}
    for number, following in enumerate(nexts):
        earlier.setdefault(following, []).append(number)

    sites, waiting, weaving = [], list(earlier.get(None, ())), list[int]()
    while waiting:
        number = waiting.pop()
        strays, cell = earlier.get(number, []), int(streams.cells[number])
        waiting += (first for stray in strays for first in earlier.get(stray, ()))
        if routing.cells_above[cell] - routing.cells_above[streams.cells[strays]].sum() < least_cells:
            weaving.append(number)
            continue
        road, place = roads[streams.roads[number]], streams.places[number]
        sites.append(
            CrossingSite(
                road=road,
                road_number=int(streams.roads[number]),
                chainage_m=float(streams.chainages_m[number]),
                point=(float(place.real), float(place.imag)),
                heading=stream_heading(cell, routing, grid, tuple(streams.cells[strays].tolist())),
                from_left=bool(streams.from_left[number]),
                width_m=road.width_m,
                cell=cell,
                turned_back=tuple(streams.cells[strays].tolist()),
            )
        )
    for number in sorted(each for each in weaving if nexts[each] is None):
        place, area_ha = streams.places[number], routing.cells_above[streams.cells[number]] * grid.cell_area_ha
        values = {"road": roads[streams.roads[number]].name, "chainage_m": streams.chainages_m[number]}
        findings.add("warning", "stream_beside_road", at=(place.real, place.imag), area_ha=area_ha, **values)
    return shared_once(sites, lambda one, other: _on_one_stream(one, other, routing, grid))


def _next_beside(
    number: int,
    roads: Sequence[Road],
    streams: FlowPassages,
    in_cell: dict[int, list[int]],
    routing: Routing,
    grid: Grid,
) -> int | None:
    """The stream's next passage over the same road, if it never leaves the roadside before it."""
    road, cell = roads[streams.roads[number]], int(streams.cells[number])
    later, place, flowed_m = in_cell[cell][in_cell[cell].index(number) + 1 :], streams.places[number], 0.0
    while True:
        for other in (each for each in later if streams.roads[each] == streams.roads[number]):
            flowed_m += abs(streams.places[other] - place)
            is_straight = abs(streams.chainages_m[other] - streams.chainages_m[number]) <= HAIRPIN * flowed_m + 1
            return other if is_straight and streams.from_left[other] != streams.from_left[number] else None
        if (cell := int(routing.downstream[cell])) < 0:
            return None
        centre = grid.centre(cell)
        if not shapely.dwithin(road.line, shapely.Point(centre), beside_m(road, grid)):
            return None
        later, flowed_m, place = in_cell.get(cell, []), flowed_m + abs(complex(*centre) - place), complex(*centre)


def cells_down(cell: int, routing: Routing, count: int) -> list[int]:
    cells = [cell]
    while len(cells) <= count and routing.downstream[cells[-1]] >= 0:
        cells.append(int(routing.downstream[cells[-1]]))
    return cells


def cells_up(cell: int, routing: Routing, grid: Grid, count: int, not_by: Sequence[int] = ()) -> list[int]:
    """Walk upstream from a cell, along the largest branch."""
    cells, size = [cell], len(routing.downstream)
    while len(cells) <= count:
        around = (cells[-1] + down * grid.columns + right for down, right in zip(ROW_STEPS, COLUMN_STEPS, strict=True))
        feeders = [n for n in around if 0 <= n < size and routing.downstream[n] == cells[-1] and n not in not_by]
        if not feeders:
            break
        cells.append(max(feeders, key=routing.cells_above.__getitem__))
    return cells


def stream_heading(cell: int, routing: Routing, grid: Grid, not_by: Sequence[int] = ()) -> complex:
    """The direction of a stream over a few cells each way, since one step has only eight directions."""
    count = max(2, round(_HEADING_M / grid.cell_size_m))
    ends = cells_up(cell, routing, grid, count - 1, not_by)[-1], cells_down(cell, routing, count)[-1]
    chord = complex(*grid.centre(ends[1])) - complex(*grid.centre(ends[0]))
    return chord / abs(chord) if chord else 1 + 0j


def _on_one_stream(one: CrossingSite, other: CrossingSite, routing: Routing, grid: Grid) -> bool:
    count = 2 + int(2 * _SHARED_WITHIN_M / grid.cell_size_m)
    return any(b.cell in cells_down(a.cell, routing, count) for a, b in ((one, other), (other, one)))


def shared_once(
    sites: list[CrossingSite], on_one_water: Callable[[CrossingSite, CrossingSite], bool]
) -> list[CrossingSite]:
    """Merge the sites of twin carriageways, and of roads that meet on a stream, into that of the rarest flood."""
    ranked = sorted(sites, key=lambda site: (-site.road.return_period_years, site.road_number, site.chainage_m))
    points = shapely.points(np.array([site.point for site in ranked]).reshape(-1, 2))
    kept: dict[int, CrossingSite] = dict(enumerate(ranked))
    for first, second in sorted(shapely.STRtree(points).query(points, "dwithin", _SHARED_WITHIN_M).T.tolist()):
        one, other = ranked[first], ranked[second]
        is_open = first < second and {first, second} <= kept.keys() and one.road_number != other.road_number
        if is_open and one.turned_back == other.turned_back and on_one_water(one, other):
            across_m = points[first].distance(points[second]) + (one.width_m + kept.pop(second).width_m) / 2
            shared = (*kept[first].shared_with, (other.road_number, other.chainage_m))
            kept[first] = replace(kept[first], width_m=max(kept[first].width_m, across_m), shared_with=shared)
    return list(kept.values())
