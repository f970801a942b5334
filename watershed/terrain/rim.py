"""Where water may leave a DEM."""

import numpy as np
import shapely

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.runtime.workspace import by_cell, grid_array
from watershed.terrain.kernels import joined_to
from watershed.terrain.tiles import INNER, Tile, over_tiles

# Divides give over 0.85, or 0.7 on a plain in whole metres; an outline drawn blind gives about a half.
SURE_RIDGE_SHARE, UNSURE_RIDGE_SHARE = 0.75, 0.6
_MOST_OF_ITS_RECTANGLE = 0.9
_AROUND = np.mgrid[-2:3, -2:3].reshape(2, -1)
_STRETCH_CELLS = 8
_CREST_SHARE = 0.6  # of the slope further in; ground that rises less than this at the edge has reached its crest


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


def ridge_share(heights_m: Floats, rim: Mask) -> float:
    """Find the share of the rim that is a ridge, if the DEM is one irregular piece as a basin is. Otherwise 0."""
    valid, cells = by_cell(np.isfinite, heights_m), np.flatnonzero(rim)
    count, places = np.count_nonzero(valid), np.column_stack(np.divmod(cells, rim.shape[1]))
    if count > _MOST_OF_ITS_RECTANGLE * shapely.oriented_envelope(shapely.linestrings(places)).area:
        return 0.0
    if np.count_nonzero(joined_to(valid, cells[:1])) < count:
        return 0.0
    # A step off the grid is clipped to its edge, where every cell is rim or blank.
    around = np.ravel_multi_index(tuple(places.T[:, None] + _AROUND[..., None]), rim.shape, mode="clip")
    around_m = np.where(rim.reshape(-1)[around], np.nan, heights_m.reshape(-1)[around])
    rise_m = np.nansum(heights_m[rim] - around_m, axis=0)
    return int(np.count_nonzero(rise_m > 0)) / max(int(np.count_nonzero(rise_m)), 1)


def open_to_inflow(cells: Ints, heights_m: Floats) -> Mask:
    """Mark those of these rim cells by which water may come in: the ground still rises at the edge, or is level.

    Slopes are summed over short stretches, since noise turns single cells either way.
    """
    places = np.array(np.divmod(cells, heights_m.shape[1]))
    inward = _AROUND @ np.isfinite([_ground_m(places + step[:, None], heights_m) for step in _AROUND.T])
    inward = inward / np.maximum(np.hypot(*inward), 1e-9)
    edge_m, near_m, far_m = (_ground_m(places + np.rint(n * inward).astype(int), heights_m) for n in (0, 1, 3))
    known = np.isfinite(near_m + far_m)
    stretches = np.unique((places // _STRETCH_CELLS).T @ (heights_m.shape[1], 1), return_inverse=True)[1]
    rises_m = edge_m - near_m, (near_m - far_m) / 2
    last_m, before_m = (np.bincount(stretches, np.where(known, rise_m, 0))[stretches] for rise_m in rises_m)
    is_level = is_level_at(cells, heights_m) & (before_m == 0)
    return np.asarray((last_m > 0) & (last_m > _CREST_SHARE * before_m) | is_level | ~known)


def is_level_at(cells: Ints, heights_m: Floats) -> Mask:
    """Mark the cells whose height is that of all the ground within two cells."""
    places, own_m = np.array(np.divmod(cells, heights_m.shape[1])), heights_m.flat[cells]
    differs = [abs(_ground_m(places + step[:, None], heights_m) - own_m) > 0 for step in _AROUND.T]
    return np.asarray(~np.any(differs, axis=0))


def _ground_m(places: Ints, heights_m: Floats) -> Floats:
    """Read the heights at a row of rows and a row of columns. Off the grid they are NaN."""
    shape = np.array(heights_m.shape)[:, None]
    return np.where(((places >= 0) & (places < shape)).all(axis=0), heights_m[tuple(places.clip(0, shape - 1))], np.nan)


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
