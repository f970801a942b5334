"""Design flow from land of 1 % slope or less."""

from dataclasses import dataclass

from watershed.errors import require_not_negative, require_positive
from watershed.hydrology.curve_number import excess_rain_mm

LEAST_DRAINAGE_COEFFICIENT = 4.59  # with no runoff at all
FLAT_SLOPE_PCT = 1.0
LEAST_FLAT_SHARE = 0.6


def drainage_coefficient(rain_48h_mm: float, curve_number: float) -> float:
    """Flat land's C = 4.59 + 1.62 Re, with Re half the 48-hour excess in cm. Source: SARH/IMTA (1986), eq. 4.33.

    >>> round(drainage_coefficient(rain_48h_mm=180, curve_number=80), 2)
    14.41
    """
    require_positive(rain_48h_mm=rain_48h_mm)
    return LEAST_DRAINAGE_COEFFICIENT + 1.62 * excess_rain_mm(rain_48h_mm, curve_number) / 2 / 10


def flat_flow_m3s(area_ha: float, drainage_coefficient: float) -> float:
    """Design flow of flat land by Q = C A^(5/6), which is in l/s. Source: SARH/IMTA (1986), eq. 4.32.

    >>> round(flat_flow_m3s(area_ha=1296, drainage_coefficient=12.5), 3)
    4.906
    """
    require_not_negative(area_ha=area_ha)
    require_positive(drainage_coefficient=drainage_coefficient)
    return float(drainage_coefficient * area_ha ** (5 / 6) / 1000)


def equivalent_area_ha(area_ha: float, drainage_coefficient: float, adopted_coefficient: float) -> float:
    """The area that gives the same flow under the adopted drainage coefficient.

    Source: SARH/IMTA (1986), §8.4.3.

    >>> round(equivalent_area_ha(area_ha=200, drainage_coefficient=18.3, adopted_coefficient=9.4), 1)
    444.9
    """
    require_not_negative(area_ha=area_ha)
    require_positive(drainage_coefficient=drainage_coefficient, adopted_coefficient=adopted_coefficient)
    return float((drainage_coefficient / adopted_coefficient) ** 1.2 * area_ha)


@dataclass(frozen=True)
class FlatBasin:
    excess_mm: float
    drainage_coefficient: float
    flow_m3s: float


def flat_basin(area_ha: float, curve_number: float, rain_48h_mm: float) -> FlatBasin:
    """Design flow of a flat basin, Q = C A^(5/6), from its 48-hour rain.

    For land of 1 % slope or less. Source: SARH/IMTA (1986), §4.3.

    >>> round(flat_basin(area_ha=15_000, curve_number=80, rain_48h_mm=180).flow_m3s, 1)
    43.5
    """
    coefficient = drainage_coefficient(rain_48h_mm, curve_number)
    return FlatBasin(excess_rain_mm(rain_48h_mm, curve_number), coefficient, flat_flow_m3s(area_ha, coefficient))
