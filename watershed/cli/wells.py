"""`watershed pumping-test` and `watershed wells`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from watershed.cli.options import Json, layer_of

commands = typer.Typer()
_WELLS, _CONE, _MAP = "The wells", "The cone: a time with a storage, or a radius, or a river", "The map"


def _option(metavar: str, text: str, panel: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


Aquifer = Annotated[str, _option("KIND", "confined or unconfined.")]
Thickness = Annotated[float, _option("M", "Of the aquifer; if unconfined, the saturated part before pumping.")]
Out = Annotated[Path | None, _option("DIR", "Folder for the report and other results.")]
Name = Annotated[str | None, _option("TEXT", "A title for the report.")]
Language = Annotated[str, _option("en|es", "Language of the report and findings.")]
_UNITS = "l/s, m3/s, m3/h, m3/day or gpm (US)."


@commands.command("pumping-test")
def pumping_test(
    context: typer.Context,
    readings: Annotated[
        Path, typer.Argument(metavar="READINGS", help="A CSV or workbook of well, distance_m, time_min and drawdown_m.")
    ],
    flow: Annotated[float, _option("Q", "The pump's steady flow.")],
    flow_unit: Annotated[str, _option("UNIT", _UNITS)],
    aquifer: Aquifer,
    thickness_m: Thickness,
    distance_m: Annotated[float | None, _option("M", "From the pumped well, if the table has no such column.")] = None,
    pumping_min: Annotated[float | None, _option("MIN", "When the pump stopped, if recovery was read.")] = None,
    from_min: Annotated[float | None, _option("MIN", "Leave out readings this soon after the start or stop.")] = None,
    until_min: Annotated[float | None, _option("MIN", "Leave out later readings.")] = None,
    out: Out = None,
    name: Name = None,
    language: Language = "en",
    as_json: Json = False,
) -> None:
    """Fit an aquifer's permeability and storage to a pumping test."""
    from watershed.api.subsurface import analyse_pumping_test
    from watershed.cli import console

    summary = analyse_pumping_test(**{key: value for key, value in context.params.items() if key != "as_json"})
    if as_json:
        console.print_json(summary)
        return
    permeability = "{permeability_ms:.3g} m/s (95 %: {permeability_low_ms:.3g} to {permeability_high_ms:.3g})"
    storage = "{storage:.3g} (95 %: {storage_low:.3g} to {storage_high:.3g})" if summary["storage"] else "unknown"
    pairs = {
        "Permeability": f"{permeability.format_map(summary)}, or {86_400 * summary['permeability_ms']:.4g} m/day",
        "Transmissivity": f"{summary['transmissivity_m2s']:.3g} m2/s, or "
        f"{86_400 * summary['transmissivity_m2s']:.5g} m2/day",
        "Storage": storage.format_map(summary),
        "Fit": f"{summary['readings_used']:,} readings, missed by {summary['rms_error_m']:.3f} m (root mean square)",
    }
    console.print_pairs(pairs)
    _finish(summary, out)


@commands.command()
def wells(
    context: typer.Context,
    wells: Annotated[
        str, typer.Argument(metavar="WELLS", help="A point layer, or a table of name, x, y and flow_lps.")
    ],
    aquifer: Aquifer,
    thickness_m: Thickness,
    permeability_ms: Annotated[float, _option("M/S", "Of the aquifer.")],
    flow: Annotated[float | None, _option("Q", "The same for every well; negative for recharge.", _WELLS)] = None,
    flow_field: Annotated[str | None, _option("FIELD", "The field with each well's flow.", _WELLS)] = None,
    flow_unit: Annotated[str | None, _option("UNIT", _UNITS, _WELLS)] = None,
    well_radius_m: Annotated[float | None, _option("M", "For wells with no radius_m; 0.15.", _WELLS)] = None,
    time_days: Annotated[float | None, _option("DAYS", "Since the pumps started.", _CONE)] = None,
    storage: Annotated[float | None, _option("S", "As 0.0002 if confined, or 0.2 if not.", _CONE)] = None,
    influence_radius_m: Annotated[float | None, _option("M", "For steady flow.", _CONE)] = None,
    river: Annotated[str | None, _option("FILE", "The line of a bank that holds its level.", _CONE)] = None,
    barrier: Annotated[str | None, _option("FILE", "The line of an impervious edge.", _CONE)] = None,
    points: Annotated[str | None, _option("FILE", "Other places at which to give the drawdown.", _MAP)] = None,
    crs: Annotated[str | None, _option("EPSG:N", "Of the files that state none, such as tables.", _MAP)] = None,
    margin_m: Annotated[float | None, _option("M", "Round the wells; else as far as the cone.", _MAP)] = None,
    cell_m: Annotated[float | None, _option("M", "Of the raster.", _MAP)] = None,
    contour_m: Annotated[float | None, _option("M", "Between contours.", _MAP)] = None,
    out: Out = None,
    name: Name = None,
    language: Language = "en",
    as_json: Json = False,
) -> None:
    """Map the drawdown of a layer of wells: a raster, contours, and the drawdown in each well."""
    from watershed.api.subsurface import map_drawdown
    from watershed.cli import console

    given = {key: value for key, value in context.params.items() if key != "as_json"}
    given |= {key: layer_of(given[key]) for key in ("wells", "river", "barrier", "points")}
    with console.progress_bars() as progress:
        summary = map_drawdown(**given, progress=progress)
    if as_json:
        console.print_json(summary)
        return
    drawdown = {"drawdown_m": ("Drawdown\nm", ".2f")}
    rows = [row | {"flow_lps": 1000 * row["flow_m3s"]} for row in summary["wells"]]
    console.print_rows(rows, {"well_id": ("Well", ""), "flow_lps": ("Flow\nl/s", ".4g"), **drawdown})
    if summary["points"]:
        console.print_rows(summary["points"], {"point_id": ("Point", ""), **drawdown})
    flows = {"Pumped": "pumped_flow_m3s", "Recharged": "recharge_flow_m3s", "From the river": "river_flow_m3s"}
    console.print_pairs({title: f"{1000 * summary[key]:.4g} l/s" for title, key in flows.items() if summary[key]})
    _finish(summary, out)


def _finish(summary: Mapping[str, Any], out: Path | None) -> None:
    from watershed.cli import console

    console.print_findings(summary["findings"], out)
    report = f"{summary['command']}.html"
    typer.echo(f"Open {out / report} in a browser." if out else "For the report, add --out DIR.")
