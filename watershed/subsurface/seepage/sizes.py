"""How large the elements should be at each place."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from watershed.core.arrays import Floats
from watershed.subsurface.seepage.outline import NONE, Outline
from watershed.subsurface.seepage.parts import Zone

_SMALLEST_IN_EXTENTS = 1e-5  # closer points are lost in the rounding of a Delaunay test
_STRONG, _MILD = 0.6, 0.9  # the head varies as the distance from a corner to a power below these


@dataclass(frozen=True)
class MeshFocus:
    """Points at which the mesh is fine: elements have `size_m` there, and `growth` times their distance beyond."""

    points: Floats
    size_m: float
    growth: float


def bedding_axes(zone: Zone) -> Floats:
    """Unit vectors along and across the beds, as rows."""
    angle = math.radians(zone.bedding_angle_deg)
    return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])


def transformation(zone: Zone) -> Floats:
    """The symmetric matrix that shrinks a zone along its greater permeability until it is isotropic."""
    axes, root = bedding_axes(zone), math.sqrt(zone.anisotropy)
    return axes.T @ np.diag([min(1, 1 / root), min(1, root)]) @ axes


class SizeField:
    """The wanted size of the elements of one face, in its transformed plane."""

    def __init__(self, outline: Outline, face: int, largest_m: float, foci: list[MeshFocus]) -> None:
        self._origin = outline.vertices[0]
        self._matrix = transformation(outline.section.zones[outline.zone_of[face]])
        self.polygon = shapely.transform(outline.faces[face], self.transformed)
        shapely.prepare(self.polygon)
        self.extent_m = float(np.ptp(shapely.get_coordinates(self.polygon), axis=0).max())
        widest_m = max(np.ptp(zone.polygon @ transformation(zone), axis=0).max() for zone in outline.section.zones)
        self.smallest_m, self.largest_m = _SMALLEST_IN_EXTENTS * float(widest_m), largest_m
        self._foci = [(KDTree(self.transformed(each.points)), each) for each in foci if len(each.points)]

    def transformed(self, points: Floats) -> Floats:
        return np.asarray((points - self._origin) @ self._matrix)

    def restored(self, points: Floats) -> Floats:
        return np.asarray(points @ np.linalg.inv(self._matrix) + self._origin)

    def __call__(self, transformed: Floats) -> Floats:
        sizes_m = np.full(len(transformed), self.largest_m)
        for tree, focus in self._foci:
            sizes_m = np.minimum(sizes_m, np.maximum(focus.size_m, focus.growth * tree.query(transformed)[0]))
        return np.asarray(np.maximum(sizes_m, self.smallest_m))


def transformed_area_m2(outline: Outline, face_areas_m2: Floats) -> float:
    return float(face_areas_m2 @ [np.linalg.det(transformation(outline.section.zones[n])) for n in outline.zone_of])


def largest_size_m(outline: Outline, fineness: float) -> float:
    return math.sqrt(transformed_area_m2(outline, shapely.area(outline.faces))) / 8 / fineness


def corner_foci(outline: Outline, fineness: float) -> list[MeshFocus]:
    """Focus the mesh on tips, re-entrant corners and changes of boundary, where the gradient has no bound."""
    lines, foci = shapely.linestrings(outline.vertices[outline.segments]), []
    shrinking = min(np.linalg.det(transformation(zone)) for zone in outline.section.zones)
    for vertex in np.unique(outline.segments):
        touches = (outline.segments == vertex).any(axis=1)
        at = shapely.Point(outline.vertices[vertex])
        room_m = min(shapely.distance(lines[~touches], at).min(), shapely.length(lines[touches]).min())
        power = _power(outline, vertex, np.flatnonzero(touches).tolist(), at.buffer(room_m / 2))
        if power < _MILD:
            share = 0.03 / fineness**2 if power < _STRONG else 0.15 / fineness**1.5
            foci.append(MeshFocus(outline.vertices[[vertex]], share * room_m * shrinking**0.5, 0.7 / fineness**0.7))
    return foci


def _power(outline: Outline, vertex: int, segments: list[int], disc: shapely.Polygon) -> float:
    if len(segments) != 2:
        return 0.5
    is_mixed = len(set(outline.is_open[segments])) == 2
    if (outline.faces_beside[segments] == NONE).any():
        angle = 2 * math.pi * disc.intersection(outline.soil).area / disc.area
    else:
        ends = outline.segments[segments].ravel()
        first, second = (complex(*each) for each in outline.vertices[ends[ends != vertex]] - outline.vertices[vertex])
        angle = 2 * math.pi - abs(np.angle(first / second))
        is_mixed |= len(set(outline.is_slit[segments])) == 2
    return float(math.pi / angle / (2 if is_mixed else 1))
