"""What is missing from a DEM: holes, and borders of zeros that may stand for no data."""

import math

import numpy as np
from rasterio.fill import fillnodata

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.findings import Findings
from watershed.runtime.workspace import by_cell, grid_array, strips


def _pieces(mask: Mask) -> tuple[Ints, Ints]:
    """The mask's pieces, numbered from 1, and the cells of each."""
    from scipy import ndimage

    pieces = grid_array(mask.shape, np.int32)
    count = ndimage.label(mask, output=pieces)
    sizes = sum(np.bincount(pieces[rows][mask[rows]], minlength=count + 1) for rows in strips(mask.shape))
    return pieces, np.asarray(sizes)


def report_zeros_at_edge(heights_m: Floats, grid: Grid, findings: Findings) -> None:
    zeros = by_cell(lambda values_m: values_m == 0, heights_m)
    if np.count_nonzero(zeros) < 0.01 * zeros.size:
        return
    from scipy import ndimage

    blocks, sizes = _pieces(zeros)
    inland = ndimage.binary_erosion(by_cell(np.isfinite, heights_m))
    sizes = sizes[np.unique(blocks[by_cell(np.greater, zeros, inland)])]
    if sizes.size and sizes.max() >= 0.005 * zeros.size:
        findings.add("warning", "zeros_at_edge", area_ha=sizes.sum() * grid.cell_area_ha)


def fill_holes(heights_m: Floats, grid: Grid, findings: Findings) -> None:
    """Interpolate the gaps that have data all round them, which would otherwise swallow streams."""
    blank = by_cell(np.isnan, heights_m)
    if not blank.any():
        return
    gaps, sizes = _pieces(blank)
    sizes[np.concatenate([gaps[0], gaps[-1], gaps[:, 0], gaps[:, -1]])] = 0
    if not sizes.any():
        return
    largest, largest_ha = sizes.argmax(), sizes.max() * grid.cell_area_ha
    findings.add(
        "warning" if largest_ha > 1 else "info",
        "holes_filled",
        at=grid.centre(int(by_cell(lambda gap: gap == largest, gaps).argmax())),
        count=np.count_nonzero(sizes),
        area_ha=sizes.sum() * grid.cell_area_ha,
        largest_ha=largest_ha,
    )
    reach, is_hole = math.sqrt(sizes.max()) + 2, sizes > 0
    for rows in strips(grid.shape, least_rows=4 * math.ceil(reach)):
        if (holes := is_hole[gaps[rows]]).any():
            around = slice(max(0, rows.start - math.ceil(reach)), rows.stop + math.ceil(reach))
            filled_m = fillnodata(heights_m[around].copy(), (~blank[around]).view(np.uint8), max_search_distance=reach)
            heights_m[rows][holes] = filled_m[rows.start - around.start :][: len(holes)][holes]
