"""The basins, the design flows, and the arithmetic of each."""

from watershed.hydrology.curve_number import moisture_curve_number
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.markup import Html, area_text, flow_text, joined, table, tag
from watershed.outputs.peaks.report import symbols_text
from watershed.outputs.plan.report.arithmetic import coefficient_text, excess_48h_mm, raised, reach_arithmetic_html
from watershed.outputs.plan.report.subject import PlanReportData


def basins_html(subject: PlanReportData) -> Html:
    words, project, moisture = subject.words, subject.project, subject.project.hydrology.antecedent_moisture
    steep_ha = sum(reach.own.steep.area_ha for reach in subject.reaches if reach.own.steep)
    rows = [
        (
            subject.link(reach.course.reach_id),
            area_text(reach.own.whole.area_ha),
            number(reach.own.whole.slope_pct, 2),
            number(reach.own.whole.flow_length_m),
            number(reach.own_timing.drop_m, 2),
            number(reach.own_timing.tc_min, 1),
            number(reach.curve_number, 2),
            number(reach.own_rain.depth_48h_mm, 2),
            number(excess_48h_mm(reach), 2),
            coefficient_text(reach.drainage_coefficient),
            area_text(steep.area_ha if (steep := reach.own.steep) else None),
            number(moisture_curve_number(steep.curve_number, moisture) if steep else None, 2),
        )
        for reach in subject.reaches
    ]
    heads = words.columns("reach_id own_area slope path fall tc cn rain_48h excess coefficient steep_area steep_cn")
    total = [words.terms["total"], area_text(subject.summary["totals"]["area_ha"]), *[""] * 8, area_text(steep_ha), ""]
    return joined(
        [
            words.paragraph("basins_intro", baseline=f"{project.terrain.slope_baseline_m:g}"),
            words.bullets("rule_routing", "rule_curve_number", "rule_excess", "rule_coefficient", "rule_tc"),
            table("basins", heads, rows, "k" + "n" * 11, total),
        ]
    )


def flows_html(subject: PlanReportData) -> Html:
    words = subject.words
    rows = [
        (
            subject.link(reach.course.reach_id),
            subject.link(reach.course.to_reach) if reach.course.to_reach else tag("i", words.terms["outlet"]),
            area_text(reach.flat.area_ha),
            number(100 * reach.total.flat_share, 1),
            area_text(reach.flat.equivalent_area_ha),
            ", ".join(str(join.rule_case) for join in reach.flat.joins) or NOTHING,
            flow_text(reach.flat.flow_m3s),
            flow_text(reach.flow.peak.flow_m3s if reach.flow.peak else None),
            tag("b", flow_text(reach.flow.flow_m3s)),
            words(f"by_{reach.flow.governed_by}"),
        )
        for reach in subject.reaches
    ]
    heads = "reach_id to_reach whole_area flat_share equivalent rule_case flat_flow peak_flow design_flow governed_by"
    rules = ("flat_flow", "equivalent", "junction", "many_branches", "lower_end", "steep", "which_peak", "design_flow")
    return joined(
        [
            words.bullets(*(f"rule_{name}" for name in rules)),
            words.paragraph("adopted", adopted=coefficient_text(subject.network.adopted_coefficient)),
            table("flows", words.columns(heads), rows, "kknnnnnnnk"),
        ]
    )


def arithmetic_html(subject: PlanReportData) -> Html:
    words = subject.words
    workings = (
        tag(
            "div",
            Html(reach_arithmetic_html(reach, subject.network, words.language)),
            class_="working",
            id=subject.anchor(reach.course.reach_id),
        )
        for reach in subject.reaches
    )
    return joined([words.paragraph("arithmetic_intro"), _peak_formulas(subject), *workings], "\n")


def _peak_formulas(subject: PlanReportData) -> Html:
    """In symbols, once, for the steps that each reach shows in numbers."""
    words = subject.words
    steps = [step for reach in subject.reaches if reach.flow.peak for step in reach.flow.peak.steps]
    if not steps:
        return Html()
    formulas: dict[str, set[str]] = {}
    for step in (each for each in steps if each.formula):
        formulas.setdefault(step.symbol, set()).add(step.formula)
    # Those that hold a table's coefficients differ from reach to reach, and are plain enough in numbers.
    general = [joined([symbol, raised(min(texts))], " = ") for symbol, texts in formulas.items() if len(texts) == 1]
    return joined(
        [
            words.paragraph("peak_steps", symbols=symbols_text(steps, words.language)),
            tag("ul", *(tag("li", formula) for formula in general), class_="formulas"),
        ]
    )
