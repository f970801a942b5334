"""The model of a section file: one template, or zones and boundaries drawn freely."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

from pydantic import Field, ValidationError, model_validator

from watershed.errors import InputError, SettingError
from watershed.locale import phrase, worded
from watershed.project.section import KnownLanguage, Part, explain
from watershed.subsurface.seepage.dike import DikeTemplate
from watershed.subsurface.seepage.parts import Analysis, Boundary, CrossSection, Cutoff, Piezometer, Transient, Zone
from watershed.subsurface.seepage.templates import Canal, RoadCut, SheetPile, Weir

FORMAT_VERSION = 1
TEMPLATES = ("sheet_pile", "weir", "dike", "canal", "road_cut")
_LISTED: dict[str, type[Part]] = {"zones": Zone, "boundaries": Boundary, "cutoffs": Cutoff, "piezometers": Piezometer}


class SectionFile(Part):
    format_version: int = Field(default=FORMAT_VERSION, ge=1)
    name: str = ""
    language: KnownLanguage = "en"
    sheet_pile: SheetPile | None = None
    weir: Weir | None = None
    dike: DikeTemplate | None = None
    canal: Canal | None = None
    road_cut: RoadCut | None = None
    zones: tuple[Zone, ...] = ()
    boundaries: tuple[Boundary, ...] = ()
    cutoffs: tuple[Cutoff, ...] = ()
    piezometers: tuple[Piezometer, ...] = ()
    analysis: Analysis = Analysis()
    transient: Transient | None = None

    @property
    def template(self) -> str | None:
        return next((name for name in TEMPLATES if getattr(self, name)), None)

    def term(self, name: str) -> str:
        """Word the name of a zone or a boundary: a template's in the file's language, the user's as it is."""
        return worded(phrase("seepage_terms", name), self.language) if self.template else name

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        if sum(bool(getattr(self, name)) for name in TEMPLATES) + bool(self.zones) != 1:
            raise SettingError(
                "Describe the section in exactly one way: [sheet_pile], [weir], [dike], [canal], [road_cut] or "
                "[[zones]]. `watershed seepage FILE --starter dike` writes an example."
            )
        if self.template and self.boundaries:
            raise SettingError(
                "A template brings its own boundaries. Remove [[boundaries]], or draw [[zones]] instead."
            )
        for parts in (self.zones, self.boundaries, self.piezometers):
            names = [part.name for part in parts]
            if repeated := [name for name in names if names.count(name) > 1]:
                raise SettingError('The name "{repeated}" is used twice. Give each its own.').format(
                    repeated=repeated[0]
                )
        return self

    @model_validator(mode="after")
    def _check_overtopping(self) -> Self:
        bank_m = self.canal.water_depth_m + self.canal.freeboard_m if self.canal else math.inf
        top_m = self.dike.height_m if self.dike else bank_m
        if self.transient and (highest_m := max(self.transient.levels_m)) > top_m:
            raise SettingError(
                "transient.levels_m reaches {highest_m:g}, over the top at {top_m:g}. Give levels in metres above the "
                "dike's base or the canal's bed."
            ).format(highest_m=highest_m, top_m=top_m)
        return self

    def cross_section(self) -> CrossSection:
        if not self.template:
            return CrossSection(self.zones, self.boundaries, self.cutoffs)
        drawn: CrossSection = getattr(self, self.template).cross_section()
        return replace(drawn, cutoffs=drawn.cutoffs + self.cutoffs, is_template=True)


def section_file(values: Mapping[str, Any]) -> SectionFile:
    """Check the tables of a section file, given as dictionaries, and make its model."""
    version = values.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError("format_version {version} comes from a later release. Upgrade watershed-planner.").format(
            version=version
        )
    try:
        return SectionFile.model_validate(dict(values))
    except ValidationError as error:
        table, place = (*error.errors()[0]["loc"], None, None)[:2]
        if table in _LISTED and isinstance(place, int):
            _check_entry(str(table), place, values[str(table)][place])
        raise InputError(explain(error)) from None


def _check_entry(table: str, place: int, entry: object) -> None:
    """Check one of several tables of the same name, so that the refusal can say which."""
    try:
        _LISTED[table].model_validate(entry)
    except ValidationError as error:
        raise InputError("[[{table}]] number {place}: {explain}").format(
            table=table, place=place + 1, explain=explain(error)
        ) from None
