"""Steady flow to wells in a level, uniform aquifer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from watershed.core.checks import Cautions, cautions_of, plain, require_as_many, require_one_of
from watershed.core.terms import AquiferKind
from watershed.errors import InputError, require_positive, require_within
from watershed.subsurface.guards import require_ascending, require_either, require_permeability


@dataclass(frozen=True)
class SteadyWell:
    flow_m3s: float
    well_drawdown_m: float
    share_of_max_flow: float | None
    drawdowns_m: tuple[float, ...]
    cautions: Cautions


@dataclass(frozen=True)
class SteadyTest:
    permeability_ms: float
    transmissivity_m2s: float
    influence_radius_m: float


@dataclass(frozen=True)
class PartialWell:
    well_drawdown_m: float
    share_of_full_flow: float
    cautions: Cautions


@dataclass(frozen=True)
class GroupDrawdown:
    drawdown_m: float
    cautions: Cautions


def require_aquifer(aquifer: AquiferKind, thickness_m: float) -> None:
    require_one_of(get_args(AquiferKind), aquifer=aquifer)
    require_positive(thickness_m=thickness_m)


def as_confined_m(drawdown_m: float, aquifer: AquiferKind, thickness_m: float) -> float:
    """What the drawdown would be if the aquifer did not thin: ``s - s² / 2H``. These add up, and true ones do not."""
    if aquifer == "confined":
        return drawdown_m
    if drawdown_m > thickness_m:
        raise InputError(
            "A drawdown of {drawdown_m:g} m is below the base of an unconfined aquifer {thickness_m:g} m thick. Check "
            "both."
        ).format(drawdown_m=drawdown_m, thickness_m=thickness_m)
    return drawdown_m - drawdown_m**2 / (2 * thickness_m)


def true_drawdown_m(confined_m: float, aquifer: AquiferKind, thickness_m: float) -> float:
    """The drawdown in an aquifer that thins: the reverse of `as_confined_m`."""
    if aquifer == "confined":
        return confined_m
    if (load := 2 * confined_m / thickness_m) > 1 + 1e-12:
        raise InputError(
            "The aquifer runs dry: at most it yields {factor} % of this flow. Pump less, or check the permeability and "
            "the units."
        ).format(factor=math.floor(100 / load))
    return 2 * confined_m / (1 + math.sqrt(max(1 - load, 0)))


def steady_well(
    aquifer: AquiferKind,
    permeability_ms: float,
    thickness_m: float,
    well_radius_m: float,
    influence_radius_m: float,
    flow_m3s: float | None = None,
    well_drawdown_m: float | None = None,
    distances_m: Sequence[float] = (),
) -> SteadyWell:
    """One steady well, by Thiem and Dupuit: its drawdown from its flow, or the reverse.

    Confined, ``s = Q ln(R / r) / (2π k D)``. Unconfined, ``H² - z² = Q ln(R / r) / (π k)``, and the thickness is the
    saturated one before pumping. The well goes right through the aquifer and has no loss in its screen. `weber` gives a
    radius of influence.
    Source: Flores (2000), eqs. 7.4 and 7.10 to 7.15.

    >>> round(steady_well("confined", 2e-4, 20, 0.15, influence_radius_m=300, flow_m3s=0.02).well_drawdown_m, 2)
    6.05
    """
    require_aquifer(aquifer, thickness_m)
    require_permeability(permeability_ms=permeability_ms)
    require_positive(well_radius_m=well_radius_m)
    require_ascending(well_radius_m=well_radius_m, influence_radius_m=influence_radius_m)
    require_either(flow_m3s=flow_m3s, well_drawdown_m=well_drawdown_m)
    conductance_m2s = 2 * math.pi * permeability_ms * thickness_m
    log_ratio = math.log(influence_radius_m / well_radius_m)
    if flow_m3s is None:
        assert well_drawdown_m is not None
        require_positive(well_drawdown_m=well_drawdown_m)
        flow_m3s = as_confined_m(well_drawdown_m, aquifer, thickness_m) * conductance_m2s / log_ratio
    require_positive(flow_m3s=flow_m3s)
    for distance_m in distances_m:
        require_within(well_radius_m, 1e6, distances_m=distance_m)
    scale_m = flow_m3s / conductance_m2s
    in_well_m, *around_m = (
        true_drawdown_m(scale_m * max(math.log(influence_radius_m / distance_m), 0), aquifer, thickness_m)
        for distance_m in (well_radius_m, *distances_m)
    )
    is_unconfined = aquifer == "unconfined"
    cautions = cautions_of(
        well_beyond_influence=any(distance_m > influence_radius_m for distance_m in distances_m),
        well_seepage_face=is_unconfined and any(each_m < 1.5 * thickness_m for each_m in distances_m),
        well_half_empty=is_unconfined and in_well_m > thickness_m / 2 + 1e-9,
    )
    share = 2 * scale_m * log_ratio / thickness_m if is_unconfined else None
    return SteadyWell(flow_m3s, in_well_m, share, plain(around_m), cautions)


def thiem_test(
    aquifer: AquiferKind,
    thickness_m: float,
    flow_m3s: float,
    near_distance_m: float,
    near_drawdown_m: float,
    far_distance_m: float,
    far_drawdown_m: float,
) -> SteadyTest:
    """Permeability from the steady drawdowns in two observation wells, by Thiem.

    If the levels are still falling, use `watershed pumping-test`.
    Source: Flores (2000), exercise 7.1, which exchanges the two levels.

    >>> round(thiem_test("unconfined", 16.6, 0.018, 7.6, 3, far_distance_m=30.3, far_drawdown_m=2).permeability_ms, 6)
    0.000281
    """
    require_aquifer(aquifer, thickness_m)
    require_positive(flow_m3s=flow_m3s, near_distance_m=near_distance_m, far_drawdown_m=far_drawdown_m)
    require_ascending(near_distance_m=near_distance_m, far_distance_m=far_distance_m)
    require_ascending(far_drawdown_m=far_drawdown_m, near_drawdown_m=near_drawdown_m)
    near_m, far_m = (as_confined_m(each_m, aquifer, thickness_m) for each_m in (near_drawdown_m, far_drawdown_m))
    slope_m = (near_m - far_m) / math.log(far_distance_m / near_distance_m)
    transmissivity_m2s = flow_m3s / (2 * math.pi * slope_m)
    return SteadyTest(transmissivity_m2s / thickness_m, transmissivity_m2s, far_distance_m * math.exp(far_m / slope_m))


def partial_well(
    aquifer: AquiferKind,
    permeability_ms: float,
    thickness_m: float,
    screen_m: float,
    well_radius_m: float,
    influence_radius_m: float,
    flow_m3s: float,
) -> PartialWell:
    """A steady well screened in the top part of the aquifer, by de Glee.

    The share is its flow over that of a full well with the same drawdown. For a screen of at least 10 radii and at
    most 77 % of the thickness, in isotropic soil, and a radius of influence over twice the thickness. If unconfined,
    the drawdown must be under a tenth of the thickness.
    Source: Flores (2000), eqs. 7.18 to 7.22.

    >>> round(partial_well("confined", 2e-4, 20, 10, 0.15, influence_radius_m=150, flow_m3s=0.02).well_drawdown_m, 2)
    8.53
    """
    require_aquifer(aquifer, thickness_m)
    require_permeability(permeability_ms=permeability_ms)
    require_positive(well_radius_m=well_radius_m, flow_m3s=flow_m3s)
    require_ascending(well_radius_m=well_radius_m, influence_radius_m=influence_radius_m)
    require_within(well_radius_m, thickness_m, screen_m=screen_m)
    factor = thickness_m / screen_m * math.log(math.pi * screen_m / (2 * well_radius_m))
    factor += 0.1 + math.log(influence_radius_m / (2 * thickness_m))
    full_factor = math.log(influence_radius_m / well_radius_m)
    if factor < full_factor:
        raise InputError(
            "So long a screen is beyond de Glee's formula, which would give more than a full well does. Treat the well "
            "as a full one, with `steady-well`."
        )
    drawdown_m = flow_m3s * factor / (2 * math.pi * permeability_ms * thickness_m)
    if aquifer == "unconfined" and drawdown_m >= screen_m:
        raise InputError("The drawdown would be {drawdown_m:.3g} m, which leaves the screen dry. Pump less.").format(
            drawdown_m=drawdown_m
        )
    in_range = 10 * well_radius_m <= screen_m <= thickness_m / 1.3 and influence_radius_m > 2 * thickness_m
    cautions = cautions_of(
        partial_well_range=not in_range, well_thinning=aquifer == "unconfined" and drawdown_m > 0.1 * thickness_m
    )
    return PartialWell(drawdown_m, full_factor / factor, cautions)


def well_group(
    aquifer: AquiferKind,
    permeability_ms: float,
    thickness_m: float,
    influence_radius_m: float,
    flows_m3s: Sequence[float],
    distances_m: Sequence[float],
) -> GroupDrawdown:
    """Steady drawdown at one point from a group of wells.

    The distances are from that point; in a well, its own is its radius. A negative flow is recharge. It does not check
    that each well can yield its flow: `watershed wells` does, and maps the whole.
    Source: Flores (2000), eqs. 7.34 and 7.36.

    >>> round(well_group("unconfined", 2e-4, 20, 300, flows_m3s=[0.005] * 6, distances_m=[15] * 6).drawdown_m, 2)
    3.97
    """
    require_aquifer(aquifer, thickness_m)
    require_permeability(permeability_ms=permeability_ms)
    require_positive(influence_radius_m=influence_radius_m)
    require_as_many(1, flows_m3s=flows_m3s, distances_m=distances_m)
    total_m3s = 0.0
    for flow_m3s, distance_m in zip(plain(flows_m3s), plain(distances_m), strict=True):
        require_within(-100, 100, flows_m3s=flow_m3s)
        require_positive(distances_m=distance_m)
        total_m3s += flow_m3s * max(math.log(influence_radius_m / distance_m), 0)
    drawdown_m = true_drawdown_m(total_m3s / (2 * math.pi * permeability_ms * thickness_m), aquifer, thickness_m)
    return GroupDrawdown(drawdown_m, cautions_of(well_beyond_influence=max(distances_m) > influence_radius_m))
