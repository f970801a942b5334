"""The comparison of peak flows: a chapter of a plan's report, and a page of its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from watershed.core.worksheet import Step
from watershed.findings import Finding
from watershed.hydrology.basin_rain import BasinRain
from watershed.locale import Language, number
from watershed.outputs.documents.findings import every_finding
from watershed.outputs.documents.formulas import given_text, grouped, result_text, symbols_text
from watershed.outputs.documents.model import Block, Chapter, Document, Paragraph, Table, bold, joined
from watershed.outputs.documents.plots import plotted
from watershed.outputs.documents.report import verdict_paragraph
from watershed.outputs.documents.words import Words
from watershed.outputs.peaks.plots import draw_peaks, peak_text
from watershed.project import Project
from watershed.tables import design_column
from watershed.terrain.floods.comparison import Comparison, MethodResult, compare_methods, note_text
from watershed.terrain.floods.estimates import DAY_LADDER_H

if TYPE_CHECKING:
    from watershed.works.drains.design import PlannedNetwork

_MOST_REPORTED_OUTLETS = 5
_CELLS_IN_A_ROW = 10


def outlet_peaks_blocks(network: PlannedNetwork, project: Project, two_basins: Sequence[str] = ()) -> Iterator[Block]:
    """Compare the methods at a plan's outlets, and give the tables that the arithmetic of its peaks reads from."""
    words, years = Words(project.language, "peaks"), project.rain.return_period_years
    outlets = [reach for reach in network.reaches if reach.course.to_reach is None]
    largest = sorted(outlets, key=lambda reach: -reach.total.whole.area_ha)[:_MOST_REPORTED_OUTLETS]
    for reach in largest:
        comparison = compare_methods(reach.course.reach_id, reach.total, reach.total_rain, years, project.hydrology)
        yield words.heading("outlet", name=comparison.name)
        yield from _comparison(comparison, words, reach.flow.flow_m3s)
    yield words.paragraph("whole_basin")
    yield from map(Paragraph, two_basins[:_MOST_REPORTED_OUTLETS] or [words("drained_basin")])
    if len(outlets) > len(largest):
        yield words.paragraph("more_outlets", shown=len(largest), count=len(outlets))
    if peaked := [(reach.total_rain, peak) for reach in network.reaches if (peak := reach.flow.peak)]:
        yield from _lookup_tables({peak.method for _, peak in peaked}, peaked[0][0], words)


def peaks_report(
    name: str, language: Language, basins: Sequence[Comparison], findings: Sequence[Finding], verdict: Mapping[str, str]
) -> Document:
    words, chapters, working, steps = Words(language, "peaks"), [], [], list[Step]()
    for place, basin in enumerate(basins, 1):
        chapters.append(Chapter(f"basin-{place}", words("basin", name=basin.name), [*_comparison(basin, words)]))
        working.append(words.heading("basin", name=basin.name))
        for row in basin.rows:
            if row.estimate:
                steps += (own := row.estimate.sheet.steps())
                working.append(_steps_table(words.sections["peak_methods"][row.method], own))
    shown = {code for basin in basins for row in basin.rows for code in row.cautions + basin.cautions}
    if others := [finding for finding in findings if finding.code not in shown]:
        chapters.append(Chapter("findings", words("findings"), [every_finding(others, words)]))
    used = {row.method for basin in basins for row in basin.rows if row.estimate}
    working.append(Paragraph(symbols_text(steps, words.sections["peak_symbols"]), "note"))
    working += [*_lookup_tables(used, basins[0].catchment.rain, words), words.note("sources")]
    title = f"{name}: {words('title')}" if name else words("title")
    return Document(
        "note",
        language,
        title,
        [verdict_paragraph(verdict)],
        [*chapters, Chapter("working", words("working"), working)],
    )


def _comparison(comparison: Comparison, words: Words, design_flow_m3s: float | None = None) -> Iterator[Block]:
    basin = comparison.catchment
    measures = {
        "area_ha": number(basin.tally.area_ha, 1),
        "flat_pct": number(100 * comparison.flat_share),
        "slope_pct": number(basin.tally.slope_pct, 2),
        "length_m": number(basin.tally.flow_length_m),
        "drop_m": number(basin.drop_m, 1),
        "curve_number": number(basin.moist_curve_number, 1),
    }
    sentences = [words("measures", **measures)]
    if comparison.tc_min is not None:
        sentences.append(words("timed", tc_min=number(comparison.tc_min), method=words(basin.settings.tc_method)))
    yield Paragraph(joined([*sentences, *(bold(note_text(code, words.language)) for code in comparison.cautions)], " "))
    codes = list(dict.fromkeys(code for row in comparison.rows for code in row.cautions))
    rows = sorted(comparison.rows, key=lambda row: row.estimate is None)
    heads = [words(key) for key in ("method", "flow", "period", "duration", "rain", "excess", "grade", "notes")]
    chosen = next((n for n, row in enumerate(rows) if row.estimate and row.method == comparison.project_method), None)
    yield Table("methods", heads, [_cells(row, codes, words) for row in rows], "knnnnnkk", chosen_row=chosen)
    notes = (f"({place}) {note_text(code, words.language)}" for place, code in enumerate(codes, 1))
    yield Paragraph(" ".join([words("chosen"), *notes]), "note")
    yield plotted(f"peaks {comparison.name}", lambda: draw_peaks(comparison, words, design_flow_m3s), words("caption"))


def _cells(row: MethodResult, codes: list[str], words: Words) -> list[str]:
    name = words.sections["peak_methods"][row.method]
    if (found := row.estimate) is None:
        return [name, f"{words('not_used')} {words.sections['peak_reasons'][row.reason or '']}"]
    storm = (
        (row.return_period_years, "g"),
        (found.duration_h, ".3g"),
        (found.rain_mm, ".1f"),
        (found.excess_mm, ".1f"),
    )
    cells = ("" if value is None else number(value, style) for value, style in storm)
    notes = ", ".join(str(place) for place, code in enumerate(codes, 1) if code in row.cautions)
    return [name, peak_text(found.flow_m3s), *cells, words(row.confidence), notes]


def _steps_table(title: str, steps: Sequence[Step]) -> Block:
    rows = [(grouped(f"{x.symbol} = {x.formula}"), grouped(x.worked), result_text(x)) for x in steps if x.formula]
    return Table("whole peak-steps", (), [[given_text(steps)], *rows], "ttn", caption=title)


def _lookup_tables(methods: set[str], rain: BasinRain, words: Words) -> list[Block]:
    parts = []
    if "unit-hydrograph" in methods:
        storm_type = rain.storm_type or "II"
        durations_h, shares = (design_column("storm_fractions", name)[1:] for name in ("duration_h", storm_type))
        parts.append(_pairs_table(words("nrcs_shares", type=storm_type), {"D, h": durations_h, "P / P24": shares}))
    if rain.depth_24h_mm and methods - {"tr55", "unit-hydrograph"}:
        shares = [rain.depth_mm(duration_h) / rain.depth_24h_mm for duration_h in DAY_LADDER_H]
        parts.append(_pairs_table(words("local_shares"), {"D, h": DAY_LADDER_H, "kD": shares}))
    if methods & {"unit-hydrograph", "nested-storm"}:
        times, flows = (design_column("dimensionless_hydrograph", name) for name in ("time_ratio", "flow_ratio"))
        parts += [_pairs_table(words("table_13"), {"t / tp": times, "q / qp": flows}), words.paragraph("convolution")]
    return [words.heading("tables"), *parts] if parts else []


def _pairs_table(title: str, series: dict[str, Sequence[float]]) -> Block:
    count = min(map(len, series.values()))
    rows = [
        [bold(name), *(number(round(value, 4), "g") for value in values[start : start + _CELLS_IN_A_ROW])]
        for start in range(0, count, _CELLS_IN_A_ROW)
        for name, values in series.items()
    ]
    padded = [row + [""] * (len(rows[0]) - len(row)) for row in rows]
    return Table("whole", (), padded, "k" + "n" * (len(rows[0]) - 1), caption=title)
