"""A fill's drains as a GeoPackage and as a drawing."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from watershed.findings import Finding
from watershed.outputs.fields import layer_frame
from watershed.outputs.folder import Writer
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.outputs.subdrains.layout_plot import label_place
from watershed.works.subdrains.fill import FillDrains

_LAYERS = {
    "FILL": (8, 25),
    "COLLECTORS": (1, 50),
    "LATERALS": (5, 25),
    "OUTLET": (6, 35),
    "LABELS": (7, 18),
    "LEVELS": (3, 18),
}


def layers_writer(fill: FillDrains, findings: Sequence[Finding]) -> Writer:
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


def drawing_writer(fill: FillDrains) -> Writer:
    """In plan, with each pipe's ends at their invert levels."""

    def write(path: Path) -> None:
        import ezdxf.filemanagement
        from ezdxf.enums import TextEntityAlignment as Align

        document = ezdxf.filemanagement.new("R2010", units=6)  # metres
        document.styles.get("Standard").dxf.font = "arial.ttf"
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
                ("LABELS", f"{pipe.pipe_id} Ø{pipe.diameter_m:g} L={pipe.length_m:.1f}", middle, Align.BOTTOM_CENTER),
                ("LEVELS", f"{pipe.high_invert_m:.2f}", high, Align.TOP_CENTER),
                *([] if pipe.to_pipe else [("LEVELS", f"{pipe.low_invert_m:.2f}", low, Align.TOP_CENTER)]),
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
