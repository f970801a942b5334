"""How a layer is drawn on the web map, and what a click on it shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely

from watershed.outputs.fields import Record, records
from watershed.outputs.terms import field_text


@dataclass(frozen=True)
class Overlay:
    layer: str
    fields: str  # of its popup, parted by spaces. A first that ends in _id is the heading
    styles: Mapping[str, Record]  # options of a Leaflet path, by their term or their text in the legend
    style_of: Callable[[Record], str] | None = None  # which of them a row takes, if there are several
    is_shown: bool = True
    named: Mapping[str, str] | None = None  # the term of each field whose usual one would mislead here


def in_degrees(frame: gpd.GeoDataFrame) -> list[Record | None]:
    """Give the shapes as GeoJSON geometries."""
    shapes = shapely.transform(frame.geometry.to_crs(4326).to_numpy(), lambda points: np.round(points, 7))
    return [shape.__geo_interface__ if shape else None for shape in shapes]


def overlay_data(overlay: Overlay, frame: gpd.GeoDataFrame, terms: Mapping[str, str]) -> Record:
    fields, keys, features = overlay.fields.split(), list(overlay.styles), []
    name = fields.pop(0) if fields[0].endswith("_id") or fields[0] == "name" else None
    for row, geometry in zip(records(frame), in_degrees(frame), strict=True):
        properties = {
            "heading": row[name] if name == "name" else f"{terms[name]} {row[name]}" if name else terms[overlay.layer],
            "key": keys.index(overlay.style_of(row)) if overlay.style_of else 0,
            "values": [None if row[field] is None else field_text(field, row[field], terms) for field in fields],
            **{field: row[field] for field in ("status", "reason") if row.get(field)},
        }
        features += [{"type": "Feature", "properties": properties, "geometry": geometry}] * bool(geometry)
    return {
        "title": terms[overlay.layer],
        "isShown": overlay.is_shown,
        "labels": [terms[(overlay.named or {}).get(field, field)] for field in fields],
        "keys": [{"text": terms.get(key, key), "style": style} for key, style in overlay.styles.items()],
        "features": features,
    }
