"""`watershed pumping-test` and `watershed wells`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import watershed
from watershed.cli import console, options
from watershed.cli.commands import Commands
from watershed.cli.language import say, terminal_language
from watershed.cli.options import layer_of, option
from watershed.locale import number

commands = Commands()
_WELLS, _CONE, _MAP = "The wells", "The cone: a time with a storage, or a radius, or a river", "The map"


Aquifer = Annotated[str, option("KIND", "confined or unconfined.")]
Thickness = Annotated[float, option("M", "Of the aquifer; if unconfined, the saturated part before pumping.")]
Name = Annotated[str | None, option("TEXT", "A title for the report.")]
_UNITS = "l/s, m3/s, m3/h, m3/day or gpm (US)."


@commands.command("pumping-test")
def pumping_test(
    context: typer.Context,
    readings: Annotated[
        Path, typer.Argument(metavar="READINGS", help="A CSV or workbook of well, distance_m, time_min and drawdown_m.")
    ],
    flow: Annotated[float, option("Q", "The pump's steady flow.")],
    flow_unit: Annotated[str, option("UNIT", _UNITS)],
    aquifer: Aquifer,
    thickness_m: Thickness,
    distance_m: Annotated[float | None, option("M", "From the pumped well, if the table has no such column.")] = None,
    pumping_min: Annotated[float | None, option("MIN", "When the pump stopped, if recovery was read.")] = None,
    from_min: Annotated[float | None, option("MIN", "Leave out readings this soon after the start or stop.")] = None,
    until_min: Annotated[float | None, option("MIN", "Leave out later readings.")] = None,
    out: options.OptionalOut = None,
    name: Name = None,
    as_json: options.Json = False,
) -> None:
    """Fit an aquifer's permeability and storage to a pumping test."""
    summary = watershed.analyse_pumping_test(**_keywords(context))
    console.present(summary, _print_aquifer, as_json, out, "pumping-test.html")


@commands.command()
def wells(
    context: typer.Context,
    wells: Annotated[
        str, typer.Argument(metavar="WELLS", help="A point layer, or a table of name, x, y and flow_lps.")
    ],
    aquifer: Aquifer,
    thickness_m: Thickness,
    permeability_ms: Annotated[float, option("M/S", "Of the aquifer.")],
    flow: Annotated[float | None, option("Q", "The same for every well; negative for recharge.", _WELLS)] = None,
    flow_field: Annotated[str | None, option("FIELD", "The field with each well's flow.", _WELLS)] = None,
    flow_unit: Annotated[str | None, option("UNIT", _UNITS, _WELLS)] = None,
    well_radius_m: Annotated[float | None, option("M", "For wells with no radius_m; 0.15.", _WELLS)] = None,
    time_days: Annotated[float | None, option("DAYS", "Since the pumps started.", _CONE)] = None,
    storage: Annotated[float | None, option("S", "As 0.0002 if confined, or 0.2 if not.", _CONE)] = None,
    influence_radius_m: Annotated[float | None, option("M", "For steady flow.", _CONE)] = None,
    river: Annotated[str | None, option("FILE", "The line of a bank that holds its level.", _CONE)] = None,
    barrier: Annotated[str | None, option("FILE", "The line of an impervious edge.", _CONE)] = None,
    points: Annotated[str | None, option("FILE", "Other places at which to give the drawdown.", _MAP)] = None,
    crs: Annotated[str | None, option("EPSG:N", "Of the files that state none, such as tables.", _MAP)] = None,
    margin_m: Annotated[float | None, option("M", "Round the wells; else as far as the cone.", _MAP)] = None,
    cell_m: Annotated[float | None, option("M", "Of the raster.", _MAP)] = None,
    contour_m: Annotated[float | None, option("M", "Between contours.", _MAP)] = None,
    out: options.OptionalOut = None,
    name: Name = None,
    as_json: options.Json = False,
) -> None:
    """Map the drawdown of a layer of wells: a raster, contours, and the drawdown in each well."""
    layers: dict[str, Any] = {key: layer_of(context.params[key]) for key in ("wells", "river", "barrier", "points")}
    with console.progress_bars() as progress:
        summary = watershed.map_drawdown(**_keywords(context) | layers, progress=progress)
    console.present(summary, _print_drawdown, as_json, out, "wells.html")


def _keywords(context: typer.Context) -> dict[str, Any]:
    return {key: value for key, value in context.params.items() if key != "as_json"} | {"language": terminal_language()}


def _print_aquifer(summary: console.Summary) -> None:
    permeability = say(
        "{permeability_ms:.3g} m/s (95 %: {permeability_low_ms:.3g} to {permeability_high_ms:.3g}), or {day:.4g} m/day",
        day=86_400 * summary["permeability_ms"],
        **summary,
    )
    day_m2, storage = 86_400 * summary["transmissivity_m2s"], say("unknown")
    if summary["storage"]:
        storage = say("{storage:.3g} (95 %: {storage_low:.3g} to {storage_high:.3g})", **summary)
    pairs = {
        say("Permeability"): permeability,
        say("Transmissivity"): say("{transmissivity_m2s:.3g} m2/s, or {day:.5g} m2/day", day=day_m2, **summary),
        say("Storage"): storage,
        say("Fit"): say("{readings_used:,} readings, missed by {rms_error_m:.3f} m (root mean square)", **summary),
    }
    console.print_pairs(pairs)


def _print_drawdown(summary: console.Summary) -> None:
    drawdown = {"drawdown_m": (say("Drawdown\nm"), ".2f")}
    rows = [row | {"flow_lps": 1000 * row["flow_m3s"]} for row in summary["wells"]]
    console.print_rows(rows, {"well_id": (say("Well"), ""), "flow_lps": (say("Flow\nl/s"), ".4g"), **drawdown})
    if summary["points"]:
        console.print_rows(summary["points"], {"point_id": (say("Point"), ""), **drawdown})
    titles = {"pumped": say("Pumped"), "recharge": say("Recharged"), "river": say("From the river")}
    flows_lps = {title: 1000 * (summary[f"{key}_flow_m3s"] or 0) for key, title in titles.items()}
    console.print_pairs({title: f"{number(flow_lps, '.4g')} l/s" for title, flow_lps in flows_lps.items() if flow_lps})
