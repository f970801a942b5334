"""The relief behind the maps."""

import base64
import io
import math

import numpy as np
from PIL import Image
from pyproj import Transformer
from rasterio.enums import Resampling
from rasterio.transform import from_bounds
from rasterio.warp import reproject

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Dem, Grid
from watershed.runtime.workspace import by_cell, thread_count

Box = tuple[float, float, float, float]  # west, south, east, north
_LEAST_PIXELS, _MOST_PIXELS = 900, 2000


def hillshade(dem: Dem, around_m: Box) -> tuple[str, list[list[float]]]:
    """Shade the relief in Web Mercator: a data URL, and its south-west and north-east latitude and longitude."""
    grid = dem.grid
    margin_m = 0.6 * max(around_m[2] - around_m[0], around_m[3] - around_m[1])
    box_m = (
        *np.maximum(np.subtract(around_m[:2], margin_m), grid.bounds_m[:2]),
        *np.minimum(np.add(around_m[2:], margin_m), grid.bounds_m[2:]),
    )
    west, south, east, north = Transformer.from_crs(grid.crs, 3857, always_xy=True).transform_bounds(*box_m)
    cells_across = max(box_m[2] - box_m[0], box_m[3] - box_m[1]) / grid.cell_size_m
    pixel = max(east - west, north - south) / np.clip(2 * cells_across, _LEAST_PIXELS, _MOST_PIXELS)
    rows, columns = max(2, math.ceil((north - south) / pixel)), max(2, math.ceil((east - west) / pixel))
    grey, known = _shaded(dem, box_m, "EPSG:3857", (west, south, east, north), rows, columns)
    pixels = np.dstack([grey, grey, grey, np.uint8(255) * known])
    stream = io.BytesIO()
    Image.fromarray(pixels).save(stream, "WEBP", quality=75, method=2)
    longitudes, latitudes = Transformer.from_crs(3857, 4326, always_xy=True).transform([west, east], [south, north])
    corners = [[latitudes[0], longitudes[0]], [latitudes[1], longitudes[1]]]
    return "data:image/webp;base64," + base64.b64encode(stream.getvalue()).decode(), corners


def printed_relief(dem: Dem, box_m: Box, most_pixels: int) -> str:
    """Shade, in pale greys, exactly that box of the DEM's own grid, as a data URL. A PDF takes a JPEG in as it is."""
    width_m, height_m = box_m[2] - box_m[0], box_m[3] - box_m[1]
    pixel_m = max(max(width_m, height_m) / most_pixels, dem.grid.cell_size_m / 4)
    rows, columns = max(2, round(height_m / pixel_m)), max(2, round(width_m / pixel_m))
    grey, known = _shaded(dem, box_m, dem.grid.crs.to_wkt(), box_m, rows, columns)
    stream = io.BytesIO()
    Image.fromarray(np.where(known, 128 + grey // 2, 255).astype(np.uint8)).save(stream, "JPEG", quality=75)
    return "data:image/jpeg;base64," + base64.b64encode(stream.getvalue()).decode()


def _shaded(dem: Dem, part_m: Box, crs: str, box: Box, rows: int, columns: int) -> tuple[Ints, Mask]:
    """Find greys up to 255, and where the DEM has data. `part_m` is about the same box, in the DEM's own CRS."""
    pixel_m = (part_m[2] - part_m[0]) / columns
    source_m, grid = _thinned(dem, part_m, pixel_m)
    heights_m = np.full((rows, columns), np.nan, np.float32)
    reproject(
        source_m,
        heights_m,
        src_transform=grid.transform,
        src_crs=grid.crs.to_wkt(),
        src_nodata=np.nan,
        dst_transform=from_bounds(*box, columns, rows),
        dst_crs=crs,
        dst_nodata=np.nan,
        resampling=Resampling.cubic_spline if grid.cell_size_m > 1.5 * pixel_m else Resampling.bilinear,
        num_threads=thread_count(),
    )
    del source_m
    lit = np.asarray(np.gradient(heights_m, axis=0))
    lit += np.gradient(heights_m, axis=1)  # rises away from a light in the north-west
    del heights_m
    known = np.isfinite(lit)
    lit[~known] = 0
    # Scaled to the site and compressed, so that a plain shows its relief beside hills.
    sample = abs(lit[::3, ::3])
    usual, steepest = np.percentile(sample[sample > 0], [50, 99]).tolist() if sample.any() else (1.0, 1.0)

    def grey(lit: Floats) -> Ints:
        shade = np.arcsinh(lit / usual / 2) / math.asinh(steepest / usual / 2)
        return np.asarray(np.clip(218 + 85 * shade - 48 * shade.clip(0), 110, 255), np.uint8)

    return by_cell(grey, lit), known


def _thinned(dem: Dem, box_m: Box, pixel_m: float) -> tuple[Floats, Grid]:
    """Average the DEM around the box over squares of cells that are no larger than a pixel."""
    side = max(1, min(int(pixel_m / dem.grid.cell_size_m + 0.1), min(dem.grid.shape) // 2))
    margin_m = 0.1 * max(box_m[2] - box_m[0], box_m[3] - box_m[1]) + 4 * side * dem.grid.cell_size_m
    corners = np.array([[box_m[0] - margin_m, box_m[3] + margin_m], [box_m[2] + margin_m, box_m[1] - margin_m]])
    rows, columns = (
        slice(int(np.clip(first, 0, size - side)), int(np.clip(last, side, size)))
        for (first, last), size in zip(dem.grid.rows_columns(corners), dem.grid.shape, strict=True)
    )
    heights_m, grid = dem.heights_m[rows, columns], dem.grid.cropped((rows, columns))
    down, across = grid.rows // side, grid.columns // side
    means_m = np.empty((down, across), np.float32)
    for row in range(down):
        sums_m = heights_m[row * side : (row + 1) * side, : across * side].sum(axis=0, dtype=float)
        means_m[row] = sum(sums_m[column::side] for column in range(side)) / side**2
    sizes_m = side * grid.cell_width_m, side * grid.cell_height_m
    return means_m, Grid(grid.crs, grid.west_m, grid.north_m, *sizes_m, down, across)
