"""Keeping the results of stages in a process that plans again and again, so that only what changed is worked again.

Outside `Memory.in_use` nothing is kept, and a stage costs what it would without this module.
"""

import hashlib
import inspect
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import shapely
from pydantic import BaseModel

from watershed.findings import Finding, Findings
from watershed.runtime.stamps import file_stamp

Function = TypeVar("Function", bound=Callable[..., Any])
_MOST_HASHED_BYTES = 1 << 20
_in_use: ContextVar["Memory | None"] = ContextVar("memory", default=None)


class Memory:
    def __init__(self) -> None:
        self.stages: dict[str, OrderedDict[Hashable, tuple[Any, list[Finding]]]] = {}
        self.worked: list[str] = []  # the stages that the last use could not take from memory

    @contextmanager
    def in_use(self) -> Iterator[None]:
        self.worked, token = [], _in_use.set(self)
        try:
            yield
        finally:
            _in_use.reset(token)


def is_remembering() -> bool:
    return _in_use.get() is not None


class _Same:
    """Equal only for the very same object, which it keeps alive so that no other can take its id."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.value is self.value


def key_of(value: Any, ignoring: tuple[str, ...] = ()) -> Hashable:
    """Equal for equal inputs. A file counts by its state on disk; a grid's worth of values, by being the same array."""
    if value is None or isinstance(value, str | int | float | np.generic):
        return value
    if isinstance(value, np.ndarray):
        if value.nbytes > _MOST_HASHED_BYTES:
            return _Same(value)
        return value.shape, value.dtype.str, hashlib.blake2b(value.tobytes(), digest_size=16).digest()
    if isinstance(value, list | tuple):
        return tuple(key_of(item, ignoring) for item in value)
    if isinstance(value, dict):
        return key_of(list(value.items()), ignoring)
    if isinstance(value, Path):
        return value, file_stamp(value)
    if isinstance(value, shapely.Geometry):
        return cast(bytes, value.wkb)
    if isinstance(value, Findings):
        return value.language
    if isinstance(value, BaseModel):
        return tuple(key_of(item) for name, item in vars(value).items() if name not in ignoring)
    if is_dataclass(value):
        return type(value).__name__, *(key_of(getattr(value, field.name), ignoring) for field in fields(value))
    return None if callable(value) else cast(Hashable, value)  # a callable only reports progress


def remembered(
    most: int = 1, ignoring: tuple[str, ...] = (), key: Callable[..., Hashable] | None = None
) -> Callable[[Function], Function]:
    """For a pure stage whose result nobody changes. Its findings are told again.

    `most` results are kept. `ignoring` names the settings that the stage does not read.
    """

    def decorate(stage: Function) -> Function:
        @wraps(stage)
        def recalling(*given: Any, **named: Any) -> Any:
            if (memory := _in_use.get()) is None:
                return stage(*given, **named)
            arguments = inspect.signature(stage).bind(*given, **named).args if named else given
            kept = memory.stages.setdefault(f"{stage.__module__}.{stage.__name__}", OrderedDict())
            wanted = key(*arguments) if key else key_of(arguments, ignoring)
            findings = next((each for each in arguments if isinstance(each, Findings)), Findings())
            if wanted not in kept:
                while len(kept) >= most:  # first, to make room
                    kept.popitem(last=False)
                own = Findings(findings.language)
                kept[wanted] = stage(*(own if each is findings else each for each in arguments)), own.found
                memory.worked.append(stage.__name__)
            kept.move_to_end(wanted)
            result, found = kept[wanted]
            findings.found += found
            return result

        return cast(Function, recalling)

    return decorate
