"""Darcy's law, the tests that measure permeability, and its means in layered soil."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of, plain, require_as_many
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.subsurface.guards import require_ascending, require_fraction, require_permeability

_WATER_VISCOSITY_M2S = 1.0e-6  # at 20 °C
_LUGEON_PRESSURE_KGF_CM2, _LUGEON_MS = 10.0, 1e-7


@dataclass(frozen=True)
class DarcyFlow:
    discharge_velocity_ms: float
    pore_velocity_ms: float
    seepage_force_kn_m3: float
    reynolds_number: float | None
    cautions: Cautions


@dataclass(frozen=True)
class Permeability:
    permeability_ms: float
    cautions: Cautions


@dataclass(frozen=True)
class LefrancTest:
    permeability_ms: float
    shape_coefficient_m: float
    cautions: Cautions


@dataclass(frozen=True)
class LugeonTest:
    absorption_lugeon: float
    permeability_ms: float
    cautions: Cautions


@dataclass(frozen=True)
class LayeredSoil:
    along_beds_ms: float
    across_beds_ms: float


@dataclass(frozen=True)
class AnisotropicSoil:
    permeability_ms: float
    scale_factor: float
    directional_permeability_ms: float | None


def darcy_flow(permeability_ms: float, gradient: float, porosity: float, grain_mm: float | None = None) -> DarcyFlow:
    """Darcy's law: the velocities and the seepage force of a gradient.

    ``v = k i``, and ``v / n`` in the pores. With a grain size it checks the Reynolds number, since the law starts
    to fail between 1 and 20.
    Source: Flores (2000), §1.1 to §1.3 and eq. 4.2.

    >>> round(darcy_flow(permeability_ms=1e-3, gradient=0.5, porosity=0.4).pore_velocity_ms, 5)
    0.00125
    """
    require_permeability(permeability_ms=permeability_ms)
    require_not_negative(gradient=gradient)
    require_fraction(porosity=porosity)
    velocity_ms, reynolds = permeability_ms * gradient, None
    if grain_mm is not None:
        require_positive(grain_mm=grain_mm)
        reynolds = velocity_ms * grain_mm / 1000 / _WATER_VISCOSITY_M2S
    cautions = cautions_of(darcy_not_laminar=(reynolds or 0) > 1)
    return DarcyFlow(velocity_ms, velocity_ms / porosity, 9.81 * gradient, reynolds, cautions)


def constant_head_permeability_ms(
    volume_m3: float, time_s: float, head_m: float, sample_length_m: float, sample_area_m2: float
) -> float:
    """Permeability from a constant-head permeameter: ``k = V L / (A h t)``.

    For sands and silts. The result is for the water's temperature in the test.
    Source: Flores (2000), eq. 1.8.

    >>> round(constant_head_permeability_ms(0.00035, 300, 0.5, sample_length_m=0.3, sample_area_m2=0.0177), 7)
    3.95e-05
    """
    require_positive(volume_m3=volume_m3, time_s=time_s, head_m=head_m)
    require_positive(sample_length_m=sample_length_m, sample_area_m2=sample_area_m2)
    return volume_m3 * sample_length_m / (sample_area_m2 * head_m * time_s)


def falling_head_permeability_ms(
    start_head_m: float,
    end_head_m: float,
    time_s: float,
    tube_area_m2: float,
    sample_length_m: float,
    sample_area_m2: float,
) -> float:
    """Permeability from a falling-head permeameter: ``k = a L ln(h1 / h2) / (A t)``.

    Deduct the capillary rise in the tube from both heads. The result is for the water's temperature in the test.
    Source: Flores (2000), eq. 1.11.

    >>> round(falling_head_permeability_ms(0.5, 0.3, 180, 4e-5, sample_length_m=0.2, sample_area_m2=0.001), 7)
    2.27e-05
    """
    require_positive(sample_length_m=sample_length_m, sample_area_m2=sample_area_m2)
    return _flow_per_head_m2s(start_head_m, end_head_m, time_s, tube_area_m2) * sample_length_m / sample_area_m2


def _flow_per_head_m2s(start_head_m: float, end_head_m: float, time_s: float, tube_area_m2: float) -> float:
    require_positive(start_head_m=start_head_m, end_head_m=end_head_m, time_s=time_s, tube_area_m2=tube_area_m2)
    require_ascending(end_head_m=end_head_m, start_head_m=start_head_m)
    return tube_area_m2 * math.log(start_head_m / end_head_m) / time_s


def hazen_permeability(d10_mm: float) -> Permeability:
    """Permeability of clean sand by Hazen: ``k = 0.01 D10²``.

    An order of magnitude, for a D10 of 0.1 to 3 mm.
    Source: Flores (2000), §1.4.

    >>> round(hazen_permeability(d10_mm=0.2).permeability_ms, 6)
    0.0004
    """
    require_positive(d10_mm=d10_mm)
    return Permeability(0.01 * d10_mm**2, cautions_of(hazen_rough=True, hazen_range=not 0.1 <= d10_mm <= 3))


def lefranc_test(
    flow_m3s: float, head_m: float, cavity_length_m: float, cavity_radius_m: float, open_water_m: float | None = None
) -> LefrancTest:
    """Lefranc's borehole test at constant head: ``k = Q / (C h)``.

    For a cavity below the water table, with the head measured from that table. ``C = 2π L / asinh(L / 2r)``; the
    source's own C is misprinted, and makes k four times too small. `open_water_m` is the distance from the cavity's
    centre to a surface of constant head, such as a river bed; that correction is unconfirmed.
    Source: Flores (2000), §1.4.

    >>> round(lefranc_test(flow_m3s=1e-4, head_m=2, cavity_length_m=1, cavity_radius_m=0.05).shape_coefficient_m, 3)
    2.096
    """
    require_positive(flow_m3s=flow_m3s, head_m=head_m)
    return _lefranc(flow_m3s / head_m, cavity_length_m, cavity_radius_m, open_water_m)


def lefranc_falling_test(
    start_head_m: float,
    end_head_m: float,
    time_s: float,
    tube_area_m2: float,
    cavity_length_m: float,
    cavity_radius_m: float,
    open_water_m: float | None = None,
) -> LefrancTest:
    """Lefranc's borehole test at falling head: ``k = a ln(h1 / h2) / (C t)``.

    The heads are above the water table, and C is that of the test at constant head.
    Source: Flores (2000), §1.4.

    >>> round(lefranc_falling_test(2, 1, 600, 0.008, cavity_length_m=1, cavity_radius_m=0.05).permeability_ms, 8)
    4.41e-06
    """
    flow_per_head_m2s = _flow_per_head_m2s(start_head_m, end_head_m, time_s, tube_area_m2)
    return _lefranc(flow_per_head_m2s, cavity_length_m, cavity_radius_m, open_water_m)


def _lefranc(flow_per_head_m2s: float, length_m: float, radius_m: float, open_water_m: float | None) -> LefrancTest:
    require_positive(cavity_length_m=length_m, cavity_radius_m=radius_m)
    resistance_per_m = math.asinh(length_m / (2 * radius_m)) / (2 * math.pi * length_m)
    if open_water_m is not None:
        if not open_water_m > (least_m := max(length_m / 2, radius_m)):
            raise InputError(
                "open_water_m is {open_water_m:g}, which lies within the cavity. Measure it from the cavity's centre: "
                "it must be over {least_m:g}."
            ).format(open_water_m=open_water_m, least_m=least_m)
        resistance_per_m -= 1 / (8 * math.pi * open_water_m)
    cautions = cautions_of(lefranc_open_water=open_water_m is not None, lefranc_short=length_m < 2 * radius_m)
    return LefrancTest(flow_per_head_m2s * resistance_per_m, 1 / resistance_per_m, cautions)


def lugeon_test(flow_l_min: float, stage_length_m: float, net_pressure_kgf_cm2: float) -> LugeonTest:
    """Lugeon's packer test in rock: 1 Lugeon is 1 l/min for each metre at 10 kgf/cm² (0.981 MPa), about 1e-7 m/s.

    For stages of 3 to 5 m. The net pressure is the gauge's, plus the column of water down to the water table, less
    the loss in the pipe. A value at another pressure is scaled in proportion, which joints that open do not obey.
    Source: Flores (2000), §1.4.

    >>> lugeon_test(flow_l_min=20, stage_length_m=5, net_pressure_kgf_cm2=10).absorption_lugeon
    4.0
    """
    require_not_negative(flow_l_min=flow_l_min)
    require_positive(stage_length_m=stage_length_m, net_pressure_kgf_cm2=net_pressure_kgf_cm2)
    pressure_share = net_pressure_kgf_cm2 / _LUGEON_PRESSURE_KGF_CM2
    absorption = flow_l_min / stage_length_m / pressure_share
    cautions = cautions_of(
        lugeon_rough=True, lugeon_scaled=abs(pressure_share - 1) > 0.05, lugeon_stage=not 3 <= stage_length_m <= 5
    )
    return LugeonTest(absorption, absorption * _LUGEON_MS, cautions)


def layered_soil(thicknesses_m: Sequence[float], permeabilities_ms: Sequence[float]) -> LayeredSoil:
    """The mean permeabilities of layered soil: along the beds and across them.

    ``Σ(k d) / Σd`` and ``Σd / Σ(d / k)``.
    Source: Flores (2000), eqs. 3.70 and 3.77.

    >>> round(layered_soil(thicknesses_m=[1, 1], permeabilities_ms=[1e-5, 1e-3]).along_beds_ms, 6)
    0.000505
    """
    require_as_many(1, thicknesses_m=thicknesses_m, permeabilities_ms=permeabilities_ms)
    layers = list(zip(plain(thicknesses_m), plain(permeabilities_ms), strict=True))
    for thickness_m, permeability_ms in layers:
        require_positive(thicknesses_m=thickness_m)
        require_permeability(permeabilities_ms=permeability_ms)
    total_m = sum(d for d, _ in layers)
    return LayeredSoil(sum(d * k for d, k in layers) / total_m, total_m / sum(d / k for d, k in layers))


def anisotropic_soil(along_beds_ms: float, across_beds_ms: float, angle_deg: float | None = None) -> AnisotropicSoil:
    """The isotropic soil and section that stand for anisotropic ones.

    Multiply lengths along the beds by the scale factor, and solve with the permeability given. Flows and heads carry
    over; take gradients in the true section. The angle is that of a flow from the beds. In a compacted fill, assume
    at least 4 times the permeability along the beds as across them.
    Source: Flores (2000), §3.5 and eq. 3.60.

    >>> anisotropic_soil(along_beds_ms=4e-4, across_beds_ms=1e-4).scale_factor
    0.5
    """
    require_permeability(along_beds_ms=along_beds_ms, across_beds_ms=across_beds_ms)
    directional_ms = None
    if angle_deg is not None:
        require_within(0, 180, angle_deg=angle_deg)
        angle = math.radians(angle_deg)
        directional_ms = 1 / (math.cos(angle) ** 2 / along_beds_ms + math.sin(angle) ** 2 / across_beds_ms)
    scale = math.sqrt(across_beds_ms / along_beds_ms)
    return AnisotropicSoil(along_beds_ms * scale, scale, directional_ms)


def refracted_angle_deg(angle_deg: float, from_permeability_ms: float, to_permeability_ms: float) -> float:
    """The angle of a flow line after it crosses into another soil.

    Both angles are measured from the interface: ``tan a1 / tan a2 = k2 / k1``.
    Source: Flores (2000), eq. 3.38.

    >>> round(refracted_angle_deg(angle_deg=45, from_permeability_ms=1e-6, to_permeability_ms=1e-5), 1)
    5.7
    """
    require_within(0, 90, angle_deg=angle_deg)
    require_permeability(from_permeability_ms=from_permeability_ms, to_permeability_ms=to_permeability_ms)
    angle = math.radians(angle_deg)
    return math.degrees(math.atan2(from_permeability_ms * math.sin(angle), to_permeability_ms * math.cos(angle)))
