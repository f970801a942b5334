"""Layers as QGIS has them, as files that the engine can read.

A layer that is simply a file is named by its path. Any other is copied: one with unsaved edits, a filter, a selection
or joined fields, and one in memory or in a database. It is taken hold of on the main thread, and copied on a worker.
"""

from __future__ import annotations

import hashlib
import re
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, NamedTuple

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeatureRequest,
    QgsProviderRegistry,
    QgsRasterFileWriter,
    QgsRasterLayer,
    QgsRasterPipe,
    QgsVectorFileWriter,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from .engine import Json, Watch
from .errors import RefusalError, cannot_write
from .words import tr

PLAIN_SUFFIXES = (".gpkg", ".shp", ".geojson", ".fgb")


class LayerCopy(NamedTuple):
    """A layer that is yet to be written. `write` takes a folder and returns the source."""

    write: Callable[[Path, Watch], Json]


def written(values: Mapping[str, Any], folder: Path, watch: Watch) -> Json:
    return {name: each.write(folder, watch) if isinstance(each, LayerCopy) else each for name, each in values.items()}


def source_of(layer: Any, is_dem: bool = False) -> Json | LayerCopy:
    if not layer.isValid():
        raise RefusalError(tr("The layer “{name}” cannot be read. Repair its data source.", name=layer.name()))
    if isinstance(layer, QgsRasterLayer):
        return _raster(layer, is_dem)
    if file := _vector_file(layer):
        return {**file, **_assigned_crs(layer)}
    held = QgsVectorLayerFeatureSource(layer)
    return features_copy(layer.name(), layer.fields(), layer.crs(), lambda: held.getFeatures(QgsFeatureRequest()))


def _assigned_crs(layer: Any) -> Json:
    crs = layer.crs()
    if not crs.isValid() or crs == layer.dataProvider().crs():
        return {}
    return {"crs": crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt()}


def _vector_file(layer: Any) -> Json | None:
    provider = layer.dataProvider()
    if layer.providerType() != "ogr" or layer.isModified() or layer.fields().names() != provider.fields().names():
        return None
    parts = {
        key: value for key, value in QgsProviderRegistry.instance().decodeUri("ogr", layer.source()).items() if value
    }
    path, name = Path(parts.pop("path", "")), parts.pop("layerName", None)
    if parts or layer.subsetString() or path.suffix.lower() not in PLAIN_SUFFIXES or not path.is_file():
        return None
    if name is None and len(provider.subLayers()) > 1:
        return None
    return {"path": str(path.absolute()), "layer": name} if name else {"path": str(path.absolute())}


def _file_name(layer_name: str, suffix: str) -> str:
    """Name a copy after its layer, since the engine's messages name the file."""
    return (re.sub(r"[^\w\- ]+", "_", layer_name).strip()[:60] or "layer") + suffix


def features_copy(name: str, fields: Any, crs: Any, features: Callable[[], Iterable[Any]]) -> LayerCopy:
    def write(folder: Path, watch: Watch) -> Json:
        # Unsaved features have negative ids. In this order they are numbered as they will be once saved.
        listed = sorted(features(), key=lambda feature: (feature.id() < 0, abs(feature.id())))
        if not listed:
            raise RefusalError(tr("The layer “{name}” has no features, or none is selected.", name=name))
        digest = hashlib.sha256(repr((fields.names(), crs.toWkt())).encode())
        for feature in listed:
            watch.check()
            for index, (field, value) in enumerate(zip(fields, feature.attributes())):
                if _is_placeholder(field, value):
                    feature.setAttribute(index, None)
            digest.update(bytes(feature.geometry().asWkb()) + repr(feature.attributes()).encode())
        # Named by content, so that the engine sees an unchanged layer as the file that it already knows.
        path = folder / digest.hexdigest()[:12] / _file_name(name, ".gpkg")
        if not path.exists():
            _write_features(path, fields, crs, listed)
        return {"path": str(path)}

    return LayerCopy(write)


def _is_placeholder(field: Any, value: Any) -> bool:
    """Tell whether a value only stands for the number that the database will give, as "Autogenerate" does."""
    return type(value).__name__ == "QgsUnsetAttributeValue" or (field.isNumeric() and isinstance(value, str))


def _write_features(path: Path, fields: Any, crs: Any, features: list[Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    aside, options = path.with_name("unfinished.gpkg"), QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = "GPKG", "features", "UTF-8"
    options.layerOptions = ["FID=watershed_fid", "SPATIAL_INDEX=NO"]  # a line that was split has its fid twice
    writer = QgsVectorFileWriter.create(
        str(aside), fields, QgsWkbTypes.Type.Unknown, crs, QgsCoordinateTransformContext(), options
    )
    failed = writer.hasError() != QgsVectorFileWriter.WriterError.NoError or not writer.addFeatures(features)
    why = writer.errorMessage()
    del writer  # closes the file
    if failed:
        raise cannot_write(path, why)
    aside.replace(path)


def _raster(layer: Any, is_dem: bool) -> Json | LayerCopy:
    provider, name = layer.dataProvider(), layer.name()
    if not provider.xSize():
        raise RefusalError(
            tr("The layer “{name}” is a map service. Export the part that you need as a GeoTIFF.", name=name)
        )
    blanks = [(each.min(), each.max()) for each in provider.userNoDataValues(1)]
    extra = _assigned_crs(layer)
    if is_dem and len(blanks) == 1 and blanks[0][0] == blanks[0][1]:
        extra["nodata"] = blanks.pop()[0]
    if blanks:
        raise RefusalError(
            tr(
                "The layer “{name}” has no-data values that are set only in QGIS. Set them in its file, or clear them.",
                name=name,
            )
        )
    if layer.providerType() == "gdal" and (path := Path(layer.source())).exists():
        return {"path": str((path.parent if path.suffix.lower() == ".adf" else path).absolute()), **extra}
    pipe, place = QgsRasterPipe(), (provider.xSize(), provider.ySize(), provider.extent(), layer.crs())
    pipe.set(provider.clone())

    def write(folder: Path, watch: Watch) -> Json:
        (folder := folder / "rasters").mkdir(parents=True, exist_ok=True)
        aside = folder / "unfinished.tif"
        error = QgsRasterFileWriter(str(aside)).writeRaster(pipe, *place, QgsCoordinateTransformContext())
        if error != QgsRasterFileWriter.WriterError.NoError:
            raise cannot_write(aside, error)
        digest = hashlib.sha256()
        with aside.open("rb") as stream:
            while block := stream.read(1 << 20):
                digest.update(block)
        path = folder / digest.hexdigest()[:12] / _file_name(name, ".tif")
        path.parent.mkdir(exist_ok=True)
        aside.unlink() if path.exists() else aside.replace(path)
        return {"path": str(path), **extra}

    return LayerCopy(write)
