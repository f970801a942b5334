"""wells.html."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from watershed.core.grid import crs_label
from watershed.core.worksheet import Worksheet, figure
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.formulas import steps_table
from watershed.outputs.documents.model import Block, Document, Table
from watershed.outputs.documents.plots import plotted
from watershed.outputs.documents.report import short_report
from watershed.outputs.documents.words import Words
from watershed.outputs.labels import litres, shortened
from watershed.outputs.wells.field_plot import close_box, draw_map
from watershed.outputs.wells.report import options_table
from watershed.project.wells import WellFieldSettings
from watershed.subsurface.well_field import WellField
from watershed.works.wells.drawdown_map import DrawdownMap
from watershed.works.wells.well_study import WellSite

Summary = Mapping[str, Any]
_DAY_S = 86_400
_MOST_LISTED = 500


def field_report(
    field: WellField,
    site: WellSite,
    drawn: DrawdownMap,
    settings: WellFieldSettings,
    summary: Summary,
    words: Words,
) -> Document:
    deepest = max(summary["wells"], key=lambda row: abs(row["drawdown_m"]))
    results = [
        ("result_wells", str(len(field.wells))),
        ("result_time", number(settings.time_days, ",g") if settings.time_days else words("steady")),
        ("result_pumped", litres(summary["pumped_flow_m3s"])),
        ("result_deepest", f"{number(deepest['drawdown_m'], 2)} ({shortened(deepest['well_id'], 14)})"),
    ]
    flows = {key: summary[f"{key}_flow_m3s"] for key in ("recharge", "river")}
    results += [(f"result_{key}", litres(flow_m3s)) for key, flow_m3s in flows.items() if flow_m3s]
    if at_points_m := [row["drawdown_m"] for row in summary["points"] if row["drawdown_m"] is not None]:
        results += [("result_least", number(min(at_points_m), 2)), ("result_most", number(max(at_points_m), 2))]
    chapters = [
        words.chapter("drawdown_map", _maps(field, site, drawn, words)),
        words.chapter("drawdowns", _drawdowns(summary, words)),
        words.chapter("superposition", _arithmetic(field, deepest, words)),
    ]
    return short_report("field", summary, results, [options_table(settings, words)], chapters, words)


def _maps(field: WellField, site: WellSite, drawn: DrawdownMap, words: Words) -> list[Block]:
    whole_m = drawn.grid.bounds_m
    values = {
        "step": number(drawn.contour_m, ",g"),
        "cell": number(drawn.grid.cell_size_m, ",g"),
        "crs": crs_label(site.crs),
    }
    return [
        plotted(key, partial(draw_map, field, site, drawn, box_m, words), words(key, **values))
        for key, box_m in (("map_caption", whole_m), ("close_caption", close_box(field, site, whole_m)))
        if box_m
    ]


def _drawdowns(summary: Summary, words: Words) -> list[Block]:
    def place(row: Summary) -> list[str]:
        return [number(row["x"], 1), number(row["y"], 1)]

    wells = [
        (
            row["well_id"],
            *place(row),
            litres(row["flow_m3s"]),
            number(row["radius_m"], ",g"),
            number(row["drawdown_m"], 2),
        )
        for row in summary["wells"]
    ]
    parts = [
        words.paragraph("drawdowns_intro"),
        Table("wells", words.columns("well x y well_flow radius drawdown_m"), wells, "knnnnn"),
    ]
    if points := [(row["point_id"], *place(row), number(row["drawdown_m"], 2)) for row in summary["points"]]:
        parts.append(Table("points", words.columns("point x y drawdown_m"), points[:_MOST_LISTED], "knnn"))
        if len(points) > _MOST_LISTED:
            parts.append(words.paragraph("more_points", count=len(points)))
    return parts


def _arithmetic(field: WellField, at: Summary, words: Words) -> list[Block]:
    x, y, rows, sheet = np.array([at["x"]]), np.array([at["y"]]), [], Worksheet()
    for well in field.wells:
        distances = [figure(math.sqrt(square_m2[0])) for square_m2 in field.squares_m2(well, x, y)]
        response = field.response(well, x, y)[0]
        terms = [number(response, 4), number(field.scale_m(well) * response, 4)]
        rows.append((well.name, number(well.flow_m3s * _DAY_S, figures=5), *[*distances, NOTHING][:2], *terms))
    confined_m = field.confined_drawdown_m(x, y)[0]
    sheet.note("k", field.permeability_ms * _DAY_S, "m/day", f"86400 * {figure(field.permeability_ms)}")
    sheet.note("H", field.thickness_m, "m")
    sheet.note("T", field.transmissivity_m2s * _DAY_S, "m²/day", "{k} * {H}")
    if field.time_s and field.storage:
        sheet.note("S", field.storage)
        sheet.note("t", field.time_s / _DAY_S, "day")
    elif field.influence_radius_m:
        sheet.note("R", field.influence_radius_m, "m")
    case = "transient" if field.time_s else "radius" if field.influence_radius_m else "river"
    rules = ["rule_sum", f"rule_{case}", f"rule_image_{field.boundary.kind}" if field.boundary else "rule_no_image"]
    rules += ["rule_depletion"] * (field.river_flow_m3s() is not None)
    foot = (words("sum"), "", "", "", "", number(confined_m, 4))
    parts = [
        words.bullets(*rules),
        steps_table(sheet, words),
        words.paragraph("terms_intro", name=at["well_id"]),
        Table("terms", words.columns("well daily_flow distance image_distance response term"), rows, "knnnnn", foot),
    ]
    if field.aquifer == "unconfined":
        shown = len(sheet.steps())
        sheet.note("s_c", confined_m, "m")
        sheet.note("s", at["drawdown_m"], "m", "{H} - ({H}^2 - 2 * {H} * {s_c})^0.5")
        parts += [words.paragraph("terms_unconfined"), steps_table(sheet, words, shown)]
    return parts
