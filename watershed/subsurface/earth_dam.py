"""Seepage through a dam, by the formula that suits its dimensions."""

import math
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.subsurface.dam_formulas import casagrande_parabola_flow, casagrande_sine_flow, schaffernak_flow
from watershed.subsurface.guards import require_ascending

_ENTRY_SHARE = 1 / 3  # of the wetted upstream slope, in plan; Casagrande's own figure is 0.3


@dataclass(frozen=True)
class EarthDam:
    formula: str
    flow_m2s: float
    exit_height_m: float
    wetted_length_m: float
    distance_m: float
    min_drain_length_m: float | None
    cautions: Cautions


def earth_dam(
    permeability_ms: float,
    height_m: float,
    crest_width_m: float,
    upstream_slope: float,
    downstream_slope: float,
    water_depth_m: float,
    tailwater_m: float = 0,
    drain_length_m: float = 0,
    anisotropy: float = 1,
) -> EarthDam:
    """Seepage through a homogeneous dam or dike on an impervious base: picks the formula from its dimensions.

    Slopes are horizontal over vertical, and a blanket drain is measured from the downstream toe. The permeability is
    the horizontal one, and the anisotropy its ratio to the vertical. The entry point is taken a third of the wetted
    slope upstream of the waterline. The formulas put the exit too low: check a slope with `watershed seepage`.
    Source: Flores (2000), §3.1 to §3.5.

    >>> dam = earth_dam(1e-6, height_m=12, crest_width_m=5, upstream_slope=3, downstream_slope=2.5, water_depth_m=10)
    >>> dam.formula, round(dam.distance_m)
    ('schaffernak', 51)
    """
    require_positive(height_m=height_m, water_depth_m=water_depth_m)
    require_not_negative(crest_width_m=crest_width_m, upstream_slope=upstream_slope, downstream_slope=downstream_slope)
    require_not_negative(tailwater_m=tailwater_m, drain_length_m=drain_length_m)
    require_within(0, height_m, water_depth_m=water_depth_m)
    require_ascending(tailwater_m=tailwater_m, water_depth_m=water_depth_m)
    require_within(0.01, 1000, anisotropy=anisotropy)
    to_waterline_m = downstream_slope * height_m + crest_width_m + upstream_slope * (height_m - water_depth_m)
    if not drain_length_m < to_waterline_m:
        raise InputError(
            "The waterline is {to_waterline_m:g} m from the downstream toe, and the drain is {drain_length_m:g} m "
            "long. The drain must end short of the waterline; solve any other section with `watershed seepage`."
        ).format(to_waterline_m=to_waterline_m, drain_length_m=drain_length_m)
    if drain_length_m and tailwater_m:
        raise InputError("The formulas do not cover a drain under tailwater. Solve it with `watershed seepage`.")
    exit_m = drain_length_m or downstream_slope * tailwater_m
    distance_m = to_waterline_m + _ENTRY_SHARE * upstream_slope * water_depth_m - exit_m
    scale = anisotropy**-0.5
    angle_deg = 180 if drain_length_m else math.degrees(math.atan2(1, downstream_slope * scale))
    name, formula = (
        ("schaffernak", schaffernak_flow)
        if angle_deg < 30
        else ("casagrande-sine", casagrande_sine_flow)
        if angle_deg <= 60
        else ("kozeny" if drain_length_m else "casagrande-parabola", casagrande_parabola_flow)
    )
    flow = formula(permeability_ms * scale, water_depth_m, distance_m * scale, angle_deg, tailwater_m)
    wetted_m, least_drain_m = (flow.exit_height_m - tailwater_m) * math.hypot(1, downstream_slope), None
    if drain_length_m:
        wetted_m = flow.wetted_length_m / scale
        least_drain_m = _least_drain_m(water_depth_m, (distance_m + exit_m) * scale, downstream_slope * scale) / scale
    cautions = flow.cautions + cautions_of(
        dam_exit_low=not drain_length_m, dam_drain_short=drain_length_m < (least_drain_m or 0)
    )
    return EarthDam(name, flow.flow_m2s, flow.exit_height_m, wetted_m, distance_m, least_drain_m, cautions)


def _least_drain_m(water_depth_m: float, toe_to_entry_m: float, slope: float) -> float:
    """The drain whose parabola touches the downstream face: ``L = y0 (1 + m²) / 2``, with y0 depending on L."""
    root_m = math.sqrt(max(toe_to_entry_m**2 - (slope * water_depth_m) ** 2, 0))
    return (1 + slope**2) / 2 * water_depth_m**2 / (toe_to_entry_m + root_m)
