"""A real scheduler and real workers, on loopback."""

import json
import os
import socket
import subprocess
import sys

import psutil
import pytest
import tomli_w
from distributed import Client, LocalCluster
from geopandas.testing import assert_geodataframe_equal

import watershed
from tests.support.terrains import fractal, project, write_raster
from watershed.runtime import cluster, resources

pytestmark = pytest.mark.slow

ON_DISK = "Working on disk, to stay within memory"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    heights = fractal(260, seed=5, relief_m=2)
    heights[40:150, 50:140] = heights[40:150, 50:140].min()  # a lake over several tiles
    dem = write_raster(tmp_path_factory.mktemp("site") / "dem.tif", heights)
    return project(dem, network={"drain_threshold_ha": 20}, design={"profile": "uniform"})


@pytest.fixture(scope="module")
def alone(site):
    return watershed.plan(site)


@pytest.fixture
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local, Client(local) as client:
        yield client


def assert_same_plan(plan, expected):
    for layer in ("reaches", "basins", "stations"):
        assert_geodataframe_equal(getattr(plan, layer), getattr(expected, layer))
    assert plan.findings == expected.findings


def test_the_plan_is_the_same_after_a_worker_is_killed_with_tiles_in_hand(site, alone, client, monkeypatch):

    (address, victim), _ = client.run(os.getpid).items()
    result_of, lost = cluster.Cluster._result, []

    def killing_once(self, future):
        if not lost and (held := (*client.processing().get(address, ()), *client.has_what().get(address, ()))):
            psutil.Process(victim).kill()
            lost.extend(held)
        return result_of(self, future)

    monkeypatch.setattr(cluster.Cluster, "_result", killing_once)
    assert_same_plan(watershed.plan(site, scheduler=client.scheduler.address), alone)
    assert lost
    assert not psutil.pid_exists(victim)


@pytest.mark.parametrize("has_dask", [True, False])
def test_past_memory_it_works_on_disk_and_leaves_nothing_behind(site, alone, has_dask, tmp_path, monkeypatch):
    monkeypatch.setenv("WATERSHED_CACHE", str(tmp_path))
    monkeypatch.setattr(resources, "_PROCESS_BYTES", 1e9)
    monkeypatch.setattr(resources, "has_dask", lambda: has_dask)
    before, stages, workers = set(psutil.Process().children()), set(), set()

    def watch(stage, _):
        stages.add(stage)
        workers.update(set(psutil.Process().children()) - before)

    assert_same_plan(watershed.plan(site, memory_gb=1, progress=watch), alone)
    assert ON_DISK in stages
    assert bool(workers) == has_dask
    assert not any(worker.is_running() for worker in workers)
    assert not list(tmp_path.iterdir())


def test_a_small_job_never_imports_dask(site):
    code = f"import sys, watershed; watershed.delineate({str(site.terrain.dem[0])!r}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "watershed.terrain.routing" in modules
    assert not {"dask", "distributed"} & set(modules)


def test_no_scheduler_too_little_memory_or_disk_is_refused(site, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.5)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(watershed.InputError, match="No Dask scheduler answers"):
            watershed.plan(site, scheduler=f"tcp://127.0.0.1:{unheard.getsockname()[1]}")
    with pytest.raises(watershed.InputError, match="Allow 1 or more"):
        watershed.plan(site, memory_gb=0.2)
    monkeypatch.setenv("WATERSHED_CACHE", str(tmp_path))
    monkeypatch.setattr(resources, "BYTES_PER_CELL", 1e12)
    with pytest.raises(watershed.InputError, match="GB of memory or disk"):
        watershed.plan(site)


def scenario(site, folder, name, **sections):
    keys = site.model_dump(mode="json", exclude_unset=True, exclude_none=True) | sections
    (folder / f"{name}.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")
    return f"{name}.toml"


def test_scenarios_on_a_cluster_give_what_each_gives_alone(site, alone, run, tmp_path):
    files = scenario(site, tmp_path, "usual"), scenario(site, tmp_path, "paved", land_use={"curve_number": 95})
    code, printed, _ = run("plan", *files, "--out", "out", "--scheduler", "local", "--json")
    usual, paved = json.loads(printed)["plans"]
    assert code == 0
    assert usual["excavation_m3"] == alone.summary["totals"]["excavation_m3"]
    assert paved["excavation_m3"] == watershed.plan(tmp_path / files[1]).summary["totals"]["excavation_m3"]
    assert paved["excavation_m3"] != usual["excavation_m3"]


def test_a_refused_scenario_is_named_and_the_others_are_done(site, run, tmp_path):
    files = scenario(site, tmp_path, "bad", network={"drain_threshold_ha": 1e6}), scenario(site, tmp_path, "good")
    code, _, error = run("plan", *files, "--out", "out")
    assert code == 2
    assert "bad.toml: Outlet 1 drains" in error
    assert (tmp_path / "out/good/plan.gpkg").exists()
    assert "different names" in run("plan", files[1], files[1], "--out", "out")[2]
