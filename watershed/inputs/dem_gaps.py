"""What is missing from a DEM: holes, seams, and borders of zeros that may stand for no data."""

import math

import numpy as np
from rasterio.fill import fillnodata

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.findings import Findings
from watershed.inputs.cell_runs import counted_up, patches_of
from watershed.locale import Message
from watershed.runtime.workspace import by_cell, grid_array, strips

# A seam is long for its width. The notches in the outline of a clipped DEM are not.
WIDEST_SEAM_CELLS, _SHORTEST_SEAM_CELLS, _SHORTEST_SEAM_WIDTHS = 10, 20, 8


def _pieces(mask: Mask) -> tuple[Ints, Ints]:
    """The mask's pieces, numbered from 1, and the cells of each."""
    from scipy import ndimage

    pieces = grid_array(mask.shape, np.int32)
    count = ndimage.label(mask, output=pieces)
    sizes = sum(np.bincount(pieces[rows][mask[rows]], minlength=count + 1) for rows in strips(mask.shape))
    return pieces, np.asarray(sizes)


def report_zeros_at_edge(heights_m: Floats, grid: Grid, findings: Findings) -> bool:
    """Warn of a border of zeros, and say whether there is one."""
    zeros = by_cell(lambda values_m: values_m == 0, heights_m)
    if np.count_nonzero(zeros) < 0.01 * zeros.size:
        return False
    from scipy import ndimage

    blocks, sizes = _pieces(zeros)
    inland = ndimage.binary_erosion(by_cell(np.isfinite, heights_m))
    sizes = sizes[np.unique(blocks[by_cell(np.greater, zeros, inland)])]
    if is_border := bool(sizes.size and sizes.max() >= 0.005 * zeros.size):
        findings.add("warning", "zeros_at_edge", area_ha=sizes.sum() * grid.cell_area_ha)
    return is_border


def fill_gaps(heights_m: Floats, grid: Grid, findings: Findings) -> None:
    """Interpolate seams, and gaps that have data all round them. Either would swallow streams."""
    blank = by_cell(np.isnan, heights_m)
    if not blank.any():
        return
    gaps, sizes = _holes(blank)
    cells, bridges_m, length_cells = _seams(heights_m, blank, gaps, sizes == 0)
    if cells.size:
        del gaps
        _report_seams(cells, length_cells, blank, grid, findings)
        heights_m.ravel()[cells], blank.ravel()[cells] = bridges_m, False
        gaps, sizes = _holes(blank)  # where seams cross, a hole is left
    _fill_holes(heights_m, blank, gaps, sizes, grid, findings)


def _holes(blank: Mask) -> tuple[Ints, Ints]:
    """The gaps, numbered from 1, and the cells of each: 0 for one that reaches the edge."""
    gaps, sizes = _pieces(blank)
    sizes[np.concatenate([gaps[0], gaps[-1], gaps[:, 0], gaps[:, -1]])] = 0
    return gaps, sizes


def _crossings(blank: Mask, gaps: Ints, is_open: Mask, axis: int) -> tuple[Ints, Ints]:
    """Find each short way across an open gap, along an axis, from data to data: its first cell, and its cells."""
    columns, found = blank.shape[1], []
    step = 1 if axis else columns
    for rows in strips(blank.shape):
        top = max(rows.start - 1 + axis, 0)
        part, begins = blank[top : rows.stop], np.zeros((rows.stop - top, columns), bool)
        np.greater(*((part[:, 1:], part[:, :-1], begins[:, 1:]) if axis else (part[1:], part[:-1], begins[1:])))
        firsts = np.flatnonzero(begins) + top * columns
        found.append(firsts[is_open[gaps.ravel()[firsts]]])
    firsts = np.concatenate(found)
    room, widths = blank.shape[axis] - np.divmod(firsts, columns)[axis], np.zeros(len(firsts), int)
    for width in range(WIDEST_SEAM_CELLS, 0, -1):
        widths[(width < room) & ~blank.ravel().take(firsts + width * step, mode="clip")] = width
    return firsts[widths > 0], widths[widths > 0]


def _seams(heights_m: Floats, blank: Mask, gaps: Ints, is_open: Mask) -> tuple[Ints, Floats, float]:
    """Find the cells of long thin gaps that reach the edge, their heights straight across, and their length."""
    columns, flat_m, found = blank.shape[1], heights_m.ravel(), []
    for axis, step in enumerate((columns, 1)):
        firsts, counts = _crossings(blank, gaps, is_open, axis)
        firsts, widths, along = np.repeat(firsts, counts), np.repeat(counts, counts), counted_up(counts)
        before_m, after_m = flat_m[firsts - step], flat_m[firsts + widths * step]
        found.append((firsts + along * step, widths, before_m + (after_m - before_m) * (along + 1) / (widths + 1)))
    cells, widths, bridges_m = map(np.concatenate, zip(*found, strict=True))
    if len(cells) < _SHORTEST_SEAM_CELLS:
        return cells[:0], bridges_m[:0], 0
    order = widths.argsort(kind="stable")
    narrowest = order[np.unique(cells[order], return_index=True)[1]]
    cells, widths, bridges_m = cells[narrowest], widths[narrowest], bridges_m[narrowest]
    keys = cells + cells // columns
    patches = patches_of(keys, keys + 1, columns + 1)
    lengths = np.bincount(patches, 1 / widths).round(6)
    is_seam = lengths >= np.maximum(_SHORTEST_SEAM_CELLS, _SHORTEST_SEAM_WIDTHS * np.bincount(patches) / lengths)
    return cells[is_seam[patches]], bridges_m[is_seam[patches]], float(lengths[is_seam].sum())


def _report_seams(cells: Ints, length_cells: float, blank: Mask, grid: Grid, findings: Findings) -> None:
    lands, sizes = _pieces(by_cell(np.logical_not, blank))
    beside = np.concatenate([cells + step for step in (-grid.columns, -1, 1, grid.columns)])
    parted = sizes[np.unique(lands.ravel().take(beside, mode="clip"))]
    parted_ha = (parted.sum() - parted.max()) * grid.cell_area_ha
    at_stake = Message("Left open, they would swallow every stream that meets them.")
    if parted_ha:
        at_stake = Message("Left open, they would part {parted_ha:,.1f} ha from the other {rest_ha:,.1f} ha.").format(
            parted_ha=parted_ha, rest_ha=parted.max() * grid.cell_area_ha
        )
    findings.add(
        "warning",
        "seams_bridged",
        at=grid.centre(int(cells[len(cells) // 2])),
        length_m=length_cells * grid.cell_size_m,
        area_ha=len(cells) * grid.cell_area_ha,
        at_stake=at_stake,
    )


def _fill_holes(heights_m: Floats, blank: Mask, gaps: Ints, sizes: Ints, grid: Grid, findings: Findings) -> None:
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
