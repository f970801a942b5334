"""Where water may leave a DEM."""

import numpy as np
import shapely

from watershed.core.arrays import Floats, Mask
from watershed.core.grid import Grid
from watershed.runtime.workspace import by_cell, grid_array
from watershed.terrain.kernels import joined_to
from watershed.terrain.tiles import INNER, Tile, over_tiles

_LEAST_RIDGE_SHARE = 0.75  # a real divide gives over 0.85; an outline drawn blind to the ground, about a half
_MOST_OF_ITS_RECTANGLE = 0.9


def rim_of(heights_m: Floats) -> Mask:
    """Cells beside the edge of the grid or beside no data."""
    rim = grid_array(heights_m.shape, bool)
    over_tiles(_rim_in, [heights_m], [rim])
    return rim


def _rim_in(_: Tile, heights_m: Floats) -> tuple[Mask | None]:
    valid = np.isfinite(heights_m)
    if valid.all():
        return (None,)
    inland = valid[:-2] & valid[1:-1] & valid[2:]
    return (valid[INNER] & ~(inland[:, :-2] & inland[:, 1:-1] & inland[:, 2:]),)


def looks_cut_to_basin(heights_m: Floats, rim: Mask) -> bool:
    """Tell whether the DEM is one irregular piece whose rim is mostly a ridge."""
    valid, cells = by_cell(np.isfinite, heights_m), np.flatnonzero(rim)
    count, places = np.count_nonzero(valid), np.column_stack(np.divmod(cells, rim.shape[1]))
    if count > _MOST_OF_ITS_RECTANGLE * shapely.oriented_envelope(shapely.linestrings(places)).area:
        return False
    if np.count_nonzero(joined_to(valid, cells[:1])) < count:
        return False
    # A step off the grid is clipped to its edge, where every cell is rim or blank.
    around = np.ravel_multi_index(
        tuple(places.T[:, None] + np.mgrid[-2:3, -2:3].reshape(2, -1, 1)), rim.shape, mode="clip"
    )
    around_m = np.where(rim.reshape(-1)[around], np.nan, heights_m.reshape(-1)[around])
    rise_m = np.nansum(heights_m[rim] - around_m, axis=0)
    return bool(np.count_nonzero(rise_m > 0) > _LEAST_RIDGE_SHARE * np.count_nonzero(rise_m))


def mouth_of(
    heights_m: Floats, rim: Mask, main_exit: int, outlets: list[tuple[float, float]], radius_m: float, grid: Grid
) -> int:
    """Choose the one exit of a closed rim: an outlet on it about as low as the main stream's exit, or that exit."""
    cells = np.flatnonzero(rim)
    cells = cells[heights_m.flat[cells] <= heights_m.flat[main_exit] + 1]
    centres = grid.centres(cells)
    for outlet in outlets:
        near = cells[np.hypot(*(centres - outlet).T) <= radius_m]
        if near.size:
            return main_exit if main_exit in near else int(near[heights_m.flat[near].argmin()])
    return main_exit
