"""The laterals of a herringbone, and the land that each pipe drains."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from watershed.works.subdrains.pipework import Pipe, Pipework, along

_REACH = 0.75  # in spacings: land farther than this from every pipe is a gap
_LEAST_GAP = 0.03  # in square spacings
_SHORTEST = 0.5  # in spacings
_PIPE_COST = 0.2  # in spacings: between rival combs, the width of gap that pays for a pipe
_MOST_PARENTS = 6


def lay_laterals(work: Pipework, angle_deg: float) -> None:
    """Lay laterals on both sides of each collector, staggered; then on laterals, in corners and behind holes."""
    angle, collectors = math.radians(angle_deg), list(work.pipes)
    inside = [pipe for pipe in collectors if work.area.intersection(pipe.line).length > 0.1]
    for number, pipe in sorted(enumerate(collectors), key=lambda each: -round(each[1].length_m, 2)):
        below_m = sum(each.length_m for each in collectors[:number] if each.branch == pipe.branch)
        own = shapely.MultiLineString([each.line for each in collectors if each.branch == pipe.branch])
        others = shapely.MultiLineString([each.line for each in inside if each.branch != pipe.branch])
        for turn, phase in ((angle, 0.25), (-angle, 0.75)):
            ribs = [_shared(rib, own, others, work.spacing_m) for rib in _comb(work, number, turn, phase, below_m)]
            work.add([rib for rib in ribs if rib.length_m >= _SHORTEST * work.spacing_m])
    gaps = _gaps(work, work.area, work.pipes)
    while gaps:
        gaps.sort(key=lambda gap: gap.area)
        gap = gaps.pop()
        if ribs := _best_comb(work, gap, angle) or _spur(work, gap):
            work.add(ribs)
            gaps = [part for each in (*gaps, gap) for part in _gaps(work, each, ribs)]


def _comb(work: Pipework, parent: int, turn: float, phase: float, below_m: float = 0) -> Iterator[Pipe]:
    """Parallel laterals on one side of a pipe, a spacing apart."""
    pipe, parting = work.pipes[parent], abs(math.sin(turn))
    step_m = work.spacing_m / parting
    for chainage_m in np.arange((phase * step_m - below_m) % step_m, pipe.length_m, step_m):
        low = along(pipe.low, pipe.heading, float(chainage_m))
        length_m = work.free_length_m(low, pipe.heading + turn, parting)
        if length_m >= _SHORTEST * work.spacing_m:
            yield Pipe("lateral", low, along(low, pipe.heading + turn, length_m), parent)


def _shared(rib: Pipe, own: shapely.Geometry, others: shapely.Geometry, spacing_m: float) -> Pipe:
    """Cut a lateral where another collector is nearer, which leaves that one room for laterals of its own."""
    lengths_m = np.arange(0, rib.length_m, spacing_m / 10)
    points = shapely.points([along(rib.low, rib.heading, length_m) for length_m in lengths_m])
    is_theirs = shapely.distance(points, others) < shapely.distance(points, own)
    if not is_theirs.any():
        return rib
    return replace(rib, high=along(rib.low, rib.heading, float(lengths_m[is_theirs.argmax()])))


def _reach_of(work: Pipework, pipes: list[Pipe]) -> shapely.Geometry:
    return shapely.union_all(shapely.buffer([pipe.line for pipe in pipes], _REACH * work.spacing_m, quad_segs=4))


def _gaps(work: Pipework, land: shapely.Geometry, pipes: list[Pipe]) -> list[shapely.Polygon]:
    near = [pipe for pipe in pipes if land.dwithin(pipe.line, _REACH * work.spacing_m)]
    parts = shapely.get_parts(land.difference(_reach_of(work, near)) if near else land)
    return [part for part in parts if part.area > _LEAST_GAP * work.spacing_m**2]


def _best_comb(work: Pipework, gap: shapely.Polygon, angle: float) -> list[Pipe]:
    spacing_m, best, best_m2 = work.spacing_m, list[Pipe](), 0.0
    around = gap.buffer(spacing_m, quad_segs=4)
    frontages_m = {
        int(n): around.intersection(work.pipes[n].line).length for n in sorted(work.index.query(around, "intersects"))
    }
    for parent in sorted(frontages_m, key=lambda number: -frontages_m[number])[:_MOST_PARENTS]:
        for turn, phase in ((turn, phase) for turn in (angle, -angle) for phase in (0.25, 0.5, 0.75)):
            ribs = [rib for rib in _comb(work, parent, turn, phase) if _helps(work, rib, gap)]
            gain_m2 = gap.intersection(_reach_of(work, ribs)).area if ribs else 0
            gain_m2 -= _PIPE_COST * spacing_m * sum(rib.length_m for rib in ribs)
            if gain_m2 > best_m2:
                best, best_m2 = ribs, gain_m2
    return best


def _helps(work: Pipework, rib: Pipe, gap: shapely.Polygon) -> bool:
    return bool(gap.intersection(_reach_of(work, [rib])).area > _LEAST_GAP * work.spacing_m**2)


def _spur(work: Pipework, gap: shapely.Polygon) -> list[Pipe]:
    """One lateral at any angle, towards the middle of a gap that no comb reaches. Never against the flow."""
    target = gap.representative_point()
    near = work.index.query(gap, "dwithin", 2 * work.spacing_m)
    for parent in sorted(map(int, near), key=lambda number: (target.distance(work.pipes[number].line), number)):
        pipe = work.pipes[parent]
        x, y = shapely.shortest_line(pipe.line, target).coords[0]
        heading = math.atan2(target.y - y, target.x - x)
        length_m = work.free_length_m((x, y), heading, 1)
        rib = Pipe("lateral", (x, y), along((x, y), heading, length_m), parent)
        joins_well = math.cos(heading - pipe.heading) > -0.01 or pipe.parent is None
        if joins_well and length_m >= _SHORTEST * work.spacing_m and _helps(work, rib, gap):
            return [rib]
    return []


def drained_land(work: Pipework) -> list[shapely.MultiPolygon]:
    """For each pipe, the part of the polygon that is nearer to it than to any other."""
    counts = [math.ceil(8 * pipe.length_m / work.spacing_m) for pipe in work.pipes]
    points = np.vstack(
        [
            np.add(pipe.low, np.outer((np.arange(count) + 0.5) / count, np.subtract(pipe.high, pipe.low)))
            for pipe, count in zip(work.pipes, counts, strict=True)
        ]
    )
    # Points in line and on circles defeat the diagram's arithmetic, unless they are near the origin and shaken.
    origin = points.mean(axis=0)
    points += np.random.default_rng(0).uniform(-1, 1, points.shape) * 1e-5 * work.spacing_m - origin
    area = shapely.transform(work.area, lambda xy: xy - origin)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), extend_to=area, ordered=True))
    lands = []
    for own in np.split(cells, np.cumsum(counts)[:-1]):
        parts = shapely.get_parts(shapely.transform(area.intersection(shapely.union_all(own)), lambda xy: xy + origin))
        lands.append(shapely.MultiPolygon([part for part in parts if part.area]))
    return lands
