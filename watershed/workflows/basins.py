"""`plan` and `delineate` from checked settings to files. The public functions and the QGIS plugin both come here."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.locale import Language
from watershed.outputs import folder
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project import Hydrology, LandUse, Soils, Terrain
from watershed.results import Delineation

if TYPE_CHECKING:
    pass

BASIN_FILES = ("basins.gpkg", "map.html")


def run_basins(
    settings: Terrain,
    cover: LandUse | None,
    ground: Soils,
    language: Language,
    out: folder.Folder,
    progress: Progress,
    names: Collection[str] = BASIN_FILES,
) -> Delineation:
    sections = {"terrain": settings, "land_use": cover, "soils": ground}
    inputs = input_files(*sections.values())
    folder.check(out, list(names), inputs)

    import numpy as np

    from watershed.outputs.basins import layers as basin_layers
    from watershed.outputs.fields import records
    from watershed.outputs.gis.geopackage import geopackage_writer
    from watershed.outputs.maps.web_map import map_writer
    from watershed.runtime.compiled import announcing_compilation
    from watershed.terrain.slope import land_slope_pct
    from watershed.terrain.timing import timing
    from watershed.terrain.zones import divide
    from watershed.workflows.site import route_site, survey

    findings = Findings(language)
    with announcing_compilation(progress):
        drainage, snapped = route_site(settings, findings, progress)
        pours = np.unique([outlet.cell for outlet in snapped])
        zones = divide(drainage.routing, pours, drainage.dem.grid)
        slope_pct = land_slope_pct(drainage.dem, settings.slope_baseline_m)
        surveyed = survey(drainage, zones, slope_pct, cover, ground, findings, progress)
    timings = [timing(land.whole, land.pour_m, Hydrology()) for land in surveyed.totals]
    layers = basin_layers.layers_of(drainage, snapped, surveyed, timings, findings)
    dem = drainage.dem
    del drainage, zones, slope_pct, surveyed  # to make room for the map
    found, used = findings.worst_first(), {key: s and s.model_dump(mode="json") for key, s in sections.items()}
    summary = summary_of("basins", used, inputs, found, dem.grid, basins=records(layers["basins"]))
    writers = {
        "basins.gpkg": geopackage_writer(layers, found),
        "map.html": map_writer(dem.name, language, layers, found, dem),
    }
    folder.publish(out, {name: writers[name] for name in names}, summary_writer(summary), progress)
    return Delineation(**layers, findings=found, summary=summary)
