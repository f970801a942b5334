"""One feature of a layer that cannot be worked, while the rest can."""

import shapely

from watershed.errors import WatershedError
from watershed.findings import Finding, Findings


class UnusableError(WatershedError):
    """A feature that cannot be worked, with the code and the values of the finding that says why."""

    def __init__(self, code: str, at: tuple[float, float] | None = None, **values: object) -> None:
        super().__init__(code)
        self.code, self.at, self.values = code, at, values

    def report(self, name: str, shape: shapely.Geometry, findings: Findings) -> Finding:
        return findings.add("error", self.code, at=self.at or point_on(shape), reach_id=name, **self.values)


def point_on(shape: shapely.Geometry) -> tuple[float, float]:
    is_line = shapely.get_dimensions(shape) == 1
    point = shape.interpolate(0.5, normalized=True) if is_line else shape.representative_point()
    return point.x, point.y
