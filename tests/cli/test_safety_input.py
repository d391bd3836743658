"""A damaged file is an error, never a shorter result."""

import gzip
import re

import pytest
from harness import box, point
from layers import THREE_POINTS, WEST, make_zip, query

CUT_FILES = ["shp", "shx", "dbf", "gpkg", "fgb", "geojson", "geojsonl", "gml", "kml", "gz", "zip"]


def layer_of(work, role):
    def shape(i):
        return point(10.5, 50 + i / 999) if role == "points" else box(i / 9, 50, i / 9 + 0.1, 51)

    return work.geojson("whole.geojson", [({"n": f"number {i}"}, shape(i)) for i in range(900)])


def refusal(work, role, name):
    other = work.two_zones() if role == "points" else work.write("points.csv", THREE_POINTS)
    inputs = (name, other) if role == "points" else (other, name)
    work.write("out.csv", "earlier")
    line = work.error("join", *inputs, "-o", "out.csv", "--overwrite")
    assert (work / "out.csv").read_text() == "earlier"
    assert name in line
    return line


@pytest.mark.parametrize("role", ["points", "zones"])
@pytest.mark.parametrize("part", CUT_FILES)
def test_truncated_file(work, role, part):
    whole = layer_of(work, role)
    if part == "gz":
        lines = (work / work.convert(whole, "lines.geojsonl")).read_bytes()
        name = work.write("cut.geojsonl.gz", gzip.compress(lines))
    elif part == "zip":
        name = make_zip(work / "cut.zip", {whole: work / whole})
    else:
        name = work.convert(whole, "cut." + ("shp" if part in ("shx", "dbf") else part))
    victim = (work / name).with_suffix("." + part)
    content = victim.read_bytes()
    for size in len(content) - 6, len(content) * 2 // 3:
        victim.write_bytes(content[:size])
        refusal(work, role, name)


@pytest.mark.parametrize("prefix", ["", "/vsigzip/"])
def test_gzipped_csv_of_zones_that_gdal_would_take_for_shorter(work, prefix):
    packed = gzip.compress(f'zone,WKT\nWest,"{WEST}"\n'.encode())
    zones = prefix + work.write("zones.csv.gz", packed)
    assert work.join("-", zones, stdin=THREE_POINTS.encode()).column("zone")[0] == "West"
    for damaged in packed + packed[:5], packed[:-8] + b"crc?" + packed[-4:]:
        work.write("zones.csv.gz", damaged)
        refusal(work, "zones", zones)


def test_flatgeobuf_cut_between_features(work):
    whole = layer_of(work, "points")
    options = ["-lco", "SPATIAL_INDEX=NO"]
    size = (work / work.convert(whole, "few.fgb", "-limit", "500", *options)).stat().st_size
    name = work.convert(whole, "cut.fgb", *options)
    work.write(name, (work / name).read_bytes()[:size])
    assert "after 500" in refusal(work, "points", name)


def test_truncated_shapefile_with_no_index(work):
    name = work.convert(layer_of(work, "zones"), "cut.shp")
    (work / "cut.shx").unlink()
    work.write(name, (work / name).read_bytes()[: 100 + 136 * 400])
    refusal(work, "zones", name)


def test_dbf_of_another_shapefile(work):
    whole = layer_of(work, "zones")
    work.convert(whole, "few.shp", "-limit", "500")
    name = work.convert(whole, "mixed.shp")
    (work / "few.dbf").replace(work / "mixed.dbf")
    assert "900 shapes but its .dbf has 500" in refusal(work, "zones", name)


@pytest.mark.parametrize("role", ["points", "zones"])
def test_geometry_that_gdal_only_logs_as_unreadable(work, role):
    name = work.convert(layer_of(work, role), "bad.gpkg", "-lco", "SPATIAL_INDEX=NO")
    query(work / name, "UPDATE whole SET geom = substr(geom, 1, length(geom) - 9) WHERE fid = 700")
    assert re.search("after 699 features|feature 700", refusal(work, role, name))


def test_zip_with_a_changed_byte(work):
    name = work.convert(layer_of(work, "zones"), "zones.shp")
    parts = {part.name: part for part in work.folder.glob("zones.*")}
    name = make_zip(work / "bad.zip", parts, compressed=False)
    work.write(name, (work / name).read_bytes().replace(b"number 700", b"number 007"))
    assert "checksum" in refusal(work, "zones", name)


@pytest.mark.parametrize("role", ["points", "zones"])
def test_view_that_recurses_for_ever(work, role):
    name = work.convert(layer_of(work, role), "loop.gpkg")
    endless = "WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"
    query(work / name, f"CREATE VIEW v AS SELECT fid, geom FROM whole WHERE fid < ({endless})")
    for table in "gpkg_contents", "gpkg_geometry_columns":
        query(work / name, f"UPDATE {table} SET table_name = 'v'")
    assert "recursive view" in refusal(work, role, name)
