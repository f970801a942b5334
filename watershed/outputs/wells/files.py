"""The files of both commands, in the order in which their workflow names them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from watershed.findings import Finding
from watershed.outputs.csv_text import csv_writer
from watershed.outputs.documents.html import page_writer
from watershed.outputs.documents.plots import image_writer
from watershed.outputs.fields import layer_frame, table_frame
from watershed.outputs.folder import Writer
from watershed.outputs.wells.field_plot import draw_map
from watershed.outputs.wells.field_report import field_report
from watershed.outputs.wells.fit_plot import draw_fit
from watershed.outputs.wells.fit_report import fit_report
from watershed.outputs.wells.records import reading_rows
from watershed.outputs.wells.report import well_words
from watershed.project.wells import PumpingTestSettings, WellFieldSettings
from watershed.subsurface.well_field import WellField
from watershed.works.wells.aquifer_study import AquiferStudy
from watershed.works.wells.drawdown_map import DrawdownMap
from watershed.works.wells.well_study import WellSite

Summary = Mapping[str, Any]
_NODATA = -9999


def pumping_test_writers(study: AquiferStudy, settings: PumpingTestSettings, summary: Summary) -> list[Writer]:
    words = well_words(settings.language)
    return [
        page_writer(lambda: fit_report(study, settings, summary, words)),
        csv_writer(table_frame("pumping-fit", reading_rows(study))),
        image_writer(lambda: draw_fit(study, settings.aquifer, words)),
    ]


def field_writers(
    field: WellField, site: WellSite, drawn: DrawdownMap, settings: WellFieldSettings, summary: Summary
) -> list[Writer]:
    from watershed.outputs.gis.geopackage import geopackage_writer

    words = well_words(settings.language)
    rows = {
        name: [row | {"geometry": shapely.Point(row["x"], row["y"])} for row in summary[name]]
        for name in ("wells", "points")
        if summary[name]
    }
    rows["contours"] = [{"drawdown_m": level_m, "geometry": line} for level_m, line in drawn.contours]
    if field.boundary:
        rows["boundary"] = [{"kind": field.boundary.kind, "geometry": field.boundary.line_across(drawn.grid.bounds_m)}]
    layers = {name: layer_frame(f"drawdown-{name}", each, site.crs) for name, each in rows.items()}
    return [
        page_writer(lambda: field_report(field, site, drawn, settings, summary, words)),
        geopackage_writer(layers, [Finding(**each) for each in summary["findings"]]),
        _raster_writer(drawn),
        image_writer(lambda: draw_map(field, site, drawn, drawn.grid.bounds_m, words)),
    ]


def _raster_writer(drawn: DrawdownMap) -> Writer:
    def write(path: Path) -> None:
        import rasterio

        grid = drawn.grid
        place = {"width": grid.columns, "height": grid.rows, "crs": grid.crs.to_wkt(), "transform": grid.transform}
        # In memory, so that a full disk is an OSError and GDAL leaves no side file.
        with rasterio.MemoryFile() as memory:
            with memory.open("GTiff", count=1, dtype="float32", nodata=_NODATA, compress="deflate", **place) as raster:
                raster.write(np.nan_to_num(drawn.drawdowns_m, nan=_NODATA), 1)
                raster.set_band_description(1, "drawdown_m")
            path.write_bytes(memory.read())

    return write
