"""The SCS curve number method."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from watershed.core.checks import require_one_of
from watershed.core.terms import Moisture
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.tables import design_column


def retention_mm(curve_number: float) -> float:
    """Potential retention S. Source: SARH/IMTA (1986), §6.5.

    >>> retention_mm(curve_number=80)
    63.5
    """
    require_within(1, 100, curve_number=curve_number)
    return 25400 / curve_number - 254


def excess_rain_mm(rain_mm: float, curve_number: float) -> float:
    """Rain that runs off: ``(P - 0.2 S)^2 / (P + 0.8 S)``.

    Source: SARH/IMTA (1986), eq. 6.13.

    >>> round(excess_rain_mm(rain_mm=148, curve_number=78))
    87
    """
    require_not_negative(rain_mm=rain_mm)
    storage_mm = retention_mm(curve_number)
    if rain_mm <= 0.2 * storage_mm:
        return 0.0
    return (rain_mm - 0.2 * storage_mm) ** 2 / (rain_mm + 0.8 * storage_mm)


def weighted_curve_number(areas_ha: Sequence[float], curve_numbers: Sequence[float]) -> float:
    """Area-weighted mean curve number, not rounded.

    Source: SARH/IMTA (1986), §6.5.

    >>> weighted_curve_number(areas_ha=[400, 200, 400], curve_numbers=[82, 70, 79])
    78.4
    """
    if len(areas_ha) != len(curve_numbers) or len(areas_ha) == 0:
        raise InputError("There are {count} areas and {other_count} curve numbers. Give one for each.").format(
            count=len(areas_ha), other_count=len(curve_numbers)
        )
    for area_ha, curve_number in zip(areas_ha, curve_numbers, strict=True):
        require_positive(areas_ha=area_ha)
        require_within(1, 100, curve_numbers=curve_number)
    return float(np.average(curve_numbers, weights=areas_ha))


def moisture_curve_number(curve_number: float, antecedent_moisture: Moisture) -> float:
    """Curve number for dry (I) or wet (III) ground, from that for condition II.

    I is under 36 mm of rain in the five days before, III over 53 mm.
    Source: SARH/IMTA (1986), tables 21 and 22, interpolated linearly.

    >>> moisture_curve_number(curve_number=80, antecedent_moisture="III")
    91.0
    """
    require_within(1, 100, curve_number=curve_number)
    require_one_of(get_args(Moisture), antecedent_moisture=antecedent_moisture)
    if antecedent_moisture == "II":
        return curve_number
    table = "antecedent_moisture"
    return float(np.interp(curve_number, design_column(table, "II"), design_column(table, antecedent_moisture)))
