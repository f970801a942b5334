"""Time of concentration as the sum of the times along a flow path."""

from collections.abc import Sequence
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of, require_as_many, require_grade
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.hydrology.peaks import TR55_MIN_TC_H

_LONGEST_SHEET_M = 91.44  # 300 ft


def travel_time_h(lengths_m: Sequence[float], velocities_ms: Sequence[float]) -> float:
    """Travel time along reaches of known velocity.

    Use the velocity of each reach when it runs full. Source: SARH/IMTA (1986), eq. 4.18.

    >>> round(travel_time_h(lengths_m=[6000, 3500, 1700], velocities_ms=[0.78, 0.81, 2.3]), 2)
    3.54
    """
    require_as_many(1, lengths_m=lengths_m, velocities_ms=velocities_ms)
    for length_m, velocity_ms in zip(lengths_m, velocities_ms, strict=True):
        require_positive(lengths_m=length_m, velocities_ms=velocity_ms)
    return sum(length_m / velocity_ms for length_m, velocity_ms in zip(lengths_m, velocities_ms, strict=True)) / 3600


@dataclass(frozen=True)
class Tr55TravelTime:
    tc_h: float
    sheet_h: float
    shallow_h: float
    channel_h: float
    cautions: Cautions


def tr55_travel_time(
    sheet_length_m: float,
    sheet_grade: float,
    sheet_n: float,
    rain_2yr_24h_mm: float,
    shallow_length_m: float = 0.0,
    shallow_grade: float | None = None,
    paved: bool = False,
    channel_lengths_m: Sequence[float] = (),
    channel_grades: Sequence[float] = (),
    channel_ns: Sequence[float] = (),
    channel_radii_m: Sequence[float] = (),
) -> Tr55TravelTime:
    """Time of concentration by TR-55's three kinds of flow.

    Sheet flow of at most 91 m, shallow concentrated flow, and any number of channels at bankfull; leave lakes out.
    The sum is at least 0.1 h. The sheet's n is not a channel's: 0.011 for smooth or bare ground, 0.05 fallow, 0.06
    tilled (0.17 with over 20 % residue), 0.13 range, 0.15 short grass, 0.24 dense grass, 0.41 Bermuda grass, and 0.4
    to 0.8 for woods.
    Source: NRCS TR-55 (1986), chapter 3 and appendix F.

    >>> round(tr55_travel_time(sheet_length_m=30.48, sheet_grade=0.01, sheet_n=0.24, rain_2yr_24h_mm=91.44).tc_h, 1)
    0.3
    """
    require_within(0, _LONGEST_SHEET_M, sheet_length_m=sheet_length_m)
    require_within(0.01, 1, sheet_n=sheet_n)
    require_grade(sheet_grade=sheet_grade)
    require_positive(rain_2yr_24h_mm=rain_2yr_24h_mm)
    require_not_negative(shallow_length_m=shallow_length_m)
    sheet_h = float(0.09126 * (sheet_n * sheet_length_m) ** 0.8 / (rain_2yr_24h_mm**0.5 * sheet_grade**0.4))
    shallow_h = channel_h = 0.0
    if bool(shallow_length_m) != (shallow_grade is not None):
        raise InputError("Shallow flow needs both shallow_length_m and shallow_grade. Give both, or neither.")
    if shallow_grade is not None:
        require_grade(shallow_grade=shallow_grade)
        shallow_h = travel_time_h([shallow_length_m], [(6.196 if paved else 4.918) * shallow_grade**0.5])
    require_as_many(
        0,
        channel_lengths_m=channel_lengths_m,
        channel_grades=channel_grades,
        channel_ns=channel_ns,
        channel_radii_m=channel_radii_m,
    )
    for length_m, grade, n, radius_m in zip(
        channel_lengths_m, channel_grades, channel_ns, channel_radii_m, strict=True
    ):
        require_positive(channel_lengths_m=length_m, channel_radii_m=radius_m)
        require_grade(channel_grades=grade)
        require_within(0.005, 0.5, channel_ns=n)
        channel_h += travel_time_h([length_m], [radius_m ** (2 / 3) * grade**0.5 / n])
    total_h = sheet_h + shallow_h + channel_h
    cautions = cautions_of(tr55_short_tc=total_h < TR55_MIN_TC_H)
    return Tr55TravelTime(max(total_h, TR55_MIN_TC_H), sheet_h, shallow_h, channel_h, cautions)
