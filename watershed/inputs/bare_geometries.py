"""The CRS of shapely geometries, which carry none."""

from typing import TypeVar

from watershed.core.grid import crs_label
from watershed.findings import Findings
from watershed.inputs.crs import parse_crs
from watershed.inputs.dem import dem_file_crs
from watershed.project import Section, Source, Terrain

Settings = TypeVar("Settings", bound=Section)


def in_dem_crs(settings: Settings, terrain: Terrain, findings: Findings) -> Settings:
    """Give the DEM's CRS to geometries that were given none, as to an outlet's coordinates, and say so."""
    changes: dict[str, Section] = {}
    for key, value in settings:
        if isinstance(value, Source) and getattr(value.path, "is_bare_geometry", False) and value.crs is None:
            stated = terrain.outlets_crs if key == "outlets" else None
            crs = parse_crs(stated) if stated else dem_file_crs(terrain)
            if not stated:
                findings.add("info", "geometry_crs_assumed", file=value.path.name, crs=crs_label(crs))
            changes[key] = value.model_copy(update={"crs": crs.to_string()})
        elif isinstance(value, Section) and (placed := in_dem_crs(value, terrain, findings)) is not value:
            changes[key] = placed
    return settings.model_copy(update=changes) if changes else settings
