"""The one-page summary that is signed."""

import math

from watershed.locale import number
from watershed.outputs.documents.findings import findings_digest
from watershed.outputs.documents.model import Block, Heading, Paragraph, Results
from watershed.outputs.documents.report import verdict_lines
from watershed.outputs.labels import flow_text
from watershed.outputs.partial import cost_note, noted, quantities_note
from watershed.outputs.plan.report.data import PlanReportData
from watershed.outputs.plan.report.sensitivity import cases_table, front_notes

_LINES_FOR_FINDINGS = 20  # what a Letter page has left for them and the verdict, with a name of one line
_LETTERS_IN_A_LONG_TITLE = 65


def digest(plan: PlanReportData) -> list[Block]:
    title_lines = math.ceil(len(plan.name) / _LETTERS_IN_A_LONG_TITLE)
    notes_lines = 4 if cost_note(plan.summary["totals"]) else 0  # partial totals take longer labels
    room_lines = _LINES_FOR_FINDINGS - 1.4 * (title_lines - 1) - verdict_lines(plan.summary["verdict"]) - notes_lines
    return findings_digest(plan.findings, plan.words, room_lines)


def results(plan: PlanReportData) -> list[Block]:
    words, totals, outlets = plan.words, plan.summary["totals"], plan.summary["outlets"]
    largest, rain = max(outlets, key=lambda outlet: outlet["design_flow_m3s"]), plan.project.rain

    def depths(name: str) -> str:
        depths_mm = [mm for reach in plan.reaches if (mm := getattr(reach.own_rain, name))] or [math.nan]
        return "\N{EN DASH}".join(dict.fromkeys(number(mm, 1) for mm in (min(depths_mm), max(depths_mm))))

    given = plan.project.hydrology.drainage_coefficient
    land_ha = sum(reach.own.whole.area_ha for reach in plan.reaches)
    curve_number = sum(reach.own.whole.area_ha * reach.curve_number for reach in plan.reaches) / land_ha
    outlet = words("result_outlet" if len(outlets) == 1 else "result_outlets", count=len(outlets))
    left = [
        (words("result_area"), number(totals["area_ha"], 1)),
        (words("result_curve_number"), number(curve_number, 1)),
        (words("result_coefficient"), number(given, ",g"))
        if given
        else (words("result_rain", hours="48", years=number(rain.return_period_years, ",g")), depths("depth_48h_mm")),
        (words("result_rain", hours="24", years=number(rain.upland_return_period_years, ",g")), depths("depth_24h_mm")),
        (outlet, flow_text(largest["design_flow_m3s"])),
        (words("result_served"), number(totals["served_ha"], 1)),
    ]
    partial = quantities_note(totals)
    right = [
        (words("result_length"), number(totals["drain_length_m"] / 1000, 2)),
        (noted(words.terms["excavation_m3"], partial, words.language), number(totals["excavation_m3"])),
        (noted(words.terms["right_of_way_ha"], partial, words.language), number(totals["right_of_way_ha"], 1)),
        (
            noted(words("result_structures"), partial, words.language),
            f"{sum(totals['structure_counts'].values())} ({totals['drop_count']})",
        ),
        (noted(words("result_cost", unit=plan.cost_unit), cost_note(totals), words.language), number(totals["cost"])),
        (words("result_low"), number(totals["low_land_ha"], 1)),
    ]
    pairs = [pair for row in zip(left, right, strict=True) for pair in row]
    cases = [Heading(words("chapter_sensitivity"), 2), cases_table(plan), Paragraph(front_notes(plan), "note")]
    return [Results(pairs), *cases]
