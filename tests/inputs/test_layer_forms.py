"""One map of land use, in the forms in which it reaches us."""

import zipfile

import geopandas as gpd
import pytest
import shapely

import watershed
from tests.support.terrains import CRS, block, codes, message, valley, write_layer, write_raster

pytestmark = pytest.mark.slow

LEGEND = "clase;cn\nMaíz;90\nCañaveral;70\n"
HALVES = [block(0, 0, 25, 61), block(25, 0, 100, 61)]
FIELDS = {"año": ["Maíz", "Cañaveral"]}


def shapefile(folder, name="cover.shp", encoding="utf-8", shapes=HALVES):
    gpd.GeoDataFrame(FIELDS, geometry=shapes, crs=CRS).to_file(folder / name, encoding=encoding)
    return folder / name


def latin_1_undeclared(folder):
    path = shapefile(folder, encoding="ISO-8859-1")
    path.with_suffix(".cpg").unlink()
    return path


def utf_8_undeclared(folder):
    path = shapefile(folder)
    path.with_suffix(".cpg").unlink()
    return path


def zipped(folder, inside=""):
    shapefile(folder)
    with zipfile.ZipFile(folder / "uso (1).zip", "w") as archive:
        for part in folder.glob("cover.*"):
            archive.write(part, inside + part.name)
    return folder / "uso (1).zip"


def capitals(folder):
    shapefile(folder)
    for part in list(folder.glob("cover.*")):
        part.rename(part.with_name(part.name.upper()))
    return folder / "COVER.SHP"


def measured(folder):
    rings = (", ".join(f"{x} {y} 5 7" for x, y in half.exterior.coords) for half in HALVES)
    rows = (f'{name},"POLYGON ZM (({ring}))"' for name, ring in zip(FIELDS["año"], rings, strict=True))
    (folder / "cover.csv").write_text("\n".join(["año,WKT", *rows]), encoding="utf-8")
    return {"path": folder / "cover.csv", "crs": CRS}


FORMS = {
    "latin-1": lambda folder: shapefile(folder, encoding="ISO-8859-1"),
    "latin-1 undeclared": latin_1_undeclared,
    "utf-8 undeclared": utf_8_undeclared,
    "zip": zipped,
    "zip of a folder": lambda folder: zipped(folder, "conjunto de datos/"),
    "capitals": capitals,
    "heights": lambda folder: shapefile(folder, shapes=shapely.force_3d(HALVES, 5)),
    "heights and measures": measured,
    "geojson in degrees": lambda folder: write_layer(folder / "cover.geojson", HALVES, "EPSG:4326", **FIELDS),
}


def curve_number(folder, source):
    (folder / "leyenda [1].csv").write_text(LEGEND, encoding="cp1252")
    dem = write_raster(folder / "modelo [ñ] (2).tif", valley())
    land_use = {"path": source, "field": "año", "legend": folder / "leyenda [1].csv"}
    return watershed.delineate(dem, out=folder / "salida [1]", land_use=land_use, soils={"group": "C"})


@pytest.mark.filterwarnings("ignore:Measured")
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_curve_number(tmp_path, form):
    folder = tmp_path / "Año 2020 [copia] (1)"
    folder.mkdir()
    assert curve_number(folder, FORMS[form](folder)).basins.curve_number[0] == pytest.approx(0.25 * 90 + 0.75 * 70)


@pytest.mark.parametrize("name", ["¿ya #1", "a;b", "100% R&D"])
def test_a_folder_may_have_any_name(tmp_path, name):
    path = shapefile(tmp_path).parent.rename(tmp_path.with_name(tmp_path.name + name)) / "cover.shp"
    dem = write_raster(tmp_path.parent / "dem.tif", valley()).rename(path.with_name("dem.tif"))
    (path.parent / "legend.csv").write_text(LEGEND, encoding="utf-8")
    land_use = {"path": path, "legend": path.parent / "legend.csv"}
    result = watershed.delineate(dem, out=path.parent / "out", land_use=land_use, soils={"group": "C"})
    assert result.basins.curve_number[0] == pytest.approx(75)
    assert (path.parent / "out" / "basins.gpkg").stat().st_size


def test_an_exclamation_mark_is_refused_before_anything_is_written_elsewhere(tmp_path, valley_dem):
    with pytest.raises(watershed.InputError, match='a name with "!"'):
        watershed.delineate(valley_dem, out=tmp_path / "ya!")


def test_a_feature_with_no_geometry_is_named(tmp_path):
    path = write_layer(tmp_path / "cover.gpkg", [HALVES[0], None, HALVES[1]], año=["Maíz", "Maíz", "Cañaveral"])
    result = curve_number(tmp_path, path)
    assert "features_left_out" in codes(result)
    assert "2" in message(result, "features_left_out")
    assert result.basins.curve_number[0] == pytest.approx(75)
