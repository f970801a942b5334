"""Everything that the program says, in the reader's language. docs/development.md tells how to add words."""

from watershed.locale.catalogues import Language, catalogue, languages, translate
from watershed.locale.messages import Message, listed, phrase, worded
from watershed.locale.numbers import number

__all__ = ["Language", "Message", "catalogue", "languages", "listed", "number", "phrase", "translate", "worded"]
