"""The [hydrology] section."""

from typing import Literal, Self

from pydantic import Field, model_validator

from watershed.core.terms import CREAGER_WORLD, LOWRY_EXPONENT, Moisture
from watershed.errors import SettingError
from watershed.project.section import Positive, Section

TcMethod = Literal["kirpich", "scs-lag", "tr55"]
PeakMethod = Literal[
    "tr55", "unit-hydrograph", "nested-storm", "triangular", "rational", "chow", "wu", "sanchez-bribiesca"
]


class Hydrology(Section):
    tc_method: TcMethod = "kirpich"
    peak_method: PeakMethod = "tr55"
    antecedent_moisture: Moisture = "II"
    drainage_coefficient: Positive | None = None
    adopted_coefficient: Positive | None = None
    rain_2yr_24h_mm: float | None = Field(default=None, ge=10, le=1000)
    sheet_n: float | None = Field(default=None, ge=0.01, le=1)
    channel_n: float | None = Field(default=None, ge=0.005, le=0.5)
    channel_radius_m: float | None = Field(default=None, ge=0.05, le=10)
    sanchez_duration_factor: Positive | None = None
    sanchez_wetness_factor: float | None = Field(default=None, ge=1, le=2)
    creager_coefficient: float = Field(default=CREAGER_WORLD, gt=0, le=300)
    lowry_coefficient: Positive | None = None
    lowry_exponent: float = Field(default=LOWRY_EXPONENT, ge=0.5, le=1)
    airfield: bool = False

    @model_validator(mode="after")
    def _need_both_factors(self) -> Self:
        factors = (self.sanchez_duration_factor, self.sanchez_wetness_factor)
        if None in factors and (any(factors) or self.peak_method == "sanchez-bribiesca"):
            raise SettingError("Sánchez Bribiesca needs sanchez_duration_factor and sanchez_wetness_factor. Give both.")
        return self
