"""Points from archives, pipes, addresses and several files at once."""

import functools
import gzip
import http.server
import io
import os
import random
import threading
import zipfile

import pytest
from harness import point
from osgeo import ogr

HEADER = b"id,lat,lon\n"
TEXT = HEADER + b"1,50.5,10.5\n2,50.5,11.5\n"


def long_text():
    chance = random.Random(1)
    return HEADER + b"".join(b"%d,50.5,10.5\n" % chance.getrandbits(60) for _ in range(40_000))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", method) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return archive.getvalue()


PACKED = {
    "plain": TEXT,
    "gzip": gzip.compress(TEXT),
    "gzip members": gzip.compress(TEXT[:15]) + gzip.compress(b"") + gzip.compress(TEXT[15:]),
    "padded gzip": gzip.compress(TEXT) + bytes(512),
    "zip": zipped({"readme.txt": "Hello", "data/p.csv": TEXT, "__MACOSX/._p.csv": "x"}),
}


@pytest.mark.parametrize("form", PACKED)
@pytest.mark.parametrize("piped", [False, True])
def test_packing_is_known_by_content(work, form, piped):
    points = "-" if piped else work.write("download", PACKED[form])
    result = work.join(points, work.two_zones(), stdin=PACKED[form])
    assert result.column("zone") == ["West", "East"]


def test_named_pipe(work):
    os.mkfifo(work / "pipe")
    threading.Thread(target=(work / "pipe").write_bytes, args=[TEXT], daemon=True).start()
    assert work.join("pipe", work.two_zones()).column("zone") == ["West", "East"]


def test_other_formats_are_refused_on_a_pipe(work):
    message = work.error("join", "-", work.two_zones(), stdin=b'{"type": "FeatureCollection"}')
    assert "standard input: what it holds cannot be read from a pipe" in message


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


DAMAGED = {
    "gzip cut in half": lambda text: gzip.compress(text)[:200_000],
    "gzip without its last byte": lambda text: gzip.compress(text)[:-1],
    "gzip with a wrong checksum": lambda text: flipped(gzip.compress(text), -6),
    "gzip cut in a second member": lambda text: gzip.compress(text) + b"\x1f\x8b\x08",
    "zip cut in half": lambda text: zipped({"p.csv": text})[:200_000],
    "zip with a changed bit": lambda text: flipped(zipped({"p.csv": text}), 200_000),
    "stored zip with a changed bit": lambda text: flipped(
        zipped({"p.csv": text}, zipfile.ZIP_STORED), 200_000
    ),
}


@pytest.mark.parametrize("damage", DAMAGED)
def test_damage_is_an_error_not_a_shorter_result(work, damage):
    points = work.write("broken", DAMAGED[damage](long_text()))
    assert "broken: " in work.error("join", points, work.two_zones(), "-o", "out.csv")


def test_zip_of_several_tables_needs_a_choice(work):
    points = work.write("p.zip", zipped({"stops.txt": TEXT, "shapes.txt": "shape,lon,lat\n"}))
    message = work.error("join", points, work.two_zones())
    assert all(word in message for word in ("--points-layer", "stops.txt", "shapes.txt"))
    assert len(work.join(points, "zones.geojson", "--points-layer", "stops").rows()) == 2


def test_vsi_paths(work):
    work.write("p.zip", zipped({"p.csv": TEXT}))
    work.write("p.csv.gz", gzip.compress(TEXT))
    for path in ("/vsizip/p.zip/p.csv", "/vsigzip/p.csv.gz"):
        assert work.join(path, work.two_zones()).column("zone") == ["West", "East"]


class Files(http.server.SimpleHTTPRequestHandler):
    """Breaks off in the middle of any file called cut.csv."""

    def copyfile(self, source, outputfile):
        outputfile.write(source.read(500_000 if "cut.csv" in self.path else -1))

    def log_message(self, *_):
        pass


def test_url(work):
    work.write("p.csv.gz", gzip.compress(long_text()))
    work.write("cut.csv", long_text())
    handler = functools.partial(Files, directory=work.folder)
    direct = {"env": {**os.environ, "no_proxy": "127.0.0.1"}}
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        site = f"http://127.0.0.1:{server.server_port}"
        whole = work.join(f"{site}/p.csv.gz", work.two_zones(), **direct)
        message = work.error("join", f"{site}/cut.csv", "zones.geojson", "-o", "o.csv", **direct)
        server.shutdown()
    assert whole.column("zone") == ["West"] * 40_000
    assert "cut.csv" in message


def test_several_files_are_matched_by_column_name(work):
    files = [work.write(f"{day}.csv", f"id,lat,lon\n{day},50.5,10.5\n") for day in range(12)]
    files.append(work.write("empty.csv", HEADER))
    files.append(work.write("other.csv", 'LON;LAT;ID\n11.5;50.5;"a,b"\n'))
    result = work.join(*files, work.two_zones())
    assert result.column("id") == [*map(str, range(12)), "a,b"]
    assert result.column("zone") == ["West"] * 12 + ["East"]


def test_several_files_share_their_types(work):
    texts = [work.write(f"{n}.csv", f"n,lat,lon\n{n},50.5,10.5\n") for n in ("1.50", "007")]
    layers = [work.geojson(f"{n}.geojson", [({"n": n}, point(10.5, 50.5))]) for n in (1, 2.5)]
    for files, expected in ((texts, ["1.50", "007"]), (layers, [1.0, 2.5])):
        work.join(*files, work.two_zones(), "-o", "out.gpkg", "--overwrite")
        output = ogr.Open(str(work / "out.gpkg"))
        assert [feature["n"] for feature in output.GetLayer()] == expected


def test_files_that_differ_are_refused(work):
    zones = work.two_zones()
    other = work.write("b.csv", "key,lat,lon\n1,50.5,10.5\n")
    assert 'b.csv: its columns differ from the first file\'s: it lacks "id"' in work.error(
        "join", work.write("a.csv", TEXT), other, zones
    )
    degrees = work.geojson("a.geojson", [({}, point(10.5, 50.5))])
    metres = work.convert(degrees, "b.geojson", "-t_srs", "EPSG:3857")
    assert "b.geojson: its CRS differs" in work.error("join", degrees, metres, zones)


@pytest.mark.parametrize(
    ("points", "zones", "options", "read", "matched"),
    [
        ("nyc/uber-raw-data-apr14.csv.gz", "nyc/taxi_zones.zip", [], 564_516, 554_490),
        ("paris/adresses-75.csv.gz", "paris/cadastre-75118-parcelles.json", [], 158_048, 12_046),
        ("world/cities15000.zip", None, ["--no-header", "--x", 6, "--y", 5], 25_478, None),
        ("gpx/unter_bunderspitz.gpx", None, [], 565, 565),
        ("gpx/indianapolis_circuit.gpx", None, [], 3_335, 3_335),
        ("gpx/wisconsin_road_race.gpx", None, [], 10_411, 10_411),
    ],
)
def test_real_files_join_as_they_are(work, shared, points, zones, options, read, matched):
    zones = shared / (zones or "world/ne_50m_admin_0_countries.zip")
    stats = work.stats("join", shared / points, zones, "-o", os.devnull, "-f", "CSV", *options)
    assert (stats["read"], stats["no_location"]) == (read, 0)
    # The countries' coasts are too coarse for every port.
    assert stats["matched"] == matched if matched else stats["matched"] > 0.9 * read


def test_stated_crs_overrides_those_of_several_files(work):
    first = work.geojson("a.geojson", [({}, point(10.5, 50.5))])
    mislabelled = work.convert(first, "b.geojson", "-a_srs", "EPSG:3857")
    result = work.join(first, mislabelled, work.two_zones(), "--points-crs", "EPSG:4326")
    assert result.column("zone") == ["West", "West"]


@pytest.mark.parametrize("header", [b"lon,lat", b"x,y"])
def test_messages_name_standard_input(work, header):
    result = work.join("-", work.two_zones(), stdin=header + b"\n10.5,50.5\n")
    assert result.stderr.startswith("note: standard input: ")
