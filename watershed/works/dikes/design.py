"""From the settings and a DEM to every dike, and to the flood between them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.core.grid import Dem
from watershed.core.progress import Progress
from watershed.core.unusable import UnusableError
from watershed.errors import InputError
from watershed.findings import Finding, Findings
from watershed.locale import Message
from watershed.project.dikes import Dikes, Side
from watershed.works.dikes.drawn import Axis, DrawnDike, ground_across_m
from watershed.works.dikes.remarks import remark_on_dikes, remark_on_flood
from watershed.works.dikes.river import DikeWall, River, RiverFlood, flood_of, lay_out_river
from watershed.works.dikes.sizing import Dike, size_dike

_STAGE = Message("Designing the dikes")
_SHORTEST_M, _SETTLED_M, _MOST_ROUNDS = 1.0, 0.005, 12


@dataclass(frozen=True, eq=False)
class DikeDesign:
    settings: Dikes
    dem: Dem
    drawn: tuple[DrawnDike, ...]  # every line, in the layer's order
    dikes: tuple[Dike, ...]  # those that could be designed
    river: shapely.LineString | None
    flood: RiverFlood | None
    natural_flood: RiverFlood | None  # with no dikes
    findings: tuple[Finding, ...]  # those on single lines


def design_dikes(
    settings: Dikes,
    drawn: Sequence[DrawnDike],
    line: shapely.LineString | None,
    dem: Dem,
    findings: Findings,
    progress: Progress,
) -> DikeDesign:
    """Design each drawn dike, beside the river along `line`. One that cannot be gets an error; all, a refusal."""
    progress(_STAGE, 0)
    river = lay_out_river(line, dem, settings, findings) if line and settings.flow_m3s else None
    faults: dict[DrawnDike, UnusableError] = {}
    placed: list[tuple[DrawnDike, Axis, Side]] = []
    for each in drawn:
        try:
            axis = _axis(each, dem, river)
            placed.append((each, axis, each.settings.water_side or _wet_side(axis, dem, line)))
        except UnusableError as fault:
            faults[each] = fault

    natural = flood = flood_of(river, dem, settings, []) if river else None
    dikes, change_m = _sized(placed, flood, dem, faults), 0.0
    # The dikes narrow the river, which rises and makes them larger.
    for _ in range(_MOST_ROUNDS if river else 0):
        assert river
        assert flood
        before, flood = flood, flood_of(river, dem, settings, [_wall(dike) for dike in dikes])
        count, dikes = len(dikes), _sized(placed, flood, dem, faults)
        change_m = float(abs(flood.design_waters_m - before.design_waters_m).max())
        if change_m < _SETTLED_M and len(dikes) == count:
            break

    start = len(findings.found)
    for each, unusable in faults.items():
        unusable.report(each.name, each.line, findings)
    if not dikes:
        first = findings.found[start]
        raise InputError("No line of {file} can be designed. {reach_id}: {message}").format(
            file=settings.lines.path.name, reach_id=first.reach_id, message=first.message
        )
    remark_on_dikes(dikes, line, findings)
    if flood and natural:
        if change_m >= _SETTLED_M:
            findings.add("warning", "dike_flood_unsettled", change_m=change_m)
        remark_on_flood(flood, natural, dikes, settings, findings)
    progress(_STAGE, 1)
    own = tuple(finding for finding in findings.found[start:] if finding.reach_id)
    return DikeDesign(settings, dem, tuple(drawn), tuple(dikes), river.line if river else line, flood, natural, own)


def _axis(drawn: DrawnDike, dem: Dem, river: River | None) -> Axis:
    if drawn.fault:
        raise drawn.fault
    if drawn.line.length < _SHORTEST_M:
        raise UnusableError("dike_too_short", drawn.line.coords[0])
    corners = shapely.get_coordinates(drawn.line)
    if not (is_on := dem.covers(corners)).all():  # first, since a stray vertex can make a line of any length
        index = int(is_on.argmin())
        chainage_m = np.hypot(*np.diff(corners[: index + 1], axis=0).T).sum()
        raise UnusableError("dike_off_dem", tuple(corners[index]), chainage_m=chainage_m)
    if not drawn.line.is_simple:
        raise UnusableError("dike_crosses_itself")
    axis = Axis.of(drawn.line, dem, drawn.settings.station_spacing_m)
    if (off := np.flatnonzero(np.isnan(axis.ground_m))).size:
        raise UnusableError("dike_off_dem", axis.place(off[0]), chainage_m=axis.chainages_m[off[0]])
    if river and (crossings := shapely.get_coordinates(drawn.line.intersection(river.line))).size:
        raise UnusableError("dike_crosses_river", tuple(crossings[0]))
    if drawn.settings.water_level_m is None:
        if river is None:
            raise UnusableError("dike_no_level")
        for end, upstream in ((0, 1), (-1, -1)):
            outward = upstream * river.lefts[end][::-1] * (-1, 1)
            along_m = river.line.project(shapely.points(axis.points))
            is_past = upstream * (along_m - river.chainages_m[end]) <= 1e-6
            if (past := np.flatnonzero(is_past & ((axis.points - river.points[end]) @ outward > 10))).size:
                raise UnusableError("dike_beyond_river", axis.place(past[0]), chainage_m=axis.chainages_m[past[0]])
    return axis


def _wet_side(axis: Axis, dem: Dem, river: shapely.LineString | None) -> Side:
    """Guess the water's side: that of the river; else the outside of a ring; else the lower."""
    some = np.linspace(0, len(axis.points) - 1, 200).astype(int)
    points, lefts = axis.points[some], axis.lefts[some]
    if river:
        towards = shapely.get_coordinates(river.interpolate(river.project(shapely.points(points)))) - points
        return "left" if np.sign((towards * lefts).sum(axis=1)).sum() >= 0 else "right"
    if np.allclose(points[0], points[-1], rtol=0, atol=1e-3):
        return "right" if shapely.is_ccw(shapely.linearrings(axis.points)) else "left"
    offsets_m = np.linspace(0, max(100, 5 * dem.grid.cell_size_m), 11)
    left_m, right_m = (ground_across_m(dem, points, side * lefts, offsets_m) for side in (1, -1))
    return "left" if np.nansum(left_m - right_m) <= 0 else "right"


def _waters_m(drawn: DrawnDike, axis: Axis, flood: RiverFlood | None) -> Floats:
    first_m, last_m = drawn.settings.water_level_m, drawn.settings.end_water_level_m
    if first_m is not None:
        return np.interp(axis.chainages_m, axis.chainages_m[[0, -1]], [first_m, first_m if last_m is None else last_m])
    assert flood
    along_m = flood.river.line.project(shapely.points(axis.points))
    return np.asarray(np.interp(along_m, flood.river.chainages_m, flood.design_waters_m))


def _sized(
    placed: Sequence[tuple[DrawnDike, Axis, Side]],
    flood: RiverFlood | None,
    dem: Dem,
    faults: dict[DrawnDike, UnusableError],
) -> list[Dike]:
    dikes, lines = [], shapely.MultiLineString([drawn.line for drawn, _, _ in placed])
    for drawn, axis, side in placed:
        if drawn not in faults:
            try:
                dike = size_dike(drawn, axis, side, _waters_m(drawn, axis, flood), dem, lines)
                _ = dike.works  # its earthworks may be unusable too
                dikes.append(dike)
            except UnusableError as fault:
                faults[drawn] = fault
    return dikes


def _wall(dike: Dike) -> DikeWall:
    sizes = (dike.section.crest_width_m / 2, dike.section.water_slope)
    return DikeWall(dike.drawn.line, dike.axis.chainages_m, dike.built_crests_m, *sizes)
