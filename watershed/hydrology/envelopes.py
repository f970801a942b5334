"""Envelopes of record floods: upper bounds from the area alone."""

from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of
from watershed.core.terms import CREAGER_WORLD, LOWRY_EXPONENT
from watershed.errors import require_positive, require_within


@dataclass(frozen=True)
class Envelope:
    peak_flow_m3s: float
    unit_flow_m3s_km2: float
    cautions: Cautions


def creager_envelope(area_ha: float, coefficient: float = CREAGER_WORLD) -> Envelope:
    """Creager's envelope of record floods.

    An upper bound with no return period, never a design flow. The coefficient is 100 for the world and 70 for Mexico.
    The formula was checked from 1 to 10,000 km².
    Source: Luna (1985), §IV.2.1.

    >>> round(creager_envelope(area_ha=10_000, coefficient=70).peak_flow_m3s)
    1414
    """
    require_positive(area_ha=area_ha, coefficient=coefficient)
    require_within(0, 300, coefficient=coefficient)
    area_km2 = area_ha / 100
    area_mi2 = 0.386 * area_km2
    unit_flow = float(0.503 * coefficient * area_mi2 ** (0.894 * area_mi2**-0.048 - 1))
    cautions = cautions_of(envelope_only=True, creager_area_range=not 1 <= area_km2 <= 10_000)
    return Envelope(unit_flow * area_km2, unit_flow, cautions)


def lowry_envelope(area_ha: float, coefficient: float, exponent: float = LOWRY_EXPONENT) -> Envelope:
    """Lowry's envelope of record floods.

    ``q = C / (A + 259)^m``, A in km². An upper bound with no return period, never a design flow. C and m are a
    regional pair, and C runs in the thousands: it is not Creager's. The exponent is unconfirmed; 0.85 is also in use.
    Source: Luna (1985), §IV.2.2.

    >>> round(lowry_envelope(area_ha=10_000, coefficient=1500).peak_flow_m3s)
    1355
    """
    require_positive(area_ha=area_ha, coefficient=coefficient)
    require_within(0.5, 1, exponent=exponent)
    unit_flow = float(coefficient / (area_ha / 100 + 259) ** exponent)
    cautions = cautions_of(envelope_only=True, lowry_unconfirmed=True, lowry_like_creager=coefficient <= 200)
    return Envelope(unit_flow * area_ha / 100, unit_flow, cautions)


def lowry_coefficient(area_ha: float, record_flow_m3s: float, exponent: float = LOWRY_EXPONENT) -> float:
    """The coefficient of Lowry's envelope through one record flood.

    Use it only with the same exponent, which is unconfirmed. Source: Luna (1985), §IV.2.2.

    >>> round(lowry_coefficient(area_ha=10_000, record_flow_m3s=1355.2))
    1500
    """
    require_positive(record_flow_m3s=record_flow_m3s)
    return record_flow_m3s / lowry_envelope(area_ha, 1, exponent).peak_flow_m3s
