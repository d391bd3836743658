"""What lies beside an output, and what shares a GeoPackage with it."""

import json
import subprocess
import sys

import pytest
from harness import point
from layers import THREE_POINTS, many_points, needs_libkml, query, read_layer, two_zones
from osgeo import ogr
from precomputed import check_geopackage

# An editor in WAL mode that ends without a checkpoint.
EDITOR = """import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None)
database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE edit(a); DELETE FROM t")
os._exit(0)"""


@pytest.mark.parametrize(
    ("real", "named", "options"),
    [
        ("a.gpkg", "latest.gpkg", []),
        ("A.GPKG", "A.GPKG", []),
        ("a.db", "a.db", ["-f", "SQLite"]),
    ],
)
def test_an_earlier_wal_goes_with_its_file(work, real, named, options):
    common = [work.two_zones(), "--output-layer", "t", "--overwrite", *options]
    work.join(work.write("old.csv", THREE_POINTS), *common, "-o", real)
    if named != real:
        (work / named).symlink_to(real)
    subprocess.run([sys.executable, "-c", EDITOR, work / named], check=True)
    assert real + "-wal" in work.files()
    work.join(work.write("new.csv", many_points(3000)), *common, "-o", named)
    assert not [name for name in work.files() if "-" in name]
    assert query(work / named, "SELECT count(*) FROM t") == [(3000,)]


@pytest.mark.parametrize(
    ("output", "stale", "kept"),
    [
        ("o.shp", ["o.qix", "o.SBN", "o.ain", "o.shp.aux.xml"], ["o.qml"]),
        ("o.gml", ["o.gfs"], []),
        ("o.csv", ["o.csvt", "o.prj"], []),
        ("o.csv", ["o.csvt"], ["o.shp", "o.prj"]),
        ("o.csv.gz", ["o.csv.gz.properties"], []),
        ("o.gpkg", ["o.gpkg-journal", "o.gpkg-shm"], ["o.csvt"]),
    ],
)
def test_stale_sidecars_go_and_others_stay(work, output, stale, kept):
    arguments = [work.write("p.csv", THREE_POINTS), work.two_zones(), "-o", output]
    work.join(*arguments)
    for name in stale + kept:
        work.write(name, "earlier")
    work.join(*arguments, "--overwrite")
    assert [name for name in stale + kept if name in work.files()] == kept


def test_a_shapefile_behind_a_link_is_replaced_whole(work):
    work.join(work.write("p.csv", THREE_POINTS), work.two_zones(), "-o", "real.shp")
    (work / "link.shp").symlink_to("real.shp")
    work.join(work.write("p.csv", many_points(5)), "zones.geojson", "-o", "link.shp", "--overwrite")
    assert read_layer(work / "real.shp").column("id") == [0, 1, 2, 3, 4]


def add_layer(work, *options):
    target = ["-o", "o.gpkg", "--output-layer", "j", "--overwrite-layer"]
    work.join(work.write("p.csv", THREE_POINTS), work.two_zones(), *target, *options)


@pytest.mark.parametrize(
    ("first", "added", "epoch"),
    [
        (["-a_srs", "EPSG:4326"], "4979", 0),
        (["-a_srs", "EPSG:4326"], "EPSG:9000@2026.5", 2026.5),
        (["-a_srs", "EPSG:4979"], "EPSG:9000@2026.5", 2026.5),
        (["-a_srs", "EPSG:9000", "-a_coord_epoch", "2010"], "9000", 0),
        (["-a_srs", "EPSG:9000", "-a_coord_epoch", "2010"], "4979", 0),
    ],
)
def test_an_added_layer_has_its_own_system_in_a_conforming_file(work, first, added, epoch):
    work.convert(work.two_zones(), "o.gpkg", *first)
    add_layer(work, "--points-crs", added)
    check_geopackage(work / "o.gpkg")
    source = ogr.Open(str(work / "o.gpkg"))
    assert source.GetLayer("j").GetSpatialRef().GetCoordinateEpoch() == epoch


def test_version_1_4_gets_its_own_triggers_and_they_work(work):
    query(work / two_zones(work / "o.gpkg"), "PRAGMA user_version = 10400")
    add_layer(work)
    names = query(work / "o.gpkg", "SELECT name FROM sqlite_master WHERE name GLOB '*_j_*update?'")
    assert sorted(name[-1] for (name,) in names) == list("24567")
    source = ogr.Open(str(work / "o.gpkg"), 1)
    last = "(SELECT geom FROM j WHERE fid = 3)"
    for edit in [f"geom = {last} WHERE fid = 1", "geom = NULL WHERE fid = 2"]:
        source.ExecuteSQL(f"UPDATE j SET {edit}")
    for edit in [f"geom = {last} WHERE fid = 2", "fid = 7 WHERE fid = 3"]:
        source.ExecuteSQL(f"UPDATE j SET {edit}")
    del source
    boxes = query(work / "o.gpkg", "SELECT id, minx FROM rtree_j_geom ORDER BY id")
    assert boxes == [(1, 13), (2, 13), (7, 13)]


@pytest.mark.parametrize("driver", [[], pytest.param(["-f", "LIBKML"], marks=needs_libkml)])
def test_kml_keeps_columns_that_are_named_like_its_elements(work, driver):
    names = ["timestamp", "begin", "End", "icon", "heading", "visibility", "snippet", "model"]
    text = f"lon,lat,{','.join(names)}\n10.5,50.5,{','.join('v' + name for name in names)}\n"
    work.join(work.write("p.csv", text), work.two_zones(), "-o", "o.kml", *driver)
    kml = (work / "o.kml").read_text()
    assert [name for name in names if f'name="{name}">v{name}<' in kml] == names


def test_strings_among_other_types_stay_strings(work):
    values = [12, "12a", "14", "1.10", "true", "null", {"a": [1]}]
    points = work.geojson("p.geojson", [({"v": v}, point(10.5, 50.5)) for v in values])
    result = work.join(points, work.two_zones(), "-o", "o.geojson")
    features = json.loads((work / "o.geojson").read_text())["features"]
    assert [feature["properties"]["v"] for feature in features] == ["12", *values[1:]]
    assert "mixed types" in result.stderr


@pytest.mark.parametrize(
    ("output", "value", "told"),
    [
        ("o.tab", "", "became 0"),
        ("o.tab", "a" * 300, "cut to 254"),
        ("o.ods", "1.5e-20", "rounded"),
    ],
)
def test_what_other_formats_lose_is_told(work, output, value, told):
    points = work.write("p.csv", f"lon,lat,v\n10.5,50.5,{value}\n10.5,50.5,2.5\n")
    assert told in work.join(points, work.two_zones(), "-o", output).stderr
