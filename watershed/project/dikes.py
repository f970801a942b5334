"""The [dikes] section. docs/dikes.md explains every key."""

from typing import Literal, Self

from pydantic import Field, model_validator

from watershed.core.terms import FillSoil, Placement, Protected
from watershed.errors import SettingError
from watershed.project.section import LayerSource, Section

Side = Literal["left", "right"]
_OF_A_FLOW = ("manning_n", "overbank_n", "channel_width_m", "river_grade", "downstream_water_m", "flood_plain_m")


class Dikes(Section):
    lines: LayerSource
    water_level_m: float | None = Field(default=None, ge=-500, le=9000)
    end_water_level_m: float | None = Field(default=None, ge=-500, le=9000)
    water_field: str | None = None
    water_side: Side | None = None

    flow_m3s: float | None = Field(default=None, gt=0, le=300_000)
    river: LayerSource | None = None
    manning_n: float | None = Field(default=None, ge=0.005, le=0.5)
    overbank_n: float | None = Field(default=None, ge=0.005, le=0.5)
    channel_width_m: float | None = Field(default=None, gt=0, le=20_000)
    river_grade: float | None = Field(default=None, ge=1e-6, le=0.2)
    downstream_water_m: float | None = Field(default=None, ge=-500, le=9000)
    flood_plain_m: float = Field(default=1000.0, ge=1, le=20_000)

    protects: Protected | None = None
    placement: Placement = "traffic"
    soil: FillSoil = "mineral"
    road: bool = False
    wave_height_m: float | None = Field(default=None, ge=0, le=5)
    fetch_m: float | None = Field(default=None, ge=0, le=200_000)
    wind_km_h: float | None = Field(default=None, ge=1, le=400)
    freeboard_m: float | None = Field(default=None, ge=0, le=10)
    settlement_pct: float | None = Field(default=None, ge=0, le=100)
    crest_width_m: float | None = Field(default=None, ge=0.3, le=50)
    water_slope: float | None = Field(default=None, ge=0.5, le=20)
    land_slope: float | None = Field(default=None, ge=0.5, le=20)
    stripping_m: float = Field(default=0.0, ge=0, le=2)
    station_spacing_m: float = Field(default=20.0, ge=1, le=1000)
    permeability_ms: float | None = Field(default=None, ge=1e-14, le=10)

    @model_validator(mode="after")
    def _refuse_what_would_be_ignored(self) -> Self:
        changed = self.model_dump(exclude_defaults=True)
        for one, other in (
            ("water_level_m", "flow_m3s"),
            ("water_field", "flow_m3s"),
            ("wave_height_m", "fetch_m"),
            ("wave_height_m", "wind_km_h"),
        ):
            if one in changed and other in changed:
                raise SettingError("both {one} and {other} are given. Keep one.").format(one=one, other=other)
        needs = [
            ("end_water_level_m", "water_level_m"),
            ("flow_m3s", "river"),
            ("flow_m3s", "manning_n"),
            *((key, "flow_m3s") for key in _OF_A_FLOW),
            ("overbank_n", "channel_width_m"),
        ]
        for key, needed in needs:
            if key in changed and needed not in changed:
                raise SettingError("{key} needs {needed}. Give that too, or leave {key} out.").format(
                    key=key, needed=needed
                )
        return self
