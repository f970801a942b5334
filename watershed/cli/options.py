"""The options that commands share, and the reading of their text."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from watershed.errors import InputError


def option(metavar: str, text: str, panel: str | None = None) -> Any:
    """Describe an option by the name of its value, its help, and the heading that it stands under."""
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


Out = Annotated[Path, option("DIR", "Folder for the results.")]
OptionalOut = Annotated[Path | None, option("DIR", "Folder for the report and other results.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else, on stdout.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 if a reach is infeasible.")]
Dem = Annotated[list[Path], typer.Argument(metavar="DEM...", help="An elevation raster, or several tiles.")]
Outlet = Annotated[list[str] | None, option("X,Y", "An outlet, in the DEM's CRS. May be repeated.")]
Outlets = Annotated[str | None, option("FILE", "A point layer of outlets.")]
OutletsCrs = Annotated[str | None, option("EPSG:N", "CRS of the --outlet points, as EPSG:4326 (longitude,latitude).")]
Streams = Annotated[str | None, option("FILE", "Mapped streams that the flow must follow.")]
HeightUnit = Annotated[str | None, option("m|ft", "Unit of the DEM's heights.")]
Crs = Annotated[str | None, option("EPSG:N", "CRS of the DEM, if its own is missing or wrong, as EPSG:32615.")]
Nodata = Annotated[float | None, typer.Option(help="A height that means no data.")]
LandUse = Annotated[str | None, option("FILE", "Polygons or a raster of land use.")]
LandUseField = Annotated[str | None, option("FIELD", "The field that holds the land-use classes.")]
CurveNumber = Annotated[str | None, option("NUMBER|FILE", "One value, or a raster.")]
Legend = Annotated[str | None, option("NAME|FILE", "manual, inegi, worldcover, nlcd, or your CSV.")]
SoilsLegend = Annotated[Path | None, option("FILE", "hysogs, inegi, or your CSV of class and group.")]
Soils = Annotated[str | None, option("FILE", "Polygons or a raster of soils.")]
SoilsField = Annotated[str | None, option("FIELD", "The field that holds the soils.")]
SoilGroup = Annotated[str | None, option("A|B|C|D", "One hydrologic soil group for all the land.")]
MemoryGb = Annotated[float | None, typer.Option(help="Past this, work on disk; 80 % of the free memory.")]
Scheduler = Annotated[str | None, option("ADDRESS|local", "Work on this Dask cluster.")]


def layer_of(text: str | None) -> Mapping[str, str] | None:
    """Read FILE, or FILE|layername=LAYER as QGIS writes it."""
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
    return points_of("--outlet", points) or layer_of(layer)


def points_of(flag: str, points: list[str] | None) -> list[tuple[float, float]]:
    pairs = []
    for text in points or []:
        try:
            x, y = map(float, text.split(","))
        except ValueError:
            raise InputError('{flag} is "{text}". Write X,Y with a point for decimals, as 451200.5,1987400.').format(
                flag=flag, text=text
            ) from None
        pairs.append((x, y))
    return pairs


def station_of(gauge: Path | None, station_id: str | None) -> dict[str, object] | None:
    if station_id and not gauge:
        raise InputError("--station-id is given with no --rain. Give the gauge's file too, or leave it out.")
    return {"path": gauge, "id": station_id} if gauge else None


def section(values: Mapping[str, Any], same_names: str = "", /, **renamed: object) -> dict[str, Any]:
    """Gather a section of settings from the options named and the keywords, leaving out those with no value."""
    gathered = {key: values.get(key) for key in same_names.split()} | renamed
    return {key: value for key, value in gathered.items() if value is not None}


def cover_sections(values: Mapping[str, Any]) -> dict[str, Any]:
    """Gather [land_use] and [soils] from a command's options."""
    get = values.get
    land_use = {"path": layer_of(get("land_use")), "field": get("land_use_field")}
    soils = {"path": layer_of(get("soils")), "field": get("soils_field"), "legend": get("soils_legend")}
    curve_number = number_or_text(get("curve_number"))
    return {
        "land_use": section(values, "legend runoff_coefficient", curve_number=curve_number, **land_use) or None,
        "soils": section(values, group=get("soil_group"), **soils),
    }
