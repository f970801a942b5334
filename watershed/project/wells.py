"""The settings of `watershed pumping-test` and `watershed wells`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from watershed.core.terms import AquiferKind
from watershed.errors import SettingError
from watershed.project.section import Crs, KnownLanguage, LayerSource, Positive, Section, Source, TablePath, or_objects

FlowUnit = Literal["l/s", "m3/s", "m3/h", "m3/day", "gpm"]
M3S_OF_UNIT: dict[str, float] = {"l/s": 1e-3, "m3/s": 1, "m3/h": 1 / 3600, "m3/day": 1 / 86_400, "gpm": 6.30902e-5}
MOST_FLOW_M3S = 2  # of one well
MOST_RADIUS_M = 25  # of a shaft, or of a pit taken as one well
_Places = Annotated[Source, or_objects("layer", "geometry", "table")]


class _AquiferSettings(Section):
    name: str | None = None
    language: KnownLanguage = "en"
    aquifer: AquiferKind
    thickness_m: Annotated[float, Field(ge=0.1, le=2000)]


class PumpingTestSettings(_AquiferSettings):
    readings: TablePath
    flow: Positive
    flow_unit: FlowUnit
    distance_m: Annotated[float, Field(ge=0.01, le=20_000)] | None = None
    pumping_min: Positive | None = None
    from_min: Annotated[float, Field(ge=0)] | None = None
    until_min: Positive | None = None

    @property
    def flow_m3s(self) -> float:
        return self.flow * M3S_OF_UNIT[self.flow_unit]

    @model_validator(mode="after")
    def _check_flow(self) -> Self:
        if not 1e-9 <= self.flow_m3s <= MOST_FLOW_M3S:
            raise SettingError("No well is tested at {flow:g} {flow_unit}. Check --flow and --flow-unit.").format(
                flow=self.flow, flow_unit=self.flow_unit
            )
        return self


class WellFieldSettings(_AquiferSettings):
    wells: _Places
    permeability_ms: float
    flow: float | None = None
    flow_field: str | None = None
    flow_unit: FlowUnit | None = None
    well_radius_m: Annotated[float, Field(ge=0.01, le=MOST_RADIUS_M)] | None = None
    influence_radius_m: Annotated[float, Field(gt=0, le=100_000)] | None = None
    storage: Annotated[float, Field(ge=1e-8, le=0.5)] | None = None
    time_days: Annotated[float, Field(ge=1e-4, le=100_000)] | None = None
    river: LayerSource | None = None
    barrier: LayerSource | None = None
    points: _Places | None = None
    crs: Crs | None = None
    margin_m: Annotated[float, Field(ge=1, le=100_000)] | None = None
    cell_m: Annotated[float, Field(ge=0.01)] | None = None
    contour_m: Annotated[float, Field(ge=1e-4)] | None = None

    @model_validator(mode="after")
    def _check_case(self) -> Self:
        if self.river and self.barrier:
            raise SettingError(
                "Both --river and --barrier are given, and only one boundary is allowed. Keep the nearer."
            )
        if self.flow is not None and self.flow_field:
            raise SettingError("Both --flow and --flow-field are given. Keep one.")
        if (self.storage is None) != (self.time_days is None):
            raise SettingError("--storage and --time-days go together. Give both, or neither for steady flow.")
        if self.time_days and self.influence_radius_m:
            raise SettingError("--influence-radius-m is for steady flow, and --time-days for a growing cone. Keep one.")
        if not (self.time_days or self.influence_radius_m or self.river):
            raise SettingError(
                "Steady flow needs a source of water: give --influence-radius-m or --river. For the cone at a time, "
                "give --storage and --time-days."
            )
        return self
