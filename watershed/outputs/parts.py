"""What a subject adds to each file of results, whether they are its own or a plan's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import geopandas as gpd

from watershed.core.grid import Dem
from watershed.findings import Finding
from watershed.locale import Language
from watershed.outputs.cad.drawing import Drawing, drawing_writer
from watershed.outputs.documents.markup import Words
from watershed.outputs.documents.page import Chapter
from watershed.outputs.documents.workbook import tables_writer
from watershed.outputs.folder import Writer
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.outputs.maps.overlays import Overlay
from watershed.outputs.maps.web_map import overlay_map_writer


@dataclass(frozen=True, eq=False)
class Parts:
    layers: Mapping[str, gpd.GeoDataFrame]
    overlays: Sequence[Overlay]  # the lowest first
    tables: Mapping[str, gpd.GeoDataFrame]  # by the title of their sheet
    draw: Callable[[Drawing], None]
    chapters: Callable[[Words], list[Chapter]]

    def writers(
        self, stem: str, title: str, headline: str, language: Language, findings: Sequence[Finding], dem: Dem | None
    ) -> dict[str, Writer]:
        """Every file of a subject on its own, but its report."""
        return {
            f"{stem}.gpkg": geopackage_writer(self.layers, findings),
            "map.html": overlay_map_writer(title, language, self.layers, findings, dem, self.overlays, headline),
            f"{stem}.xlsx": tables_writer(language, self.tables, findings),
            f"{stem}.dxf": drawing_writer(self.draw),
        }
