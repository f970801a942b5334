"""The rain of a plan, as a part of its report."""

from collections.abc import Mapping
from html import escape

from watershed.hydrology.basin_rain import BasinRain
from watershed.hydrology.rain_durations import share_of_24h
from watershed.locale import Language, catalogue
from watershed.outputs.rain import gauge_chapters as pieces
from watershed.outputs.rain.gauge_chapters import TIMES, paragraph, table_html
from watershed.outputs.rain.report import DURATIONS_H
from watershed.rain.design_rain import DesignDepth, DesignRain
from watershed.rain.gauge_study import GaugeStudy


def rain_section_html(rain: DesignRain, language: Language, basins: Mapping[str, BasinRain] | None = None) -> str:
    """`basins` is the rain on each reach's own land, by reach. It is listed where it differs from one to another."""
    words = catalogue(language)["rain"]
    parts = [f"<h3>{words['design_depths']}</h3>"]
    if not rain.depths:
        return parts[0] + paragraph(words["no_depths"])
    headings = [words[key] for key in ("rain", "period", "source", "working", "as_used")]
    rows = [_depth_row(rain, depth, language) for depth in rain.depths]
    if not any(row[3] for row in rows):
        headings, *rows = ([*row[:3], row[4]] for row in (headings, *rows))
    parts += [
        paragraph(words["choice_of_depths"]),
        table_html("", headings, rows, "lr" + "ll"[5 - len(headings) :] + "r"),
    ]
    if rain.settings.area_factor < 1:
        parts.append(paragraph(words["area_factor"].format(factor=rain.settings.area_factor)))
    if basins and any(rain.uniform_mm(depth) is None for depth in rain.depths):
        parts.append(_basins_html(rain, basins, language))
    if from_record := [depth for depth in rain.depths if depth.source == "stations"]:
        parts += (_station_html(study, n, from_record, language) for n, study in enumerate(rain.stations, 1))
    if rain.upland:
        shares = [words["share_of_24h"], *(f"{share_of_24h(hours, rain.durations):.4f}" for hours in DURATIONS_H)]
        headings = [words["duration"], *map(pieces.duration_text, DURATIONS_H)]
        parts += [f"<h3>{words['other_durations']}</h3>", pieces.durations_rule_html(rain.table, language)]
        parts.append(table_html("", headings, [shares], "l" + "r" * len(DURATIONS_H)))
    return "\n".join(parts)


def _depth_row(rain: DesignRain, depth: DesignDepth, language: Language) -> list[str]:
    words, used_mm = catalogue(language)["rain"], rain.uniform_mm(depth)
    source = words[f"from_{depth.source}"].format(
        file=depth.isohyets.path.name if depth.isohyets else rain.table and rain.table.name,
        distribution=catalogue(language)["distributions"][rain.settings.distribution],
    )
    known = [f"{depth_mm:.1f}" for depth_mm in depth.known_mm]
    if depth.isohyets:
        terms = [words["raster_mean"]]
    elif used_mm is None:
        terms = [" + ".join(f"S{number} {TIMES} {text}" for number, text in enumerate(known, 1))]
    else:
        terms = [f"({' + '.join(known)}) / {len(known)}" if len(known) > 1 else known[0]]
    if depth.known_years != depth.return_period_years:
        terms.append(f"({depth.return_period_years:g} / {depth.known_years:g})^(1/6)")
    if rain.settings.area_factor < 1:
        terms.append(f"{rain.settings.area_factor:g}")
    if len(terms) > 1 and used_mm is None and not depth.isohyets:
        terms[0] = f"({terms[0]})"
    working = "" if terms == known else f" {TIMES} ".join(terms)
    used = words["by_basin"] if used_mm is None else f"{used_mm:.1f}"
    return [words[f"depth_{depth.hours}"], f"{depth.return_period_years:g}", source, working, used]


def _basins_html(rain: DesignRain, basins: Mapping[str, BasinRain], language: Language) -> str:
    words, count = catalogue(language)["rain"], len(next(iter(basins.values())).station_shares)
    count *= count > 1
    headings = [words["reach"], *(f"S{n + 1}" for n in range(count)), *(f"P{d.hours}, mm" for d in rain.depths)]
    rows = [
        [
            reach,
            *(f"{share:.3f}" for share in own.station_shares[:count]),
            *(f"{own.depth_48h_mm if depth.hours == 48 else own.depth_24h_mm:.1f}" for depth in rain.depths),
        ]
        for reach, own in basins.items()
    ]
    note = words["basin_note"] + (f" {words['share_note']}" if count else "")
    return pieces.folded_table_html(words["basin_depths"], headings, rows, 12) + paragraph(note, small=True)


def _station_html(study: GaugeStudy, number: int, depths: list[DesignDepth], language: Language) -> str:
    title = catalogue(language)["rain"]["station"].format(number=number, label=study.label)
    design_years: dict[int, list[float]] = {}
    for depth in depths:
        periods = design_years.setdefault(study.depth(depth.hours, depth.return_period_years).days, [])
        periods[:] = sorted({*periods, depth.return_period_years})
    return "\n".join(
        [
            f"<h3>{escape(title)}</h3>",
            pieces.record_html(study, language),
            pieces.maxima_html(study, study.durations_days[:2], language),
            pieces.doubts_html(study, language),
            pieces.working_html(study, [(depth.hours, depth.return_period_years) for depth in depths], language),
            pieces.comparison_html(study, design_years, language),
        ]
    )
