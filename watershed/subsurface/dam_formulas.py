"""The closed formulas for seepage through a homogeneous dam on an impervious base."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from watershed.core.checks import Cautions, cautions_of, plain, require_as_many
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.subsurface.guards import require_ascending, require_permeability

_EXIT_CORRECTIONS = {60: 0.32, 90: 0.26, 180: 0.0}  # all that the text keeps of Casagrande's curve


@dataclass(frozen=True)
class DamFlow:
    flow_m2s: float
    shape_factor: float
    wetted_length_m: float
    exit_height_m: float
    cautions: Cautions


@dataclass(frozen=True)
class DupuitFlow:
    flow_m2s: float
    shape_factor: float
    levels_m: tuple[float, ...]
    cautions: Cautions


@dataclass(frozen=True)
class DamFormulaLimits:
    min_distance_over_depth: float
    max_schaffernak_shape_factor: float
    max_casagrande_shape_factor: float


def dupuit_flow(
    permeability_ms: float,
    water_depth_m: float,
    distance_m: float,
    tailwater_m: float = 0,
    from_exit_m: Sequence[float] = (),
) -> DupuitFlow:
    """Flow between two vertical faces by Dupuit: ``q = k (h1² - h2²) / 2d``.

    Exact for vertical faces, and approximate for sloping ones. It gives the level at each distance `from_exit_m`; that
    curve ignores the seepage face, and lies too low near the exit. In anisotropic soil use the horizontal k.
    Source: Flores (2000), eqs. 3.11 and 3.13.

    >>> round(dupuit_flow(permeability_ms=1e-6, water_depth_m=10, distance_m=100).shape_factor, 3)
    0.05
    """
    _require_dam(permeability_ms, water_depth_m, distance_m, tailwater_m)
    for each_m in from_exit_m:
        require_within(0, distance_m, from_exit_m=each_m)
    rise_m = (water_depth_m**2 - tailwater_m**2) / distance_m
    levels_m = plain(math.sqrt(tailwater_m**2 + rise_m * each_m) for each_m in from_exit_m)
    shape_factor = (water_depth_m + tailwater_m) / (2 * distance_m)
    return DupuitFlow(permeability_ms * rise_m / 2, shape_factor, levels_m, cautions_of(dupuit_low=bool(levels_m)))


def dupuit_zones(
    permeabilities_ms: Sequence[float], widths_m: Sequence[float], water_depth_m: float, tailwater_m: float = 0
) -> DupuitFlow:
    """Dupuit's flow through zones in series: ``q = (h1² - h2²) / (2 Σ(d / k))``.

    List the zones from upstream. The levels are at their interfaces, and the shape factor is for the first zone's k.
    Source: Flores (2000), eqs. 3.52 and 3.53.

    >>> round(dupuit_zones(permeabilities_ms=[1e-6, 5e-6], widths_m=[10, 20], water_depth_m=12).levels_m[0], 2)
    6.41
    """
    require_as_many(1, permeabilities_ms=permeabilities_ms, widths_m=widths_m)
    zones = list(zip(plain(permeabilities_ms), plain(widths_m), strict=True))
    for permeability_ms, width_m in zones:
        require_permeability(permeabilities_ms=permeability_ms)
        require_positive(widths_m=width_m)
    first_ms = zones[0][0]
    # Each zone resists as a width of the first one's soil.
    *interfaces_m, whole_m = accumulate(width_m * first_ms / permeability_ms for permeability_ms, width_m in zones)
    return dupuit_flow(first_ms, water_depth_m, whole_m, tailwater_m, [whole_m - each_m for each_m in interfaces_m])


def schaffernak_flow(
    permeability_ms: float, water_depth_m: float, distance_m: float, face_angle_deg: float, tailwater_m: float = 0
) -> DamFlow:
    """Dam with a discharge face under 30°, by Schaffernak and van Iterson: ``q = k a sin(g) tan(g)``.

    a is the wetted length of the face and g its angle. The distance is level, from the toe (or where the tailwater
    meets the face) to the corrected entry point; `earth-dam` works it out from the dam's dimensions.
    Source: Flores (2000), eqs. 3.20, 3.21 and 6.10.

    >>> round(schaffernak_flow(1e-6, water_depth_m=10, distance_m=40, face_angle_deg=25).wetted_length_m, 2)
    6.88
    """
    head_m = _require_dam(permeability_ms, water_depth_m, distance_m, tailwater_m)
    angle = _sloping_face(face_angle_deg, distance_m, head_m)
    wetted_m = _smaller_root_m(distance_m / math.cos(angle), head_m / math.sin(angle))
    flow_m = wetted_m * math.sin(angle) * math.tan(angle)
    return _dam_flow(permeability_ms, head_m, distance_m, tailwater_m, flow_m, wetted_m, angle, face_angle_deg <= 30)


def casagrande_sine_flow(
    permeability_ms: float, water_depth_m: float, distance_m: float, face_angle_deg: float, tailwater_m: float = 0
) -> DamFlow:
    """Dam with a discharge face of 30° to 60°, by L. Casagrande: ``q = k a sin²(g)``.

    The terms are those of `schaffernak`.
    Source: Flores (2000), eqs. 3.27, 3.28 and 6.10.

    >>> round(casagrande_sine_flow(1e-6, water_depth_m=10, distance_m=20, face_angle_deg=45).wetted_length_m, 2)
    5.04
    """
    head_m = _require_dam(permeability_ms, water_depth_m, distance_m, tailwater_m)
    angle = _sloping_face(face_angle_deg, distance_m, head_m)
    wetted_m = _smaller_root_m(math.hypot(distance_m, head_m), head_m / math.sin(angle))
    flow_m, in_range = wetted_m * math.sin(angle) ** 2, 30 <= face_angle_deg <= 60
    return _dam_flow(permeability_ms, head_m, distance_m, tailwater_m, flow_m, wetted_m, angle, in_range)


def casagrande_parabola_flow(
    permeability_ms: float, water_depth_m: float, distance_m: float, face_angle_deg: float, tailwater_m: float = 0
) -> DamFlow:
    """Dam with a discharge face of 60° to 180°, by A. Casagrande's basic parabola: ``q = k (√(d² + h²) - d)``.

    A face over 90° is that of a rock toe. The terms are those of `schaffernak`. The exit correction is interpolated
    between 0.32 at 60°, 0.26 at 90° and 0 at 180°.
    Source: Flores (2000), §3.1.2 and eq. 6.10.

    >>> round(casagrande_parabola_flow(1e-6, water_depth_m=10, distance_m=20, face_angle_deg=120).wetted_length_m, 2)
    1.3
    """
    head_m = _require_dam(permeability_ms, water_depth_m, distance_m, tailwater_m)
    require_within(60, 180, face_angle_deg=face_angle_deg)
    angle = math.radians(face_angle_deg)
    if face_angle_deg < 90:
        _sloping_face(face_angle_deg, distance_m, head_m)
    flow_m = head_m**2 / (math.hypot(distance_m, head_m) + distance_m)
    correction = float(np.interp(face_angle_deg, list(_EXIT_CORRECTIONS), list(_EXIT_CORRECTIONS.values())))
    wetted_m = (1 - correction) * flow_m / (1 - math.cos(angle))
    return _dam_flow(permeability_ms, head_m, distance_m, tailwater_m, flow_m, wetted_m, angle, in_range=True)


def kozeny_flow(permeability_ms: float, water_depth_m: float, distance_m: float) -> DamFlow:
    """Dam with a blanket drain, by Kozeny: ``q = k y0``, with ``y0 = √(d² + h²) - d``.

    The distance is from the drain's upstream edge to the corrected entry point. The wetted length is that of the
    drain. At x upstream of its edge the water stands at ``√(y0² + 2 y0 x)``.
    Source: Flores (2000), eqs. 3.3 to 3.5.

    >>> round(kozeny_flow(permeability_ms=1e-6, water_depth_m=10, distance_m=20).wetted_length_m, 3)
    1.18
    """
    return casagrande_parabola_flow(permeability_ms, water_depth_m, distance_m, face_angle_deg=180)


def dam_formula_limits(face_angle_deg: float) -> DamFormulaLimits:
    """The shortest dam for which `schaffernak` and `casagrande-sine` have an answer, and their shape factors there.

    Source: Flores (2000), §3.3.3, whose 1.760 at 60° and 0.350 at 20° are misprints.

    >>> round(dam_formula_limits(face_angle_deg=60).max_schaffernak_shape_factor, 3)
    1.732
    """
    if not 0 < face_angle_deg < 90:
        raise InputError("face_angle_deg is {face_angle_deg:g}. Give an angle between 0 and 90, in degrees.").format(
            face_angle_deg=face_angle_deg
        )
    angle = math.radians(face_angle_deg)
    return DamFormulaLimits(1 / math.tan(angle), math.tan(angle), math.sin(angle))


def _require_dam(permeability_ms: float, water_depth_m: float, distance_m: float, tailwater_m: float) -> float:
    """Check a dam's values, and return the head across it."""
    require_permeability(permeability_ms=permeability_ms)
    require_positive(water_depth_m=water_depth_m, distance_m=distance_m)
    require_not_negative(tailwater_m=tailwater_m)
    require_ascending(tailwater_m=tailwater_m, water_depth_m=water_depth_m)
    return water_depth_m - tailwater_m


def _sloping_face(face_angle_deg: float, distance_m: float, head_m: float) -> float:
    """Check that the discharge face fits in the distance, and return its angle in radians."""
    least_m = head_m * dam_formula_limits(face_angle_deg).min_distance_over_depth
    if distance_m < least_m * (1 - 1e-12):
        raise InputError(
            "distance_m is {distance_m:g}, but the discharge face alone takes {least_m:.4g} m to reach the water's "
            "level. Measure from the toe to the corrected entry point, on the upstream side."
        ).format(distance_m=distance_m, least_m=least_m)
    return math.radians(face_angle_deg)


def _smaller_root_m(path_m: float, face_m: float) -> float:
    """``s - √(s² - f²)``, in a form that keeps its digits in a long dam."""
    return face_m**2 / (path_m + math.sqrt(max(path_m**2 - face_m**2, 0)))


def _dam_flow(
    permeability_ms: float,
    head_m: float,
    distance_m: float,
    tailwater_m: float,
    flow_above_tailwater_m: float,
    wetted_m: float,
    angle: float,
    in_range: bool,
) -> DamFlow:
    shape_factor = flow_above_tailwater_m / head_m + tailwater_m / distance_m
    cautions = cautions_of(dam_face_range=not in_range, dam_short=distance_m <= head_m, dam_tailwater=tailwater_m > 0)
    exit_m = tailwater_m + wetted_m * math.sin(min(angle, math.pi - angle))
    return DamFlow(permeability_ms * head_m * shape_factor, shape_factor, wetted_m, exit_m, cautions)
