"""The rain of a plan, as a part of its report."""

from collections.abc import Iterator, Mapping

from watershed.hydrology.basin_rain import BasinRain
from watershed.hydrology.rain_durations import share_of_24h
from watershed.locale import Language, number
from watershed.outputs.documents.model import Block, Paragraph, Table
from watershed.outputs.documents.words import Words
from watershed.outputs.rain import gauge_chapters as pieces
from watershed.outputs.rain.gauge_chapters import TIMES
from watershed.outputs.rain.records import DURATIONS_H
from watershed.rain.design_rain import DesignDepth, DesignRain
from watershed.rain.gauge_study import GaugeStudy


def rain_blocks(rain: DesignRain, language: Language, basins: Mapping[str, BasinRain] | None = None) -> Iterator[Block]:
    """Show where the design depths come from. `basins`, the rain on each reach's own land, is listed if it varies."""
    words = Words(language, "rain")
    yield words.heading("design_depths")
    yield words.paragraph("choice_of_depths" if rain.depths else "no_depths")
    if not rain.depths:
        return
    heads = [words(key) for key in ("rain", "period", "source", "working", "as_used")]
    rows = [_depth_row(rain, depth, words) for depth in rain.depths]
    if not any(row[3] for row in rows):
        heads, *rows = ([*row[:3], row[4]] for row in (heads, *rows))
    yield Table("depths", heads, rows, "kn" + "k" * (len(heads) - 3) + "n")
    if rain.settings.area_factor < 1:
        yield words.paragraph("area_factor", factor=rain.settings.area_factor)
    if basins and any(rain.uniform_mm(depth) is None for depth in rain.depths):
        yield from _basins(rain, basins, words)
    if from_record := [depth for depth in rain.depths if depth.source == "stations"]:
        for place, study in enumerate(rain.stations, 1):
            yield words.heading("station", number=place, label=study.label)
            yield from _station(study, from_record, words)
    if rain.upland:
        shares = [words("share_of_24h"), *(number(share_of_24h(hours, rain.durations), 4) for hours in DURATIONS_H)]
        heads = [words("duration"), *map(pieces.duration_text, DURATIONS_H)]
        yield words.heading("other_durations")
        yield from pieces.durations_rule_blocks(rain.table, words)
        yield Table("shares", heads, [shares], "k" + "n" * len(DURATIONS_H))


def _depth_row(rain: DesignRain, depth: DesignDepth, words: Words) -> list[str]:
    used_mm = rain.uniform_mm(depth)
    source = words(
        f"from_{depth.source}",
        file=depth.isohyets.path.name if depth.isohyets else rain.table and rain.table.name,
        distribution=words.sections["distributions"][rain.settings.distribution],
    )
    known = [number(depth_mm, 1) for depth_mm in depth.known_mm]
    if depth.isohyets:
        terms = [words("raster_mean")]
    elif used_mm is None:
        terms = [" + ".join(f"S{place} {TIMES} {text}" for place, text in enumerate(known, 1))]
    else:
        terms = [f"({' + '.join(known)}) / {len(known)}" if len(known) > 1 else known[0]]
    if depth.known_years != depth.return_period_years:
        terms.append(f"({number(depth.return_period_years, ',g')} / {number(depth.known_years, ',g')})^(1/6)")
    if rain.settings.area_factor < 1:
        terms.append(number(rain.settings.area_factor, ",g"))
    if len(terms) > 1 and used_mm is None and not depth.isohyets:
        terms[0] = f"({terms[0]})"
    working = "" if terms == known else f" {TIMES} ".join(terms)
    used = words("by_basin") if used_mm is None else number(used_mm, 1)
    return [words(f"depth_{depth.hours}"), number(depth.return_period_years, ",g"), source, working, used]


def _basins(rain: DesignRain, basins: Mapping[str, BasinRain], words: Words) -> list[Block]:
    count = len(next(iter(basins.values())).station_shares)
    count *= count > 1
    headings = [words("reach"), *(f"S{n + 1}" for n in range(count)), *(f"P{d.hours}, mm" for d in rain.depths)]
    rows = [
        [
            reach,
            *(number(share, 3) for share in own.station_shares[:count]),
            *(number(own.depth_48h_mm if depth.hours == 48 else own.depth_24h_mm, 1) for depth in rain.depths),
        ]
        for reach, own in basins.items()
    ]
    note = words("basin_note") + (f" {words('share_note')}" if count else "")
    return [pieces.folded_table(words("basin_depths"), headings, rows), Paragraph(note, "note")]


def _station(study: GaugeStudy, depths: list[DesignDepth], words: Words) -> Iterator[Block]:
    design_years: dict[int, list[float]] = {}
    for depth in depths:
        periods = design_years.setdefault(study.depth(depth.hours, depth.return_period_years).days, [])
        periods[:] = sorted({*periods, depth.return_period_years})
    yield from pieces.record_blocks(study, words)
    yield from pieces.maxima_blocks(study, study.durations_days[:2], words)
    yield from pieces.doubts_blocks(study, words)
    yield from pieces.working_blocks(study, [(depth.hours, depth.return_period_years) for depth in depths], words)
    yield from pieces.comparison_blocks(study, design_years, words)
