"""ZONES in the files and folders that people have."""

import gzip

import pytest
from harness import box, point
from layers import THREE_POINTS, WEST, make_layer, make_zip, query, two_zones
from osgeo import ogr

FOUND = ["West", "East", ""]


def join(work, zones, *options):
    return work.join("-", zones, *options, stdin=THREE_POINTS.encode())


def refusal(work, zones, *options, status=1):
    return work.error("join", "-", zones, *options, stdin=THREE_POINTS.encode(), status=status)


def parts(work, stem="zones"):
    return sorted(work.folder.glob(stem + ".*"))


@pytest.mark.parametrize(
    "extension", ["gpkg", "shp", "fgb", "geojsonl", "gml", "sqlite", "tab", "gdb", "shp.zip"]
)
def test_formats(work, extension):
    driver = ["-f", "OpenFileGDB"] if extension == "gdb" else []
    zones = work.convert(work.two_zones(), f"converted.{extension}", *driver)
    before = work.files()
    assert join(work, zones).column("zone") == FOUND
    assert work.files() == before


@pytest.mark.parametrize("name", ["plain.geojson", "plain.geojsonl"])
def test_gzip(work, name):
    packed = gzip.compress((work / work.convert(work.two_zones(), name)).read_bytes())
    assert join(work, work.write(name + ".gz", packed)).column("zone") == FOUND


@pytest.mark.parametrize("folder", ["", "deep/er/"])
@pytest.mark.parametrize("spell", [str.lower, str.upper])
def test_zipped_shapefile(work, folder, spell):
    two_zones(work / "zones.shp")
    members = {folder + spell(part.name): part for part in parts(work)}
    junk = work / work.write("junk", "not data")
    members |= {"README.txt": junk, f"__MACOSX/{folder}._zones.shp": junk}
    assert join(work, make_zip(work / spell("download.zip"), members)).column("zone") == FOUND


def test_zip_of_several_shapefiles(work):
    two_zones(work / "zones.shp")
    make_layer(work / "stops.shp", [(["a"], "POINT(1 2)")], kind=ogr.wkbPoint)
    members = {part.name: part for part in parts(work) + parts(work, "stops")}
    assert join(work, make_zip(work / "one.zip", members)).column("zone") == FOUND

    two_zones(work / "wards.shp", names=("A", "B"))
    members |= {f"more/{part.name}": part for part in parts(work, "wards")}
    both = make_zip(work / "two.zip", members)
    assert '--zones-layer from "wards", "zones"' in refusal(work, both)
    assert join(work, both, "--zones-layer", "wards").column("zone") == ["A", "B", ""]


def test_upper_case_extensions(work):
    two_zones(work / "zones.shp")
    for part in parts(work):
        part.rename(work / part.name.upper())
    assert join(work, "ZONES.SHP").column("zone") == FOUND


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("missing", ["prj", "shx", "cpg"])
def test_missing_part_is_done_without_and_never_written(work, missing, zipped):
    zones = two_zones(work / "zones.shp", names=("Zürich", "Łódź"), lco=["ENCODING=UTF-8"])
    (work / f"zones.{missing}").unlink()
    if zipped:
        zones = make_zip(work / "download.zip", {part.name: part for part in parts(work)})
    before = work.files()
    assert join(work, zones).column("zone") == ["Zürich", "Łódź", ""]
    assert work.files() == before


def test_missing_dbf_is_reported(work):
    two_zones(work / "zones.shp")
    (work / "zones.dbf").unlink()
    result = join(work, "zones.shp")
    assert result.column("zone_fid") == ["0", "1", ""]
    assert "no .dbf" in result.stderr


@pytest.mark.parametrize(
    ("name", "encoding", "declared", "options"),
    [
        ("Cœur d’Alène", "CP1252", False, []),
        ("Москва", "CP1251", True, []),
        ("Москва", "CP1251", False, ["--zones-encoding", "CP1251"]),
        ("東京", "CP932", False, ["--zones-encoding", "CP932"]),
    ],
)
def test_legacy_encodings(work, name, encoding, declared, options):
    two_zones(work / "zones.shp", names=(name, "East"), lco=[f"ENCODING={encoding}"])
    if not declared:
        (work / "zones.cpg").unlink()
    result = join(work, "zones.shp", *options, "--zones-where", f"zone = '{name}'")
    assert result.column("zone") == [name, "", ""]
    assert ("--zones-encoding" in result.stderr) == (not declared and not options)


def test_text_that_is_not_the_utf8_it_claims_is_mended_and_reported(work):
    two_zones(work / "zones.shp", names=("Zürich", "East"), lco=["ENCODING=CP1252"])
    work.write("zones.cpg", "UTF-8")
    result = join(work, "zones.shp")
    assert result.column("zone")[0] == "Zürich"
    assert "--zones-encoding" in result.stderr


def test_csv_in_a_stated_encoding(work):
    zones = work.write("zones.csv", f'имя,WKT\nМосква,"{WEST}"\n'.encode("cp1251"))
    assert join(work, zones, "--zones-encoding", "CP1251").column("имя")[0] == "Москва"


def test_unknown_encoding(work):
    line = refusal(work, work.two_zones(), "--zones-encoding", "runes", status=2)
    assert "--zones-encoding" in line


def test_layer_choice(work):
    path = work / "town.gpkg"
    make_layer(path, [(["a"], "POINT(1 2)")], name="stops")
    make_layer(path, [], kind=ogr.wkbPolygon, name="empty")
    two_zones(path, name="districts")
    assert join(work, path).column("zone") == FOUND

    two_zones(path, names=("A", "B"), name='the "wards"')
    assert '"districts"' in refusal(work, path)
    assert join(work, path, "--zones-layer", 'THE "wards"').column("zone") == ["A", "B", ""]
    assert '"stops"' in refusal(work, path, "--zones-layer", "nowhere")
    assert "holds points" in refusal(work, path, "--zones-layer", "stops")


@pytest.mark.parametrize("extension", ["gpkg", "shp", "fgb"])
def test_filter_on_a_field_that_is_not_copied(work, extension):
    features = [({"zone": n, "rank": i}, box(10 + i, 50, 11 + i, 51)) for i, n in enumerate("AB")]
    zones = work.convert(work.geojson("all.geojson", features), f"zones.{extension}")
    result = join(work, zones, "--fields", "ZONE", "--zones-where", "rank = 1")
    assert result.column("zone") == ["", "B", ""]
    assert "rank" not in result.rows()[0]
    assert "leaves no zones" in join(work, zones, "--zones-where", "rank = 7").stderr
    assert "--zones-where" in refusal(work, zones, "--zones-where", "nothing = = 1")


def test_fields(work):
    zones = two_zones(work / "zones.gpkg", lco=["FID=OBJECTID"])
    assert join(work, zones, "--fields", "objectid").column("OBJECTID") == ["1", "2", ""]
    assert '"zone"' in refusal(work, zones, "--fields", "name")


def test_stale_count_in_a_geopackage_is_no_damage(work):
    zones = two_zones(work / "zones.gpkg")
    query(work / zones, "UPDATE gpkg_ogr_contents SET feature_count = 9")
    assert join(work, zones).column("zone") == FOUND


def test_undefined_crs_of_a_geopackage_is_no_crs(work):
    zones = make_layer(work / "zones.gpkg", [(["A"], "POLYGON((0 0,900 0,0 900,0 0))")], epsg=None)
    points = make_layer(work / "points.gpkg", [(["p"], "POINT(200 300)")], epsg=2263)
    assert work.stats("join", points, zones)["matched"] == 1


def test_open_options_reach_gdal(work):
    zones = work.geojson("zones.geojson", [({"a": {"b": 7}}, box(10, 50, 11, 51))])
    assert join(work, zones, "--zones-oo", "FLATTEN_NESTED_ATTRIBUTES=YES").column("a_b")[0] == "7"


def test_points_as_zones(work):
    for zones in work.geojson("p.geojson", [({}, point(1, 2))]), work.write("p.csv", THREE_POINTS):
        assert "wrong order" in refusal(work, zones)


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "no such file"), (b"", "empty"), (b"\1\2\3" * 99, "format")]
)
def test_files_that_are_no_layer(work, content, cause):
    if content is not None:
        work.write("zones.dat", content)
    assert cause in refusal(work, "zones.dat").split("zones.dat: ")[1]


@pytest.mark.parametrize(
    ("path", "lon", "lat", "field", "value"),
    [
        ("nyc/taxi_zones.zip", -73.9772, 40.7587, "zone", "Midtown Center"),
        ("us/cb_2018_us_county_5m.zip", -106.78, 32.31, "NAME", "Doña Ana"),
        ("world/ne_50m_admin_0_countries.zip", -5.5, 7.5, "NAME", "Côte d'Ivoire"),
        ("world/ne_10m_ocean.zip", -30, 30, "featurecla", "Ocean"),
    ],
)
def test_real_downloads(work, shared, path, lon, lat, field, value):
    result = work.join("-", shared / path, stdin=f"lon,lat\n{lon},{lat}\n".encode())
    assert result.column(field) == [value]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [f'WKT\r\n"{WEST}"\r\n', f"shape\tname\n{WEST}\tÖ\n"])
def test_csv_of_one_column_or_in_utf16(work, text, encoding):
    (row, *_) = join(work, work.write("zones.csv", text.encode(encoding))).rows()
    assert list(row.values())[2:] == (["1", "Ö"] if "name" in text else ["1"])


def test_geojson_in_utf16(work):
    text = (work / work.two_zones()).read_text()
    assert join(work, work.write("wide.geojson", text.encode("utf-16"))).column("zone") == FOUND


@pytest.mark.parametrize(
    ("last_values", "last_shape"),
    [
        ({}, {"type": "MultiPolygon", "coordinates": [box(12, 50, 13, 51)["coordinates"]]}),
        ({"text": "", "real": None}, box(12, 50, 13, 51)),
        ({"day": "2024-02-29"}, box(12, 50, 13, 51)),
        (
            {},
            {
                "type": "Polygon",
                "coordinates": [[[12, 50, 1], [14, 50, 2], [12, 52, 3], [12, 50, 1]]],
            },
        ),
        ({}, None),
    ],
)
def test_reading_a_geopackage_with_sqlite_gives_what_gdal_does(work, last_values, last_shape):
    values = {"text": "é", "real": 0.1, "big": 2**60 + 1, "flag": True}
    holed = box(10, 50, 11, 51)
    holed["coordinates"] += box(10.2, 50.2, 10.4, 50.4)["coordinates"]
    source = work.geojson("zones.geojson", [(values, holed), (values | last_values, last_shape)])
    zones = work.convert(source, "zones.gpkg")
    points = work.write("points.csv", "lon,lat\n10.5,50.5\n10.3,50.3\n12.5,50.5\n")

    direct = work.join(points, zones)

    assert direct.stdout == work.join(points, zones, "--zones-where", "1 = 1").stdout
    assert direct.column("zone_fid") == ["1", "", "2" if last_shape else ""]
