"""Channel sections. Depths are from the bed, and may be arrays."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats

GRAVITY_MS2 = 9.81
Depth = float | Floats


def roughness_n(hydraulic_radius_m: Floats, fixed_n: float | None) -> Floats:
    """The fixed n, or ``0.0352 - 0.0071 ln R`` with R held within 0.1 to 4 m. Source: SARH/IMTA (1986), table 23."""
    if fixed_n is not None:
        return np.full_like(hydraulic_radius_m, fixed_n)
    return np.asarray(0.0352 - 0.0071 * np.log(np.clip(hydraulic_radius_m, 0.1, 4)))


def _conveyance_m3s(area_m2: Floats, perimeter_m: Floats, fixed_n: float | None) -> Floats:
    radius_m = np.asarray(area_m2 / perimeter_m)
    return np.asarray(area_m2 * radius_m ** (2 / 3) / roughness_n(radius_m, fixed_n))


class ChannelSection(ABC):
    """A cross-section, regular or surveyed. Where `fixed_n` is None, Manning's n is that of grassed earth."""

    @abstractmethod
    def area_m2(self, depth_m: Depth) -> Floats: ...

    @abstractmethod
    def top_width_m(self, depth_m: Depth) -> Floats: ...

    @abstractmethod
    def perimeter_m(self, depth_m: Depth) -> Floats: ...

    def hydraulic_radius_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self.area_m2(depth_m) / self.perimeter_m(depth_m))

    def conveyance_m3s(self, depth_m: Depth, fixed_n: float | None) -> Floats:
        """Manning's flow over the square root of the friction slope."""
        return _conveyance_m3s(self.area_m2(depth_m), self.perimeter_m(depth_m), fixed_n)

    def by_part(self, depth_m: Depth, fixed_n: float | None) -> tuple[Floats, Floats]:
        """The area and the conveyance of each part that has a velocity head of its own, along a last axis."""
        return self.area_m2(depth_m)[..., None], self.conveyance_m3s(depth_m, fixed_n)[..., None]

    def velocity_ms(self, depth_m: Depth, flow_m3s: float, fixed_n: float | None) -> Floats:
        """The mean velocity in the fastest part of the section."""
        return np.asarray(flow_m3s / self.area_m2(depth_m))

    def froude_number(self, depth_m: Depth, flow_m3s: float) -> Floats:
        area_m2 = self.area_m2(depth_m)
        return np.asarray(flow_m3s / area_m2 / np.sqrt(GRAVITY_MS2 * area_m2 / self.top_width_m(depth_m)))


@dataclass(frozen=True)
class Trapezoid(ChannelSection):
    """A trapezoid or, with arrays, many at once. A triangle has no bed. The side slope is horizontal over vertical."""

    bed_width_m: float | Floats
    side_slope: float | Floats

    def area_m2(self, depth_m: Depth) -> Floats:
        return np.asarray((self.bed_width_m + self.side_slope * depth_m) * depth_m)

    def top_width_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self.bed_width_m + 2 * self.side_slope * depth_m)

    def perimeter_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self.bed_width_m + 2 * depth_m * np.hypot(1, self.side_slope))


@dataclass(frozen=True)
class Parabola(ChannelSection):
    """A parabolic section, given by its width 1 m above the lowest point."""

    parabola_width_m: float

    def area_m2(self, depth_m: Depth) -> Floats:
        return np.asarray(2 / 3 * self.top_width_m(depth_m) * depth_m)

    def top_width_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self.parabola_width_m * np.sqrt(depth_m))

    def perimeter_m(self, depth_m: Depth) -> Floats:
        bank_slope = 4 * np.sqrt(depth_m) / self.parabola_width_m
        return np.asarray(
            self.parabola_width_m**2 / 8 * (bank_slope * np.hypot(1, bank_slope) + np.arcsinh(bank_slope))
        )


@dataclass(frozen=True)
class Compound(ChannelSection):
    """A trapezoid with a berm on each bank and the same side slope beyond. Channel and berms convey separately."""

    bed_width_m: float
    side_slope: float
    bank_height_m: float
    berm_width_m: float

    @property
    def channel(self) -> Trapezoid:
        return Trapezoid(self.bed_width_m, self.side_slope)

    def _over_m(self, depth_m: Depth) -> Floats:
        return np.asarray(np.maximum(depth_m - self.bank_height_m, 0))

    def area_m2(self, depth_m: Depth) -> Floats:
        return np.asarray(self.channel.area_m2(depth_m) + 2 * self.berm_width_m * self._over_m(depth_m))

    def top_width_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self.channel.top_width_m(depth_m) + 2 * self.berm_width_m * (self._over_m(depth_m) > 0))

    def perimeter_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self.channel.perimeter_m(depth_m) + 2 * self.berm_width_m * (self._over_m(depth_m) > 0))

    def _parts(self, depth_m: Depth, fixed_n: float | None) -> tuple[Floats, Floats, Floats]:
        """The area and conveyance between the banks, and the conveyance over both berms."""
        over_m = self._over_m(depth_m)
        berms = Trapezoid(2 * self.berm_width_m, self.side_slope)
        area_m2 = self.area_m2(depth_m) - berms.area_m2(over_m)
        between_m3s = _conveyance_m3s(area_m2, self.channel.perimeter_m(depth_m - over_m), fixed_n)
        return area_m2, between_m3s, berms.conveyance_m3s(over_m, fixed_n)

    def conveyance_m3s(self, depth_m: Depth, fixed_n: float | None) -> Floats:
        _, between_m3s, beside_m3s = self._parts(depth_m, fixed_n)
        return np.asarray(between_m3s + beside_m3s)

    def velocity_ms(self, depth_m: Depth, flow_m3s: float, fixed_n: float | None) -> Floats:
        area_m2, between_m3s, beside_m3s = self._parts(depth_m, fixed_n)
        return np.asarray(flow_m3s * between_m3s / (between_m3s + beside_m3s) / area_m2)


@dataclass(frozen=True)
class Silted(ChannelSection):
    """What is left of a section under a level layer of silt, or when it has shrunk in proportion."""

    dug: ChannelSection
    silt_depth_m: float = 0.0
    area_share: float = 1.0

    def area_m2(self, depth_m: Depth) -> Floats:
        return np.asarray(self.area_share * (self.dug.area_m2(depth_m) - self.dug.area_m2(self.silt_depth_m)))

    def top_width_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self.area_share**0.5 * self.dug.top_width_m(depth_m))

    def perimeter_m(self, depth_m: Depth) -> Floats:
        buried_m = self.dug.perimeter_m(self.silt_depth_m) - self.dug.top_width_m(self.silt_depth_m)
        return np.asarray(self.area_share**0.5 * (self.dug.perimeter_m(depth_m) - buried_m))

    def conveyance_m3s(self, depth_m: Depth, fixed_n: float | None) -> Floats:
        # As a ratio, so that a compound section keeps its division.
        as_one_m3s = ChannelSection.conveyance_m3s(self.dug, depth_m, fixed_n)
        share = super().conveyance_m3s(depth_m, fixed_n) / as_one_m3s
        return np.asarray(share * self.dug.conveyance_m3s(depth_m, fixed_n))

    def velocity_ms(self, depth_m: Depth, flow_m3s: float, fixed_n: float | None) -> Floats:
        narrowing = self.dug.area_m2(depth_m) / self.area_m2(depth_m)
        return np.asarray(narrowing * self.dug.velocity_ms(depth_m, flow_m3s, fixed_n))
