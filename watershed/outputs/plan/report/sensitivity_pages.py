"""The sensitivity table, and all that must be said for it to be read rightly."""

from collections.abc import Collection, Iterator

from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.markup import Html, flow_text, joined, name_order, table, tag
from watershed.outputs.plan.report.subject import PlanReportData
from watershed.works.drains.sensitivity import CURVE_NUMBER_STEP, CaseTotals, SensitivityCase


def _label(case: SensitivityCase, subject: PlanReportData) -> Html:
    sensitivity = subject.sensitivity
    years = {"flat": f"{sensitivity.flat_years:g}", "upland": f"{sensitivity.upland_years:g}"}
    label = subject.words(f"case_{case.name}", step=str(CURVE_NUMBER_STEP), **years)
    return subject.words("case_held", case=label, limit=_limit(case)) if case.held else label


def _limit(case: SensitivityCase) -> str:
    return "1" if case.name == "lower" else "100"


def _change(value: float, base: float) -> str:
    return number(100 * (value / base - 1), 1, signed=True) if base else NOTHING


def cases_table(subject: PlanReportData) -> Html:
    """The flow is that of the outlet with the largest in the plan."""
    words, base = subject.words, subject.sensitivity.base
    outlet = max(base.outlet_flows_m3s, key=base.outlet_flows_m3s.__getitem__)

    def cells(case: SensitivityCase) -> list[str]:
        if (outcome := case.outcome) is None:
            return [words("not_worked"), *[NOTHING] * 5]
        flow_m3s, count = outcome.outlet_flows_m3s[outlet], str(len(outcome.infeasible))
        if case.name == "base":
            return [flow_text(flow_m3s), "", number(outcome.excavation_m3), "", "", count]
        flows = [flow_text(flow_m3s), _change(flow_m3s, base.outlet_flows_m3s[outlet])]
        if not outcome.is_like(base):
            return [*flows, tag("b", words("not_comparable"), class_="error"), NOTHING, NOTHING, tag("b", count)]
        changes = [_change(outcome.excavation_m3, base.excavation_m3), _change(outcome.cost, base.cost)]
        return [*flows, number(outcome.excavation_m3), *changes, count]

    rows = [[_label(case, subject), *cells(case)] for case in subject.sensitivity.cases]
    return table(
        "cases", words.columns("case outlet_flow change excavation change cost_change failing"), rows, "knnnnnn"
    )


def front_notes(subject: PlanReportData) -> Html:
    words, sensitivity = subject.words, subject.sensitivity
    keys = []
    if any(case.outcome and not case.outcome.is_like(sensitivity.base) for case in sensitivity.cases):
        keys.append("front_unlike")
    if subject.project.hydrology.drainage_coefficient:
        keys.append("front_coefficient")
    return joined([*map(words, keys), words("front_see")], " ")


def sensitivity_html(subject: PlanReportData) -> Html:
    words, sensitivity = subject.words, subject.sensitivity
    base, notes = sensitivity.base, []
    method = words("sensitivity_cases", step=str(CURVE_NUMBER_STEP)), words("sensitivity_full")
    if unsized := base.infeasible - base.excavations_m3.keys():
        notes.append(words("note_base_unsized", names=_names(unsized, subject)))
    if subject.project.hydrology.drainage_coefficient:
        notes.append(words("front_coefficient"))
    for case in sensitivity.cases[1:]:
        if said := list(_case_notes(case, subject)):
            notes.append(joined([tag("b", _label(case, subject), "."), *said], " "))
    parts = [*(tag("p", text) for text in method), cases_table(subject), tag("ul", *(tag("li", x) for x in notes))]
    if len(base.outlet_flows_m3s) > 1:
        parts += [words.paragraph("sensitivity_outlets"), _outlets_table(subject)]
    return joined(parts)


def _names(names: Collection[str], subject: PlanReportData) -> Html:
    return subject.words.some(sorted(names, key=name_order), 20)


def _case_notes(case: SensitivityCase, subject: PlanReportData) -> Iterator[str]:
    words, base, outcome = subject.words, subject.sensitivity.base, case.outcome
    yield from case.notes
    if case.held:
        yield words("note_held", limit=_limit(case), names=_names(case.held, subject))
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
    yield from (words(key, names=_names(names, subject)) for key, names in changed.items() if names)
    if not outcome.is_like(base):
        yield from _like_for_like(outcome, subject)
    elif (outcome.excavation_m3 - base.excavation_m3) * (-1 if case.name == "lower" else 1) < 0:
        yield words("note_contrary", base=number(base.levee_m3), case=number(outcome.levee_m3))


def _like_for_like(outcome: CaseTotals, subject: PlanReportData) -> Iterator[Html]:
    base = subject.sensitivity.base
    if common := [name for name in base.excavations_m3 if name not in base.infeasible | outcome.infeasible]:
        before_m3, after_m3 = (sum(each.excavations_m3[name] for name in common) for each in (base, outcome))
        values = {"base": number(before_m3), "case": number(after_m3), "change": _change(after_m3, before_m3)}
        yield subject.words("note_common", count=str(len(common)), **values)


def _outlets_table(subject: PlanReportData) -> Html:
    cases = subject.sensitivity.cases
    rows = [
        [
            subject.link(name),
            *(flow_text(case.outcome.outlet_flows_m3s[name] if case.outcome else None) for case in cases),
        ]
        for name in sorted(subject.sensitivity.base.outlet_flows_m3s, key=name_order)
    ]
    heads = [subject.words.terms["outlet"], *(_label(case, subject) for case in cases)]
    return table("outlets", heads, rows, "k" + "n" * len(cases))
