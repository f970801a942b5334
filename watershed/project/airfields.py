"""The settings of an airfield. docs/airfields.md explains every key."""

from typing import Self

from pydantic import Field, model_validator

from watershed.errors import SettingError
from watershed.project.section import LayerSource, Section


class Airfield(Section):
    areas: LayerSource
    drains: LayerSource | None = None
    return_period_years: float = Field(default=5.0, ge=1, le=10_000)
    rain_1h_mm: float | None = Field(default=None, gt=0, le=500)
    velocity_ms: float | None = Field(default=None, ge=0.1, le=10)

    @model_validator(mode="after")
    def _refuse_what_would_be_ignored(self) -> Self:
        if self.velocity_ms and not self.drains:
            raise SettingError("velocity_ms needs drains. Give that too, or leave velocity_ms out.")
        return self
