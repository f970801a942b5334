"""The sensitivity table, and all that must be said for it to be read rightly."""

from collections.abc import Collection, Iterator

from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.model import Block, Bullets, Marked, Paragraph, Table, bold, joined
from watershed.outputs.labels import flow_text, name_order
from watershed.outputs.partial import cost_note, noted
from watershed.outputs.plan.report.data import PlanReportData
from watershed.works.drains.sensitivity import CURVE_NUMBER_STEP, CaseTotals, SensitivityCase


def _label(case: SensitivityCase, plan: PlanReportData) -> str:
    sensitivity = plan.sensitivity
    years = {"flat": number(sensitivity.flat_years, ",g"), "upland": number(sensitivity.upland_years, ",g")}
    label = plan.words(f"case_{case.name}", step=CURVE_NUMBER_STEP, **years)
    return plan.words("case_held", case=label, limit=_limit(case)) if case.held else label


def _limit(case: SensitivityCase) -> str:
    return "1" if case.name == "lower" else "100"


def _change(value: float, base: float) -> str:
    return number(100 * (value / base - 1), 1, signed=True) if base else NOTHING


def cases_table(plan: PlanReportData) -> Block:
    """Tabulate the cases, with the flow of the plan's largest outlet."""
    words, base = plan.words, plan.sensitivity.base
    outlet = max(base.outlet_flows_m3s, key=base.outlet_flows_m3s.__getitem__)

    def cells(case: SensitivityCase) -> list[str]:
        if (outcome := case.outcome) is None:
            return [words("not_worked"), *[NOTHING] * 5]
        flow_m3s, count = outcome.outlet_flows_m3s[outlet], str(len(outcome.infeasible))
        if case.name == "base":
            return [flow_text(flow_m3s), "", number(outcome.excavation_m3), "", "", count]
        flows = [flow_text(flow_m3s), _change(flow_m3s, base.outlet_flows_m3s[outlet])]
        if not outcome.is_like(base):
            return [*flows, Marked("error", words("not_comparable")), NOTHING, NOTHING, bold(count)]
        changes = [_change(outcome.excavation_m3, base.excavation_m3), _change(outcome.cost, base.cost)]
        return [*flows, number(outcome.excavation_m3), *changes, count]

    rows = [[_label(case, plan), *cells(case)] for case in plan.sensitivity.cases]
    heads = words.columns("case outlet_flow change excavation change cost_change failing")
    note = cost_note(plan.summary["totals"])
    caption = noted(words("cases_totals"), note, words.language) if note else ""
    return Table("cases", heads, rows, "knnnnnn", caption=caption)


def front_notes(plan: PlanReportData) -> str:
    words, sensitivity = plan.words, plan.sensitivity
    keys = []
    if any(case.outcome and not case.outcome.is_like(sensitivity.base) for case in sensitivity.cases):
        keys.append("front_unlike")
    if plan.project.hydrology.drainage_coefficient:
        keys.append("front_coefficient")
    return joined([*map(words, keys), words("front_see")], " ")


def sensitivity_blocks(plan: PlanReportData) -> list[Block]:
    words, sensitivity = plan.words, plan.sensitivity
    base, notes = sensitivity.base, []
    method = words("sensitivity_cases", step=CURVE_NUMBER_STEP), words("sensitivity_full")
    if unsized := base.infeasible - base.excavations_m3.keys():
        notes.append(words("note_base_unsized", names=_names(unsized, plan)))
    if plan.project.hydrology.drainage_coefficient:
        notes.append(words("front_coefficient"))
    for case in sensitivity.cases[1:]:
        if said := list(_case_notes(case, plan)):
            notes.append(joined([bold(_label(case, plan), "."), *said], " "))
    parts = [*map(Paragraph, method), cases_table(plan), Bullets(notes)]
    if len(base.outlet_flows_m3s) > 1:
        parts += [words.paragraph("sensitivity_outlets"), _outlets_table(plan)]
    return parts


def _names(names: Collection[str], plan: PlanReportData) -> str:
    return plan.words.some(sorted(names, key=name_order), 20)


def _case_notes(case: SensitivityCase, plan: PlanReportData) -> Iterator[str]:
    words, base, outcome = plan.words, plan.sensitivity.base, case.outcome
    yield from case.notes
    if case.held:
        yield words("note_held", limit=_limit(case), names=_names(case.held, plan))
    if outcome is None:
        return
    changed = {
        "note_to_peak": outcome.upland_outlets - base.upland_outlets,
        "note_to_flat": base.upland_outlets - outcome.upland_outlets,
        "note_fails": outcome.infeasible - base.infeasible,
        "note_unsized": base.excavations_m3.keys() - outcome.excavations_m3.keys(),
        "note_mended": base.infeasible - outcome.infeasible,
        "note_sized": outcome.excavations_m3.keys() - base.excavations_m3.keys(),
    }
    yield from (words(key, names=_names(names, plan)) for key, names in changed.items() if names)
    if not outcome.is_like(base):
        yield from _like_for_like(outcome, plan)
    elif (outcome.excavation_m3 - base.excavation_m3) * (-1 if case.name == "lower" else 1) < 0:
        yield words("note_contrary", base=number(base.levee_m3), case=number(outcome.levee_m3))


def _like_for_like(outcome: CaseTotals, plan: PlanReportData) -> Iterator[str]:
    base = plan.sensitivity.base
    if common := [name for name in base.excavations_m3 if name not in base.infeasible | outcome.infeasible]:
        before_m3, after_m3 = (sum(each.excavations_m3[name] for name in common) for each in (base, outcome))
        values = {"base": number(before_m3), "case": number(after_m3), "change": _change(after_m3, before_m3)}
        yield plan.words("note_common", count=len(common), **values)


def _outlets_table(plan: PlanReportData) -> Block:
    cases = plan.sensitivity.cases
    rows = [
        [
            plan.link(name),
            *(flow_text(case.outcome.outlet_flows_m3s[name] if case.outcome else None) for case in cases),
        ]
        for name in sorted(plan.sensitivity.base.outlet_flows_m3s, key=name_order)
    ]
    heads = [plan.words.terms["outlet"], *(_label(case, plan) for case in cases)]
    return Table("outlets", heads, rows, "k" + "n" * len(cases))
