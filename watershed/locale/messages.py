"""Words that keep their template and values, so that they can be put into any language later."""

from collections.abc import Iterable, Mapping
from string import Formatter
from typing import Any, Self

from watershed.locale.catalogues import Language, catalogue, translate
from watershed.locale.numbers import number


class Message(str):
    """English text that `worded` can put into another language. So can its values, and its sum with any text.

    >>> message = Message("{name} is {value:g}. Give a number above 0.").format(name="grade", value=-1)
    >>> message, worded(message, "es")
    ('grade is -1. Give a number above 0.', 'grade es -1. Indique un número mayor que 0.')
    """

    template: str
    values: Mapping[str, object] | None
    context: str

    def __new__(cls, template: str, values: Mapping[str, object] | None = None, context: str = "") -> Self:
        message = super().__new__(cls, _filled(template, values, "en"))
        message.template, message.values, message.context = template, values, context
        return message

    def format(self, /, **values: object) -> "Message":  # type: ignore[override]
        return Message(self.template, values, self.context)

    def __add__(self, other: str) -> "Message":
        return listed([self, other], "")

    def __radd__(self, other: str) -> "Message":
        return listed([other, self], "")


def phrase(section: str, key: str) -> Message:
    """Find a message by its key in phrases/."""
    return Message(catalogue("en")[section][key], context=f"{section}.{key}")


def listed(items: Iterable[object], between: str = ", ") -> Message:
    """Join items, of which any may be a message."""
    values = {f"item_{place}": item for place, item in enumerate(items)}
    return Message(between.join(f"{{{name}}}" for name in values), values)


def worded(value: object, language: Language) -> str:
    """Put a message, or an error that holds one, into a language. Anything else is the user's, and stays as it is."""
    if isinstance(value, Exception) and value.args and isinstance(value.args[0], Message):
        value = value.args[0]
    if not isinstance(value, Message):
        return str(value)
    return _filled(translate(value.template, language, value.context), value.values, language)


def _filled(template: str, values: Mapping[str, Any] | None, language: Language) -> str:
    if values is None:
        return template

    def blank(name: str, style: str | None) -> str:
        value, _ = Formatter().get_field(name, (), values)
        return number(value, style) if style else worded(value, language)

    return "".join(text + (blank(name, style) if name else "") for text, name, style, _ in Formatter().parse(template))
