"""`watershed dikes` and `watershed airfield`."""

from pathlib import Path
from typing import Annotated

import typer

from watershed.cli import console, options
from watershed.cli.commands import Commands
from watershed.cli.language import say, terminal_language
from watershed.cli.options import layer_of, option
from watershed.errors import InputError

commands = Commands()
_LEVEL, _FLOW, _FILL, _RAIN = "Water: a level", "Water: a flow", "The dike", "Rain: give one"
Name = Annotated[str, typer.Option(help="A title for the map and the report.")]


@commands.command()
def dikes(
    context: typer.Context,
    dem: options.Dem,
    lines: Annotated[str, typer.Argument(metavar="LINES", help="A layer of the dikes' centre lines.")],
    out: options.Out,
    water_level_m: Annotated[float | None, option("M", "In metres, even if the DEM is in feet.", _LEVEL)] = None,
    end_water_level_m: Annotated[float | None, option("M", "Another level at each line's end.", _LEVEL)] = None,
    water_field: Annotated[str | None, option("FIELD", "The field with each line's level.", _LEVEL)] = None,
    flow_m3s: Annotated[float | None, option("M3S", "The flood; needs --river and --manning-n.", _FLOW)] = None,
    river: Annotated[str | None, option("FILE", "The river's line, drawn on past the dikes.", _FLOW)] = None,
    manning_n: Annotated[float | None, option("N", "0.03 for a clean river, 0.045 with weeds.", _FLOW)] = None,
    channel_width_m: Annotated[float | None, option("M", "From bank to bank.", _FLOW)] = None,
    overbank_n: Annotated[float | None, option("N", "Of the flood plain; else as the channel.", _FLOW)] = None,
    river_grade: Annotated[float | None, option("M/M", "At the lower end; else fitted to the bed.", _FLOW)] = None,
    downstream_water_m: Annotated[float | None, option("M", "At the lower end; else normal depth.", _FLOW)] = None,
    flood_plain_m: Annotated[float | None, option("M", "Reach of a section on each side; 1000.", _FLOW)] = None,
    protects: Annotated[str | None, option("WHAT", "lives, high-value, farmland or low-value.", _FILL)] = None,
    water_side: Annotated[str | None, option("left|right", "Looking along the line as drawn.", _FILL)] = None,
    placement: Annotated[str | None, option("HOW", "traffic, or compacted or dumped.", _FILL)] = None,
    soil: Annotated[str | None, option("KIND", "mineral, or low-plasticity or organic.", _FILL)] = None,
    road: Annotated[bool, typer.Option("--road", help="The crest carries a road.", rich_help_panel=_FILL)] = False,
    wave_height_m: Annotated[float | None, option("M", "0 for sheltered water; else from the wind.", _FILL)] = None,
    fetch_m: Annotated[float | None, option("M", "Open water in front; else measured.", _FILL)] = None,
    wind_km_h: Annotated[float | None, option("KM/H", "In place of that of the class.", _FILL)] = None,
    freeboard_m: Annotated[float | None, option("M", "In place of the manual's.", _FILL)] = None,
    settlement_pct: Annotated[float | None, option("PCT", "In place of the manual's.", _FILL)] = None,
    crest_width_m: Annotated[float | None, option("M", "In place of the manual's.", _FILL)] = None,
    water_slope: Annotated[float | None, option("H:1", "In place of the manual's; 3 for 3:1.", _FILL)] = None,
    land_slope: Annotated[float | None, option("H:1", "In place of the manual's.", _FILL)] = None,
    stripping_m: Annotated[float | None, option("M", "Topsoil to remove under it; 0.", _FILL)] = None,
    permeability_ms: Annotated[float | None, option("M/S", "Of the fill, for the seepage files.", _FILL)] = None,
    station_spacing_m: Annotated[float | None, option("M", "Between the stations listed; 20.")] = None,
    height_unit: options.HeightUnit = None,
    crs: options.Crs = None,
    nodata: options.Nodata = None,
    name: Name = "",
    as_json: options.Json = False,
) -> None:
    """Design dikes along drawn lines, for a water level or a flow: class, height, section, profile and fill."""
    from watershed.project import Terrain, validated
    from watershed.project.dikes import Dikes
    from watershed.workflows.dikes import DIKES, DikeStudy

    layers = {"lines": layer_of(lines), "river": layer_of(river)}
    sections = {
        "terrain": validated(Terrain, {"dem": dem, "height_unit": height_unit, "crs": crs, "nodata": nodata}),
        "dikes": validated(Dikes, {key: context.params[key] for key in Dikes.model_fields} | layers),
    }
    settings = validated(DikeStudy, {"name": name, "language": terminal_language(), **sections})
    with console.progress_bars() as progress:
        summary = DIKES.run(settings, out, progress).summary
    console.present(summary, _print_dikes, as_json, out, "report.html", "map.html")


def _print_dikes(summary: console.Summary) -> None:
    columns = {
        "dike_id": (say("Dike"), ""),
        "status": (say("Status"), ""),
        "dike_class": (say("Class"), ""),
        "length_m": (say("Length\nm"), ",.0f"),
        "max_head_m": (say("Head\nm"), ".2f"),
        "freeboard_m": (say("Freeboard\nm"), ".2f"),
        "max_built_height_m": (say("Height\nm"), ".2f"),
        "crest_width_m": (say("Crest\nm"), ".1f"),
        "fill_m3": (say("Fill\nm3"), ",.0f"),
    }
    console.print_rows(summary["dikes"], columns)


@commands.command()
def airfield(
    areas: Annotated[str, typer.Argument(metavar="AREAS", help="A layer of polygons, each of one surface.")],
    out: options.Out,
    dem: Annotated[list[Path] | None, option("FILE", "For areas with no slope_pct or length_m.")] = None,
    drains: Annotated[str | None, option("FILE", "Lines of the drains, with name and drains_to.")] = None,
    velocity_ms: Annotated[float | None, option("M/S", "In drains that have none of their own.")] = None,
    return_period: Annotated[float | None, option("YEARS", "Of the rain; 5.")] = None,
    rain_1h_mm: Annotated[float | None, option("MM", "The depth of one hour.", _RAIN)] = None,
    duration_table: Annotated[Path | None, option("FILE", "Depths by return period and duration.", _RAIN)] = None,
    rain: Annotated[Path | None, option("FILE", "A gauge's daily record.", _RAIN)] = None,
    rain_24h_mm: Annotated[float | None, option("MM", "The depth of 24 hours.", _RAIN)] = None,
    station_id: Annotated[str | None, option("ID", "The station, in a file of several.")] = None,
    unit: Annotated[str | None, option("mm|in", "For a gauge's file that does not say.")] = None,
    height_unit: options.HeightUnit = None,
    crs: options.Crs = None,
    nodata: options.Nodata = None,
    name: Name = "",
    as_json: options.Json = False,
) -> None:
    """Flows inside an airfield by the FAA and by ARMCO: of each area, and where areas join."""
    from watershed.project import Rain, Terrain, validated
    from watershed.project.airfields import Airfield
    from watershed.workflows.airfields import AIRFIELD, AirfieldStudy

    of_dem = {"height_unit": height_unit, "crs": crs, "nodata": nodata}
    if not dem and any(value is not None for value in of_dem.values()):
        raise InputError("--height-unit, --crs and --nodata describe a DEM. Give --dem too, or leave them out.")
    gauge = options.station_of(rain, station_id)
    layers = {"areas": layer_of(areas), "drains": layer_of(drains), "velocity_ms": velocity_ms}
    sections = {
        "terrain": validated(Terrain, {"dem": dem, **of_dem}) if dem else None,
        "rain": validated(
            Rain, {"station": gauge, "unit": unit, "depth_24h_mm": rain_24h_mm, "duration_table": duration_table}
        ),
        "airfield": validated(Airfield, layers | {"return_period_years": return_period, "rain_1h_mm": rain_1h_mm}),
    }
    settings = validated(AirfieldStudy, {"name": name, "language": terminal_language(), **sections})
    with console.progress_bars() as progress:
        summary = AIRFIELD.run(settings, out, progress).summary
    console.present(summary, _print_airfield, as_json, out, "report.html", "map.html")


def _print_airfield(summary: console.Summary) -> None:
    flows = {
        "area_ha": (say("Area\nha"), ",.2f"),
        "runoff_coefficient": ("C", ".3f"),
        "tc_min": (say("Tc\nmin"), ".1f"),
        "faa_flow_m3s": ("FAA\nm3/s", ".3f"),
        "armco_flow_m3s": ("ARMCO\nm3/s", ".3f"),
    }
    for kind, heading in {"area": say("Area"), "inlet": say("Inlet"), "drain": say("Drain")}.items():
        if summary[f"{kind}s"]:
            console.print_rows(summary[f"{kind}s"], {f"{kind}_id": (heading, ""), **flows})
