import re

import pytest

from docs.update_tables import DOCS, PAGES, updated
from watershed.project import SECTIONS


@pytest.mark.parametrize("page", PAGES)
def test_the_manuals_tables_are_current(page):
    assert (DOCS / page).read_text(encoding="utf-8") == updated(page), "Run: python -m docs.update_tables"


def test_the_manual_explains_every_key():
    pages = [
        page
        for page in DOCS.glob("*.md")
        if page.stem in ("project-file", "rain", "floods", "roads", "dikes", "existing")
    ]
    named = set(re.findall(r"`(\w+)`", "".join(page.read_text(encoding="utf-8") for page in pages)))
    assert {key for section in SECTIONS.values() for key in section.model_fields} - named == set()
