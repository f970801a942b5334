"""The check of an existing network in a Spanish desktop. in_qgis/existing.py does the driving."""

from pathlib import Path

import pytest

from tests.support.existing_networks import ditch, layer
from tests.support.real_qgis import Qgis

pytestmark = pytest.mark.slow


def test_the_algorithm_loads_the_checked_channels(tmp_path):
    qgis = Qgis(tmp_path)
    qgis.watershed("qgis", "install")
    layer(ditch("D", [(0, 0), (1000, 0)], 10.5, 10)).to_file(qgis.folder / "cauces.gpkg")
    (project := qgis.folder / "red.toml").write_text('[existing]\nchannels = "cauces.gpkg"\n')
    saw = qgis.drive(Path(__file__).with_name("in_qgis") / "existing.py", "es", project=project)
    assert saw["has_report"]
    assert saw["bank_full_m3s"] == pytest.approx({"D": 3.685}, rel=0.002)
