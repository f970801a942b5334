"""The areas and drains of an airfield, as drawn."""

from dataclasses import dataclass

import shapely

from watershed.core.unusable import UnusableError


@dataclass(frozen=True)
class DrawnArea:
    name: str
    outline: shapely.MultiPolygon
    inlet: str | None
    drain: str | None
    surface: str | None = None
    runoff_coefficient: float | None = None
    slope_pct: float | None = None
    length_m: float | None = None
    conduit_time_min: float = 0.0
    fault: UnusableError | None = None


@dataclass(frozen=True)
class DrawnDrain:
    name: str
    line: shapely.MultiLineString | None = None  # None if areas name it and nobody drew it
    drains_to: str | None = None
    travel_min: float | None = None
