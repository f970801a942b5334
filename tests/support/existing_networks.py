"""Small existing networks, as the layers that a user would give."""

import geopandas as gpd
import shapely

import watershed

CRS, EAST_M, NORTH_M = "EPSG:32615", 500_000, 2_000_000
DITCH = {"bed_width_m": 2, "side_slope": 1.5, "depth_m": 1.5, "manning_n": 0.035}


def layer(*features):
    """Each feature is a point or a list of points, in metres from a corner, and its fields."""
    shapes = [shapely.LineString(at) if isinstance(at, list) else shapely.Point(at) for at, _ in features]
    placed = gpd.GeoSeries(shapes, crs=CRS).translate(EAST_M, NORTH_M)
    return gpd.GeoDataFrame([fields for _, fields in features], geometry=placed)


def ditch(name, points, up_m, down_m, **fields):
    return points, {"name": name, "bed_up_m": up_m, "bed_down_m": down_m} | DITCH | fields


def checked(channels, flow_m3s, out=None, at=(0, 0), project=None, **layers):
    existing = {"channels": layer(*channels), "inflows": layer((at, {"flow_m3s": flow_m3s}))}
    existing |= {key: layer(*own) if isinstance(own, list) else own for key, own in layers.items()}
    return watershed.check({"existing": existing} | (project or {}), out)


def row(result, name):
    return next(each for each in [*result.summary["channels"], *result.summary["structures"]] if each["name"] == name)


def codes(result):
    return {finding.code for finding in result.findings}


def conveyance_m3s(depth_m, width_m=2, side_slope=1.5, manning_n=0.035):
    area_m2 = (width_m + side_slope * depth_m) * depth_m
    return area_m2 ** (5 / 3) / (width_m + 2 * depth_m * (1 + side_slope**2) ** 0.5) ** (2 / 3) / manning_n
