"""Safety against heave and piping under a weir or a sheet pile."""

import math
from dataclasses import dataclass
from typing import Literal

from watershed.core.checks import Cautions, cautions_of, require_one_of
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.subsurface.guards import require_fraction

Foundation = Literal[
    "fine-sand-or-silt",
    "coarse-sand",
    "gravel-with-sand",
    "boulders",
    "lane-fine-sand",
    "lane-medium-sand",
    "lane-coarse-sand",
    "lane-fine-gravel",
    "lane-medium-gravel",
    "lane-coarse-gravel",
    "lane-soft-clay",
    "lane-medium-clay",
    "lane-hard-clay",
    "lane-hardpan",
]
_LEAST_RATIOS: dict[str, tuple[float | None, float]] = {  # Bligh's and Lane's
    "fine-sand-or-silt": (18, 8.5),
    "coarse-sand": (12, 6),
    "gravel-with-sand": (9, 3),
    "boulders": (4, 2.5),
    "lane-fine-sand": (None, 7),
    "lane-medium-sand": (None, 6),
    "lane-coarse-sand": (None, 5),
    "lane-fine-gravel": (None, 4),
    "lane-medium-gravel": (None, 3.5),
    "lane-coarse-gravel": (None, 3),
    "lane-soft-clay": (None, 3),
    "lane-medium-clay": (None, 2),
    "lane-hard-clay": (None, 1.8),
    "lane-hardpan": (None, 1.6),
}
_USUAL_SAFETY_FACTOR = 3


@dataclass(frozen=True)
class PileExit:
    exit_gradient: float
    safety_factor: float
    cautions: Cautions


@dataclass(frozen=True)
class CreepRatios:
    bligh_ratio: float
    lane_ratio: float
    min_bligh_ratio: float | None
    min_lane_ratio: float | None
    cautions: Cautions


def critical_gradient(specific_gravity: float, porosity: float) -> float:
    """The upward gradient at which cohesionless soil boils: ``(Gs - 1)(1 - n)``.

    It is the submerged unit weight over that of water, usually 0.9 to 1.1.
    Source: Flores (2000), §4.1.

    >>> round(critical_gradient(specific_gravity=2.65, porosity=0.35), 4)
    1.0725
    """
    require_within(1.1, 5.5, specific_gravity=specific_gravity)
    require_fraction(porosity=porosity)
    return (specific_gravity - 1) * (1 - porosity)


def sheet_pile_exit(head_m: float, embedment_m: float, critical_gradient: float) -> PileExit:
    """Exit gradient beside a single sheet pile, and its safety against heave: ``i = h / (π D)``.

    For deep, uniform soil, level on both sides; an impervious floor lowers the gradient. It does not hold in a
    cofferdam, where the flow converges and the gradient is higher.
    Source: Flores (2000), §4.2.1, which rounds π to 3.

    >>> round(sheet_pile_exit(head_m=5, embedment_m=5, critical_gradient=1).safety_factor, 2)
    3.14
    """
    require_positive(head_m=head_m, embedment_m=embedment_m, critical_gradient=critical_gradient)
    require_within(0, 3, critical_gradient=critical_gradient)
    gradient = head_m / (math.pi * embedment_m)
    safety = critical_gradient / gradient
    cautions = cautions_of(pile_heaves=safety <= 1, pile_little_safety=1 < safety < _USUAL_SAFETY_FACTOR)
    return PileExit(gradient, safety, cautions)


def creep_ratios(
    head_m: float, horizontal_m: float, vertical_m: float, foundation: Foundation | None = None
) -> CreepRatios:
    """Bligh's and Lane's creep ratios against piping: ``(b + t) / h`` and ``(b / 3 + t) / h``.

    b and t are the whole horizontal and vertical lengths of contact. Count both faces of a cutoff, and a contact
    steeper than 45° as vertical. With a foundation they are checked against its least values; Lane's finer classes are
    unconfirmed. For screening only.
    Source: Flores (2000), eqs. 4.5 and 4.6, table 4.1.

    >>> creep_ratios(head_m=4, horizontal_m=30, vertical_m=16, foundation="coarse-sand").lane_ratio
    6.5
    """
    require_positive(head_m=head_m)
    require_not_negative(horizontal_m=horizontal_m, vertical_m=vertical_m)
    if not horizontal_m + vertical_m:
        raise InputError("horizontal_m and vertical_m are both 0. Give the lengths of contact with the foundation.")
    bligh, lane = (horizontal_m + vertical_m) / head_m, (horizontal_m / 3 + vertical_m) / head_m
    least_bligh, least_lane = None, None
    if foundation is not None:
        require_one_of(list(_LEAST_RATIOS), foundation=foundation)
        least_bligh, least_lane = _LEAST_RATIOS[foundation]
    cautions = cautions_of(
        creep_fails_bligh=bligh < (least_bligh or 0) - 1e-9,
        creep_fails_lane=lane < (least_lane or 0) - 1e-9,
        creep_gravel=foundation == "gravel-with-sand",
        creep_class_unconfirmed=foundation is not None and least_bligh is None,
        creep_screening=True,
    )
    return CreepRatios(bligh, lane, least_bligh, least_lane, cautions)
