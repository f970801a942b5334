"""The [rain] section."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from watershed.core.season import Season
from watershed.core.terms import LEAST_R_SQUARED, CurveForm, Distribution, FloodOrigin, GaugeUnit, StormType
from watershed.errors import SettingError
from watershed.project.section import FileSection, InputPath, RasterSource, Section, TablePath, or_objects

_OF_A_STATION = (
    "unit",
    "season",
    "exclude_years",
    "allow_short_record",
    "fill_from",
    "distribution",
    "factor_24h",
    "factor_48h",
    "station_weights",
)


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


class Station(FileSection):
    """A gauge's file, with what the file does not say."""

    path: InputPath
    id: Annotated[str, BeforeValidator(lambda code: str(code) if isinstance(code, int) else code)] | None = None
    unit: GaugeUnit | None = None
    longitude: float | None = Field(default=None, ge=-180, le=180)
    latitude: float | None = Field(default=None, ge=-90, le=90)

    @model_validator(mode="after")
    def _need_both_coordinates(self) -> Self:
        if (self.longitude is None) != (self.latitude is None):
            raise SettingError("give both longitude and latitude, in degrees.")
        return self


Stations = Annotated[list[Station], BeforeValidator(_listed), or_objects("gauge")]


class Rain(Section):
    return_period_years: float = Field(default=5.0, ge=1)
    upland_return_period_years: float = Field(default=2.0, ge=1)
    depth_48h_mm: float | None = Field(default=None, gt=0, le=3000)
    depth_24h_mm: float | None = Field(default=None, gt=0, le=2000)
    storm_type: StormType | None = None
    station: Stations = Field(default_factory=list)
    unit: GaugeUnit | None = None
    season: str | None = None
    exclude_years: Annotated[list[int], BeforeValidator(_listed)] = Field(default_factory=list)
    allow_short_record: bool = False
    fill_from: Stations = Field(default_factory=list)
    fill_curve: CurveForm = "linear"
    fill_min_r_squared: float = Field(default=LEAST_R_SQUARED, ge=0.05, le=1)
    distribution: Distribution = "gumbel"
    flood_origin: FloodOrigin = "storm"
    factor_24h: float = Field(default=1.13, ge=1, le=1.5)
    factor_48h: float = Field(default=1.04, ge=1, le=1.5)
    station_weights: Literal["thiessen", "mean"] = "thiessen"
    isohyets_48h: RasterSource | None = None
    isohyets_24h: RasterSource | None = None
    isohyet_unit: Literal["mm", "cm", "in", "tenths-of-mm", "thousandths-of-inch"] | None = None
    duration_table: TablePath | None = None
    area_factor: float = Field(default=1.0, ge=0.3, le=1)

    @field_validator("season")
    @classmethod
    def _know_the_season(cls, text: str | None) -> str | None:
        if text is not None:
            Season.parse(text)
        return text

    @model_validator(mode="after")
    def _refuse_what_would_be_ignored(self) -> Self:
        changed = self.model_dump(exclude_defaults=True)
        for hours in (48, 24):
            if {f"depth_{hours}h_mm", f"isohyets_{hours}h"} <= changed.keys():
                raise SettingError("both depth_{hours}h_mm and isohyets_{hours}h are given. Keep one.").format(
                    hours=hours
                )
        if not self.station and (idle := [key for key in _OF_A_STATION if key in changed]):
            raise SettingError("{idle} applies only to a gauge's record. Give station too, or leave it out.").format(
                idle=idle[0]
            )
        if self.isohyet_unit and not (self.isohyets_24h or self.isohyets_48h):
            raise SettingError("isohyet_unit is given with no raster. Give isohyets_24h too, or leave it out.")
        if not self.fill_from and (idle := [key for key in changed if key.startswith("fill_")]):
            raise SettingError("{idle} needs fill_from, the file of a neighbouring gauge.").format(idle=idle[0])
        return self
