"""The few figures and the one table that sum up each command's results."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from watershed.locale import Message, listed, number
from watershed.locale.numbers import MINUS, NOTHING, THIN_SPACE
from watershed.outputs.partial import cost_note, fill_note, noted, quantities_note


class Digest(NamedTuple):
    figures: str  # keys of the summary, with a dot for each step down
    table: str = ""  # the list in the summary, or the layer, that has the rows
    columns: str = ""


_PLAN_TOTALS = "area_ha reach_count drain_length_m feasible_share excavation_m3 cost"
_FOR_ANY_CONSOLE = str.maketrans({THIN_SPACE: "", MINUS: "-", "³": "3"})  # one on Windows may lack these
_UNPRICED = Message("in the unit of the prices, or in m³ dug")
_SECTIONS = "reach_id area_ha design_flow_m3s bed_width_m depth_m velocity_ms status"
DIGESTS = {
    "plan": Digest(" ".join(f"totals.{key}" for key in _PLAN_TOTALS.split()), "reaches", _SECTIONS),
    "basins": Digest("", "basins", "basin_id area_ha slope_pct curve_number flow_length_m tc_min"),
    "size": Digest("adopted_coefficient", "reaches", _SECTIONS),
    "roads": Digest(
        "totals.crossing_count totals.culvert_count totals.bridge_count totals.ditch_length_m",
        "crossings",
        "crossing_id area_ha design_flow_m3s barrels span_m rise_m status",
    ),
    "dikes": Digest(
        "totals.built_length_m totals.fill_m3",
        "dikes",
        "dike_id dike_class length_m max_head_m max_built_height_m crest_width_m fill_m3 status",
    ),
    "airfield": Digest(
        "rain.return_period_years rain.depth_1h_mm",
        "areas",
        "area_id area_ha runoff_coefficient tc_min faa_flow_m3s armco_flow_m3s status",
    ),
    "check": Digest("", "channels", "name flow_m3s capacity_m3s freeboard_m water_up_m status"),
    "peaks": Digest("", "basins", "basin_id area_ha curve_number tc_min"),
    "rain": Digest("return_period_years years_used depth_24h_mm depth_48h_mm flow_m3s design_flow_m3s"),
    "seepage": Digest("flow_m2s head_loss_m shape_factor mesh_error_pct"),
    "road-subdrain": Digest("pipe.design_flow_m3s pipe.diameter_m"),
    "fill-drains": Digest(
        "totals.area_m2 totals.percolation_mm_day totals.design_flow_m3s totals.collector_length_m "
        "totals.lateral_length_m"
    ),
    "pumping-test": Digest("permeability_ms transmissivity_m2s storage rms_error_m"),
    "wells": Digest("pumped_flow_m3s", "wells", "well_id flow_m3s drawdown_m"),
    "compare": Digest("", "plans", f"folder {_PLAN_TOTALS}"),
    "verify": Digest("passed max_level_above_design_m continuity_error_pct"),
}


def main_figures(command: str, summary: Mapping[str, Any]) -> dict[str, Any]:
    """Pick a command's main figures, by their last key. One with no value is left out."""
    figures = {}
    for place in DIGESTS[command].figures.split():
        group, _, key = place.rpartition(".")
        if (value := (summary.get(group) or {} if group else summary).get(key)) is not None:
            figures[key] = value
    return figures


def partial_note(key: str, totals: Mapping[str, Any]) -> Message | None:
    """Say what a figure leaves out, if it is one of the totals of a plan or of dikes."""
    if key == "cost" and "unpriced_length_m" in totals:
        return listed(filter(None, [totals["currency"] or _UNPRICED, cost_note(totals)]), "; ")
    if key == "excavation_m3" and "unpriced_length_m" in totals:
        return quantities_note(totals)
    return fill_note(totals) if key in ("built_length_m", "fill_m3") and "dike_count" in totals else None


def figure_text(key: str, value: object) -> str:
    """Write a value with at least three figures. A share is rounded down, so that only the whole shows as whole.

    >>> [figure_text("", value) for value in (12, 0.5, 1234.56, 1.234e-5, "R1")]
    ['12', '0.500', '1235', '1.23e-05', 'R1']
    >>> figure_text("return_period_years", 5.0), figure_text("feasible_share", 0.9996)
    ('5', '99.9 %')
    """
    if not isinstance(value, float):
        return NOTHING if value is None else str(value)
    if key.endswith("_share"):
        return number(math.floor(round(value * 1000, 6)) / 1000, ".1%")
    if key.endswith("_years"):
        return number(value, "g")
    return number(value, ".3g") if 0 < abs(value) < 1e-3 else number(value, 0, figures=3)


def one_line(kind: str, command: str, summary: Mapping[str, Any], row_count: int, severities: Sequence[str]) -> str:
    """Sum up a result for `repr`, by the names under which Python finds each figure."""
    figures, totals = main_figures(command, summary), summary.get("totals") or {}
    parts = [f"{key}={noted(figure_text(key, x), partial_note(key, totals), 'en')}" for key, x in figures.items()]
    if DIGESTS[command].table:
        parts.insert(0, f"{DIGESTS[command].table}[{row_count}]")
    if (level := summary.get("verdict", {}).get("level")) in ("fails", "incomplete"):
        parts.append(f"verdict={level}")
    counts = ", ".join(f"{severity}={count}" for severity, count in Counter(severities).items())
    line = f"<{kind}: {', '.join(parts)}; findings[{counts}]>"
    return line.translate(_FOR_ANY_CONSOLE)
