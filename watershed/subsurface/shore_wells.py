"""Steady wells beside a straight river or shore, by the method of images."""

import math
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of
from watershed.core.terms import AquiferKind
from watershed.errors import require_not_negative, require_positive
from watershed.subsurface.guards import require_ascending, require_either, require_permeability
from watershed.subsurface.steady_wells import as_confined_m, require_aquifer, true_drawdown_m


@dataclass(frozen=True)
class RiverWell:
    permeability_ms: float
    well_drawdown_m: float
    natural_flow_m2s: float
    critical_flow_m3s: float
    river_share: float
    cautions: Cautions


@dataclass(frozen=True)
class RechargeWell:
    recharge_m3s: float
    sealing_recharge_m3s: float
    cautions: Cautions


def well_near_river(
    aquifer: AquiferKind,
    thickness_m: float,
    flow_m3s: float,
    distance_m: float,
    well_radius_m: float,
    above_river_m: float = 0,
    permeability_ms: float | None = None,
    well_drawdown_m: float | None = None,
) -> RiverWell:
    """A steady well beside a river: its drawdown from the permeability, or the reverse.

    The distance is from a straight bank, and the river is in full contact with the aquifer. The thickness is that at
    the well before pumping, when its level stands `above_river_m` higher than the river. Above the critical flow,
    ``π b q0``, part of the water comes from the river; that share is integrated along the bank.
    Source: Flores (2000), eqs. 7.39 to 7.47.

    >>> well = well_near_river("unconfined", 9, 0.004725, 75, 0.15, above_river_m=3, well_drawdown_m=3.9)
    >>> round(well.permeability_ms, 6), well.river_share
    (0.000189, 0.0)
    """
    require_aquifer(aquifer, thickness_m)
    require_positive(flow_m3s=flow_m3s, well_radius_m=well_radius_m)
    require_ascending(well_radius_m=well_radius_m, distance_m=distance_m)
    require_either(permeability_ms=permeability_ms, well_drawdown_m=well_drawdown_m)
    # Permeability times confined drawdown, from the well and its image.
    product_m2s = flow_m3s * math.log(2 * distance_m / well_radius_m) / (2 * math.pi * thickness_m)
    if permeability_ms is None:
        assert well_drawdown_m is not None
        require_positive(well_drawdown_m=well_drawdown_m)
        permeability_ms = product_m2s / as_confined_m(well_drawdown_m, aquifer, thickness_m)
    else:
        require_permeability(permeability_ms=permeability_ms)
        well_drawdown_m = true_drawdown_m(product_m2s / permeability_ms, aquifer, thickness_m)
    natural_m2s = permeability_ms * thickness_m * as_confined_m(above_river_m, aquifer, thickness_m) / distance_m
    critical_m3s = max(math.pi * distance_m * natural_m2s, 0.0)
    # The angle, at the well, of the stretch of bank on either side along which the river loses water.
    angle = math.acos(math.sqrt(min(critical_m3s / flow_m3s, 1)))
    cautions = cautions_of(
        river_full_contact=True, well_half_empty=aquifer == "unconfined" and well_drawdown_m > thickness_m / 2 + 1e-9
    )
    share = (2 * angle - math.sin(2 * angle)) / math.pi
    return RiverWell(permeability_ms, well_drawdown_m, natural_m2s, critical_m3s, share, cautions)


def recharge_well(
    flow_m3s: float, distance_m: float, recharge_distance_m: float, natural_flow_m2s: float
) -> RechargeWell:
    """The recharge that keeps a pumped well from drawing water from a shore: ``Q2 = Q1 b2 / b1 - π b2 q0``.

    Both wells are on one perpendicular to the shore, and q0 is the natural flow to it. That formula stops the inflow
    at the nearest point alone. The sealing recharge, worked out from the same images, stops it along the whole shore.
    Neither allows for the weight of sea water.
    Source: Flores (2000), eq. 7.51.

    >>> round(recharge_well(0.05, distance_m=200, recharge_distance_m=50, natural_flow_m2s=5e-5).recharge_m3s, 5)
    0.00465
    """
    require_positive(flow_m3s=flow_m3s, distance_m=distance_m, recharge_distance_m=recharge_distance_m)
    require_not_negative(natural_flow_m2s=natural_flow_m2s)
    nearest_m3s = recharge_distance_m * (flow_m3s / distance_m - math.pi * natural_flow_m2s)
    if nearest_m3s <= 0:
        return RechargeWell(0.0, 0.0, cautions_of(recharge_not_needed=True))
    # The need at y along the shore is (Q1 b1 / (b1² + y²) - π q0)(b2² + y²) / b2. It may peak away from y = 0.
    gap_m2, pull_m4s = distance_m**2 - recharge_distance_m**2, flow_m3s * distance_m
    peaks_aside = pull_m4s * gap_m2 > math.pi * natural_flow_m2s * distance_m**4
    sealing_m3s = nearest_m3s
    if peaks_aside:
        sealing_m3s = (math.sqrt(pull_m4s) - math.sqrt(math.pi * natural_flow_m2s * gap_m2)) ** 2 / recharge_distance_m
    return RechargeWell(nearest_m3s, sealing_m3s, cautions_of(recharge_leaks_aside=peaks_aside))
