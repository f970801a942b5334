"""`watershed peaks`."""

from pathlib import Path
from typing import Annotated

import typer

import watershed
from watershed.cli import console, options
from watershed.cli.commands import Commands
from watershed.cli.language import say
from watershed.cli.options import outlets_of
from watershed.errors import InputError

commands = Commands()


@commands.command()
def peaks(
    project: Annotated[Path, typer.Argument(metavar="PROJECT.toml", help="The project file; `init` writes one.")],
    out: options.Out,
    outlet: options.Outlet = None,
    outlets: options.Outlets = None,
    outlets_crs: options.OutletsCrs = None,
    return_period: Annotated[float | None, typer.Option(help="In years, in place of the project's two.")] = None,
    as_json: options.Json = False,
) -> None:
    """Compare every flood method on the whole basin above each outlet of a project, or above other outlets."""
    from watershed.project import Project, Terrain, validated

    settings, points = Project.load(project), outlets_of(outlet, outlets)
    if points:
        terrain = validated(Terrain, dict(settings.terrain) | {"outlets": points, "outlets_crs": outlets_crs})
        settings = settings.model_copy(update={"terrain": terrain})
    elif outlets_crs:
        raise InputError("--outlets-crs is given with no --outlet. Give the points too, or leave it out.")

    with console.progress_bars() as progress:
        summary = watershed.compare_peaks(settings, out, progress=progress, return_period_years=return_period)
    console.present(summary, _print_peaks, as_json, out, "peaks.html")


def _print_peaks(summary: console.Summary) -> None:
    columns = {
        "method": (say("Method"), ""),
        "peak_flow_m3s": (say("Peak\nm3/s"), ",.3f"),
        "return_period_years": (say("T\nyears"), "g"),
        "notes": (say("Notes"), ""),
    }
    for basin in summary["basins"]:
        chosen = "; " + say("the project uses {project_method} for such land", **basin)
        typer.echo(say("Basin {basin_id}: {area_ha:,.1f} ha", **basin) + (chosen if basin["project_method"] else ""))
        rows = sorted(basin["methods"], key=lambda row: row["reason"] is not None)
        console.print_rows([row | {"notes": row["reason"] or ", ".join(row["cautions"])} for row in rows], columns)
