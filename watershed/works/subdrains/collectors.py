"""The collectors of a herringbone: down the middle of each arm of a polygon, or as the user drew them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import networkx as nx
import numpy as np
import shapely
from scipy.spatial import Voronoi

from watershed.core.arrays import Floats
from watershed.errors import InputError
from watershed.works.subdrains.pipework import TOUCH_M, Pipework, Xy, along

SNAP_M = 0.5
_MOST_EDGE_POINTS = 3000
_MOST_STRAY = 0.5  # of a straight run from the middle line, as a share of the room beside it


def lay_collectors(work: Pipework, outlet: Xy) -> None:
    """Lay collectors along the polygon's medial axis, without its spurs into corners, the farthest arm first."""
    if work.area.interiors:  # holes that no collector would meet need none to go round them
        solid = Pipework(shapely.Polygon(work.area.exterior), work.spacing_m)
        lay_collectors(solid, outlet)
        holes = shapely.MultiPolygon([shapely.Polygon(ring) for ring in work.area.interiors])
        if not len(solid.index.query(holes, "dwithin", SNAP_M)):
            work.add(solid.pipes)
            return
    x, y = shapely.shortest_line(work.area, shapely.Point(outlet)).coords[0]
    entry, parent = outlet, None
    if math.dist((x, y), outlet) > TOUCH_M / 2:
        work.add_collector([outlet, (x, y)], None)
        entry, parent = (x, y), 0
    nodes, rooms_m, axis = _medial_axis(work)
    in_sight = shapely.covers(work.room, shapely.linestrings([(entry, node) for node in nodes]))
    if not in_sight.any():
        raise InputError(
            "The fill is too narrow at the outlet to lay a collector. Move the outlet, or draw collectors."
        )
    # The entry joins the axis at the centre of the circle that touches it.
    root = int(np.where(in_sight, np.hypot(*(nodes - entry).T) - 1.0001 * rooms_m, np.inf).argmin())
    arms = _arms(axis, root, rooms_m, work.spacing_m)
    first = arms[0]
    if math.dist(entry, nodes[first[-1]]) < work.spacing_m / 2:  # an outlet in the very middle
        first = [int(np.where(in_sight, np.hypot(*(nodes - entry).T) + 1.2 * rooms_m, 0).argmax())]
    _add(work, np.vstack([entry, nodes[first]]), np.append(0, rooms_m[first]), parent)
    for arm in arms[1:]:
        gaps_m = work.distances_m(nodes[arm])
        is_clear = gaps_m > 1.2 * _MOST_STRAY * rooms_m[arm]
        start = int(is_clear.argmax())
        end = start + int(np.append(is_clear[start:], False).argmin())  # round a hole, it meets another arm again
        while end > start and gaps_m[end - 1] < work.spacing_m:
            end -= 1
        if end > start:
            parent, joint = work.nearest(tuple(nodes[arm[max(start - 1, 0)]]))
            kept = arm[start:end]
            _add(work, np.vstack([joint, nodes[kept]]), np.append(0, rooms_m[kept]), parent)


def _medial_axis(work: Pipework) -> tuple[Floats, Floats, nx.Graph]:
    """Find the nodes of the polygon's medial axis, their distances from the edge, and its graph."""
    area = work.area
    step_m = max(min(work.spacing_m, area.area / area.length) / 4, area.length / _MOST_EDGE_POINTS)
    edge = np.unique(shapely.get_coordinates(area.simplify(step_m / 50).segmentize(step_m)), axis=0)
    diagram = Voronoi(edge - edge.mean(axis=0))
    nodes, ridges = diagram.vertices + edge.mean(axis=0), np.array(diagram.ridge_vertices)
    ridges = ridges[(ridges >= 0).all(axis=1)]
    ridges = ridges[shapely.covers(work.room, shapely.linestrings(nodes[ridges]))]
    used, numbers = np.unique(ridges, return_inverse=True)
    nodes, axis = nodes[used], nx.Graph()
    axis.add_weighted_edges_from((int(a), int(b), math.dist(nodes[a], nodes[b])) for a, b in numbers.reshape(-1, 2))
    return nodes, shapely.distance(area.boundary, shapely.points(nodes)), axis


def _arms(axis: nx.Graph, root: int, rooms_m: Floats, spacing_m: float) -> list[list[int]]:
    """Divide the axis into paths. Narrowing counts twice against length, so one ends where a corner's spur begins."""
    before, far_m = nx.dijkstra_predecessor_and_distance(axis, root)
    taken, arms = {root}, list[list[int]]()
    while True:
        joints = dict[int, int]()
        for node in far_m:  # nearest first
            joints[node] = node if node in taken else joints[before[node][0]]
        gains_m = {n: far_m[n] - far_m[joint] + 2 * (rooms_m[n] - rooms_m[joint]) for n, joint in joints.items()}
        arm = [max(gains_m, key=gains_m.__getitem__)]
        if gains_m[arm[0]] < spacing_m:
            return arms or [[root]]
        while arm[-1] not in taken:
            arm.append(before[arm[-1]][0])
        taken.update(arm)
        arms.append(arm[::-1])


def _add(work: Pipework, points: Floats, rooms_m: Floats, parent: int | None) -> None:
    """Add a collector of as few straight runs as stay near the points; the last goes on towards the edge."""
    path: list[Xy] = [(float(x), float(y)) for x, y in points]

    def bends(first: int, last: int) -> list[Xy] | None:
        chord = shapely.LineString([path[first], path[last]])
        is_free = work.room.covers(chord) and not work.crosses(path[first], path[last])
        if last == first + 1:
            return [path[last]] if is_free else None
        strays_m = shapely.distance(chord, shapely.points(points[first + 1 : last]))
        if is_free and (strays_m <= np.maximum(_MOST_STRAY * rooms_m[first + 1 : last], SNAP_M)).all():
            return [path[last]]
        middle = first + 1 + int(strays_m.argmax())
        lower = bends(first, middle)
        return lower and (lower + (bends(middle, last) or []) if lower[-1] == path[middle] else lower)

    corners = path[:1]
    for corner in bends(0, len(path) - 1) or ():
        if math.dist(corner, corners[-1]) > 10 * TOUCH_M:
            corners.append(corner)
    if len(corners) > 1:
        work.add_collector(corners, parent)
        last = work.pipes[-1]
        high = along(last.high, last.heading, work.free_length_m(last.high, last.heading, 1))
        work.pipes.pop()
        work.add([replace(last, high=high)])


def take_collectors(work: Pipework, outlet: Xy, lines: Sequence[shapely.LineString]) -> None:
    """Add collectors drawn in any order and direction. Each has an end at the outlet or on another."""
    waiting = [line.simplify(10 * TOUCH_M) for line in lines]

    def joint_of(end: Xy) -> tuple[int | None, Xy] | None:
        places = [(None, outlet), *([work.nearest(end)] if work.pipes else [])]
        return next((place for place in places if math.dist(place[1], end) <= SNAP_M), None)

    while waiting:
        ends = ((line, list(line.coords)[::way]) for line in waiting for way in (1, -1))
        found = next(((line, points, place) for line, points in ends if (place := joint_of(points[0]))), None)
        if found is None:
            x, y = waiting[0].coords[0]
            raise InputError(
                "The collector that starts at {x:.1f}, {y:.1f} does not lead to the outlet. End each line within 0.5 m "
                "of the outlet or of another collector."
            ).format(x=x, y=y)
        line, (_, *points), (parent, joint) = found
        points = [joint, *(point for point in points if math.dist(point, joint) > 10 * TOUCH_M)]
        meets = len(points) < 2 or line.is_closed or not line.is_simple or joint_of(points[-1])
        if meets or any(map(work.crosses, points, points[1:])):
            x, y = line.coords[0]
            raise InputError(
                "The collector that starts at {x:.1f}, {y:.1f} crosses a collector, closes a loop or is under 0.5 m "
                "long. Draw a tree, with one way to the outlet."
            ).format(x=x, y=y)
        work.add_collector(points, parent)
        waiting.remove(line)
