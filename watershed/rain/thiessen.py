"""Which gauge is nearest to each part of a basin."""

from collections.abc import Sequence

import numpy as np
import shapely

from watershed.core.arrays import Floats


def thiessen_shares(outlines: Sequence[shapely.MultiPolygon], gauges: Sequence[shapely.Point]) -> Floats:
    """Find the share of each outline's area (a row) in each gauge's polygon. The gauges must all differ."""
    everything = shapely.box(*shapely.total_bounds([*outlines, *gauges])).buffer(1000)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.MultiPoint(gauges), extend_to=everything))
    lands = np.array(outlines, dtype=object)
    areas = np.zeros((len(outlines), len(gauges)))
    for number, gauge in enumerate(gauges):
        cell = cells[np.argmin(shapely.distance(cells, gauge))]
        shapely.prepare(cell)
        inside = shapely.contains(cell, lands)
        cut = shapely.intersects(cell, lands) & ~inside
        areas[inside, number] = shapely.area(lands[inside])
        areas[cut, number] = shapely.area(shapely.intersection(shapely.make_valid(lands[cut]), cell))
    return np.asarray(areas / areas.sum(axis=1, keepdims=True))
