"""Keeping the results of stages in a process that plans again and again, so that only what changed is worked again.

Outside `Memory.in_use` nothing is kept, and a stage costs what it would without this module.
"""

import inspect
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

from pydantic import BaseModel

from watershed.findings import Finding, Findings
from watershed.runtime.keys import key_of
from watershed.runtime.stamps import state_of

Function = TypeVar("Function", bound=Callable[..., Any])
Outcome = tuple[Any, list[Finding]]  # a stage's result, and what it found on the way
_in_use: ContextVar["Memory | None"] = ContextVar("memory", default=None)


class Memory:
    def __init__(self) -> None:
        self.stages: dict[Callable[..., Any], OrderedDict[Hashable, Outcome]] = {}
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


def remembered(most: int = 1, digits: int | None = None) -> Callable[[Function], Function]:
    """Keep the `most` latest results of a pure stage, with their findings. Nobody may change such a result.

    Floats that agree to `digits` significant digits count as equal.
    """

    def decorate(stage: Function) -> Function:
        @wraps(stage)
        def recalling(*positional: Any, **named: Any) -> Any:
            if (memory := _in_use.get()) is None:
                return stage(*positional, **named)
            arguments, kept = arguments_for(stage, positional, named), memory.stages.setdefault(stage, OrderedDict())
            if (key := key_of(arguments, state_of, digits)) not in kept:
                while len(kept) >= most:  # first, to make room
                    kept.popitem(last=False)
                kept[key] = outcome_of(stage, arguments)
                memory.worked.append(stage.__name__)
            kept.move_to_end(key)
            return retold(kept[key], arguments)

        return cast(Function, recalling)

    return decorate


def arguments_for(stage: Callable[..., Any], positional: tuple[Any, ...], named: dict[str, Any]) -> dict[str, Any]:
    """Name a stage's arguments, and cut each section of settings down to the class that the stage declares.

    A setting that is left out of the key is thus one that the stage cannot read.
    """
    arguments = inspect.signature(stage).bind(*positional, **named).arguments
    for name, value in arguments.items():
        if isinstance(value, BaseModel) and (declared := stage.__annotations__.get(name)) in type(value).__mro__[1:]:
            settings = {key: getattr(value, key) for key in declared.model_fields}
            arguments[name] = declared.model_construct(value.model_fields_set & set(settings), **settings)
    return arguments


def outcome_of(stage: Callable[..., Any], arguments: dict[str, Any]) -> Outcome:
    """Run a stage, and set its findings apart."""
    if "findings" not in arguments:
        return stage(**arguments), []
    own = Findings(arguments["findings"].language)
    return stage(**arguments | {"findings": own}), own.found


def retold(outcome: Outcome, arguments: dict[str, Any]) -> Any:
    """Add a stage's findings to the caller's, and return its result."""
    result, found = outcome
    if found:
        arguments["findings"].found += found
    return result
