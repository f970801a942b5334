"""rain.html: one gauge's analysis on a page that needs no network."""

from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path

from watershed.findings import Finding
from watershed.hydrology.rain_durations import DurationTable
from watershed.locale import Language, catalogue
from watershed.outputs.folder import Writer
from watershed.outputs.rain import gauge_chapters as pieces
from watershed.rain.gauge_study import GaugeStudy, Hours

DURATIONS_H = (5 / 60, 10 / 60, 0.25, 0.5, 1, 2, 3, 6, 12, 24)
DepthRows = Mapping[float, Mapping[float, float]]  # by return period and duration
_STYLE = """
body { font: 10pt/1.4 Arial, Helvetica, sans-serif; max-width: 180mm; margin: 8mm auto; color: #111; }
h1 { font-size: 16pt; } h2 { font-size: 12pt; margin-top: 7mm; break-after: avoid; }
table { border-collapse: collapse; width: 100%; margin: 3mm 0; font-size: 8.5pt; }
td, th { border-bottom: 1px solid #ddd; padding: 0.5mm 1.5mm; } th { border-color: #222; }
caption { text-align: left; font-weight: bold; break-after: avoid; }
figure, tr { margin: 3mm 0; break-inside: avoid; } figcaption, small { font-size: 8.5pt; color: #444; }
.result { font-size: 12pt; border-left: 1.2mm solid #0072b2; padding-left: 3mm; }
.warning::marker { color: #b3261e; content: "\\26A0  "; }
@page { margin: 15mm; }
"""


def usual_periods_years(study: GaugeStudy) -> list[float]:
    return sorted({2, 5, 10, 25, 50, 100, study.settings.return_period_years})


def gauge_page_writer(
    study: GaugeStudy,
    depths_mm: DepthRows,
    table: DurationTable | None,
    findings: Sequence[Finding],
    language: Language,
) -> Writer:
    def write(path: Path) -> None:
        from watershed.outputs.rain.plots import years_svg

        words, years, is_flow = catalogue(language)["rain"], study.settings.return_period_years, not depths_mm
        title = escape(f"{words['flow_title' if is_flow else 'title']}: {study.label}")
        wanted: list[tuple[Hours, float]] = [(24, years)] if is_flow else [(24, years), (48, years)]
        notes = "".join(f'<li class="{each.severity}">{escape(each.message)}</li>' for each in findings)
        parts = [
            f"<h1>{title}</h1>",
            f'<p class="result">{escape(_result(study, language))}</p>',
            f"<h2>{words['findings']}</h2><ul>{notes}</ul>" if notes else "",
            f"<h2>{words['frequency']}</h2>",
            pieces.working_html(study, wanted, language),
            pieces.comparison_html(study, {days: [years] for days in study.durations_days[:2]}, language),
            pieces.as_read_html(study, usual_periods_years(study), language),
            "" if is_flow else _durations_html(depths_mm, years, table, language),
            f"<h2>{words['record']}</h2>",
            pieces.record_html(study, language),
            pieces.figure_html(years_svg(study, language), words["years_caption"]),
            pieces.maxima_html(study, study.durations_days, language),
            pieces.doubts_html(study, language),
            pieces.paragraph(words["sources"], small=True),
        ]
        head = f'<meta charset="utf-8"><title>{title}</title><link rel="icon" href="data:,"><style>{_STYLE}</style>'
        path.write_text("\n".join(["<!DOCTYPE html>", f'<html lang="{language}">', head, *parts, "</html>\n"]), "utf-8")

    return write


def _result(study: GaugeStudy, language: Language) -> str:
    words, years = catalogue(language)["rain"], study.settings.return_period_years
    name = catalogue(language)["distributions"][study.settings.distribution]
    record = words["of_record"].format(count=len(study.used))
    if estimated := sum(year.status == "filled" for year in study.used):
        record += words["of_estimates"].format(count=estimated)
    if study.settings.season:
        record += words["of_season"].format(season=study.settings.season)
    basis = {"years": years, "distribution": name, "record": record}
    if not study.gauge.record.is_flow:
        day_mm, two_days_mm = study.depth(24, years).depth_mm, study.depth(48, years).depth_mm
        return words["result"].format(depth_24h_mm=day_mm, depth_48h_mm=two_days_mm, **basis)
    flow_m3s, half_m3s = study.fit(1).quantile(years), study.fit(1).half_width(years)
    text = words["flow_result"].format(flow_m3s=flow_m3s, **basis)
    if half_m3s is None:
        return text
    return f"{text} " + words["flow_limit"].format(
        flow_m3s=flow_m3s, half_width_m3s=half_m3s, design_m3s=flow_m3s + half_m3s
    )


def _durations_html(depths_mm: DepthRows, chosen_years: float, table: DurationTable | None, language: Language) -> str:
    from watershed.outputs.rain.plots import durations_svg

    words = catalogue(language)["rain"]
    headings = [words["period"], *map(pieces.duration_text, depths_mm[chosen_years])]
    rows = [[f"{years:g}", *(f"{mm:.1f}" for mm in row.values())] for years, row in depths_mm.items()]
    return (
        f"<h2>{words['ddf']}</h2>"
        + pieces.durations_rule_html(table, language)
        + pieces.table_html(words["ddf_depths"], headings, rows, "r" * len(headings), [*depths_mm].index(chosen_years))
        + pieces.figure_html(durations_svg(depths_mm, language), words["ddf_caption"])
    )
