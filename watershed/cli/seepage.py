"""`watershed seepage`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import watershed
from watershed.cli import console, options, starters
from watershed.cli.commands import Commands
from watershed.cli.language import say, terminal_language
from watershed.cli.options import option
from watershed.locale import catalogue, number

commands = Commands()

_NAMING_KEYS = {"name", "boundary", "reference_zone"}
_STARTER_HELP = "Write SECTION.toml as a commented example, and stop: sheet-pile, weir, dike, canal, road-cut or zones."


@commands.command()
def seepage(
    section: Annotated[Path, typer.Argument(metavar="SECTION.toml", help="The section file; --starter writes one.")],
    out: Annotated[Path | None, option("DIR", "Folder for the report and the flow net.")] = None,
    starter: Annotated[str | None, option("TEMPLATE", _STARTER_HELP)] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 3 if the soil would heave.")] = False,
    as_json: options.Json = False,
) -> None:
    """Solve the seepage through a cross-section: flow, uplift, exit gradient and flow net."""
    if starter is not None:
        from watershed.outputs.seepage.starter import starter_text

        starters.write_starter("seepage", section, starter_text(starter, terminal_language()), out, as_json)
        return
    starters.require_design_file(section, "--starter dike")
    with console.progress_bars() as progress:
        summary = watershed.analyse_seepage(section, out, progress=progress)
    # Places are in the report: a section's are too close together for whole metres.
    console.present(summary, _print_seepage, as_json, out, "seepage.html", as_shown=lambda each: {**each, "x": None})
    console.exit_if(strict and console.has_error(summary))


def _flow_text(flow_m2s: float) -> str:
    return say("{flow_m3s:.3g} m3/s ({flow_m3_day:.3g} m3/day)", flow_m3s=flow_m2s, flow_m3_day=86_400 * flow_m2s)


def _print_seepage(summary: console.Summary) -> None:
    # A template names its own parts, in English. The names of a section of zones are the user's.
    terms = {} if summary["settings"]["zones"] else catalogue(terminal_language())["seepage_terms"]

    def named(part: console.Summary) -> dict[str, Any]:
        return {**part, **{key: terms.get(part[key], part[key]) for key in part.keys() & _NAMING_KEYS}}

    pairs = {say("Flow for each metre"): _flow_text(summary["flow_m2s"])}
    for each in map(named, summary["boundaries"]):
        for way, key in ((say("in by {name}", **each), "inflow_m2s"), (say("out by {name}", **each), "outflow_m2s")):
            if each[key] > 1e-6 * summary["flow_m2s"]:
                pairs[f"  {way}"] = _flow_text(each[key])
    pairs[say("Shape factor")] = say("{shape_factor:.3g}, with the permeability of {reference_zone}", **named(summary))
    for each in map(named, summary["exits"]):
        pairs[say("Exit by {boundary}", **each)] = say(
            "gradient {exit_gradient:.3g} at ({x_m:.2f}, {y_m:.2f}), safety factor {safety_factor:.2f}", **each
        )
    for each in map(named, summary["uplifts"]):
        pairs[say("Uplift on {name}", **each)] = say("{uplift_kn_m:,.1f} kN for each metre", **each)
    for each in summary["piezometers"]:
        pairs[say("Head at {name}", **each)] = (
            say("dry") if each["head_m"] is None else f"{number(each['head_m'], 2)} m"
        )
    pairs[say("Mesh")] = say(
        "{count:,} nodes, error about {mesh_error_pct:.2f} %; inflow and outflow differ by {imbalance_pct:.3f} %",
        count=summary["meshes"][-1]["nodes"],
        **summary,
    )
    if transient := summary["transient"]:
        last = transient["steps"][-1]
        stored = say("{m3:.3g} m3 stored for each metre", m3=last["stored_m2"])
        drained = say("{m3:.3g} m3 drained for each metre", m3=abs(last["stored_m2"]))
        pairs[say("After {time_h:g} h", **last)] = stored if last["stored_m2"] > 0 else drained
    console.print_pairs(pairs)
