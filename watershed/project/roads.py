"""The [roads] section. docs/roads.md explains every key."""

from typing import Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from watershed.errors import SettingError, suggest
from watershed.project.hydrology import PeakMethod
from watershed.project.section import LayerSource, Section, TablePath

RoadClass = Literal["highway", "main", "local", "track"]
ROAD_FIELDS = ("name", "road_class", "return_period_years", "width_m", "fill_height_m", "max_headwater_m")
CULVERT_FIELDS = (
    "name",
    "shape",
    "inlet",
    "rise_m",
    "span_m",
    "barrels",
    "length_m",
    "inlet_invert_m",
    "outlet_invert_m",
    "manning_n",
    "road_level_m",
    "max_headwater_m",
    "tailwater_m",
    "return_period_years",
)


class Roads(Section):
    lines: LayerSource | None = None
    road_fields: dict[str, str] = Field(default_factory=dict)
    culverts: LayerSource | None = None
    culvert_fields: dict[str, str] = Field(default_factory=dict)
    catalogue: TablePath | None = None

    road_class: RoadClass | None = None
    return_period_years: float | None = Field(default=None, ge=2, le=1000)
    width_m: float | None = Field(default=None, ge=1, le=100)
    fill_height_m: float | None = Field(default=None, ge=0, le=100)
    fill_slope: float = Field(default=2.0, ge=0, le=10)
    embankment_width_m: float = Field(default=60.0, ge=0, le=400)
    stream_threshold_ha: float = Field(default=10.0, gt=0)
    check_method: PeakMethod | None = None

    max_headwater_m: float | None = Field(default=None, gt=0, le=100)
    max_headwater_ratio: float = Field(default=1.2, ge=0.5, le=3)
    freeboard_m: float = Field(default=0.3, ge=0, le=3)
    min_cover_m: float = Field(default=0.5, ge=0, le=3)
    max_barrels: int = Field(default=3, ge=1, le=10)
    max_outlet_velocity_ms: float = Field(default=2.0, ge=0.3, le=10)
    max_head_loss_m: float = Field(default=0.3, ge=0.01, le=1)
    tailwater_n: float = Field(default=0.04, ge=0.01, le=0.3)
    crest_length_m: float = Field(default=30.0, ge=1, le=2000)
    weir_coefficient: float = Field(default=1.6, ge=1, le=2.2)
    ford_depth_m: float = Field(default=0.3, ge=0.05, le=1)

    ditches: bool = True
    ditch_return_period_years: float = Field(default=10.0, ge=2, le=1000)
    relief_spacing_m: float = Field(default=100.0, ge=20, le=2000)

    @field_validator("road_fields", "culvert_fields")
    @classmethod
    def _know_the_meanings(cls, fields: dict[str, str], info: ValidationInfo) -> dict[str, str]:
        known = ROAD_FIELDS if info.field_name == "road_fields" else CULVERT_FIELDS
        for key in fields:
            if key not in known:
                raise SettingError('unknown key "{key}". {cure}').format(key=key, cure=suggest(key, known))
        return fields

    @model_validator(mode="after")
    def _need_a_layer(self) -> Self:
        if self.lines is None and self.culverts is None:
            raise SettingError("give lines (a layer of roads), culverts (a layer of those that exist), or both.")
        if (self.road_fields and not self.lines) or (self.culvert_fields and not self.culverts):
            raise SettingError("road_fields needs lines, and culvert_fields needs culverts. Give the layer too.")
        return self
