"""The files of `fill-drains`."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from watershed.findings import Finding
from watershed.locale import number
from watershed.outputs.cad.drawing import Drawing
from watershed.outputs.csv_text import csv_writer
from watershed.outputs.documents.html import page_writer
from watershed.outputs.documents.plots import image_writer
from watershed.outputs.fields import layer_frame, table_frame
from watershed.outputs.folder import Writer
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.outputs.subdrains.fill_report import fill_report
from watershed.outputs.subdrains.layout_plot import draw_layout, label_place
from watershed.outputs.subdrains.report import SubdrainWords
from watershed.works.subdrains.fill import FillDrains

_LAYERS = {
    "FILL": (8, 25),
    "COLLECTORS": (1, 50),
    "LATERALS": (5, 25),
    "OUTLET": (6, 35),
    "LABELS": (7, 18),
    "LEVELS": (3, 18),
}


def fill_writers(fill: FillDrains, summary: Mapping[str, Any], findings: Sequence[Finding]) -> dict[str, Writer]:
    return {
        "fill-drains.html": page_writer(lambda: fill_report(fill, summary)),
        "drains.gpkg": _layers_writer(fill, findings),
        "drains.dxf": _drawing_writer(fill),
        "drains.png": image_writer(lambda: draw_layout(fill, SubdrainWords(fill.design.language))),
        "pipes.csv": csv_writer(table_frame("fill-pipes", summary["pipes"])),
    }


def _layers_writer(fill: FillDrains, findings: Sequence[Finding]) -> Writer:
    def write(path: Path) -> None:
        crs = fill.site.crs
        areas = layer_frame("fill-areas", (p.record() | {"geometry": p.land} for p in fill.pipes if p.land.area), crs)  # type: ignore[arg-type]
        pipes = layer_frame("fill-pipes", (p.record() | {"geometry": p.line} for p in fill.pipes), crs)  # type: ignore[arg-type]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")  # a finding has said so
            geopackage_writer({"areas": areas}, findings)(path)
            try:
                pyogrio.write_dataframe(pipes, path, layer="pipes", geometry_type="LineString")
            except (DataLayerError, DataSourceError) as error:
                raise OSError(str(error)) from error

    return write


def _drawing_writer(fill: FillDrains) -> Writer:
    """Draw the pipes in plan, with each pipe's ends at their invert levels."""

    def write(path: Path) -> None:
        from ezdxf.enums import TextEntityAlignment as Align

        document = Drawing().document
        for name, (colour, weight) in _LAYERS.items():
            document.layers.add(name, color=colour, lineweight=weight)
        space, height_m = document.modelspace(), fill.design.layout.spacing_m / 20
        for ring in shapely.get_rings(fill.site.area):
            space.add_lwpolyline(ring.coords[:-1], close=True, dxfattribs={"layer": "FILL"})
        for pipe in fill.pipes:
            (high, low), (middle, degrees) = pipe.line.coords, label_place(pipe)
            layer = {"layer": f"{pipe.kind.upper()}S"}
            space.add_line((*high, pipe.high_invert_m), (*low, pipe.low_invert_m), dxfattribs=layer)
            texts = [
                (
                    "LABELS",
                    f"{pipe.pipe_id} Ø{number(pipe.diameter_m, 'g')} L={number(pipe.length_m, '.1f')}",
                    middle,
                    Align.BOTTOM_CENTER,
                ),
                ("LEVELS", number(pipe.high_invert_m, ".2f"), high, Align.TOP_CENTER),
                *([] if pipe.to_pipe else [("LEVELS", number(pipe.low_invert_m, ".2f"), low, Align.TOP_CENTER)]),
            ]
            for name, text, at, align in texts:
                entity = space.add_text(text, height=height_m, rotation=degrees, dxfattribs={"layer": name})
                entity.set_placement(at, align=align)
        space.add_circle(fill.pipes[0].line.coords[-1], 2 * height_m, dxfattribs={"layer": "OUTLET"})
        west, south, east, north = fill.site.area.bounds
        document.set_modelspace_vport(
            1.2 * max(north - south, (east - west) / 1.5), ((west + east) / 2, (south + north) / 2)
        )
        document.saveas(path)

    return write
