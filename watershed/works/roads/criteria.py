"""What the drainage of roads is worked from: the layers as read, and the routed land."""

from dataclasses import dataclass

from watershed.core.arrays import Floats, Mask
from watershed.core.grid import Dem
from watershed.findings import Findings
from watershed.inputs.culvert_catalogue import read_catalogue
from watershed.inputs.roads import read_culverts, read_roads
from watershed.project import LandUse, Soils
from watershed.project.roads import Roads
from watershed.terrain.conditioning import Drainage
from watershed.works.roads.catalogue import CulvertOption, options_of, usual_items
from watershed.works.roads.model import BuiltCulvert, Road


@dataclass(frozen=True)
class RoadCriteria:
    settings: Roads
    roads: list[Road]
    culverts: list[BuiltCulvert]
    options: tuple[CulvertOption, ...]  # cheapest first

    @classmethod
    def read(cls, settings: Roads, dem: Dem, findings: Findings) -> "RoadCriteria":
        items = read_catalogue(settings.catalogue) if settings.catalogue else usual_items()
        roads, culverts = read_roads(settings, dem, findings), read_culverts(settings, dem, findings)
        return cls(settings, roads, culverts, options_of(items, settings.max_barrels))


@dataclass(frozen=True)
class RoadTerrain:
    surface: Dem  # as supplied, with its embankments
    drainage: Drainage
    slope_pct: Floats
    land_use: LandUse | None
    soils: Soils
    snap_radius_m: float | None
    within: Mask | None = None  # in a plan, its land: beyond that, the routing lacks the water of the drains
