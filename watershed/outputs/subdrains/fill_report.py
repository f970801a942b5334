"""fill-drains.html."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from watershed.core.grid import crs_label
from watershed.core.worksheet import Worksheet, figure
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.markup import Html, joined, table, tag
from watershed.outputs.documents.page import Chapter
from watershed.outputs.documents.short_report import figure_html, litres, steps_table
from watershed.outputs.subdrains.envelope_pages import envelope_chapters
from watershed.outputs.subdrains.layout_plot import layout_svg
from watershed.outputs.subdrains.pages import SubdrainWords, report_html
from watershed.outputs.subdrains.plots import balance_svg
from watershed.subsurface.water_balance import DAYS_IN_MONTHS, MID_MONTH_DAYS, month_heat_index
from watershed.works.subdrains.climate import FillClimate
from watershed.works.subdrains.fill import FillDrains
from watershed.works.subdrains.site import MOST_MISSING_DAYS


def fill_html(fill: FillDrains, summary: Mapping[str, Any]) -> str:
    words, climate = SubdrainWords(fill.design.language), fill.climate

    def pipes(kind: str) -> str:
        sizes_m = [pipe.diameter_m for pipe in fill.pipes if pipe.kind == kind]
        if not sizes_m:
            return NOTHING
        return f"{number(fill.length_m(kind))} ({NOTHING.join(f'{m:g}' for m in sorted({min(sizes_m), max(sizes_m)}))})"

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
        Chapter("pet", _pet(climate, words)),
        Chapter("balance", _balance(fill, words)),
        Chapter("design_flow", _design_flow(fill, words)),
        Chapter("layout", _layout(fill, words)),
        Chapter("pipes", _pipes(fill, words)),
        *envelope_chapters(fill.envelope, words),
        *([Chapter("record", _record(fill, words))] if climate.record else []),
    ]
    return report_html("fill", fill.design, summary, results, chapters, words)


def _by_month(name: str, columns: Mapping[str, tuple[Sequence[float], int, bool]], words: SubdrainWords) -> Html:
    """Each column has its values, its decimals and whether to add it up."""
    rows = [
        (month, *(number(values[index], decimals) for values, decimals, _ in columns.values()))
        for index, month in enumerate(words.months)
    ]
    foot = [words("column_year"), *(number(sum(v), decimals) if adds else "" for v, decimals, adds in columns.values())]
    return table(name, words.columns(" ".join(("month", *columns))), rows, "k" + "n" * len(columns), foot)


def _pet(climate: FillClimate, words: SubdrainWords) -> Html:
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
    return joined([words.paragraph("pet_intro"), formulas, _by_month("pet", columns, words), steps_table(sheet, words)])


def _balance(fill: FillDrains, words: SubdrainWords) -> Html:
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
    return joined(
        [
            words.paragraph("balance_intro", capacity=f"{given.capacity_mm:g}", runoff=f"{given.runoff_coefficient:g}"),
            words.bullets("balance_store", "balance_aet", f"balance_{given.percolation}"),
            _by_month("balance", columns, words),
            figure_html(balance_svg(climate, words), words("balance_caption")),
        ]
    )


def _design_flow(fill: FillDrains, words: SubdrainWords) -> Html:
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
    return joined([*parts, words.paragraph("design_flow_intro"), steps_table(sheet, words, shown)])


def _layout(fill: FillDrains, words: SubdrainWords) -> Html:
    layout, crs = fill.design.layout, fill.site.crs
    sizes = {"spacing": f"{layout.spacing_m:g}", "angle": f"{layout.angle_deg:g}", "far": number(fill.farthest_m, 1)}
    caption = words("layout_caption", crs=crs_label(crs) if crs else words("local_grid"))
    rules = words.bullets("collectors_drawn" if fill.site.collectors else "collectors_laid")
    counts, lengths_m = Counter[tuple[str, float]](), dict[tuple[str, float], float]()
    for pipe in fill.pipes:
        counts[key := (pipe.kind, pipe.diameter_m)] += 1
        lengths_m[key] = lengths_m.get(key, 0) + pipe.length_m
    rows = [(words(k), f"{m:g}", str(counts[k, m]), number(lengths_m[k, m], 1)) for k, m in sorted(counts)]
    foot = (words("all_pipes"), "", str(len(fill.pipes)), number(sum(lengths_m.values()), 1))
    return joined(
        [
            words.paragraph("layout_intro", **sizes),
            rules,
            figure_html(layout_svg(fill, words), caption),
            table("quantities", words.columns("kind diameter count length"), rows, "knnn", foot),
        ]
    )


def _pipes(fill: FillDrains, words: SubdrainWords) -> Html:
    given = fill.design.pipe
    sized = [
        (
            pipe.pipe_id if pipe.status == "ok" else tag("b", pipe.pipe_id, class_="error"),
            pipe.to_pipe or NOTHING,
            *(number(area_m2, 1) for area_m2 in (pipe.own_area_m2, pipe.served_area_m2)),
            litres(pipe.design_flow_m3s),
            f"{pipe.grade:g}",
            number(pipe.min_diameter_m, 4),
            f"{pipe.diameter_m:g}",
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
    return joined(
        [
            words.paragraph("pipes_intro", n=f"{given.manning_n:g}", u=figure(1e7 * fill.unit_flow_ms)),
            table(
                "pipes",
                words.columns("pipe to own served flow pipe_grade least_diameter diameter full"),
                sized,
                "kknnnnnnn",
            ),
            words.paragraph("carried_intro", pipe=worst.pipe_id),
            steps_table(sheet, words),
            words.heading("setting_out"),
            words.paragraph("setting_out_intro"),
            table(
                "setting-out",
                words.columns("pipe joins length low_x low_y high_x high_y low high"),
                set_out,
                "k" + "n" * 8,
            ),
        ]
    )


def _record(fill: FillDrains, words: SubdrainWords) -> Html:
    climate = fill.climate
    assert climate.record
    years = enumerate(climate.record.rain_mm, climate.record.first_year)
    rows = [(str(year), *(number(mm, 1) for mm in months)) for year, months in years if np.isfinite(months).any()]
    rows.append((words("years_counted"), *map(str, climate.years)))
    foot = (words("mean"), *(number(mm, 2) for mm in climate.rain_mm))
    intro = [words("record_intro", station=climate.record.label)]
    intro += [words("record_days", most=str(MOST_MISSING_DAYS))] if fill.design.climate.station else []
    heads = [words("column_year"), *words.months]
    return joined([tag("p", joined(intro, " ")), table("record", heads, rows, "k" + "n" * 12, foot)])
