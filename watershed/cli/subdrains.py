"""`watershed road-subdrain` and `watershed fill-drains`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from watershed.cli.options import Json
from watershed.errors import InputError

commands = typer.Typer()

DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN.toml", help="The design file; --starter writes one.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Folder for the report and other results.")]
Starter = Annotated[bool, typer.Option("--starter", help="Write DESIGN.toml as a commented example, and stop.")]
Language = Annotated[str | None, typer.Option(metavar="en|es", help="Language of the starter.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 if the design has an error.")]


@commands.command("road-subdrain")
def road_subdrain(
    design: DesignFile,
    out: Out = None,
    starter: Starter = False,
    language: Language = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Design the subdrain along a road: inflow, time to drain the base, pipe, outlets and filter."""
    if _started("road-subdrain", design, out, starter, language, as_json):
        return
    from watershed.api.subsurface import design_road_subdrain

    summary = design_road_subdrain(design, out)
    pavement, cut, pipe = summary["pavement"], summary["cut"], summary["pipe"]
    pairs = {
        "Infiltration": f"{pavement['infiltration_m_day']:.3g} m/day (by cracks {pavement['by_cracks_m_day']:.3g}, "
        f"by ratio {pavement['by_ratio_m_day']:.3g})",
        **({"From the cut": f"{86_400 * cut['flow_m2s']:.3g} m3/day for each metre"} if cut else {}),
        "Base": f"half drained in {24 * summary['base']['t50_day']:,.1f} h",
        "Design flow": f"{1000 * pipe['design_flow_m3s']:.4g} l/s, with outlets {pipe['outlet_spacing_m']:g} m apart",
        "Pipe": f"{pipe['diameter_m']:g} m, which carries {1000 * pipe['full_flow_m3s']:.4g} l/s",
    }
    _finish(summary, pairs, out, strict, as_json)


@commands.command("fill-drains")
def fill_drains(
    design: DesignFile,
    out: Out = None,
    starter: Starter = False,
    language: Language = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Design the drains under a fill: water balance, percolation, and a herringbone of sized pipes."""
    if _started("fill-drains", design, out, starter, language, as_json):
        return
    from watershed.api.subsurface import design_fill_drains

    summary = design_fill_drains(design, out)
    balance, totals = summary["balance"], summary["totals"]
    pairs = {
        "Mean year": f"{balance['annual_rain_mm']:,.0f} mm of rain, {balance['annual_pet_mm']:,.0f} of potential "
        f"evapotranspiration, {balance['annual_percolation_mm']:,.0f} of percolation",
        "Design month": f"{totals['percolation_mm_day']:.2f} mm/day",
        "Design flow": f"{1000 * totals['design_flow_m3s']:.4g} l/s from {totals['area_m2'] / 1e4:,.2f} ha",
    }
    for kind in ("collector", "lateral"):
        if sizes_m := sorted({pipe["diameter_m"] for pipe in summary["pipes"] if pipe["kind"] == kind}):
            listed = ", ".join(f"{size_m:g}" for size_m in sizes_m)
            pairs[f"{kind.capitalize()}s"] = f"{totals[f'{kind}_length_m']:,.0f} m, of diameter {listed} m"
    _finish(summary, pairs, out, strict, as_json)


def _started(command: str, design: Path, out: Path | None, starter: bool, language: Any, as_json: bool) -> bool:
    if not starter:
        if language:
            raise InputError('--language is for --starter. For the report, set language = "es" in the design file.')
        if not design.exists():
            raise InputError(
                "{design}: no such file. Check its name, or add --starter to write an example there."
            ).format(design=design)
        return False
    if out:
        raise InputError("--starter only writes the design file. Leave out --out, and run again once it is edited.")
    from watershed.cli import console
    from watershed.outputs.subdrains.starter import write_starter

    write_starter(command, design, language or "en")
    if as_json:
        console.print_json({"files": [str(design)]})
    else:
        typer.echo(f'Wrote {design}. Put in your own numbers, then run: watershed {command} "{design}" --out results')
    return True


def _finish(summary: Mapping[str, Any], pairs: dict[str, str], out: Path | None, strict: bool, as_json: bool) -> None:
    from watershed.cli import console
    from watershed.cli.options import EXIT_INFEASIBLE

    if as_json:
        console.print_json(summary)
    else:
        if envelope := summary["envelope"]:
            least = f"from {envelope['filter_d15_min_mm']:.3g}" if envelope["filter_d15_min_mm"] else "up"
            pairs["Filter"] = f"D15 {least} to {envelope['filter_d15_max_mm']:.3g} mm, by Terzaghi"
        console.print_pairs(pairs)
        console.print_findings(summary["findings"], out)
        report = f"{summary['command']}.html"
        typer.echo(f"Open {out / report} in a browser." if out else "For the report, add --out DIR.")
    if strict and any(finding["severity"] == "error" for finding in summary["findings"]):
        raise typer.Exit(EXIT_INFEASIBLE)
