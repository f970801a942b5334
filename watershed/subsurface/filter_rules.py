"""A given filter held against each published set of rules. Flores Berrones (2000), §4.3."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of
from watershed.subsurface.filters import TERZAGHI_RATIO
from watershed.subsurface.grading import FINES_SIEVE_MM, GRAVEL_SIEVE_MM, Grading, ratio

_LARGEST_MM, _MOST_FINES_PCT = 76.2, 5  # three inches, which sieves also call 75 mm
_ROUNDING = 1e-9


@dataclass(frozen=True)
class RuleCheck:
    """One rule held against a filter (f) and its soil (s). The value is None where a curve is too short for it."""

    rules: str
    quantity: str
    value: float | None
    least: float | None
    most: float | None

    @property
    def passes(self) -> bool | None:
        if self.value is None:
            return None
        too_small = self.least is not None and self.value < self.least * (1 - _ROUNDING)
        return not (too_small or (self.most is not None and self.value > self.most * (1 + _ROUNDING)))


def verdict(checks: Iterable[RuleCheck], rules: str) -> bool | None:
    """Whether a filter meets one set of rules. None if nothing fails but something cannot be told."""
    results = [check.passes for check in checks if check.rules == rules]
    return False if False in results else None if None in results or not results else True


def filter_checks(soil: Grading, sand: Grading) -> list[RuleCheck]:
    """Hold a filter against every rule. The soil must already be regraded to the part that counts."""
    retention, drainage = (ratio(sand.size_mm(15), soil.size_mm(passing)) for passing in (85, 15))
    medians, soil_uniformity = ratio(sand.size_mm(50), soil.size_mm(50)), soil.uniformity
    is_uniform, is_well_graded = (soil_uniformity or 2) < 1.5, (soil_uniformity or 2) > 4  # if unknown, neither
    fines_pct = sand.passing_pct(FINES_SIEVE_MM)
    if fines_pct is None and sand.points[0][0] > FINES_SIEVE_MM and sand.points[0][1] <= _MOST_FINES_PCT:
        fines_pct = sand.points[0][1]  # no more can pass a finer sieve
    return [
        RuleCheck("terzaghi", "D15f / D85s", retention, None, TERZAGHI_RATIO),
        RuleCheck("terzaghi", "D15f / D15s", drainage, TERZAGHI_RATIO, None),
        RuleCheck("usace", "D15f / D85s", retention, None, 6 if is_uniform else 5),
        RuleCheck("usace", "D50f / D50s", medians, None, 25),
        RuleCheck("usace", "D15f / D15s", drainage, 4, 40 if is_well_graded else 20),
        RuleCheck("usbr", "D50f / D50s", medians, 12, 58),
        RuleCheck("usbr", "D15f / D15s", drainage, 12, 40),
        RuleCheck("uniformity", "D60f / D10f", sand.uniformity, 2, 5),
        RuleCheck("construction", "D100f", sand.size_mm(100), None, _LARGEST_MM),
        RuleCheck("construction", "Ff", fines_pct, None, _MOST_FINES_PCT),
    ]


@dataclass(frozen=True)
class FilterCheck:
    d15_over_soil_d85: float | None
    d15_over_soil_d15: float | None
    d50_over_soil_d50: float | None
    uniformity: float | None
    meets_terzaghi: bool | None
    meets_usace: bool | None
    meets_usbr: bool | None
    meets_uniformity: bool | None
    meets_construction: bool | None
    cautions: Cautions


def filter_check(
    soil_size_mm: Sequence[float],
    soil_passing_pct: Sequence[float],
    filter_size_mm: Sequence[float],
    filter_passing_pct: Sequence[float],
) -> FilterCheck:
    """Whether a filter suits a soil: by Terzaghi, the Corps of Engineers and the USBR, which are alternatives.

    Also whether its D60 / D10 is from 2 to 5, and whether it can be built: nothing over 3 inches, and at most 5 % of
    fines. A verdict that needs a size beyond a curve is left empty. docs/subdrains.md has the limits.
    Source: Flores Berrones (2000), eqs. 4.7, 4.8 and 4.12 to 4.14, and fig. 4.18.

    >>> filter_check([0.02, 0.2], [0, 100], [0.2, 2], [0, 100]).meets_terzaghi
    True
    """
    whole = Grading.of(soil_size_mm, soil_passing_pct)
    soil = whole.below(GRAVEL_SIEVE_MM)
    checks = filter_checks(soil, Grading.of(filter_size_mm, filter_passing_pct))
    values = {check.quantity: check.value for check in checks}
    return FilterCheck(
        values["D15f / D85s"],
        values["D15f / D15s"],
        values["D50f / D50s"],
        values["D60f / D10f"],
        verdict(checks, "terzaghi"),
        verdict(checks, "usace"),
        verdict(checks, "usbr"),
        verdict(checks, "uniformity"),
        verdict(checks, "construction"),
        cautions_of(soil_regraded=soil != whole, grading_too_short=None in values.values()),
    )
