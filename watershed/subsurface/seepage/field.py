"""The water on a mesh, read between its nodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from watershed.core.arrays import Floats, Ints, Mask
from watershed.subsurface.seepage.conductance import ConductanceNetwork, NodeConditions
from watershed.subsurface.seepage.flow import SettledFlow
from watershed.subsurface.seepage.meshing import Mesh, edges_of

_SMOOTHING_ROUNDS = 8


@dataclass(frozen=True)
class HeadField:
    network: ConductanceNetwork
    conditions: NodeConditions
    flow: SettledFlow

    @property
    def mesh(self) -> Mesh:
        return self.network.mesh

    @cached_property
    def heads_m(self) -> Floats:
        return self.mesh.points[:, 1] + self.flow.pressures_m

    @cached_property
    def is_wet(self) -> Mask:
        return self.flow.wetness >= 0.5

    @cached_property
    def inflows_m2s(self) -> Floats:
        """The inflow at each node, without the traces that rounding leaves where the water is still."""
        inflows_m2s = self.flow.inflows_m2s
        return np.where(abs(inflows_m2s) > 1e-9 * abs(inflows_m2s).sum(), inflows_m2s, 0)

    @cached_property
    def head_range_m(self) -> tuple[float, float]:
        """The lowest head on the boundary by which most water leaves, and the highest at which any enters."""
        mesh, outflows_m2s = self.mesh, (-self.inflows_m2s).clip(0)
        boundaries = [np.unique(mesh.rim[mesh.boundary_of == n]) for n in range(len(mesh.outline.section.boundaries))]
        main = max(boundaries, key=lambda nodes: outflows_m2s[nodes].sum())
        return float(self.heads_m[main[outflows_m2s[main] > 0]].min()), float(self.heads_m[self.inflows_m2s > 0].max())

    @cached_property
    def depths_m(self) -> Floats:
        """The pressure, carried on below zero into the first dry nodes, so that the free surface is its zero."""
        edges, points = edges_of(self.mesh.triangles), self.mesh.points
        edges = np.vstack([edges, edges[:, ::-1]])
        wet, dry = edges[self.is_wet[edges[:, 0]] & ~self.is_wet[edges[:, 1]]].T
        lengths_m = np.hypot(*(points[wet] - points[dry]).T)
        below_m = np.minimum(self.heads_m[wet] - points[dry, 1], -0.1 * lengths_m)
        counts = np.bincount(dry, minlength=len(points))
        means_m = np.where(counts, np.bincount(dry, below_m, len(points)) / np.maximum(counts, 1), -1)
        return np.where(self.is_wet, self.flow.pressures_m + 1e-9, means_m)

    @cached_property
    def free_surface(self) -> list[Floats]:
        return [_smoothed(line) for line in _joined(_contour(self.mesh, self.depths_m, self.depths_m)[..., :2])]

    def equipotential(self, head_m: float) -> list[Floats]:
        pieces = _contour(self.mesh, self.mesh.points[:, 1] + self.depths_m - head_m, self.depths_m)
        pieces = pieces[(pieces[..., 2] > 0).any(axis=1)]
        for end in (0, 1):
            dry, wet = (pieces[pieces[:, end, 2] < 0, each] for each in (end, 1 - end))
            pieces[pieces[:, end, 2] < 0, end] = wet + (dry - wet) * wet[:, 2:] / (wet[:, 2:] - dry[:, 2:])
        return _joined(pieces[..., :2])


def _contour(mesh: Mesh, values: Floats, carried: Floats) -> Floats:
    """The zero of `values` in each triangle that it crosses: both ends, each as x, y and the value of `carried`."""
    edges = np.sort(edges_of(mesh.triangles), axis=1)  # so that neighbours work out the very same point
    first, last = edges[(values[edges[:, 0]] > 0) != (values[edges[:, 1]] > 0)].T
    shares = (values[first] / (values[first] - values[last]))[:, None]
    nodes = np.column_stack([mesh.points, carried])
    return np.reshape(nodes[first] * (1 - shares) + nodes[last] * shares, (-1, 2, 3))


def _joined(pieces: Floats) -> list[Floats]:
    merged = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(pieces))) if len(pieces) else None
    return [shapely.get_coordinates(line) for line in shapely.get_parts(merged)]


def _smoothed(line: Floats) -> Floats:
    """Take out a line's steps from node to node."""
    for _ in range(_SMOOTHING_ROUNDS):
        line[1:-1] = (line[:-2] + 2 * line[1:-1] + line[2:]) / 4
    return line


@dataclass(frozen=True)
class Probes:
    """Points within triangles, as weights of the corners."""

    nodes: Ints
    weights: Floats

    def __call__(self, values: Floats) -> Floats:
        return np.asarray((values[self.nodes] * self.weights).sum(axis=1))


def probes_at(mesh: Mesh, points: Floats) -> Probes:
    corners = mesh.points[mesh.triangles]
    found = np.zeros(len(points), int)
    if len(points):
        lowest, highest = points.min(axis=0) - mesh.outline.snap_m, points.max(axis=0) + mesh.outline.snap_m
        near = np.flatnonzero(((corners.max(axis=1) >= lowest) & (corners.min(axis=1) <= highest)).all(axis=1))
        tree = shapely.STRtree(shapely.polygons(corners[near]))
        found = near[tree.query_nearest(shapely.points(points), all_matches=False)[1]]
    first, second = (np.roll(corners[found], -turn, axis=1) - points[:, None] for turn in (1, 2))
    areas_m2 = first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
    return Probes(mesh.triangles[found], areas_m2 / areas_m2.sum(axis=1, keepdims=True))
