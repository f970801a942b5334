"""Layers into one GeoPackage."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from watershed._version import __version__
from watershed.findings import Finding
from watershed.outputs.fields import Layers, layer_frame
from watershed.outputs.folder import Writer

FORMAT_VERSION = 1
_SHAPES = dict.fromkeys(("reaches", "flagged_reaches", "channels", "collectors", "streams", "flow_paths"), "LineString")
_SHAPES |= dict.fromkeys(("basins", "wet_land", "areas"), "MultiPolygon")
_SHAPES |= {"dike_footprints": "MultiPolygon", "airfield_drains": "MultiLineString"}
_SHAPES |= dict.fromkeys(("roads", "crossing_streams", "road_ditches"), "LineString") | {
    "crossing_basins": "MultiPolygon"
}


def findings_layer(findings: Sequence[Finding], like: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    rows = (
        vars(f)
        | {"features": ", ".join(f.features) or None, "geometry": None if f.x is None else shapely.Point(f.x, f.y)}
        for f in findings
    )
    return layer_frame("findings", rows, like.crs)


def _flagged_reaches(findings: Sequence[Finding], reaches: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Draw a reach once for each finding that it shares with others, with its own figures."""
    lines = dict(zip(reaches.reach_id, reaches.geometry, strict=True))
    members = (each for finding in findings for each in finding.members if each.reach_id in lines)
    return layer_frame("flagged_reaches", (vars(x) | {"geometry": lines[x.reach_id]} for x in members), reaches.crs)


def _shape_of(name: str, frame: gpd.GeoDataFrame) -> str:
    """Name a layer's geometry: as listed, or else that of its rows, of which the longer name has several parts."""
    return str(_SHAPES.get(name) or max(frame.geom_type.dropna(), key=len, default="Point"))


def geopackage_writer(layers: Layers, findings: Sequence[Finding]) -> Writer:
    def write(path: Path) -> None:
        frames = {**layers, "findings": findings_layer(findings, next(iter(layers.values())))}
        if "reaches" in layers:
            frames["flagged_reaches"] = _flagged_reaches(findings, layers["reaches"])
        try:
            for name, frame in frames.items():
                pyogrio.write_dataframe(
                    frame,
                    path,
                    layer=name,
                    driver="GPKG",
                    geometry_type=_shape_of(name, frame),
                    dataset_options={"VERSION": "1.2"},  # older QGIS warns about later versions
                    dataset_metadata={
                        "watershed_format_version": str(FORMAT_VERSION),
                        "watershed_version": __version__,
                    },
                )
        except (DataLayerError, DataSourceError) as error:
            raise OSError(str(error)) from error

    return write
