"""One reach, and one culvert, in the units and forms in which tables and layers reach us."""

import io
import zipfile

import geopandas as gpd
import openpyxl
import pytest
import shapely
import xlwt
from pyproj import Transformer

import watershed
from tests.support.terrains import valley, write_raster
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.inputs.legends import covers_of
from watershed.inputs.reach_table import read_reach_table
from watershed.inputs.roads import read_culverts
from watershed.project import Terrain
from watershed.project.roads import Roads

PLAIN = {"reach_id": "D", "to_reach": "", "area_ha": "800", "drainage_coefficient": "11", "grade": "0.0004"}


def table(folder, *rows, drop="", **more):
    """The plain reach with some columns changed, and further lines between the header and it."""
    cells = {name: cell for name, cell in PLAIN.items() if name != drop} | more
    lines = [";".join(cells), *rows, ";".join(cells.values())]
    (folder / "t.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder / "t.csv"


def read(path):
    findings = Findings()
    return read_reach_table(path, findings), {each.code: each for each in findings.found}


@pytest.mark.parametrize(
    ("drop", "heading", "cell"),
    [
        ("grade", "Pendiente %", "0,04"),
        ("grade", "Pendiente (‰)", "0.4"),
        ("grade", "Slope [m/km]", "0.4"),
        ("grade", "Grade (m/m)", "0.0004"),
        ("grade", "pendiente en por ciento", "0.04"),
        ("grade", "grade", "0.04%"),
        ("grade", "grade", "0,4 ‰"),
        ("grade", "grade", "1:2500"),
        ("grade", "Pendiente %", "0.04 %"),
        ("area_ha", "Área (km²)", "8"),
        ("area_ha", "Superficie, m2", "8000000"),
        ("area_ha", "area_acres", "1976.8431"),
        ("area_ha", "Area", "8 km2"),
        ("area_ha", "area_ha", "800 ha"),
    ],
)
def test_a_declared_unit_is_converted(tmp_path, drop, heading, cell):
    (reach,), found = read(table(tmp_path, drop=drop, **{heading: cell}))
    assert (reach.grade, reach.own_area_ha) == pytest.approx((0.0004, 800))
    assert set(found) <= {"units_converted"}


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value", "code"),
    [
        ("bed_width", "3", "bed_width_m", 3, "unit_assumed"),
        ("Bed width (ft)", "10", "bed_width_m", 3.048, "units_converted"),
        ("plantilla_cm", "250", "bed_width_m", 2.5, "units_converted"),
        ("bed_width_m", '36"', "bed_width_m", 0.9144, "units_converted"),
        ("bed_width_m", "#DIV/0!", "bed_width_m", None, "cells_taken_as_empty"),
        ("bed_width_m", "n/a", "bed_width_m", None, "cells_taken_as_empty"),
        ("bed_widht", "3", "bed_width_m", None, "column_like_known"),
        ("owner", "Paz", "bed_width_m", None, "columns_not_used"),
        ("n", "0.015", "manning_n", 0.015, None),
        ("Manning's n", "0.015", "manning_n", 0.015, None),
        ("talud", "1.5:1", "side_slope", 1.5, None),
        ("Talud (H:V)", "1V:2H", "side_slope", 2, None),
    ],
)
def test_an_optional_column_is_read_or_named(tmp_path, heading, cell, field, value, code):
    (reach,), found = read(table(tmp_path, **{heading: cell}))
    assert getattr(reach, field) == pytest.approx(value)
    assert heading in found[code].message if code else not found


@pytest.mark.parametrize(
    ("drop", "heading", "cell", "words"),
    [
        ("area_ha", "Area", "8", "does not say its unit"),
        ("area_ha", "Area (fanegas)", "8", 'is in "fanegas"'),
        ("area_ha", "Area (m)", "8", 'is in "m"'),
        ("area_ha", "area_ha", "8 m", "a unit of its kind"),
        ("area_ha", "area_ha", "#REF!", "area_ha is empty"),
        ("grade", "Pendiente (°)", "0.02", 'is in "°"'),
        ("grade", "Pendiente %", "400", "grade is 4 .Pendiente %: 400."),
        ("drainage_coefficient", "Drainage coefficient (mm/day)", "20", 'is in "mm/day"'),
        ("", "talud", "1:2", "two ways"),
        ("", "Talud (V:H)", "0.5", 'is in "V:H"'),
        ("", "pendiente", "0.0004", "grade twice"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(tmp_path, drop, heading, cell, words):
    with pytest.raises(watershed.InputError, match=words):
        read(table(tmp_path, drop=drop, **{heading: cell}))


def test_units_may_stand_in_a_row_beneath_the_headings(tmp_path):
    (tmp_path / "t.csv").write_text(
        "tramo;descarga a;area;coeficiente de drenaje;pendiente\n;;(km2);-;%\nD;-;8;11;0,04", "utf-8"
    )
    (reach,), _ = read(tmp_path / "t.csv")
    assert (reach.own_area_ha, reach.grade, reach.to_reach) == (800, pytest.approx(0.0004), None)


@pytest.mark.parametrize(
    ("line", "words"),
    [(";;km2;;", "another unit"), (";;ha;l/s/ha;", 'is in "l/s/ha"'), ("E;D;5;11;0.05%", "with a unit and")],
)
def test_units_that_disagree_are_refused(tmp_path, line, words):
    with pytest.raises(watershed.InputError, match=words):
        read(table(tmp_path, line))


@pytest.mark.parametrize(
    "label", ["Subtotal", "TOTAL GENERAL", "Suma", "Sub-total zona A", "Grand total:", "Área total", "PROMEDIO", "Σ"]
)
def test_a_row_of_totals_is_left_out(tmp_path, label):
    reaches, found = read(table(tmp_path, f"{label};;800;11;0.0004", "Sumidero;D;1;11;0.001", "Totolapa;D;1;11;0.001"))
    assert [reach.reach_id for reach in reaches] == ["Sumidero", "Totolapa", "D"]
    assert f'2 ("{label}")' in found["totals_left_out"].message


HEADER = ["reach_id", "to_reach", "area_ha", "drainage_coefficient", "Pendiente %"]


def xlsx(grade, is_percentage):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(HEADER)
    book.active.append(["D", None, 800, 11, grade])
    book.active["E2"].number_format = "0.00%" if is_percentage else '0.00"%"'
    book.save(data)
    return data.getvalue()


def xls(grade, is_percentage):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet, style = book.add_sheet("a"), xlwt.easyxf(num_format_str="0.00%" if is_percentage else "0.00")
    for column, (heading, value) in enumerate(zip(HEADER, ["D", "", 800, 11, grade], strict=True)):
        sheet.write(0, column, heading)
        sheet.write(1, column, value, *[style] * (column == 4))
    book.save(data)
    return data.getvalue()


def ods(grade, is_percentage):
    def cell(value, kind="float"):
        number = "" if isinstance(value, str) else f'office:value-type="{kind}" office:value="{value}"'
        return f"<table:table-cell {number}><text:p>{str(value).replace('.', ',')}</text:p></table:table-cell>"

    spaces = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    rest = '<table:table-cell table:number-columns-repeated="16379"/>'
    values = (
        cell("D")
        + "<table:table-cell/>"
        + cell(800)
        + cell(11)
        + cell(grade, "percentage" if is_percentage else "float")
    )
    rows = "".join(f"<table:table-row>{each}{rest}</table:table-row>" for each in ("".join(map(cell, HEADER)), values))
    rows += f'<table:table-row table:number-rows-repeated="1048574">{rest}</table:table-row>'
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><table:table>{rows}</table:table></office:document-content>",
        )
    return data.getvalue()


@pytest.mark.parametrize("book", [xlsx, xls, ods])
@pytest.mark.parametrize(("stored", "is_percentage"), [(0.04, False), (0.0004, True)])
def test_a_workbook_is_read_as_it_shows_its_percentages(tmp_path, book, stored, is_percentage):
    (path := tmp_path / f"t.{book.__name__}").write_bytes(book(stored, is_percentage))
    (reach,), _ = read(path)
    assert (reach.reach_id, reach.own_area_ha, reach.grade) == ("D", 800, pytest.approx(0.0004))


@pytest.mark.parametrize("book", [xlsx, xls, ods])
def test_a_workbook_cut_short_is_refused(tmp_path, book):
    (path := tmp_path / f"t.{book.__name__}").write_bytes(book(0.04, False)[:600][:-60])
    with pytest.raises(watershed.InputError):
        read(path)


def test_a_legend_may_say_its_heading_twice_over(tmp_path):
    (tmp_path / "l.csv").write_text("class,cover,Curve number (CN)\nx,pasture-fair,95", "utf-8")
    assert set(covers_of(tmp_path / "l.csv", ["x"], Findings())["x"].curve_numbers) == {95}


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    path = write_raster(tmp_path_factory.mktemp("dem") / "dem.tif", valley())
    return read_dem(Terrain(dem=path, height_unit="m"), Findings())


@pytest.mark.parametrize(
    ("heading", "value", "code"),
    [
        ("diameter_ft", 3, "units_converted"),
        ("Diámetro (pulg)", 36, "units_converted"),
        ("diameter", 0.9144, "unit_assumed"),
    ],
)
@pytest.mark.parametrize("form", ["layer", "degrees", "grid"])
def test_a_culvert_of_three_feet_from_a_layer_or_a_table(tmp_path, dem, form, heading, value, code):
    x, y = dem.grid.centre(3030)
    if form == "layer":
        gpd.GeoDataFrame({heading: [value]}, geometry=[shapely.Point(x, y)], crs=dem.grid.crs).to_file(
            path := tmp_path / "c.gpkg"
        )
    else:
        longitude, latitude = Transformer.from_crs(dem.grid.crs, 4326, always_xy=True).transform(x, y)
        axes, place = (
            ("Latitud;Longitud", f"{latitude};{longitude}") if form == "degrees" else ("Norte;Este", f"{y};{x}")
        )
        (path := tmp_path / "c.csv").write_text(f"nombre;{axes};{heading}\nA1;{place};{value}", "utf-8")
    (culvert,) = read_culverts(Roads(culverts=path), dem, findings := Findings())
    assert (culvert.barrel.rise_m, culvert.length_m) == (pytest.approx(0.9144), None)
    assert culvert.point.distance(shapely.Point(x, y)) < 0.01
    assert code in {each.code for each in findings.found}


@pytest.mark.parametrize(
    "text",
    [
        'language = "ES"\n[land_use]\ncurve_number = "80"',
        "language = \u201ces\u201d\n[land_use]\ncurve_number\u00a0=\u00a080",
        "language = \u2018es-MX\u2019 # \u201cas typed\n[land_use]\ncurve_number = 80",
    ],
)
def test_a_project_file_as_people_type_it(tmp_path, text):
    name = "El \u201cAlto\u201d\u00a01"
    (tmp_path / "p.toml").write_text(f'name = "{name}"\n{text}\n[terrain]\ndem = \u201cdata\\new.tif"', "utf-8")
    project = watershed.Project.load(tmp_path / "p.toml")
    assert (project.name, project.language, project.land_use.curve_number) == (name, "es", 80)
    assert project.terrain.dem == [tmp_path / "data/new.tif"]


NETWORK = [list(PLAIN), ["A", "C", 300, 11, 0.001], ["B", None, 200, 11, 0.001], ["C", None, 100, 11, 0.001]]


def workbook(path, change):
    book = openpyxl.Workbook()
    for row in NETWORK:
        book.active.append(row)
    change(book.active)
    book.save(path)
    return path


def test_a_cell_merged_over_two_rows_serves_both(tmp_path):
    old = xlwt.Workbook()
    sheet = old.add_sheet("a", cell_overwrite_ok=True)
    for row, cells in enumerate(NETWORK):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write_merge(1, 2, 1, 1, "C")
    old.save(tmp_path / "t.xls")
    for path in (workbook(tmp_path / "t.xlsx", lambda sheet: sheet.merge_cells("B2:B3")), tmp_path / "t.xls"):
        assert [reach.to_reach for reach in read(path)[0]] == ["C", "C", None]
    with pytest.raises(watershed.InputError, match="its own area"):
        read(workbook(tmp_path / "t.xlsx", lambda sheet: sheet.merge_cells("C2:C3")))


def test_a_formula_with_no_stored_value_does_not_pass_for_empty(tmp_path):
    assert "cells_taken_as_empty" in read(workbook(tmp_path / "t.xlsx", lambda sheet: sheet.cell(3, 2, "=A4")))[1]


def test_a_unit_that_only_the_cells_format_shows_is_converted(tmp_path):
    def change(sheet):
        for row in (2, 3, 4):
            sheet.cell(row, 3).number_format, sheet.cell(row, 5).number_format = '0.0" km²"', "0.000\\%"

    first = read(workbook(tmp_path / "t.xlsx", change))[0][0]
    assert (first.own_area_ha, first.grade) == pytest.approx((30_000, 0.00001))


@pytest.mark.parametrize(
    ("above", "below", "is_refused"),
    [
        ("Pendientes en por ciento", "", True),
        ("", "Nota: pendientes en %", True),
        ("Drains (‰)", "", True),
        ("Drenes en Milagro (2019), al 80 % del proyecto", "Fuente: el distrito", False),
    ],
)
def test_a_unit_in_a_title_or_a_note_is_not_passed_over(tmp_path, above, below, is_refused):
    path = table(tmp_path)
    path.write_text("\n".join([above, path.read_text("utf-8"), below]), "utf-8")
    if is_refused:
        with pytest.raises(watershed.InputError, match="Put the unit in the heading"):
            read(path)
    else:
        assert len(read(path)[0]) == 1


def test_a_runoff_coefficient_given_as_the_drainage_one_gets_a_warning(tmp_path):
    codes = {each.code for each in watershed.size(table(tmp_path, drainage_coefficient="0.45")).findings}
    assert "coefficient_very_low" in codes


def test_an_inventory_of_pipes_and_boxes(tmp_path, dem):
    rows = ["1,2;;;;2", ";2;1,5;Cajón;1", "1,2;8;;;1", ";;1,5;Cajón;1"]
    place = "{:.0f};{:.0f};".format(*dem.grid.centre(3030))
    text = "x;y;Diámetro (m);Luz (m);Altura (m);Tipo;N° de tubos\n" + "\n".join(place + row for row in rows)
    (tmp_path / "c.csv").write_text(text, "utf-8")
    pipes, box, *others = read_culverts(Roads(culverts=tmp_path / "c.csv"), dem, Findings())
    assert (pipes.barrel.is_round, pipes.barrel.rise_m, pipes.count) == (True, 1.2, 2)
    assert (box.barrel.is_round, box.barrel.span_m, box.barrel.rise_m) == (False, 2, 1.5)
    assert [each.remarks[0].code for each in others] == ["culvert_pipe_with_span", "culvert_no_span"]
