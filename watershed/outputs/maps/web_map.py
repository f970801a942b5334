"""map.html: one file that opens with no network."""

import html
from collections.abc import Callable, Collection, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from watershed.core.grid import Dem
from watershed.findings import Finding
from watershed.locale import Language, catalogue
from watershed.outputs.fields import Layers, Record, records
from watershed.outputs.folder import Writer
from watershed.outputs.gis.geopackage import findings_layer
from watershed.outputs.maps.hillshade import Box, hillshade
from watershed.outputs.maps.overlays import Overlay, in_degrees, overlay_data
from watershed.outputs.terms import terms_of

_LEAST_EXTENT_M = 100
_ONLINE_MAPS = {
    "streets": ("https://tile.openstreetmap.org/{z}/{x}/{y}.png", "&copy; OpenStreetMap contributors"),
    "imagery": (
        "https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}",
        "Esri, Maxar, Earthstar Geographics",
    ),
}


def map_writer(
    title: str,
    language: Language,
    layers: Layers,
    findings: Sequence[Finding],
    dem: Dem | None,
    overlays: Sequence[Overlay] = (),
    scripted: Collection[str] = (),
    facts: Callable[[], Record] = dict,
) -> Writer:
    """Map the `overlays` that have a layer, and the layers that map.js draws itself with the help of `facts`."""

    def write(path: Path) -> None:
        data = facts() | {"layers": {name: _features(layers[name]) for name in scripted}}
        path.write_text(_page(title, language, layers, findings, dem, overlays, data), encoding="utf-8")

    return write


def _page(
    title: str,
    language: Language,
    layers: Layers,
    findings: Sequence[Finding],
    dem: Dem | None,
    overlays: Sequence[Overlay],
    data: Record,
) -> str:
    import folium
    from jinja2.utils import htmlsafe_json_dumps
    from xstatic.pkg import leaflet

    words = catalogue(language)["map"]
    title = title or words["untitled"]
    page = folium.Map(tiles=None, zoom_snap=0.25, max_zoom=20)
    page.default_js, page.default_css = [], []
    overlays = [overlay for overlay in overlays if overlay.layer in layers]
    framed = [layers["basins"]] if "basins" in data["layers"] else [layers[overlay.layer] for overlay in overlays]
    box_m, relief = _extent_m(framed, dem), {}
    if dem:
        image, corners = hillshade(dem, box_m)
        shading = folium.raster_layers.ImageOverlay(image, corners, pixelated=False, pane="tilePane")
        relief[words["relief"]] = shading.add_to(page)
    online = {
        words[key]: folium.TileLayer(url, attr=credit, show=False, max_zoom=20, max_native_zoom=18).add_to(page)
        for key, (url, credit) in _ONLINE_MAPS.items()
    }
    west, south, east, north = gpd.GeoSeries([shapely.box(*box_m)], crs=framed[0].crs).to_crs(4326).total_bounds
    data = data | {
        "title": title,
        "words": words,
        "extent": [[south, west], [north, east]],
        "layers": data["layers"] | {"findings": _finding_features(findings, framed[0])},
        "others": [overlay_data(overlay, layers[overlay.layer], terms_of(language)) for overlay in overlays],
    }
    backgrounds = ", ".join(
        f"{htmlsafe_json_dumps(name)}: {layer.get_name()}" for name, layer in (relief | online).items()
    )
    ours, theirs = files(__package__) / "templates", Path(leaflet.BASE_DIR)
    styles = "".join(part.read_text(encoding="utf-8") for part in (theirs / "leaflet.css", ours / "map.css"))
    library = (theirs / "leaflet.js").read_text(encoding="utf-8")
    script = "".join((ours / name).read_text(encoding="utf-8") for name in ("draw.js", "map.js"))
    head = (
        f'<title>{html.escape(title)}</title><link rel="icon" href="data:,">\n<style>{styles}</style>\n'
        f"<script>{library.split('//# sourceMappingURL')[0]}</script>\n"
    )
    call = f"drawResults({page.get_name()}, {{{backgrounds}}}, {htmlsafe_json_dumps(data, separators=(',', ':'))});"
    # Added after folium has rendered: it would read users' text as a template.
    before, after = page.get_root().render().split("</head>", 1)
    body = after.rsplit("</html>", 1)[0]
    before = before.replace("<html>", f'<html lang="{language}">')
    return f"{before}{head}</head>{body}<script>\n{script}\n{call}\n</script>\n</html>\n"


def _extent_m(frames: Sequence[gpd.GeoDataFrame], dem: Dem | None) -> Box:
    """Find the bounds of what lies on the DEM, so that a stray feature does not shrink the rest to a dot."""
    shapes = np.concatenate([frame.geometry.to_numpy() for frame in frames])
    if dem:
        on_dem = shapely.clip_by_rect(shapes, *dem.grid.bounds_m)
        shapes = on_dem if shapely.get_num_coordinates(on_dem).any() else shapely.box(*dem.grid.bounds_m)
    west_m, south_m, east_m, north_m = shapely.total_bounds(shapes)
    margin_m = max(_LEAST_EXTENT_M - max(east_m - west_m, north_m - south_m), 0) / 2
    return west_m - margin_m, south_m - margin_m, east_m + margin_m, north_m + margin_m


def _features(frame: gpd.GeoDataFrame) -> list[Record]:
    return [
        {
            "type": "Feature",
            "properties": {name: _rounded(value) for name, value in row.items() if value is not None},
            "geometry": geometry,
        }
        for row, geometry in zip(records(frame), in_degrees(frame), strict=True)
    ]


def _finding_features(findings: Sequence[Finding], like: gpd.GeoDataFrame) -> list[Record]:
    features = _features(findings_layer(findings, like))
    for feature, finding in zip(features, findings, strict=True):
        feature["members"] = _finding_features(finding.members, like) if finding.members else []
    return features


def _rounded(value: Any) -> Any:
    return float(f"{value:.7g}") if isinstance(value, float) else value
