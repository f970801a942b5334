"""What a kind of land cover gives on each soil group: a curve number and a rational runoff coefficient."""

import math
from dataclasses import dataclass
from functools import cache

from watershed.tables import design_table

SOIL_GROUPS = ("A", "B", "C", "D")
DUAL_SOIL_GROUPS = ("A/D", "B/D", "C/D")
SLOPE_CLASS_LIMITS_PCT = (1, 5, 20, 50)
SLOPE_CLASSES = ("to_1_pct", "to_5_pct", "to_20_pct", "to_50_pct", "over_50_pct")
_PERMEABILITY = {"A": "permeable", "B": "semi-permeable", "C": "semi-permeable", "D": "impermeable"}
_BURNT_FACTORS = {"crops": 1.1, "pasture": 1.3, "grass": 1.3, "forest": 1.3}
_PAVED_COEFFICIENT = 0.9  # within the range for pavements and roofs in Luna (1985), table 5


@dataclass(frozen=True)
class Cover:
    """Curve numbers for soil groups A to D, and what picks the runoff coefficient."""

    curve_numbers: tuple[float, ...]
    surface: str | None = None
    impervious_share: float = 0.0
    burnt: bool = False
    fixed_runoff_coefficient: float | None = None

    def runoff_coefficients(self, soil_group: str) -> list[float]:
        """Rational C for each slope class; NaN if the surface is unknown. Source: SARH/IMTA (1986), table 15.

        >>> standard_covers()["meadow"].runoff_coefficients("D")
        [0.4, 0.45, 0.5, 0.55, 0.6]
        """
        if self.fixed_runoff_coefficient is not None:
            return [self.fixed_runoff_coefficient] * len(SLOPE_CLASSES)
        if self.surface is None or self.surface == "water":
            return [math.nan if self.surface is None else 1.0] * len(SLOPE_CLASSES)
        wanted = (self.surface, _PERMEABILITY[soil_group])
        row = next(row for row in design_table("runoff_coefficients") if (row["surface"], row["soil"]) == wanted)
        open_share = (1 - self.impervious_share) * (_BURNT_FACTORS.get(self.surface, 1) if self.burnt else 1)
        return [self.impervious_share * _PAVED_COEFFICIENT + open_share * float(row[name]) for name in SLOPE_CLASSES]


@cache
def standard_covers() -> dict[str, Cover]:
    return {
        row["cover"]: Cover(
            tuple(float(row[f"cn_{group.lower()}"]) for group in SOIL_GROUPS),
            row["surface"],
            float(row["impervious_pct"]) / 100,
        )
        for row in design_table("covers")
    }


def single_soil_group(group: str, underdrained: bool) -> str:
    """The soil group that a dual one acts as: its first letter only where the land is under-drained.

    >>> single_soil_group("B/D", underdrained=True), single_soil_group("B/D", underdrained=False)
    ('B', 'D')
    """
    return group[0] if underdrained else group[-1]
