"""Every step of the flow, from one cell to the next, that passes over a road."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.terrain.routing import Routing
from watershed.works.roads.model import Road, as_points

# Roads are often drawn through the very centres of cells. Moved by a hair, each centre lies on one side.
_HAIR_M = 1e-4 + 0.618e-4j


@dataclass(frozen=True)
class FlowPassages:
    roads: Ints
    chainages_m: Floats
    places: np.ndarray  # complex
    cells: Ints  # that the water leaves
    shares: Floats  # of the way to the next cell
    from_left: Mask

    def __getitem__(self, chosen: Mask | Ints) -> "FlowPassages":
        return FlowPassages(*(column[chosen] for column in vars(self).values()))


def passages_over(roads: Sequence[Road], routing: Routing, grid: Grid) -> FlowPassages:
    """Find where the flow passes over the roads, in a time that goes with their length and not with the grid."""
    lines = shapely.segmentize([road.line for road in roads], 0.95 * min(grid.cell_width_m, grid.cell_height_m))
    corners, owners = shapely.get_coordinates(lines, return_index=True)
    places = corners @ (1, 1j) + _HAIR_M
    running_m = np.append(0, np.cumsum(abs(np.diff(places)) * (np.diff(owners) == 0)))
    pieces = np.flatnonzero((np.diff(owners) == 0) & (np.diff(places) != 0))

    # A step that meets so short a piece starts in the cell of its middle, or in one beside that.
    rows, columns = grid.rows_columns(as_points((places[pieces] + places[pieces + 1]) / 2))
    down, right = np.divmod(np.arange(9), 3)
    rows, columns = (rows[:, None] + down - 1).ravel(), (columns[:, None] + right - 1).ravel()
    inside = (rows >= 0) & (rows < grid.rows) & (columns >= 0) & (columns < grid.columns)
    cells, pieces = (rows * grid.columns + columns)[inside], np.repeat(pieces, 9)[inside]
    cells, pieces = cells[flows := routing.downstream[cells] >= 0], pieces[flows]

    starts, spans = places[pieces], places[pieces + 1] - places[pieces]
    here, there = ((grid.centres(each) @ (1, 1j) - starts) / spans for each in (cells, routing.downstream[cells]))
    over = (here.imag > 0) != (there.imag > 0)
    shares = here.imag / np.where(over, here.imag - there.imag, 1)
    along = (here + shares * (there - here)).real
    chainages_m = running_m[pieces] - running_m[np.searchsorted(owners, owners[pieces])] + along * abs(spans)
    found = FlowPassages(owners[pieces], chainages_m, starts + along * spans - _HAIR_M, cells, shares, here.imag > 0)
    return found[over & (along >= 0) & (along < 1)]
