"""A file cannot reach other files or the network, while what the user names can."""

import functools
import http.server
import os
import subprocess
import threading

import pytest
from harness import BINARY, box
from layers import THREE_POINTS, make_zip, query, two_zones
from osgeo import ogr, osr

MERCATOR = osr.SpatialReference()
MERCATOR.ImportFromEPSG(3857)
FOUND = ["West", "East", ""]


@pytest.fixture
def server(work, monkeypatch):
    """Serves the workspace on loopback, and lists what was asked for."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    requests = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.path)

        def log_message(self, *_):
            pass

    handler = functools.partial(Handler, directory=work.folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as mock:
        mock.requests = requests
        mock.url = f"http://127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, args=[0.01]).start()
        yield mock
        mock.shutdown()


@pytest.fixture
def points(work):
    return work.write("points.csv", THREE_POINTS)


def zones_with_crs(work, crs):
    return work.geojson("linked.geojson", [({"zone": "West"}, box(10, 50, 11, 51))], crs=crs)


@pytest.mark.parametrize("name", ["zones.vrt", "zones.shp", "zones.geojson.json", "zones.zip"])
def test_vrt_under_any_name(work, points, server, name):
    layers = "".join(
        f'<OGRVRTLayer name="zones"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
        for source in (f"/vsicurl/{server.url}/{work.two_zones()}", work / work.two_zones())
    )
    work.write(name, f"<OGRVRTDataSource>{layers}</OGRVRTDataSource>")
    if name.endswith("zip"):
        make_zip(work / name, {"zones.gpkg": (work / name).rename(work / "inner")})
    assert "VRT" in work.error("join", points, name)
    assert server.requests == []


@pytest.mark.parametrize("from_url", [False, True])
def test_geojson_crs_link(work, points, server, from_url):
    link = f"{server.url}/{work.write('crs.wkt', MERCATOR.ExportToWkt())}"
    zones = zones_with_crs(work, {"type": "link", "properties": {"href": link}})
    result = work.join(points, f"{server.url}/{zones}" if from_url else zones)
    assert result.column("zone") == ["West", "", ""]
    assert "not followed" in result.stderr
    assert "/crs.wkt" not in server.requests


def test_geojson_crs_name_that_is_a_file_or_url(work, points, server):
    file = work.write("crs.wkt", MERCATOR.ExportToWkt())
    for name in str(work / file), f"{server.url}/{file}", f"/vsicurl/{server.url}/{file}":
        zones = zones_with_crs(work, {"type": "name", "properties": {"name": name}})
        assert work.join(points, zones).column("zone") == ["West", "", ""]
    assert server.requests == []


def test_gml_schema_location(work, points, server):
    gml = work / work.convert(work.two_zones(), "zones.gml")
    (work / "zones.xsd").unlink()
    ask = "SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=zones"
    text = gml.read_text().replace("ogr:FeatureCollection", "wfs:FeatureCollection")
    gml.write_text(text.replace(" zones.xsd", f" {server.url}/wfs?{ask}"))
    before = work.files()
    assert work.join(points, gml).column("zone") == FOUND
    assert (server.requests, work.files()) == ([], before)


def test_gml_schema_that_includes_another_file(work, points):
    work.convert(work.two_zones(), "zones.gml")
    schema = (work / "zones.xsd").read_text()
    extra = '<xs:element name="secret" type="xs:string"/><xs:element name="zone"'
    work.write("other.xsd", schema.replace('<xs:element name="zone"', extra))
    opening = schema[: schema.index(">", schema.index("<xs:schema")) + 1]
    work.write("zones.xsd", opening + '<xs:include schemaLocation="other.xsd"/></xs:schema>')
    result = work.join(points, "zones.gml")
    assert result.column("zone") == FOUND
    assert "secret" not in result.stdout


def test_mapinfo_view(work, points):
    view = '!Table\n!Version 100\nOpen Table "a" Hide\nOpen Table "b" Hide\nCreate View v As\n'
    assert "reads other files" in work.error("join", points, work.write("zones.tab", view))


def test_virtual_table_in_a_geopackage(work, points):
    secret = work / work.write("secret.txt", "word\nhidden\n")
    path = work / two_zones(work / "zones.gpkg")
    source = ogr.Open(str(path), 1)
    source.ExecuteSQL(f"CREATE VIRTUAL TABLE leak USING VirtualText('{secret}', 'UTF-8')")
    del source
    query(path, "CREATE VIEW spy AS SELECT fid, geom, word FROM layer, leak")
    query(path, "UPDATE gpkg_contents SET table_name = 'spy'")
    query(path, "UPDATE gpkg_geometry_columns SET table_name = 'spy'")
    assert "hidden" not in work.error("join", points, path, "--zones-layer", "spy")


def test_named_pipe_as_zones_does_not_hang(work, points):
    os.mkfifo(work / "zones.geojson")
    assert "pipe" in work.error("join", points, "zones.geojson")


@pytest.mark.parametrize("prefix", ["", "/vsicurl/"])
def test_url_on_the_command_line(work, points, server, prefix):
    zones = f"{prefix}{server.url}/{work.two_zones()}"
    assert work.join(points, zones).column("zone") == FOUND


@pytest.mark.parametrize("extension", ["geojson", "gpkg", "shp", "shp.zip"])
def test_server_that_sends_only_whole_files(work, points, server, extension):
    features = [({"zone": os.urandom(30).hex()}, box(i, 50, i + 1, 51)) for i in range(2000)]
    zones = work.convert(work.geojson("many.json", features), f"zones.{extension}")
    assert work.join(points, f"{server.url}/{zones}").stdout == work.join(points, zones).stdout


def test_vsi_path_on_the_command_line(work, points):
    make_zip(work / "z.zip", {"in/zones.geojson": work / work.two_zones()})
    assert work.join(points, "/vsizip/z.zip/in/zones.geojson").column("zone") == FOUND


def test_passwords_stay_out_of_messages(work, points, server):
    url = server.url.replace("//", "//ann:hunter2@")
    database = f"PG:host={work.folder} user=ann password=hunter2"
    for zones in f"{url}/none.gpkg", database, database.replace("=hunter2", "='a hunter2'"):
        assert "hunter2" not in work.error("join", points, zones)
    assert "hunter2" not in work.error("join", points, work.two_zones(), "-o", database)
    result = work.join(points, f"{url}/{work.two_zones()}", "--stats", "stats.json")
    assert "hunter2" not in result.stderr + (work / "stats.json").read_text()


def test_vsicurl_path_inside_a_file(work, points, server):
    """A schema that the user names may include others, but not from the network."""
    gml = work.convert(work.two_zones(), "zones.gml")
    schema = (work / "zones.xsd").read_text()
    opening = schema[: schema.index(">", schema.index("<xs:schema")) + 1]
    include = f'<xs:include schemaLocation="/vsicurl/{server.url}/zones.xsd"/>'
    named = work.write("named.xsd", f"{opening}{include}</xs:schema>")
    command = [BINARY, "join", points, gml, "--zones-oo", f"XSD={named}"]
    assert subprocess.run(command, cwd=work.folder, capture_output=True).returncode in (0, 1)
    assert server.requests == []
