"""The settings of a section file, and the soils and boundaries that they make."""

from collections.abc import Iterator, Sequence

from watershed.locale import number
from watershed.outputs.documents.model import Block, Paragraph, Table, joined
from watershed.outputs.documents.settings import design_rows, settings_table
from watershed.outputs.seepage.starter import meaning
from watershed.outputs.seepage.words import SeepageWords, scientific
from watershed.project.section import Part
from watershed.subsurface.seepage.parts import Point
from watershed.subsurface.seepage.study import SeepageStudy


def inputs_blocks(study: SeepageStudy, words: SeepageWords) -> list[Block]:
    file, section = study.file, study.outline.section
    zones = [
        (
            file.term(each.name),
            scientific(each.permeability_ms),
            number(each.anisotropy, ",g"),
            number(each.bedding_angle_deg, ",g"),
            number(each.drainable_porosity, 2, 2),
            _corners(each.polygon),
        )
        for each in section.zones
    ]
    edges = [
        (file.term(each.name), words(f"kind_{each.kind}"), number(each.level_m, 2), _corners(each.line))
        for each in section.boundaries
    ]
    edges += [
        (words("key_cutoff"), words("kind_cutoff"), number(None), _corners(each.line)) for each in section.cutoffs
    ]
    return [
        words.paragraph("seepage_settings"),
        settings_table(_settings(file, "", words), words),
        Paragraph(joined([words(f"origin_{file.template or 'zones'}"), words("outline_intro")], " ")),
        Table("zones", words.columns("zone permeability anisotropy bedding porosity corners"), zones, "knnnnt"),
        Table("boundaries", words.columns("boundary boundary_kind level corners"), edges, "kknt"),
    ]


def _corners(points: list[Point]) -> str:
    distinct = dict.fromkeys(
        f"({number(round(x, 3) + 0, '.12g')}, {number(round(y, 3) + 0, '.12g')})" for x, y in points
    )
    return " ".join(distinct)


def _settings(part: Part, title: str, words: SeepageWords) -> Iterator[Sequence[str]]:
    if title:
        yield from design_rows(title, part, lambda key: meaning(title, key, words.language), words)
    for key, value in part:
        if isinstance(value, Part):
            yield from _settings(value, f"{title}.{key}".lstrip("."), words)
