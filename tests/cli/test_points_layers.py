"""Points from the formats that GDAL reads."""

import json
import sqlite3
import zipfile

import pytest
from harness import box, point
from layers import make_zip
from osgeo import ogr

TWO = [({"code": "007"}, point(10.123456789012, 50.5)), ({"code": "b"}, point(11.5, 50.5))]


def sheets(work, name, **tables):
    """Writes rows under their header, or as they are where the header is None."""
    book = ogr.GetDriverByName(name.split(".")[1].upper()).CreateDataSource(str(work / name))
    for title, (header, *rows) in tables.items():
        layer = book.CreateLayer(title, geom_type=ogr.wkbNone)
        for i, value in enumerate(rows[-1]):
            kind = ogr.OFTString if isinstance(value, str) else ogr.OFTReal
            layer.CreateField(ogr.FieldDefn(header[i] if header else f"Field{i + 1}", kind))
        for row in rows:
            feature = ogr.Feature(layer.GetLayerDefn())
            for i, value in enumerate(row):
                feature.SetField(i, value)
            layer.CreateFeature(feature)
    return name


@pytest.mark.parametrize(
    "name", ["p.geojsonl", "p.gpkg", "p.shp", "p.shp.zip", "p.kml", "p.kmz", "p.fgb", "p.gml"]
)
def test_format(work, name):
    precise = ["-lco", "COORDINATE_PRECISION=15"] if name.endswith("geojsonl") else []
    points = work.convert(work.geojson("source.geojson", TWO), name.replace("kmz", "kml"), *precise)
    if name.endswith("kmz"):  # Not every GDAL writes one.
        points = make_zip(work / name, {"doc.kml": work / points})
    rows = work.join(points, work.two_zones()).rows()
    found = sorted((row["code"], row["longitude"], row["zone"]) for row in rows)
    assert found == [("007", "10.123456789012", "West"), ("b", "11.5", "East")]


@pytest.mark.parametrize("name", ["p.geojson", "p.gpkg"])
def test_multipoints_and_missing_geometries(work, name):
    shapes = [
        {"type": "MultiPoint", "coordinates": [[10.5, 50.5], [11.5, 50.5]]},
        None,
        {"type": "MultiPoint", "coordinates": []},
        box(10.1, 50.1, 10.2, 50.2),
        point(11.5, 50.5, 120.25),
    ]
    source = work.geojson("source.geojson", [({"n": n}, shape) for n, shape in enumerate(shapes)])
    result = work.join(work.convert(source, name), work.two_zones())
    assert result.column("n") == ["0", "0", "1", "2", "3", "4"]
    assert result.column("zone") == ["West", "East", "", "", "", "East"]
    assert result.column("z")[-1] == "120.25"
    assert "1 feature with lines or polygons" in result.stderr


@pytest.mark.parametrize("name", ["p.shp", "p.gpkg"])
def test_projected_points_keep_z_and_m(work, name):
    source = work.write("source.csv", "WKT,x\nPOINT ZM (1168855 6533322 3.5 4.5),own\n")
    options = ["-a_srs", "EPSG:3857", "-nlt", "POINTZM", "-select", "x"]
    (row,) = work.join(work.convert(source, name, *options), work.two_zones()).rows()
    names = ["x", "point_x", "point_y", "z", "m", "zone"]
    assert [row[name] for name in names] == ["own", "1168855", "6533322", "3.5", "4.5", "West"]


def test_geometry_wins_over_stale_fields_in_the_next_join_too(work):
    points = work.geojson("p.geojson", [({"lat": 50.5, "lon": 10.5}, point(11.5, 50.5))])
    work.join(points, work.two_zones(), "-o", "once.csv")
    (row,) = work.join("once.csv", "zones.geojson").rows()
    assert row["zone"] == row["zone_zone"] == "East"
    assert work.join(points, "zones.geojson", "--x", "lon", "--y", "lat").column("zone") == ["West"]


def test_named_fid_column_is_a_field(work):
    source = work.geojson("source.geojson", [({"stop": 4711}, point(10.5, 50.5))])
    points = work.convert(source, "p.gpkg", "-lco", "FID=stop")
    assert work.join(points, work.two_zones()).column("stop") == ["4711"]


def test_geopackage_read_directly_equals_gdals_reading(work):
    values = {"i": -3, "big": 2**62, "r": 0.1, "s": "é,\n", "e": "", "b": True, "l": [1, 2]}
    values |= {"d": "2024-02-29", "t": "2024-02-29T10:00:00.120+05:30"}
    features = [(values, point(10.5, 50.5)), ({}, None), *[(values, point(11.5, 50.5))] * 9000]
    points = work.convert(
        work.geojson("source.geojson", features), "p.gpkg", "-lco", "SPATIAL_INDEX=NO"
    )
    with sqlite3.connect(work / points) as database:
        database.executescript("""
            ALTER TABLE source ADD COLUMN "a ""b" BLOB;
            ALTER TABLE source ADD COLUMN f FLOAT;
            UPDATE source SET "a ""b" = x'00FF', f = 0.1 WHERE fid = 1;
            UPDATE source SET i = 'x', r = '7 m', s = CAST(x'E9' AS TEXT), "a ""b" = x''
              WHERE fid = 3;
            UPDATE source SET i = 2.5, s = x'41', t = '2024-02-29 10:00', b = 0 WHERE fid = 4;
            UPDATE source SET geom = x'47500011E61000000101000000000000000000F87F000000000000F87F'
              WHERE fid = 5;
            UPDATE source SET geom = x'47500000000010E6000000000140250000000000004049400000000000'
              WHERE fid = 6;
        """)
    direct = work.join(points, work.two_zones())
    assert direct.stdout == work.join(points, "zones.geojson", "--points-where", "1 = 1").stdout
    assert direct.column("zone")[:7] == ["West", "", "East", "East", "", "West", "East"]
    assert direct.column("t")[0] == values["t"]


@pytest.mark.parametrize("name", ["p.gpkg", "p.geojson", "p.fgb"])
def test_truncated_layer_is_an_error(work, name):
    points = work.convert(work.geojson("source.geojson", TWO * 3000), name)
    whole = (work / points).read_bytes()
    work.write(points, whole[: len(whole) * 3 // 4])
    assert name in work.error("join", points, work.two_zones(), "-o", "out.csv")


@pytest.mark.parametrize("name", ["p.xlsx", "p.ods"])
@pytest.mark.parametrize(
    "table",
    [
        [("code", "Lat", "Lon"), ("007", 50.5, 10.5), (), ("b", 50.5, 11.5)],
        [("code", "Lat", "Lon"), ("007", "50,5", "10,5"), ("b", "50°30'N", "11°30'E")],
        [None, ("Survey",), (), ("code", "Lat", "Lon"), ("007", "50.5", "10.5"), ("b", "51", "12")],
    ],
    ids=["numbers", "text", "title"],
)
def test_spreadsheet(work, name, table):
    points = sheets(work, name, notes=[("note",), ("Hello",)], data=table)
    result = work.join(points, work.two_zones())
    assert result.column("code") == ["007", "b"]
    assert result.column("zone") == ["West", "East"]


def test_two_sheets_need_a_choice(work):
    table = [("lat", "lon"), (50.5, 10.5)]
    points = sheets(work, "p.xlsx", may=table, june=table)
    assert '--points-layer from "may", "june"' in work.error("join", points, work.two_zones())
    assert work.join(points, "zones.geojson", "--points-layer", "june").column("zone") == ["West"]


def test_table_without_geometry(work):
    points = work.geojson("p.geojson", [({"lat": 50.5, "lng": 11.5}, None)])
    for name in (points, work.convert(points, "p.gpkg", "-nlt", "NONE")):
        assert work.join(name, work.two_zones()).column("zone") == ["East"]


WAYPOINT = '<wpt lat="50.5" lon="10.5"/>'
ROUTE = '<rte><rtept lat="40.5" lon="10.5"/></rte>'
TRACK = '<trk><trkseg><trkpt lat="50.5" lon="11.5"/></trkseg></trk>'


@pytest.mark.parametrize(
    ("content", "zone", "unread"),
    [
        (TRACK, "East", []),
        (ROUTE, "", []),
        (ROUTE + TRACK, "East", ["route_points"]),
        (WAYPOINT + ROUTE + TRACK, "West", ["track_points", "route_points"]),
    ],
)
def test_gpx_names_what_it_leaves_out(work, content, zone, unread):
    points = work.write("p.gpx", f'<?xml version="1.0"?><gpx version="1.1">{content}</gpx>')
    result = work.join(points, work.two_zones())
    assert result.column("zone") == [zone]
    assert ("--points-layer" in result.stderr) == bool(unread)
    assert all(name in result.stderr for name in unread)


@pytest.mark.parametrize("encoding", ["utf-16", "windows-1251"])
def test_markup_in_other_encodings(work, encoding):
    gpx = f'<?xml version="1.0" encoding="{encoding}"?><gpx version="1.1">'
    gpx += '<wpt lat="50.5" lon="10.5"><name>Москва</name></wpt></gpx>'
    geojson = (work / work.geojson("p.json", [({"name": "?"}, point(10.5, 50.5))])).read_text()
    for name, text in (("p.gpx", gpx), ("p.json", geojson.replace("?", "Москва"))):
        result = work.join(work.write(name, text.encode(encoding)), work.two_zones())
        assert (result.column("name"), result.column("zone")) == (["Москва"], ["West"])


def test_kml_folders_are_all_read(work):
    folders = "".join(
        f"<Folder><name>{name}</name><Placemark><name>{name}</name>"
        f"<Point><coordinates>{lon},50.5</coordinates></Point></Placemark></Folder>"
        for name, lon in (("shops", 10.5), ("schools", 11.5))
    )
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    with zipfile.ZipFile(work / "p.kmz", "w") as archive:
        archive.writestr("doc.kml", kml)
    for points in (work.write("p.kml", kml), "p.kmz"):
        result = work.join(points, work.two_zones())
        assert result.column("Name") == ["shops", "schools"]
        assert result.column("zone") == ["West", "East"]


def test_polygons_for_points_suggest_the_order(work):
    message = work.error("join", work.two_zones(), "zones.geojson")
    assert "holds polygons, not points; check the order of the arguments" in message


def gpx_track(work, name, *contents):
    fixes = "".join(f'<trkpt lat="50.5" lon="10.5">{each}</trkpt>' for each in contents)
    start = '<?xml version="1.0"?><gpx version="1.1" xmlns:g="urn:garmin">'
    return work.write(name, f"{start}<trk><trkseg>{fixes}</trkseg></trk></gpx>")


def test_gpx_has_the_columns_in_use_and_its_extensions(work):
    pulse = "<extensions><power>{}</power><g:More><g:hr>{}</g:hr>{}</g:More></extensions>"
    first = "<ele>1.5</ele>" + pulse.format(200, 140, "")
    ride = gpx_track(work, "ride.gpx", first, pulse.format(7.5, 99, "<g:cad>80</g:cad>"), "")
    result = work.join(ride, work.two_zones())
    assert [line.split(",")[3:-4] for line in result.stdout.splitlines()] == [
        ["ele", "power", "cad", "hr"],
        ["1.5", "200", "", "140"],
        ["", "7.5", "80", "99"],
        ["", "", "", ""],
    ]
    assert "warning" not in result.stderr
    both = work.join(gpx_track(work, "walk.gpx", "<name>gate</name>"), ride, "zones.geojson")
    assert both.column("name") == ["gate", "", "", ""]
    assert both.column("hr") == ["", "140", "99", ""]


def test_kml_has_the_columns_in_use(work):
    mark = "<name>a</name><visibility>0</visibility><Point><coordinates>10.5,50.5</coordinates>"
    kml = f"<kml><Document><Placemark>{mark}</Point></Placemark></Document></kml>"
    (row,) = work.join(work.write("p.kml", kml), work.two_zones()).rows()
    assert list(row)[:3] == ["Name", "visibility", "longitude"]


@pytest.mark.parametrize("ids", [[77, 99], [0, 5], ["a", "b"]])
def test_geojson_ids_are_kept(work, ids):
    features = [{"type": "Feature", "id": i, "geometry": point(10.5, 50.5)} for i in ids]
    points = work.write("p.json", json.dumps({"type": "FeatureCollection", "features": features}))
    assert work.join(points, work.two_zones()).column("id") == [str(i) for i in ids]


def test_stray_byte_in_json_on_one_line_spoils_no_other_value(work):
    names = ["Köln", "Zürich", "caf?"]
    text = (
        work / work.geojson("p.json", [({"n": i}, point(10.5, 50.5)) for i in range(3)])
    ).read_text()
    for i, name in enumerate(names):
        text = text.replace(f'"n": {i}', f'"n": "{name}"')
    points = work.write("p.json", text.encode().replace(b"?", b"\xe9"))
    assert work.join(points, work.two_zones()).column("n") == ["Köln", "Zürich", "café"]


def test_geopackage_time_with_an_offset_draws_no_warning(work):
    moment = "2024-02-29T10:00:00.120+05:30"
    points = work.convert(work.geojson("p.json", [({"t": moment}, point(10.5, 50.5))]), "p.gpkg")
    result = work.join(points, work.two_zones(), "-q")
    assert (result.column("t"), result.stderr) == ([moment], "")
