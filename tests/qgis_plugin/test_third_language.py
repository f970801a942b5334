"""One new catalogue translates the whole plugin. QGIS is in qq_BR, which has none. See in_qgis/third_language.py."""

import json
import re
from pathlib import Path

import pytest

from tests.support.pseudo_language import LANGUAGE, disguised, english_in
from tests.support.real_qgis import Qgis
from watershed.workflows.demo.writing import write_example

pytestmark = pytest.mark.slow

NAMES = "INEGI ESA WorldCover NLCD GEV III"
KEY = r"project\.toml: (\[\w+\] )?[\w.]+"  # each option's help names its key


@pytest.fixture(scope="module")
def saw(tmp_path_factory, pseudo_catalogues):
    qgis = Qgis(tmp_path_factory.mktemp("third"))
    qgis.environment["WATERSHED_CATALOGUES"] = str(pseudo_catalogues)
    qgis.watershed("qgis", "install")
    del qgis.environment["WATERSHED_CATALOGUES"]
    project_file, _ = write_example("plain", qgis.folder / "site", "en")
    script = Path(__file__).with_name("in_qgis") / "third_language.py"
    return qgis.drive(script, f"{LANGUAGE}_BR", project_file=project_file)


def test_it_is_offered_for_the_results_after_the_first_two(saw):
    assert saw["languages"][:2] == ["en", "es"]
    assert LANGUAGE in saw["languages"]


@pytest.mark.parametrize(
    ("part", "sample"),
    [
        ("algorithms", "Size drains"),
        ("dock", "Choose the DEM first."),
        ("dialogs", "Legend of soils"),
        ("stages", "Routing the flow"),
        ("layers", "Drainage plan"),
    ],
)
def test_no_english_is_left(saw, part, sample):
    text = json.dumps(saw[part], ensure_ascii=False).replace("\\n", " ").replace('"', " ")
    assert disguised(sample) in text
    assert not english_in(re.sub(KEY, "", text), NAMES)
