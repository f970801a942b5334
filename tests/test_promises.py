"""What a release offered and what users stored with it must keep working. Never edit the samples or the record."""

import json
import shutil
from pathlib import Path

import geopandas as gpd
import pyogrio
import pytest

import watershed
from tests.support import public_api

pytestmark = pytest.mark.slow

SAMPLES = Path(__file__).with_name("format_1")


def test_no_public_name_is_gone():
    assert public_api.recorded() - public_api.current() == set()


def test_every_public_name_is_on_record():
    assert public_api.current() - public_api.recorded() == set(), "run python -m tests.support.public_api"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = shutil.copytree(SAMPLES, tmp_path_factory.mktemp("stored") / "site")
    watershed.plan(folder / "project.toml", folder / "again")
    return folder


def keys_in(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_in(item, prefix)}
    items = value.items() if isinstance(value, dict) else ()
    return {key for name, item in items for key in {prefix + name} | keys_in(item, f"{prefix}{name}.")}


def test_a_project_of_format_1_means_what_it_did_and_gives_every_key_and_field(site):
    old, new = (json.loads((site / out / "summary.json").read_text(encoding="utf-8")) for out in ("results", "again"))
    assert keys_in(old) <= keys_in(new)
    for section in ("hydrology", "design", "prices"):
        assert old["settings"][section].items() <= new["settings"][section].items()
    for layer, _ in pyogrio.list_layers(site / "results/plan.gpkg"):
        old, new = (pyogrio.read_info(site / out / "plan.gpkg", layer=layer) for out in ("results", "again"))
        assert set(old["fields"]) <= set(new["fields"])
        assert old["dataset_metadata"]["watershed_format_version"] == "1"


def test_a_plan_of_format_1_can_be_compared_verified_and_fed_back(site):
    assert len(watershed.compare(site / "results", site / "again")["plans"]) == 2
    assert watershed.verify(site / "results")["passed"]
    keys = watershed.Project.load(site / "project.toml").model_dump(exclude_unset=True)
    keys["network"]["collectors"] = {"path": site / "results/plan.gpkg", "layer": "reaches"}
    stored = gpd.read_file(site / "results/plan.gpkg", layer="reaches")
    reaches = watershed.plan(watershed.Project(**keys)).reaches
    assert list(reaches.reach_id) == list(stored.reach_id)
    assert list(reaches.length_m) == pytest.approx(list(stored.length_m))


def test_a_plan_from_a_later_release_is_refused(site, tmp_path):
    later = shutil.copytree(site / "results", tmp_path / "later")
    summary = json.loads((later / "summary.json").read_text(encoding="utf-8"))
    summary["settings"]["format_version"] = 99
    (later / "summary.json").write_text(json.dumps(summary), encoding="utf-8")
    with pytest.raises(watershed.InputError, match="later release"):
        watershed.verify(later)
