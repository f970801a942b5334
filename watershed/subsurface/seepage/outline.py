"""A cross-section checked and cut into faces and straight segments that meet only at their ends."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from watershed.core.arrays import Floats, Ints, Mask
from watershed.errors import InputError
from watershed.subsurface.seepage.parts import Boundary, CrossSection, Point

NONE = -1
_LARGEST_SNAP_M, _SNAP_IN_HEIGHTS = 0.01, 0.001


@dataclass(frozen=True)
class Outline:
    section: CrossSection
    vertices: Floats
    segments: Ints  # pairs of vertices
    faces_beside: Ints  # of each segment, left and right, or NONE
    boundary_of: Ints  # of each segment, or NONE
    is_slit: Mask  # a cutoff or a buried drain: the soil on its two sides is not joined
    faces: tuple[shapely.Polygon, ...]
    zone_of: Ints  # of each face
    soil: shapely.Polygon
    snap_m: float  # points this close are one

    @property
    def is_wall(self) -> Mask:
        """For each segment, whether the soil ends there."""
        return np.asarray(self.is_slit | (self.faces_beside == NONE).any(axis=1))

    @property
    def is_open(self) -> Mask:
        """For each segment, whether water may enter or leave there."""
        return np.array([*(each.kind != "structure" for each in self.section.boundaries), False])[self.boundary_of]


def outline_of(section: CrossSection) -> Outline:
    if all(boundary.level_m is None for boundary in section.boundaries):
        raise InputError(
            'The section has no head, so nothing drives the flow. Add [[boundaries]] of kind "water", with a level_m.'
        )
    heights_m = [y for zone in section.zones for _, y in zone.polygon]
    snap_m = min(_LARGEST_SNAP_M, _SNAP_IN_HEIGHTS * (max(heights_m) - min(heights_m)))
    for zone in section.zones:
        if not (drawn := shapely.Polygon(zone.polygon)).is_valid or not drawn.area:
            raise InputError(
                'The polygon of zone "{name}" crosses itself or has no area. List its corners in order around it.'
            ).format(name=section.term(zone.name))
    rings = [[*zone.polygon, zone.polygon[0]] for zone in section.zones]
    lines = [*rings, *(part.line for part in section.cutoffs), *(part.line for part in section.boundaries)]
    vertices = _vertices(lines, section.boundaries, snap_m)
    chains = iter([_chain(line, vertices, snap_m) for line in lines])
    zones, cutoffs, boundaries = (
        [next(chains) for _ in parts] for parts in (section.zones, section.cutoffs, section.boundaries)
    )
    segments = np.array(sorted(set().union(*map(_segments_of, [*zones, *cutoffs, *boundaries]))))
    faces, zone_of = _faces(section, [vertices[chain] for chain in zones], vertices[segments], snap_m)
    soil = shapely.union_all(faces)
    if not isinstance(soil, shapely.Polygon):
        x, y = shapely.shortest_line(*shapely.get_parts(soil)[:2]).coords[0]
        raise InputError(
            "The zones fall into separate pieces near ({x:g}, {y:g}). Make neighbours share an edge."
        ).format(x=x, y=y)
    beside = _faces_beside(vertices[segments], faces, snap_m)
    is_inner, in_soil = (beside != NONE).all(axis=1), (beside != NONE).any(axis=1)
    boundary_of, is_cutoff = np.full(len(segments), NONE), np.zeros(len(segments), bool)
    for number, (boundary, chain) in enumerate(zip(section.boundaries, boundaries, strict=True)):
        own = _among(segments, chain)
        stray = own & (~in_soil | (is_inner & (boundary.kind != "drain")))
        if stray.any() or not own.any():
            x, y = vertices[segments[stray.argmax()]].mean(axis=0) if own.any() else boundary.line[0]
            raise InputError(
                'Boundary "{name}" is off the outline of the zones at ({x:g}, {y:g}), or has no length. Run its line '
                "along the outline, through every corner. Only a drain may lie inside."
            ).format(name=section.term(boundary.name), x=x, y=y)
        if (taken := boundary_of[own].max()) != NONE:
            raise InputError(
                'Boundaries "{name}" and "{other_name}" cover the same stretch. End one where the other starts.'
            ).format(name=section.term(section.boundaries[taken].name), other_name=section.term(boundary.name))
        boundary_of[own] = number
    for cutoff, chain in zip(section.cutoffs, cutoffs, strict=True):
        own = _among(segments, chain)
        if not (own & in_soil).any():
            x, y = cutoff.line[0]
            raise InputError(
                "The cutoff that starts at ({x:g}, {y:g}) has no length in the soil. Check its line."
            ).format(x=x, y=y)
        is_cutoff |= own
    is_structure = np.array([boundary.kind == "structure" for boundary in section.boundaries])
    boundary_of[is_cutoff & ~is_structure[boundary_of]] = NONE  # a membrane on a wet face
    is_slit = is_inner & (is_cutoff | (boundary_of != NONE))
    kept = (each[in_soil] for each in (segments, beside, boundary_of, is_slit))
    return Outline(section, vertices, *kept, tuple(faces), zone_of, soil, snap_m)  # type: ignore[call-arg]


def waterline(boundary: Boundary) -> list[Point]:
    """The points at which a boundary's line passes through its level."""
    level_m = boundary.level_m
    return [
        (x1 + (x2 - x1) * (level_m - y1) / (y2 - y1), level_m)
        for (x1, y1), (x2, y2) in pairwise(boundary.line)
        if level_m is not None and min(y1, y2) < level_m < max(y1, y2)
    ]


def _vertices(lines: list[list[Point]], boundaries: tuple[Boundary, ...], snap_m: float) -> Floats:
    """Every corner and crossing. Of those that nearly coincide, the first is kept."""
    drawn = [shapely.LineString(line) for line in lines if len(set(line)) > 1]
    crossings = shapely.get_coordinates(shapely.union_all(drawn))
    waterlines = [point for boundary in boundaries for point in waterline(boundary)]
    points = np.array([*(point for line in lines for point in line), *waterlines, *crossings])
    is_kept = np.ones(len(points), bool)
    for first, second in sorted(KDTree(points).query_pairs(snap_m)):
        is_kept[second] &= not is_kept[first]
    return points[is_kept]


def _chain(line: list[Point], vertices: Floats, snap_m: float) -> list[int]:
    """The vertices through which a line passes, in order."""
    corners = KDTree(vertices).query(line)[1]
    chain = [int(corners[0])]
    for first, last in pairwise(corners):
        if first != last:
            (dx, dy), offsets = vertices[last] - vertices[first], vertices - vertices[first]
            length_m = np.hypot(dx, dy)
            along_m, across_m = offsets @ (dx, dy) / length_m, offsets @ (dy, -dx) / length_m
            on_it = np.flatnonzero((abs(across_m) <= snap_m) & (along_m > 0) & (along_m < along_m[last]))
            chain += [*on_it[np.argsort(along_m[on_it])].tolist(), int(last)]
    return chain


def _segments_of(chain: list[int]) -> set[tuple[int, int]]:
    return {(min(pair), max(pair)) for pair in pairwise(chain)}


def _among(segments: Ints, chain: list[int]) -> Mask:
    own = _segments_of(chain)
    return np.array([(first, last) in own for first, last in segments.tolist()])


def _faces(
    section: CrossSection, rings: list[Floats], ends: Floats, snap_m: float
) -> tuple[list[shapely.Polygon], Ints]:
    polygons = [shapely.make_valid(shapely.Polygon(ring if len(ring) > 3 else None)) for ring in rings]
    for zone, polygon in zip(section.zones, polygons, strict=True):
        if polygon.area < shapely.Polygon(zone.polygon).area / 2:
            raise InputError(
                'Zone "{name}" is thinner than {snap_m:g} m. Draw it as a cutoff, or thicker and with a permeability '
                "raised in the same ratio."
            ).format(name=section.term(zone.name), snap_m=snap_m)
    faces, zone_of = [], []
    for face in shapely.get_parts(shapely.polygonize(shapely.linestrings(ends))):
        inside = face.representative_point()
        owners = np.flatnonzero(shapely.contains(polygons, inside))
        if len(owners) > 1:
            one, other = (section.term(section.zones[owner].name) for owner in owners[:2])
            raise InputError(
                'Zones "{name}" and "{other_name}" overlap at ({x:g}, {y:g}). Redraw them so that they only share '
                "edges."
            ).format(name=one, other_name=other, x=inside.x, y=inside.y)
        if len(owners):
            faces.append(face)
            zone_of.append(owners[0])
    return faces, np.array(zone_of)


def _faces_beside(ends: Floats, faces: list[shapely.Polygon], snap_m: float) -> Ints:
    along = ends[:, 1] - ends[:, 0]
    step = 0.001 * snap_m * along[:, ::-1] * (-1, 1) / np.hypot(*along.T)[:, None]
    probes = ends.mean(axis=1)[:, None] + np.stack([step, -step], axis=1)
    beside = np.full((len(ends), 2), NONE)
    for number, face in enumerate(faces):
        beside[shapely.contains_xy(face, probes[..., 0], probes[..., 1])] = number
    return beside
