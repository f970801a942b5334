"""The plugin's words in QGIS's language. The packager puts the engine's catalogues, compiled, in locale/."""

from __future__ import annotations

import gettext
import re
from pathlib import Path

CATALOGUES = Path(__file__).with_name("locale")
_COMPILED = {path.stem: path for path in sorted(CATALOGUES.glob("*.mo"))}
LANGUAGES = tuple(dict.fromkeys(["en", "es", *_COMPILED]))  # the first release's two keep their places in Processing


def _language_of_qgis() -> str:
    """Find the nearest language that has a catalogue: pt_BR, then pt, then English."""
    from qgis.core import QgsApplication

    shown = QgsApplication.instance().translation() or QgsApplication.locale()  # only the first knows of --lang
    return next((code for code in (shown.replace("-", "_"), re.split("[-_@]", shown)[0]) if code in _COMPILED), "en")


# QGIS must restart to change its language. In the repository there is no catalogue, and the tables load with no QGIS.
LANGUAGE = _language_of_qgis() if _COMPILED else "en"
_TRANSLATIONS = gettext.NullTranslations()
if LANGUAGE in _COMPILED:
    with _COMPILED[LANGUAGE].open("rb") as stream:
        _TRANSLATIONS = gettext.GNUTranslations(stream)


def tr(template: str, context: str = "", /, **values: object) -> str:
    """Translate a template and fill its blanks. A context tells apart two meanings of one English word."""
    text = _TRANSLATIONS.pgettext(context, template) if context else _TRANSLATIONS.gettext(template)
    return text.format(**values) if values else text


def tr_later(text: str) -> str:
    """Mark a text for the catalogue, and leave it in English because it is also a key."""
    return text
