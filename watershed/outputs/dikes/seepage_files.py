"""The highest section of each dike, as a section file for `watershed seepage`."""

import json
from collections.abc import Callable
from pathlib import Path

from watershed.core.text_files import plain_name
from watershed.locale import Language, catalogue
from watershed.outputs.folder import Writer
from watershed.outputs.labels import chainage_text
from watershed.works.dikes.design import DikeDesign
from watershed.works.dikes.sizing import Dike

SEEPAGE_FILES = "seepage-*.toml"
_LEAST_HEAD_M, _LONGEST_NAME = 0.01, 40


def seepage_writers(design: DikeDesign, language: Language) -> dict[str, Writer]:
    """Make the writer of a section file for each dike that has water against it."""
    return {name: _writer(_text(dike, language)) for name, dike in seepage_names(design).items()}


def seepage_names(design: DikeDesign) -> dict[str, Dike]:
    named: dict[str, Dike] = {}
    for number, dike in enumerate(design.dikes, 1):
        stem = plain_name(dike.name)[:_LONGEST_NAME] or str(number)
        while f"seepage-{stem}.toml" in named:
            stem = f"{stem}-{number}"
        if dike.head_m >= _LEAST_HEAD_M:
            named[f"seepage-{stem}.toml"] = dike
    return named


def _writer(text: str) -> Callable[[Path], None]:
    def write(path: Path) -> None:
        path.write_text(text, encoding="utf-8")

    return write


def _text(dike: Dike, language: Language) -> str:
    notes, permeability_ms = catalogue(language)["dike_terms"], dike.drawn.settings.permeability_ms
    name = f"{dike.name}, {chainage_text(dike.axis.chainages_m[dike.highest])}"
    lines = [
        f"# {notes['seepage_copy']}",
        "format_version = 1",
        f"name = {json.dumps(''.join(filter(str.isprintable, name)), ensure_ascii=False)}",
        f'language = "{language}"',
        "",
        "[dike]",
        f"height_m = {dike.head_m + dike.freeboard_m:.3f}  # {notes['seepage_height']}",
        f"crest_width_m = {dike.section.crest_width_m:g}",
        f"upstream_slope = {dike.section.water_slope:g}",
        f"downstream_slope = {dike.section.land_slope:g}",
        f"upstream_level_m = {dike.head_m:.3f}",
        f"permeability_ms = {permeability_ms!r}"
        if permeability_ms
        else f"# permeability_ms =  # {notes['seepage_permeability']}",
        "",
        f"# {notes['seepage_foundation']}",
        "# [dike.foundation]",
        "# thickness_m =",
        "# permeability_ms =",
    ]
    return "\n".join(lines) + "\n"
