"""What an example is made of."""

from dataclasses import dataclass
from typing import Any

from watershed.core.arrays import Floats

USUAL_PERIODS = {"return_period_years": 5, "upland_return_period_years": 2}


@dataclass(frozen=True)
class Example:
    name: str
    note: str
    heights_m: Floats
    crs: str
    transform: Any
    layers: dict[str, Any]  # GeoDataFrames by file name
    texts: dict[str, str]
    sections: dict[str, dict[str, Any]]
