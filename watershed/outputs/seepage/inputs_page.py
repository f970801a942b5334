"""The settings of a section file, and the soils and boundaries that they make."""

from collections.abc import Iterator, Sequence

from watershed.locale import number
from watershed.outputs.documents.markup import Html, joined, table, tag
from watershed.outputs.documents.short_report import value_text
from watershed.outputs.seepage.starter import meaning
from watershed.outputs.seepage.words import SeepageWords, scientific
from watershed.project.section import Part
from watershed.subsurface.seepage.parts import Point
from watershed.subsurface.seepage.study import SeepageStudy


def inputs_html(study: SeepageStudy, words: SeepageWords) -> Html:
    file, section = study.file, study.outline.section
    zones = [
        (
            file.term(each.name),
            scientific(each.permeability_ms),
            f"{each.anisotropy:g}",
            f"{each.bedding_angle_deg:g}",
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
    return joined(
        [
            words.paragraph("seepage_settings"),
            table("settings", words.columns("setting key value origin"), _settings(file, "", words), "tktk"),
            tag("p", words.phrases[f"origin_{file.template or 'zones'}"], " ", words("outline_intro")),
            table("zones", words.columns("zone permeability anisotropy bedding porosity corners"), zones, "knnnnt"),
            table("boundaries", words.columns("boundary boundary_kind level corners"), edges, "kknt"),
        ]
    )


def _corners(points: list[Point]) -> str:
    distinct = dict.fromkeys(f"({round(x, 3) + 0:.12g}, {round(y, 3) + 0:.12g})" for x, y in points)
    return " ".join(distinct)


def _settings(part: Part, title: str, words: SeepageWords) -> Iterator[Sequence[str]]:
    if title:
        yield tag("b", meaning(title, "", words.language)), tag("code", f"[{title}]"), "", ""
        for key, value in part:
            if value is not None and not isinstance(value, Part):
                origin = words("given" if key in part.model_fields_set else "default")
                yield meaning(title, key, words.language), tag("code", key), value_text(value), origin
    for key, value in part:
        if isinstance(value, Part):
            yield from _settings(value, f"{title}.{key}".lstrip("."), words)
