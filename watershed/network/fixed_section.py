"""What the user has settled about one drain."""

from dataclasses import dataclass
from typing import Literal

Shape = Literal["trapezoid", "triangle", "parabola", "compound"]


@dataclass(frozen=True)
class FixedSection:
    """The parts of a drain's section that the user has fixed. None leaves the choice to the design."""

    drain_class: str | None = None
    shape: Shape | None = None
    bed_width_m: float | None = None
    side_slope: float | None = None
    parabola_width_m: float | None = None
    bank_height_m: float | None = None
    manning_n: float | None = None
    earth: bool = False  # the law for grassed earth, even if the project fixes n
    max_velocity_ms: float | None = None
