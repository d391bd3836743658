"""Every value comes back as it went in, or the run says what the format could not hold."""

import gzip
import json

import pytest
from harness import box, point
from layers import TEXT, THREE_POINTS, WEST, make_layer, many_points, read_layer
from osgeo import ogr

AWKWARD = (10.100000000000001, 50.300000000000004)
MOMENT = "2020-01-02T03:04:05.678+05:30"
FIELDS = {
    "code": TEXT,
    "big": (ogr.OFTInteger64, ogr.OFSTNone),
    "flag": (ogr.OFTInteger, ogr.OFSTBoolean),
    "share": (ogr.OFTReal, ogr.OFSTNone),
    "moment": (ogr.OFTDateTime, ogr.OFSTNone),
}
VALUES = ["007", 2**53 + 1, 1, 0.1 + 0.2, MOMENT]
LOSSLESS = ["gpkg", "fgb", "geojson", "geojsonl"]


@pytest.fixture
def typed(work):
    """Points and a zone with the same awkward values. The last point has no location."""
    here = "POINT({!r} {!r})".format(*AWKWARD)
    rows = [(VALUES, here), (["", None, 0], "POINT(0 1)"), ([], None)]
    points = make_layer(work / "points.gpkg", rows, FIELDS, ogr.wkbPoint)
    return points, make_layer(work / "zones.gpkg", [(VALUES, WEST)], FIELDS)


def test_csv_keeps_every_value(work, typed):
    cells = f"007,9007199254740993,true,0.30000000000000004,{MOMENT}"
    assert work.join(*typed).stdout.splitlines()[1:] == [
        f"1,{cells},10.100000000000001,50.300000000000004,1,{cells}",
        '2,"",,false,,,0,1,,,,,,',
        "3" + "," * 13,
    ]


@pytest.mark.parametrize("extension", LOSSLESS)
def test_typed_formats_keep_every_value(work, typed, extension):
    work.join(*typed, "-o", f"out.{extension}")
    layer = read_layer(work / f"out.{extension}")
    expected = ["007", 2**53 + 1, True, 0.1 + 0.2, "2020/01/02 03:04:05.678+0530"]
    key = [] if extension == "gpkg" else [1]  # There it is still the key, and so no field.
    assert list(layer.rows[0].values()) == [*key, *expected, 1, *expected]
    assert layer.rows[0]["flag"] is True
    assert layer.column("code") == ["007", "", None]
    assert layer.points == [AWKWARD, (0, 1), None]


@pytest.mark.parametrize("extension", ["shp", "xlsx", "ods"])
def test_narrow_formats_report_what_they_lose(work, typed, extension):
    result = work.join(*typed, "--fields", "big", "-o", f"out.{extension}")
    layer = read_layer(work / f"out.{extension}")
    first = layer.rows[0]
    assert [first[name] for name in ("code", "big", "moment")] == ["007", 2**53 + 1, MOMENT]
    assert first["flag"] == 1
    assert 'empty text reads back as NULL: "code" (1 value)' in result.stderr
    assert "numbers were rounded" in result.stderr
    if extension == "shp":
        assert layer.points == [AWKWARD, (0, 1), None]
    else:
        assert list(first.values())[6:8] == pytest.approx(AWKWARD, rel=1e-15)


@pytest.mark.parametrize("extension", [*LOSSLESS, "shp", "xlsx"])
def test_z_and_m_survive_as_geometry_or_columns(work, extension):
    rows = [(["a"], "POINT ZM(10.5 50.5 3.25 4.75)")]
    points = make_layer(work / "points.gpkg", rows, {"name": TEXT}, ogr.wkbPointZM)
    work.join(points, work.two_zones(), "-o", f"out.{extension}")
    layer = read_layer(work / f"out.{extension}")
    as_columns = [value for value in layer.rows[0].values() if isinstance(value, float)]
    assert [*(layer.points[0] or []), *as_columns] == [10.5, 50.5, 3.25, 4.75]


@pytest.fixture
def mercator_points(work):
    rows = [(["a"], "POINT(1168854.5 6533321.5)")]
    return make_layer(work / "points.gpkg", rows, {"name": TEXT}, ogr.wkbPoint, epsg=3857)


@pytest.mark.parametrize("extension", ["gpkg", "fgb", "geojson", "shp"])
def test_points_keep_their_crs(work, mercator_points, extension):
    work.join(mercator_points, work.two_zones(), "-o", f"out.{extension}")
    layer = read_layer(work / f"out.{extension}")
    assert (layer.epsg, layer.points) == ("3857", [(1168854.5, 6533321.5)])
    assert layer.column("zone") == ["West"]


def test_geojson_sequence_is_wgs84_and_says_so(work, mercator_points):
    result = work.join(mercator_points, work.two_zones(), "-o", "out.geojsonl")
    assert "always WGS 84" in result.stderr
    assert read_layer(work / "out.geojsonl").points[0] == pytest.approx((10.5, 50.5), abs=1e-4)


def test_lists_objects_and_odd_text_return_to_geojson(work):
    properties = {
        "ints": [1, 2**40],
        "reals": [0.5, 2.0],
        "texts": ['a"b', "é"],
        "flags": [True, False],
        "object": {"a": [1, None]},
        "micro": "2020-01-02T03:04:05.123456Z",
        'na"me\\': "line\nbreak\x01",
        "whole": 2.0,
    }
    points = work.geojson("points.geojson", [(properties, point(0, 1))])
    work.join(points, work.two_zones(), "--how", "anti", "-o", "out.geojson")
    written = json.loads((work / "out.geojson").read_text())["features"][0]["properties"]
    assert json.dumps(written) == json.dumps(properties)

    assert "written as text" in work.join(points, work.two_zones(), "-o", "out.gpkg").stderr
    assert json.loads(read_layer(work / "out.gpkg").rows[0]["texts"]) == properties["texts"]


@pytest.mark.parametrize("name", ["out.geojson", "out.geojsonl"])
def test_geojson_writer_agrees_with_gdal(work, name):
    inputs = work.write("points.csv", many_points(30_000)), work.two_zones()
    work.join(*inputs, "-o", name)
    work.join(*inputs, "-o", "gdal_" + name, "--lco", "COORDINATE_PRECISION=9")
    ours, reference = read_layer(work / name), read_layer(work / ("gdal_" + name))
    assert ours.types == reference.types
    assert ours.column("id") == reference.column("id") == list(range(30_000))
    assert ours.column("zone") == reference.column("zone")
    assert [(round(x, 9), round(y, 9)) for x, y in ours.points] == reference.points


def test_shapefile_names_stay_unique(work):
    names = {"population_2010": 1, "population_2020": 2, "population": 3, "größenklasse": 4}
    zones = work.geojson("zones.geojson", [(names, box(10, 50, 11, 51))])
    result = work.join(work.write("points.csv", THREE_POINTS), zones, "-o", "out.shp")
    first = read_layer(work / "out.shp").rows[0]
    assert [first[n] for n in ("populati_2", "populati_3", "population", "größenkl")] == [
        1,
        2,
        3,
        4,
    ]
    assert '"population_2020" to "populati_3"' in result.stderr


def test_shapefile_never_holds_a_wrong_value_in_silence(work):
    values = {"long": "é" * 200, "huge": 1e300, "key": 2**63 - 2, "city": "Łódź"}
    zones = work.geojson("zones.geojson", [(values, box(10, 50, 11, 51))])
    result = work.join(work.write("points.csv", THREE_POINTS), zones, "-o", "out.shp")
    first = read_layer(work / "out.shp").rows[0]
    assert (first["long"], first["huge"], first["city"]) == ("é" * 127, None, "Łódź")
    for report in 'cut to 254 bytes: "long"', 'became NULL: "huge"', 'round them: "key"':
        assert report in result.stderr


@pytest.mark.parametrize("extension", ["csv", *LOSSLESS, "shp", "xlsx", "sqlite", "gml", "shp.zip"])
def test_rows_stay_in_order_and_none_is_fine(work, extension):
    inputs = work.write("points.csv", many_points(500)), work.two_zones()
    work.join(*inputs, "-o", f"out.{extension}")
    assert [int(i) for i in read_layer(work / f"out.{extension}").column("id")] == list(range(500))
    nothing = ["--how", "inner", "--zones-where", "zone = 'North'"]
    assert work.stats("join", *inputs, *nothing, "-o", f"none.{extension}")["written"] == 0
    assert (work / f"none.{extension}").exists()


def test_flatgeobuf_index_on_request(work):
    inputs = work.write("points.csv", many_points(500)), work.two_zones()
    work.join(*inputs, "-o", "out.fgb", "--lco", "SPATIAL_INDEX=YES")
    ids = read_layer(work / "out.fgb").column("id")
    assert ids != sorted(ids) == list(range(500))

    nowhere = work.write("nowhere.csv", THREE_POINTS + "12,\n")
    work.error("join", nowhere, inputs[1], "-o", "short.fgb", "--lco", "SPATIAL_INDEX=YES")


@pytest.mark.parametrize("extension", ["csv", "geojson"])
def test_gzip_output(work, extension):
    inputs = work.write("points.csv", many_points(100_000)), work.two_zones()
    work.join(*inputs, "-o", f"out.{extension}")
    work.join(*inputs, "-o", f"out.{extension}.gz")
    unpacked = gzip.decompress((work / f"out.{extension}.gz").read_bytes())
    assert unpacked == (work / f"out.{extension}").read_bytes()


def test_delimiters(work):
    zones = work.two_zones()
    layer = work.geojson("points.geojson", [({"a": "x,y", "b": "t\tu"}, point(10.5, 50.5))])
    work.join(layer, zones, "-o", "layer.tsv")
    assert (work / "layer.tsv").read_text().splitlines()[1] == 'x,y\t"t\tu"\t10.5\t50.5\t0\tWest'

    work.join(layer, zones, "-o", "layer.psv")
    assert (work / "layer.psv").read_text().startswith("a|b|longitude|")

    text = work.write("points.csv", 'a;b;lon;lat\nx,y;"p;""q";10.5;50.5\n')
    assert "SEPARATOR=TAB" in work.join(text, zones, "-o", "text.tsv").stderr
    assert (work / "text.tsv").read_text().startswith("a;b;")
    result = work.join(text, zones, "--lco", "SEPARATOR=COMMA", "--lco", "LINEFORMAT=CRLF")
    assert result.stdout == 'a,b,lon,lat,zone_fid,zone\r\n"x,y","p;""q",10.5,50.5,0,West\r\n'


def test_other_formats_go_to_standard_output_too(work):
    inputs = work.write("points.csv", THREE_POINTS), work.two_zones()
    assert len(json.loads(work.join(*inputs, "-f", "GeoJSON").stdout)["features"]) == 3
    assert work.join(*inputs, "-f", "GML").stdout.count("<gml:Point") == 3


@pytest.mark.parametrize(
    "options",
    [
        ["-o", "out.what"],
        ["-o", "out.gpkg.gz"],
        ["-f", "nothing"],
        ["-f", "ESRI Shapefile"],
        ["--lco", "COLOUR=RED"],
        ["--lco", "COLOUR", "-o", "out.gpkg"],
    ],
)
def test_wrong_usage(work, options):
    work.error("join", work.write("p.csv", THREE_POINTS), work.two_zones(), *options, status=2)
