"""Our errors, and the checks that formulas share."""

import math
import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Self

from watershed.locale import Language, Message, catalogue, listed, phrase, worded

MOST_NAMED = 6  # where a list is shortened


class WatershedError(Exception):
    """Base of every error that this package raises on purpose. It prints in English, and keeps its template."""

    def __init__(self, message: object = "", *others: object) -> None:
        super().__init__(Message(message) if type(message) is str else message, *others)

    def format(self, /, **values: object) -> Self:
        """Fill the blanks of the template.

        Args:
            values: The value of each blank, by its name.
        """
        self.args = (self.args[0].format(**values),)
        return self

    def in_language(self, language: Language) -> str:
        """Word the error in another language than the English in which it prints.

        Args:
            language: The code of a language, such as "es".
        """
        return worded(self, language)


class InputError(WatershedError):
    """Input that cannot be used. The message names the cause and the cure."""


class SettingError(InputError, ValueError):
    """A wrong setting. Pydantic gathers these from its validators, and adds the key to each."""


class PlacedError(InputError):
    """Refused input that a map can show."""

    def __init__(self, message: str, at: tuple[float, float], crs_wkt: str) -> None:
        super().__init__(message)
        self.place = {"x": float(at[0]), "y": float(at[1]), "crs": crs_wkt}


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not (math.isfinite(value) and value > 0):
            raise InputError("{name} is {value:g}. Give a number above 0.").format(name=name, value=value)


def require_not_negative(**values: float) -> None:
    for name, value in values.items():
        if not (math.isfinite(value) and value >= 0):
            raise InputError("{name} is {value:g}. Give a number of 0 or more.").format(name=name, value=value)


def require_within(lowest: float, highest: float, **values: float) -> None:
    for name, value in values.items():
        if not lowest <= value <= highest:
            raise InputError("{name} is {value:g}. Give a number from {lowest:g} to {highest:g}.").format(
                name=name, value=value, lowest=lowest, highest=highest
            )


def library_words(error: BaseException) -> Message:
    """Quote the complaint of the system or a library, with any part of it that the catalogue knows."""
    text = (getattr(error, "strerror", None) or str(error)).partition("; It might help")[0]
    if place := re.search(r" \(at (line (\d+), column (\d+)|end of document)\)$", text):  # tomllib's
        where = Message("at line {line}, column {column}").format(line=place[2], column=place[3])
        where = where if place[2] else phrase("libraries", "at_end_of_document")
        return library_words(ValueError(text[: place.start()])) + " (" + where + ")"
    known = [(len(words), key, words) for key, words in catalogue("en")["libraries"].items() if words in text]
    if not known:
        return listed([text])
    _, key, words = max(known)
    before, _, after = text.partition(words)
    return before + phrase("libraries", key) + (library_words(ValueError(after)) if after else "")


def suggest(wrong: str, right: Iterable[str]) -> str:
    """A sentence that offers the nearest right name, or lists them."""
    names = list(right)
    if nearest := get_close_matches(wrong, names, n=1):
        return Message('Did you mean "{nearest}"?').format(nearest=nearest[0])
    return Message("Use one of: {names}.").format(names=name_some(names, 20))


class SomeNames(Message):
    """A list that is shortened in a refusal. A finding unfolds it, unless an f-string has made it plain text."""

    every: list[object]


def name_some(names: Iterable[object], most: int = MOST_NAMED) -> SomeNames:
    """List names for a message: the first few in a refusal, and all of them in a finding.

    >>> name_some("abcd", most=2)
    'a, b and 2 more'
    """
    every = list(names)
    some = listed(every[:most])
    if every[most:]:
        some = Message("{names} and {count:,} more").format(names=some, count=len(every) - most)
    shown = SomeNames(some.template, some.values)
    shown.every = every
    return shown
