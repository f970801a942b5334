"""`watershed road-subdrain` and `watershed fill-drains`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import watershed
from watershed.cli import console, options, starters
from watershed.cli.commands import Commands
from watershed.cli.language import say, terminal_language
from watershed.locale import number

commands = Commands()

DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN.toml", help="The design file; --starter writes one.")]
Starter = Annotated[bool, typer.Option("--starter", help="Write DESIGN.toml as a commented example, and stop.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 if the design has an error.")]


def _design_command(name: str, function: str, print_results: Callable[[console.Summary], None], text: str) -> None:
    """Add a command that runs a function of the package on a design file."""

    @commands.command(name, help=text)
    def command(
        design: DesignFile,
        out: options.OptionalOut = None,
        starter: Starter = False,
        strict: Strict = False,
        as_json: options.Json = False,
    ) -> None:
        if starter:
            from watershed.outputs.subdrains.starter import starter_text

            starters.write_starter(name, design, starter_text(name, terminal_language()), out, as_json)
            return
        starters.require_design_file(design, "--starter")
        summary = getattr(watershed, function)(design, out)
        console.present(summary, print_results, as_json, out, f"{name}.html")
        console.exit_if(strict and console.has_error(summary))


def _print_road_subdrain(summary: console.Summary) -> None:
    pipe = summary["pipe"]
    pipe = pipe | {"design_lps": 1000 * pipe["design_flow_m3s"], "full_lps": 1000 * pipe["full_flow_m3s"]}
    rates = say(
        "{infiltration_m_day:.3g} m/day (by cracks {by_cracks_m_day:.3g}, by ratio {by_ratio_m_day:.3g})",
        **summary["pavement"],
    )
    pairs = {say("Infiltration"): rates}
    if cut := summary["cut"]:
        pairs[say("From the cut")] = say("{flow:.3g} m3/day for each metre", flow=86_400 * cut["flow_m2s"])
    pairs[say("Base")] = say("half drained in {time_h:,.1f} h", time_h=24 * summary["base"]["t50_day"])
    pairs[say("Design flow")] = say("{design_lps:.4g} l/s, with outlets {outlet_spacing_m:g} m apart", **pipe)
    pairs[say("Pipe")] = say("{diameter_m:g} m, which carries {full_lps:.4g} l/s", **pipe)
    console.print_pairs(pairs | _filter_limits(summary["envelope"]))


def _print_fill_drains(summary: console.Summary) -> None:
    totals = summary["totals"]
    flow_lps, area_ha = 1000 * totals["design_flow_m3s"], totals["area_m2"] / 1e4
    year = say(
        "{annual_rain_mm:,.0f} mm of rain, {annual_pet_mm:,.0f} of potential evapotranspiration, "
        "{annual_percolation_mm:,.0f} of percolation",
        **summary["balance"],
    )
    pairs = {
        say("Mean year"): year,
        say("Design month"): say("{percolation_mm_day:.2f} mm/day", **totals),
        say("Design flow"): say("{flow_lps:.4g} l/s from {area_ha:,.2f} ha", flow_lps=flow_lps, area_ha=area_ha),
    }
    for kind, title in {"collector": say("Collectors"), "lateral": say("Laterals")}.items():
        if sizes_m := sorted({pipe["diameter_m"] for pipe in summary["pipes"] if pipe["kind"] == kind}):
            sizes = ", ".join(number(size_m, "g") for size_m in sizes_m)
            pairs[title] = say("{length:,.0f} m, of diameter {sizes} m", length=totals[f"{kind}_length_m"], sizes=sizes)
    console.print_pairs(pairs | _filter_limits(summary["envelope"]))


def _filter_limits(envelope: console.Summary | None) -> dict[str, str]:
    if not envelope:
        return {}
    if envelope["filter_d15_min_mm"]:
        limits = say("D15 from {filter_d15_min_mm:.3g} to {filter_d15_max_mm:.3g} mm, by Terzaghi", **envelope)
    else:
        limits = say("D15 up to {filter_d15_max_mm:.3g} mm, by Terzaghi", **envelope)
    return {say("Filter"): limits}


_design_command(
    "road-subdrain",
    "design_road_subdrain",
    _print_road_subdrain,
    "Design the subdrain along a road: inflow, time to drain the base, pipe, outlets and filter.",
)
_design_command(
    "fill-drains",
    "design_fill_drains",
    _print_fill_drains,
    "Design the drains under a fill: water balance, percolation, and a herringbone of sized pipes.",
)
