"""From labelled cells to polygons. Only the corners of the outlines are ever held, so the grid may be of any size."""

import numpy as np
import shapely

from watershed.core.arrays import Ints
from watershed.core.grid import Grid
from watershed.runtime.compiled import kernel
from watershed.runtime.workspace import in_threads, strips

# The four cells at a vertex are numbered clockwise from the north-west. An outline keeps its land on its right, so
# it comes in along the edge that follows a cell and goes out along the edge before one.
_WEST, _NORTH, _EAST, _SOUTH = range(4)  # the edge before each cell


def polygons_by_label(labels: Ints, grid: Grid) -> dict[int, shapely.MultiPolygon]:
    """Outline each label of 0 or more along its cell edges, so that the polygons neither overlap nor leave gaps."""
    found = in_threads(lambda rows: _corners_in(labels, rows), strips((grid.rows + 1, grid.columns)))
    rows, columns, owners, ins, outs = np.concatenate(found, axis=1)
    if not len(owners):
        return {}
    vertices = np.cumsum((np.diff(rows, prepend=-1) != 0) | (np.diff(columns, prepend=-1) != 0))
    order, rings = np.empty((2, len(owners)), np.int64)
    stack, stacked_at = np.empty(len(owners), np.int64), np.full(vertices[-1] + 1, -1)
    _trace(_next_corners(columns, ins, outs), vertices, stack, stacked_at, order, rings)

    rows, columns, starts = rows[order], columns[order], np.flatnonzero(np.diff(rings, prepend=-1))
    points = np.column_stack([grid.west_m + columns * grid.cell_width_m, grid.north_m - rows * grid.cell_height_m])
    lines, owners = shapely.linearrings(points, indices=rings), owners[order[starts]]
    is_hole = shapely.is_ccw(lines)
    shells = np.arange(len(lines))
    if is_hole.any():
        # The cell over a hole's north-west corner belongs to the land around it.
        firsts = np.minimum.reduceat(rows.astype(np.int64) * grid.columns + columns, starts)[is_hole]
        shells[is_hole] = _shells_around(grid.centres(firsts - grid.columns), owners[is_hole], lines, owners, is_hole)
    by_shell = np.lexsort((is_hole, shells, owners))
    polygons = shapely.polygons(lines[by_shell], indices=np.cumsum(~is_hole[by_shell]) - 1)
    names, numbers = np.unique(owners[by_shell][~is_hole[by_shell]], return_inverse=True)
    return dict(zip(names.tolist(), shapely.multipolygons(polygons, indices=numbers), strict=True))


def _corners_in(labels: Ints, rows: slice) -> Ints:
    """Find the corners in these rows of vertices: for each, its row, column and label, and its edges in and out."""
    block = np.full((rows.stop - rows.start + 1, labels.shape[1] + 2), -1, np.int32)
    part = labels[max(rows.start - 1, 0) : rows.stop]
    block[int(rows.start == 0) :][: len(part), 1:-1] = part
    beside, over = block[:, :-1] != block[:, 1:], block[:-1] != block[1:]
    row, column = np.divmod(np.flatnonzero((beside[:-1] | beside[1:]) & (over[:, :-1] | over[:, 1:])), beside.shape[1])
    own = block[np.add.outer(row, (0, 0, 1, 1)), np.add.outer(column, (0, 1, 1, 0))]
    after, opposite, before = (np.roll(own, -turn, axis=1) == own for turn in (1, 2, 3))
    # Alone, a cell makes a corner even if its like lies opposite. Of three, the middle one stands for the corner.
    alone, middle = ~after & ~before, after & before & ~opposite
    vertex, cell = np.nonzero((own >= 0) & (alone | middle))
    wide = middle[vertex, cell]
    edges = (cell + 1 + wide) % 4, (cell - wide) % 4
    return np.array([row[vertex] + rows.start, column[vertex], own[vertex, cell], *edges], np.int32)


def _next_corners(columns: Ints, ins: Ints, outs: Ints) -> Ints:
    """Link each corner to the next. Along a grid line, the nth stretch to start in a direction is the nth to end."""
    nexts = np.empty(len(ins), np.int64)
    by_row, by_column = np.arange(len(ins)), np.argsort(columns, kind="stable")
    for order, out, back in (
        (by_row, _EAST, _WEST),
        (by_row, _WEST, _EAST),
        (by_column, _SOUTH, _NORTH),
        (by_column, _NORTH, _SOUTH),
    ):
        nexts[order[outs[order] == out]] = order[ins[order] == back]
    return nexts


@kernel
def _trace(nexts: Ints, vertices: Ints, stack: Ints, stacked_at: Ints, order: Ints, rings: Ints) -> None:
    """List the corners ring by ring. An outline that touches itself is parted there, as a valid polygon must be."""
    done = ring = 0
    for start in range(len(nexts)):
        if nexts[start] < 0:
            continue
        corner, size = start, 0
        while True:
            first = stacked_at[vertices[corner]]
            if first >= 0:
                for place in range(first, size):
                    order[done], rings[done], stacked_at[vertices[stack[place]]] = stack[place], ring, -1
                    done += 1
                ring, size = ring + 1, first
            if nexts[corner] < 0:
                break
            stack[size], stacked_at[vertices[corner]] = corner, size
            size += 1
            nexts[corner], corner = -1, nexts[corner]


def _shells_around(points: np.ndarray, labels: Ints, rings: np.ndarray, owners: Ints, is_hole: np.ndarray) -> Ints:
    """Find for each point the smallest shell of its label that holds it."""
    shells = np.flatnonzero(~is_hole & np.isin(owners, labels))
    filled = shapely.polygons(rings[shells])
    around, inside = shapely.STRtree(shapely.points(points)).query(filled, predicate="contains")
    same = owners[shells[around]] == labels[inside]
    around, inside = around[same], inside[same]
    order = np.lexsort((shapely.area(filled)[around], inside))
    return np.asarray(shells[around[order][np.diff(inside[order], prepend=-1) > 0]])
