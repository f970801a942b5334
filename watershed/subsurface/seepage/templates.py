"""The templates of a sheet pile, a weir, a canal and a road cut."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from watershed.errors import SettingError
from watershed.project.section import Positive
from watershed.subsurface.seepage.dike import box, check_levels, reach_m
from watershed.subsurface.seepage.parts import Boundary, CrossSection, Cutoff, NotNegative, Point, Soil

_INFLUENCE_IN_DRAWDOWNS = 3.8  # SICT M·PRY·CAR·4·03·002, §F.1
_DOWNHILL_IN_REACHES = 4  # far enough for the water that passes the drain to find its own depth
_ROAD_WIDTH_M = 7.0  # only drawn


class _Barrier(Soil):
    """A structure on a layer, whose surface is at y = 0."""

    thickness_m: Positive
    upstream_level_m: Positive
    downstream_level_m: NotNegative = 0

    def _check_depth(self, depth_m: float) -> None:
        check_levels(self.upstream_level_m, self.downstream_level_m)
        if depth_m >= self.thickness_m:
            raise SettingError(
                "The structure reaches {depth_m:g} m down and closes the layer, whose thickness_m is {thickness_m:g}, "
                "so that nothing flows. Shorten it, or draw the soil below as zones."
            ).format(depth_m=depth_m, thickness_m=self.thickness_m)

    def _waters(self, width_m: float) -> tuple[Boundary, Boundary]:
        far_m = reach_m(self, self.thickness_m)
        beyond = [(width_m, 0.0), (width_m + far_m, 0.0)]
        return (
            Boundary(name="upstream", kind="water", line=[(-far_m, 0), (0, 0)], level_m=self.upstream_level_m),
            Boundary(name="downstream", kind="water", line=beyond, level_m=self.downstream_level_m),
        )


class SheetPile(_Barrier):
    depth_m: Positive

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        self._check_depth(self.depth_m)
        return self

    def cross_section(self) -> CrossSection:
        far_m = reach_m(self, self.thickness_m)
        layer = self.zone("foundation", box(-far_m, -self.thickness_m, far_m, 0))
        pile = Cutoff(line=[(0, 1.15 * self.upstream_level_m), (0, -self.depth_m)])
        return CrossSection((layer,), self._waters(0), (pile,))


class Weir(_Barrier):
    """A weir on a layer. The origin is the ground at the heel, and cutoffs are measured from under the base."""

    base_width_m: Positive
    base_depth_m: NotNegative = 0
    upstream_cutoff_m: NotNegative = 0
    downstream_cutoff_m: NotNegative = 0

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        self._check_depth(self.base_depth_m + max(self.upstream_cutoff_m, self.downstream_cutoff_m))
        return self

    def cross_section(self) -> CrossSection:
        far_m, width_m, base_m = reach_m(self, self.thickness_m), self.base_width_m, -self.base_depth_m
        underside = [(width_m, base_m), (0.0, base_m)]
        outline = [*box(-far_m, -self.thickness_m, width_m + far_m, 0)[:3], (width_m, 0), *underside, (0, 0)]
        lengths_m = {0.0: self.upstream_cutoff_m, width_m: self.downstream_cutoff_m}
        cutoffs = [Cutoff(line=[(x, base_m), (x, base_m - length_m)]) for x, length_m in lengths_m.items() if length_m]
        top_m = 1.1 * self.upstream_level_m
        apron_m = max(0.15 * top_m, (3 * self.downstream_level_m + top_m) / 4)
        body = [(0, top_m), (0.15 * width_m, top_m), (0.5 * width_m, apron_m), (width_m, apron_m), *underside]
        return CrossSection(
            (self.zone("foundation", [*outline, (-far_m, 0)]),),
            (*self._waters(width_m), Boundary(name="base", kind="structure", line=underside[::-1])),
            tuple(cutoffs),
            (body,),
        )


class Lining(Soil):
    thickness_m: Positive


class Canal(Soil):
    """A canal, with the origin in the middle of its bed. With no water table, the ground below drains freely."""

    bed_width_m: NotNegative
    side_slope: NotNegative
    water_depth_m: Positive
    freeboard_m: Positive = 0.5
    thickness_m: Positive  # below the bed
    water_table_m: float | None = None
    water_table_distance_m: Positive | None = None
    lining: Lining | None = None

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        if not (self.bed_width_m or self.side_slope):
            raise SettingError("bed_width_m and side_slope are both 0. Give the canal a width.")
        if (self.water_table_m is None) != (self.water_table_distance_m is None):
            raise SettingError("water_table_m and water_table_distance_m go together. Give both or neither.")
        bank_m, bottom_m = self._channel(self.lining.thickness_m if self.lining else 0)[:2]
        if -bottom_m[1] >= self.thickness_m:
            raise SettingError("The lining is as thick as the layer under the bed. Check both values of thickness_m.")
        if self.water_table_distance_m is not None and self.water_table_distance_m <= -bank_m[0]:
            raise SettingError(
                "water_table_distance_m is {water_table_distance_m:g}, within the canal's banks. Measure it from the "
                "axis, and give more than {bank_m:g}."
            ).format(water_table_distance_m=self.water_table_distance_m, bank_m=-bank_m[0])
        if self.water_table_m is not None and not -self.thickness_m < self.water_table_m <= bank_m[1]:
            raise SettingError(
                "water_table_m is {water_table_m:g}, outside the layer. Give its height over the canal's bed, negative "
                "if below, from {thickness_m:g} to {bank_m:g}."
            ).format(water_table_m=self.water_table_m, thickness_m=-self.thickness_m, bank_m=bank_m[1])
        return self

    def _channel(self, offset_m: float) -> list[Point]:
        """The canal's outline from bank to bank, moved into the ground."""
        top_m, slope = self.water_depth_m + self.freeboard_m, self.side_slope
        at_bed_m = self.bed_width_m / 2 + offset_m * (1 + slope**2) ** 0.5
        bank_m, corner_m = at_bed_m + slope * top_m, at_bed_m - slope * offset_m
        return [(-bank_m, top_m), (-corner_m, -offset_m), (corner_m, -offset_m), (bank_m, top_m)]

    def cross_section(self) -> CrossSection:
        channel, cut = self._channel(0), self._channel(self.lining.thickness_m if self.lining else 0)
        bank_m, top_m = cut[-1]
        far_m = self.water_table_distance_m or bank_m + reach_m(self, top_m)
        corners = box(-far_m, -self.thickness_m, far_m, top_m)
        zones = [self.zone("ground", [*corners[:3], *cut[::-1], corners[3]])]
        if self.lining:
            zones.append(self.lining.zone("lining", channel + cut[::-1]))
        boundaries = [Boundary(name="canal", kind="water", line=channel, level_m=self.water_depth_m)]
        if self.water_table_m is None:
            boundaries.append(Boundary(name="pervious_bed", kind="drain", line=corners[:2]))
        else:
            for name, side in (("left", corners[::3]), ("right", corners[1:3])):
                boundaries.append(Boundary(name=name, kind="head", line=side, level_m=self.water_table_m))
        return CrossSection(tuple(zones), tuple(boundaries))


class RoadCut(Soil):
    """A road cut with the hill on the left. The origin is on the impervious bed, under the trench's uphill wall."""

    water_table_m: Positive
    drain_level_m: Positive
    bed_grade: Annotated[float, Field(ge=0, le=1)]
    drain_depth_m: Positive = 1.5
    drain_width_m: Positive = 0.6
    cut_slope: NotNegative = 1.5
    influence_length_m: Positive | None = None

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        if self.drain_level_m >= self.water_table_m:
            raise SettingError(
                "drain_level_m is {drain_level_m:g}, not below water_table_m at {water_table_m:g}, so the drain takes "
                "nothing. Measure both up from the impervious bed."
            ).format(drain_level_m=self.drain_level_m, water_table_m=self.water_table_m)
        if self.drain_depth_m + self.drain_level_m + self.reach_m / max(self.cut_slope, 1e-9) <= self._far_head_m:
            raise SettingError(
                "The cut's face is still below the water table {reach_m:g} m from the drain. Give a steeper cut_slope "
                "or a longer influence_length_m."
            ).format(reach_m=self.reach_m)
        return self

    @property
    def reach_m(self) -> float:
        return self.influence_length_m or _INFLUENCE_IN_DRAWDOWNS * (self.water_table_m - self.drain_level_m)

    @property
    def _far_head_m(self) -> float:
        return self.water_table_m + self.bed_grade * self.reach_m

    def cross_section(self) -> CrossSection:
        far_m, verge_m, grade = self.reach_m, self.drain_width_m + _ROAD_WIDTH_M, self.bed_grade
        end_m = verge_m + _DOWNHILL_IN_REACHES * far_m
        road_m = self.drain_level_m + self.drain_depth_m
        # The natural ground is dry, so any height over the water table serves.
        top_m = max(road_m, self._far_head_m + 0.1 * self.water_table_m)
        run_m = min(far_m, self.cut_slope * (top_m - road_m))
        top_m = road_m + run_m / self.cut_slope if self.cut_slope else top_m
        trench = [(0.0, road_m), *box(0, self.drain_level_m, self.drain_width_m, road_m)[:3]]
        uphill = [(-far_m, grade * far_m), (-far_m, top_m)]
        downhill = [(end_m, road_m - grade * (end_m - verge_m)), (end_m, -grade * end_m)]
        boundaries = (
            Boundary(name="uphill", kind="head", line=uphill, level_m=self._far_head_m),
            Boundary(name="cut_face", kind="seepage", line=[uphill[1], (-run_m, top_m), trench[0]]),
            Boundary(name="drain", kind="drain", line=trench),
            Boundary(name="downhill", kind="head", line=downhill, level_m=self.drain_level_m - grade * end_m),
        )
        ground = self.zone("ground", [*uphill, (-run_m, top_m), *trench, (verge_m, road_m), *downhill])
        return CrossSection((ground,), boundaries, drawn_to_m=verge_m)
