"""The drawdown of many wells, with one straight boundary by the method of images."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.core.terms import AquiferKind
from watershed.subsurface.transient_wells import well_function

BoundaryKind = Literal["river", "barrier"]
ON_THE_LINE_M = 1e-6
_LOG_U = np.linspace(-20, 4, 30_001)  # below it W is a straight line; above it, nothing
_W = np.append(well_function(np.exp(_LOG_U[:-2])), [0, 0])
_W_STEPS = np.diff(_W)


def tabled_well_function(u: Floats) -> Floats:
    """Theis's W(u) from a table, within 1e-7. A map needs it at every cell for every well, and this is faster."""
    places = (np.log(u) - _LOG_U[0]) * (len(_W_STEPS) / (_LOG_U[-1] - _LOG_U[0]))
    below = places.astype(np.intp).clip(0, len(_W_STEPS) - 1)
    return np.asarray(_W[below] + (places - below) * _W_STEPS[below])


@dataclass(frozen=True)
class Well:
    name: str
    x: float
    y: float
    flow_m3s: float  # negative for recharge
    radius_m: float


@dataclass(frozen=True)
class Point:
    """A place where the drawdown is wanted."""

    name: str
    x: float
    y: float


@dataclass(frozen=True)
class AquiferBoundary:
    """An endless line through a point. Its unit normal points to the wells."""

    kind: BoundaryKind
    point: Floats
    normal: Floats

    @property
    def along(self) -> Floats:
        return np.array([self.normal[1], -self.normal[0]])

    def distance_m(self, x: Floats | float, y: Floats | float) -> Floats:
        """Distance from the line, negative beyond it."""
        return np.asarray((x - self.point[0]) * self.normal[0] + (y - self.point[1]) * self.normal[1])

    def line_across(self, box_m: tuple[float, float, float, float]) -> shapely.LineString:
        """The stretch that faces a box."""
        along_m = (shapely.get_coordinates(shapely.box(*box_m)) - self.point) @ self.along
        return shapely.LineString([self.point + end_m * self.along for end_m in (along_m.min(), along_m.max())])


@dataclass(frozen=True)
class WellField:
    """Wells in one aquifer: transient with a storage and a time, steady with a radius of influence or a river."""

    wells: Sequence[Well]
    aquifer: AquiferKind
    permeability_ms: float
    thickness_m: float
    boundary: AquiferBoundary | None = None
    influence_radius_m: float | None = None
    storage: float | None = None
    time_s: float | None = None

    @property
    def transmissivity_m2s(self) -> float:
        return self.permeability_ms * self.thickness_m

    @property
    def points(self) -> Floats:
        return np.array([(well.x, well.y) for well in self.wells])

    @property
    def spread_m2(self) -> float | None:
        """How far the cone has spread, as ``T t / S``. None if steady."""
        return self.transmissivity_m2s * self.time_s / self.storage if self.time_s and self.storage else None

    @property
    def reach_m(self) -> float:
        """How far from a well its cone is worth mapping."""
        reach_m = math.sqrt(10 * self.spread_m2) if self.spread_m2 else self.influence_radius_m or math.inf
        if self.boundary and self.boundary.kind == "river":
            return min(reach_m, 5 * float(self.boundary.distance_m(*self.points.T).max()))
        return reach_m

    def squares_m2(self, well: Well, x: Floats, y: Floats) -> list[Floats]:
        """The squared distances to the well, and to its image if it has one."""
        centres = [np.array([well.x, well.y])]
        if self.boundary:
            centres.append(centres[0] - 2 * self.boundary.distance_m(well.x, well.y) * self.boundary.normal)
        return [np.maximum((x - at_x) ** 2 + (y - at_y) ** 2, well.radius_m**2) for at_x, at_y in centres]

    def response(self, well: Well, x: Floats, y: Floats) -> Floats:
        """The drawdown by a well and its image, as if confined, over ``Q / 4πT``."""
        own, *image = map(self._well_function, self.squares_m2(well, x, y))
        if not self.boundary:
            return own
        return own - image[0] if self.boundary.kind == "river" else own + image[0]

    def scale_m(self, well: Well) -> float:
        return well.flow_m3s / (4 * math.pi * self.transmissivity_m2s)

    def _well_function(self, squares_m2: Floats) -> Floats:
        if self.spread_m2:
            return tabled_well_function(squares_m2 / (4 * self.spread_m2))
        if self.influence_radius_m:
            return np.asarray(np.maximum(np.log(self.influence_radius_m**2 / squares_m2), 0))
        return np.asarray(-np.log(squares_m2))  # beside a river the radius cancels

    def confined_drawdown_m(self, x: Floats, y: Floats) -> Floats:
        return np.asarray(sum(self.scale_m(well) * self.response(well, x, y) for well in self.wells))

    def drawdown_m(self, x: Floats, y: Floats) -> Floats:
        """The drawdown at points, NaN beyond the boundary. The caller must have checked that no well runs dry."""
        drawdown_m = self.confined_drawdown_m(x, y)
        if self.aquifer == "unconfined":
            drawdown_m = 2 * drawdown_m / (1 + np.sqrt(np.maximum(1 - 2 * drawdown_m / self.thickness_m, 0)))
        return (
            np.where(self.boundary.distance_m(x, y) < -ON_THE_LINE_M, np.nan, drawdown_m)
            if self.boundary
            else drawdown_m
        )

    def river_flow_m3s(self) -> float | None:
        """What the river loses, or no longer gains. At a time this is the depletion of Glover and Balmer."""
        if not self.boundary or self.boundary.kind != "river" or self.influence_radius_m:
            return None
        width_m = math.sqrt(4 * self.spread_m2) if self.spread_m2 else math.inf
        distances_m = self.boundary.distance_m(*self.points.T)
        return sum(well.flow_m3s * math.erfc(b / width_m) for well, b in zip(self.wells, distances_m, strict=True))
