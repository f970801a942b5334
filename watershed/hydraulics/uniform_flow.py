"""Manning's equation, with a fixed roughness or the law for grassed earth."""

from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.hydraulics.section import ChannelSection, Trapezoid, roughness_n


def manning_flow_m3s(section: Trapezoid, depth_m: Floats, grade: float | Floats, fixed_n: float | None) -> Floats:
    return np.asarray(section.conveyance_m3s(depth_m, fixed_n) * np.sqrt(grade))


def normal_depths_m(section: Trapezoid, flow_m3s: float, grade: float | Floats, fixed_n: float | None) -> Floats:
    """Normal depth for every section and grade of the arrays at once."""
    depth_m: Floats = np.ones(np.broadcast(section.bed_width_m, section.side_slope, grade).shape)
    # Flow grows as depth to a power between 1 and 3, so this step cuts the error in log depth by at least 45 %.
    for _ in range(100):
        ratio = flow_m3s / manning_flow_m3s(section, depth_m, grade, fixed_n)
        depth_m = depth_m * ratio ** (1 / 2.2)
        if np.all(abs(ratio - 1) < 1e-9):
            break
    return depth_m


@dataclass(frozen=True)
class UniformFlow:
    depth_m: float
    velocity_ms: float
    manning_n: float
    flow_area_m2: float
    hydraulic_radius_m: float
    top_width_m: float
    froude_number: float

    @classmethod
    def at(cls, section: ChannelSection, depth_m: float, flow_m3s: float, fixed_n: float | None) -> "UniformFlow":
        radius_m = section.hydraulic_radius_m(depth_m)
        return cls(
            depth_m=depth_m,
            velocity_ms=float(section.velocity_ms(depth_m, flow_m3s, fixed_n)),
            manning_n=float(roughness_n(radius_m, fixed_n)),
            flow_area_m2=float(section.area_m2(depth_m)),
            hydraulic_radius_m=float(radius_m),
            top_width_m=float(section.top_width_m(depth_m)),
            froude_number=float(section.froude_number(depth_m, flow_m3s)),
        )


def normal_depth(
    flow_m3s: float, bed_width_m: float, side_slope: float, grade: float, manning_n: float | None = None
) -> UniformFlow:
    """Normal depth and velocity in a trapezoid or triangle, by Manning.

    The grade is in m/m. Without a Manning's n, that of grassed earth is used, which follows the depth.
    Source: SARH/IMTA (1986), §8.4.1 and table 23.

    >>> round(normal_depth(flow_m3s=5, bed_width_m=3, side_slope=2, grade=0.001, manning_n=0.025).depth_m, 3)
    1.017
    """
    require_positive(flow_m3s=flow_m3s)
    section = _checked_trapezoid(bed_width_m, side_slope, grade, manning_n)
    return UniformFlow.at(section, float(normal_depths_m(section, flow_m3s, grade, manning_n)), flow_m3s, manning_n)


@dataclass(frozen=True)
class ChannelFlow(UniformFlow):
    flow_m3s: float


def channel_flow(
    depth_m: float, bed_width_m: float, side_slope: float, grade: float, manning_n: float | None = None
) -> ChannelFlow:
    """Flow of a trapezoid or triangle at a given depth, by Manning.

    The grade is in m/m. Without a Manning's n, that of grassed earth is used, which follows the depth.
    Source: SARH/IMTA (1986), §8.4.1 and table 23.

    >>> round(channel_flow(depth_m=1.017, bed_width_m=3, side_slope=2, grade=0.001, manning_n=0.025).flow_m3s, 2)
    5.0
    """
    require_positive(depth_m=depth_m)
    section = _checked_trapezoid(bed_width_m, side_slope, grade, manning_n)
    flow_m3s = float(manning_flow_m3s(section, np.asarray(depth_m, float), grade, manning_n))
    return ChannelFlow(**vars(UniformFlow.at(section, depth_m, flow_m3s, manning_n)), flow_m3s=flow_m3s)


def _checked_trapezoid(bed_width_m: float, side_slope: float, grade: float, manning_n: float | None) -> Trapezoid:
    require_positive(grade=grade)
    require_within(0, 1, grade=grade)
    require_not_negative(bed_width_m=bed_width_m, side_slope=side_slope)
    if manning_n is not None:
        require_within(0.005, 0.5, manning_n=manning_n)
    if bed_width_m == side_slope == 0:
        raise InputError("bed_width_m and side_slope are both 0, which leaves no channel. Make one of them above 0.")
    return Trapezoid(bed_width_m, side_slope)
