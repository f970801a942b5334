"""Water that enters a pavement, and the time that its base takes to drain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of, plain, require_as_many, require_grade
from watershed.core.terms import CRACK_RATE_M2_DAY, INFILTRATION_RATIO
from watershed.errors import InputError, require_not_negative, require_positive, require_within

NEW_ASPHALT_CRACK_SPACING_M = 12.0

SECONDS_IN_A_DAY = 86_400
LEAST_TESTED_FIT, LEVEL_FIT = 1.5, 2.4
_LEVEL_SLOPE_FACTOR = 1e5  # beyond it the sloping forms equal the level ones, and lose their digits


@dataclass(frozen=True)
class RatioInfiltration:
    infiltration_m_day: float
    cautions: Cautions


def infiltration_by_ratio(rain_mm_h: float, infiltration_ratio: float = INFILTRATION_RATIO) -> RatioInfiltration:
    """Infiltration into a pavement as a share of the rain: ``0.024 C R``, in m3 a day for each m2.

    R is usually the storm of 2 years and 1 hour. C is 0.33 to 0.50 for asphalt and 0.50 to 0.67 for concrete.
    Source: SICT M·PRY·CAR·4·03·002, §E.2.1.

    >>> round(infiltration_by_ratio(rain_mm_h=70).infiltration_m_day, 2)
    0.84
    """
    require_positive(rain_mm_h=rain_mm_h, infiltration_ratio=infiltration_ratio)
    require_within(0, 1, infiltration_ratio=infiltration_ratio)
    cautions = cautions_of(infiltration_ratio_range=not 0.33 <= infiltration_ratio <= 0.67)
    return RatioInfiltration(0.024 * infiltration_ratio * rain_mm_h, cautions)


@dataclass(frozen=True)
class CrackInfiltration:
    longitudinal_cracks: int
    infiltration_m_day: float


def infiltration_by_cracks(
    lanes: int,
    width_m: float,
    crack_spacing_m: float = NEW_ASPHALT_CRACK_SPACING_M,
    crack_length_m: float | None = None,
    crack_rate_m2_day: float = CRACK_RATE_M2_DAY,
    pavement_permeability_m_day: float = 0.0,
) -> CrackInfiltration:
    """Infiltration through a pavement's joints and cracks: ``Ic (Nc / W + Wc / (W Cs)) + kp``, in m3 a day for each m2.

    W is the width of base on one crossfall, and Nc its lanes plus one. The transverse cracks are Wc long, or else W,
    and Cs apart: the spacing of the joints in concrete, or 12 m in new asphalt.
    Source: SICT M·PRY·CAR·4·03·002, §E.2.2.

    >>> round(infiltration_by_cracks(lanes=2, width_m=7.3, crack_spacing_m=6).infiltration_m_day, 3)
    0.127
    """
    length_m = width_m if crack_length_m is None else crack_length_m
    require_positive(lanes=lanes, width_m=width_m, crack_spacing_m=crack_spacing_m, crack_rate_m2_day=crack_rate_m2_day)
    require_not_negative(crack_length_m=length_m, pavement_permeability_m_day=pavement_permeability_m_day)
    cracks_m_per_m2 = (lanes + 1 + length_m / crack_spacing_m) / width_m
    return CrackInfiltration(lanes + 1, crack_rate_m2_day * cracks_m_per_m2 + pavement_permeability_m_day)


@dataclass(frozen=True)
class BaseDrainage:
    slope_factor: float | None  # None on a level base
    fit_coefficient: float
    drained_fractions: tuple[float, ...]
    time_factors: tuple[float, ...]
    times_day: tuple[float, ...]
    t50_short_day: float
    cautions: Cautions


def base_drainage(
    permeability_ms: float,
    drainable_porosity: float,
    thickness_m: float,
    length_m: float,
    grade: float,
    drained_fractions: Sequence[float] = (0.5,),
    fit_coefficient: float | None = None,
) -> BaseDrainage:
    """Time for a saturated base to drain to one edge, by Casagrande and Shannon: ``t = c ne L^2 T / (2 k H)``.

    The subgrade is impervious and no more water enters. T follows from the drained fraction and ``S = H / (L s)``.
    Unless it is given, ``c = 2.4 - 0.8 / S^(1/3)``; tests gave 1.5 to 2.4. The source prints a square root there, which
    strays from its own short form, ``t50 = ne L^2 / (2 k (H + L s))``. Source: Flores Berrones (2000), §5.2.

    >>> round(base_drainage(1e-4, 0.1, thickness_m=0.75, length_m=45, grade=0.015).t50_short_day, 2)
    8.22
    """
    require_positive(
        permeability_ms=permeability_ms,
        drainable_porosity=drainable_porosity,
        thickness_m=thickness_m,
        length_m=length_m,
    )
    require_within(0, 0.6, drainable_porosity=drainable_porosity)
    require_as_many(1, drained_fractions=drained_fractions)
    if grade:
        require_grade(grade=grade)
    for fraction in (fractions := plain(drained_fractions)):
        if not 0 < fraction < 1:
            raise InputError("A drained fraction is {fraction:g}. Give a number between 0 and 1.").format(
                fraction=fraction
            )
    is_sloping = thickness_m < _LEVEL_SLOPE_FACTOR * length_m * grade
    slope_factor = thickness_m / (length_m * grade) if is_sloping else None
    is_fitted = fit_coefficient is None and slope_factor is not None
    if fit_coefficient is None:
        fit_coefficient = LEVEL_FIT - 0.8 / math.cbrt(slope_factor) if slope_factor else LEVEL_FIT
        if fit_coefficient <= 0:
            raise InputError(
                "The base is so thin and steep (S = {slope_factor:.3g}) that the fit for c is not positive. Check the "
                "grade, which is in m/m, or give fit_coefficient; tests gave 1.5 to 2.4."
            ).format(slope_factor=slope_factor)
    require_positive(fit_coefficient=fit_coefficient)
    factors = tuple(_time_factor(fraction, slope_factor) for fraction in fractions)
    scale_m_day = drainable_porosity * length_m**2 / (2 * permeability_ms * SECONDS_IN_A_DAY)
    return BaseDrainage(
        slope_factor,
        fit_coefficient,
        fractions,
        factors,
        tuple(fit_coefficient * factor * scale_m_day / thickness_m for factor in factors),
        scale_m_day / (thickness_m + length_m * grade),
        cautions_of(
            base_fit_range=not LEAST_TESTED_FIT <= fit_coefficient <= LEVEL_FIT, base_fit_unconfirmed=is_fitted
        ),
    )


def _time_factor(drained: float, slope_factor: float | None) -> float:
    if slope_factor is None:
        return 2 * drained**2 if drained <= 0.5 else drained / (2 - 2 * drained)
    first_half = min(2 * drained, 1) / slope_factor
    factor = slope_factor**2 * (first_half - math.log1p(first_half))
    if drained > 0.5:
        factor += slope_factor * math.log1p((2 * drained - 1) / ((2 - 2 * drained) * (slope_factor + 1)))
    return factor
