"""Flow from a net drawn by hand, and from an unlined canal."""

import math
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of
from watershed.errors import require_not_negative, require_positive, require_within
from watershed.subsurface.guards import require_permeability


@dataclass(frozen=True)
class NetFlow:
    flow_m2s: float
    shape_factor: float
    head_drop_m: float
    remaining_head_m: float | None
    gradient: float | None


@dataclass(frozen=True)
class CanalSeepage:
    flow_m2s: float
    kozeny_flow_m2s: float
    wetted_perimeter_m: float
    cautions: Cautions


def flow_net(
    permeability_ms: float,
    head_m: float,
    flow_channels: float,
    head_drops: float,
    drops_passed: float | None = None,
    cell_length_m: float | None = None,
) -> NetFlow:
    """Flow for each metre of width from a net of squares: ``q = k h Nf / Nd``.

    The head is the whole loss. With `drops_passed` it gives the head left at that point, above the downstream level,
    and with a cell's length the gradient in that cell.
    Source: Flores (2000), eq. 2.8.

    >>> flow_net(permeability_ms=1e-6, head_m=10, flow_channels=3.5, head_drops=8).shape_factor
    0.4375
    """
    require_permeability(permeability_ms=permeability_ms)
    require_positive(head_m=head_m, flow_channels=flow_channels, head_drops=head_drops)
    shape_factor, drop_m, remaining_m, gradient = flow_channels / head_drops, head_m / head_drops, None, None
    if drops_passed is not None:
        require_within(0, head_drops, drops_passed=drops_passed)
        remaining_m = (head_drops - drops_passed) * drop_m
    if cell_length_m is not None:
        require_positive(cell_length_m=cell_length_m)
        gradient = drop_m / cell_length_m
    return NetFlow(permeability_ms * head_m * shape_factor, shape_factor, drop_m, remaining_m, gradient)


def zoned_net_ratio(first_zone_channels: float, second_zone_channels: float) -> float:
    """The ratio of permeabilities, second zone over first, for which a net of two zones is right.

    Count the channels of each zone as full squares. Draw again until the ratio is that of the soils.
    Source: Flores (2000), eq. a.2.

    >>> zoned_net_ratio(first_zone_channels=4, second_zone_channels=0.5)
    8.0
    """
    require_positive(first_zone_channels=first_zone_channels, second_zone_channels=second_zone_channels)
    return first_zone_channels / second_zone_channels


def canal_seepage(permeability_ms: float, bed_width_m: float, depth_m: float, side_slope: float) -> CanalSeepage:
    """Loss from each metre of an unlined canal over a deep water table.

    The source takes k times the wetted perimeter, which runs low. Kozeny's ``k (top width + 2 depth)``, for a rounded
    section, is given beside it and is unconfirmed. The side slope is horizontal over vertical.
    Source: Flores (2000), §2.5.

    >>> round(canal_seepage(permeability_ms=1e-6, bed_width_m=3, depth_m=1, side_slope=1.5).wetted_perimeter_m, 2)
    6.61
    """
    require_permeability(permeability_ms=permeability_ms)
    require_positive(depth_m=depth_m)
    require_not_negative(bed_width_m=bed_width_m, side_slope=side_slope)
    perimeter_m = bed_width_m + 2 * depth_m * math.hypot(1, side_slope)
    kozeny_m = bed_width_m + 2 * depth_m * (side_slope + 1)
    cautions = cautions_of(canal_seepage_low=True)
    return CanalSeepage(permeability_ms * perimeter_m, permeability_ms * kozeny_m, perimeter_m, cautions)
