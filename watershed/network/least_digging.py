"""Rerouting a run that crosses hollows along the way of least digging."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from watershed.core.arrays import Floats, Ints
from watershed.core.grid import Dem
from watershed.network.streams import StreamRun
from watershed.runtime.workspace import by_cell
from watershed.terrain.routing import Routing
from watershed.terrain.zones import divide

_LEAST_RISE_M = 0.2
_USUAL_CUT_M = 1.2
_LOWER_GROUND_WEIGHT = 4.0  # a deeper pit would lower the drain for a long way


def least_digging(runs: list[StreamRun], dem: Dem, routing: Routing) -> list[StreamRun]:
    """Reroute the runs that will be dug. Each keeps its ends and stays on its own land, so no two cross."""
    labels = divide(routing, np.array([run.cells[-1] for run in runs]), dem.grid).labels
    windows = ndimage.find_objects(by_cell(lambda label: label + 1, labels), len(runs))
    return [
        run if run.natural else replace(run, cells=_rerouted(run.cells, dem, labels[window] == number, window))
        for number, (run, window) in enumerate(zip(runs, windows, strict=True))
    ]


def _rerouted(cells: Ints, dem: Dem, own: np.ndarray, window: tuple[slice, slice]) -> Ints:
    ground_m = dem.heights_m.flat[cells]
    floor_m = np.minimum.accumulate(ground_m)  # a drain cannot rise above the lowest ground that it has passed
    if (ground_m - floor_m).max() < _LEAST_RISE_M:
        return cells
    from skimage.graph import MCP_Geometric

    corner = np.array([[window[0].start], [window[1].start]])
    places = tuple(np.divmod(cells, dem.grid.columns) - corner)
    floors_m = np.full(own.shape, np.nan)
    floors_m[places] = floor_m
    nearest = ndimage.distance_transform_edt(np.isnan(floors_m), return_distances=False, return_indices=True)
    over_m = dem.heights_m[window] - floors_m[tuple(nearest)]
    costs = np.where(own, _area_m2(np.maximum(over_m, -_LOWER_GROUND_WEIGHT * over_m)), np.inf)
    search = MCP_Geometric(costs, sampling=(dem.grid.cell_height_m, dem.grid.cell_width_m))
    head, end = ((int(places[0][n]), int(places[1][n])) for n in (0, -1))
    search.find_costs([head], [end])
    rows, columns = np.transpose(search.traceback(end)) + corner
    return np.asarray(rows * dem.grid.columns + columns)


def _area_m2(extra_cut_m: Floats) -> Floats:
    cut_m = _USUAL_CUT_M + extra_cut_m
    return np.asarray((1 + 2 * cut_m) * cut_m)
