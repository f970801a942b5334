"""The two design files of subdrains. docs/subdrains.md explains every key."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from watershed.core.terms import CAPACITY_MM, CRACK_RATE_M2_DAY, INFILTRATION_RATIO
from watershed.errors import SettingError
from watershed.project.rain import Station
from watershed.project.section import (
    Crs,
    FileSection,
    InputPath,
    KnownLanguage,
    Part,
    Positive,
    SettingsFile,
    Source,
    TablePath,
    or_objects,
    union_member,
)

FORMAT_VERSION = 1

Grade = Annotated[float, Field(ge=0, le=0.3)]
PipeGrade = Annotated[float, Field(ge=0.0001, le=0.3)]
Permeability = Annotated[float, Field(ge=1e-13, le=1)]
Length = Annotated[float, Field(ge=0.1, le=500)]
Twelve = Annotated[list[float], Field(min_length=12, max_length=12)]
Xy = tuple[Annotated[float, Field(ge=-1e8, le=1e8)], Annotated[float, Field(ge=-1e8, le=1e8)]]
Ring = Annotated[list[Xy], Field(min_length=3)]
Line = Annotated[list[Xy], Field(min_length=2)]
Lines = Annotated[list[Line], Field(min_length=1)]
_Layer = Annotated[Source, Tag("<name>")]
_OR_SHAPES = or_objects("layer", "geometry")


class Curve(Part, FileSection):
    size_mm: list[float] | None = None
    passing_pct: list[float] | None = None
    path: InputPath | None = None

    @model_validator(mode="after")
    def _need_one_curve(self) -> Self:
        if (self.size_mm is None, self.passing_pct is None) != (self.path is not None,) * 2:
            raise SettingError("give size_mm and passing_pct, or else path, a table with those two columns.")
        return self


class Filter(Curve):
    criteria: Literal["terzaghi", "usace", "usbr"] = "terzaghi"


class Geotextile(Part):
    kind: Literal["woven", "nonwoven"]
    p85_mm: Positive | None = None
    p90_mm: Positive | None = None

    @model_validator(mode="after")
    def _need_a_pore_size(self) -> Self:
        if self.p85_mm is None and self.p90_mm is None:
            raise SettingError("give p85_mm, p90_mm or both.")
        return self


class Pipes(Part):
    manning_n: float = Field(ge=0.005, le=0.05)
    diameters_m: list[Annotated[float, Field(ge=0.03, le=3)]] = Field(
        default=[0.1, 0.15, 0.2, 0.25, 0.3, 0.375, 0.45, 0.6], min_length=1
    )
    safety_factor: float = Field(default=2.0, ge=1, le=100)
    slot_mm: Positive | None = None
    hole_mm: Positive | None = None


class SubdrainDesign(Part, SettingsFile):
    newest_format = FORMAT_VERSION
    format_version: int = Field(default=FORMAT_VERSION, ge=1)
    name: str = ""
    language: KnownLanguage = "en"
    soil: Annotated[Curve, or_objects("table")] | None = None
    filter: Annotated[Filter, or_objects("table")] | None = None
    geotextile: Geotextile | None = None

    @model_validator(mode="after")
    def _need_a_soil(self) -> Self:
        if self.soil is None and (self.filter or self.geotextile):
            raise SettingError("A filter or a geotextile is checked against the soil. Add [soil], with its grading.")
        return self


class Pavement(Part):
    surface: Literal["asphalt", "concrete"]
    width_m: Length
    lanes: int = Field(ge=1, le=20)
    rain_mm_h: float = Field(gt=0, le=400)
    infiltration_ratio: float = Field(default=INFILTRATION_RATIO, gt=0, le=1)
    crack_spacing_m: Length | None = None
    crack_length_m: Length | None = None
    crack_rate_m2_day: float = Field(default=CRACK_RATE_M2_DAY, gt=0, le=100)
    permeability_m_day: float = Field(default=0.0, ge=0, le=1000)
    method: Literal["cracks", "ratio", "larger"] = "cracks"

    @model_validator(mode="after")
    def _need_the_joints(self) -> Self:
        if self.surface == "concrete" and self.crack_spacing_m is None:
            raise SettingError("give crack_spacing_m, the distance between the concrete's transverse joints.")
        return self


class Base(Part):
    thickness_m: float = Field(ge=0.02, le=3)
    permeability_ms: Permeability
    drainable_porosity: float = Field(ge=0.001, le=0.6)
    grade: Grade
    length_m: Length | None = None
    fit_coefficient: float | None = Field(default=None, ge=0.1, le=10)
    max_t50_day: Positive = 10.0


class Cut(Part):
    permeability_ms: Permeability
    water_table_m: Length
    drain_level_m: float = Field(ge=0)
    bed_grade: float = Field(ge=0, lt=1)
    flow_channels: float | None = Field(default=None, gt=0, le=1000)
    head_drops: float | None = Field(default=None, ge=1, le=1000)

    @model_validator(mode="after")
    def _need_the_whole_net(self) -> Self:
        if (self.flow_channels is None) != (self.head_drops is None):
            raise SettingError("give both flow_channels and head_drops, or neither.")
        return self


class RoadPipe(Pipes):
    grade: PipeGrade
    outlet_spacing_m: float = Field(default=75.0, ge=1, le=5000)


class RoadDesign(SubdrainDesign):
    pavement: Pavement
    base: Base
    cut: Cut | None = None
    pipe: RoadPipe


class Climate(Part):
    station: Annotated[Station, or_objects("gauge")] | None = None
    rain_table: TablePath | None = None
    rain_mm: Twelve | None = None
    exclude_years: list[int] = Field(default_factory=list)
    temperature_c: Twelve | None = None
    latitude_deg: float | None = Field(default=None, ge=-90, le=90)

    @model_validator(mode="after")
    def _need_one_rain(self) -> Self:
        if sum(each is not None for each in (self.station, self.rain_table, self.rain_mm)) != 1:
            raise SettingError("give one of station, rain_table and rain_mm.")
        if self.exclude_years and self.rain_mm:
            raise SettingError("exclude_years applies only to a record. Give station or rain_table, or leave it out.")
        return self


class Balance(Part):
    runoff_coefficient: float = Field(ge=0, lt=1)
    capacity_mm: float = Field(default=CAPACITY_MM, ge=0, le=1000)
    percolation: Literal["conserving", "edec"] = "conserving"
    design_month: Literal["mean-year", "record"] = "mean-year"

    @model_validator(mode="after")
    def _keep_edec_to_its_report(self) -> Self:
        if (self.percolation, self.design_month) == ("edec", "record"):
            raise SettingError('percolation = "edec" is worked only for the mean year. Leave it out, or design_month.')
        return self


class Herringbone(Part):
    area: Annotated[Annotated[Ring, Tag("<numbers>")] | _Layer, Discriminator(union_member), _OR_SHAPES]
    holes: list[Ring] = Field(default_factory=list)
    crs: Crs | None = None
    outlet: Xy
    outlet_invert_m: float = Field(default=0.0, ge=-500, le=9000)
    collectors: (
        Annotated[Annotated[Lines, Tag("<numbers>")] | _Layer, Discriminator(union_member), _OR_SHAPES] | None
    ) = None
    spacing_m: float = Field(ge=1, le=200)
    angle_deg: float = Field(default=45.0, ge=30, le=90)


class FillPipes(Pipes):
    lateral_grade: PipeGrade
    collector_grade: PipeGrade


class FillDesign(SubdrainDesign):
    climate: Climate
    balance: Balance
    layout: Herringbone
    pipe: FillPipes

    @model_validator(mode="after")
    def _need_a_record(self) -> Self:
        if self.balance.design_month == "record" and self.climate.rain_mm:
            raise SettingError(
                'design_month = "record" needs a record. Give station or rain_table in place of rain_mm.'
            )
        return self
