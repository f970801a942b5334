import openpyxl
import pytest

import watershed

HEADER = "reach_id,to_reach,area_ha,drainage_coefficient,grade\n"
PROJECT = '[terrain]\ndem = "dem.tif"\n[land_use]\ncurve_number = 80\n'


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEADER + "Cañada,,1296,12.5,0.001\n", "utf-8-sig"),
        (
            "Red norte\r\n\r\nTramo;Descarga a;Área (ha);Coeficiente de drenaje;Pendiente\r\nCañada;;1296;12,5;0,001",
            "cp1252",
        ),
        ((HEADER.upper() + "Cañada,,1296,12.5,1E-3\n,,,,\n").replace(",", "\t"), "utf-16"),
    ],
)
def test_tables_as_spreadsheets_save_them(tmp_path, text, encoding):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    reach = watershed.size(tmp_path / "t.csv").reaches.iloc[0]
    assert (reach.reach_id, reach.design_flow_m3s) == ("Cañada", pytest.approx(4.906, abs=0.001))


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ('A,,"1,250",12.5,0.001', "line 2: area_ha .* thousands or decimals"),
        ("A,,12 m,12.5,0.001", "a unit of its kind"),
        ("A,,5,9,0.001\nA,,5,9,0.001", 'line 3: reach "A" is also in'),
        ("Main,,5,9,0.001\nB,Mian,5,9,0.001", 'Did you mean "Main"'),
        ("A,,5,9,-0.001", "grade is -0.001"),
        ("", "no rows"),
    ],
)
def test_bad_rows_are_refused_by_line(tmp_path, rows, complaint):
    (tmp_path / "t.csv").write_text(HEADER + rows)
    with pytest.raises(watershed.InputError, match=complaint):
        watershed.size(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (PROJECT + "[design]\nfreebord_m = 1", 'unknown key "freebord_m". Did you mean "freeboard_m"'),
        (PROJECT + "depth_48h_mm = 100", r"belongs under \[rain\]"),
        (PROJECT + '[design]\nmax_velocity_ms = "cley"', 'Did you mean "clay"'),
        (PROJECT + "[rain]\ndepth_48h_mm = 12,5", "decimals with a point"),
        ("format_version = 99\n" + PROJECT, "later release"),
        ("[land_use]\ncurve_number = 80", "terrain is missing"),
    ],
)
def test_bad_project_files_are_refused_by_key(tmp_path, text, complaint):
    (tmp_path / "project.toml").write_text(text)
    with pytest.raises(watershed.InputError, match=complaint):
        watershed.Project.load(tmp_path / "project.toml")


def test_paths_start_from_the_project_files_folder(tmp_path):
    (tmp_path / "project.toml").write_text(PROJECT.replace('"dem.tif"', r"'data\dem.tif'"), encoding="utf-16")
    assert watershed.Project.load(tmp_path / "project.toml").terrain.dem == [tmp_path / "data" / "dem.tif"]


@pytest.mark.parametrize("written", [r"data\new\tile.tif", r"data\\new\\tile.tif", r"data/new/\u0074ile.tif"])
def test_backslashes_in_double_quotes_are_those_of_a_path(tmp_path, written):
    text = 'name = "a\\tb \\"c\\""  # as "C:\\users"\n' + PROJECT.replace('"dem.tif"', f'[\n  "{written}",\n]')
    (tmp_path / "project.toml").write_text(text)
    project = watershed.Project.load(tmp_path / "project.toml")
    assert (project.name, project.terrain.dem) == ('a\tb "c"', [tmp_path / "data" / "new" / "tile.tif"])


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the survey"])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_gives_the_sheet_that_has_the_table(tmp_path):
    rows = [["Red norte"], [], HEADER.strip().split(","), [1.1, None, 1296, 12.5, 0.001]]
    reach = watershed.size(workbook(tmp_path / "t.xlsx", tramos=rows)).reaches.iloc[0]
    assert (reach.reach_id, reach.design_flow_m3s) == ("1.1", pytest.approx(4.906, abs=0.001))
    with pytest.raises(watershed.InputError, match="several sheets"):
        watershed.size(workbook(tmp_path / "two.xlsx", north=rows, south=rows))


def test_a_name_like_a_formula_is_written_inert_and_read_back(tmp_path):
    (tmp_path / "t.csv").write_text(HEADER + "=1+1,,1296,12.5,0.001\n")
    watershed.size(tmp_path / "t.csv", tmp_path / "out")
    assert "\n'=1+1," in (tmp_path / "out" / "reaches.csv").read_text("utf-8-sig")
    (tmp_path / "t.csv").write_text(HEADER + "'=1+1,,1296,12.5,0.001\n")
    assert list(watershed.size(tmp_path / "t.csv").reaches.reach_id) == ["=1+1"]
