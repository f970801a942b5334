"""The options that commands share, and the reading of their text."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from watershed.errors import InputError

Out = Annotated[Path, typer.Option(help="Folder for the results.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else, on stdout.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 if a reach is infeasible.")]
Language = Annotated[str, typer.Option(help="Language of the map and findings: en or es.")]
Dem = Annotated[list[Path], typer.Argument(metavar="DEM...", help="An elevation raster, or several tiles.")]
Outlet = Annotated[list[str] | None, typer.Option(metavar="X,Y", help="An outlet, in the DEM's CRS. May be repeated.")]
Outlets = Annotated[str | None, typer.Option(metavar="FILE", help="A point layer of outlets.")]
OutletsCrs = Annotated[str | None, typer.Option(help="CRS of the --outlet points, as EPSG:4326 (longitude,latitude).")]
Streams = Annotated[str | None, typer.Option(metavar="FILE", help="Mapped streams that the flow must follow.")]
HeightUnit = Annotated[str | None, typer.Option(metavar="m|ft", help="Unit of the DEM's heights.")]
Crs = Annotated[str | None, typer.Option(help="CRS of the DEM, if its own is missing or wrong, as EPSG:32615.")]
Nodata = Annotated[float | None, typer.Option(help="A height that means no data.")]
LandUse = Annotated[str | None, typer.Option(metavar="FILE", help="Polygons or a raster of land use.")]
LandUseField = Annotated[str | None, typer.Option(help="The field that holds the land-use classes.")]
Soils = Annotated[str | None, typer.Option(metavar="FILE", help="Polygons or a raster of soils.")]
SoilsField = Annotated[str | None, typer.Option(help="The field that holds the soils.")]
SoilGroup = Annotated[str | None, typer.Option(metavar="A|B|C|D", help="One hydrologic soil group for all the land.")]
MemoryGb = Annotated[float | None, typer.Option(help="Past this, work on disk; 80 % of the free memory.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS|local", help="Work on this Dask cluster.")]


def layer_of(text: str | None) -> Mapping[str, str] | None:
    """FILE, or FILE|layername=LAYER as QGIS writes it."""
    if text is None:
        return None
    path, _, layer = text.partition("|layername=")
    return {"path": path, "layer": layer} if layer else {"path": path}


def number_or_text(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


def outlets_of(points: list[str] | None, layer: str | None) -> list[tuple[float, float]] | Mapping[str, str] | None:
    if points and layer:
        raise InputError("Both --outlet and --outlets are given. Keep one.")
    pairs = []
    for text in points or []:
        try:
            x, y = map(float, text.split(","))
        except ValueError:
            raise InputError('--outlet is "{text}". Write X,Y with a point for decimals, as 451200.5,1987400.').format(
                text=text
            ) from None
        pairs.append((x, y))
    return pairs or layer_of(layer)


EXIT_REFUSED, EXIT_INFEASIBLE = 2, 3
