"""Projects on the reference sites. The legends and the rain are ours, and are no design values for these places."""

import geopandas as gpd
import numpy as np
import shapely

from watershed import Project
from watershed.workflows.demo.writing import write_example

OOSTRUM_COVERS = (
    "row-crops-straight-good small-grain-straight-good row-crops-straight-good row-crops-straight-good "
    "row-crops-straight-good row-crops-straight-good orchard pasture-fair woods-good woods-good brush fallow water "
    "town-medium paved"
)


def table(path, heading, rows):
    path.write_text(f"class,{heading}\n" + "".join(f"{key},{value}\n" for key, value in rows), encoding="utf-8")
    return path


def demo(data, folder):
    return Project.load(write_example("plain", folder, "en")[0]).model_dump(exclude_unset=True)


def oostrum(data, folder):
    legend = table(folder / "legend.csv", "cover", enumerate(OOSTRUM_COVERS.split(), 1))
    return {
        "terrain": {"dem": data / "oostrum/AHN25.tif"},
        "land_use": {"path": data / "oostrum/sobek_landuse_greenhouse.tif", "legend": legend, "curve_number": 75},
        "soils": {"group": "B"},
        "rain": {"depth_48h_mm": 150, "depth_24h_mm": 60},
    }


def mississippi_delta(data, folder):
    return {
        "terrain": {"dem": data / "mississippi_delta/meras_100m_dem.tif", "height_unit": "ft"},
        "land_use": {"curve_number": 80},
        "rain": {"depth_48h_mm": 150, "depth_24h_mm": 90},
        "network": {"drain_threshold_ha": 200},
    }


def robit(data, folder):
    covers = enumerate(["water", "row-crops-straight-good", "pasture-fair", "woods-fair"], 1)
    groups = [(soil, "D") for soil in (106, 108, 178, 198)]
    return {
        "terrain": {
            "dem": data / "robit/DEM/srtm_30m",
            "outlets": data / "robit/MainOutlet/MainOutlet.shp",
            "streams": data / "robit/RobitStreams/robReach.shp",
        },
        "land_use": {"path": data / "robit/Landuse/roblandusenew", "legend": table(folder / "l.csv", "cover", covers)},
        "soils": {"path": data / "robit/Soil/mowr_soil90", "legend": table(folder / "s.csv", "group", groups)},
        "rain": {"depth_48h_mm": 110, "depth_24h_mm": 60},
    }


def nucice(data, folder):
    covers = table(folder / "l.csv", "cover", [("OP", "row-crops-straight-good"), ("ETK", "brush"), ("AZP", "paved")])
    groups = table(folder / "s.csv", "group", [("SAL", "B"), ("L", "C")])
    return {
        "terrain": {"dem": data / "nucice/dem.tif", "crs": "EPSG:5514", "outlets": [[-712761.7, -1060937.4]]},
        "land_use": {"path": data / "nucice/landuse.shp", "field": "LandUse", "legend": covers},
        "soils": {"path": data / "nucice/soils.shp", "field": "Soil", "legend": groups},
        "rain": {"depth_48h_mm": 80, "depth_24h_mm": 45},
        "network": {"drain_threshold_ha": 5},
    }


def traced_loosely(reaches, path):
    """The collectors of a plan as a person would trace them: few points, either way, and missing at the junctions."""
    random, lines = np.random.RandomState(0), []
    for _, chain in reaches[reaches.status != "natural"].groupby("collector", sort=False):
        line = shapely.line_merge(shapely.multilinestrings(chain.geometry.to_numpy()), directed=True)
        if line.length > 500:
            points = shapely.get_coordinates(line.simplify(6))
            points[-1] += random.uniform(-6, 6, 2) * chain.to_reach.notna().all()
            lines.append(shapely.LineString(points[:: random.choice([1, -1])]))
    gpd.GeoSeries(lines, crs=reaches.crs).to_crs(4326).to_file(path)
    return path


def road_grid(reaches, path):
    """Three roads each way over a plan."""
    (west, south, east, north), shares = reaches.total_bounds, np.array([0.27, 0.52, 0.77])
    lines = [shapely.LineString([(x, south), (x, north)]) for x in west + shares * (east - west)]
    lines += [shapely.LineString([(west, y), (east, y)]) for y in south + shares * (north - south)]
    gpd.GeoSeries(lines, crs=reaches.crs).to_file(path)
    return path
