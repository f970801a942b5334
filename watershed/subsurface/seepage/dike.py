"""The template of a dike or a zoned dam."""

import math
from typing import Self

from pydantic import model_validator

from watershed.errors import SettingError
from watershed.project.section import Positive
from watershed.subsurface.seepage.parts import Boundary, CrossSection, Cutoff, NotNegative, Point, Soil, Zone

_REACH_IN_DEPTHS = 4  # beyond this a uniform layer carries 0.2 % of the flow
_LONGEST_KEY_M = 1.0  # of a cutoff, up into the fill


def reach_m(soil: Soil, thickness_m: float) -> float:
    """How far a layer is modelled beyond the structure on it."""
    return _REACH_IN_DEPTHS * thickness_m * math.sqrt(soil.anisotropy)


def box(left_m: float, bottom_m: float, right_m: float, top_m: float) -> list[Point]:
    return [(left_m, bottom_m), (right_m, bottom_m), (right_m, top_m), (left_m, top_m)]


class Foundation(Soil):
    thickness_m: Positive
    cutoff_depth_m: NotNegative = 0

    @model_validator(mode="after")
    def _check_cutoff(self) -> Self:
        if self.cutoff_depth_m > self.thickness_m:
            raise SettingError(
                "cutoff_depth_m is {cutoff_depth_m:g}, more than the layer's thickness_m of {thickness_m:g}. Give only "
                "the depth within the layer."
            ).format(cutoff_depth_m=self.cutoff_depth_m, thickness_m=self.thickness_m)
        return self


class Core(Soil):
    top_width_m: Positive
    side_slope: NotNegative = 0


class DikeTemplate(Soil):
    """A dike or zoned dam. The origin is the upstream toe, and the water is on the left."""

    height_m: Positive
    crest_width_m: Positive
    upstream_slope: NotNegative
    downstream_slope: NotNegative
    upstream_level_m: Positive
    downstream_level_m: NotNegative = 0
    drain_length_m: NotNegative = 0
    core: Core | None = None
    foundation: Foundation | None = None

    @property
    def base_m(self) -> float:
        return self.crest_width_m + self.height_m * (self.upstream_slope + self.downstream_slope)

    @property
    def axis_m(self) -> float:
        return self.height_m * self.upstream_slope + self.crest_width_m / 2

    @property
    def core_half_base_m(self) -> float:
        return self.core.top_width_m / 2 + self.core.side_slope * self.height_m if self.core else 0

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        if self.upstream_level_m > self.height_m:
            raise SettingError(
                "upstream_level_m is {upstream_level_m:g}, over the crest at {height_m:g}. Give levels in metres above "
                "the dike's base."
            ).format(upstream_level_m=self.upstream_level_m, height_m=self.height_m)
        check_levels(self.upstream_level_m, self.downstream_level_m)
        if self.core and (
            self.core.top_width_m > self.crest_width_m
            or self.core_half_base_m >= min(self.axis_m, self.base_m - self.axis_m)
        ):
            raise SettingError("The core does not fit inside the dike. Reduce its top_width_m or its side_slope.")
        if self.drain_length_m > (room_m := self.base_m - self.axis_m - self.core_half_base_m) + 1e-9:
            raise SettingError(
                "drain_length_m is {drain_length_m:g}, which passes the core or the middle of the crest. Give at most "
                "{room_m:g}."
            ).format(drain_length_m=self.drain_length_m, room_m=room_m)
        return self

    def cross_section(self) -> CrossSection:
        base_m, axis_m, top_m = self.base_m, self.axis_m, self.height_m
        crest = [(axis_m + side * self.crest_width_m / 2, top_m) for side in (-1, 1)]
        upstream, downstream = [(0.0, 0.0), crest[0]], [crest[1], (base_m, 0.0)]
        zones, cutoffs = self._fill(upstream + downstream), []
        if ground := self.foundation:
            far_m = reach_m(ground, ground.thickness_m)
            zones.append(ground.zone("foundation", box(-far_m, -ground.thickness_m, base_m + far_m, 0)))
            upstream, downstream = [(-far_m, 0), *upstream], [*downstream, (base_m + far_m, 0)]
            if ground.cutoff_depth_m:
                key_m = min(_LONGEST_KEY_M, top_m / 4)
                cutoffs.append(Cutoff(line=[(axis_m, key_m), (axis_m, -ground.cutoff_depth_m)]))
        boundaries = [
            Boundary(name="upstream", kind="water", line=upstream, level_m=self.upstream_level_m),
            Boundary(name="downstream", kind="water", line=downstream, level_m=self.downstream_level_m),
        ]
        if self.drain_length_m:
            blanket = [(base_m - self.drain_length_m, 0.0), (base_m, 0.0)]
            boundaries.append(Boundary(name="drain", kind="drain", line=blanket, level_m=self.downstream_level_m))
        return CrossSection(tuple(zones), tuple(boundaries), tuple(cutoffs))

    def _fill(self, outline: list[Point]) -> list[Zone]:
        if not self.core:
            return [self.zone("fill", outline)]
        halves_m = (-self.core_half_base_m, -self.core.top_width_m / 2, self.core.top_width_m / 2)
        heights_m = (0, self.height_m, self.height_m, 0)
        core = [(self.axis_m + x, y) for x, y in zip((*halves_m, self.core_half_base_m), heights_m, strict=True)]
        shells = {"upstream_shell": outline[:2] + core[1::-1], "downstream_shell": outline[2:] + core[:1:-1]}
        return [*(self.zone(name, shell) for name, shell in shells.items()), self.core.zone("core", core)]


def check_levels(upstream_level_m: float, downstream_level_m: float) -> None:
    if downstream_level_m >= upstream_level_m:
        raise SettingError(
            "downstream_level_m is {downstream_level_m:g} and upstream_level_m is {upstream_level_m:g}. The upstream "
            "level must be the higher."
        ).format(downstream_level_m=downstream_level_m, upstream_level_m=upstream_level_m)
