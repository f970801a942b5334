"""The plugin loads and unloads. CI runs this file on the oldest QGIS too. See in_qgis/load.py."""

from pathlib import Path

import pytest

from tests.support.real_qgis import Qgis

pytestmark = pytest.mark.slow

ALGORITHMS = "airfield basins check curvenumbers dikes layout peaks project rain roads setup size"


@pytest.fixture(scope="module")
def saw(tmp_path_factory):
    qgis = Qgis(tmp_path_factory.mktemp("load"))
    saw = qgis.drive(Path(__file__).with_name("in_qgis") / "load.py", plugin_zip=qgis.zip)
    print(f"QGIS {saw['qgis_version']}")
    return saw


def test_the_dock_opens(saw):
    assert (saw["loaded"]["dock"], saw["opened"]["dock"]) == ("closed", "open")


def test_the_provider_lists_its_algorithms_with_their_parameters(saw):
    parameter_counts = saw["loaded"]["algorithms"]
    assert parameter_counts.keys() >= set(ALGORITHMS.split())
    assert all(parameter_counts.values()), parameter_counts


def test_unloading_removes_the_dock_and_the_provider(saw):
    assert saw["unloaded"] == {"dock": None, "algorithms": None}
