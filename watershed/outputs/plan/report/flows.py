"""The basins, the design flows, and the arithmetic of each."""

from watershed.hydrology.curve_number import moisture_curve_number
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.formulas import raised, symbols_text
from watershed.outputs.documents.model import Block, Bullets, Marked, Table, bold, joined
from watershed.outputs.labels import area_text, flow_text
from watershed.outputs.plan.report.arithmetic import coefficient_text, excess_48h_mm, reach_working
from watershed.outputs.plan.report.data import PlanReportData


def basins_blocks(plan: PlanReportData) -> list[Block]:
    words, project, moisture = plan.words, plan.project, plan.project.hydrology.antecedent_moisture
    steep_ha = sum(reach.own.steep.area_ha for reach in plan.reaches if reach.own.steep)
    rows = [
        (
            plan.link(reach.course.reach_id),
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
        for reach in plan.reaches
    ]
    heads = words.columns("reach_id own_area slope path fall tc cn rain_48h excess coefficient steep_area steep_cn")
    total = [words.terms["total"], area_text(plan.summary["totals"]["area_ha"]), *[""] * 8, area_text(steep_ha), ""]
    return [
        words.paragraph("basins_intro", baseline=number(project.terrain.slope_baseline_m, ",g")),
        words.bullets("rule_routing", "rule_curve_number", "rule_excess", "rule_coefficient", "rule_tc"),
        Table("basins", heads, rows, "k" + "n" * 11, total),
    ]


def flows_blocks(plan: PlanReportData) -> list[Block]:
    words = plan.words
    rows = [
        (
            plan.link(reach.course.reach_id),
            plan.link(reach.course.to_reach) if reach.course.to_reach else Marked("italic", words.terms["outlet"]),
            area_text(reach.flat.area_ha),
            number(100 * reach.total.flat_share, 1),
            area_text(reach.flat.equivalent_area_ha),
            ", ".join(str(join.rule_case) for join in reach.flat.joins) or NOTHING,
            flow_text(reach.flat.flow_m3s),
            flow_text(reach.flow.peak.flow_m3s if reach.flow.peak else None),
            bold(flow_text(reach.flow.flow_m3s)),
            words(f"by_{reach.flow.governed_by}"),
        )
        for reach in plan.reaches
    ]
    heads = "reach_id to_reach whole_area flat_share equivalent rule_case flat_flow peak_flow design_flow governed_by"
    rules = ("flat_flow", "equivalent", "junction", "many_branches", "lower_end", "steep", "which_peak", "design_flow")
    return [
        words.bullets(*(f"rule_{name}" for name in rules)),
        words.paragraph("adopted", adopted=coefficient_text(plan.network.adopted_coefficient)),
        Table("flows", words.columns(heads), rows, "kknnnnnnnk"),
    ]


def arithmetic_blocks(plan: PlanReportData) -> list[Block]:
    words = plan.words
    workings = (reach_working(each, plan.network, words, plan.anchor(each.course.reach_id)) for each in plan.reaches)
    return [words.paragraph("arithmetic_intro"), *_peak_formulas(plan), *workings]


def _peak_formulas(plan: PlanReportData) -> list[Block]:
    """Give once, in symbols, the steps that each reach shows in numbers."""
    words = plan.words
    steps = [step for reach in plan.reaches if reach.flow.peak for step in reach.flow.peak.steps]
    if not steps:
        return []
    formulas: dict[str, set[str]] = {}
    for step in (each for each in steps if each.formula):
        formulas.setdefault(step.symbol, set()).add(step.formula)
    # Those that hold a table's coefficients differ from reach to reach, and are plain enough in numbers.
    general = [joined([symbol, raised(min(texts))], " = ") for symbol, texts in formulas.items() if len(texts) == 1]
    return [
        words.paragraph("peak_steps", symbols=symbols_text(steps, words.sections["peak_symbols"])),
        Bullets(general, "formulas"),
    ]
