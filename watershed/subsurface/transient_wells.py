"""The cone of a well as it grows, and as it fills again."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats
from watershed.core.checks import Cautions, cautions_of, plain, require_as_many
from watershed.errors import InputError, require_positive, require_within
from watershed.subsurface.guards import require_ascending, require_fraction, require_permeability

LEAST_UNCONFINED_STORAGE = 0.01  # elastic storage is far smaller than any drainable porosity
JACOB_MAX_U = 0.05  # the straight line is 2 % low here


@dataclass(frozen=True)
class Cone:
    drawdowns_m: tuple[float, ...]
    u: tuple[float, ...]
    cautions: Cautions


@dataclass(frozen=True)
class WeberCone:
    drawdowns_m: tuple[float, ...]
    cone_radius_m: float
    influence_radius_m: float
    cautions: Cautions


def well_function(u: Floats) -> Floats:
    """Theis's W(u), the exponential integral."""
    from scipy.special import exp1

    return np.asarray(exp1(u))


def theis_drawdown(
    permeability_ms: float,
    thickness_m: float,
    storage: float,
    flow_m3s: float,
    time_h: float,
    distances_m: Sequence[float],
) -> Cone:
    """Drawdown after a time of pumping, by Theis: ``s = Q W(u) / (4π k H)``, with ``u = r² S / (4 k H t)``.

    A confined aquifer takes its elastic storage, usually 0.00001 to 0.001. An unconfined one takes its drainable
    porosity, and the drawdown must stay under a tenth of its thickness.
    Source: Flores (2000), eq. 7.57.

    >>> round(theis_drawdown(4.7e-4, 27.4, 0.22, flow_m3s=0.033, time_h=48, distances_m=[30]).drawdowns_m[0], 2)
    0.66
    """
    scale_m, u = _terms(permeability_ms, thickness_m, storage, flow_m3s, time_h, distances_m)
    drawdowns_m = plain(scale_m * well_function(u))
    return Cone(drawdowns_m, plain(u), _thinning(drawdowns_m, thickness_m, storage))


def jacob_drawdown(
    permeability_ms: float,
    thickness_m: float,
    storage: float,
    flow_m3s: float,
    time_h: float,
    distances_m: Sequence[float],
) -> Cone:
    """Jacob's straight line for late times: ``s = Q (-0.5772 - ln u) / (4π k H)``.

    Only for u under 0.1, where it is 5.4 % below Theis; at 0.01 it is 0.25 % below.
    Source: Flores (2000), eq. 7.58.

    >>> round(jacob_drawdown(4.7e-4, 27.4, 0.22, flow_m3s=0.033, time_h=48, distances_m=[3]).drawdowns_m[0], 2)
    1.6
    """
    scale_m, u = _terms(permeability_ms, thickness_m, storage, flow_m3s, time_h, distances_m)
    if u.max() >= 0.1:
        raise InputError(
            "At {most:g} m u is {other_most:.2g}, and Jacob's line holds only under 0.1. Use `theis`."
        ).format(most=max(distances_m), other_most=u.max())
    drawdowns_m = plain(scale_m * (-np.euler_gamma - np.log(u)))
    cautions = cautions_of(jacob_low=bool(u.max() > JACOB_MAX_U)) + _thinning(drawdowns_m, thickness_m, storage)
    return Cone(drawdowns_m, plain(u), cautions)


def weber_drawdown(
    permeability_ms: float,
    thickness_m: float,
    storage: float,
    flow_m3s: float,
    time_h: float,
    distances_m: Sequence[float],
    alpha: float = 4 / 3,
) -> WeberCone:
    """Weber's cone of finite radius, and a radius of influence for the steady formulas.

    The cone ends at ``√(4 (1 + 2 / alpha) k H t / S)``, with alpha from 1 to 2. The default gives the source's design
    value, ``√(10 k H t / S)``, and the radius of influence is half of that whatever the alpha.
    Source: Flores (2000), eqs. 7.63 to 7.71.

    >>> round(weber_drawdown(4.7e-4, 27.4, 0.22, flow_m3s=0.033, time_h=48, distances_m=[30]).influence_radius_m)
    159
    """
    scale_m, _ = _terms(permeability_ms, thickness_m, storage, flow_m3s, time_h, distances_m)
    require_within(1, 2, alpha=alpha)
    spread_m2 = permeability_ms * thickness_m * time_h * 3600 / storage
    cone_m = math.sqrt(4 * (1 + 2 / alpha) * spread_m2)
    shares = np.minimum(np.array(distances_m, dtype=float) / cone_m, 1)
    drawdowns_m = plain(2 * scale_m * (np.log(1 / shares) - (1 - shares**alpha) / alpha))
    cautions = cautions_of(weber_beyond_cone=max(distances_m) > cone_m) + _thinning(drawdowns_m, thickness_m, storage)
    return WeberCone(drawdowns_m, cone_m, math.sqrt(10 * spread_m2) / 2, cautions)


def residual_drawdown(
    permeability_ms: float,
    thickness_m: float,
    storage: float,
    flow_m3s: float,
    pumping_h: float,
    time_h: float,
    distances_m: Sequence[float],
) -> Cone:
    """Drawdown that is left after the pump stops, by Theis.

    The time is counted from the start of pumping, and so is u. The storage is taken to be the same as the level rises.
    Source: Flores (2000), eq. 7.72.

    >>> round(residual_drawdown(4.7e-4, 27.4, 0.22, 0.033, pumping_h=48, time_h=72, distances_m=[3]).drawdowns_m[0], 3)
    0.224
    """
    require_positive(pumping_h=pumping_h)
    require_ascending(pumping_h=pumping_h, time_h=time_h)
    pumping, stopped = (
        theis_drawdown(permeability_ms, thickness_m, storage, flow_m3s, each_h, distances_m)
        for each_h in (time_h, time_h - pumping_h)
    )
    drawdowns_m = plain(np.subtract(pumping.drawdowns_m, stopped.drawdowns_m))
    return Cone(drawdowns_m, pumping.u, pumping.cautions)


def _terms(
    permeability_ms: float,
    thickness_m: float,
    storage: float,
    flow_m3s: float,
    time_h: float,
    distances_m: Sequence[float],
) -> tuple[float, Floats]:
    """``Q / (4π k H)``, and u at each distance."""
    require_permeability(permeability_ms=permeability_ms)
    require_positive(thickness_m=thickness_m, flow_m3s=flow_m3s, time_h=time_h)
    require_fraction(storage=storage)
    require_as_many(1, distances_m=distances_m)
    for distance_m in distances_m:
        require_positive(distances_m=distance_m)
    transmissivity_m2s = permeability_ms * thickness_m
    u = np.array(distances_m, dtype=float) ** 2 * (storage / (4 * transmissivity_m2s * time_h * 3600))
    return flow_m3s / (4 * math.pi * transmissivity_m2s), u


def _thinning(drawdowns_m: Sequence[float], thickness_m: float, storage: float) -> Cautions:
    return cautions_of(well_thinning=storage >= LEAST_UNCONFINED_STORAGE and max(drawdowns_m) > 0.1 * thickness_m)
