"""Arrays and Series for formulas of single values.

The formula runs once for each element, so an element gets the checks, and the very digits, of a single value.
"""

import functools
import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from numbers import Real
from os import PathLike
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from watershed.errors import InputError
from watershed.locale import Message, listed
from watershed.methods.parameter import Parameter

OUT_OF_SCALE = Message("The values are too large or too small to work with. Check their units.")
_SINGLE_TYPES = frozenset({float, int, bool, str, NoneType, np.float64})
_DTYPES: dict[Any, type] = {float: float, float | None: float, int: int}  # of a result; None becomes NaN


def broadcasting(function: Callable[..., Any], parameters: Sequence[Parameter]) -> Callable[..., Any]:
    """Wrap a formula so that each parameter of one value also takes an array, a list or a Series."""
    signature, by_name = inspect.signature(function), {each.name: each for each in parameters}
    lists = {each.name for each in parameters if each.is_list}

    @functools.wraps(function)
    def formula(*values: Any, **named: Any) -> Any:
        for value in (*values, *named.values()) if named else values:
            if type(value) not in _SINGLE_TYPES:
                return of_arrays(signature.bind(*values, **named).arguments)
        return function(*values, **named)

    def of_arrays(arguments: dict[str, Any]) -> Any:
        arguments |= {name: _whole_list(name, arguments[name]) for name in lists & arguments.keys()}
        arrays = {name: value for name, value in arguments.items() if name not in lists and _is_array(value)}
        if not arrays:
            return function(**arguments)
        elements, axes = _broadcast(arrays)
        results = []
        for position in np.ndindex(shape := next(iter(elements.values())).shape):
            element = {name: array[position] for name, array in elements.items()}
            try:
                results.append(function(**arguments | {n: _checked(by_name[n], v) for n, v in element.items()}))
            except (InputError, ArithmeticError) as error:
                raise _refusal_at(position, axes, element, error) from None
        return _gathered(results, signature.return_annotation, shape, axes)

    return formula


def _is_array(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _objects(values: Any) -> NDArray[np.object_]:
    """Convert to an array of Python's own numbers, with NaN for what is masked."""
    is_masked = isinstance(values, np.ma.MaskedArray)
    return np.array(values.astype(object).filled(math.nan) if is_masked else values, dtype=object)


def _whole_list(name: str, values: Any) -> Any:
    """Convert an array or a Series to a list, which a formula indexes by position and not by label."""
    if getattr(values, "ndim", 1) != 1:
        raise InputError("{name} has {count} dimensions. Give one list of numbers.").format(
            name=name, count=values.ndim
        )
    return _objects(values).tolist() if hasattr(values, "ndim") else values


def _broadcast(arrays: Mapping[str, Any]) -> tuple[dict[str, NDArray[np.object_]], list[Any]]:
    """Bring arrays to one shape, and find the labels that the Series or DataFrames among them share."""
    objects = {name: _objects(values) for name, values in arrays.items()}
    labelled = {name: values.axes for name, values in arrays.items() if hasattr(values, "axes")}
    first, axes = next(iter(labelled.items()), ("", []))
    for name, own in labelled.items():
        if len(own) != len(axes) or not all(one.equals(other) for one, other in zip(own, axes, strict=True)):
            raise InputError(
                "{first} and {name} have different labels. Give them the same index, in the same order."
            ).format(first=first, name=name)
    try:
        shape = objects[first].shape if axes else np.broadcast_shapes(*(each.shape for each in objects.values()))
        return {name: np.broadcast_to(each, shape) for name, each in objects.items()}, axes
    except ValueError:
        raise InputError("The shapes do not match: {shapes}. Give arrays of one shape, or single values.").format(
            shapes=listed(f"{name} {each.shape}" for name, each in objects.items())
        ) from None


def _checked(parameter: Parameter, value: Any) -> Any:
    """Refuse an element that is missing or of the wrong kind. None leaves out a parameter whose default is None."""
    value = value.item() if isinstance(value, np.generic) else value
    if parameter.kind in (float, int, bool):
        is_sound = isinstance(value, float | Real) and not math.isnan(value)
    else:
        is_sound = isinstance(value, str | PathLike)
    if is_sound or (value is None and parameter.default is None and not parameter.is_required):
        return value
    raise InputError("{name} is missing or of the wrong type. Correct that element, or leave it out.").format(
        name=parameter.name
    )


def _refusal_at(position: tuple[int, ...], axes: list[Any], element: Mapping[str, Any], error: Exception) -> InputError:
    place = listed(position)
    if axes:
        labels = listed(axis[each] for axis, each in zip(axes, position, strict=True))
        place = Message("{position}, labelled {labels}").format(position=place, labels=labels)
    return InputError("At position {place} ({values}): {reason}").format(
        place=place,
        values=listed(f"{name}={value}" for name, value in element.items()),
        reason=error if isinstance(error, InputError) else OUT_OF_SCALE,
    )


def _gathered(results: list[Any], kind: Any, shape: tuple[int, ...], axes: list[Any]) -> Any:
    """Turn the results of the elements into one array, or into one result with an array in each field."""
    if isinstance(kind, type) and is_dataclass(kind):
        columns = {each: [getattr(result, each.name) for result in results] for each in fields(kind)}
        return kind(**{each.name: _gathered(column, each.type, shape, axes) for each, column in columns.items()})
    array: NDArray[Any] = np.fromiter(results, object, len(results)).astype(_DTYPES.get(kind, object)).reshape(shape)
    if not axes:
        return array
    import pandas as pd

    return (pd.Series if len(axes) == 1 else pd.DataFrame)(array, *axes)
