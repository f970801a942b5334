"""The chapter on the filter and the geotextile."""

from watershed.core.worksheet import Worksheet, figure
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.formulas import steps_table
from watershed.outputs.documents.model import Block, Chapter, Marked, Table, bold
from watershed.outputs.documents.plots import plotted
from watershed.outputs.subdrains.plots import draw_grading
from watershed.outputs.subdrains.report import SubdrainWords
from watershed.subsurface import filters
from watershed.subsurface.grading import Grading
from watershed.works.subdrains.envelope import DrainEnvelope


def envelope_chapters(envelope: DrainEnvelope | None, words: SubdrainWords) -> list[Chapter]:
    if envelope is None:
        return []
    curves = {"whole_soil": envelope.whole_soil} if envelope.soil != envelope.whole_soil else {}
    curves |= {"soil": envelope.soil} | ({"filter": envelope.filter} if envelope.filter else {})
    parts = [
        plotted("grading", lambda: draw_grading(curves, envelope.band, words), words("grading_caption")),
        words.paragraph("sieves_intro"),
        _sieves_table(curves, words),
        words.paragraph("sizes_intro"),
        _sizes_table(envelope, words),
        words.heading("envelope_limits"),
        words.paragraph("envelope_limits_intro"),
        steps_table(_limits(envelope), words),
    ]
    if envelope.checks:
        parts += [words.heading("checks"), words.paragraph("checks_intro"), _checks_table(envelope, words)]
    return [words.chapter("envelope", parts)]


def _sieves_table(curves: dict[str, Grading], words: SubdrainWords) -> Block:
    passing = [dict(curve.points) for curve in curves.values()]
    rows = [
        (number(size_mm, ",g"), *(figure(each[size_mm]) if size_mm in each else "" for each in passing))
        for size_mm in sorted({size_mm for each in passing for size_mm in each}, reverse=True)
    ]
    heads = [words("grading_size"), *(words(f"curve_{name}") for name in curves)]
    return Table("sieves", heads, rows, "n" * len(heads))


def _sizes_table(envelope: DrainEnvelope, words: SubdrainWords) -> Block:
    rows = []
    for mark, curve, shares in (
        ("s", envelope.soil, (10, 15, 50, 60, 85, 90)),
        ("f", envelope.filter, (10, 15, 50, 60, 85)),
    ):
        for share in shares if curve else ():
            assert curve
            worked, size_mm = words.phrases["beyond_curve"], curve.size_mm(share)
            if pair := curve.around(share):
                a, p, b, q = (figure(value) for point in pair for value in point)
                worked = f"{a} * ({b} / {a})^(({share} - {p}) / ({q} - {p}))"
                worked = worked.replace("*", "\N{MULTIPLICATION SIGN}").replace("-", "\N{MINUS SIGN}")
            rows.append((f"D{share}{mark}", worked, figure(size_mm) if size_mm else NOTHING))
    return Table("sizes", [*words.columns("quantity worked"), "mm"], rows, "ktn")


def _limits(envelope: DrainEnvelope) -> Worksheet:
    sheet, band = Worksheet(), envelope.band
    if band.d15_mm and band.filter_d15_min_mm:
        sheet.note("D15f_min", band.filter_d15_min_mm, "mm", "4 * D15s", f"4 * {figure(band.d15_mm)}")
    sheet.note("D15f_max", band.filter_d15_max_mm, "mm", "4 * D85s", f"4 * {figure(band.d85_mm)}")
    sheet.note("P85_max", band.d85_mm, "mm", "D85s", figure(band.d85_mm))
    if pores := envelope.pores:
        d90, times = figure(pores.p90_max_woven_mm), filters.NONWOVEN_RATIO
        sheet.note("P90_t", pores.p90_max_woven_mm, "mm", "D90s", d90)
        sheet.note(
            "P90_n", pores.p90_max_nonwoven_mm, "mm", f"{number(times, ',g')} * D90s", f"{number(times, ',g')} * {d90}"
        )
    if (openings := envelope.openings) and envelope.filter and (d85_mm := envelope.filter.size_mm(85)):
        for symbol, most_mm, times in (
            ("b_max", openings.slot_max_mm, filters.SLOT_RATIO),
            ("d_max", openings.hole_max_mm, filters.HOLE_RATIO),
            ("a_max", openings.usbr_opening_max_mm, filters.USBR_OPENING_RATIO),
        ):
            sheet.note(
                symbol, most_mm, "mm", f"D85f / {number(times, ',g')}", f"{figure(d85_mm)} / {number(times, ',g')}"
            )
    return sheet


def _checks_table(envelope: DrainEnvelope, words: SubdrainWords) -> Block:
    rows = []
    for check in sorted(envelope.checks, key=lambda each: each.rules not in envelope.governing):
        governs, name = check.rules in envelope.governing, words(f"rules_{check.rules}")
        result = words({True: "meets", False: "fails", None: "unknown"}[check.passes])
        rows.append(
            (
                bold(name) if governs else name,
                check.quantity,
                number(check.value, 2, figures=4),
                *("" if limit is None else number(limit, ",g") for limit in (check.least, check.most)),
                Marked("error", result) if governs and not check.passes else result,
            )
        )
    return Table("checks", words.columns("rules quantity value least most result"), rows, "tknnnk")
