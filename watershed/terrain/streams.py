"""Making the flow follow mapped streams."""

from collections.abc import Sequence

import numpy as np
import shapely
from rasterio.features import rasterize

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.findings import Findings
from watershed.terrain.routing import Routing


def trench_cells(
    lines: Sequence[shapely.LineString], flooded_m: Floats, routing: Routing, rim: Mask, grid: Grid, findings: Findings
) -> Ints:
    """The cells of the lines, and the natural way on from each network's lowest end.

    Without that way, a network that ends inside the DEM would be a hollow and spill wherever its bank is lowest.
    """
    mapped = np.flatnonzero(rasterize(lines, grid.shape, transform=grid.transform, dtype="uint8"))
    mapped = mapped[np.isfinite(flooded_m.flat[mapped])]
    networks = _pieces(mapped, grid.columns)
    tips = np.concatenate([shapely.get_coordinates(shapely.get_point(lines, end)) for end in (0, -1)])
    places, uses = np.unique([grid.row_column(x, y) for x, y in tips], axis=0, return_counts=True)
    places = places[(uses == 1) & (places >= 0).all(axis=1) & (places < grid.shape).all(axis=1)]
    candidates = np.flatnonzero(rim.flat[mapped] | np.isin(mapped, places @ (grid.columns, 1)))
    candidates = candidates[np.argsort(flooded_m.flat[mapped[candidates]], kind="stable")]
    _, firsts = np.unique(networks[candidates], return_index=True)

    network_of = dict(zip(mapped.tolist(), networks.tolist(), strict=True))
    mouths, traced, draining = mapped[candidates[np.sort(firsts)]].tolist(), set[int](), set[int]()
    for mouth in mouths:
        cell = mouth
        while cell >= 0 and cell not in traced and network_of.get(cell) not in draining:
            traced.add(cell)
            cell = int(routing.downstream[cell])
        draining.add(network_of[mouth])
    # The lowest network may well stop at the outlet; where another one goes next is the DEM's guess.
    if loose := [mouth for mouth in mouths[1:] if not rim.flat[mouth]]:
        longest = loose[np.bincount(networks)[[network_of[mouth] for mouth in loose]].argmax()]
        findings.add("warning", "streams_end_loose", at=grid.centre(longest), count=len(loose))
    return np.union1d(mapped, np.fromiter(traced, int))


def _pieces(cells: Ints, columns: int) -> Ints:
    """Number the connected pieces that these sorted cells form."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    spaced = cells + cells // columns  # a blank column, so that no row touches the start of the next
    later = spaced[:, None] + (1, columns, columns + 1, columns + 2)
    ones, sides = np.nonzero(np.isin(later, spaced))
    links = coo_array((np.ones(len(ones)), (ones, np.searchsorted(spaced, later[ones, sides]))), (len(cells),) * 2)
    return np.asarray(connected_components(links, directed=False)[1])
