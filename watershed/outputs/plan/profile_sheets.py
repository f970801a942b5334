"""profiles.html, and the sheets that it shares with the DXF."""

import html
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from watershed.locale import Language, catalogue
from watershed.outputs.cad.long_profile import long_profile, round_up
from watershed.outputs.cad.sheet import Sheet, pens_css
from watershed.outputs.folder import Writer
from watershed.outputs.plan.collectors import Collector, collectors_of, entering_collectors
from watershed.outputs.plan.typical_section import typical_section
from watershed.works.drains.design import PlannedReach

_WIDEST_PLOT_MM = 345  # with its labels, it fits an A3 page
_STYLE = """
body { font-family: Arial, Helvetica, sans-serif; margin: 8mm; }
svg { max-width: 100%; height: auto; vertical-align: bottom; }
polyline { fill: none; }
text { dominant-baseline: central; }
nav a { margin-right: 0.6em; }
section { border-top: 1px solid #999; margin-top: 6mm; padding-top: 3mm; break-after: page; }
@page { size: A3 landscape; margin: 10mm; }
@media print { body { margin: 0; } h1, nav { display: none; } section { border: 0; margin: 0; } }
"""


def sheets_of(
    reaches: Sequence[PlannedReach], language: Language, scale_of: Callable[[Collector], float]
) -> Iterator[tuple[Collector, Sheet, list[Sheet]]]:
    """Each collector with its long profile and the sections of its reaches."""
    words = catalogue(language)["map"]
    entering = entering_collectors(reaches, words["natural"])
    for collector in collectors_of(reaches):
        sections = [
            typical_section(reach.course.reach_id, start_m, reach.design.works, words)
            for start_m, reach in collector
            if reach.design.works
        ]
        yield collector, long_profile(collector, entering, words, scale_of(collector)), sections


def profiles_writer(title: str, language: Language, reaches: Sequence[PlannedReach]) -> Writer:
    def scale_of(collector: Collector) -> float:
        return round_up(max(1000 * collector.length_m / _WIDEST_PLOT_MM, 1000))

    def write(path: Path) -> None:
        words, links, pages = catalogue(language)["map"], [], []
        for number, (collector, profile, sections) in enumerate(sheets_of(reaches, language, scale_of)):
            links.append(f'<a href="#c{number}">{html.escape(collector.name)}</a>')
            pages.append(f'<section id="c{number}">{profile.svg()}<br>{"".join(map(Sheet.svg, sections))}</section>')
        heading = html.escape(f"{title or words['untitled']}: {words['profiles']}")
        path.write_text(
            f'<!DOCTYPE html>\n<html lang="{language}"><meta charset="utf-8"><title>{heading}</title>\n'
            f'<link rel="icon" href="data:,"><style>{_STYLE}{pens_css()}</style>\n'
            f"<h1>{heading}</h1><nav>{' '.join(links)}</nav>\n{''.join(pages)}</html>\n",
            encoding="utf-8",
        )

    return write
