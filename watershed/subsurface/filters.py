"""What a soil asks of a granular filter or a geotextile, and what a filter asks of a pipe."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of
from watershed.errors import InputError, require_positive, require_within
from watershed.subsurface.grading import FINES_SIEVE_MM, GRAVEL_SIEVE_MM, SAND_SIEVE_MM, Grading

TERZAGHI_RATIO = 4.0
SLOT_RATIO, HOLE_RATIO, USBR_OPENING_RATIO = 1.4, 1.2, 2.0
NONWOVEN_RATIO = 1.8


@dataclass(frozen=True)
class GranularFilter:
    d15_mm: float | None
    d50_mm: float | None
    d85_mm: float
    filter_d15_min_mm: float | None
    filter_d15_max_mm: float
    cautions: Cautions


def granular_filter(
    size_mm: Sequence[float], passing_pct: Sequence[float], retention_ratio: float = TERZAGHI_RATIO
) -> GranularFilter:
    """Terzaghi's filter for a soil: ``4 D15 soil < D15 filter < 4 D85 soil``.

    The retention ratio may be 5, as is accepted today. A gravelly soil is graded on its part below 25.4 mm. The curve
    is not extrapolated, so one that stops above 15 % gives no lower limit. Source: Flores Berrones (2000), eq. 4.7.

    >>> sizes = [0.029, 0.035, 0.041, 0.057, 0.078, 0.13, 1.8]
    >>> round(granular_filter(sizes, [10, 20, 30, 50, 70, 90, 100]).filter_d15_max_mm, 3)
    0.458
    """
    require_within(1, 9, retention_ratio=retention_ratio)
    whole = Grading.of(size_mm, passing_pct)
    soil = whole.below(GRAVEL_SIEVE_MM)
    d15_mm, d85_mm = soil.size_mm(15), _d85_mm(soil)
    cautions = cautions_of(
        soil_regraded=soil != whole, soil_d15_unknown=d15_mm is None, retention_ratio_high=retention_ratio > 5
    )
    least_mm = None if d15_mm is None else TERZAGHI_RATIO * d15_mm
    return GranularFilter(d15_mm, soil.size_mm(50), d85_mm, least_mm, retention_ratio * d85_mm, cautions)


def _d85_mm(soil: Grading) -> float:
    if (d85_mm := soil.size_mm(85)) is None:
        raise InputError(
            "The soil's curve runs from {point:g} to {other_point:g} % passing, so it has no D85. Add coarser sieves, "
            "or the hydrometer's sizes."
        ).format(point=soil.points[0][1], other_point=soil.points[-1][1])
    return d85_mm


@dataclass(frozen=True)
class CriticalFilter:
    fines_pct: float
    d85_mm: float
    filter_d15_max_mm: float
    cautions: Cautions


def sherard_dunnigan_filter(size_mm: Sequence[float], passing_pct: Sequence[float]) -> CriticalFilter:
    """Largest D15 of a filter by Sherard and Dunnigan, from the fines F of the soil's part below 4.75 mm.

    Over 85 % of fines, ``max(9 D85, 0.2)`` mm; from 40 to 85 %, 0.7 mm; under 15 %, ``4 D85``; between,
    ``0.7 + (40 - F) / 25 (max(4 D85, 0.7) - 0.7)``. Source: Flores Berrones (2000), §4.3, for the groups of soil.
    It does not give these customary limits, which are unconfirmed.

    >>> sherard_dunnigan_filter([0.002, 0.075, 2], [20, 60, 100]).filter_d15_max_mm
    0.7
    """
    soil = Grading.of(size_mm, passing_pct).below(SAND_SIEVE_MM)
    fines_pct, d85_mm = soil.passing_pct(FINES_SIEVE_MM), _d85_mm(soil)
    if fines_pct is None:
        raise InputError("The soil's curve does not reach 0.075 mm. Add the percentage that passes that sieve.")
    if fines_pct > 85:
        most_mm = max(9 * d85_mm, 0.2)
    elif fines_pct >= 40:
        most_mm = 0.7
    elif fines_pct >= 15:
        most_mm = 0.7 + (40 - fines_pct) / 25 * (max(4 * d85_mm, 0.7) - 0.7)
    else:
        most_mm = 4 * d85_mm
    return CriticalFilter(fines_pct, d85_mm, most_mm, ("sherard_dunnigan_unconfirmed",))


@dataclass(frozen=True)
class PipeOpenings:
    slot_max_mm: float
    hole_max_mm: float
    usbr_opening_max_mm: float


def pipe_openings(filter_d85_mm: float) -> PipeOpenings:
    """Largest openings of a drain pipe in a filter: slots ``D85 / 1.4``, holes ``D85 / 1.2``; by the USBR, ``D85 / 2``.

    The first two are the strict ends of the ranges of the US Army Corps of Engineers.
    Source: Flores Berrones (2000), eqs. 4.15 to 4.17.

    >>> pipe_openings(12).hole_max_mm
    10.0
    """
    require_positive(filter_d85_mm=filter_d85_mm)
    return PipeOpenings(*(filter_d85_mm / each for each in (SLOT_RATIO, HOLE_RATIO, USBR_OPENING_RATIO)))


@dataclass(frozen=True)
class GeotextilePores:
    p85_max_mm: float
    p90_max_woven_mm: float
    p90_max_nonwoven_mm: float


def geotextile_pores(d85_mm: float, d90_mm: float) -> GeotextilePores:
    """Largest pores of a geotextile that retains a soil: ``P85 <= D85``; ``P90 < D90`` if woven, else ``1.8 D90``.

    The rules are Cedergren's and Ogink's. They do not cover the cloth's permeability, clogging or strength.
    Source: Flores Berrones (2000), eqs. 4.18 to 4.20.

    >>> round(geotextile_pores(d85_mm=0.1144, d90_mm=0.13).p90_max_nonwoven_mm, 3)
    0.234
    """
    require_positive(d85_mm=d85_mm, d90_mm=d90_mm)
    if d90_mm < d85_mm:
        raise InputError("d90_mm is {d90_mm:g}, below d85_mm, {d85_mm:g}. Check the two sizes.").format(
            d90_mm=d90_mm, d85_mm=d85_mm
        )
    return GeotextilePores(d85_mm, d90_mm, NONWOVEN_RATIO * d90_mm)


@dataclass(frozen=True)
class ExitVelocity:
    free_face_velocity_ms: float
    submerged_velocity_ms: float


def filter_exit_velocity(
    permeability_ms: float,
    saturated_unit_weight_kn_m3: float,
    friction_deg: float,
    face_angle_deg: float,
    water_unit_weight_kn_m3: float = 9.81,
) -> ExitVelocity:
    """Discharge velocity at which a filter's face slides: ``k G tan(phi - beta)`` in air.

    Under water it is ``k G cos(beta) (1 - tan(beta) / tan(phi))``. G is the buoyant unit weight over that of water.
    Divide by a safety factor; the source gives none. Source: Flores Berrones (2000), eqs. 4.9 to 4.11.

    >>> round(filter_exit_velocity(0.001, 20, friction_deg=35, face_angle_deg=20).free_face_velocity_ms, 6)
    0.000278
    """
    require_positive(permeability_ms=permeability_ms)
    require_within(9, 11, water_unit_weight_kn_m3=water_unit_weight_kn_m3)
    require_within(12, 35, saturated_unit_weight_kn_m3=saturated_unit_weight_kn_m3)
    require_within(5, 60, friction_deg=friction_deg)
    require_within(0, 90, face_angle_deg=face_angle_deg)
    if face_angle_deg >= friction_deg:
        raise InputError(
            "A face at {face_angle_deg:g} degrees does not stand on a friction angle of {friction_deg:g}, even dry. "
            "Give a flatter face."
        ).format(face_angle_deg=face_angle_deg, friction_deg=friction_deg)
    lifting_ms = permeability_ms * (saturated_unit_weight_kn_m3 / water_unit_weight_kn_m3 - 1)
    face, friction = math.radians(face_angle_deg), math.radians(friction_deg)
    return ExitVelocity(
        lifting_ms * math.tan(friction - face), lifting_ms * math.cos(face) * (1 - math.tan(face) / math.tan(friction))
    )
