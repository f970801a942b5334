"""The parts of which any cross-section is made. x runs to the right and y upwards, both in metres."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from watershed.errors import SettingError
from watershed.locale import phrase
from watershed.project.section import Part, Positive

Point = tuple[float, float]
Line = Annotated[list[Point], Field(min_length=2)]
Name = Annotated[str, Field(min_length=1)]
NotNegative = Annotated[float, Field(ge=0)]


class Soil(Part):
    permeability_ms: float  # along the beds
    anisotropy: Annotated[float, Field(ge=0.001, le=1000)] = 1  # along the beds over across them
    drainable_porosity: Annotated[float, Field(gt=0, lt=1)] | None = None

    @model_validator(mode="after")
    def _check_permeability(self) -> Self:
        if not 1e-14 <= self.permeability_ms <= 10:
            raise SettingError(
                "permeability_ms is {permeability_ms:g}. Give it in m/s, from 1e-14 to 10. Leave what is impervious "
                "out of the section, or draw it as a cutoff."
            ).format(permeability_ms=self.permeability_ms)
        return self

    @property
    def mean_permeability_ms(self) -> float:
        """The permeability of the isotropic soil into which this one transforms (Flores 2000, §3.5)."""
        return self.permeability_ms / math.sqrt(self.anisotropy)

    def zone(self, name: str, polygon: list[Point]) -> "Zone":
        return Zone(name=name, polygon=polygon, **{key: getattr(self, key) for key in Soil.model_fields})


class Zone(Soil):
    name: Name
    polygon: Annotated[list[Point], Field(min_length=3)]
    bedding_angle_deg: Annotated[float, Field(ge=-90, le=90)] = 0  # positive where the beds rise to the right


class Boundary(Part):
    """A stretch of the outline. Any that no boundary names is impervious."""

    name: Name
    kind: Literal["water", "head", "seepage", "drain", "structure"]
    line: Line
    level_m: float | None = None

    @model_validator(mode="after")
    def _check_level(self) -> Self:
        if self.level_m is None and self.kind in ("water", "head"):
            raise SettingError('"{name}" is of kind "{kind}" and has no level_m. Add it.').format(
                name=self.name, kind=self.kind
            )
        if self.level_m is not None and self.kind in ("seepage", "structure"):
            raise SettingError('"{name}" is of kind "{kind}", which takes no level_m. Use kind = "water".').format(
                name=self.name, kind=self.kind
            )
        return self


class Cutoff(Part):
    """An impervious sheet of no thickness."""

    line: Line


class Piezometer(Part):
    name: Name
    at: Point


class Transient(Part):
    """The level of one boundary through time."""

    times_h: Annotated[list[NotNegative], Field(min_length=2, max_length=50)]
    levels_m: list[float]
    boundary: Name | None = None
    refinement: Annotated[float, Field(ge=0.5, le=4)] = 1

    @model_validator(mode="after")
    def _check_series(self) -> Self:
        if len(self.levels_m) != len(self.times_h):
            raise SettingError(
                "times_h has {count} values and levels_m has {other_count}. Give one level for each time."
            ).format(count=len(self.times_h), other_count=len(self.levels_m))
        if self.times_h[0] or self.times_h != sorted(set(self.times_h)):
            raise SettingError("times_h must start at 0 and rise. For a sudden change give a short time, as 0.01.")
        if len(set(self.levels_m)) == 1:
            raise SettingError("levels_m never changes. Start with the level before the filling or the drawdown.")
        return self


class Analysis(Part):
    critical_gradient: Annotated[float, Field(gt=0, le=2)] = 1
    min_safety_factor: Annotated[float, Field(ge=1)] = 3
    exit_depth_m: Positive | None = None
    head_drops: Annotated[int, Field(ge=2, le=100)] | None = None
    mesh_error_pct: Annotated[float, Field(ge=0.01, le=20)] = 1


@dataclass(frozen=True)
class CrossSection:
    zones: tuple[Zone, ...]
    boundaries: tuple[Boundary, ...]
    cutoffs: tuple[Cutoff, ...] = ()
    sketch: tuple[list[Point], ...] = ()  # a template's walls and concrete, which are only drawn
    drawn_to_m: float = math.inf  # nothing to the right of this is of interest
    is_template: bool = False

    def term(self, name: str) -> str:
        """The name of a zone or a boundary for a message. A template's names are ours, and so are translated."""
        return phrase("seepage_terms", name) if self.is_template else name
