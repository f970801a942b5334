"""What the engineer should know of each dike, and of the flood between them."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from watershed.core.arrays import Mask
from watershed.core.unusable import point_on
from watershed.errors import name_some
from watershed.findings import Findings, Severity
from watershed.hydraulics.backwater import backwater
from watershed.locale import phrase
from watershed.project.dikes import Dikes
from watershed.works.dikes.river import RiverFlood
from watershed.works.dikes.rules import dike_class
from watershed.works.dikes.sizing import SIGNS, Dike

_COARSE_CELL_M, _FEWEST_WET_CELLS = 10, 10
_NOTABLE_M = 0.1
_GRASS_VELOCITY_MS = 2.0  # Bermuda grass: SARH/IMTA (1986), table 28


def remark_on_dikes(dikes: Sequence[Dike], river: shapely.LineString | None, findings: Findings) -> None:
    dem = dikes[0].dem
    if dem.grid.cell_size_m > _COARSE_CELL_M:
        findings.add("warning", "dike_coarse_dem", cell_m=dem.grid.cell_size_m)
    if dem.height_step_m > _NOTABLE_M:
        findings.add("warning", "dike_stepped_dem", step_m=dem.height_step_m)
    if unsaid := [dike.name for dike in dikes if dike.drawn.settings.protects is None]:
        findings.add("warning", "dike_protects_assumed", names=name_some(unsaid))
    footprints = np.array([dike.works.footprint for dike in dikes], object)
    pairs = shapely.STRtree(footprints).query(footprints, "intersects").T
    for index, dike in enumerate(dikes):
        others = [dikes[other] for one, other in pairs if one == index != other]
        if not dike.built_heights_m.any():
            levels = {"water_m": dike.waters_m[dike.highest], "ground_m": dike.axis.ground_m[dike.highest]}
            findings.add("warning", "dike_not_needed", at=point_on(dike.drawn.line), reach_id=dike.name, **levels)
            continue
        _on_the_section(dike, findings)
        _on_the_line(dike, others, river, findings)


def _on_the_section(dike: Dike, findings: Findings) -> None:
    def add(severity: Severity, code: str, **values: object) -> None:
        findings.add(severity, code, at=dike.axis.place(dike.highest), reach_id=dike.name, **values)

    settings, head_m = dike.drawn.settings, dike.heads_m[dike.highest]
    for code in dike.least_section.cautions:
        add("error" if code == "dike_organic_unfit" else "warning", code)
    if dike_class(0, settings.protects or "farmland").dike_class != dike.rank.dike_class:
        chainage_m = dike.axis.chainages_m[dike.highest]
        add("warning", "dike_class_raised", head_m=head_m, chainage_m=chainage_m, dike_class=dike.rank.dike_class)
    if years := dike.rank.return_period_years:
        add("info", "dike_return_period", dike_class=dike.rank.dike_class, years=years)
    if dike.fetch and dike.fetch.leaves_dem:
        add("warning", "dike_fetch_leaves_dem", fetch_m=dike.fetch.length_m)
    for key, least in (vars(dike.least_height) | vars(dike.least_section)).items():
        if (value := getattr(settings, key, None)) is not None and value < least - 1e-9:
            # §9.9 lets a 3:1 face to the water make up for a 2:1 face to the land.
            is_offset = key == "land_slope" and least == 2.5 and value >= 2 and dike.section.water_slope >= 3
            if not is_offset:
                add("warning", "dike_below_minimum", key=key, value=value, least=least)


def _on_the_line(dike: Dike, touching: Sequence[Dike], river: shapely.LineString | None, findings: Findings) -> None:
    def add(severity: Severity, code: str, at: tuple[float, float] | None = None, **values: object) -> None:
        findings.add(severity, code, at=at or point_on(dike.drawn.line), reach_id=dike.name, **values)

    line, side = dike.drawn.line, phrase("map", dike.water_side)
    if river is None and dike.drawn.settings.water_side is None:
        add("warning", "dike_side_assumed", side=side)
    if river:
        points = shapely.points(dike.axis.points)
        towards = shapely.get_coordinates(river.interpolate(river.project(points))) - dike.axis.points
        if SIGNS[dike.water_side] * np.sign((towards * dike.axis.lefts).sum(axis=1)).mean() < -0.5:
            add("warning", "dike_faces_away", side=side)
        if dike.works.footprint.intersects(river):
            add("warning", "dike_on_the_river", point_on(dike.works.footprint.intersection(river)))
    for end in () if line.is_closed else (0, -1):
        place = dike.axis.place(end)
        is_joined = any(other.works.footprint.distance(shapely.Point(place)) < 1 for other in touching)
        if dike.heads_m[end] > 0.01 and not is_joined:
            add("warning", "dike_open_end", place, chainage_m=dike.axis.chainages_m[end], head_m=dike.heads_m[end])
    for other in touching:
        shared = dike.works.footprint.intersection(other.works.footprint)
        if dike.name < other.name and shared.area > 0.01 * dike.works.footprint.area:
            add("warning", "dike_overlap", point_on(shared), other=other.name, area_m2=shared.area)


def remark_on_reaches(dikes: Sequence[Dike], reaches: Mapping[str, shapely.LineString], findings: Findings) -> None:
    for dike in dikes:
        for name, line in reaches.items():
            if (under := line.intersection(dike.works.footprint)).length:
                at = point_on(shapely.get_parts(under)[0])
                chainage_m = dike.drawn.line.project(shapely.Point(at))
                values = {"reach": name, "water_m": np.interp(chainage_m, dike.axis.chainages_m, dike.waters_m)}
                findings.add("warning", "dike_over_reach", at=at, reach_id=dike.name, chainage_m=chainage_m, **values)


def remark_on_flood(
    flood: RiverFlood, natural: RiverFlood, dikes: Sequence[Dike], settings: Dikes, findings: Findings
) -> None:
    river, waters_m = flood.river, flood.design_waters_m

    def add(severity: Severity, code: str, where: Mask, **values: object) -> None:
        if where.any():
            at = tuple(river.points[where.argmax()])
            findings.add(severity, code, at=at, reach_id=None, count=int(where.sum()), total=len(where), **values)

    findings.add("info", "dike_flood_from_dem")
    add("warning", "dike_flood_unbounded", flood.is_unbounded)
    add("warning", "dike_flood_critical", flood.line.is_critical)
    crossed = shapely.STRtree(spans := flood.spans).query(spans, "crosses")[0]
    add("warning", "dike_flood_crossed", np.isin(np.arange(len(spans)), crossed))
    areas_m2, widths_m = flood.areas_m2, flood.widths_m
    add("warning", "dike_flood_few_cells", widths_m < _FEWEST_WET_CELLS * dikes[0].dem.grid.cell_size_m)
    if settings.channel_width_m is None:
        add("warning", "dike_flood_undivided", areas_m2 / widths_m < 0.45 * (flood.line.waters_m - river.beds_m))
    rises_m = waters_m - natural.design_waters_m
    add("warning", "dike_flood_raised", (rises_m == rises_m.max()) & (rises_m > _NOTABLE_M), rise_m=rises_m.max())
    ends = shapely.points(np.concatenate([dike.axis.points[dike.stations] for dike in dikes]))
    along_m = river.line.project(ends)
    step_m = np.diff(river.chainages_m).max()
    beside = (river.chainages_m > along_m.min() - step_m) & (river.chainages_m < along_m.max() + step_m)
    velocities_ms = np.where(beside, flood.flow_m3s / areas_m2, 0)
    add("warning", "dike_flood_fast", velocities_ms > _GRASS_VELOCITY_MS, velocity_ms=velocities_ms.max())
    if settings.downstream_water_m is None:
        findings.add("info", "dike_flood_start", grade=river.grade, water_m=flood.line.waters_m[-1])
        last_m = flood.sections[-1].normal_level_m(flood.flow_m3s, river.grade / 2)
        if last_m < flood.sections[-1].levels_m[-20]:
            slower = backwater(flood.sections, flood.flow_m3s, last_m)
            if (change_m := np.interp(along_m.max(), river.chainages_m, slower.waters_m - flood.line.waters_m)) > 0.1:
                findings.add("warning", "dike_flood_start_matters", change_m=change_m)
