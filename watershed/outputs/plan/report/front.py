"""The one-page summary that is signed."""

import math

from watershed.locale import number
from watershed.outputs.documents.findings import digest_html
from watershed.outputs.documents.markup import Html, flow_text, joined, tag
from watershed.outputs.documents.page import signatures_html, title_html
from watershed.outputs.plan.report.sensitivity_pages import cases_table, front_notes
from watershed.outputs.plan.report.subject import PlanReportData

_LINES_FOR_FINDINGS = 19  # what a Letter page has left, with a name of one line
_LETTERS_IN_A_LONG_TITLE = 65


def front_html(subject: PlanReportData) -> Html:
    words, name = subject.words, subject.name
    title_lines = math.ceil(len(name) / _LETTERS_IN_A_LONG_TITLE)
    return joined(
        [
            title_html(name, words),
            tag("h2", words("chapter_findings")),
            _verdict(subject),
            digest_html(subject.findings, words, _LINES_FOR_FINDINGS - 1.4 * (title_lines - 1)),
            tag("h2", words("front_results")),
            _results(subject),
            tag("h2", words("chapter_sensitivity")),
            cases_table(subject),
            tag("p", front_notes(subject), class_="note"),
            signatures_html(words),
        ],
        "\n",
    )


def _verdict(subject: PlanReportData) -> Html:
    words, totals = subject.words, subject.summary["totals"]
    counts = totals["status_counts"]
    values = {name: str(count) for name, count in counts.items()}
    values["count"] = str(totals["reach_count"] - counts["natural"])
    if not counts["infeasible"]:
        return tag("p", words("verdict_feasible", **values), class_="verdict")
    # Rounded down, so that a plan with a fault never reads 100 %.
    shares = {name: number(math.floor(1000 * totals[f"{name}_share"]) / 10, 1) for name in ("feasible", "unblocked")}
    parts = [words("verdict_infeasible", **values | {f"{name}_pct": text for name, text in shares.items()})]
    if totals["unpriced_length_m"]:
        parts.append(words("left_out", length=number(totals["unpriced_length_m"] / 1000, 2)))
    return tag("p", joined(parts, " "), class_="verdict error")


def _results(subject: PlanReportData) -> Html:
    words, totals, outlets = subject.words, subject.summary["totals"], subject.summary["outlets"]
    largest, rain = max(outlets, key=lambda outlet: outlet["design_flow_m3s"]), subject.project.rain

    def depths(name: str) -> str:
        depths_mm = [mm for reach in subject.reaches if (mm := getattr(reach.own_rain, name))] or [math.nan]
        return "\N{EN DASH}".join(dict.fromkeys(number(mm, 1) for mm in (min(depths_mm), max(depths_mm))))

    given = subject.project.hydrology.drainage_coefficient
    land_ha = sum(reach.own.whole.area_ha for reach in subject.reaches)
    curve_number = sum(reach.own.whole.area_ha * reach.curve_number for reach in subject.reaches) / land_ha
    outlet = words("result_outlet" if len(outlets) == 1 else "result_outlets", count=str(len(outlets)))
    left = [
        (words("result_area"), number(totals["area_ha"], 1)),
        (words("result_curve_number"), number(curve_number, 1)),
        (words("result_coefficient"), f"{given:g}")
        if given
        else (words("result_rain", hours="48", years=f"{rain.return_period_years:g}"), depths("depth_48h_mm")),
        (words("result_rain", hours="24", years=f"{rain.upland_return_period_years:g}"), depths("depth_24h_mm")),
        (outlet, flow_text(largest["design_flow_m3s"])),
        (words("result_served"), number(totals["served_ha"], 1)),
    ]
    right = [
        (words("result_length"), number(totals["drain_length_m"] / 1000, 2)),
        (words.terms["excavation_m3"], number(totals["excavation_m3"])),
        (words.terms["right_of_way_ha"], number(totals["right_of_way_ha"], 1)),
        (words("result_structures"), f"{sum(totals['structure_counts'].values())} ({totals['drop_count']})"),
        (words("result_cost", unit=subject.cost_unit), number(totals["cost"])),
        (words("result_low"), number(totals["low_land_ha"], 1)),
    ]
    rows = (tag("tr", *(tag("td", cell) for cell in (*a, *b))) for a, b in zip(left, right, strict=True))
    return tag("table", *rows, class_="pairs")
