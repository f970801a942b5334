"""Round drain pipes that flow just full."""

import math
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of, require_grade
from watershed.errors import require_not_negative, require_positive, require_within

_FULL_CIRCLE = math.pi / 4 ** (5 / 3)  # 0.3117
USUAL_LEAST_DIAMETER_M, USUAL_LEAST_GRADE = 0.1, 0.005


@dataclass(frozen=True)
class DrainPipe:
    min_diameter_m: float
    full_flow_m3s: float | None
    full_velocity_ms: float | None
    cautions: Cautions


def full_flow_m3s(diameter_m: float, grade: float, manning_n: float) -> float:
    return float(_FULL_CIRCLE / manning_n * diameter_m ** (8 / 3) * math.sqrt(grade))


def drain_pipe(flow_m3s: float, grade: float, manning_n: float, diameter_m: float | None = None) -> DrainPipe:
    """Least inner diameter of a drain pipe, by Manning, flowing full: ``Q = 0.3117 D^(8/3) s^(1/2) / n``.

    With a diameter, also what that pipe carries. Customary values are n of 0.013 if smooth and 0.024 if corrugated,
    a diameter of 0.10 m or more, and a grade of 0.005 or more. Source: Manning's formula, in place of the nomogram
    of EDEC (2014).

    >>> round(drain_pipe(flow_m3s=0.002, grade=0.01, manning_n=0.013).min_diameter_m, 3)
    0.07
    """
    require_not_negative(flow_m3s=flow_m3s)
    require_grade(grade=grade)
    require_within(0.005, 0.05, manning_n=manning_n)
    least_m = float((flow_m3s / full_flow_m3s(1, grade, manning_n)) ** (3 / 8))
    cautions = cautions_of(drain_pipe_flat=grade < USUAL_LEAST_GRADE)
    if diameter_m is None:
        return DrainPipe(least_m, None, None, cautions)
    require_positive(diameter_m=diameter_m)
    require_within(0, 5, diameter_m=diameter_m)
    full_m3s = full_flow_m3s(diameter_m, grade, manning_n)
    cautions += cautions_of(drain_pipe_narrow=diameter_m < USUAL_LEAST_DIAMETER_M, drain_pipe_over=flow_m3s > full_m3s)
    return DrainPipe(least_m, full_m3s, full_m3s / (math.pi * diameter_m**2 / 4), cautions)
