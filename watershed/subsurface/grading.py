"""Grading curves, read with the logarithm of size against the percentage passing, and never beyond their ends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from watershed.core.checks import plain, require_as_many
from watershed.errors import InputError, require_within

GRAVEL_SIEVE_MM, SAND_SIEVE_MM, FINES_SIEVE_MM = 25.4, 4.75, 0.075
Point = tuple[float, float]  # size in mm, and percentage passing


@dataclass(frozen=True)
class Grading:
    points: tuple[Point, ...]  # from fine to coarse

    @classmethod
    def of(cls, size_mm: Sequence[float], passing_pct: Sequence[float]) -> "Grading":
        """Make a checked curve from sieves in any order."""
        require_as_many(2, size_mm=size_mm, passing_pct=passing_pct)
        points = sorted(zip(plain(size_mm), plain(passing_pct), strict=True))
        for size, passing in points:
            require_within(0.0001, 1000, size_mm=size)
            require_within(0, 100, passing_pct=passing)
        for (fine_mm, fine_pct), (coarse_mm, coarse_pct) in pairwise(points):
            if fine_mm == coarse_mm:
                raise InputError("size_mm has {fine_mm:g} twice. Keep one.").format(fine_mm=fine_mm)
            if fine_pct > coarse_pct:
                raise InputError(
                    "{fine_pct:g} % passes {fine_mm:g} mm, but only {coarse_pct:g} % passes {coarse_mm:g} mm. Give the "
                    "percentage that passes each sieve, not that retained."
                ).format(fine_pct=fine_pct, fine_mm=fine_mm, coarse_pct=coarse_pct, coarse_mm=coarse_mm)
        if points[-1][1] <= 1:
            raise InputError("passing_pct is never above 1. Give percentages, not fractions.")
        return cls(tuple(points))

    def around(self, passing_pct: float) -> tuple[Point, Point] | None:
        """The two sieves between which the curve reaches a percentage."""
        pairs = pairwise(self.points)
        return next(((a, b) for a, b in pairs if a[1] <= passing_pct <= b[1] and a[1] < b[1]), None)

    def size_mm(self, passing_pct: float) -> float | None:
        """The size that a percentage passes, or None beyond the curve.

        >>> curve = Grading.of([0.1, 10], [20, 100])
        >>> round(curve.size_mm(60), 6), curve.size_mm(15)
        (1.0, None)
        """
        if not (pair := self.around(passing_pct)):
            return None
        (fine_mm, fine_pct), (coarse_mm, coarse_pct) = pair
        return float(fine_mm * (coarse_mm / fine_mm) ** ((passing_pct - fine_pct) / (coarse_pct - fine_pct)))

    def passing_pct(self, size_mm: float) -> float | None:
        for (fine_mm, fine_pct), (coarse_mm, coarse_pct) in pairwise(self.points):
            if fine_mm <= size_mm <= coarse_mm:
                return fine_pct + (coarse_pct - fine_pct) * math.log(size_mm / fine_mm) / math.log(coarse_mm / fine_mm)
        end_pct, whole_pct = (self.points[0][1], 0) if size_mm < self.points[0][0] else (self.points[-1][1], 100)
        return end_pct if end_pct == whole_pct else None

    @property
    def uniformity(self) -> float | None:
        return ratio(self.size_mm(60), self.size_mm(10))

    def below(self, sieve_mm: float) -> "Grading":
        """The curve of the part that passes a sieve; itself if all of it does, or if it stops short of the sieve."""
        passing_pct = self.passing_pct(sieve_mm)
        if not passing_pct or passing_pct == 100 or sieve_mm <= self.points[0][0]:
            return self
        finer = ((size, 100 * passing / passing_pct) for size, passing in self.points if size < sieve_mm)
        return Grading((*finer, (sieve_mm, 100.0)))


def ratio(upper: float | None, lower: float | None) -> float | None:
    return None if upper is None or lower is None else upper / lower
