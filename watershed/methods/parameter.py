"""A parameter of a method: what it takes, from its annotation, and what it means, from phrases/parameters.toml."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from watershed.locale import Message, catalogue, phrase


@cache
def _glossary() -> dict[tuple[str, str], Message]:
    """Index the descriptions by parameter and method. The method is "" for the usual meaning of a name."""
    keys = ((key, *key.split()) for key in catalogue("en")["parameters"])
    return {(name, method): phrase("parameters", key) for key, name, *methods in keys for method in methods or [""]}


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Any  # of one value
    is_list: bool
    choices: tuple[str, ...]
    is_required: bool
    default: Any
    description: Message

    @property
    def option(self) -> str:
        return "--" + self.name.replace("_", "-")

    @classmethod
    def of(cls, parameter: inspect.Parameter, method: str) -> "Parameter":
        name, hint = parameter.name, parameter.annotation
        if get_origin(hint) in (Union, UnionType):
            hint = next(each for each in get_args(hint) if each is not NoneType)
        is_list, choices = get_origin(hint) is Sequence, get_args(hint) if get_origin(hint) is Literal else ()
        kind, is_required = float if is_list else str if choices else hint, parameter.default is parameter.empty
        description = _glossary().get((name, method)) or phrase("parameters", name)
        return cls(name, kind, is_list, choices, is_required, None if is_required else parameter.default, description)
