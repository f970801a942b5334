"""How long a dam's shell takes to drain after its reservoir empties."""

import math
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of
from watershed.errors import InputError, require_positive
from watershed.subsurface.guards import require_either, require_fraction, require_permeability


@dataclass(frozen=True)
class ShellDrainage:
    time_days: float
    drained_fraction: float
    time_factor: float
    cautions: Cautions


def rapid_drawdown(
    permeability_ms: float,
    drainable_porosity: float,
    height_m: float,
    base_m: float,
    boundary_angle_deg: float = 90,
    drained_fraction: float | None = None,
    time_days: float | None = None,
) -> ShellDrainage:
    """Drainage of a dam's shell after the reservoir empties at once: the time to a drained fraction, or the reverse.

    ``T = U / (1 - U) - 2 J ln(1 - U) + J² U`` and ``t = T n D² / (k H)``, with ``J = (H / D) cot(angle)``. The shell
    is saturated and incompressible, of height H and base D, and the angle is that of the impervious core behind it.
    The drainable porosity of sands is 0.1 to 0.2.
    Source: Flores (2000), eq. 5.9.

    >>> round(rapid_drawdown(1e-5, 0.15, height_m=20, base_m=40, drained_fraction=0.5).time_days, 1)
    13.9
    """
    require_permeability(permeability_ms=permeability_ms)
    require_fraction(drainable_porosity=drainable_porosity)
    require_positive(height_m=height_m, base_m=base_m)
    require_either(drained_fraction=drained_fraction, time_days=time_days)
    if not 0 < boundary_angle_deg <= 90:
        raise InputError("boundary_angle_deg is {boundary_angle_deg:g}. Give an angle above 0 and up to 90.").format(
            boundary_angle_deg=boundary_angle_deg
        )
    lean = height_m / base_m * math.tan(math.radians(90 - boundary_angle_deg))
    scale_days = drainable_porosity * base_m**2 / (permeability_ms * height_m) / 86_400

    def time_factor(ratio: float) -> float:
        """The time factor T from U / (1 - U), which keeps its digits as U nears 1."""
        return ratio + 2 * lean * math.log1p(ratio) + lean**2 * ratio / (1 + ratio)

    if drained_fraction is not None:
        require_fraction(drained_fraction=drained_fraction)
        ratio = drained_fraction / (1 - drained_fraction)
    else:
        from scipy.optimize import brentq

        assert time_days is not None
        require_positive(time_days=time_days)
        if not 0 < (wanted := time_days / scale_days) < 1e300:
            raise OverflowError
        ratio = wanted * float(brentq(lambda share: time_factor(share * wanted) / wanted - 1, 0, 2))
    factor, cautions = time_factor(ratio), cautions_of(shell_leaning_core=boundary_angle_deg < 90)
    return ShellDrainage(factor * scale_days, ratio / (1 + ratio), factor, cautions)
