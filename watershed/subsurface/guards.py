"""The checks that the formulas of seepage and wells share."""

import math

from watershed.errors import InputError, require_positive


def require_permeability(**values: float) -> None:
    """Refuse a permeability of 0 or less, or above clean gravel's 1 m/s, which must be in another unit."""
    require_positive(**values)
    for name, value in values.items():
        if value > 1:
            raise InputError(
                "{name} is {value:g}, more than clean gravel. Give it in m/s: 1 m/day is 1.16e-5 m/s."
            ).format(name=name, value=value)


def require_fraction(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < 1:
            raise InputError("{name} is {value:g}. Give a fraction between 0 and 1, not a percentage.").format(
                name=name, value=value
            )


def require_ascending(**pair: float) -> None:
    """The first of two values must be below the second."""
    (low_name, low), (high_name, high) = pair.items()
    if not (low < high and math.isfinite(high - low)):
        raise InputError(
            "{low_name} is {low:g} and {high_name} is {high:g}. The first must be less than the second."
        ).format(low_name=low_name, low=low, high_name=high_name, high=high)


def require_either(**pair: float | None) -> None:
    (first, first_value), (second, second_value) = pair.items()
    if (first_value is None) == (second_value is None):
        raise InputError("Give either {first} or {second}, and not both: the other is worked out.").format(
            first=first, second=second
        )
