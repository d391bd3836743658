"""No member of a zip or folder hides another, and none escapes its checksum."""

import json
import struct
import zipfile
import zlib

import pytest
from harness import box, point
from layers import THREE_POINTS, WEST, two_zones

ZONES_OF_THREE = ["West", "East", ""]


def collection(geometry):
    feature = {"type": "Feature", "properties": {"zone": "JSON"}, "geometry": geometry}
    return json.dumps({"type": "FeatureCollection", "features": [feature]})


def container(work, kind, members):
    if kind == "folder":
        (work / "data").mkdir()
        for name, content in members.items():
            work.write(f"data/{name}", content)
        return "data"
    with zipfile.ZipFile(work / "data.zip", "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return "data.zip"


@pytest.mark.parametrize("kind", ["zip", "folder"])
def test_two_members_with_points_need_a_choice(work, kind):
    members = {"fixes.csv": THREE_POINTS, "depot.geojson": collection(point(11.5, 50.5))}
    data, zones = container(work, kind, members), work.two_zones()
    assert 'from "depot.geojson", "fixes.csv"' in work.error("join", data, zones)
    assert work.join(data, zones, "--points-layer", "fixes.csv").column("zone") == ZONES_OF_THREE
    assert work.join(data, zones, "--points-layer", "depot.geojson").column("zone_zone") == ["East"]
    described = work.run("info", data).stdout
    assert "depot" in described and "fixes.csv" in described


@pytest.mark.parametrize("kind", ["zip", "folder"])
def test_members_of_other_kinds_hide_nothing_and_are_named(work, kind):
    members = {
        "fixes.csv": THREE_POINTS,
        "datapackage.json": '{"name": "fixes"}',
        "terms.txt": 'Use "as is.\n',
        "area.geojson": collection(box(10, 50, 11, 51)),
    }
    data = container(work, kind, members)
    result = work.join(data, data)
    assert result.column("zone") == ["JSON", "", ""]
    assert 'read "fixes.csv", and not "area.geojson", "datapackage.json"' in result.stderr


def test_a_table_of_zones_is_not_hidden(work):
    zones = f'zone,shape\nTable,"{WEST}"\n'
    points = work.write("p.csv", THREE_POINTS)
    data = container(work, "zip", {"z.csv": zones, "depot.geojson": collection(point(1, 1))})
    assert work.join(points, data).column("zone") == ["Table", "", ""]
    data = container(work, "zip", {"z.csv": zones, "z.geojson": collection(box(10, 50, 11, 51))})
    assert '--zones-layer from "z", "z.csv"' in work.error("join", points, data)


def test_a_zip_within_a_zip(work):
    inner = (work / container(work, "zip", {"more.csv": THREE_POINTS})).read_bytes()
    data = container(work, "zip", {"fixes.csv": THREE_POINTS, "inner.zip": inner})
    result = work.join(data, work.two_zones())
    assert result.column("zone") == 2 * ZONES_OF_THREE
    assert 'read "fixes.csv", "inner.zip/more.csv"' in result.stderr


def write_zip(work, members, method, damaged=False, name="a.zip"):
    """Names are bytes, and are stored as they are. Damage turns West into Best."""
    body = listing = b""
    for member, content in members:
        crc = zlib.crc32(content)
        data = content.replace(b"West", b"Best") if damaged else content
        packer = zlib.compressobj(wbits=-15, strategy=zlib.Z_HUFFMAN_ONLY)  # Also Deflate64.
        packed = packer.compress(data) + packer.flush() if method else data
        head = struct.pack(
            "<5H3I2H", 21, 0, method, 0, 33, crc, len(packed), len(data), len(member), 0
        )
        listing += b"PK\1\2\x14\0" + head + struct.pack("<3H2I", 0, 0, 0, 0, len(body)) + member
        body += b"PK\3\4" + head + member + packed
    end = struct.pack("<4H2IH", 0, 0, len(members), len(members), len(listing), len(body), 0)
    return work.write(name, body + listing + b"PK\5\6" + end)


@pytest.mark.parametrize(
    ("stem", "method", "path"),
    [
        (b"M\x81nchen", 0, "a.zip"),
        (b"data\\z", 8, "a.zip"),
        (b"./z", 8, "a.zip"),
        (b"M\x81nchen", 9, "a.zip"),
        (b"z", 0, "/vsizip/a.zip/z.{}"),
        (b"z", 8, "/vsizip/{{a.zip}}/z.{}"),
        (b"z", 0, "/vsizip/a.zip"),
    ],
)
@pytest.mark.parametrize("kind", ["shp", "csv", "points"])
def test_every_way_into_a_zip_checks_it(work, stem, method, path, kind):
    zones, points = two_zones(work / "z.shp"), work.write("p.csv", THREE_POINTS)
    contents = {
        "shp": {e: (work / f"z.{e}").read_bytes() for e in ("shp", "shx", "dbf", "prj")},
        "csv": {"csv": f'zone,WKT\nWest,"{WEST}"\n'.encode()},
        "points": {"csv": b"lon,lat,note\n10.5,50.5,West\n"},
    }[kind]
    members = [(stem + b"." + e.encode(), content) for e, content in contents.items()]
    path = path.format(next(iter(contents)))
    arguments = (path, zones) if kind == "points" else (points, path)
    write_zip(work, members, method)
    assert work.join(*arguments).column("zone")[0] == "West"
    write_zip(work, members, method, damaged=True)
    assert "does not match its checksum" in work.error("join", *arguments)


def test_a_kmz_is_checked(work):
    kml = (work / work.convert(work.two_zones(), "z.kml")).read_bytes()
    zones = write_zip(work, [(b"doc.kml", kml)], 0, damaged=True, name="z.kmz")
    assert "checksum" in work.error("join", work.write("p.csv", THREE_POINTS), zones)


def test_two_members_of_one_name_are_refused(work):
    data = write_zip(work, [(b"p.csv", THREE_POINTS.encode()), (b"p.csv", b"lon,lat\n1,1\n")], 0)
    assert 'two members named "p.csv"' in work.error("join", data, work.two_zones())
