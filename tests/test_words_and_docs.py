import re
from string import Formatter

import pytest

from docs.update_tables import DOCS, PAGES, updated
from watershed.locale import catalogue
from watershed.project import SECTIONS


def test_spanish_has_every_phrase_with_the_same_blanks():
    def blanks(language):
        return {
            (section, key): {part[1] for part in Formatter().parse(text) if part[1]}
            for section, phrases in catalogue(language).items()
            for key, text in phrases.items()
        }

    assert blanks("es") == blanks("en")


def test_no_spanish_phrase_groups_thousands_with_what_may_be_read_as_a_decimal_comma():
    texts = [text for phrases in catalogue("es").values() for text in phrases.values()]
    assert [text for text in texts if any("," in (part[2] or "") for part in Formatter().parse(text))] == []


@pytest.mark.parametrize("page", PAGES)
def test_the_manuals_tables_are_current(page):
    assert (DOCS / page).read_text(encoding="utf-8") == updated(page), "Run: python -m docs.update_tables"


def test_the_manual_explains_every_key():
    pages = [page for page in DOCS.glob("*.md") if page.stem in ("project-file", "rain", "floods", "roads", "dikes")]
    named = set(re.findall(r"`(\w+)`", "".join(page.read_text(encoding="utf-8") for page in pages)))
    assert {key for section in SECTIONS.values() for key in section.model_fields} - named == set()
