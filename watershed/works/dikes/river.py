"""The level of a flood along a river, on sections cut from the DEM and closed by the dikes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from watershed.core.arrays import Floats, Mask
from watershed.core.grid import Dem
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.hydraulics.backwater import Backwater, OverTableError, PlacedSection, backwater
from watershed.hydraulics.rating import Rating, table_depths_m
from watershed.hydraulics.surveyed_section import SurveyedSection
from watershed.project.dikes import Dikes
from watershed.works.dikes.drawn import clear_distance_m, known_ground_m

_FEWEST_SECTIONS, _MOST_SECTIONS = 10, 120
_GROWTH = 0.012  # far from the river, points are this share of their distance apart
_LEAST_GRADE = 1e-5
_DEPTHS_M = table_depths_m(0.002, 40, 200)


@dataclass(frozen=True, eq=False)
class DikeWall:
    """A dike as the river meets it."""

    line: shapely.LineString
    chainages_m: Floats
    crests_m: Floats
    half_crest_m: float
    slope: float


@dataclass(frozen=True, eq=False)
class River:
    line: shapely.LineString  # drawn downstream
    chainages_m: Floats
    points: Floats
    lefts: Floats
    bed_offsets_m: Floats  # to the left
    beds_m: Floats
    grade: float


@dataclass(frozen=True, eq=False)
class RiverFlood:
    """The flood along a river, with a value for each of its sections."""

    river: River
    flow_m3s: float
    sections: tuple[PlacedSection, ...]
    line: Backwater
    edges_m: Floats  # of the water, to the left and to the right
    is_unbounded: Mask  # the water reaches an end of the section that is no dike

    @property
    def design_waters_m(self) -> Floats:
        """The levels to design for, which never fall going upstream. Where a jump may stand, that is the energy."""
        levels_m = np.where(self.line.is_critical, self.energies_m, self.line.waters_m)
        return np.asarray(np.maximum.accumulate(levels_m[::-1])[::-1])

    @property
    def spans(self) -> np.ndarray:
        """The line of each section, from shore to shore."""
        shores = self.river.points[:, None] + self.river.lefts[:, None] * (self.edges_m * (1, -1))[..., None]
        return np.asarray(shapely.linestrings(shores))

    @property
    def energies_m(self) -> Floats:
        return self.line.waters_m + self.flow_m3s**2 * self._at_the_water(lambda rating: rating.head_factors)

    @property
    def areas_m2(self) -> Floats:
        return self._at_the_water(lambda rating: rating.areas_m2)

    @cached_property
    def widths_m(self) -> Floats:
        return self._at_the_water(lambda rating: rating.section.top_width_m(rating.depths_m))

    def _at_the_water(self, table_of: Callable[[Rating], Floats]) -> Floats:
        pairs = zip(self.sections, self.line.waters_m, strict=True)
        return np.array([section.at(table_of(section.rating), level_m) for section, level_m in pairs])


def lay_out_river(line: shapely.LineString, dem: Dem, settings: Dikes, findings: Findings) -> River:
    assert settings.river
    file, cell_m = settings.river.path.name, dem.grid.cell_size_m
    inside = shapely.get_parts(shapely.line_merge(line.intersection(shapely.box(*dem.grid.bounds_m)), directed=True))
    kept = line if shapely.box(*dem.grid.bounds_m).covers(line) else max(inside, key=shapely.length, default=line)
    count = int(np.clip(kept.length / (2 * cell_m), _FEWEST_SECTIONS, _MOST_SECTIONS))
    chainages_m = np.linspace(0, kept.length, count + 1)
    points = _points(kept, chainages_m)
    known = np.flatnonzero(np.isfinite(known_ground_m(dem, points)))
    if len(known) < _FEWEST_SECTIONS or kept.length < 4 * cell_m:
        raise InputError(
            "{file}: too little of the river lies on the DEM. Draw it along the dikes and beyond them."
        ).format(file=file)
    if len(known) < len(points) or kept.length < line.length - cell_m:
        findings.add("warning", "dike_river_off_dem", file=file)
    chainages_m, points = chainages_m[known], points[known]
    baseline_m = max(kept.length / count, 3 * cell_m, settings.channel_width_m or 0)
    ahead = _points(kept, chainages_m + baseline_m) - _points(kept, chainages_m - baseline_m)
    lefts = ahead[:, ::-1] * (-1, 1) / np.hypot(*ahead.T)[:, None]
    near_m = max(2 * cell_m, (settings.channel_width_m or 0) / 2) * np.linspace(-1, 1, 41)
    near_m = near_m[np.argsort(abs(near_m), kind="stable")]  # of equal levels, that nearest the line
    ground_m = known_ground_m(dem, points[:, None] + lefts[:, None] * near_m[:, None])
    offsets_m, beds_m = near_m[np.nanargmin(ground_m, axis=1)], np.nanmin(ground_m, axis=1)
    fall = -float(np.polyfit(chainages_m, beds_m, 1)[0])
    if fall <= -_LEAST_GRADE and settings.river_grade is None:
        findings.add("warning", "dike_river_reversed", file=file)
        turned_m = kept.length - chainages_m[::-1]
        return River(kept.reverse(), turned_m, points[::-1], -lefts[::-1], -offsets_m[::-1], beds_m[::-1], -fall)
    if fall <= -_LEAST_GRADE:
        findings.add("warning", "dike_river_uphill", file=file)
    if fall < _LEAST_GRADE and settings.river_grade is None and settings.downstream_water_m is None:
        raise InputError(
            "{file}: the DEM shows no fall along the river. Draw it downstream, and give river_grade or "
            "downstream_water_m."
        ).format(file=file)
    return River(kept, chainages_m, points, lefts, offsets_m, beds_m, settings.river_grade or max(fall, _LEAST_GRADE))


def _points(line: shapely.LineString, chainages_m: Floats) -> Floats:
    return np.asarray(shapely.get_coordinates(line.interpolate(np.clip(chainages_m, 0, line.length))))


def flood_of(river: River, dem: Dem, settings: Dikes, walls: Sequence[DikeWall]) -> RiverFlood:
    assert settings.flow_m3s
    assert settings.manning_n
    sections, cuts, bed_offsets_m = [], [], []
    part_ns = (overbank_n := settings.overbank_n or settings.manning_n, settings.manning_n, overbank_n)
    for chainage_m, point, left, bed_offset_m in zip(
        river.chainages_m, river.points, river.lefts, river.bed_offsets_m, strict=True
    ):
        origin = point + left * bed_offset_m
        # A dike close to the river must not have the bed sought behind it.
        if any(wall.line.intersects(shapely.LineString([point, origin])) for wall in walls):
            origin, bed_offset_m = point, 0.0
        (left_m, left_ground_m, left_shut), (right_m, right_ground_m, right_shut) = (
            _half_section(river.line, dem, origin, side * left, side * bed_offset_m, settings.flood_plain_m, walls)
            for side in (1, -1)
        )
        offsets_m, ground_m = np.append(-left_m[:0:-1], right_m), np.append(left_ground_m[:0:-1], right_ground_m)
        middles_m = (offsets_m[1:] + offsets_m[:-1]) / 2 - bed_offset_m
        thalweg, in_channel = len(left_m) - 1, abs(middles_m) <= (settings.channel_width_m or math.inf) / 2
        parts = np.where(in_channel, 1, np.where(np.arange(len(middles_m)) < thalweg, 0, 2))
        section = SurveyedSection(offsets_m, ground_m, thalweg, parts, part_ns)
        sections.append(PlacedSection(Rating(section, None, _DEPTHS_M), chainage_m, section.bed_m))
        bed_offsets_m.append(bed_offset_m)
        cuts.append(((left_m, left_ground_m, left_shut), (right_m, right_ground_m, right_shut)))
    last_m = settings.downstream_water_m
    if last_m is None:
        last_m = sections[-1].normal_level_m(settings.flow_m3s, river.grade)
    elif last_m <= river.beds_m[-1]:
        raise InputError(
            "downstream_water_m is {last_m:g}, under the river's bed at {beds_m:.2f} m. Give a level in metres on the "
            "DEM's datum, not a depth."
        ).format(last_m=last_m, beds_m=river.beds_m[-1])
    try:
        line = backwater(sections, settings.flow_m3s, last_m)
    except OverTableError:
        raise InputError(
            "A flow of {flow_m3s:g} m3/s stands over 40 m deep in the river. Check flow_m3s, river_grade and "
            "downstream_water_m, which is a level in metres."
        ).format(flow_m3s=settings.flow_m3s) from None
    edges_m, is_unbounded = np.zeros((len(cuts), 2)), np.zeros(len(cuts), bool)
    for index, water_m in enumerate(line.waters_m):
        for column, (offsets_m, ground_m, is_shut) in enumerate(cuts[index]):
            shore_m = np.interp(water_m, np.maximum.accumulate(ground_m), offsets_m)
            edges_m[index, column] = shore_m + (1 - 2 * column) * bed_offsets_m[index]
            is_unbounded[index] |= not is_shut and water_m > ground_m.max()
    return RiverFlood(river, settings.flow_m3s, tuple(sections), line, edges_m, is_unbounded)


def _half_section(
    river: shapely.LineString,
    dem: Dem,
    origin: Floats,
    direction: Floats,
    off_line_m: float,
    most_m: float,
    walls: Sequence[DikeWall],
) -> tuple[Floats, Floats, bool]:
    """Offsets and levels outward from the bed, and whether a dike ends them."""
    # Half way to the next loop of a meander, so that the river is not counted twice.
    loop_m = clear_distance_m(origin - direction * off_line_m, direction, 2 * most_m, river)
    end_m, step_m = max(loop_m / 2 - off_line_m, 0.1), min(dem.grid.cell_size_m / 2, 2.0)
    distances_m = [clear_distance_m(origin, direction, 2 * most_m, wall.line) for wall in walls]
    wall = None
    if distances_m and min(distances_m) <= max(end_m, loop_m - off_line_m if loop_m < 2 * most_m else 0):
        wall, end_m = walls[int(np.argmin(distances_m))], min(distances_m)
    reach = math.asinh(end_m * _GROWTH / step_m)
    offsets_m = np.sinh(np.linspace(0, reach, max(math.ceil(reach / _GROWTH), 8) + 1)) * step_m / _GROWTH
    if wall:  # close points on its face
        offsets_m = np.unique([*offsets_m, *np.clip(end_m - np.arange(0, 30, 0.75), 0, None)])
    points = origin + offsets_m[:, None] * direction
    ground_m = known_ground_m(dem, points)
    if wall:
        crest_m = np.interp(wall.line.project(shapely.Point(points[-1])), wall.chainages_m, wall.crests_m)
        near = offsets_m > end_m - 300
        beside_m = np.maximum(shapely.distance(wall.line, shapely.points(points[near])) - wall.half_crest_m, 0)
        ground_m[near] = np.maximum(ground_m[near], crest_m - beside_m / wall.slope)
    known = max(int(np.argmin(np.append(np.isfinite(ground_m), False))), 2)
    ground_m = np.where(np.isnan(ground_m), ground_m[0], ground_m)
    return offsets_m[:known], ground_m[:known], wall is not None and known == len(offsets_m)
