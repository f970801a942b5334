"""Ground of known shape for dikes and airfields, in metres east and north of its south-west corner."""

import numpy as np
import shapely
from rasterio.transform import Affine

from tests.support.terrains import NORTH, WEST, write_layer, write_raster
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.project import Terrain
from watershed.project.dikes import Dikes
from watershed.workflows.dikes import read_and_design_dikes


def write_ground(folder, height_of, width=400, length=400, cell=2.0):
    x, y = np.meshgrid(np.arange(cell / 2, width, cell), np.arange(length - cell / 2, 0, -cell))
    heights = (height_of(x, y) + 0 * x).astype("float32")
    heights[0, 0] += 0.001  # a DEM of one height is refused
    return write_raster(folder / "dem.tif", heights, transform=Affine(cell, 0, WEST, 0, -cell, NORTH + length))


def placed(shape):
    return shapely.transform(shape, lambda points: np.add(points, (WEST, NORTH)))


def write_lines(path, lines, **fields):
    shapes = (line if isinstance(line, shapely.Geometry) else shapely.LineString(line) for line in lines)
    return write_layer(path, map(placed, shapes), **fields)


def designed(dem, lines, fields=None, river=None, **settings):
    """The design, and its findings by code."""
    findings = Findings()
    settings["lines"] = write_lines(dem.parent / "lines.gpkg", lines, **fields or {})
    if river:
        settings["river"] = write_lines(dem.parent / "river.gpkg", [river])
    ground = read_dem(Terrain(dem=dem, height_unit="m"), findings)
    design = read_and_design_dikes(Dikes(**settings), ground, findings, silent)
    return design, {finding.code: finding for finding in findings.found}
