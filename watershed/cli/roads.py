"""`watershed roads`."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import watershed
from watershed.cli import console, options
from watershed.cli.commands import Commands
from watershed.cli.language import say, terminal_language
from watershed.cli.options import layer_of, option
from watershed.errors import InputError
from watershed.locale import number

commands = Commands()
_RAIN, _ROAD, _CULVERT, _DITCH = "Rain", "Roads with no value of their own", "Culverts", "Ditches"
_NOT_SETTINGS = ("files", "out", "strict", "as_json")
_MOST_ROWS = 20


@commands.command()
def roads(
    context: typer.Context,
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="DEM... ROADS", help="The DEM and a layer of road lines; or a project file that has [roads]."
        ),
    ],
    out: options.Out,
    culverts: Annotated[str | None, option("FILE", "Existing culverts to check; ROADS may then be left out.")] = None,
    curve_number: options.CurveNumber = None,
    runoff_coefficient: Annotated[float | None, option("C", "For the rational formula, as a check.")] = None,
    land_use: options.LandUse = None,
    land_use_field: options.LandUseField = None,
    legend: options.Legend = None,
    soils: options.Soils = None,
    soils_field: options.SoilsField = None,
    soils_legend: options.SoilsLegend = None,
    soil_group: options.SoilGroup = None,
    rain: Annotated[Path | None, option("FILE", "The record of a rain gauge.", _RAIN)] = None,
    station_id: Annotated[str | None, option("ID", "The station, in a file of several.", _RAIN)] = None,
    unit: Annotated[str | None, option("mm|in", "For a gauge's file that does not say.", _RAIN)] = None,
    duration_table: Annotated[Path | None, option("FILE", "Depths by return period and duration.", _RAIN)] = None,
    rain_24h_mm: Annotated[float | None, option("MM", "The depth of 24 hours.", _RAIN)] = None,
    rain_48h_mm: Annotated[float | None, option("MM", "That of 48 hours, for flat land.", _RAIN)] = None,
    rain_years: Annotated[float | None, option("YEARS", "Of those depths; else --return-period.", _RAIN)] = None,
    storm_type: Annotated[str | None, option("I|IA|II|III", "Of NRCS; II.", _RAIN)] = None,
    peak_method: Annotated[str | None, option("METHOD", "Of the design flood; tr55.", _RAIN)] = None,
    check_method: Annotated[str | None, option("METHOD", "The second method, as a check.", _RAIN)] = None,
    road_class: Annotated[str | None, option("CLASS", "highway, main, local or track.", _ROAD)] = None,
    return_period: Annotated[float | None, option("YEARS", "Of the design flood; else by class.", _ROAD)] = None,
    width_m: Annotated[float | None, option("M", "Between shoulders; else by class.", _ROAD)] = None,
    fill_height_m: Annotated[float | None, option("M", "Of the road over a stream's bed.", _ROAD)] = None,
    max_headwater_m: Annotated[float | None, option("M", "Above the inlet's invert.", _ROAD)] = None,
    stream_threshold_ha: Annotated[float | None, option("HA", "The least basin of a crossing; 10.", _CULVERT)] = None,
    catalogue: Annotated[Path | None, option("FILE", "Your table of pipes and boxes.", _CULVERT)] = None,
    max_headwater_ratio: Annotated[float | None, option("HW/D", "Headwater over rise; 1.2.", _CULVERT)] = None,
    max_barrels: Annotated[int | None, option("N", "Side by side; 3.", _CULVERT)] = None,
    ditches: Annotated[bool | None, typer.Option(help="Size them too.", rich_help_panel=_DITCH)] = None,
    ditch_return_period: Annotated[float | None, option("YEARS", "Of their flow; 10.", _DITCH)] = None,
    relief_spacing_m: Annotated[float | None, option("M", "Between relief culverts; 100.", _DITCH)] = None,
    streams: options.Streams = None,
    height_unit: options.HeightUnit = None,
    crs: options.Crs = None,
    nodata: options.Nodata = None,
    name: Annotated[str | None, typer.Option(help="A title for the map and the report.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 3 if a finding is an error.")] = False,
    as_json: options.Json = False,
) -> None:
    """Find where water meets the roads and size culverts and ditches, or check the culverts that exist."""
    chosen = {key: value for key, value in context.params.items() if value is not None and key not in _NOT_SETTINGS}
    is_project = len(files) == 1 and files[0].lower().endswith(".toml")
    if is_project and chosen:
        flag = next(iter(chosen)).replace("_", "-")
        raise InputError("--{flag} cannot be given with a project file. Set it in {file}.").format(
            flag=flag, file=files[0]
        )
    with console.progress_bars() as progress:
        result = watershed.design_roads(files[0] if is_project else _sections(files, chosen), out, progress=progress)
    console.present(result.summary, _print_roads, as_json, out, "map.html", "report.html")
    console.exit_if(strict and console.has_error(result.summary))


def _sections(files: list[str], chosen: Mapping[str, Any]) -> dict[str, Any]:
    """Arrange the options as the sections of a project file."""
    section = partial(options.section, chosen)
    get = chosen.get
    if len(files) == 1 and not get("culverts"):
        raise InputError("Give a layer of roads after the DEM, or --culverts with a layer of those that exist.")
    has_depth, years = "rain_24h_mm" in chosen or "rain_48h_mm" in chosen, get("rain_years", get("return_period"))
    if has_depth and years is None:
        raise InputError(
            "A depth of rain needs its return period. Give --rain-years, or --return-period for all roads."
        )
    if "rain_years" in chosen and not has_depth:
        raise InputError("--rain-years is the return period of --rain-24h-mm. Give that too, or leave it out.")
    rain = section(
        "unit duration_table storm_type",
        station=options.station_of(get("rain"), get("station_id")),
        depth_24h_mm=get("rain_24h_mm"),
        depth_48h_mm=get("rain_48h_mm"),
    )
    return section(
        "name",
        language=terminal_language(),
        terrain=section("height_unit crs nodata", dem=list(files[:-1] or files), streams=layer_of(get("streams"))),
        **options.cover_sections(chosen),
        rain=rain and rain | section(return_period_years=years, upland_return_period_years=years),
        hydrology=section("peak_method"),
        roads=section(
            "catalogue road_class width_m fill_height_m max_headwater_m stream_threshold_ha check_method "
            "max_headwater_ratio max_barrels ditches relief_spacing_m",
            lines=layer_of(files[-1]) if files[1:] else None,
            culverts=layer_of(get("culverts")),
            return_period_years=get("return_period"),
            ditch_return_period_years=get("ditch_return_period"),
        ),
    )


def _sized(row: Mapping[str, Any]) -> dict[str, Any]:
    barrels = row["barrels"] and f"{row['barrels']} x {row['barrel_size']}".replace("Ø", "D")
    return {**row, "size": barrels or (row.get("structure") and console.keyword(row["structure"]))}


def _print_roads(summary: console.Summary) -> None:
    totals, status = summary["totals"], {"status": (say("Status"), "")}
    flow = {"area_ha": (say("Area\nha"), ",.1f"), "design_flow_m3s": (say("Flow\nm3/s"), ",.2f")}
    if crossings := summary["crossings"]:
        place = {"crossing_id": ("", ""), "road_id": (say("Road"), ""), "chainage_m": (say("At\nm"), ",.0f")}
        culvert = {"size": (say("Structure"), ""), "headwater_m": (say("HW\nm"), ".2f")}
        console.print_rows(list(map(_sized, crossings)), place | flow | culvert | status, _MOST_ROWS)
    if existing := summary["existing_culverts"]:
        culvert = {"culvert_id": (say("Existing"), ""), "size": (say("Size"), "")}
        rating = {"capacity_m3s": (say("Capacity\nm3/s"), ",.2f"), "fails": (say("Fails in\nyears"), "s")}
        signs = {"under": "< ", "over": "> ", None: ""}
        rows = [
            _sized(row) | {"fails": row["failure_years"] and signs[row["failure_bound"]] + number(row["failure_years"])}
            for row in existing
        ]
        console.print_rows(rows, culvert | flow | rating | status, _MOST_ROWS)
    pairs = {}
    for title, key in ((say("Crossings"), "crossing"), (say("Existing culverts"), "existing")):
        if counts := console.counted(totals[f"{key}_status_counts"]):
            pairs[title] = f"{number(totals[f'{key}_count'])} ({counts})"
    if totals["culvert_count"] or totals["bridge_count"]:
        pairs[say("Structures")] = say("culverts: {culvert_count:,}; bridges: {bridge_count:,}", **totals)
    if length_km := totals["ditch_length_m"] / 1000:
        pairs[say("Ditches")] = say("{km:,.2f} km; relief culverts: {relief_count:,}", km=length_km, **totals)
    console.print_pairs(pairs)
