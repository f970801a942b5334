"""`watershed roads`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

import watershed
from watershed.cli.options import (
    Crs,
    HeightUnit,
    Json,
    LandUse,
    LandUseField,
    Nodata,
    Out,
    SoilGroup,
    Soils,
    SoilsField,
    Streams,
    layer_of,
    number_or_text,
)
from watershed.errors import InputError

commands = typer.Typer()
_RAIN, _ROAD, _CULVERT, _DITCH = "Rain", "Roads with no value of their own", "Culverts", "Ditches"
_NOT_SETTINGS = ("files", "out", "strict", "as_json")
_MOST_ROWS = 20


def _option(metavar: str, text: str, panel: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


@commands.command()
def roads(
    context: typer.Context,
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="DEM... ROADS", help="The DEM and a layer of road lines; or a project file that has [roads]."
        ),
    ],
    out: Out,
    culverts: Annotated[str | None, _option("FILE", "Existing culverts to check; ROADS may then be left out.")] = None,
    curve_number: Annotated[str | None, _option("NUMBER|FILE", "One value, or a raster.")] = None,
    runoff_coefficient: Annotated[float | None, _option("C", "For the rational formula, as a check.")] = None,
    land_use: LandUse = None,
    land_use_field: LandUseField = None,
    legend: Annotated[str | None, _option("NAME|FILE", "manual, inegi, worldcover, nlcd, or your CSV.")] = None,
    soils: Soils = None,
    soils_field: SoilsField = None,
    soils_legend: Annotated[Path | None, _option("FILE", "A CSV of class and group.")] = None,
    soil_group: SoilGroup = None,
    rain: Annotated[Path | None, _option("FILE", "The record of a rain gauge.", _RAIN)] = None,
    station_id: Annotated[str | None, _option("ID", "The station, in a file of several.", _RAIN)] = None,
    unit: Annotated[str | None, _option("mm|in", "For a gauge's file that does not say.", _RAIN)] = None,
    duration_table: Annotated[Path | None, _option("FILE", "Depths by return period and duration.", _RAIN)] = None,
    rain_24h_mm: Annotated[float | None, _option("MM", "The depth of 24 hours.", _RAIN)] = None,
    rain_48h_mm: Annotated[float | None, _option("MM", "That of 48 hours, for flat land.", _RAIN)] = None,
    rain_years: Annotated[float | None, _option("YEARS", "Of those depths; else --return-period.", _RAIN)] = None,
    storm_type: Annotated[str | None, _option("I|IA|II|III", "Of NRCS; II.", _RAIN)] = None,
    peak_method: Annotated[str | None, _option("METHOD", "Of the design flood; tr55.", _RAIN)] = None,
    check_method: Annotated[str | None, _option("METHOD", "The second method, as a check.", _RAIN)] = None,
    road_class: Annotated[str | None, _option("CLASS", "highway, main, local or track.", _ROAD)] = None,
    return_period: Annotated[float | None, _option("YEARS", "Of the design flood; else by class.", _ROAD)] = None,
    width_m: Annotated[float | None, _option("M", "Between shoulders; else by class.", _ROAD)] = None,
    fill_height_m: Annotated[float | None, _option("M", "Of the road over a stream's bed.", _ROAD)] = None,
    max_headwater_m: Annotated[float | None, _option("M", "Above the inlet's invert.", _ROAD)] = None,
    stream_threshold_ha: Annotated[float | None, _option("HA", "The least basin of a crossing; 10.", _CULVERT)] = None,
    catalogue: Annotated[Path | None, _option("FILE", "Your table of pipes and boxes.", _CULVERT)] = None,
    max_headwater_ratio: Annotated[float | None, _option("HW/D", "Headwater over rise; 1.2.", _CULVERT)] = None,
    max_barrels: Annotated[int | None, _option("N", "Side by side; 3.", _CULVERT)] = None,
    ditches: Annotated[bool | None, typer.Option(help="Size them too.", rich_help_panel=_DITCH)] = None,
    ditch_return_period: Annotated[float | None, _option("YEARS", "10.", _DITCH)] = None,
    relief_spacing_m: Annotated[float | None, _option("M", "Between relief culverts; 100.", _DITCH)] = None,
    streams: Streams = None,
    height_unit: HeightUnit = None,
    crs: Crs = None,
    nodata: Nodata = None,
    name: Annotated[str | None, typer.Option(help="A title for the map and the report.")] = None,
    language: Annotated[str | None, _option("en|es", "Of the map, the report and the findings.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 3 if a finding is an error.")] = False,
    as_json: Json = False,
) -> None:
    """Find where water meets the roads and size culverts and ditches, or check the culverts that exist."""
    from watershed.cli import console
    from watershed.cli.options import EXIT_INFEASIBLE

    given = {key: value for key, value in context.params.items() if value is not None and key not in _NOT_SETTINGS}
    is_project = len(files) == 1 and files[0].lower().endswith(".toml")
    if is_project and given:
        flag = next(iter(given)).replace("_", "-")
        raise InputError("--{flag} cannot be given with a project file. Set it in {file}.").format(
            flag=flag, file=files[0]
        )
    with console.progress_bars() as progress:
        result = watershed.design_roads(files[0] if is_project else _sections(files, given), out, progress=progress)
    console.print_json(result.summary) if as_json else _print(result.summary, out)
    if strict and any(finding.severity == "error" for finding in result.findings):
        raise typer.Exit(EXIT_INFEASIBLE)


def _sections(files: list[str], given: Mapping[str, Any]) -> dict[str, Any]:
    """As a project file would have them."""

    def section(same: str = "", **renamed: object) -> dict[str, Any]:
        values = {key: given.get(key) for key in same.split()} | renamed
        return {key: value for key, value in values.items() if value is not None}

    get = given.get
    if len(files) == 1 and not get("culverts"):
        raise InputError("Give a layer of roads after the DEM, or --culverts with a layer of those that exist.")
    if get("station_id") and not get("rain"):
        raise InputError("--station-id is given with no --rain. Give the gauge's file too, or leave it out.")
    has_depth, years = "rain_24h_mm" in given or "rain_48h_mm" in given, get("rain_years", get("return_period"))
    if has_depth and years is None:
        raise InputError(
            "A depth of rain needs its return period. Give --rain-years, or --return-period for all roads."
        )
    if "rain_years" in given and not has_depth:
        raise InputError("--rain-years is the return period of --rain-24h-mm. Give that too, or leave it out.")
    rain = section(
        "unit duration_table storm_type",
        station=get("rain") and {"path": get("rain"), "id": get("station_id")},
        depth_24h_mm=get("rain_24h_mm"),
        depth_48h_mm=get("rain_48h_mm"),
    )
    cover = section(
        "legend runoff_coefficient",
        path=layer_of(get("land_use")),
        field=get("land_use_field"),
        curve_number=number_or_text(get("curve_number")),
    )
    return section(
        "name language",
        terrain=section("height_unit crs nodata", dem=list(files[:-1] or files), streams=layer_of(get("streams"))),
        land_use=cover or None,
        soils=section(
            path=layer_of(get("soils")), field=get("soils_field"), legend=get("soils_legend"), group=get("soil_group")
        ),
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


def _print(summary: Mapping[str, Any], out: Path) -> None:
    from watershed.cli import console

    totals, flow = summary["totals"], {"area_ha": ("Area\nha", ",.1f"), "design_flow_m3s": ("Flow\nm3/s", ",.2f")}

    def size(row: Mapping[str, Any]) -> dict[str, Any]:
        text = row["barrels"] and f"{row['barrels']} x {row['barrel_size']}".replace("Ø", "D")
        return {**row, "size": text or row.get("structure")}

    if crossings := summary["crossings"]:
        place = {"crossing_id": ("", ""), "road_id": ("Road", ""), "chainage_m": ("At\nm", ",.0f")}
        columns = place | flow | {"size": ("Structure", ""), "headwater_m": ("HW\nm", ".2f"), "status": ("Status", "")}
        console.print_rows([size(row) for row in crossings], columns, _MOST_ROWS)
    if existing := summary["existing_culverts"]:
        rating = {
            "capacity_m3s": ("Capacity\nm3/s", ",.2f"),
            "fails": ("Fails in\nyears", "s"),
            "status": ("Status", ""),
        }
        signs = {"under": "< ", "over": "> ", None: ""}
        rows = [
            size(row) | {"fails": row["failure_years"] and f"{signs[row['failure_bound']]}{row['failure_years']:.0f}"}
            for row in existing
        ]
        console.print_rows(rows, {"culvert_id": ("Existing", ""), "size": ("Size", "")} | flow | rating, _MOST_ROWS)
    pairs = {}
    for title, key in (("Crossings", "crossing"), ("Existing culverts", "existing")):
        if counts := [f"{count:,} {name}" for name, count in totals[f"{key}_status_counts"].items() if count]:
            pairs[title] = f"{totals[f'{key}_count']:,} ({', '.join(counts)})"
    if totals["culvert_count"] or totals["bridge_count"]:
        pairs["Structures"] = f"culverts: {totals['culvert_count']:,}; bridges: {totals['bridge_count']:,}"
    if totals["ditch_length_m"]:
        pairs["Ditches"] = f"{totals['ditch_length_m'] / 1000:,.2f} km; relief culverts: {totals['relief_count']:,}"
    console.print_pairs(pairs)
    console.print_findings(summary["findings"], out)
    typer.echo(f"Open {out / 'map.html'} or {out / 'report.html'} in a browser.")
