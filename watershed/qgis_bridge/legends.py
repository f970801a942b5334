"""The rows of the dock's legend editor: each class on the DEM, with what the present legend says of it."""

from pathlib import Path
from typing import Any

import numpy as np

from watershed.findings import Findings
from watershed.hydrology.covers import DUAL_SOIL_GROUPS, SOIL_GROUPS
from watershed.inputs.class_maps import Samples, every_class, sample_classes
from watershed.inputs.dem import read_dem
from watershed.inputs.legends import built_in_entry, cover_key, cover_legend_rows, likely_legend
from watershed.inputs.soil_legends import soil_groups_of
from watershed.locale import Language, catalogue
from watershed.project import LandUse, Soils, Terrain
from watershed.tables import design_table


def _areas_ha(terrain: Terrain, settings: LandUse | Soils) -> dict[str, float]:
    dem, source = read_dem(terrain, Findings()), settings.source
    assert source
    samples = Samples.over(dem.grid, np.isfinite(dem.heights_m), "the DEM")
    sampled = sample_classes(source, settings.field, samples, dem.grid, Findings())
    areas_ha = dict.fromkeys(every_class(source, settings.field, dem.grid), 0.0)
    return areas_ha | dict(zip(sampled.names, map(float, sampled.areas_ha), strict=True))


def cover_rows(terrain: Terrain, land_use: LandUse, language: Language) -> dict[str, Any]:
    areas_ha, legend = _areas_ha(terrain, land_use), land_use.legend
    if isinstance(legend, Path):
        known = {
            name: row | {"cover": cover_key(row.get("cover", ""))} for name, row in cover_legend_rows(legend).items()
        }
    else:
        legend = legend if "legend" in land_use.model_fields_set else likely_legend(areas_ha) or legend
        known = {name: {"cover": entry["cover"]} for name in areas_ha if (entry := built_in_entry(legend, name))}
    choices = {
        row["cover"]: f"{catalogue(language)['covers'][row['cover']]} "
        f"({', '.join(row[f'cn_{group.lower()}'] for group in SOIL_GROUPS)})"
        for row in design_table("covers")
    }
    return _table(areas_ha, known, "cover", choices)


def soil_rows(terrain: Terrain, soils: Soils) -> dict[str, Any]:
    areas_ha = _areas_ha(terrain, soils)
    known = {name: {"group": group} for name, group in soil_groups_of(soils, areas_ha, Findings()).items()}
    return _table(areas_ha, known, "group", {group: group for group in SOIL_GROUPS + DUAL_SOIL_GROUPS})


def _table(areas_ha: dict[str, float], known: dict[str, Any], column: str, choices: dict[str, str]) -> dict[str, Any]:
    """List the classes, largest first. Those of the legend that are not on this DEM stay in it."""
    names = sorted({**areas_ha, **known}, key=lambda name: -areas_ha.get(name, 0))
    rows = [known.get(name, {}) | {"class": name, "area_ha": areas_ha.get(name, 0)} for name in names]
    return {"rows": rows, "column": column, "choices": choices}
