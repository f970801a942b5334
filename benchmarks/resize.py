"""Sizing again after an edit, in QGIS's dock, against `watershed plan` from cold: python -m benchmarks.resize

The site is the demo, with its DEM resampled to 4 million cells.
"""

import tempfile
import time
from pathlib import Path
from statistics import median

import rasterio
from rasterio.enums import Resampling

from tests.support.real_qgis import Qgis
from watershed.workflows.demo.writing import write_example

CELL_M = 4.7


def refine(path: Path) -> int:
    with rasterio.open(path) as dem:
        profile, scale = dem.profile, CELL_M / dem.res[0]
        heights_m = dem.read(1, out_shape=tuple(round(side / scale) for side in dem.shape), resampling=Resampling.cubic)
    rows, columns = heights_m.shape
    profile |= {"height": rows, "width": columns, "transform": profile["transform"] * rasterio.Affine.scale(scale)}
    with rasterio.open(path, "w", **profile) as dem:
        dem.write(heights_m, 1)
    return heights_m.size


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        qgis = Qgis(folder)
        qgis.watershed("qgis", "install")
        project, _ = write_example("plain", qgis.folder / "site", "en")
        qgis.watershed("plan", project, "--out", "compiled")
        cell_count = refine(project.with_name("dem.tif"))
        saw = qgis.drive(Path(__file__).with_name("resize_in_qgis.py"), project=project)
        started = time.perf_counter()
        qgis.watershed("plan", project.with_name("edited.toml"), "--out", "cold")
        cold_s = time.perf_counter() - started
    print(f"{cell_count:,} cells; the command line from cold, with every file: {cold_s:.1f} s")
    for name, runs in saw.items():
        seconds, freezes_s = zip(*runs, strict=True)
        print(
            f"{name:16} {median(seconds):4.1f} s ({median(seconds) / cold_s:.2f} x), at most {max(seconds):.1f} s; "
            f"QGIS was still for at most {max(freezes_s):.2f} s"
        )


if __name__ == "__main__":
    main()
