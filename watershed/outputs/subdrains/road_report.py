"""road-subdrain.html."""

from collections.abc import Mapping
from typing import Any

from watershed.core.worksheet import Worksheet, figure
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.formulas import steps_table
from watershed.outputs.documents.model import Block, Document, Marked, Table
from watershed.outputs.documents.report import short_report
from watershed.outputs.labels import litres
from watershed.outputs.subdrains.envelope_report import envelope_chapters
from watershed.outputs.subdrains.report import SubdrainWords, design_settings
from watershed.subsurface.pavements import SECONDS_IN_A_DAY
from watershed.works.subdrains.road import DRAINED_FRACTIONS, RoadSubdrain

_PER_METRE = "m³/day/m"


def road_report(road: RoadSubdrain, summary: Mapping[str, Any]) -> Document:
    words, pipe, band = SubdrainWords(road.design.language), road.pipe, road.envelope and road.envelope.band
    sizes_mm = (band.filter_d15_min_mm, band.filter_d15_max_mm) if band else ()
    results = [
        ("result_ratio", number(road.infiltration.by_ratio_m_day, figures=3)),
        ("result_diameter", number(pipe.diameter_m, ",g")),
        ("result_cracks", number(road.infiltration.by_cracks_m_day, figures=3)),
        ("result_spacing", number(pipe.outlet_spacing_m, ",g")),
        ("result_cut", number(road.cut_flow_m2s * SECONDS_IN_A_DAY, figures=3) if road.dupuit else NOTHING),
        ("result_flow", litres(pipe.design_flow_m3s)),
        ("result_inflow", number(pipe.inflow_m2s * SECONDS_IN_A_DAY, figures=3)),
        ("result_full", litres(pipe.full_flow_m3s)),
        ("result_t50", number(24 * road.t50_day, figures=3)),
        ("result_band", NOTHING.join(number(mm, figures=3) if mm else "?" for mm in sizes_mm) or NOTHING),
    ]
    chapters = [
        words.chapter("infiltration", _infiltration(road, words)),
        words.chapter("base", _base(road, words)),
        *([words.chapter("cut", _cut(road, words))] if road.dupuit else []),
        words.chapter("pipe", _pipe(road, words)),
        *envelope_chapters(road.envelope, words),
    ]
    return short_report("road", summary, results, design_settings(road.design, words), chapters, words)


def _infiltration(road: RoadSubdrain, words: SubdrainWords) -> list[Block]:
    sheet, given, found = Worksheet(), road.design.pavement, road.infiltration
    sheet.note("R", given.rain_mm_h, "mm/h")
    sheet.note("C_i", given.infiltration_ratio)
    sheet.note("q_R", found.by_ratio_m_day, "m/day", "0.024 * {C_i} * {R}")
    sheet.note("W", given.width_m, "m")
    sheet.note("N", given.lanes)
    sheet.note("W_c", found.crack_length_m, "m")
    sheet.note("C_s", found.crack_spacing_m, "m")
    sheet.note("I_c", given.crack_rate_m2_day, _PER_METRE)
    sheet.note("k_p", given.permeability_m_day, "m/day")
    sheet.note("q_G", found.by_cracks_m_day, "m/day", "{I_c} * (({N} + 1) / {W} + {W_c} / ({W} * {C_s})) + {k_p}")
    chosen = {"ratio": "{q_R}", "cracks": "{q_G}", "larger": "max({q_R}, {q_G})"}[given.method]
    sheet.note("q_i", found.infiltration_m_day, "m/day", chosen)
    sheet.note("q_p", found.flow_m2s * SECONDS_IN_A_DAY, _PER_METRE, "{q_i} * {W}")
    return [words.paragraph("infiltration_intro"), steps_table(sheet, words)]


def _base(road: RoadSubdrain, words: SubdrainWords) -> list[Block]:
    sheet, given, found = Worksheet(), road.design.base, road.base
    sheet.note("H_b", given.thickness_m, "m")
    sheet.note("L", road.path_m, "m")
    sheet.note("s_b", given.grade, "m/m")
    sheet.note("n_e", given.drainable_porosity)
    sheet.note("k_b", given.permeability_ms * SECONDS_IN_A_DAY, "m/day", f"86400 * {figure(given.permeability_ms)}")
    if found.slope_factor:
        sheet.note("S", found.slope_factor, "", "{H_b} / ({L} * {s_b})")
    is_fitted = found.slope_factor and given.fit_coefficient is None
    sheet.note("c", found.fit_coefficient, "", "2.4 - 0.8 / {S}^(1/3)" if is_fitted else "")
    half = found.time_factors[DRAINED_FRACTIONS.index(0.5)]
    sheet.note("T_50", half, "", "{S} - {S}^2 * ln(1 + 1 / {S})" if found.slope_factor else "2 * 0.5^2")
    sheet.note("t_50", road.t50_day, "day", "{c} * {n_e} * {L}^2 * {T_50} / (2 * {k_b} * {H_b})")
    sheet.note("t_a", found.t50_short_day, "day", "{n_e} * {L}^2 / (2 * {k_b} * ({H_b} + {L} * {s_b}))")
    capacity = road.base_capacity_m2s * SECONDS_IN_A_DAY
    sheet.note("q_b", capacity, _PER_METRE, "{k_b} * {H_b} * ({s_b} + {H_b} / (2 * {L}))")
    rows = [
        (number(fraction, ",g"), figure(factor), figure(days), number(24 * days, figures=4))
        for fraction, factor, days in zip(found.drained_fractions, found.time_factors, found.times_day, strict=True)
    ]
    return [
        words.paragraph("base_intro", most=number(given.max_t50_day, ",g")),
        steps_table(sheet, words),
        words.paragraph("base_sloping" if found.slope_factor else "base_level"),
        Table("times", words.columns("drained factor days hours"), rows, "nnnn"),
    ]


def _cut(road: RoadSubdrain, words: SubdrainWords) -> list[Block]:
    sheet, given, dupuit, net = Worksheet(), road.design.cut, road.dupuit, road.net
    assert given
    assert dupuit
    sheet.note("k", given.permeability_ms * SECONDS_IN_A_DAY, "m/day", f"86400 * {figure(given.permeability_ms)}")
    sheet.note("H", given.water_table_m, "m")
    sheet.note("H_0", given.drain_level_m, "m")
    sheet.note("s", given.bed_grade, "m/m")
    sheet.note("L_i", dupuit.influence_length_m, "m", "3.8 * ({H} - {H_0})")
    formula = "{k} * ({H}^2 - {H_0}^2) / (2 * {L_i})"
    if dupuit.normal_depth_m:
        # The root, put back into its equation: a reviewer need not search for it.
        equation = "({s} * {L_i} + {H} - {H_0}) / ln(({y_n} - {H_0}) / ({y_n} - {H}))"
        sheet.note("y_n", dupuit.normal_depth_m, "m", equation)
        formula = "{k} * {s} * ({y_n} - {H_0})"
    sheet.note("q_D", dupuit.flow_m2s * SECONDS_IN_A_DAY, _PER_METRE, formula)
    if net and given.flow_channels and given.head_drops:
        sheet.note("N_f", given.flow_channels)
        sheet.note("N_d", given.head_drops)
        sheet.note("h", net.head_m, "m", "{H} + {s} * {L_i} - {H_0}")
        sheet.note("q_N", net.flow_m2s * SECONDS_IN_A_DAY, _PER_METRE, "{k} * {h} * {N_f} / {N_d}")
    sheet.note("q_c", road.cut_flow_m2s * SECONDS_IN_A_DAY, _PER_METRE, "{q_N}" if net else "{q_D}")
    return [words.paragraph("cut_intro"), steps_table(sheet, words)]


def _pipe(road: RoadSubdrain, words: SubdrainWords) -> list[Block]:
    sheet, given, pipe = Worksheet(), road.design.pipe, road.pipe
    sheet.note("q_p", road.infiltration.flow_m2s * SECONDS_IN_A_DAY, _PER_METRE)
    sheet.note("q_c", road.cut_flow_m2s * SECONDS_IN_A_DAY, _PER_METRE)
    sheet.note("q", pipe.inflow_m2s * SECONDS_IN_A_DAY, _PER_METRE, "{q_p} + {q_c}")
    sheet.note("F", given.safety_factor)
    sheet.note("L_o", pipe.outlet_spacing_m, "m")
    sheet.note("Q", pipe.design_flow_m3s, "m³/s", "{F} * {q} * {L_o} / 86400")
    sheet.note("n", given.manning_n)
    sheet.note("s_t", given.grade, "m/m")
    sheet.note("D_min", pipe.min_diameter_m, "m", "({n} * {Q} / (0.3117 * {s_t}^0.5))^(3/8)")
    sheet.note("D", pipe.diameter_m, "m")
    sheet.note("Q_D", pipe.full_flow_m3s, "m³/s", "0.3117 * {D}^(8/3) * {s_t}^0.5 / {n}")
    rows = [
        (
            Marked("bold" if each.diameter_m == pipe.diameter_m else "", number(each.diameter_m, ",g")),
            litres(each.full_flow_m3s),
            number(each.full_velocity_ms, 2),
            number(each.max_outlet_spacing_m, 0, figures=3),
        )
        for each in pipe.options
    ]
    return [
        words.paragraph("pipe_intro"),
        steps_table(sheet, words),
        words.paragraph("options_intro"),
        Table("options", words.columns("diameter full full_velocity most_spacing"), rows, "nnnn"),
    ]
