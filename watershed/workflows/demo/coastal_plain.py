"""A made-up coastal plain under foothills, with a road on an embankment. The sea lies to the north."""

import geopandas as gpd
import numpy as np
import shapely
from rasterio.features import rasterize
from rasterio.transform import Affine
from scipy import ndimage

from watershed.core.arrays import Floats
from watershed.locale import Message
from watershed.workflows.demo.example import USUAL_PERIODS, Example

_CRS, _WEST_M, _SOUTH_M = "EPSG:32615", 446_000, 1_980_000
_WIDTH_M, _HEIGHT_M, _CELL_M = 10_000, 9_000, 20
_SHAPE = (_HEIGHT_M // _CELL_M, _WIDTH_M // _CELL_M)
_MOUTH_M = (5290, 8810)
_HILLS_END_M = 2300

# The low ground, in km from the south-west corner, each line drawn from its head down.
_VALLEYS_KM = (
    ((2.6, 0.5), (2.9, 1.3), (3.3, 2.1), (3.6, 3.3), (4.3, 4.6), (4.9, 6.0), (5.2, 7.2), (5.3, 9.0)),
    ((3.9, 0.7), (3.7, 1.4), (3.3, 2.1)),
    ((1.9, 1.2), (2.5, 1.7), (3.3, 2.1)),
    ((6.4, 2.5), (6.9, 3.6), (6.7, 4.8), (6.0, 6.0), (5.2, 7.2)),
    ((8.6, 3.0), (7.9, 4.1), (6.7, 4.8)),
    ((8.7, 5.1), (7.7, 5.9), (6.5, 7.0), (5.25, 8.0)),
    ((1.2, 3.2), (1.9, 4.5), (3.2, 5.4), (4.9, 6.0)),
    ((2.5, 3.0), (2.6, 4.1), (3.2, 5.4)),
    ((1.3, 5.9), (2.9, 6.8), (4.2, 7.3), (5.25, 7.7)),
    ((5.1, 2.6), (5.2, 3.8), (4.6, 5.3)),
    ((5.3, 1.1), (5.0, 1.9), (5.1, 2.6)),
    ((6.6, 1.3), (6.4, 2.5)),
    ((7.6, 1.1), (8.7, 1.3), (9.7, 2.2), (9.85, 4.0), (9.8, 6.5), (9.5, 9.0)),
    ((0.6, 0.9), (0.25, 2.2), (0.15, 4.5), (0.25, 7.0), (0.6, 9.0)),
    *(((east_km, 0.45), (east_km + 0.3, 0.0)) for east_km in (1.3, 3.2, 4.7, 6.0, 7.2, 8.8)),
)
_DISTRICT_KM = ((1, 2.3), (9, 2.3), (9, 5.5), (8.1, 7.4), (5.8, 8.7), (5.5, 9), (5, 9), (4.6, 8.4), (2.6, 7.4), (1, 6))
_LEGEND = """class,cover
Maíz,row-crops-straight-good
Caña,small-grain-straight-good
Potrero,pasture-fair
Plátano,orchard
Selva,woods-good
Acahual,woods-poor
Popal,wetland
Poblado,town-medium
"""


def build() -> Example:
    random = np.random.RandomState(7)  # unlike Generator, its stream is fixed for good
    district = shapely.Polygon(np.array(_DISTRICT_KM) * 1000)
    return Example(
        name="Llanura (demo)",
        note=Message("This site is made up: its terrain, land use, soils and rain describe no real place."),
        heights_m=_terrain_m(random),
        crs=_CRS,
        transform=Affine(_CELL_M, 0, _WEST_M, 0, -_CELL_M, _SOUTH_M + _HEIGHT_M),
        layers={"land_use.gpkg": _land_use(random), "soils.gpkg": _soils(), "district.gpkg": _layer([district])},
        texts={"legend.csv": _LEGEND},
        sections={
            "terrain": {
                "dem": "dem.tif",
                "height_unit": "m",
                "outlets": [[_WEST_M + _MOUTH_M[0], _SOUTH_M + _MOUTH_M[1]]],
            },
            "land_use": {"path": "land_use.gpkg", "field": "cover", "legend": "legend.csv"},
            "soils": {"path": "soils.gpkg", "field": "group"},
            "rain": {"depth_48h_mm": 180, "depth_24h_mm": 100, "storm_type": "II", **USUAL_PERIODS},
            "network": {"drain_threshold_ha": 50, "area": "district.gpkg"},
            "design": {"max_velocity_ms": 1.25},
        },
    )


def _noise(random: np.random.RandomState, size_m: float) -> Floats:
    """Smooth relief of unit spread, with bumps about this size."""
    field = ndimage.gaussian_filter(random.standard_normal(_SHAPE), size_m / _CELL_M / 2)
    return np.asarray(field / field.std())


def _terrain_m(random: np.random.RandomState) -> Floats:
    rows, columns = np.indices(_SHAPE)
    x_m, y_m = (columns + 0.5) * _CELL_M, _HEIGHT_M - (rows + 0.5) * _CELL_M
    valleys = [shapely.LineString(np.array(valley) * 1000) for valley in _VALLEYS_KM]
    lowest = rasterize(valleys, _SHAPE, transform=Affine(_CELL_M, 0, 0, 0, -_CELL_M, _HEIGHT_M))
    away_m = ndimage.gaussian_filter(ndimage.distance_transform_edt(lowest == 0, _CELL_M), 1.5)
    # Bend the straight lines, but leave the mouth where it is.
    sway = np.clip(np.hypot(x_m - _MOUTH_M[0], y_m - _MOUTH_M[1]) / 1500, 0, 1) * 3.5
    away_m = ndimage.map_coordinates(
        away_m, [axis + sway * _noise(random, 450) for axis in (rows, columns)], order=1, mode="nearest"
    )

    plain_m = 3.5 + 0.0011 * (_HEIGHT_M - y_m) + 0.0005 * abs(x_m - _MOUTH_M[0])
    plain_m += 1.8 * np.tanh(away_m / 500) + np.tanh(away_m / 300 + 0.2) * (
        0.16 * _noise(random, 350) + 0.04 * _noise(random, 90)
    )
    uphill = np.clip((_HILLS_END_M + 350 + 130 * _noise(random, 700) - 600 - np.hypot(y_m - 600, 250)) / 1300, 0, None)
    gullies = abs(_noise(random, 330)) + 0.35 * abs(_noise(random, 130))
    hills_m = 16 * uphill**2 + np.tanh(uphill**2 * 1.5) * np.tanh(away_m / 550) * (45 + 10 * gullies)
    road_m = 1.3 * np.clip(1.5 - abs(y_m - 6300 - 0.06 * x_m) / _CELL_M, 0, 1)
    return np.asarray(np.round(plain_m + hills_m + road_m, 2))


def _layer(shapes: list[shapely.Geometry], **fields: list[str]) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(fields, geometry=gpd.GeoSeries(shapes).translate(_WEST_M, _SOUTH_M), crs=_CRS)


def _land_use(random: np.random.RandomState) -> gpd.GeoDataFrame:
    frame = shapely.box(0, 0, _WIDTH_M, _HEIGHT_M)
    centres_m = random.uniform((0, 0), (_WIDTH_M, _HEIGHT_M), (160, 2))
    parcels = shapely.voronoi_polygons(shapely.multipoints(centres_m), extend_to=frame, ordered=True)

    def cover(x_m: float, y_m: float) -> str:
        if y_m < _HILLS_END_M:
            choices = ["Selva", "Selva", "Acahual"]
        elif np.hypot(x_m - 7400, y_m - 6500) < 650:
            choices = ["Poblado"]
        elif y_m > 7700:
            choices = ["Popal", "Potrero"]
        else:
            choices = ["Potrero", "Potrero", "Plátano"] if x_m < 4300 else ["Maíz", "Maíz", "Caña"]
        return choices[random.randint(len(choices))]

    return _layer([parcel.intersection(frame) for parcel in parcels.geoms], cover=[cover(*at) for at in centres_m])


def _soils() -> gpd.GeoDataFrame:
    limits_m = (0, _HILLS_END_M + 500, 6000, _HEIGHT_M)
    return _layer([shapely.box(0, limits_m[i], _WIDTH_M, limits_m[i + 1]) for i in range(3)], group=["B", "C", "D"])
