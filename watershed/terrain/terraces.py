"""DEMs whose heights are whole metres or feet."""

import numpy as np

from watershed.core.arrays import Floats
from watershed.core.grid import Dem
from watershed.runtime.workspace import grid_array
from watershed.terrain.tiles import Tile, over_tiles

_SIGMA_CELLS, _RADIUS_CELLS = 3, 12


def without_terraces(dem: Dem) -> Floats:
    """Tilt the terraces a little, as the land around them tilts, to keep streams mid-valley."""
    if not dem.height_step_m:
        return dem.heights_m
    heights_m = grid_array(dem.grid.shape, np.float32)
    over_tiles(_tilted, [dem.heights_m], [heights_m], dem.height_step_m, halo=_RADIUS_CELLS, heavy=True)
    return heights_m


def _tilted(_: Tile, heights_m: Floats, step_m: float) -> tuple[Floats]:
    from scipy.ndimage import gaussian_filter

    known, own = np.isfinite(heights_m), (slice(_RADIUS_CELLS, -_RADIUS_CELLS),) * 2
    if known.all():
        weights = gaussian_filter(np.ones((1, 1), np.float32), _SIGMA_CELLS, radius=_RADIUS_CELLS)
    else:
        weights = gaussian_filter(known.astype(np.float32), _SIGMA_CELLS, radius=_RADIUS_CELLS)[own]
    total_m = gaussian_filter(np.where(known, heights_m, 0), _SIGMA_CELLS, radius=_RADIUS_CELLS)[own]
    steps = (total_m / np.maximum(weights, 1e-6) - heights_m[own]) / step_m
    return (heights_m[own] + 0.1 * step_m * np.tanh(steps),)
