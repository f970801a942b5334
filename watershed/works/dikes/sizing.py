"""One dike, from its line and the water against it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from watershed.core.arrays import Floats, Ints
from watershed.core.grid import Dem
from watershed.core.unusable import UnusableError
from watershed.project.dikes import Side
from watershed.works.dikes import rules
from watershed.works.dikes.drawn import Axis, DrawnDike
from watershed.works.dikes.earthworks import Earthworks, earthworks
from watershed.works.dikes.fetch import Fetch, worst_fetch

SIGNS = {"left": 1, "right": -1}


@dataclass(frozen=True, eq=False)
class Dike:
    """A sized dike. The arrays have a value for each point of the axis."""

    drawn: DrawnDike
    axis: Axis
    water_side: Side
    waters_m: Floats
    rank: rules.ClassOfDike
    wind_km_h: float | None  # None if the wave is given
    fetch: Fetch | None
    wave_height_m: float
    least_height: rules.DikeHeight  # by the manual, at the greatest head
    least_section: rules.DikeSection
    freeboard_m: float
    settlement_pct: float
    section: rules.DikeSection
    dem: Dem

    @property
    def name(self) -> str:
        return self.drawn.name

    @property
    def heads_m(self) -> Floats:
        return self.waters_m - self.axis.ground_m

    @property
    def head_m(self) -> float:
        return max(float(self.heads_m.max()), 0.0)

    @property
    def highest(self) -> int:
        return int(self.heads_m.argmax())

    @property
    def crests_m(self) -> Floats:
        """The crest once it has settled."""
        return self.waters_m + self.freeboard_m

    @property
    def built_heights_m(self) -> Floats:
        return np.maximum(self.crests_m - self.axis.ground_m, 0) * (1 + self.settlement_pct / 100)

    @property
    def built_crests_m(self) -> Floats:
        return np.minimum(self.crests_m, self.axis.ground_m) + self.built_heights_m

    @cached_property
    def works(self) -> Earthworks:
        slopes = (self.section.water_slope, self.section.land_slope)[:: SIGNS[self.water_side]]
        return earthworks(self.dem, self.axis, self.built_crests_m, self.section.crest_width_m, *slopes)

    @property
    def toes_m(self) -> tuple[Floats, Floats]:
        """The distances to the toes, on the water side and on the land side."""
        left_m, right_m = self.works.left_toes_m, self.works.right_toes_m
        return (left_m, right_m) if self.water_side == "left" else (right_m, left_m)

    @property
    def stations(self) -> Ints:
        """The points at round chainages, the two ends and the highest section."""
        chainages_m, spacing_m = self.axis.chainages_m, self.drawn.settings.station_spacing_m
        wanted_m = [*np.arange(0, chainages_m[-1] - 0.5, spacing_m), chainages_m[self.highest], chainages_m[-1]]
        return np.unique(np.searchsorted(chainages_m, np.subtract(wanted_m, 1e-4)))


def size_dike(
    drawn: DrawnDike, axis: Axis, water_side: Side, waters_m: Floats, dem: Dem, dikes: shapely.Geometry
) -> Dike:
    """Size a dike. The whole line takes the class, freeboard and section of its greatest head."""
    settings, heads_m = drawn.settings, waters_m - axis.ground_m
    head_m, deepest = max(float(heads_m.max()), 0.0), int(heads_m.argmax())
    if head_m > rules.DEEPEST_WATER_M:
        levels = {"water_m": waters_m[deepest], "ground_m": axis.ground_m[deepest]}
        raise UnusableError("dike_too_deep", axis.place(deepest), **levels)
    rank = rules.dike_class(head_m, settings.protects or "farmland", settings.soil)
    wind_km_h, fetch, wave_m = None, None, settings.wave_height_m
    if wave_m is None:
        wind_km_h = settings.wind_km_h or rank.wind_km_h
        fetch = worst_fetch(dem, axis, waters_m, SIGNS[water_side], dikes, wind_km_h)
        if settings.fetch_m is not None:
            fetch = Fetch(settings.fetch_m, max(fetch.depth_m, head_m))
        wave_m = fetch.wave_m(wind_km_h)
    height = rules.dike_height(head_m, wave_m, settings.placement, settings.soil)
    least = rules.dike_section(rank.dike_class, head_m, settings.placement, wave_m, settings.soil, settings.road)
    sizes = settings.model_dump(include={"crest_width_m", "water_slope", "land_slope"}, exclude_none=True)
    return Dike(
        drawn=drawn,
        axis=axis,
        water_side=water_side,
        waters_m=waters_m,
        rank=rank,
        wind_km_h=wind_km_h,
        fetch=fetch,
        wave_height_m=wave_m,
        least_height=height,
        least_section=least,
        freeboard_m=height.freeboard_m if settings.freeboard_m is None else settings.freeboard_m,
        settlement_pct=height.settlement_pct if settings.settlement_pct is None else settings.settlement_pct,
        section=replace(least, **sizes),
        dem=dem,
    )
