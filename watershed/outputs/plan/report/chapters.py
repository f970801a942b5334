"""The chapters of a plan's report, in order."""

from collections.abc import Sequence

from watershed.outputs.documents import findings as findings_pages
from watershed.outputs.documents.markup import Html, joined, tag
from watershed.outputs.documents.page import Chapter, page_html
from watershed.outputs.parts import Parts
from watershed.outputs.peaks.report import peaks_section_html
from watershed.outputs.plan.report import flows, inputs, profiles, sensitivity_pages, works
from watershed.outputs.plan.report.front import front_html
from watershed.outputs.plan.report.maps import PlanMaps
from watershed.outputs.plan.report.subject import PlanReportData
from watershed.outputs.rain.plan_chapter import rain_section_html


def report_html(subject: PlanReportData, parts: Sequence[Parts]) -> str:
    """`parts` are those of its roads and dikes."""
    words = subject.words
    rains = {reach.course.reach_id: reach.own_rain for reach in subject.reaches}
    rain = Html(rain_section_html(subject.network.rain, words.language, rains))
    chapters = [
        Chapter("findings", findings_pages.findings_html(subject.findings, words, "feature" if parts else "reach_id")),
        Chapter("inputs", inputs.inputs_html(subject)),
        Chapter("maps", PlanMaps(subject).html()),
        Chapter("rain", joined([words.bullets("rule_return_periods"), rain])),
        Chapter("basins", flows.basins_html(subject)),
        Chapter("flows", flows.flows_html(subject)),
        Chapter("arithmetic", flows.arithmetic_html(subject)),
        Chapter("peaks", Html(peaks_section_html(subject.network, subject.project))),
        Chapter("sections", joined([works.sections_html(subject), profiles.typical_sections_html(subject)])),
        Chapter("profiles", profiles.profiles_html(subject)),
        Chapter("structures", works.structures_html(subject)),
        Chapter("quantities", works.quantities_html(subject)),
        Chapter("sensitivity", sensitivity_pages.sensitivity_html(subject)),
        *(chapter for each in parts for chapter in each.chapters(words)),
        Chapter("sources", _sources_html(subject)),
    ]
    preface = joined(
        [
            words.heading("how_to_read"),
            words.bullets("read_manual", "read_ours", "read_numbers", "read_chainage", "read_limits"),
        ]
    )
    return page_html(subject.name, front_html(subject), preface, chapters, words)


def _sources_html(subject: PlanReportData) -> Html:
    words = subject.words
    versions = ", ".join(f"{name} {version}" for name, version in subject.summary["versions"].items())
    sources = words.bullets("source_manual", "source_tr55", "source_luna", "source_terrain")
    return joined([sources, words.paragraph("source_errata"), tag("p", words("source_versions", versions=versions))])
