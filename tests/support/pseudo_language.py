"""A language, "qq", that is English in Cyrillic letters: whatever stays in Latin ones never reached a catalogue."""

import re
from string import ascii_letters

from babel.messages import Catalog

from tools import catalogues

LANGUAGE = "qq"
_LETTERS = str.maketrans(ascii_letters, "".join(chr(first + place) for first in (0x430, 0x410) for place in range(26)))
_NOT_WORDS = re.compile(r"(\{[^{}]*\}|%\(\w+\)\w|%\w|</?\w[^<>]*>|&\w+;)")  # blanks and markup
# Keys, flags, files and figures are the same in every language.
_NAMES = re.compile(r"\S*(?:\w[_/\\]\w|\w\.[A-Za-z]|\d|--\w|=)\S*|\[+[a-z_.]+\]+")


def disguised(template):
    return "".join(part if odd % 2 else part.translate(_LETTERS) for odd, part in enumerate(_NOT_WORDS.split(template)))


def write_catalogue(folder):
    made = Catalog()
    for each in filter(lambda each: each.id, catalogues.extracted()):
        made.add(each.id, disguised(each.id), context=each.context)
    (folder / f"{LANGUAGE}.po").write_text(catalogues.text_of(made), encoding="utf-8")


def english_in(text, allowed=""):
    """The words of three Latin letters or more that are no key, flag or file, nor among those `allowed`."""
    return set(re.findall(r"[A-Za-z]{3,}", _NAMES.sub(" ", text))) - set(allowed.split())
