"""The commands. Each imports what it needs when it runs, so that --help is instant."""

import gc
import io
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import watershed
from watershed.cli import dikes, peaks, qgis, rain, roads, seepage, subdrains, wells
from watershed.cli.language import terminal_language
from watershed.cli.options import (
    EXIT_INFEASIBLE,
    EXIT_REFUSED,
    Crs,
    Dem,
    HeightUnit,
    Json,
    LandUse,
    LandUseField,
    Language,
    MemoryGb,
    Nodata,
    Out,
    Outlet,
    Outlets,
    OutletsCrs,
    Scheduler,
    SoilGroup,
    Soils,
    SoilsField,
    Streams,
    Strict,
    layer_of,
    number_or_text,
    outlets_of,
)
from watershed.errors import InputError, WatershedError

app = typer.Typer(
    help="From a DEM, land use and rain to basins and sized drains on a map. Start with: watershed demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"watershed {watershed.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write the project.")] = Path("demo"),
    example: Annotated[str, typer.Option(help="plain (made up) or jacksboro (a real USGS DEM).")] = "plain",
    language: Language = "en",
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Write an example project and plan it. The results go in DIR/out."""
    from watershed.workflows.demo.writing import write_example

    project, note = write_example(example, folder, language)
    typer.echo(f"{note}\nThe project is {project}", err=True)
    plan([project], folder / "out", as_json=as_json, strict=strict)


@app.command()
def init(
    dem: Dem,
    land_use: LandUse = None,
    land_use_field: LandUseField = None,
    soils: Soils = None,
    soils_field: SoilsField = None,
    soil_group: SoilGroup = None,
    gauge: Annotated[Path | None, typer.Option("--rain", metavar="FILE", help="The record of a rain gauge.")] = None,
    rain_unit: Annotated[str | None, typer.Option("--unit", metavar="mm|in", help="If that file does not say.")] = None,
    station_id: Annotated[str | None, typer.Option(metavar="ID", help="The station, in a file of several.")] = None,
    rain_48h_mm: Annotated[float | None, typer.Option(help="Design rain in 48 hours, for flat land.")] = None,
    rain_24h_mm: Annotated[float | None, typer.Option(help="Design rain in 24 hours, for steep land.")] = None,
    outlet: Outlet = None,
    outlets: Outlets = None,
    outlets_crs: OutletsCrs = None,
    streams: Streams = None,
    height_unit: HeightUnit = None,
    crs: Crs = None,
    nodata: Nodata = None,
    language: Language = "en",
    out: Annotated[Path, typer.Option(help="The project file to write.")] = Path("project.toml"),
    as_json: Json = False,
) -> None:
    """Write a commented project file, and legends with a row for each class found."""
    from watershed.cli import console
    from watershed.workflows.init import start_project

    terrain = {
        "dem": dem,
        "outlets": outlets_of(outlet, outlets),
        "outlets_crs": outlets_crs,
        "streams": layer_of(streams),
    }
    if station_id and not gauge:
        raise InputError("--station-id is given with no --rain. Give the gauge's file too, or leave it out.")
    started = start_project(
        out,
        language,
        terrain=terrain | {"height_unit": height_unit, "crs": crs, "nodata": nodata},
        land_use={"path": layer_of(land_use), "field": land_use_field},
        soils={"path": layer_of(soils), "field": soils_field, "group": soil_group},
        rain={
            "station": gauge and {"path": gauge, "id": station_id},
            "unit": rain_unit,
            "depth_48h_mm": rain_48h_mm,
            "depth_24h_mm": rain_24h_mm,
        },
    )
    (console.print_json if as_json else console.print_start)(started)


@app.command()
def basins(
    dem: Dem,
    out: Out,
    outlet: Outlet = None,
    outlets: Outlets = None,
    outlets_crs: OutletsCrs = None,
    snap_radius_m: Annotated[float | None, typer.Option(help="How far an outlet may move; 100 m or two cells.")] = None,
    streams: Streams = None,
    height_unit: HeightUnit = None,
    crs: Crs = None,
    nodata: Nodata = None,
    window: Annotated[str | None, typer.Option(metavar="W,S,E,N", help="Read only this part of the DEM.")] = None,
    cell_size_m: Annotated[float | None, typer.Option(help="Average the DEM to cells of this size.")] = None,
    conditioning: Annotated[
        str, typer.Option(metavar="breach|fill", help="Cut through embankments, or only fill.")
    ] = "breach",
    rim: Annotated[str, typer.Option(metavar="auto|open|closed", help="closed: the DEM is cut to one basin.")] = "auto",
    curve_number: Annotated[str | None, typer.Option(metavar="NUMBER|FILE", help="One value, or a raster.")] = None,
    land_use: LandUse = None,
    land_use_field: LandUseField = None,
    legend: Annotated[str | None, typer.Option(help="manual, inegi, worldcover, nlcd, or your CSV.")] = None,
    soils: Soils = None,
    soils_field: SoilsField = None,
    soils_legend: Annotated[Path | None, typer.Option(help="A CSV of class and group.")] = None,
    soil_group: SoilGroup = None,
    language: Language = "en",
    memory_gb: MemoryGb = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Trace and measure the basin above each outlet or, with none, the largest basin."""
    from watershed.cli import console

    cover = {
        "path": layer_of(land_use),
        "field": land_use_field,
        "legend": legend,
        "curve_number": number_or_text(curve_number),
    }
    options: dict[str, Any] = {"height_unit": height_unit, "language": language}
    with console.progress_bars() as progress:
        result = watershed.delineate(
            dem,
            outlets_of(outlet, outlets),
            out,
            streams=layer_of(streams),
            land_use=cover if any(value is not None for value in cover.values()) else None,
            soils={"path": layer_of(soils), "field": soils_field, "legend": soils_legend, "group": soil_group},
            outlets_crs=outlets_crs,
            snap_radius_m=snap_radius_m,
            crs=crs,
            nodata=nodata,
            conditioning=conditioning,
            rim=rim,
            window=window,
            cell_size_m=cell_size_m,
            progress=progress,
            memory_gb=memory_gb,
            scheduler=scheduler,
            **options,
        )
    console.print_json(result.summary) if as_json else console.print_basins(result.summary, out)


@app.command()
def plan(
    projects: Annotated[
        list[Path],
        typer.Argument(metavar="PROJECT.toml...", help="The project file; `init` writes one. Several are scenarios."),
    ],
    out: Out,
    memory_gb: MemoryGb = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Lay out the drains of a project, size them and map them."""
    from watershed.cli import console

    options: dict[str, Any] = {"memory_gb": memory_gb, "scheduler": scheduler}
    if len(projects) > 1:
        with console.progress_bars() as progress:
            compared = watershed.plan_scenarios(projects, out, progress=progress, **options)
        (console.print_json if as_json else console.print_comparison)(compared)
        infeasible = any(each["feasible_share"] < 1 for each in compared["plans"])
    else:
        with console.progress_bars() as progress:
            result = watershed.plan(projects[0], out, progress=progress, **options)
        console.print_json(result.summary) if as_json else console.print_plan(result.summary, out)
        infeasible = (result.reaches.status == "infeasible").any()
    if strict and infeasible:
        raise typer.Exit(EXIT_INFEASIBLE)


@app.command()
def size(
    reaches: Annotated[
        Path,
        typer.Argument(
            metavar="REACHES.csv", help="Columns: reach_id, to_reach, area_ha, drainage_coefficient, grade."
        ),
    ],
    out: Out,
    max_velocity_ms: Annotated[str | None, typer.Option(metavar="NUMBER|SOIL", help="As 1.25, or firm-loam.")] = None,
    freeboard_m: Annotated[float | None, typer.Option(help="Least height of ground above the water; 0.2.")] = None,
    manning_n: Annotated[float | None, typer.Option(help="A fixed n, in place of the law for grassed earth.")] = None,
    adopted_coefficient: Annotated[
        float | None, typer.Option(help="For the equivalent areas; no flow depends on it.")
    ] = None,
    language: Language = "en",
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Size a network given as a table, with no DEM."""
    from watershed.cli import console

    options: dict[str, Any] = {"max_velocity_ms": number_or_text(max_velocity_ms), "language": language}
    result = watershed.size(
        reaches, out, adopted_coefficient=adopted_coefficient, freeboard_m=freeboard_m, manning_n=manning_n, **options
    )
    console.print_json(result.summary) if as_json else console.print_sizing(result.summary, out)
    if strict and (result.reaches.status == "infeasible").any():
        raise typer.Exit(EXIT_INFEASIBLE)


@app.command()
def compare(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR DIR...", help="Folders that `plan` wrote.")],
    as_json: Json = False,
) -> None:
    """Set plans side by side: length, excavation, structures, cost and land served."""
    from watershed.cli import console

    (console.print_json if as_json else console.print_comparison)(watershed.compare(*folders))


@app.command()
def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `plan` wrote.")],
    as_json: Json = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 3 if the plan does not pass.")] = False,
) -> None:
    """Run a plan's design flows through EPA SWMM and compare the water levels."""
    from watershed.cli import console

    with console.progress_bars() as progress:
        result = watershed.verify(folder, progress=progress)
    (console.print_json if as_json else console.print_verification)(result)
    if strict and not result["passed"]:
        raise typer.Exit(EXIT_INFEASIBLE)


@app.command(add_help_option=False, context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def calc(context: typer.Context) -> None:
    """Work out a single method. With no method, list them."""
    from watershed.cli.calc import run

    run(context.args)


@app.command()
def covers(as_json: Json = False) -> None:
    """List the covers that a legend may name, with their curve numbers."""
    from watershed.cli import console
    from watershed.tables import design_table

    rows = [
        row | {key: int(row[key]) for key in row if key.startswith(("cn_", "impervious"))}
        for row in design_table("covers")
    ]
    console.print_json({"covers": rows}) if as_json else console.print_covers(rows)


for subject in (rain, peaks, roads, dikes, seepage, subdrains, wells):
    app.add_typer(subject.commands)
app.add_typer(qgis.commands, name="qgis")


def main() -> None:
    gc.set_threshold(100_000)  # a run makes millions of small records and few cycles
    terminal_language.cache_clear()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy code page must not end a finished run
    try:
        app(prog_name="watershed")
    except WatershedError as error:
        message = error.in_language(terminal_language())
        typer.echo(f"Error: {message}", err=True)
        if "--json" in sys.argv:
            from watershed.cli.console import print_json

            print_json({"error": message})
        sys.exit(EXIT_REFUSED)
