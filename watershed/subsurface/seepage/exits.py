"""The gradient where water leaves the soil.

At the toe of a flat base it has no bound, and a value in one element would measure only the mesh. So it is a mean over
a stated depth, taken square to the surface (Flores 2000, §4.2.1). The part along a seepage face is a mean over the same
length, or else a face of a few millimetres, which only a fine mesh finds, would decide the result.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.subsurface.seepage.field import HeadField, probes_at
from watershed.subsurface.seepage.meshing import Mesh
from watershed.subsurface.seepage.outline import Outline

_OFF_THE_NODE = 0.001  # of an edge: enough to be on one side of a cutoff
_PARALLEL_SINE = 0.05  # 3 degrees


@dataclass(frozen=True)
class Exit:
    """The steepest exit through one boundary."""

    boundary: str
    exit_gradient: float
    safety_factor: float
    x_m: float
    y_m: float
    depth_m: float
    shallow_gradient: float  # over a quarter of that depth


class ExitGauge:
    """Measures exit gradients, on a short line into the soil from both ends of each edge open to water or air."""

    def __init__(self, mesh: Mesh, depth_m: float, critical_gradient: float) -> None:
        self.boundaries, self.critical_gradient = mesh.outline.section.boundaries, critical_gradient
        numbers = [number for number, each in enumerate(self.boundaries) if each.kind in ("water", "seepage")]
        is_open = np.isin(mesh.boundary_of, numbers)
        edges, self.boundary_of = mesh.rim[is_open], np.tile(mesh.boundary_of[is_open], 2)
        self.nodes, self.others = edges.T.ravel(), edges[:, ::-1].T.ravel()
        self.lengths_m = np.tile(mesh.rim_lengths_m[is_open], 2)
        along = np.tile(mesh.points[edges[:, 1]] - mesh.points[edges[:, 0]], (2, 1)) / self.lengths_m[:, None]
        inwards = along[:, ::-1] * (-1, 1)
        self.points = mesh.points[self.nodes]
        starts = self.points + _OFF_THE_NODE * (mesh.points[self.others] - self.points)
        depths_m, rooms_m = _depths_m(mesh.outline, starts, inwards, depth_m)
        self.depths_m = np.array([depths_m, depths_m / 4])
        ends = [starts + np.minimum(each, rooms_m)[:, None] * inwards for each in self.depths_m]
        self.probes = probes_at(mesh, np.vstack(ends))

    def read(self, field: HeadField) -> list[Exit]:
        heads_m = field.heads_m
        rises_m = heads_m[self.others] - heads_m[self.nodes]
        gains_m = self.probes(heads_m).reshape(2, -1) - heads_m[self.nodes] - _OFF_THE_NODE * rises_m
        leaves = field.inflows_m2s < 0
        # The edge above the last node that seeps is dry, unless all leaves by that one node.
        is_exit = leaves[self.nodes] & (leaves[self.others] | (leaves[self.nodes].sum() == 1))
        found = []
        for number in np.unique(self.boundary_of[is_exit]):
            own = is_exit & (self.boundary_of == number)
            along = np.minimum(abs(rises_m) / self.lengths_m, np.ptp(heads_m[self.nodes[own]]) / self.depths_m)
            gradients = np.hypot(gains_m.clip(0) / self.depths_m, along)
            worst = np.where(own, gradients[0], -1).argmax()
            gradient, shallow = gradients[:, worst].tolist()
            if gradient > 1e-9:
                x_m, y_m = self.points[worst].tolist()
                name, depth_m = self.boundaries[number].name, float(self.depths_m[0, worst])
                factor = self.critical_gradient / gradient
                found.append(Exit(name, gradient, factor, x_m, y_m, depth_m, shallow))
        return sorted(found, key=lambda each: each.safety_factor)


def _depths_m(outline: Outline, starts: Floats, inwards: Floats, depth_m: float) -> Floats:
    """The depth of each mean, and the room for its line before any wall.

    The depth is less than `depth_m` where a thinner surface layer takes the brunt, or another boundary is nearer.
    """
    ends, (depths_m, rooms_m) = outline.vertices[outline.segments], np.full((2, len(starts)), depth_m)
    lines = shapely.linestrings(np.stack([starts, starts + depth_m * inwards], axis=1))
    line, segment = shapely.STRtree(shapely.linestrings(ends)).query(lines, "intersects")
    across = (ends[segment, 1] - ends[segment, 0])[:, ::-1] * (-1, 1)
    across /= np.hypot(*across.T)[:, None]
    cosines = (across * inwards[line]).sum(axis=1)
    reaches_m = (across * (ends[segment, 0] - starts[line])).sum(axis=1) / np.where(cosines, cosines, np.inf)
    is_wall = outline.is_wall[segment]
    stops = (reaches_m > 1e-6 * outline.snap_m) & (is_wall | (1 - cosines**2 < _PARALLEL_SINE**2))
    reaches_m = np.where(is_wall, reaches_m, np.maximum(reaches_m, depth_m / 50))  # a layer may thin to nothing
    shortens = stops & (~is_wall | outline.is_open[segment])
    np.minimum.at(depths_m, line[shortens], reaches_m[shortens])
    np.minimum.at(rooms_m, line[stops], (1 - 1e-6) * reaches_m[stops])
    return np.array([depths_m, rooms_m])
