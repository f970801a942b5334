"""What a subdrain is designed from, once its files are read."""

from dataclasses import dataclass

import shapely
from pyproj import CRS

from watershed.core.arrays import Floats


@dataclass(frozen=True)
class FillSite:
    area: shapely.Polygon
    outlet: tuple[float, float]
    collectors: tuple[shapely.LineString, ...]
    crs: CRS | None
    position: tuple[float, float] | None  # longitude and latitude


MOST_MISSING_DAYS = 3


@dataclass(frozen=True, eq=False)
class MonthlyRecord:
    label: str
    first_year: int
    rain_mm: Floats  # a row for each year
    position: tuple[float, float] | None = None  # longitude and latitude
    is_smn: bool = False
