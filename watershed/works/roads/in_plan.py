"""The roads of a plan: where they cross its reaches, and all the rest on the land that those drain."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from watershed.core.progress import Progress
from watershed.design.drain import Remark
from watershed.findings import Findings
from watershed.network.curves import even_points, points_at
from watershed.network.links import Course
from watershed.network.routes import Routes
from watershed.terrain.survey import MeasuredBasins
from watershed.works.roads.basins import Basins
from watershed.works.roads.channel import channel_along
from watershed.works.roads.criteria import RoadCriteria, RoadTerrain
from watershed.works.roads.crossings import Crossing, edge_remarks, stream_crossing
from watershed.works.roads.design import RoadWorks, road_works
from watershed.works.roads.embankments import shows_embankments
from watershed.works.roads.floods import Storms
from watershed.works.roads.model import CrossingSite, Road, headings
from watershed.works.roads.on_drains import DrainAt, drain_crossing
from watershed.works.roads.sites import beside_m, shared_once
from watershed.works.roads.water import CrossingInflow

_NOTABLE_M = 100.0


class PlanRoads:
    """Made once the flows are known. The design of the drains then calls `sized`, and last of all `works`."""

    def __init__(
        self,
        criteria: RoadCriteria,
        terrain: RoadTerrain,
        routes: Routes,
        surveyed: MeasuredBasins,
        storms: Storms,
        findings: Findings,
    ) -> None:
        self.brief, self.country, self.routes, self.surveyed, self.storms = criteria, terrain, routes, surveyed, storms
        self.basins = Basins.of(routes.zones, surveyed.own, routes.drainage, surveyed.outlines)
        self.numbers = {course.reach_id: number for number, course in enumerate(routes.courses)}
        self.places, self.lines = routes.under.by_line(), shapely.STRtree([each.line for each in routes.courses])
        self.on_reach: dict[str, list[Crossing]] = {}
        """The crossings of each reach from its head down, with their land and flood but no structure yet."""
        for site in sorted(self._sites(findings), key=lambda each: each.reach_chainage_m):
            assert site.reach_id
            water, years = self.water(site.reach_id, site.reach_chainage_m), site.road.return_period_years
            flood = water.flood(years, criteria.settings.check_method)
            doubts = flood.cautions if flood else ()
            found = Crossing(site, water.land, water.tc_min(years), water.bed_m, edge_remarks(water), doubts, flood)
            self.on_reach.setdefault(site.reach_id, []).append(found)

    def sized(self, found: Crossing, drain: DrainAt, excavation_per_m3: float) -> Crossing:
        """One of `on_reach` with its culvert, its `head_loss_m` and its `cost`. It reports nothing."""
        return drain_crossing(found, drain, self.brief, excavation_per_m3)

    def works(
        self, on_drains: Iterable[Crossing], excavation_per_m3: float, findings: Findings, progress: Progress
    ) -> RoadWorks:
        """`on_drains` are what `sized` gave for the drains as finally designed."""
        done, crossings = {each.site: each for each in on_drains}, []
        for reach_id, found in ((name, each) for name, listed in self.on_reach.items() for each in listed):
            if self.is_dug(reach_id):
                lack = Remark("warning", "drain_not_designed", {"reach": reach_id})
                crossings.append(done.get(found.site) or replace(found, remarks=(lack, *found.remarks)))
            else:
                water = self.water(reach_id, found.site.reach_chainage_m)
                crossings.append(stream_crossing(found.site, water, self.brief, excavation_per_m3))
        self._report_outside(findings)
        return road_works(self.brief, self.country, self.storms, findings, progress, self, crossings, excavation_per_m3)

    def near(self, point: shapely.Point, within_m: float) -> tuple[str, float] | None:
        courses = (self.routes.courses[number] for number in self.lines.query_nearest(point, max(within_m, 1e-3)))
        return next(((course.reach_id, course.line.project(point)) for course in courses), None)

    def is_dug(self, reach_id: str) -> bool:
        return not self.routes.courses[self.numbers[reach_id]].natural

    def water(self, reach_id: str, chainage_m: float) -> CrossingInflow:
        """Its land is that of the next of the points, at most 250 m apart, at which the plan has measured it."""
        routes, number, settings = self.routes, self.numbers[reach_id], self.brief.settings
        line, dem, places = routes.courses[number].line, routes.drainage.dem, self.places[number]
        cell = int(routes.under.cells[places[abs(routes.under.chainages_m[places] - chainage_m).argmin()]])
        half_m = settings.embankment_width_m / 2 * shows_embankments(dem.grid, settings.embankment_width_m)
        upper_m, here_m, lower_m = dem.ground_m(points_at(line, chainage_m + np.array([-half_m, 0, half_m]))).tolist()
        return CrossingInflow(
            land=self.surveyed.finer_totals[routes.stretches.labels.flat[cell]],
            at_edge=self.basins.at_edge[number],
            channel=channel_along(line, chainage_m, dem, settings.tailwater_n),
            bed_m=min(here_m, (upper_m + lower_m) / 2),
            surface_m=here_m,
            storms=self.storms,
            rain_at=lambda years: self.basins.rain(cell, years, self.storms),
        )

    def _sites(self, findings: Findings) -> list[CrossingSite]:
        roads, courses, grid = self.brief.roads, self.routes.courses, self.routes.drainage.dem.grid
        met: dict[tuple[int, str], list[CrossingSite]] = {}
        for number, road in enumerate(roads):
            for course in (courses[n] for n in sorted(self.lines.query(road.line, "intersects"), reverse=True)):
                met.setdefault((number, course.collector), []).extend(_meetings(number, road, course))
        sites = []
        for (number, _), along in met.items():
            kept = _without_weaving(along, courses, self.numbers, beside_m(roads[number], grid))
            if len(kept) < len(along):
                stray = next(each for each in along if each not in kept)
                values = {"road": roads[number].name, "chainage_m": stray.chainage_m}
                findings.add("warning", "drain_beside_road", at=stray.point, reach_id=stray.reach_id, **values)
            sites += kept

        def on_one_drain(one: CrossingSite, other: CrossingSite) -> bool:
            return len({courses[self.numbers[each.reach_id or ""]].collector for each in (one, other)}) == 1

        return shared_once(sites, on_one_drain)

    def _report_outside(self, findings: Findings) -> None:
        grid, outside_m = self.routes.drainage.dem.grid, 0.0
        for road in self.brief.roads:
            points = even_points(road.line, max(grid.cell_size_m, 10))
            outside_m += road.line.length * (1 - grid.marked(self.routes.zones.mask, points).mean())
        if outside_m > _NOTABLE_M:
            findings.add("warning", "roads_outside_plan", length_km=outside_m / 1000)


def _meetings(number: int, road: Road, course: Course) -> Iterator[CrossingSite]:
    """Downstream. A road through the node between two reaches crosses the lower."""
    parts = shapely.get_parts(course.line.intersection(road.line))
    points = [part if part.geom_type == "Point" else part.centroid for part in parts]
    for chainage_m, point in sorted(((course.line.project(each), each) for each in points), key=lambda pair: pair[0]):
        if course.to_reach is None or course.line.length - chainage_m > 1e-3:
            along_m = road.line.project(point)
            heading = complex(headings(course.line, np.array([chainage_m]), 10)[0])
            from_left = (heading / headings(road.line, np.array([along_m]), 5)[0]).imag < 0
            place = road, number, along_m, (point.x, point.y), heading, bool(from_left), road.width_m
            yield CrossingSite(*place, reach_id=course.reach_id, reach_chainage_m=chainage_m)


def _without_weaving(
    along: list[CrossingSite], courses: list[Course], numbers: dict[str, int], within_m: float
) -> list[CrossingSite]:
    """A line that goes over a road and comes back without leaving its side will be dug on one side."""
    kept: list[CrossingSite] = []
    for site in along:
        if kept and kept[-1].from_left != site.from_left:
            last = kept[-1]
            lines = [courses[numbers[each.reach_id or ""]].line for each in (last, site)]
            between = points_at(site.road.line, np.linspace(last.chainage_m, site.chainage_m, 12))
            if shapely.distance(shapely.multilinestrings(lines), shapely.points(between)).max() <= within_m:
                kept.pop()
                continue
        kept.append(site)
    return kept
