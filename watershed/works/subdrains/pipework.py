"""A tree of straight pipes that grows from an outlet, inside a polygon, and never crosses itself."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from watershed.core.arrays import Floats

Xy = tuple[float, float]
TOUCH_M = 0.001
_STEPS_IN_A_SPACING = 10


@dataclass(frozen=True)
class Pipe:
    kind: Literal["collector", "lateral"]
    low: Xy
    high: Xy
    parent: int | None  # the earlier pipe on which its low end lies; None at the outlet
    branch: int = -1  # shared by the straight runs of one collector

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString([self.high, self.low])

    @property
    def length_m(self) -> float:
        return math.dist(self.low, self.high)

    @property
    def heading(self) -> float:
        """The direction upstream, in radians from east."""
        return math.atan2(self.high[1] - self.low[1], self.high[0] - self.low[0])


def along(start: Xy, heading: float, distance_m: float) -> Xy:
    return start[0] + distance_m * math.cos(heading), start[1] + distance_m * math.sin(heading)


class Pipework:
    def __init__(self, area: shapely.Polygon, spacing_m: float) -> None:
        self.area, self.spacing_m = area, spacing_m
        self.room = area.buffer(TOUCH_M, join_style="mitre")
        shapely.prepare(self.room)
        self.pipes: list[Pipe] = []
        self.index = shapely.STRtree([])

    def add(self, pipes: list[Pipe]) -> None:
        self.pipes += pipes
        self.index = shapely.STRtree([pipe.line for pipe in self.pipes])

    def add_collector(self, points: list[Xy], parent: int | None) -> None:
        """Add a collector through these points, from its low end up."""
        first = len(self.pipes)
        parents = [parent, *range(first, first + len(points) - 2)]
        self.add([Pipe("collector", *run, first) for run in zip(points, points[1:], parents, strict=False)])

    def nearest(self, point: Xy) -> tuple[int, Xy]:
        """Find the nearest pipe and the place on it. At a joint it is the lower pipe."""
        target = shapely.Point(point)
        number = int(min(self.index.query_nearest(target, all_matches=True)))
        x, y = shapely.shortest_line(self.pipes[number].line, target).coords[0]
        return number, (x, y)

    def distances_m(self, points: Floats) -> Floats:
        if not self.pipes:
            return np.full(len(points), np.inf)
        return np.asarray(self.index.query_nearest(shapely.points(points), return_distance=True, all_matches=False)[1])

    def crosses(self, start: Xy, end: Xy) -> bool:
        """Whether a pipe would touch another anywhere but at its start."""
        share = min(1.0, 10 * TOUCH_M / max(math.dist(start, end), TOUCH_M))
        line = shapely.LineString([np.add(start, share * np.subtract(end, start)), end])
        return bool(len(self.index.query(line, "intersects")))

    def free_length_m(self, start: Xy, heading: float, parting: float) -> float:
        """How far a pipe may run: to a quarter of a spacing from the edge, or half of one from another pipe.

        `parting` is how fast it leaves the pipe that it starts on, in m/m.
        """
        if not self.room.contains(origin := shapely.Point(start)):
            return 0.0
        ray = shapely.LineString([start, along(start, heading, self.room.exterior.length)])
        inside_m = origin.distance(ray.intersection(self.room.boundary)) - self.spacing_m / 4
        step_m = self.spacing_m / _STEPS_IN_A_SPACING
        if inside_m < step_m:
            return 0.0
        lengths_m = np.linspace(0, inside_m, math.ceil(inside_m / step_m) + 1)
        points = np.add(start, np.outer(lengths_m, (math.cos(heading), math.sin(heading))))
        crowded = self.distances_m(points) < 0.499 * np.minimum(self.spacing_m, parting * lengths_m)
        free_m = float(lengths_m[crowded.argmax() - 1] if crowded.any() else inside_m)
        return 0.0 if not free_m or self.crosses(start, along(start, heading, free_m)) else free_m
