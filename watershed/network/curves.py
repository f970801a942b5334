"""The least radius of a drain's curves, and easing a line to it."""

import math

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.runtime.compiled import kernel

WIDEST_LEAST_RADIUS_M = 244.0
_CHORD_M = 25.0
_MOST_SWEEPS = 20_000


def least_radius_m(top_width_m: float, grade: float) -> float:
    """The least radius of a drain with unprotected banks in stable soil. Source: SARH/IMTA (1986), chapter 7.

    >>> least_radius_m(top_width_m=8, grade=0.0004)
    152
    """
    radii_m = (91, 122) if top_width_m <= 4.6 else (152, 183) if top_width_m <= 10.7 else (183, 244)
    return radii_m[grade >= 0.00057]


def chainages_of(points: Floats) -> Floats:
    return np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))


def points_at(line: shapely.LineString, chainages_m: Floats) -> Floats:
    """The x, y of each chainage. Shapely would walk the line from its start for each one."""
    corners = shapely.get_coordinates(line)
    corners_m = chainages_of(corners)
    return np.column_stack([np.interp(chainages_m, corners_m, values) for values in corners.T])


def even_points(line: shapely.LineString, spacing_m: float) -> Floats:
    return points_at(line, np.linspace(0, line.length, math.ceil(line.length / spacing_m) + 1))


def tightest_curve(line: shapely.LineString) -> tuple[float, float]:
    """The least radius over chords of about 25 m, and its chainage."""
    points = even_points(line, _CHORD_M / 2)
    if len(points) < 5:
        return math.inf, 0.0
    before, after = (points[2:-2] - points[:-4]) @ (1, 1j), (points[4:] - points[2:-2]) @ (1, 1j)
    curvatures = 2 * abs(np.sin(np.angle(after / before))) / abs(before + after)
    tightest = int(curvatures.argmax())
    return 1 / max(float(curvatures[tightest]), 1e-9), line.length * (tightest + 2) / (len(points) - 1)


def eased(line: shapely.LineString, radius_m: float) -> shapely.LineString:
    """Cut the sharper bends of a line, keeping its ends, until none is under the radius."""
    radius_m *= 1.03  # the chords between its points cut inside the curve
    for spacing_m in (radius_m / 5, radius_m / 12, radius_m / 28):  # the coarse ones do most of the moving, quickly
        points = even_points(line, spacing_m)
        _ease(points, radius_m)
        line = shapely.LineString(points)
    return line


@kernel
def _ease(points: Floats, radius_m: float) -> None:
    for _ in range(_MOST_SWEEPS):
        moved = False
        for n in range(1, len(points) - 1):
            chord_x, chord_y = points[n + 1, 0] - points[n - 1, 0], points[n + 1, 1] - points[n - 1, 1]
            chord_m = max(math.hypot(chord_x, chord_y), 1e-9)
            middle_x, middle_y = points[n - 1, 0] + chord_x / 2, points[n - 1, 1] + chord_y / 2
            off_m = ((points[n, 1] - middle_y) * chord_x - (points[n, 0] - middle_x) * chord_y) / chord_m
            most_m = chord_m**2 / (8 * radius_m)
            if abs(off_m) > most_m:
                off_m, moved = math.copysign(0.97 * most_m, off_m), True
            # Midway along the chord, so that the points do not bunch where a bend is cut.
            points[n, 0], points[n, 1] = middle_x - off_m * chord_y / chord_m, middle_y + off_m * chord_x / chord_m
        if not moved:
            return
