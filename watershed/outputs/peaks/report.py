"""The comparison of peak flows as HTML: a section of the report, and a page of its own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from watershed.core.worksheet import Step, figure
from watershed.findings import Finding
from watershed.hydrology.basin_rain import BasinRain
from watershed.locale import Language, catalogue
from watershed.outputs.folder import Writer
from watershed.outputs.peaks.plots import flow_text, peaks_svg
from watershed.project import Project
from watershed.tables import design_column
from watershed.terrain.floods.comparison import Comparison, MethodResult, compare_methods, note_text
from watershed.terrain.floods.estimates import DAY_LADDER_H

if TYPE_CHECKING:
    from watershed.works.drains.design import PlannedNetwork

_MOST_REPORTED_OUTLETS = 5
_CELLS_IN_A_ROW = 10
_STYLE = """
body { font: 10pt/1.4 Arial, Helvetica, sans-serif; max-width: 180mm; margin: 8mm auto; padding: 0 3mm; color: #111; }
table { border-collapse: collapse; width: 100%; margin: 3mm 0; font-size: 8.5pt; break-inside: avoid; }
th, td { border-bottom: 1px solid #ccc; padding: 0.6mm 1.5mm; text-align: left; vertical-align: top; }
thead th { border-bottom-color: #222; vertical-align: bottom; }
caption { text-align: left; font-weight: bold; }
figure { margin: 3mm 0; break-inside: avoid; }
figcaption, small { font-size: 8.5pt; color: #444; }
h2, h3 { break-after: avoid; }
@page { margin: 15mm; }
"""


def peaks_section_html(network: PlannedNetwork, project: Project) -> str:
    """The methods at the plan's outlets, and the tables that the arithmetic of its peaks reads from."""
    language, words = project.language, catalogue(project.language)["peaks"]
    outlets = [reach for reach in network.reaches if reach.course.to_reach is None]
    largest = sorted(outlets, key=lambda reach: -reach.total.whole.area_ha)[:_MOST_REPORTED_OUTLETS]
    peaked = [(reach.total_rain, peak) for reach in network.reaches if (peak := reach.flow.peak)]
    parts = []
    for reach in largest:
        name, years = reach.course.reach_id, project.rain.return_period_years
        comparison = compare_methods(name, reach.total, reach.total_rain, years, project.hydrology)
        parts.append(f"<h3>{escape(words['outlet'].format(name=name))}</h3>")
        parts.append(_comparison_html(comparison, language, reach.flow.flow_m3s))
    parts.append(f"<p>{words['whole_basin']}</p>")
    if len(outlets) > len(largest):
        parts.append(f"<p>{words['more_outlets'].format(shown=len(largest), count=len(outlets))}</p>")
    if peaked:
        parts.append(_lookup_tables_html({peak.method for _, peak in peaked}, peaked[0][0], language))
    return "\n".join(parts)


def peaks_page_writer(
    name: str, language: Language, comparisons: Sequence[Comparison], findings: Sequence[Finding]
) -> Writer:
    def write(path: Path) -> None:
        words = catalogue(language)["peaks"]
        title = escape(f"{name}: {words['title']}" if name else words["title"])
        parts, steps = [f"<h1>{title}</h1>"], list[Step]()
        for each in comparisons:
            parts += [f"<h2>{words['basin'].format(name=each.name)}</h2>", _comparison_html(each, language)]
        shown = {code for each in comparisons for row in each.rows for code in row.cautions + each.cautions}
        if others := [_finding_html(finding) for finding in findings if finding.code not in shown]:
            parts.append(f"<h2>{words['findings']}</h2><ul>{''.join(others)}</ul>")
        parts.append(f"<h2>{words['working']}</h2>")
        for each in comparisons:
            parts.append(f"<h3>{words['basin'].format(name=each.name)}</h3>")
            for row in each.rows:
                if row.estimate:
                    steps += (own := row.estimate.sheet.steps())
                    parts.append(_steps_html(catalogue(language)["peak_methods"][row.method], own))
        parts.append(f"<p><small>{symbols_text(steps, language)}</small></p>")
        used = {row.method for each in comparisons for row in each.rows if row.estimate}
        parts.append(_lookup_tables_html(used, comparisons[0].catchment.rain, language))
        parts.append(f"<p><small>{words['sources']}</small></p>")
        head = f'<meta charset="utf-8"><title>{title}</title><link rel="icon" href="data:,"><style>{_STYLE}</style>'
        body = "\n".join(parts)
        path.write_text(f'<!DOCTYPE html>\n<html lang="{language}">{head}\n{body}</html>\n', encoding="utf-8")

    return write


def symbols_text(steps: Iterable[Step], language: Language) -> str:
    """What the symbols of these steps mean, as one paragraph."""
    meanings = catalogue(language)["peak_symbols"]
    symbols = sorted({step.symbol for step in steps}, key=lambda symbol: (symbol.casefold(), symbol))
    return "; ".join(f"{symbol}: {meanings[symbol]}" for symbol in symbols) + "."


def _finding_html(finding: Finding) -> str:
    place = "" if finding.x is None else f" ({finding.x:.0f}, {finding.y:.0f})"
    return f"<li>{escape(finding.message)}{place}</li>"


def _number(text: str, tag: str = "td") -> str:
    return f'<{tag} style="text-align:right">{text}</{tag}>'


def _comparison_html(comparison: Comparison, language: Language, design_flow_m3s: float | None = None) -> str:
    words, basin = catalogue(language)["peaks"], comparison.catchment
    measures = words["measures"].format(
        area_ha=f"{basin.tally.area_ha:.1f}",
        flat_pct=f"{100 * comparison.flat_share:.0f}",
        slope_pct=f"{basin.tally.slope_pct:.2f}",
        length_m=f"{basin.tally.flow_length_m:.0f}",
        drop_m=f"{basin.drop_m:.1f}",
        curve_number=f"{basin.moist_curve_number:.1f}",
    )
    if comparison.tc_min is not None:
        measures += " " + words["timed"].format(
            tc_min=f"{comparison.tc_min:.0f}", method=words[basin.settings.tc_method]
        )
    doubts = " ".join(note_text(code, language) for code in comparison.cautions)
    codes = list(dict.fromkeys(code for row in comparison.rows for code in row.cautions))
    numbers = "".join(_number(words[key], "th") for key in ("flow", "period", "duration", "rain", "excess"))
    heading = f"<tr><th>{words['method']}</th>{numbers}<th>{words['grade']}</th><th>{words['notes']}</th></tr>"
    rows = sorted(comparison.rows, key=lambda row: row.estimate is None)
    body = "\n".join(_row_html(row, row.method == comparison.project_method, codes, language) for row in rows)
    notes = " ".join(f"({number}) {escape(note_text(code, language))}" for number, code in enumerate(codes, 1))
    return (
        f"<p>{measures}{f' <strong>{escape(doubts)}</strong>' if doubts else ''}</p>\n"
        f"<table><thead>{heading}</thead><tbody>\n{body}\n</tbody></table>\n"
        f"<p><small>{words['chosen']} {notes}</small></p>\n"
        f"<figure>{peaks_svg(comparison, language, design_flow_m3s)}"
        f"<figcaption>{words['caption']}</figcaption></figure>"
    )


def _row_html(row: MethodResult, is_chosen: bool, codes: list[str], language: Language) -> str:
    sections = catalogue(language)
    name = f'<td style="white-space:nowrap">{sections["peak_methods"][row.method]}</td>'
    if (found := row.estimate) is None:
        reason = f"{sections['peaks']['not_used']} {escape(sections['peak_reasons'][row.reason or ''])}"
        return f'<tr>{name}<td colspan="7" style="text-align:left;white-space:normal">{reason}</td></tr>'
    values = (
        (row.return_period_years, "g"),
        (found.duration_h, ".3g"),
        (found.rain_mm, ".1f"),
        (found.excess_mm, ".1f"),
    )
    cells = [flow_text(found.flow_m3s), *("" if value is None else format(value, style) for value, style in values)]
    notes = ", ".join(str(number) for number, code in enumerate(codes, 1) if code in row.cautions)
    start = '<tr style="font-weight:bold">' if is_chosen else "<tr>"
    return (
        f"{start}{name}{''.join(map(_number, cells))}<td>{sections['peaks'][row.confidence]}</td><td>{notes}</td></tr>"
    )


def _steps_html(title: str, steps: Sequence[Step]) -> str:
    def result(step: Step) -> str:
        return f"{figure(step.value)} {step.unit}".strip()

    given = "; ".join(f"{step.symbol} = {result(step)}" for step in steps if not step.formula)
    rows = "".join(
        f'<tr><td style="width:37%">{step.symbol} = {step.formula}</td><td style="width:43%">{step.worked}</td>'
        f"{_number(result(step))}</tr>"
        for step in steps
        if step.formula
    )
    return f'<table><caption>{title}</caption><tr><td colspan="3">{given}</td></tr>{rows}</table>'


def _lookup_tables_html(methods: set[str], rain: BasinRain, language: Language) -> str:
    words, parts = catalogue(language)["peaks"], []
    if "unit-hydrograph" in methods:
        storm_type = rain.storm_type or "II"
        durations_h, shares = (design_column("storm_fractions", name)[1:] for name in ("duration_h", storm_type))
        parts.append(_pairs_html(words["nrcs_shares"].format(type=storm_type), "D, h", durations_h, "P / P24", shares))
    if rain.depth_24h_mm and methods - {"tr55", "unit-hydrograph"}:
        shares = [rain.depth_mm(duration_h) / rain.depth_24h_mm for duration_h in DAY_LADDER_H]
        parts.append(_pairs_html(words["local_shares"], "D, h", DAY_LADDER_H, "kD", shares))
    if methods & {"unit-hydrograph", "nested-storm"}:
        times, flows = (design_column("dimensionless_hydrograph", name) for name in ("time_ratio", "flow_ratio"))
        parts += [_pairs_html(words["table_13"], "t / tp", times, "q / qp", flows), f"<p>{words['convolution']}</p>"]
    return "\n".join([f"<h3>{words['tables']}</h3>", *parts]) if parts else ""


def _pairs_html(title: str, upper: str, uppers: Sequence[float], lower: str, lowers: Sequence[float]) -> str:
    rows = (
        f'<tr><th style="white-space:nowrap">{name}</th>'
        + "".join(_number(f"{round(value, 4):g}") for value in values[start : start + _CELLS_IN_A_ROW])
        + "</tr>"
        for start in range(0, len(uppers), _CELLS_IN_A_ROW)
        for name, values in ((upper, uppers), (lower, lowers))
    )
    return f"<table><caption>{title}</caption>{''.join(rows)}</table>"
