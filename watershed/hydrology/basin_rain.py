"""The design rain over one piece of land."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from watershed.core.checks import Cautions, cautions_of
from watershed.core.terms import StormType
from watershed.errors import InputError, require_positive, require_within
from watershed.hydrology.rain_durations import DurationCurve, share_of_24h

LARGEST_POINT_AREA_HA = 2000  # SARH/IMTA (1986), §6.1.3


@dataclass(frozen=True)
class BasinRain:
    depth_48h_mm: float | None  # of flat land's return period
    depth_24h_mm: float | None  # of the upland return period
    upland_return_period_years: float
    storm_type: StormType | None
    durations: DurationCurve | None = None  # the user's table, of which only the proportions count
    station_shares: tuple[float, ...] = ()  # of the land, in the order of the stations

    def depth_mm(self, duration_h: float) -> float:
        """Depth of a storm of the upland return period. There must be a 24-hour depth."""
        assert self.depth_24h_mm
        return self.depth_24h_mm * share_of_24h(duration_h, self.durations)


def mean_rain(rains: Sequence[BasinRain], areas_ha: Sequence[float]) -> BasinRain:
    if all(rain == rains[0] for rain in rains):
        return rains[0]

    def mean(values: Sequence[float | None]) -> float:
        return sum((value or 0) * ha for value, ha in zip(values, areas_ha, strict=True)) / sum(areas_ha)

    def mean_mm(depths_mm: list[float | None]) -> float | None:
        return depths_mm[0] if len(set(depths_mm)) == 1 else mean(depths_mm)

    return replace(
        rains[0],
        depth_48h_mm=mean_mm([rain.depth_48h_mm for rain in rains]),
        depth_24h_mm=mean_mm([rain.depth_24h_mm for rain in rains]),
        station_shares=tuple(map(mean, zip(*(rain.station_shares for rain in rains), strict=True))),
    )


@dataclass(frozen=True)
class ArealRain:
    depth_mm: float
    cautions: Cautions


def areal_rain(depths_mm: Sequence[float], areas_ha: Sequence[float] = (), area_factor: float = 1.0) -> ArealRain:
    """Mean rain over a basin: of its stations, or weighted by the areas of Thiessen polygons or isohyet bands.

    Over 20 km2 a point depth needs an area factor, from a regional study. Source: SARH/IMTA (1986), §6.1.1 and §6.1.3.

    >>> areal_rain(depths_mm=[100, 140], areas_ha=[300, 100]).depth_mm
    110.0
    """
    weights = list(areas_ha) or [1.0] * len(depths_mm)
    if not depths_mm or len(weights) != len(depths_mm):
        raise InputError("There are {count} depths and {other_count} areas. Give an area for each, or none.").format(
            count=len(depths_mm), other_count=len(areas_ha)
        )
    require_within(0.3, 1, area_factor=area_factor)
    for depth_mm, weight in zip(depths_mm, weights, strict=True):
        require_within(0, 30_000, depths_mm=depth_mm)
        require_positive(areas_ha=weight)
    mean_mm = sum(depth_mm * weight for depth_mm, weight in zip(depths_mm, weights, strict=True)) / sum(weights)
    is_unreduced = area_factor == 1 and sum(areas_ha) > LARGEST_POINT_AREA_HA
    return ArealRain(area_factor * mean_mm, cautions_of(rain_not_reduced=is_unreduced))
