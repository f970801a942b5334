"""The natural streams of the whole DEM, to show where an outlet can go."""

import numpy as np
import shapely

from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.outputs.fields import layer_frame
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.runtime.compiled import announcing_compilation
from watershed.workflows.command import Command, Computed
from watershed.workflows.site import LandStudy, route_site

_LEAST_SHARE_OF_DEM = 1 / 1500
_LEAST_CELLS = 50


def _compute(study: LandStudy, findings: Findings, progress: Progress) -> Computed:
    with announcing_compilation(progress):
        drainage, _ = route_site(study.terrain, findings, progress)
    routing, grid = drainage.routing, drainage.dem.grid
    least_cells = max(_LEAST_CELLS, _LEAST_SHARE_OF_DEM * np.count_nonzero(routing.cells_above))
    cells = np.flatnonzero((routing.cells_above >= least_cells) & (routing.downstream >= 0))
    steps = shapely.linestrings(np.stack([grid.centres(cells), grid.centres(routing.downstream[cells])], axis=1))
    rows = []
    for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(steps), directed=True)):
        last = np.ravel_multi_index(grid.row_column(*line.coords[-2]), grid.shape)  # before it meets another
        rows.append({"area_ha": routing.cells_above[last] * grid.cell_area_ha, "geometry": line.simplify(1e-3)})
    write = geopackage_writer({"streams": layer_frame("streams", rows, grid.crs)}, findings.worst_first())
    return Computed({}, lambda *_: {"streams.gpkg": write}, grid=grid)


STREAMS = Command("streams", ("streams.gpkg",), _compute)
