"""`watershed peaks`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

import watershed
from watershed.cli.options import Json, Out, Outlet, Outlets, OutletsCrs, outlets_of
from watershed.errors import InputError

commands = typer.Typer()


@commands.command()
def peaks(
    project: Annotated[Path, typer.Argument(metavar="PROJECT.toml", help="The project file; `init` writes one.")],
    out: Out,
    outlet: Outlet = None,
    outlets: Outlets = None,
    outlets_crs: OutletsCrs = None,
    return_period: Annotated[float | None, typer.Option(help="In years, in place of the project's two.")] = None,
    as_json: Json = False,
) -> None:
    """Compare every flood method on the whole basin above each outlet of a project, or above other outlets."""
    from watershed.cli import console
    from watershed.project import Project, Terrain, validated

    settings, points = Project.load(project), outlets_of(outlet, outlets)
    if points:
        terrain = validated(Terrain, dict(settings.terrain) | {"outlets": points, "outlets_crs": outlets_crs})
        settings = settings.model_copy(update={"terrain": terrain})
    elif outlets_crs:
        raise InputError("--outlets-crs is given with no --outlet. Give the points too, or leave it out.")

    with console.progress_bars() as progress:
        summary = watershed.compare_peaks(settings, out, progress=progress, return_period_years=return_period)
    console.print_json(summary) if as_json else _print_peaks(summary, out)


def _print_peaks(summary: Mapping[str, Any], out: Path) -> None:
    from watershed.cli import console

    columns = {
        "method": ("Method", ""),
        "peak_flow_m3s": ("Peak\nm3/s", ",.3f"),
        "return_period_years": ("T\nyears", "g"),
        "notes": ("Notes", ""),
    }
    for basin in summary["basins"]:
        chosen = f"; the project uses {basin['project_method']} for such land" if basin["project_method"] else ""
        typer.echo(f"Basin {basin['basin_id']}: {basin['area_ha']:,.1f} ha{chosen}")
        rows = sorted(basin["methods"], key=lambda row: row["reason"] is not None)
        console.print_rows([row | {"notes": row["reason"] or ", ".join(row["cautions"])} for row in rows], columns)
    console.print_findings(summary["findings"], out)
    typer.echo(f"Open {out / 'peaks.html'} in a browser.")
