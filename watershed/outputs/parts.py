"""What a subject adds to each file of results, whether they are its own or a plan's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import geopandas as gpd

from watershed.core.grid import Dem
from watershed.findings import Finding
from watershed.outputs.cad.drawing import Drawing, drawing_writer
from watershed.outputs.documents.markup import Words
from watershed.outputs.documents.own_report import Body, report_writer
from watershed.outputs.documents.page import Chapter
from watershed.outputs.documents.workbook import tables_writer
from watershed.outputs.folder import Writer
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.outputs.maps.overlays import Overlay
from watershed.outputs.maps.web_map import overlay_map_writer
from watershed.outputs.terms import terms_of
from watershed.project import Section


@dataclass(frozen=True, eq=False)
class Parts:
    layers: Mapping[str, gpd.GeoDataFrame]
    overlays: Sequence[Overlay]  # the lowest first
    tables: Mapping[str, gpd.GeoDataFrame]  # by the title of their sheet
    draw: Callable[[Drawing], None]
    chapters: Callable[[Words], list[Chapter]]
    body: Callable[["Parts", Words], Body]  # of its own report
    headline: str  # of its own map

    def writers(self, stem: str, study: Any, summary: Mapping[str, Any], dem: Dem | None) -> dict[str, Writer]:
        """Make the writer of every file of a subject that is worked on its own."""
        language, findings = study.language, [Finding(**each) for each in summary["findings"]]
        title = study.name or terms_of(language)[f"{stem}_untitled"]
        sections = {name: section for name, section in study if isinstance(section, Section)}
        writers = (
            geopackage_writer(self.layers, findings),
            overlay_map_writer(title, language, self.layers, findings, dem, self.overlays, self.headline),
            report_writer(title, language, summary, findings, dem, sections, partial(self.body, self)),
            tables_writer(language, self.tables, findings),
            drawing_writer(self.draw),
        )
        return dict(zip(files_of(stem), writers, strict=True))


def files_of(stem: str) -> tuple[str, ...]:
    return f"{stem}.gpkg", "map.html", "report.html", f"{stem}.xlsx", f"{stem}.dxf"
