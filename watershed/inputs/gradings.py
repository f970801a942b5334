"""A grading curve, from a design file's lists or from a laboratory's table."""

from watershed.errors import InputError
from watershed.findings import Findings
from watershed.inputs.tables import read_table
from watershed.locale import listed
from watershed.project.subdrains import Curve, FillDesign, RoadDesign
from watershed.subsurface.grading import Grading

_COLUMNS = {
    "size_mm": ("sieve_mm", "opening_mm", "abertura_mm", "tamano_mm", "diametro_mm", "malla_mm"),
    "passing_pct": ("passing", "percent_passing", "pasa", "que_pasa", "pasa_pct", "porcentaje_que_pasa"),
}


def read_gradings(design: RoadDesign | FillDesign, findings: Findings) -> tuple[Grading | None, Grading | None]:
    """Read the curves of the soil and of the filter."""
    soil = read_grading(design.soil, "soil", findings) if design.soil else None
    return soil, read_grading(design.filter, "filter", findings) if design.filter else None


def read_grading(curve: Curve, section: str, findings: Findings) -> Grading:
    size_mm, passing_pct = curve.size_mm or [], curve.passing_pct or []
    if curve.path:
        rows = read_table(curve.path, _COLUMNS, list(_COLUMNS), findings)
        size_mm = [row.number("size_mm", 0.0001, 1000) for row in rows]
        passing_pct = [row.number("passing_pct", 0, 100) for row in rows]
    try:
        return Grading.of(size_mm, passing_pct)
    except InputError as error:
        raise InputError(listed([curve.path.name if curve.path else section, error], ": ")) from None
