"""What the packager adds to the plugin's source: the engine's wheel, the catalogues and the way to write numbers."""

import configparser
import gettext
import io
import zipfile
from pathlib import Path

import watershed
from tests.support.pseudo_language import disguised
from watershed.locale import numbers
from watershed.qgis_bridge.package import plugin_files

PACKAGE = Path(watershed.__file__).parent


def test_the_wheel_holds_the_catalogues_phrases_templates_and_tables():
    (wheel,) = (zipfile.ZipFile(io.BytesIO(data)) for name, data in plugin_files().items() if name.endswith(".whl"))
    for pattern in ("locale/*.po", "locale/phrases/*.toml", "**/*.jinja", "tables/*.csv"):
        files = list(PACKAGE.glob(pattern))
        assert files, pattern
        for file in files:
            assert wheel.read(file.relative_to(PACKAGE.parent).as_posix()) == file.read_bytes()


def test_each_catalogue_is_compiled_into_the_plugin(pseudo):
    files, metadata = plugin_files(), configparser.ConfigParser()
    assert {name for name in files if name.startswith("locale/")} >= {"locale/es.mo", "locale/qq.mo", "locale/qq.po"}
    assert "locale/es.po" not in files  # the engine has its own
    spanish, third = (gettext.GNUTranslations(io.BytesIO(files[f"locale/{code}.mo"])) for code in ("es", pseudo))
    assert (spanish.gettext("Choose the DEM first."), spanish.pgettext("qgis.size_button", "Size")) == (
        "Elija primero el MDE.",
        "Dimensionar",
    )
    assert third.gettext("Choose the DEM first.") == disguised("Choose the DEM first.")
    metadata.read_string(files["metadata.txt"].decode())
    assert metadata["general"]["description[es]"].startswith("De un MDE")
    assert metadata["general"]["description[qq]"] == disguised(metadata["general"]["description"])


def test_the_plugin_writes_numbers_with_the_engines_own_module():
    assert plugin_files()["numbers.py"] == Path(numbers.__file__).read_bytes()
