"""The files and the settings that a plan was made from, and the limits that it was held to."""

from dataclasses import asdict

from watershed.design.criteria import DRAIN_CLASSES
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.markup import Html, joined, table
from watershed.outputs.documents.settings import files_html, settings_html, settings_rows
from watershed.outputs.plan.report.subject import PlanReportData
from watershed.project import SECTIONS
from watershed.terrain.snap import snap_radius_m


def inputs_html(subject: PlanReportData) -> Html:
    words, summary, in_effect = subject.words, subject.summary, _in_effect(subject)
    sections = {title: section for title in SECTIONS if (section := getattr(subject.project, title))}
    rows = (row for title, each in sections.items() for row in settings_rows(title, each, summary, words, in_effect))
    return joined(
        [
            files_html(summary, subject.network.drainage.dem, words),
            settings_html(rows, words),
            words.heading("classes"),
            words.paragraph("classes_intro"),
            _classes_table(subject),
            words.bullets("rule_hard_limits", "rule_soft_limits"),
        ]
    )


def _in_effect(subject: PlanReportData) -> dict[str, object]:
    """What stood in for the keys that have no value until the plan is made."""
    project, network, words = subject.project, subject.network, subject.words
    values: dict[str, object] = {
        "outlets": words("value_outlets"),
        "collectors": words("value_collectors"),
        "storm_type": "II",
        "adopted_coefficient": round(network.adopted_coefficient, 3),
        "max_velocity_ms": network.criteria.max_velocity_ms,
        "bare_velocity_ms": network.criteria.bare_velocity_ms,
        "outlet_water_m": words("value_outlet_water"),
        "manning_n": words("value_manning"),
        "side_slope": words("value_side_slope"),
    }
    if project.terrain.outlets and not project.network.collectors:
        values["snap_radius_m"] = snap_radius_m(project.terrain, network.drainage.dem.grid)
    return values | asdict(network.criteria.prices)


def _classes_table(subject: PlanReportData) -> Html:
    words = subject.words
    rows = [
        (
            words.terms[name],
            number(each.max_area_ha),
            f"{each.min_bed_width_m:g}{NOTHING}{each.max_bed_width_m:g}" if each.max_bed_width_m else "0",
            f"{each.min_depth_m:.1f}{NOTHING}{each.max_depth_m:.1f}",
            f"{subject.network.criteria.side_slope(each):g}:1",
            f"{each.berm_m:g}",
        )
        for name, each in DRAIN_CLASSES.items()
    ]
    return table("classes", words.columns("drain_class most_area bed_width_m depth_m side_slope berm"), rows, "knnnnn")
