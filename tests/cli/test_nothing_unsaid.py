"""What GDAL would skip, cut or change in an input is kept, or else told."""

import json
import math
import sqlite3
import struct

import pytest
from harness import box, point
from layers import THREE_POINTS, WEST, make_layer, make_zip, query, two_zones
from osgeo import ogr

SQUARE = box(10, 50, 11, 51)["coordinates"][0]
LAST_LETTERS = {"CP1255": "גן העיר", "CP1258": "Old Town", "CP1251": "Город", "CP932": "東京"}


@pytest.mark.parametrize(("page", "name"), LAST_LETTERS.items())
def test_text_keeps_its_last_letter(work, page, name):
    points = work.write("p.csv", f"lon,lat,note\n10.5,50.5,{name}".encode(page))
    two_zones(work / "z.shp", (name, "b"), lco=[f"ENCODING={page}"])
    work.write("z.csv", f'WKT,zone\n"{WEST}",{name}'.encode(page))
    make_zip(work / "z.zip", {"z.csv": work / "z.csv"})
    where = ("--zones-where", f"zone = '{name}'", "--points-encoding", page)
    for zones in (
        ["z.shp"],
        ["z.csv", "--zones-encoding", page],
        ["z.zip", "--zones-encoding", page],
    ):
        [row] = work.join(points, *zones, *where).rows()
        assert (row["note"], row["zone"]) == (name, name)


@pytest.mark.parametrize("name", ["z.tab", "z.mif"])
def test_hebrew_in_mapinfo(work, name):
    source = work.geojson("z.geojson", [({"zone": "גן העיר"}, box(10, 50, 11, 51))])
    zones = work.convert(source, name, "-dsco", "ENCODING=CP1255", "-lco", "ENCODING=CP1255")
    assert work.join(work.write("p.csv", THREE_POINTS), zones).column("zone")[0] == "גן העיר"


def test_columns_that_gdal_skips_are_named(work):
    make_layer(work / "p.gpkg", [(["a"], "POINT(10.5 50.5)")], kind=ogr.wkbPoint)
    query(work / "p.gpkg", "ALTER TABLE layer ADD label VARCHAR(20)")
    query(work / two_zones(work / "z.gpkg"), "ALTER TABLE layer ADD people BIGINT")
    result = work.join("p.gpkg", "z.gpkg")
    assert "label" in result.stdout + result.stderr and "people" in result.stdout + result.stderr


@pytest.mark.parametrize("key", ["INT", "INTEGER"])
def test_geopackage_rows_that_only_gdal_reads(work, key):
    make_layer(work / "p.gpkg", [], kind=ogr.wkbPoint, lco=["SPATIAL_INDEX=NO"])
    spatialite = struct.pack("<2Bi4dBI2dB", 0, 1, 4326, *[10.5, 50.5] * 2, 124, 1, 10.5, 50.5, 254)
    with sqlite3.connect(work / "p.gpkg") as database:
        database.executescript(
            f"DROP TABLE layer; CREATE TABLE layer(id {key} PRIMARY KEY, geom POINT)"
        )
        database.executemany(
            "INSERT INTO layer VALUES(?, ?)", [(9, spatialite), (None, spatialite)]
        )
    assert work.stats("join", "p.gpkg", work.two_zones(), "-o", "o.gpkg")["matched"] == 2


def test_one_kind_of_warning_hides_no_other(work):
    shapes = [({"n": i}, point(10.5, 50.5)) for i in range(30)]
    work.convert(work.geojson("p.geojson", shapes), "p.gml")
    text = (work / "p.gml").read_text().replace("</ogr:n>", "x</ogr:n>")
    warnings = work.stats("join", work.write("p.gml", text), work.two_zones())["warnings"]
    assert len(warnings) == 6 and "more warnings like these" in warnings[-1]


def test_times_never_reach_second_60(work):
    times = ["08:00:59.999700", "08:00:59.9999999", "08:00:12.345678"]
    fixes = (f'<wpt lat="50.5" lon="10.5"><time>2026-05-04T{t}Z</time></wpt>' for t in times)
    points = work.write("p.gpx", f'<?xml version="1.0"?><gpx version="1.1">{"".join(fixes)}</gpx>')
    exact = work.join(points, work.two_zones()).column("time")
    assert [t[11:-1] for t in exact] == times
    told = work.join(points, "zones.geojson", "-o", "o.sqlite").stderr
    assert "cut to the millisecond" in told
    cut = work.join("o.sqlite", "zones.geojson").column("time")
    assert [t[11:23] for t in cut] == ["08:00:59.999"] * 2 + ["08:00:12.345"]


@pytest.mark.parametrize(
    "sign",
    [
        {"exceededTransferLimit": True},
        {"properties": {"exceededTransferLimit": True}},
        {"numberMatched": 9, "numberReturned": 1},
        {"links": [{"rel": "next", "href": "page2"}]},
    ],
)
def test_a_download_that_the_server_cut_short(work, sign):
    zones = work.geojson("z.geojson", [({}, box(10, 50, 11, 51))], **sign)
    points = work.geojson("p.geojson", [({}, point(10.5, 50.5))], **sign)
    assert work.join(points, zones).stderr.count("server that made it left features out") == 2
    plain = work.write("p.csv", THREE_POINTS)
    assert "left features out" in work.error("join", plain, zones, "--strict")


def test_a_whole_download_gets_no_warning(work):
    whole = {"exceededTransferLimit": False, "numberMatched": 1, "numberReturned": 1}
    zones = work.geojson("z.geojson", [({}, box(10, 50, 14, 51))], **whole)
    assert work.stats("join", work.write("p.csv", THREE_POINTS), zones)["warnings"] == []


def test_feature_ids_that_repeat_are_made_to_differ(work):
    features = [({"id": None}, box(10, 50, 11, 51)), ({"id": 0}, box(11, 50, 12, 51))]
    result = work.join(work.write("p.csv", THREE_POINTS), work.geojson("z.geojson", features))
    assert result.column("zone_fid") == ["0", "1", ""]


def test_a_table_of_zones_with_no_header(work):
    result = work.join(work.write("p.csv", THREE_POINTS), work.write("z.csv", f'West,"{WEST}"\n'))
    assert result.column("field_1") == ["West", "", ""]


def test_a_prj_that_cannot_be_read(work):
    zones = two_zones(work / "z.shp")
    work.write("z.prj", "GEOGCS[cut")
    assert "its .prj cannot be" in work.join(work.write("p.csv", THREE_POINTS), zones).stderr


def simple_data(**values):
    data = "".join(f'<SimpleData name="{n}">{v}</SimpleData>' for n, v in values.items())
    return f'<SchemaData schemaUrl="#s">{data}</SchemaData>'


def plain_data(**values):
    return "".join(f'<Data name="{n}"><value>{v}</value></Data>' for n, v in values.items())


@pytest.mark.parametrize("name", ["p.kml", "p.kmz"])
@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (simple_data(code="007"), {"code": "007"}),
        (simple_data(known="a") + plain_data(other="b"), {"known": "a", "other": "b"}),
        (plain_data(**{"my col": "a<![CDATA[<b>]]> c"}), {"my_col": "a<b> c"}),
        (
            plain_data(tag="a") + plain_data(tag="b", TAG="c"),
            {"TAG": "c", "tag_2": "a", "tag_3": "b"},
        ),
        ('<Data name="a b"/>' + simple_data(c="d"), {"c": "d"}),
        (plain_data(код="a", имя="b"), {"код": "a", "имя": "b"}),
        (plain_data(name="a", begin="b"), {"Name": "own", "data_name": "a", "data_begin": "b"}),
    ],
)
def test_kml_keeps_its_data(work, name, data, expected):
    work.write(
        "p.kml",
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Schema id="s" name="s">'
        '<SimpleField name="known" type="string"/></Schema><Placemark><name>own</name>'
        f"<ExtendedData>{data}</ExtendedData><Point><coordinates>10.5,50.5</coordinates></Point>"
        "</Placemark></Document></kml>",
    )
    make_zip(work / "p.kmz", {"doc.kml": work / "p.kml"})
    [row] = work.join(name, work.two_zones()).rows()
    assert expected.items() <= row.items()


def esri_zone(work, geometry, wkid=4326):
    reply = {
        "geometryType": "esriGeometryPolygon",
        "spatialReference": {"wkid": wkid},
        "fields": [{"name": "zone", "type": "esriFieldTypeString"}],
        "features": [{"attributes": {"zone": "in"}, "geometry": geometry}],
    }
    return work.write("z.json", json.dumps(reply))


@pytest.mark.parametrize(
    ("curve", "bulge"),
    [
        ({"c": [[0, -1], [1, 0]]}, 1),
        ({"a": [[0, -1], [0, 0], 0, 1]}, 1),
        ({"a": [[0, -1], [0, 0], 0, 1, math.pi / 2, 1, 0.5]}, 0.5),
        ({"b": [[0, -1], [1, 1], [1, -1]]}, 0.75),
    ],
)
def test_esri_curves(work, curve, bulge):
    zones = esri_zone(work, {"curveRings": [[[-2, 0], [0, 1], curve, [-2, 0]]]})
    points = work.write("p.csv", f"lon,lat\n-1,0\n{bulge - 0.01},0\n{bulge + 0.01},0\n")
    assert work.join(points, zones).column("zone") == ["in", "in", ""]


@pytest.mark.parametrize(("wkid", "x", "y"), [(102100, 1168855, 6533322), (54009, 811000, 5920000)])
def test_esri_codes(work, wkid, x, y):
    zones = esri_zone(work, {"rings": box(x - 3e4, y - 3e4, x + 3e4, y + 3e4)["coordinates"]}, wkid)
    text = (work / zones).read_text()
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        work.write(zones, text.encode(encoding))
        assert work.join(work.write("p.csv", THREE_POINTS), zones).column("zone") == ["in", "", ""]


def test_quantized_esri_json_is_refused(work):
    reply = json.loads((work / esri_zone(work, {"rings": []})).read_text())
    zones = work.write("z.json", json.dumps({**reply, "transform": {"scale": [0.1, 0.1]}}))
    assert "quantized" in work.error("join", work.write("p.csv", THREE_POINTS), zones)


def test_a_document_of_a_kmz_that_nothing_links_to(work):
    kml = work / work.convert(work.two_zones(), "z.kml")
    zones = make_zip(work / "z.kmz", {"doc.kml": kml, "more.kml": kml})
    assert "does not link to more.kml" in work.join(work.write("p.csv", THREE_POINTS), zones).stderr


def test_geopackage_values_of_another_type(work):
    fields = {"n": (ogr.OFTInteger, ogr.OFSTNone)}
    zones = make_layer(work / "z.gpkg", [([1], WEST)], fields, lco=["SPATIAL_INDEX=NO"])
    query(work / zones, "UPDATE layer SET n = 'n/a'")
    told = work.join(work.write("p.csv", THREE_POINTS), zones).stderr
    assert 'column "n" has values that are not of its type' in told


@pytest.mark.parametrize("position", [[1], []])
def test_a_short_position_in_geojson(work, position):
    geometry = {"type": "MultiPolygon", "coordinates": [[[position, *SQUARE]], [SQUARE]]}
    result = work.join(
        work.write("p.csv", THREE_POINTS), work.geojson("z.geojson", [({}, geometry)])
    )
    assert "short or at the wrong depth" in result.stderr


def test_a_geojson_point_with_null_for_its_coordinates(work):
    features = [({}, point(10.5, 50.5)), ({}, {"type": "Point", "coordinates": None})]
    stats = work.stats("join", work.geojson("p.geojson", features), work.two_zones())
    assert (stats["matched"], stats["no_location"]) == (1, 1)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"coordinates": [[SQUARE], SQUARE]}, "wrong depth"),
        ({"coordinates": [[SQUARE], [[*SQUARE[:2], None, *SQUARE[2:]]]]}, "is null"),
        ({"coordinates": [[SQUARE], [[[None, None], *SQUARE]]]}, "is null"),
        ({"crs": {"type": "name", "properties": {"name": "EPSG:3857"}}}, "within a geometry"),
    ],
)
def test_odd_geojson_geometry(work, change, told):
    geometry = {"type": "MultiPolygon", "coordinates": [[SQUARE]], **change}
    zones = work.geojson("z.geojson", [({"coordinates": [1, [2]]}, geometry)])
    warnings = work.stats("join", work.write("p.csv", "lon,lat\n10.5,50.5\n"), zones)["warnings"]
    assert [told in warning for warning in warnings] == [True]


def test_gml_with_no_schema(work):
    member = (
        '<gml:featureMember><z:p><z:code>{}</z:code><z:g><gml:Point srsName="EPSG:{}">'
        "<gml:coordinates>10.5,50.5</gml:coordinates></gml:Point></z:g></z:p></gml:featureMember>"
    )
    members = member.format("007", 4326) + member.format("8", 3857)
    spaces = 'xmlns:z="z" xmlns:gml="http://www.opengis.net/gml"'
    points = work.write("p.gml", f"<z:FeatureCollection {spaces}>{members}</z:FeatureCollection>")
    result = work.join(points, work.two_zones())
    assert result.column("code") == ["007", "8"]
    assert "different systems (3857, 4326)" in result.stderr
