"""The outline of a fill, its outlet and any drawn collectors, in metres. They need have no CRS."""

import numpy as np
import shapely
from pyproj import CRS, Transformer

from watershed.core.grid import crs_label
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.inputs import crs as crs_tools
from watershed.inputs.vector_files import read_features
from watershed.project.section import Source
from watershed.project.subdrains import Herringbone
from watershed.works.subdrains.site import FillSite

_LEAST_AREA_M2 = 10


def read_site(layout: Herringbone, findings: Findings) -> FillSite:
    """Read the fill's outline, outlet and collectors. Numbers are in the design's `crs`, or else in the area's."""
    given = crs_tools.parse_crs(layout.crs) if layout.crs else None
    if isinstance(layout.area, Source):
        shapes, area_crs = _layer(layout.area, given)
        area = _outline(layout.area.path.name, shapes, findings)
    else:
        area, area_crs = _valid("area", shapely.Polygon(layout.area)), given
    given, crs, position = given or area_crs, None, None
    if area_crs:
        x, y = area.centroid.coords[0]
        position = crs_tools.longitude_latitude("area", area_crs, x, y)
        is_true = crs_tools.is_true_to_scale(area_crs, x, y)
        crs = crs_tools.in_metres(area_crs) if is_true else crs_tools.utm_crs(*position)
        if crs != area_crs:
            findings.add("info", "fill_reprojected", crs=crs_label(crs))
    else:
        findings.add("warning" if isinstance(layout.area, Source) else "info", "fill_local_metres")

    def placed(shape: shapely.Geometry, own: CRS | None) -> shapely.Geometry:
        if crs is None or own is None or own == crs:
            return shape
        moved = shapely.transform(shape, Transformer.from_crs(own, crs, always_xy=True).transform, interleaved=False)
        if not np.isfinite(shapely.get_coordinates(moved)).all():
            raise InputError("The layout's coordinates do not fit {crs_label}. Check them and crs.").format(
                crs_label=crs_label(own)
            )
        return moved

    area = placed(area, area_crs)
    for ring in layout.holes:
        hole = placed(_valid("holes", shapely.Polygon(ring)), given)
        if not hole.intersection(area).area:
            raise InputError("The hole at {x:.10g}, {y:.10g} lies outside the area. Check its corners.").format(
                x=ring[0][0], y=ring[0][1]
            )
        area = area.difference(hole)
    if (count := len(shapely.get_parts(area))) > 1:
        raise InputError("The area has {count} separate parts. Give each its own design file and outlet.").format(
            count=count
        )
    if area.area < _LEAST_AREA_M2:
        raise InputError(
            "The area measures {area:.3g} m2. Give its corners in metres or, for longitude and latitude, set crs = "
            '"EPSG:4326".'
        ).format(area=area.area)
    if isinstance(layout.collectors, Source):
        lines, lines_crs = _layer(layout.collectors, given)
        if not lines or any(line.geom_type != "LineString" for line in lines):
            raise InputError("{file} must hold lines alone. Keep only the collectors in it.").format(
                file=layout.collectors.path.name
            )
    else:
        lines, lines_crs = [shapely.LineString(points) for points in layout.collectors or ()], given
    outlet = placed(shapely.Point(layout.outlet), given).coords[0]
    return FillSite(area, outlet, tuple(placed(line, lines_crs) for line in lines), crs, position)


def _layer(source: Source, fallback: CRS | None) -> tuple[list[shapely.Geometry], CRS | None]:
    frame = read_features(source)
    crs = crs_tools.parse_crs(source.crs) if source.crs else frame.crs
    is_on_earth = crs is not None and (crs.is_projected or crs.is_geographic)
    parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(frame.geometry.to_numpy())))
    return [part for part in parts if not part.is_empty], crs_tools.horizontal(crs) if is_on_earth else fallback


def _outline(name: str, shapes: list[shapely.Geometry], findings: Findings) -> shapely.Geometry:
    """Merge the shapes into one polygon. Of a drawing's closed lines, one inside another is a hole."""
    polygons = [_valid(name, shape) for shape in shapes if shape.geom_type == "Polygon"]
    rings = [shape for shape in shapes if shape.geom_type == "LineString" and shape.is_closed and len(shape.coords) > 3]
    if not (polygons or rings):
        raise InputError("{name} has no polygon or closed line. Close the fill's outline.").format(name=name)
    if others := [shape for shape in shapes if shape not in (polygons or rings)]:
        findings.add("warning", "fill_shapes_left_out", file=name, kinds=name_some(each.geom_type for each in others))
    if polygons:
        return shapely.union_all(polygons)
    enclosed = sorted({_valid(name, shapely.Polygon(ring)).normalize() for ring in rings}, key=lambda each: -each.area)
    area = enclosed[0]
    for each in enclosed[1:]:
        area = area.difference(each) if area.covers(each) else area.union(each)
    return area


def _valid(name: str, polygon: shapely.Polygon) -> shapely.Polygon:
    if not polygon.is_valid:
        place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").replace(" ", ", ")
        raise InputError("{name}: the outline crosses or touches itself at {place}. List its corners in order.").format(
            name=name, place=place
        )
    return polygon
