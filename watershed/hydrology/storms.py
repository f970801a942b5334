"""Design storms: how a depth of rain falls in time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from watershed.core.checks import Cautions, cautions_of, plain, require_as_many, require_one_of, require_rising
from watershed.core.terms import StormType
from watershed.errors import InputError, require_positive
from watershed.tables import design_column


def rain_curve(durations_h: Sequence[float], depths_mm: Sequence[float]) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Check a depth-duration curve, and return its two lists as tuples."""
    require_as_many(1, durations_h=durations_h, depths_mm=depths_mm)
    for duration_h, depth_mm in zip(durations_h, depths_mm, strict=True):
        require_positive(durations_h=duration_h, depths_mm=depth_mm)
    require_rising(strictly=True, durations_h=durations_h)
    require_rising(strictly=False, depths_mm=depths_mm)
    return plain(durations_h), plain(depths_mm)


def depth_on_curve_mm(duration_h: float, durations_h: Sequence[float], depths_mm: Sequence[float]) -> float:
    """Depth of a duration on a depth-duration curve: straight on logarithmic paper, and never beyond its ends.

    >>> round(depth_on_curve_mm(4, durations_h=[1, 16], depths_mm=[40, 90]))
    60
    """
    durations_h, depths_mm = rain_curve(durations_h, depths_mm)
    if not durations_h[0] <= duration_h <= durations_h[-1]:
        raise InputError(
            "The storm lasts {duration_h:.3g} h, but durations_h runs from {durations_h:g} to {other_durations_h:g}. "
            "Add a depth for a duration beyond it."
        ).format(duration_h=duration_h, durations_h=durations_h[0], other_durations_h=durations_h[-1])
    return float(np.exp(np.interp(np.log(duration_h), np.log(durations_h), np.log(depths_mm))))


@dataclass(frozen=True)
class Hyetograph:
    times_h: tuple[float, ...]
    cumulative_rain_mm: tuple[float, ...]
    cautions: Cautions = ()


def nested_storm(durations_h: Sequence[float], depths_mm: Sequence[float]) -> Hyetograph:
    """A storm that holds every depth of a depth-duration curve.

    Each duration is centred on the middle of the storm, as alternating blocks are. Rain falls evenly between the
    times given, so the shortest duration should be well under the time of concentration.
    Source: the nesting of NRCS TR-55 (1986), appendix B.

    >>> nested_storm(durations_h=[1, 3], depths_mm=[40, 60]).cumulative_rain_mm
    (0.0, 10.0, 50.0, 60.0)
    """
    durations_h, depths_mm = rain_curve(durations_h, depths_mm)

    def centred(spans: Sequence[float]) -> tuple[float, ...]:
        return tuple((spans[-1] + span) / 2 for span in (*(-each for each in reversed(spans)), *spans))

    return Hyetograph(centred(durations_h), centred(depths_mm))


def nrcs_storm(rain_24h_mm: float, storm_type: StormType) -> Hyetograph:
    """The wettest spans of an NRCS storm, from half an hour up, nested about the twelfth hour."""
    require_positive(rain_24h_mm=rain_24h_mm)
    require_one_of(get_args(StormType), storm_type=storm_type)
    durations_h, shares = (design_column("storm_fractions", column)[1:] for column in ("duration_h", storm_type))
    storm = nested_storm(durations_h, [rain_24h_mm * share for share in shares])
    return replace(storm, cautions=cautions_of(storm_ia_nested=storm_type == "IA"))
