"""fill-drains.html."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from watershed.core.grid import crs_label
from watershed.core.worksheet import Worksheet, figure
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.formulas import steps_table
from watershed.outputs.documents.model import Block, Document, Marked, Paragraph, Table, joined
from watershed.outputs.documents.plots import plotted
from watershed.outputs.documents.report import short_report
from watershed.outputs.labels import litres
from watershed.outputs.subdrains.envelope_report import envelope_chapters
from watershed.outputs.subdrains.layout_plot import draw_layout
from watershed.outputs.subdrains.plots import draw_balance
from watershed.outputs.subdrains.report import SubdrainWords, design_settings
from watershed.subsurface.water_balance import DAYS_IN_MONTHS, MID_MONTH_DAYS, month_heat_index
from watershed.works.subdrains.climate import FillClimate
from watershed.works.subdrains.fill import FillDrains
from watershed.works.subdrains.site import MOST_MISSING_DAYS


def fill_report(fill: FillDrains, summary: Mapping[str, Any]) -> Document:
    words, climate = SubdrainWords(fill.design.language), fill.climate

    def pipes(kind: str) -> str:
        sizes_m = [pipe.diameter_m for pipe in fill.pipes if pipe.kind == kind]
        if not sizes_m:
            return NOTHING
        span = NOTHING.join(number(m, "g") for m in sorted({min(sizes_m), max(sizes_m)}))
        return f"{number(fill.length_m(kind))} ({span})"

    results = [
        ("result_year_rain", number(sum(climate.rain_mm))),
        ("result_fill_area", number(fill.site.area.area / 1e4, 2, figures=3)),
        ("result_year_pet", number(climate.pet.annual_pet_mm)),
        ("result_outlet_flow", litres(fill.outlet_flow_m3s)),
        ("result_year_percolation", number(climate.percolation.annual_percolation_mm)),
        ("result_collectors", pipes("collector")),
        ("result_rate", number(fill.percolation_mm_day, 2)),
        ("result_laterals", pipes("lateral")),
        ("result_wettest", number(climate.wettest.percolation_mm_day if climate.wettest else None, 2)),
        ("result_carried", number(fill.carried_mm_day, 2)),
    ]
    chapters = [
        words.chapter("pet", _pet(climate, words)),
        words.chapter("balance", _balance(fill, words)),
        words.chapter("design_flow", _design_flow(fill, words)),
        words.chapter("layout", _layout(fill, words)),
        words.chapter("pipes", _pipes(fill, words)),
        *envelope_chapters(fill.envelope, words),
        *([words.chapter("record", _record(fill, words))] if climate.record else []),
    ]
    return short_report("fill", summary, results, design_settings(fill.design, words), chapters, words)


def _by_month(name: str, columns: Mapping[str, tuple[Sequence[float], int, bool]], words: SubdrainWords) -> Block:
    """Tabulate by month. Each column has its values, its decimals and whether to add it up."""
    rows = [
        (month, *(number(values[index], decimals) for values, decimals, _ in columns.values()))
        for index, month in enumerate(words.months)
    ]
    foot = [words("column_year"), *(number(sum(v), decimals) if adds else "" for v, decimals, adds in columns.values())]
    return Table(name, words.columns(" ".join(("month", *columns))), rows, "k" + "n" * len(columns), foot)


def _pet(climate: FillClimate, words: SubdrainWords) -> list[Block]:
    sheet, pet = Worksheet(), climate.pet
    sheet.note("φ", climate.latitude_deg, "°")
    sheet.note("I", pet.heat_index)
    sheet.note("a", pet.exponent, "", "0.000000675 * {I}^3 - 0.0000771 * {I}^2 + 0.01792 * {I} + 0.49239")
    columns = {
        "temperature": (climate.temperature_c, 2, False),
        "heat": (list(map(month_heat_index, climate.temperature_c)), 3, True),
        "unadjusted": (pet.unadjusted_pet_mm, 2, False),
        "mid_day": (MID_MONTH_DAYS, 0, False),
        "daylight": (pet.daylight_h, 3, False),
        "month_days": (DAYS_IN_MONTHS, 0, True),
        "pet": (pet.pet_mm, 2, True),
    }
    formulas = words.bullets("pet_heat", "pet_unadjusted", "pet_daylight", "pet_adjusted")
    return [words.paragraph("pet_intro"), formulas, _by_month("pet", columns, words), steps_table(sheet, words)]


def _balance(fill: FillDrains, words: SubdrainWords) -> list[Block]:
    climate, given = fill.climate, fill.design.balance
    columns = {
        "rain": (climate.rain_mm, 2, True),
        "pet": (climate.pet.pet_mm, 2, True),
        "store": (climate.balance.storage_mm, 2, False),
        "aet": (climate.balance.aet_mm, 2, True),
        "deficit": (climate.balance.deficit_mm, 2, True),
        "surplus": (climate.balance.surplus_mm, 2, True),
        "percolation": (climate.percolation.percolation_mm, 2, True),
        "rate": (climate.rates_mm_day, 3, False),
    }
    return [
        words.paragraph(
            "balance_intro", capacity=number(given.capacity_mm, ",g"), runoff=number(given.runoff_coefficient, ",g")
        ),
        words.bullets("balance_store", "balance_aet", f"balance_{given.percolation}"),
        _by_month("balance", columns, words),
        plotted("balance", lambda: draw_balance(climate, words), words("balance_caption")),
    ]


def _design_flow(fill: FillDrains, words: SubdrainWords) -> list[Block]:
    sheet, climate, given, parts = Worksheet(), fill.climate, fill.design.balance, []
    month = int(np.argmax(climate.rates_mm_day))
    sheet.note("D_m", climate.percolation.percolation_mm[month], "mm")
    sheet.note("N_m", DAYS_IN_MONTHS[month], "day")
    sheet.note("p_m", climate.rates_mm_day[month], "mm/day", "{D_m} / {N_m}")
    parts += [words.paragraph("mean_month", month=words.months[month]), steps_table(sheet, words)]
    if wettest := climate.wettest:
        shown = len(sheet.steps())
        sheet.note("R_0", wettest.storage_before_mm, "mm")
        sheet.note("P", wettest.rain_mm, "mm")
        sheet.note("ET", wettest.pet_mm, "mm")
        sheet.note("R_max", given.capacity_mm, "mm")
        sheet.note("Ex", wettest.surplus_mm, "mm", "max({R_0} + {P} - {ET} - {R_max}, 0)")
        sheet.note("C", given.runoff_coefficient)
        sheet.note("N_r", wettest.days, "day")
        sheet.note("p_r", wettest.percolation_mm_day, "mm/day", "(1 - {C}) * {Ex} / {N_r}")
        name = f"{words.months[wettest.month - 1]} {wettest.year}"
        parts += [words.paragraph("record_month", month=name), steps_table(sheet, words, shown)]
    shown = len(sheet.steps())
    sheet.note("p", fill.percolation_mm_day, "mm/day", "{p_r}" if given.design_month == "record" else "{p_m}")
    sheet.note("F", fill.design.pipe.safety_factor)
    sheet.note("u", 1e7 * fill.unit_flow_ms, "l/s/ha", "{F} * {p} * 10000 / 86400")
    sheet.note("A", fill.site.area.area, "m²")
    sheet.note("Q_s", 1000 * fill.outlet_flow_m3s, "l/s", "{u} * {A} / 10000")
    return [*parts, words.paragraph("design_flow_intro"), steps_table(sheet, words, shown)]


def _layout(fill: FillDrains, words: SubdrainWords) -> list[Block]:
    layout, crs = fill.design.layout, fill.site.crs
    sizes = {
        "spacing": number(layout.spacing_m, ",g"),
        "angle": number(layout.angle_deg, ",g"),
        "far": number(fill.farthest_m, 1),
    }
    caption = words("layout_caption", crs=crs_label(crs) if crs else words("local_grid"))
    rules = words.bullets("collectors_drawn" if fill.site.collectors else "collectors_laid")
    counts, lengths_m = Counter[tuple[str, float]](), dict[tuple[str, float], float]()
    for pipe in fill.pipes:
        counts[key := (pipe.kind, pipe.diameter_m)] += 1
        lengths_m[key] = lengths_m.get(key, 0) + pipe.length_m
    rows = [(words(k), number(m, ",g"), str(counts[k, m]), number(lengths_m[k, m], 1)) for k, m in sorted(counts)]
    foot = (words("all_pipes"), "", str(len(fill.pipes)), number(sum(lengths_m.values()), 1))
    return [
        words.paragraph("layout_intro", **sizes),
        rules,
        plotted("layout", lambda: draw_layout(fill, words), caption),
        Table("quantities", words.columns("kind diameter count length"), rows, "knnn", foot),
    ]


def _pipes(fill: FillDrains, words: SubdrainWords) -> list[Block]:
    given = fill.design.pipe
    sized = [
        (
            pipe.pipe_id if pipe.status == "ok" else Marked("error", pipe.pipe_id),
            pipe.to_pipe or NOTHING,
            *(number(area_m2, 1) for area_m2 in (pipe.own_area_m2, pipe.served_area_m2)),
            litres(pipe.design_flow_m3s),
            number(pipe.grade, ",g"),
            number(pipe.min_diameter_m, 4),
            number(pipe.diameter_m, ",g"),
            litres(pipe.full_flow_m3s),
        )
        for pipe in fill.pipes
    ]
    set_out = [
        (
            pipe.pipe_id,
            number(pipe.joins_at_m, 2),
            number(pipe.length_m, 2),
            *(number(value, 2) for end in pipe.line.coords[::-1] for value in end),
            *(number(level_m, 3) for level_m in (pipe.low_invert_m, pipe.high_invert_m)),
        )
        for pipe in fill.pipes
    ]
    worst = min((pipe for pipe in fill.pipes if pipe.served_area_m2), key=lambda p: p.full_flow_m3s / p.served_area_m2)
    sheet = Worksheet()
    sheet.note("Q_D", worst.full_flow_m3s, "m³/s")
    sheet.note("A_t", worst.served_area_m2, "m²")
    sheet.note("p_max", fill.carried_mm_day, "mm/day", "86400000 * {Q_D} / {A_t}")
    return [
        words.paragraph("pipes_intro", n=number(given.manning_n, ",g"), u=figure(1e7 * fill.unit_flow_ms)),
        Table(
            "pipes",
            words.columns("pipe to own served flow pipe_grade least_diameter diameter full"),
            sized,
            "kknnnnnnn",
        ),
        words.paragraph("carried_intro", pipe=worst.pipe_id),
        steps_table(sheet, words),
        words.heading("setting_out"),
        words.paragraph("setting_out_intro"),
        Table(
            "setting-out",
            words.columns("pipe joins length low_x low_y high_x high_y low high"),
            set_out,
            "k" + "n" * 8,
        ),
    ]


def _record(fill: FillDrains, words: SubdrainWords) -> list[Block]:
    climate = fill.climate
    assert climate.record
    years = enumerate(climate.record.rain_mm, climate.record.first_year)
    rows = [(str(year), *(number(mm, 1) for mm in months)) for year, months in years if np.isfinite(months).any()]
    rows.append((words("years_counted"), *map(str, climate.years)))
    foot = (words("mean"), *(number(mm, 2) for mm in climate.rain_mm))
    intro = [words("record_intro", station=climate.record.label)]
    intro += [words("record_days", most=MOST_MISSING_DAYS)] if fill.design.climate.station else []
    heads = [words("column_year"), *words.months]
    return [Paragraph(joined(intro, " ")), Table("record", heads, rows, "k" + "n" * 12, foot)]
