"""What the terminal shows: progress on stderr, results on stdout."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, SpinnerColumn, TaskID, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bars
from rich.table import Table
from rich.text import Text

from watershed.core.progress import COMPILING, Progress

_COLOURS = {"error": "red", "warning": "yellow", "info": "dim"}
_MOST_ROWS = 40
EXIT_REFUSED, EXIT_INFEASIBLE = 2, 3


def _console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    console = _console(stderr=True)
    columns = (SpinnerColumn("line"), TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn())
    tasks: dict[str, TaskID] = {}
    with Bars(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bars:

        def report(stage: str, done_share: float) -> None:
            if stage == COMPILING:
                console.print(
                    "First run: compiling the terrain and design routines. This takes up to half a minute, once."
                )
                return
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=1)
                if not console.is_terminal:
                    console.print(f"{stage}...")
            bars.update(tasks[stage], completed=done_share)

        yield report


def print_json(result: Mapping[str, Any]) -> None:
    """ASCII only, so that it survives any code page."""
    sys.stdout.write(json.dumps(result, indent=2, allow_nan=False) + "\n")


def _cell(value: object, style: str = "") -> str:
    return "-" if value is None else format(value, style)


def print_rows(
    rows: Sequence[Mapping[str, Any]], columns: Mapping[str, tuple[str, str]], most: int = _MOST_ROWS
) -> None:
    """`columns` gives each key its heading and its format."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading, style in columns.values():
        table.add_column(heading, justify="right" if style else "left", overflow="fold")
    for row in rows[:most]:
        table.add_row(*(Text(_cell(row[key], style)) for key, (_, style) in columns.items()))
    _console().print(table)
    if len(rows) > most:
        _console().print(f"... and {len(rows) - most:,} more.")


def print_pairs(pairs: Mapping[str, str]) -> None:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", overflow="fold")
    for name, value in pairs.items():
        table.add_row(Text(name), Text(value))
    _console().print(table)


def print_help(usage: str, description: str, panels: Mapping[str, Mapping[str, str]]) -> None:
    """Print a command's help: under each heading, names beside what they mean."""
    _console().print(f"{usage}\n\n{description}")
    width = max(len(name) for rows in panels.values() for name in rows)
    for title, rows in panels.items():
        if rows:
            _console().print(f"\n{title}", style="bold yellow")
            print_pairs({f"  {name:{width}}": text for name, text in rows.items()})


def print_findings(findings: Sequence[Mapping[str, Any]], out: Path | None) -> None:
    """One line for each kind, so that the table stays short."""
    kinds: dict[str, list[Mapping[str, Any]]] = {}
    for finding in findings:
        kinds.setdefault(finding["code"], []).append(finding)
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    table.add_column(overflow="fold")
    for first, *others in kinds.values():
        text = f"{first['reach_id']}: {first['message']}" if first["reach_id"] else first["message"]
        if first["x"] is not None and not first["reach_id"]:
            text += f" [at {first['x']:.0f}, {first['y']:.0f}]"
        more = f" (and {len(others):,} more like it)" if others else ""
        table.add_row(Text(first["severity"], _COLOURS[first["severity"]]), Text(text + more))
    if kinds:
        _console().print("\nFindings", style="bold")
        _console().print(table)
    if out:
        _console().print(f"\nResults are in {out}", soft_wrap=True)


def print_plan(summary: Mapping[str, Any], out: Path) -> None:
    totals, priced = summary["totals"], summary["settings"]["prices"]["excavation_per_m3"]
    counts = ", ".join(f"{count:,} {status}" for status, count in totals["status_counts"].items() if count)
    pairs = {
        "Area": f"{totals['area_ha']:,.1f} ha",
        "Reaches": f"{totals['reach_count']:,} ({counts})",
        "Drains": f"{totals['drain_length_m'] / 1000:,.2f} km, {totals['feasible_share']:.1%} feasible",
        "Excavation": f"{totals['excavation_m3']:,.0f} m3",
        "Structures": ", ".join(f"{count:,} {kind}" for kind, count in totals["structure_counts"].items() if count)
        or "none",
        "Cost": f"{totals['cost']:,.0f} {totals['currency'] if priced else '(as m3 of excavation)'}",
        "Flat land": f"{totals['served_ha']:,.0f} ha served, {totals['far_land_ha']:,.0f} ha far from a drain",
    }
    if totals["blocked_land_ha"]:
        pairs["Flat land"] += f", {totals['blocked_land_ha']:,.0f} ha behind an infeasible reach"
    if totals["unblocked_share"] < totals["feasible_share"]:
        pairs["Drains"] += f", but only {totals['unblocked_share']:.1%} feasible all the way down"
    for outlet in summary["outlets"][:_MOST_ROWS]:
        pairs[f"Outlet {outlet['reach_id']}"] = (
            f"{outlet['design_flow_m3s']:,.2f} m3/s from {outlet['area_ha']:,.1f} ha"
        )
    print_pairs(pairs)
    print_findings(summary["findings"], out)
    _console().print(f"Open {out / 'map.html'} in a browser.", soft_wrap=True)


def print_basins(summary: Mapping[str, Any], out: Path) -> None:
    columns = {
        "basin_id": ("Basin", "d"),
        "area_ha": ("Area\nha", ",.1f"),
        "slope_pct": ("Slope\n%", ".2f"),
        "flat_share": ("Flat", ".0%"),
        "flow_length_m": ("Length\nm", ",.0f"),
        "relief_m": ("Relief\nm", ",.1f"),
        "curve_number": ("CN", ".1f"),
        "tc_kirpich_min": ("Tc Kirpich\nmin", ",.0f"),
        "tc_scs_lag_min": ("Tc lag\nmin", ",.0f"),
    }
    print_rows(summary["basins"], columns)
    print_findings(summary["findings"], out)


def print_sizing(summary: Mapping[str, Any], out: Path) -> None:
    columns = {
        "reach_id": ("Reach", ""),
        "area_ha": ("Area\nha", ",.0f"),
        "rule_case": ("Case", "d"),
        "design_flow_m3s": ("Flow\nm3/s", ",.3f"),
        "bed_width_m": ("Bed\nm", ".1f"),
        "side_slope": ("Side", "g"),
        "depth_m": ("Depth\nm", ".2f"),
        "velocity_ms": ("Velocity\nm/s", ".2f"),
        "status": ("Status", ""),
    }
    print_rows(summary["reaches"], columns)
    print_findings(summary["findings"], out)


def print_comparison(comparison: Mapping[str, Any]) -> None:
    plans = comparison["plans"]
    rows = {
        "Area drained, ha": [f"{plan['area_ha']:,.0f}" for plan in plans],
        "Flat land served, ha": [f"{plan['served_ha']:,.0f}" for plan in plans],
        "  far from a drain, ha": [f"{plan['far_land_ha']:,.0f}" for plan in plans],
        "  behind an infeasible reach, ha": [f"{plan['blocked_land_ha']:,.0f}" for plan in plans],
        "Below the water line, ha": [f"{plan['low_land_ha']:,.1f}" for plan in plans],
        "Drains, km": [f"{plan['drain_length_m'] / 1000:,.2f}" for plan in plans],
        "  feasible": [f"{plan['feasible_share']:.1%}" for plan in plans],
        "Excavation, m3": [f"{plan['excavation_m3']:,.0f}" for plan in plans],
        "Right of way, ha": [f"{plan['right_of_way_ha']:,.1f}" for plan in plans],
        "Structures": [f"{sum(plan['structure_counts'].values()):,}" for plan in plans],
        "  drops": [f"{plan['drop_count']:,}" for plan in plans],
        "  pumps": [f"{plan['structure_counts']['pump']:,}" for plan in plans],
        "Cost": [f"{plan['cost']:,.0f} {plan['currency']}".strip() for plan in plans],
        "  leaves out, km": [f"{plan['unpriced_length_m'] / 1000:,.2f}" for plan in plans],
        "  for each ha drained": ["-" if p["unpriced_length_m"] else f"{p['cost'] / p['area_ha']:,.0f}" for p in plans],
    }
    columns = {"": ("", ""), **{str(number): (plan["folder"], "s") for number, plan in enumerate(plans)}}
    print_rows([dict(zip(columns, [name, *cells], strict=True)) for name, cells in rows.items()], columns)
    print_findings([finding | {"code": number} for number, finding in enumerate(comparison["findings"])], None)


def print_verification(result: Mapping[str, Any]) -> None:
    place = f"{result['worst_reach']} at {result['worst_chainage_m']:,.0f} m"
    print_pairs(
        {
            "Result": "passed" if result["passed"] else "FAILED",
            "Above the design line": f"at most {result['max_level_above_design_m']:.3f} m, in {place}",
            "Below it": f"at most {result['max_level_below_design_m']:.3f} m",
            "Overtopped reaches": ", ".join(result["overtopped_reaches"]) or "none",
            "Continuity error": f"{result['continuity_error_pct']:.2f} %",
            "Run": f"SWMM {result['swmm_version']}, {result['node_count']:,} nodes, {result['simulated_h']:g} h",
        }
    )
    print_findings(result["findings"], None)


def print_start(started: Mapping[str, Any]) -> None:
    console = _console()
    console.print(f"Wrote {', '.join(started['files'])}", soft_wrap=True)
    print_findings(started["findings"], None)
    console.print("\nNext", style="bold")
    for number, step in enumerate(started["next_steps"], 1):
        console.print(f"{number}. {step}", soft_wrap=True)


def print_covers(rows: Sequence[Mapping[str, Any]]) -> None:
    groups = {f"cn_{group.lower()}": (group, "d") for group in "ABCD"}
    print_rows(rows, {"cover": ("Cover", ""), **groups, "name_es": ("En español", "")}, most=len(rows))
