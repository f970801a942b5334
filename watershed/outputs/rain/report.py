"""rain.html: one gauge's analysis on a page that needs no network."""

from collections.abc import Sequence

from watershed.findings import Finding
from watershed.hydrology.rain_durations import DurationTable
from watershed.locale import Language, number
from watershed.outputs.documents.findings import every_finding
from watershed.outputs.documents.model import Block, Chapter, Document, Paragraph
from watershed.outputs.documents.plots import plotted
from watershed.outputs.documents.words import Words
from watershed.outputs.rain import gauge_chapters as pieces
from watershed.outputs.rain.plots import draw_durations, draw_years
from watershed.outputs.rain.records import DepthRows, usual_periods_years
from watershed.outputs.verdict import verdict_of
from watershed.rain.gauge_study import GaugeStudy, Hours


def gauge_report(
    study: GaugeStudy,
    depths_mm: DepthRows,
    table: DurationTable | None,
    findings: Sequence[Finding],
    language: Language,
) -> Document:
    words, years, is_flow = Words(language, "rain"), study.settings.return_period_years, not depths_mm
    wanted: list[tuple[Hours, float]] = [(24, years)] if is_flow else [(24, years), (48, years)]
    chapters = {
        "findings": [every_finding(findings, words)] if findings else [],
        "frequency": [
            *pieces.working_blocks(study, wanted, words),
            *pieces.comparison_blocks(study, {days: [years] for days in study.durations_days[:2]}, words),
            pieces.as_read_table(study, usual_periods_years(study), words),
        ],
        "ddf": [] if is_flow else _durations(depths_mm, years, table, words),
        "record": [
            *pieces.record_blocks(study, words),
            plotted(f"years {study.label}", lambda: draw_years(study, words), words("years_caption")),
            *pieces.maxima_blocks(study, study.durations_days, words),
            *pieces.doubts_blocks(study, words),
            words.note("sources"),
        ],
    }
    title = f"{words('flow_title' if is_flow else 'title')}: {study.label}"
    headline = verdict_of({"findings": list(map(vars, findings))}, language)["headline"]
    listed = [Chapter(key, words(key), blocks) for key, blocks in chapters.items() if blocks]
    return Document("note", language, title, [Paragraph(f"{_result(study, words)} {headline}", "verdict")], listed)


def _result(study: GaugeStudy, words: Words) -> str:
    years = study.settings.return_period_years
    name = words.sections["distributions"][study.settings.distribution]
    record = words("of_record", count=len(study.used))
    if estimated := sum(year.status == "filled" for year in study.used):
        record += words("of_estimates", count=estimated)
    if study.settings.season:
        record += words("of_season", season=study.settings.season)
    basis = {"years": years, "distribution": name, "record": record}
    if not study.gauge.record.is_flow:
        day_mm, two_days_mm = study.depth(24, years).depth_mm, study.depth(48, years).depth_mm
        return words("result", depth_24h_mm=day_mm, depth_48h_mm=two_days_mm, **basis)
    flow_m3s, half_m3s = study.fit(1).quantile(years), study.fit(1).half_width(years)
    text = words("flow_result", flow_m3s=flow_m3s, **basis)
    if half_m3s is None:
        return text
    return f"{text} " + words("flow_limit", flow_m3s=flow_m3s, half_width_m3s=half_m3s, design_m3s=flow_m3s + half_m3s)


def _durations(depths_mm: DepthRows, chosen_years: float, table: DurationTable | None, words: Words) -> list[Block]:
    heads = map(pieces.duration_text, depths_mm[chosen_years])
    rows = {years: [number(mm, 1) for mm in row.values()] for years, row in depths_mm.items()}
    return [
        *pieces.durations_rule_blocks(table, words),
        pieces.periods_table(words("ddf_depths"), heads, rows, words, chosen_years),
        plotted("durations", lambda: draw_durations(depths_mm, words), words("ddf_caption")),
    ]
