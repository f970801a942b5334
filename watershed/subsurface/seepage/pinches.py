"""Points at which pervious soils just touch, past a much tighter one.

A cutoff that stops exactly on a clay is the usual case. Any mesh joins the two sides at a node and lets through many
times the true flow, and refining it helps too slowly to show as a mesh error.
"""

import math

import numpy as np

from watershed.errors import InputError
from watershed.subsurface.seepage.field import HeadField
from watershed.subsurface.seepage.outline import NONE, Outline

_CONTRAST = 10


def check_pinches(field: HeadField) -> None:
    outline, wet_points = field.mesh.outline, field.mesh.points[(field.flow.pressures_m > 0) | (field.inflows_m2s != 0)]
    for vertex in np.flatnonzero(np.bincount(outline.segments.ravel()) > 2).tolist():
        x, y = outline.vertices[vertex]
        if any(map(_has_dip, _fans(outline, vertex))) and (wet_points == (x, y)).all(axis=1).any():
            raise InputError(
                "Water would pass through the single point ({x:g}, {y:g}), beside a much tighter soil, and no mesh can "
                "measure that. Carry the cutoff or the tight zone past the point, or leave a real gap."
            ).format(x=x, y=y)


def _fans(outline: Outline, vertex: int) -> list[list[float]]:
    """The permeabilities met in turning about a vertex from one wall to the next. An open wall counts as infinite."""
    segments, end = np.nonzero(outline.segments == vertex)
    dx, dy = (outline.vertices[outline.segments[segments, 1 - end]] - outline.vertices[vertex]).T
    order = np.argsort(np.arctan2(dy, dx))
    segments, faces = segments[order], outline.faces_beside[segments, end][order]
    section = outline.section
    soils = [0 if face == NONE else section.zones[outline.zone_of[face]].mean_permeability_ms for face in faces]
    walls = np.flatnonzero(outline.is_wall[segments])
    if not len(walls):
        tightest = soils.index(min(soils))
        return [soils[tightest + 1 :] + soils[:tightest]]
    is_open, fans = outline.is_open[segments].tolist(), []
    for first, last in zip(walls, [*walls[1:], walls[0] + len(soils)], strict=True):
        before, after = is_open[first], is_open[last % len(soils)]
        if not (before and after):  # then all have the head of the boundary, and nothing needs to pass
            fans.append([math.inf] * before + (2 * soils)[first:last] + [math.inf] * after)
    return fans


def _has_dip(fan: list[float]) -> bool:
    return any(_CONTRAST * fan[n] < min(max(fan[:n]), max(fan[n + 1 :])) for n in range(1, len(fan) - 1))
