"""`watershed seepage`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

import watershed
from watershed.cli.options import Json
from watershed.errors import InputError

commands = typer.Typer()

_STARTER_HELP = "Write SECTION.toml as a commented example, and stop: sheet-pile, weir, dike, canal, road-cut or zones."


@commands.command()
def seepage(
    section: Annotated[Path, typer.Argument(metavar="SECTION.toml", help="The section file; --starter writes one.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Folder for the report and the flow net.")] = None,
    starter: Annotated[str | None, typer.Option(metavar="TEMPLATE", help=_STARTER_HELP)] = None,
    language: Annotated[str | None, typer.Option(metavar="en|es", help="Language of the starter.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 3 if the soil would heave.")] = False,
    as_json: Json = False,
) -> None:
    """Solve the seepage through a cross-section: flow, uplift, exit gradient and flow net."""
    from watershed.cli import console
    from watershed.cli.options import EXIT_INFEASIBLE

    if starter is not None:
        _start(section, starter, out, language, as_json)
        return
    if language:
        raise InputError('--language is for --starter. For the report, set language = "es" in the section file.')
    if not section.exists():
        raise InputError(
            "{section}: no such file. Check its name, or add --starter dike to write an example there."
        ).format(section=section)
    with console.progress_bars() as progress:
        summary = watershed.analyse_seepage(section, out, progress=progress)
    if as_json:
        console.print_json(summary)
    else:
        console.print_pairs(_results(summary))
        # Places are in the report: a section's are too close together for whole metres.
        console.print_findings([finding | {"x": None} for finding in summary["findings"]], out)
        typer.echo(f"Open {out / 'seepage.html'} in a browser." if out else "For the flow net, add --out DIR.")
    if strict and any(finding["severity"] == "error" for finding in summary["findings"]):
        raise typer.Exit(EXIT_INFEASIBLE)


def _start(section: Path, template: str, out: Path | None, language: Any, as_json: bool) -> None:
    from watershed.cli import console
    from watershed.outputs.seepage.starter import write_starter

    if out:
        raise InputError("--starter only writes the section file. Leave out --out, and run again once it is edited.")
    write_starter(template, section, language or "en")
    if as_json:
        console.print_json({"files": [str(section)]})
    else:
        typer.echo(f'Wrote {section}. Put in your own numbers, then run: watershed seepage "{section}" --out results')


def _flow_text(flow_m2s: float) -> str:
    return f"{flow_m2s:.3g} m3/s ({86_400 * flow_m2s:.3g} m3/day)"


def _results(summary: Mapping[str, Any]) -> dict[str, str]:
    pairs = {"Flow for each metre": _flow_text(summary["flow_m2s"])}
    for each in summary["boundaries"]:
        for way, key in (("in by", "inflow_m2s"), ("out by", "outflow_m2s")):
            if each[key] > 1e-6 * summary["flow_m2s"]:
                pairs[f"  {way} {each['name']}"] = _flow_text(each[key])
    pairs["Shape factor"] = f"{summary['shape_factor']:.3g}, with the permeability of {summary['reference_zone']}"
    for each in summary["exits"]:
        pairs[f"Exit by {each['boundary']}"] = (
            f"gradient {each['exit_gradient']:.3g} at ({each['x_m']:.2f}, {each['y_m']:.2f}), "
            f"safety factor {each['safety_factor']:.2f}"
        )
    for each in summary["uplifts"]:
        pairs[f"Uplift on {each['name']}"] = f"{each['uplift_kn_m']:,.1f} kN for each metre"
    for each in summary["piezometers"]:
        pairs[f"Head at {each['name']}"] = "dry" if each["head_m"] is None else f"{each['head_m']:.2f} m"
    pairs["Mesh"] = (
        f"{summary['meshes'][-1]['nodes']:,} nodes, error about {summary['mesh_error_pct']:.2f} %; "
        f"inflow and outflow differ by {summary['imbalance_pct']:.3f} %"
    )
    if transient := summary["transient"]:
        last = transient["steps"][-1]
        change = "stored" if last["stored_m2"] > 0 else "drained"
        pairs[f"After {last['time_h']:g} h"] = f"{abs(last['stored_m2']):.3g} m3 {change} for each metre"
    return pairs
