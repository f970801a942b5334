"""The velocity of a past flood in a sand-bed river, whose roughness follows the form of its bed."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from watershed.core.checks import Cautions, cautions_of, require_grade, require_one_of
from watershed.errors import InputError, require_positive, require_within
from watershed.hydraulics.section import GRAVITY_MS2

BedForm = Literal["ripples", "dunes", "plane", "antidunes"]
Regime = Literal["lower", "upper"]
_FINEST_SAND_MM, _COARSEST_SAND_MM = 0.0625, 2.0
_QUARTZ_GRAVITY = 2.65
_WATER_VISCOSITY_M2S = 1e-6  # at 20 °C
_SUGIO_CONSTANTS = {"dunes": 9.64, "plane": 13.25, "antidunes": 13.25}


def _flow_m3s(velocity_ms: float | None, flow_area_m2: float | None) -> float | None:
    if flow_area_m2 is not None:
        require_positive(flow_area_m2=flow_area_m2)
    return None if velocity_ms is None or flow_area_m2 is None else velocity_ms * flow_area_m2


def _is_sand(diameter_mm: float) -> bool:
    return _FINEST_SAND_MM <= diameter_mm <= _COARSEST_SAND_MM


@dataclass(frozen=True)
class SugioFlow:
    velocity_ms: float
    flow_m3s: float | None
    cautions: Cautions


def sugio_flow(
    bed_form: BedForm,
    hydraulic_radius_m: float,
    grade: float,
    flow_area_m2: float | None = None,
    ripple_constant: float | None = None,
) -> SugioFlow:
    """Velocity over a sand bed, by Sugio.

    ``V = K R^0.54 S^0.27``, and the flow if the area is given. Graded probable. The K of ripples is unconfirmed and
    must be given: Luna prints 5.52, and the customary value is 6.49.
    Source: Luna (1985), §IV.1.2.

    >>> round(sugio_flow(bed_form="dunes", hydraulic_radius_m=2, grade=0.0003).velocity_ms, 2)
    1.57
    """
    require_one_of(get_args(BedForm), bed_form=bed_form)
    require_positive(hydraulic_radius_m=hydraulic_radius_m)
    require_grade(grade=grade)
    if (bed_form == "ripples") != (ripple_constant is not None):
        raise InputError(
            "Give ripple_constant for ripples, and for no other bed: 5.52 as Luna prints it, or the customary 6.49."
        )
    constant = _SUGIO_CONSTANTS[bed_form] if ripple_constant is None else ripple_constant
    require_within(1, 20, ripple_constant=constant)
    velocity_ms = float(constant * hydraulic_radius_m**0.54 * grade**0.27)
    cautions = cautions_of(sugio_probable=True, sugio_ripples_unconfirmed=bed_form == "ripples")
    return SugioFlow(velocity_ms, _flow_m3s(velocity_ms, flow_area_m2), cautions)


def rubey_fall_velocity_ms(
    diameter_mm: float, specific_gravity: float = _QUARTZ_GRAVITY, viscosity_m2s: float = _WATER_VISCOSITY_M2S
) -> float:
    """Fall velocity of a grain in still water, by Rubey.

    The defaults are quartz, and water at 20 °C. Source: Rubey (1933), for Luna (1985), figure 1.

    >>> round(rubey_fall_velocity_ms(diameter_mm=0.3), 4)
    0.0403
    """
    require_positive(diameter_mm=diameter_mm, viscosity_m2s=viscosity_m2s)
    require_within(1.01, 8, specific_gravity=specific_gravity)
    diameter_m, buoyant_ms2 = diameter_mm / 1000, (specific_gravity - 1) * GRAVITY_MS2
    viscous = 36 * viscosity_m2s**2 / (buoyant_ms2 * diameter_m**3)
    return (math.sqrt(2 / 3 + viscous) - math.sqrt(viscous)) * math.sqrt(buoyant_ms2 * diameter_m)


@dataclass(frozen=True)
class RegimeFlow:
    """Velocity and flow over a sand bed. Where it may be in either regime, only each regime's values are given."""

    regime: Regime | None
    velocity_ms: float | None
    flow_m3s: float | None
    lower_velocity_ms: float
    upper_velocity_ms: float
    lower_flow_m3s: float | None
    upper_flow_m3s: float | None
    cautions: Cautions


def _in_regime(
    named: Regime | None,
    surely_lower: bool,
    lower_ms: float,
    upper_ms: float,
    area_m2: float | None,
    cautions: Cautions,
) -> RegimeFlow:
    if named is not None:
        require_one_of(get_args(Regime), regime=named)
    regime = named or ("lower" if surely_lower else None)
    velocity_ms = {"lower": lower_ms, "upper": upper_ms, None: None}[regime]
    flow_m3s, lower_m3s, upper_m3s = (_flow_m3s(each, area_m2) for each in (velocity_ms, lower_ms, upper_ms))
    cautions += cautions_of(regime_unknown=regime is None)
    return RegimeFlow(regime, velocity_ms, flow_m3s, lower_ms, upper_ms, lower_m3s, upper_m3s, cautions)


def cruickshank_maza_flow(
    mean_depth_m: float,
    grade: float,
    d50_mm: float,
    d85_mm: float,
    flow_area_m2: float | None = None,
    regime: Regime | None = None,
    specific_gravity: float = _QUARTZ_GRAVITY,
    viscosity_m2s: float = _WATER_VISCOSITY_M2S,
) -> RegimeFlow:
    """Velocity over a sand bed, by Cruickshank and Maza.

    The lower regime (ripples, dunes) is taken if its Froude number is under 0.7; otherwise name the regime, or get
    both. Unconfirmed, for screening only: the authors' better-known version has other constants.
    Source: Luna (1985), §IV.1.3.

    >>> round(cruickshank_maza_flow(mean_depth_m=2, grade=0.0003, d50_mm=0.3, d85_mm=0.5).velocity_ms, 2)
    1.28
    """
    require_positive(mean_depth_m=mean_depth_m, d85_mm=d85_mm, d50_mm=d50_mm)
    require_within(0, d85_mm, d50_mm=d50_mm)
    require_grade(grade=grade)
    scale_ms = rubey_fall_velocity_ms(d50_mm, specific_gravity, viscosity_m2s) * grade**0.37
    submergence = 1000 * mean_depth_m / d85_mm
    lower_ms, upper_ms = 5.2 * scale_ms * submergence**0.58, 3.02 * scale_ms * submergence**0.77
    surely_lower = lower_ms / math.sqrt(GRAVITY_MS2 * mean_depth_m) < 0.7
    cautions = cautions_of(cruickshank_maza_unconfirmed=True, bed_not_sand=not _is_sand(d50_mm))
    return _in_regime(regime, surely_lower, lower_ms, upper_ms, flow_area_m2, cautions)


@dataclass(frozen=True)
class EngelundFlow(RegimeFlow):
    shields_number: float
    lower_grain_shields_number: float


def engelund_flow(
    mean_depth_m: float,
    grade: float,
    d35_mm: float,
    d65_mm: float,
    flow_area_m2: float | None = None,
    regime: Regime | None = None,
    specific_gravity: float = _QUARTZ_GRAVITY,
    antidune_shields_number: float | None = None,
) -> EngelundFlow:
    """Velocity over a sand bed, by Engelund.

    The lower regime (dunes) is taken if the Shields number is under 0.6; otherwise name the regime, or get both. The
    upper regime, graded probable, is a plane bed unless you give the grains' share of the Shields number for
    antidunes. Sample the bed across its full width.
    Source: Luna (1985), §IV.1.4, with the 0.06 of Engelund and Hansen (1967).

    >>> round(engelund_flow(mean_depth_m=1.5, grade=0.0002, d35_mm=0.4, d65_mm=0.6).velocity_ms, 3)
    0.635
    """
    require_positive(mean_depth_m=mean_depth_m, d35_mm=d35_mm, d65_mm=d65_mm)
    require_within(0, d65_mm, d35_mm=d35_mm)
    require_within(1.01, 8, specific_gravity=specific_gravity)
    require_grade(grade=grade)
    shields = mean_depth_m * grade / ((specific_gravity - 1) * d35_mm / 1000)
    lower, upper = min(shields, 0.06 + 0.4 * shields**2), shields
    if antidune_shields_number is not None:
        upper = antidune_shields_number
        require_positive(antidune_shields_number=upper)
        require_within(0, shields, antidune_shields_number=upper)

    def velocity_ms(grain_shields: float) -> float:
        radius_m = mean_depth_m * grain_shields / shields
        if radius_m <= d65_mm / 1000:
            raise InputError("The water is hardly deeper than the grains. Give the depth in m and the grains in mm.")
        return 5.75 * math.sqrt(GRAVITY_MS2 * radius_m * grade) * math.log10(5.5 * radius_m / (d65_mm / 1000))

    cautions = cautions_of(
        engelund_upper_probable=regime == "upper" or (regime is None and shields >= 0.6),
        bed_not_sand=not (_is_sand(d35_mm) and _is_sand(d65_mm)),
    )
    flow = _in_regime(regime, shields < 0.6, velocity_ms(lower), velocity_ms(upper), flow_area_m2, cautions)
    return EngelundFlow(**vars(flow), shields_number=shields, lower_grain_shields_number=lower)
