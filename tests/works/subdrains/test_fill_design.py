import json
import math
import re
from datetime import date

import ezdxf
import geopandas as gpd
import pytest
import shapely

from docs.update_tables import DOCS
from tests.support.arithmetic import keyed_in
from tests.support.gauges import days_between, smn_2025, write_csv
from tests.support.reports import parsed
from tests.support.subdrain_designs import SAMPLES, codes, design_file
from watershed.api.subsurface import design_fill_drains, design_road_subdrain
from watershed.errors import InputError
from watershed.locale import catalogue
from watershed.project import subdrains

PLOT = {"area": [[0, 0], [60, 0], [60, 30], [0, 30]], "outlet": [0, 15], "crs": None, "holes": None, "collectors": None}
HEADING = "Año;Ene.;Feb.;Mar.;Abr.;May.;Jun.;Jul.;Ago.;Sep.;Oct.;Nov.;Dic.;Anual\n"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fill")
    design_fill_drains(SAMPLES / "fill-v1.toml", folder)
    return folder


@pytest.fixture
def designed(tmp_path):
    def designed(out=None, **changes):
        changes["layout"] = PLOT | changes.get("layout", {})
        return design_fill_drains(design_file(tmp_path, "fill", **changes), out)

    return designed


def steady_rain():
    return dict.fromkeys(days_between(date(2001, 1, 1), date(2003, 12, 31)), 4.0)


@pytest.mark.slow
def test_the_file_of_format_1_gives_the_worked_example(out):
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    balance, totals = summary["balance"], summary["totals"]
    assert (balance["annual_pet_mm"], balance["annual_percolation_mm"]) == pytest.approx((636.095, 119.856), rel=1e-4)
    assert (totals["area_m2"], totals["design_flow_m3s"]) == pytest.approx((10_000, 20 * 0.00013963), rel=1e-4)
    # 2.79 l/s, where a corrugated pipe of 0.1 m at 0.005 carries 1.98.
    assert [pipe["diameter_m"] for pipe in summary["pipes"][:3]] == [0.15, 0.1, 0.1]
    assert codes(summary) == {"soil_regraded", "collector_outside", "balance_no_record"}


@pytest.mark.slow
def test_a_reviewer_can_work_the_balance_again_from_the_report(out):
    report = parsed((out / "fill-drains.html").read_text(encoding="utf-8"))
    steps = [row for table in report.all(".steps") for row in table.cells[1:]]
    values = {formula.partition(" = ")[0]: float(value.strip("()")) for _, formula, _, value, _ in steps}
    assert all(keyed_in(row[2]) == pytest.approx(float(row[3]), rel=3e-4) for row in steps if row[2])
    pets, balances = ([list(map(float, row[1:])) for row in report.one(n).cells[1:13]] for n in (".pet", ".balance"))
    assert sum(row[1] for row in pets) == pytest.approx(values["I"], abs=0.006)
    for month, (mean_c, heat, base_mm, day, light_h, days, pet_mm) in enumerate(pets):
        tilt = 0.4093 * math.sin(2 * math.pi * day / 365 - 1.405)
        hours = 24 / math.pi * math.acos(-math.tan(math.radians(values["φ"])) * math.tan(tilt))
        again = (
            (mean_c / 5) ** 1.514,
            16 * (10 * mean_c / values["I"]) ** values["a"],
            hours,
            base_mm * days * light_h / 360,
        )
        assert (heat, base_mm, light_h, pet_mm) == pytest.approx(again, rel=3e-4)
        rain_mm, _, store_mm, _, _, surplus_mm, down_mm, rate = balances[month]
        water_mm = balances[month - 1][2] + rain_mm - pet_mm
        again = (min(water_mm, 100), max(water_mm - 100, 0), 0.6 * surplus_mm, down_mm / days)
        assert (store_mm, surplus_mm, down_mm, rate) == pytest.approx(again, abs=0.02)
    assert values["p"] == pytest.approx(max(row[-1] for row in balances), abs=0.001)

    pipes = {row[0]: (row[1], *map(float, row[2:])) for row in report.one(".pipes").cells[1:]}
    places = {row[0]: row[1:] for row in report.one(".setting-out").cells[1:]}
    for name, (into, own_m2, served_m2, flow_ls, grade, least_m, diameter_m, full_ls) in pipes.items():
        assert served_m2 == pytest.approx(own_m2 + sum(row[2] for row in pipes.values() if row[0] == name), abs=1)
        assert flow_ls == pytest.approx(values["u"] * served_m2 / 1e4, rel=0.002)
        assert least_m == pytest.approx((0.024 * flow_ls / 1000 / 0.3117 / grade**0.5) ** 0.375, abs=1e-4)
        assert full_ls == pytest.approx(311.7 * diameter_m ** (8 / 3) * grade**0.5 / 0.024, rel=0.001)
        assert diameter_m == min(size_m for size_m in (0.1, 0.15, 0.2) if size_m >= least_m)
        length_m, *ends, low_m, high_m = map(float, places[name][1:])
        start_m = float(places[into][-2]) + pipes[into][4] * float(places[name][0]) if into in pipes else 2630
        assert (low_m, high_m) == pytest.approx((start_m, low_m + grade * length_m), abs=0.002)
        assert length_m == pytest.approx(math.dist(ends[:2], ends[2:]), abs=0.02)


@pytest.mark.slow
def test_the_layers_and_the_drawing_hold_the_same_pipes(out):
    pipes, areas = (gpd.read_file(out / "drains.gpkg", layer=name) for name in ("pipes", "areas"))
    assert (pipes.crs.to_epsg(), areas.area.sum()) == (32717, pytest.approx(10_000))
    assert areas.area.tolist() == pytest.approx(areas.own_area_m2.tolist())
    document = ezdxf.readfile(out / "drains.dxf")
    assert not document.audit().has_errors
    for pipe, line in zip(pipes.itertuples(), document.modelspace().query("LINE"), strict=True):
        high, low = pipe.geometry.coords
        assert (*line.dxf.start, *line.dxf.end) == pytest.approx(
            (*high, pipe.high_invert_m, *low, pipe.low_invert_m), abs=1e-6
        )
    assert len(document.modelspace().query("LWPOLYLINE")) == 2


@pytest.mark.slow
def test_another_commands_results_are_kept(out):
    with pytest.raises(InputError, match="another command"):
        design_road_subdrain(SAMPLES / "road-v1.toml", out)


def test_missing_days_are_not_dry(designed, tmp_path):
    days = steady_rain() | {date(2001, 8, 1): 40.0, date(2002, 8, 1): 40.0}
    days |= dict.fromkeys(days_between(date(2001, 3, 1), date(2001, 3, 3)))  # a month to complete
    days |= dict.fromkeys(days_between(date(2002, 4, 1), date(2002, 4, 4)), -99)  # and one to leave out
    write_csv(tmp_path / "g.csv", {day: mm for day, mm in days.items() if (day.year, day.month) != (2002, 5)})
    summary = designed(climate={"rain_mm": None, "station": "g.csv"})
    assert (summary["balance"]["rain_mm"][2:5], summary["balance"]["years"][2:5]) == ((124, 120, 124), (3, 2, 2))
    assert {"months_completed", "months_missing", "balance_short_record"} <= codes(summary)


def test_temperatures_and_latitude_come_from_an_smn_file(designed, tmp_path):
    text = smn_2025(steady_rain())
    (tmp_path / "g.txt").write_text(text.replace("NULO\t19", "29\t19").replace("29\t19", "NULO\t19", 5), "utf-8")
    climate = {"rain_mm": None, "station": "g.txt", "temperature_c": None, "latitude_deg": None}
    balance = designed(climate=climate)["balance"]
    assert (balance["temperature_c"], balance["latitude_deg"], balance["rain_mm"][0]) == ((24,) * 12, 18.08, 124)
    (tmp_path / "g.txt").write_text(text, "utf-8")
    with pytest.raises(InputError, match="too few days with TMAX"):
        designed(climate=climate)


@pytest.mark.slow
def test_one_wet_month_in_a_desert(designed, tmp_path):
    rows = "".join(f"{year};{';'.join(['5,5'] * 12)};66\n" for year in range(1990, 2010))
    wet = f"2010;{'5,5;' * 3}1200;;{'5,5;' * 7}\nMedia;{'62;' * 12}\n"
    (tmp_path / "m.csv").write_text(HEADING + rows + wet, encoding="cp1252")
    climate, pipe = {"rain_mm": None, "rain_table": "m.csv"}, {"diameters_m": [0.03, 0.05], "safety_factor": 1}
    summary = designed(climate=climate, pipe=pipe, out=tmp_path / "out")
    assert (summary["totals"]["design_flow_m3s"], summary["balance"]["years"][3:5]) == (0, (21, 20))
    assert {"no_surplus", "record_overloads", "drain_pipe_narrow"} <= codes(summary, "warning")
    table = parsed((tmp_path / "out" / "fill-drains.html").read_text(encoding="utf-8")).one(".record")
    assert table.cells[-3][:6] == ["2010", "5.5", "5.5", "5.5", "1200.0", "\N{EN DASH}"]
    summary = designed(climate=climate, pipe=pipe, balance={"design_month": "record"})
    assert summary["totals"]["percolation_mm_day"] == pytest.approx(0.6 * (1200 - 56.8218 - 100) / 30)
    assert (summary["pipes"][0]["diameter_m"], "record_overloads" in codes(summary)) == (0.05, False)
    assert designed(climate=climate | {"exclude_years": [2010]})["wettest_month"]["surplus_mm"] == 0


def test_the_published_percolation_is_offered_with_a_warning(designed):
    summary = designed(balance={"percolation": "edec"})
    assert summary["balance"]["annual_percolation_mm"] == pytest.approx(299.64, rel=1e-4)
    assert "percolation_creates_water" in codes(summary, "warning")


def test_a_pipe_too_small_is_an_error(designed):
    summary = designed(pipe={"diameters_m": [0.05]})
    assert (summary["pipes"][0]["status"], codes(summary, "error")) == ("infeasible", {"fill_pipes_too_small"})


def test_a_pipe_is_never_narrower_than_one_that_feeds_it(designed):
    pipes = designed(pipe={"lateral_grade": 0.0001, "collector_grade": 0.3, "diameters_m": [0.03, 0.1]})["pipes"]
    assert (pipes[0]["min_diameter_m"] < 0.03, pipes[0]["diameter_m"]) == (True, 0.1)


@pytest.mark.parametrize("epsg", [4326, 3857, 2277])  # degrees, a stretched projection, and feet
def test_an_outline_is_measured_in_true_metres(designed, tmp_path, epsg):
    shapes = [shapely.box(620_000, 3_350_000, 620_060, 3_350_030), shapely.Point(620_000, 3_350_015)]
    shapes = gpd.GeoSeries(shapes, crs=32614).to_crs(epsg)
    shapes[:1].to_file(tmp_path / "fill.gpkg")
    summary = designed(layout={"area": "fill.gpkg", "outlet": list(shapes[1].coords[0])})
    assert summary["totals"]["area_m2"] == pytest.approx(1800, rel=0.002)
    assert {"fill_reprojected", "latitude_differs"} <= codes(summary)


def test_a_drawing_with_no_crs_gives_the_outline_its_hole_and_the_collector(designed, tmp_path):
    space = (document := ezdxf.new()).modelspace()
    for corners in ([(40, 20), (50, 20), (50, 25), (40, 25)], PLOT["area"]):
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "FILL"})
    space.add_lwpolyline([(55, 10), (0, 15)], dxfattribs={"layer": "PIPE"})
    document.saveas(tmp_path / "site.dxf")
    area, collectors = ({"path": "site.dxf", "layer": layer} for layer in ("FILL", "PIPE"))
    summary = designed(layout={"area": area, "collectors": collectors})
    assert (summary["totals"]["area_m2"], summary["pipes"][0]["length_m"]) == pytest.approx((1750, math.hypot(55, 5)))
    assert "fill_local_metres" in codes(summary, "warning")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"layout": {"area": [[0, 0], [60, 30], [60, 0], [0, 30]]}}, "crosses or touches itself at 30, 15"),
        ({"layout": {"area": [[-97, 20], [-97.001, 20], [-97, 20.001]]}}, "EPSG:4326"),
        ({"layout": {"holes": [[[20, -5], [25, -5], [25, 35], [20, 35]]]}}, "2 separate parts"),
        ({"layout": {"holes": [[[70, 0], [80, 0], [80, 10]]]}}, "outside the area"),
        ({"layout": {"area": [[0, 0], [60_000, 0], [0, 30_000]]}}, "too large"),
        ({"climate": {"latitude_deg": None}}, "latitude_deg is missing"),
        ({"climate": {"temperature_c": None}}, "temperature_c is missing"),
        ({"climate": {"station": "maxima.csv"}}, "give one of"),
        ({"climate": {"station": "maxima.csv", "rain_mm": None}}, "annual maxima"),
        ({"climate": {"rain_table": "gap.csv", "rain_mm": None}}, "of the year: 12"),
        ({"climate": {"rain_table": "gap.csv", "rain_mm": None, "exclude_years": [1909]}}, "runs from 1990"),
        ({"balance": {"design_month": "record"}}, "needs a record"),
    ],
)
def test_refusals(designed, tmp_path, changes, words):
    (tmp_path / "maxima.csv").write_text("year,maximum_mm\n1990,80\n1991,90\n")
    (tmp_path / "gap.csv").write_text(f"{HEADING}1990;{'50;' * 11}\n", encoding="utf-8")
    with pytest.raises(InputError, match=words):
        designed(**changes)


def test_every_key_is_in_the_manual_and_the_report():
    parts = [each for each in vars(subdrains).values() if isinstance(each, type) and issubclass(each, subdrains.Part)]
    keys = {key for part in parts if not issubclass(part, subdrains.SubdrainDesign) for key in part.model_fields}
    assert keys - set(re.findall(r"`(\w+)`", (DOCS / "subdrains.md").read_text(encoding="utf-8"))) == set()
    assert keys - set(catalogue("en")["subdrain_settings"]) == set()
