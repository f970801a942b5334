"""Triangles for an outline.

Each face is triangulated by Delaunay in its own transformed plane, and no point is left inside the circle on a piece of
its border. The finite-element conductance of every edge is then positive, whatever the anisotropy: water never runs
uphill between two nodes, which is what lets the free surface converge.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree
from skfem import MeshTri

from watershed.core.arrays import Floats, Ints
from watershed.core.size_limits import require_few_nodes
from watershed.errors import InputError
from watershed.subsurface.seepage.outline import NONE, Outline
from watershed.subsurface.seepage.sizes import MeshFocus, SizeField

_CLEARING_ROUNDS, _RECOVERY_ROUNDS = 12, 8
_SQUARE = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])


@dataclass(frozen=True)
class Mesh:
    outline: Outline
    points: Floats
    triangles: Ints  # anticlockwise
    zone_of: Ints  # of each triangle
    rim: Ints  # the edges with soil on their left only
    boundary_of: Ints  # of each edge of the rim, or NONE
    fem: MeshTri

    @property
    def rim_lengths_m(self) -> Floats:
        return np.asarray(np.hypot(*(self.points[self.rim[:, 1]] - self.points[self.rim[:, 0]]).T))


class _Border:
    """The outline's segments, cut into pieces."""

    def __init__(self, outline: Outline) -> None:
        self.outline, self.points, self.pieces = outline, outline.vertices, outline.segments.copy()
        self.segment_of = np.arange(len(self.pieces))

    def of_face(self, face: int) -> Ints:
        return np.flatnonzero((self.outline.faces_beside[self.segment_of] == face).any(axis=1))

    def cut(self, pieces: Ints, shares: Floats | float = 0.5) -> int:
        first, last = self.pieces[pieces].T
        added = len(self.points) + np.arange(len(pieces))
        between = self.points[first] + np.reshape(shares, (-1, 1)) * (self.points[last] - self.points[first])
        self.points = np.vstack([self.points, between])
        self.pieces[pieces, 1] = added
        self.pieces = np.vstack([self.pieces, np.column_stack([added, last])])
        self.segment_of = np.append(self.segment_of, self.segment_of[pieces])
        return len(pieces)

    def circles(self, pieces: Ints, field: SizeField) -> tuple[Floats, Floats]:
        ends = field.transformed(self.points[self.pieces[pieces]])
        return ends.mean(axis=1), np.hypot(*(ends[:, 1] - ends[:, 0]).T) / 2

    def cut_long(self, face: int, field: SizeField) -> int:
        own = self.of_face(face)
        centres, radii_m = self.circles(own, field)
        return self.cut(own[2 * radii_m > field(centres)])

    def cut_crowded(self, face: int, field: SizeField) -> int:
        """Cut each piece with a point in its circle opposite that point, so a thin layer needs no small elements."""
        own = self.of_face(face)
        centres, radii_m = self.circles(own, field)
        points = field.transformed(self.points[np.unique(self.pieces[own])])
        distances_m, nearest = KDTree(points).query(centres)
        crowded = (distances_m < 0.9999 * radii_m) & (radii_m > field.smallest_m / 4)
        towards = field.transformed(self.points[self.pieces[own, 1]]) - centres
        shares = 0.5 + ((points[nearest] - centres) * towards).sum(axis=1) / (2 * radii_m**2)
        least = field.smallest_m / 8 / radii_m[crowded]
        return self.cut(own[crowded], shares[crowded].clip(least, 1 - least))


def mesh_of(outline: Outline, largest_m: float, foci: list[MeshFocus]) -> Mesh:
    fields = [SizeField(outline, face, largest_m, foci) for face in range(len(outline.faces))]
    border = _Border(outline)
    while sum(border.cut_long(*each) for each in enumerate(fields)):
        require_few_nodes(len(border.points))
    for _ in range(_CLEARING_ROUNDS):
        if not sum(border.cut_crowded(*each) for each in enumerate(fields)):
            break
    lattices = [_lattice(field) for field in fields]
    for _ in range(_RECOVERY_ROUNDS):
        points, triangles, missing = [border.points], [], []
        for face, (field, lattice) in enumerate(zip(fields, lattices, strict=True)):
            own = border.of_face(face)
            inner, found = _triangulated(border, own, field, lattice, sum(map(len, points)))
            points.append(inner)
            triangles.append(found)
            missing.append(own[~np.isin(_keys(border.pieces[own]), _keys(edges_of(found)))])
        if not border.cut(lost := np.unique(np.concatenate(missing))):
            zone_of = np.repeat(outline.zone_of, list(map(len, triangles)))
            return _opened(border, np.vstack(points), np.vstack(triangles), zone_of)
    x, y = border.points[border.pieces[lost[0], 0]]
    raise InputError(
        "The section cannot be meshed near ({x:g}, {y:g}). Remove the sliver or the sharp spike there."
    ).format(x=x, y=y)


def _lattice(field: SizeField) -> Floats:
    """The corners of a quadtree. Water that falls through its squares keeps to one column of nodes."""
    origin = np.array(field.polygon.bounds[:2])
    side_m = 0.999 * field.largest_m * 2.0 ** np.ceil(np.log2(field.extent_m / field.largest_m) + 0.01)
    cells, corners, scale = np.zeros((1, 2), np.int64), list[Ints](), 1 << 30
    while len(cells):
        require_few_nodes(len(cells) + sum(map(len, corners)) // 4)
        centres = origin + (cells + 0.5) * side_m
        is_near = shapely.dwithin(field.polygon, shapely.points(centres), 0.71 * side_m)
        cells, is_large = cells[is_near], side_m > 1.2 * field(centres[is_near])
        corners.append(((cells[~is_large, None] + _SQUARE) * scale).reshape(-1, 2))
        cells, side_m, scale = (2 * cells[is_large, None] + _SQUARE).reshape(-1, 2), side_m / 2, scale // 2
    whole = np.vstack(corners)
    points = origin + np.column_stack(np.divmod(np.unique(whole @ (1 << 31, 1)), 1 << 31)) * (side_m / scale)
    return np.asarray(points[shapely.contains_xy(field.polygon, *points.T)])


def _triangulated(border: _Border, own: Ints, field: SizeField, lattice: Floats, start: int) -> tuple[Floats, Ints]:
    """The inner points of a face, to be numbered from `start`, and its triangles."""
    centres, radii_m = border.circles(own, field)
    too_near = [point for near in KDTree(lattice).query_ball_point(centres, 1.4 * radii_m) for point in near]
    inner, on_border = np.delete(lattice, np.array(too_near, int), axis=0), np.unique(border.pieces[own])
    points = np.vstack([field.transformed(border.points[on_border]), inner])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    frame = (2 * _SQUARE - 1) * 1.5 * field.extent_m  # keeps straight sides off the hull, where they give slivers
    triangles = Delaunay(np.vstack([points - middle, frame])).simplices
    triangles = triangles[triangles.max(axis=1) < len(points)]
    triangles = triangles[shapely.contains_xy(field.polygon, *points[triangles].mean(axis=1).T)]
    return field.restored(inner), np.append(on_border, start + np.arange(len(inner)))[triangles]


def edges_of(triangles: Ints) -> Ints:
    """List the edges as pairs of nodes. Edge 3t + c runs from corner c of triangle t to the next."""
    return np.column_stack([triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()])


def next_corner(corners: Ints) -> Ints:
    return corners - corners % 3 + (corners + 1) % 3


def _keys(edges: Ints) -> Ints:
    return np.asarray((edges.min(axis=1).astype(np.int64) << 32) + edges.max(axis=1))


def twins_of(triangles: Ints) -> Ints:
    """For each edge of `edges_of`, the same edge of the neighbouring triangle, or NONE."""
    keys = _keys(edges_of(triangles))
    order = np.argsort(keys)
    pairs = np.flatnonzero(np.diff(keys[order]) == 0)
    twins = np.full(len(keys), NONE)
    twins[order[pairs]], twins[order[pairs + 1]] = order[pairs + 1], order[pairs]
    return twins


def _opened(border: _Border, points: Floats, triangles: Ints, zone_of: Ints) -> Mesh:
    """Finish the mesh, giving each side of a slit its own nodes: corners are one node only if joined through soil."""
    outline, keys, twins = border.outline, _keys(edges_of(triangles)), twins_of(triangles)
    piece_keys = _keys(border.pieces)
    is_joined = (twins != NONE) & ~np.isin(keys, piece_keys[outline.is_slit[border.segment_of]])
    joined = np.flatnonzero(is_joined)
    links = coo_array((np.ones(len(joined)), (joined, next_corner(twins[joined]))), shape=(len(keys), len(keys)))
    count, node_of = connected_components(links, directed=False)
    nodes = np.empty((count, 2))
    nodes[node_of] = points[triangles.ravel()]
    triangles = node_of.reshape(-1, 3)
    order = np.argsort(piece_keys)
    pieces = order[np.searchsorted(piece_keys, keys[~is_joined], sorter=order)]
    fem = MeshTri(np.ascontiguousarray(nodes.T), np.ascontiguousarray(triangles.T), sort_t=False)
    rim = edges_of(triangles)[~is_joined]
    return Mesh(outline, nodes, triangles, zone_of, rim, outline.boundary_of[border.segment_of[pieces]], fem)
