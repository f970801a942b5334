"""Regression of one station's values on another's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from watershed.core.checks import Cautions, cautions_of, require_one_of
from watershed.core.terms import LEAST_R_SQUARED, CurveForm
from watershed.errors import InputError

_LOG_OF_X, _LOG_OF_Y = ("logarithmic", "power"), ("exponential", "power")


@dataclass(frozen=True)
class Regression:
    form: CurveForm
    a: float
    b: float
    r_squared: float  # of the straight line through the transformed values
    pair_count: int

    def at(self, x: float) -> float:
        along = self.b * float(_straightened([x], self.form, self.form in _LOG_OF_X)[0])
        if self.form not in _LOG_OF_Y:
            return self.a + along
        try:
            return self.a * math.exp(along)
        except OverflowError:
            raise InputError("{x:g} is too far beyond the values that were fitted. Check it.").format(x=x) from None


def _straightened(values: Sequence[float], form: CurveForm, by_logarithm: bool) -> list[float]:
    if not all(map(math.isfinite, values)):
        raise InputError("A value of the regression is not a number. Leave out the pairs that lack one.")
    if by_logarithm and min(values) <= 0:
        raise InputError("The {form} curve needs values above 0, and one is {least:g}. Use the linear one.").format(
            form=form, least=min(values)
        )
    return [math.log(value) if by_logarithm else value for value in values]


def regression(x: Sequence[float], y: Sequence[float], form: CurveForm) -> Regression:
    if len(x) != len(y) or len(x) < 3:
        raise InputError(
            "There are {count} values of x and {other_count} of y. Give 3 pairs or more, a y for each x."
        ).format(count=len(x), other_count=len(y))
    xs, ys = _straightened(x, form, form in _LOG_OF_X), _straightened(y, form, form in _LOG_OF_Y)
    if min(xs) == max(xs) or min(ys) == max(ys):
        raise InputError("All the values of one station are equal, so no curve relates the two. Check them.")
    slope, intercept = map(float, np.polyfit(xs, ys, 1))
    a = math.exp(intercept) if form in _LOG_OF_Y else intercept
    return Regression(form, a, slope, float(np.corrcoef(xs, ys)[0, 1] ** 2), len(x))


@dataclass(frozen=True)
class FilledGap:
    estimate: float
    a: float
    b: float
    r_squared: float
    cautions: Cautions


def fill_gap(x: Sequence[float], y: Sequence[float], at_x: float, curve: CurveForm = "linear") -> FilledGap:
    """A station's missing value from its neighbour's, by regression on the pairs that both have.

    x is the neighbour. The curves are ``a + b x``, ``a e^(b x)``, ``a + b ln x`` and ``a x^b``.
    Source: SARH/IMTA (1986), table 7.

    >>> round(fill_gap(x=[1, 2, 4], y=[3, 12, 48], at_x=3, curve="power").estimate, 6)
    27.0
    """
    require_one_of(get_args(CurveForm), curve=curve)
    fitted = regression(x, y, curve)
    cautions = cautions_of(
        regression_weak=fitted.r_squared < LEAST_R_SQUARED, regression_range=not min(x) <= at_x <= max(x)
    )
    return FilledGap(fitted.at(at_x), fitted.a, fitted.b, fitted.r_squared, cautions)
