"""Run every command on the reference sites with an earlier revision and with this tree, and list what differs.

    python -m checks.compare_revision REVISION FOLDER [CASE...]

The earlier revision's results are kept in FOLDER, so a second comparison runs only this tree.
"""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
import tomli_w

from checks import sites
from checks.conftest import REFERENCE

ROOT, DATA = Path(__file__).parents[1], REFERENCE / "data"
SEEPAGE_STARTERS = ("sheet-pile", "weir", "dike", "canal", "road-cut", "zones")
WORDS = {"message", "reason", "note", "notes"}  # of these, only the numbers are compared


def run(tree, *arguments):
    environment = os.environ | {"PYTHONPATH": str(tree), "WATERSHED_CACHE_GB": "0"}
    command = [sys.executable, "-m", "watershed", *map(str, arguments)]
    subprocess.run(command, cwd=tree, env=environment, check=True, capture_output=True)


def write_inputs(folder, earlier):
    """The arguments of each case. The earlier revision writes the starters, as a user would have stored them."""

    def project(name, keys):
        (folder / f"{name}.toml").write_text(tomli_w.dumps(json.loads(json.dumps(keys, default=str))), "utf-8")
        return folder / f"{name}.toml"

    def layer(name, shapes, crs, **fields):
        gpd.GeoDataFrame(fields, geometry=shapes, crs=crs).to_file(folder / f"{name}.gpkg")
        return folder / f"{name}.gpkg"

    cases, keys = {}, {}
    for name in ("demo", "nucice", "robit", "oostrum", "mississippi_delta"):
        (folder / name).mkdir(parents=True)
        keys[name] = without_nulls(getattr(sites, name)(DATA, folder / name))
        cases[name] = ["plan", project(name, keys[name])]
    for name in ("demo", "nucice", "robit"):
        cases[f"peaks-{name}"] = ["peaks", folder / f"{name}.toml"]
    cases["uniform-es"] = ["plan", project("es", keys["demo"] | {"language": "es", "design": {"profile": "uniform"}})]
    stored = shutil.copytree(ROOT / "tests/format_1", folder / "format_1")
    cases["format-1"] = ["plan", stored / "project.toml"]
    run(earlier, *cases["demo"], "--out", folder / "bare")
    reaches = gpd.read_file(folder / "bare/plan.gpkg", layer="reaches")
    roads = {"lines": sites.road_grid(reaches, folder / "roads.gpkg"), "road_class": "local"}
    cases["demo-roads"] = ["plan", project("roads", keys["demo"] | {"roads": roads})]
    drawn = {"collectors": sites.traced_loosely(reaches, folder / "drawn.geojson")}
    cases["demo-drawn"] = ["plan", project("drawn", keys["demo"] | {"network": drawn})]

    cases["basins-fort-worth"] = ["basins", DATA / "fort_worth/dem.tif", "--outlet=-97.294167,32.7375"]
    cases["basins-marga"] = ["basins", DATA / "marga_marga/dem.tif", "--curve-number", DATA / "marga_marga/cn.tif"]
    cases["basins-yaque"] = ["basins", DATA / "yaque_del_norte/demydn.tif", "--outlet", "311452,2109960"]

    model, ahn = DATA / "oostrum/Example_model.gpkg", {"dem": DATA / "oostrum/AHN25.tif"}
    rain = {"depth_24h_mm": 60, "depth_48h_mm": 70, "return_period_years": 10, "upland_return_period_years": 10}
    flood = {"land_use": {"curve_number": 70}, "rain": rain}
    culverts = {"culverts": {"path": model, "layer": "duikersifonhevel"}, "return_period_years": 10}
    terrain = ahn | {"streams": {"path": model, "layer": "hydroobject"}}
    cases["roads-oostrum"] = ["roads", project("culverts", flood | {"terrain": terrain, "roads": culverts})]
    terrain = {"dem": DATA / "swellendam/srtm_41_19.tif", "nodata": 0}
    roads = {"lines": {"path": DATA / "swellendam/training_data.gpkg", "layer": "roads"}}
    cases["roads-swellendam"] = ["roads", project("swellendam", flood | {"terrain": terrain, "roads": roads})]

    channels = gpd.read_file(model, layer="hydroobject")
    parts = channels[channels.naam == "Oostrumsche Beek"].explode().force_2d().to_numpy()
    river = max(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts))), key=shapely.length).simplify(15)
    middle = shapely.LineString(river.interpolate(np.linspace(0.3, 0.65, 12), normalized=True))
    dikes = layer("dikes", [middle.offset_curve(side_m) for side_m in (110, -110)], channels.crs)
    water = ["--river", layer("river", [river], channels.crs), "--flow-m3s", 60, "--manning-n", 0.035]
    cases["dikes"] = ["dikes", ahn["dem"], dikes, *water]
    x, y = middle.coords[0]
    boxes = [shapely.box(x, y, x + 200, y + 200), shapely.box(x + 200, y, x + 300, y + 200)]
    areas = layer("areas", boxes, channels.crs, c=[0.9, 0.2], drain=["D1", "D1"])
    cases["airfield"] = ["airfield", areas, "--dem", ahn["dem"], "--rain-1h-mm", 60]
    wells = layer("wells", shapely.points([(x, y), (x + 150, y)]), channels.crs)
    aquifer = ["--aquifer", "confined", "--thickness-m", 7, "--flow", 788, "--flow-unit", "m3/day"]
    cases["wells"] = ["wells", wells, *aquifer, "--permeability-ms", 4e-4, "--influence-radius-m", 500]
    cases["pumping-test"] = ["pumping-test", next(ROOT.glob("tests/**/oude_korendijk.csv")), *aquifer]
    cases["rain"] = ["rain", DATA / "rainfall/smn_old/papantla.txt", "--return-period", 10]
    cases["size"] = ["size", ROOT / "data/manual_junctions.csv"]
    for name in SEEPAGE_STARTERS:
        run(earlier, "seepage", folder / f"{name}.toml", "--starter", name)
        cases[f"seepage-{name}"] = ["seepage", folder / f"{name}.toml"]
    for name in ("road-subdrain", "fill-drains"):
        run(earlier, name, folder / f"{name}.toml", "--starter")
        cases[name] = [name, folder / f"{name}.toml"]
    for arguments in cases.values():
        if isinstance(own := arguments[1], Path) and own.is_relative_to(ROOT):
            arguments[1] = shutil.copy(own, folder)
    return {name: list(map(str, arguments)) for name, arguments in cases.items()}


def without_nulls(keys):
    return {k: without_nulls(v) for k, v in keys.items() if v is not None} if isinstance(keys, dict) else keys


def numbers_in(text):
    return re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d)[,\u202f](?=\d{3})", "", text))


def values_of(value, key=""):
    """Each value of a JSON document, with its path."""
    if isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from values_of(item, f"{key}/{name}")
    else:
        yield key, numbers_in(value) if isinstance(value, str) and WORDS & set(key.split("/")) else value


def tables_in(path):
    if path.suffix == ".csv":
        return {"": pd.read_csv(path)}
    return {name: pyogrio.read_dataframe(path, layer=name) for name, _ in pyogrio.list_layers(path)}


def cells_of(table, field):
    return [None if pd.isna(v) else numbers_in(v) if field in WORDS else getattr(v, "wkb", v) for v in table[field]]


def differences(old, new):
    """Whatever the earlier results hold and the new ones do not hold exactly. Additions are allowed."""
    for before in sorted(old.iterdir()):
        if not (after := new / before.name).exists():
            yield f"{before.name} is missing"
        elif before.name == "summary.json":
            was, now = (dict(values_of(json.loads(each.read_text("utf-8")))) for each in (before, after))
            for key in (key for key in was if not key.startswith("/versions") and was[key] != now.get(key, ...)):
                yield f"summary.json{key}: {was[key]} is now {now.get(key, 'missing')}"
        elif before.suffix in (".gpkg", ".csv"):
            now = tables_in(after)
            for name, table in tables_in(before).items():
                for field in table:
                    if field not in now.get(name, ()) or cells_of(table, field) != cells_of(now[name], field):
                        yield f"{before.name} {name}: {field} differs"
        elif before.suffix in (".inp", ".tif") and before.read_bytes() != after.read_bytes():
            yield f"{before.name} differs"


def main(revision, folder, *wanted):
    folder = Path(folder).absolute()
    earlier, listed = folder / "tree", folder / "cases.json"
    if not listed.exists():
        archive = subprocess.run(["git", "archive", revision], cwd=ROOT, check=True, capture_output=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        listed.write_text(json.dumps(write_inputs(folder / "inputs", earlier)), "utf-8")
    cases, count = json.loads(listed.read_text("utf-8")), 0
    for name in wanted or cases:
        old, new = folder / "old" / name, folder / ROOT.name / name
        if not old.exists():
            run(earlier, *cases[name], "--out", old)
        shutil.rmtree(new, ignore_errors=True)
        run(ROOT, *cases[name], "--out", new)
        found = list(differences(old, new))
        print(f"{name}: {len(found)} differences", *found[:10], sep="\n  ", flush=True)
        count += len(found)
    return int(count > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
