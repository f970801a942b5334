"""Measured land with its rain, and the steps that the flood methods share."""

from dataclasses import dataclass
from functools import cached_property

from watershed.core.worksheet import Worksheet
from watershed.hydrology.basin_rain import BasinRain
from watershed.hydrology.curve_number import excess_rain_mm, moisture_curve_number, retention_mm
from watershed.project import Hydrology
from watershed.terrain.land import Tally
from watershed.terrain.timing import LEAST_SLOPE, Timing, Travel, timing


class NotApplicableError(Exception):
    """A method cannot be used on this land. `reason` is a key of [peak_reasons] in locale/."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Catchment:
    """Land with its design rain. Each method that takes a sheet notes its value there, with the steps to it."""

    tally: Tally
    pour_m: float
    rain: BasinRain
    settings: Hydrology

    @cached_property
    def times(self) -> Timing:
        return timing(self.tally, self.pour_m, self.settings, self.rain)

    @cached_property
    def moist_curve_number(self) -> float:
        return moisture_curve_number(self.tally.curve_number, self.settings.antecedent_moisture)

    @property
    def drop_m(self) -> float:
        return self.tally.head_m - self.pour_m

    @property
    def is_level(self) -> bool:
        return self.drop_m < LEAST_SLOPE * self.tally.flow_length_m

    def area_ha(self, sheet: Worksheet) -> float:
        return sheet.note("A", self.tally.area_ha, "ha")

    def length_m(self, sheet: Worksheet) -> float:
        return sheet.note("L", self.tally.flow_length_m, "m")

    def fall_m(self, sheet: Worksheet) -> float:
        length_m = self.length_m(sheet)
        if self.is_level:
            return sheet.note("H", LEAST_SLOPE * length_m, "m", f"{LEAST_SLOPE} * {{L}}")
        return sheet.note("H", self.drop_m, "m")

    def channel_slope_pct(self, sheet: Worksheet) -> float:
        return sheet.note("Sc", 100 * self.fall_m(sheet) / self.tally.flow_length_m, "%", "100 * {H} / {L}")

    def land_slope_pct(self, sheet: Worksheet) -> float:
        return sheet.note("y", max(self.tally.slope_pct, 100 * LEAST_SLOPE), "%")

    def curve_number(self, sheet: Worksheet) -> float:
        if self.settings.antecedent_moisture != "II":
            sheet.note("CN_II", self.tally.curve_number)
        return sheet.note("CN", self.moist_curve_number)

    def runoff_coefficient(self, sheet: Worksheet) -> float:
        if not self.tally.runoff_coefficient >= 0:
            raise NotApplicableError("no_runoff_coefficient")
        return sheet.note("C", min(1, self.tally.runoff_coefficient))  # rounding must not take a lake past 1

    def rain_24h_mm(self, sheet: Worksheet) -> float:
        if self.rain.depth_24h_mm is None:
            raise NotApplicableError("no_24h_rain")
        return sheet.note("P24", self.rain.depth_24h_mm, "mm")

    def storm_mm(self, sheet: Worksheet, duration_h: float, formula: str = "") -> float:
        """The depth of a storm of this duration, noted as P, with the duration as D."""
        rain_24h_mm = self.rain_24h_mm(sheet)
        sheet.note("D", duration_h, "h", formula)
        depth_mm = self.rain.depth_mm(duration_h)
        by_power = self.rain.durations is None and duration_h >= 1
        sheet.note("kD", depth_mm / rain_24h_mm, "", "({D} / 24)^0.25" if by_power else "")
        return sheet.note("P", depth_mm, "mm", "{kD} * {P24}")

    def excess_mm(self, sheet: Worksheet, symbol: str, rain_mm: float) -> float:
        """The runoff of the rain that is already noted under this symbol."""
        curve_number, rain = self.curve_number(sheet), f"{{{symbol}}}"
        sheet.note("S", retention_mm(curve_number), "mm", "25400 / {CN} - 254")
        formula = f"max(0, {rain} - 0.2 * {{S}})^2 / ({rain} + 0.8 * {{S}})"
        return sheet.note("Re", excess_rain_mm(rain_mm, curve_number), "mm", formula)

    def tc_h(self, sheet: Worksheet) -> float:
        if self.times.travel:
            formula = self._note_travel(sheet, self.times.travel)
        elif self.settings.tc_method == "scs-lag":
            for note in (self.length_m, self.land_slope_pct, self.curve_number):
                note(sheet)
            formula = "{L}^0.8 * (1000 / {CN} - 9)^0.7 / (735 * {y}^0.5) / 0.6"
        else:
            self.fall_m(sheet)
            formula = "0.0195 * {L}^1.155 / {H}^0.385 / 60"
        return sheet.note("tc", self.times.tc_min / 60, "h", formula)

    def _note_travel(self, sheet: Worksheet, travel: Travel) -> str:
        self.length_m(sheet)
        sheet.note("y", 100 * travel.land_grade, "%")
        sheet.note("P2", travel.rain_2yr_24h_mm, "mm")
        sheet.note("n1", travel.sheet_n)
        sheet.note("L1", travel.sheet_length_m, "m")
        sheet.note("t1", travel.times.sheet_h, "h", "0.09126 * ({n1} * {L1})^0.8 / ({P2}^0.5 * ({y} / 100)^0.4)")
        sheet.note("L2", travel.shallow_length_m, "m")
        sheet.note("t2", travel.times.shallow_h, "h", "{L2} / (3600 * 4.918 * ({y} / 100)^0.5)")
        if not travel.channel_length_m:
            return "max(0.1, {t1} + {t2})"
        self.fall_m(sheet)
        sheet.note("Sc", 100 * travel.channel_grade, "%", "min(99, 100 * {H} / {L})")
        sheet.note("L3", travel.channel_length_m, "m", "{L} - {L1} - {L2}")
        sheet.note("R", travel.channel_radius_m, "m", "" if self.settings.channel_radius_m else "0.3 * ({A} / 100)^0.3")
        earth_law = "0.0352 - 0.0071 * ln(min(4, max(0.1, {R})))"
        sheet.note("n3", travel.channel_n, "", "" if self.settings.channel_n else earth_law)
        sheet.note("t3", travel.times.channel_h, "h", "{L3} * {n3} / (3600 * {R}^(2/3) * ({Sc} / 100)^0.5)")
        return "max(0.1, {t1} + {t2} + {t3})"
