"""Layers large enough to be read in pieces, and to be kept whole in the index."""

import shutil
import struct

import pytest
from harness import Workspace
from layers import THREE_POINTS, WEST, make_layer, query
from osgeo import ogr
from precomputed import joined, plain_sqlite

SIDE = 160
POINTS = [(i * 7 % SIDE, i * 13 // 5 % SIDE) for i in range(1000)]
NAMES = [f"{x}/{y}" for x, y in POINTS]


def square(x, y):
    corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1), (x, y)]
    header = struct.pack("<2sBBi", b"GP", 0, 1, 25832) + struct.pack("<BIII", 1, 3, 1, 5)
    return header + b"".join(struct.pack("<dd", *corner) for corner in corners)


@pytest.fixture(scope="module")
def parcels(tmp_path_factory):
    folder = Workspace(tmp_path_factory.mktemp("parcels"))
    path = folder / "parcels.gpkg"
    make_layer(path, [], kind=ogr.wkbPolygon, epsg=25832, lco=["SPATIAL_INDEX=NO"])
    with plain_sqlite(path) as database:
        database.execute("ALTER TABLE layer ADD COLUMN padding TEXT")
        rows = ((square(x, y), f"{x}/{y}", "p" * 100) for y in range(SIDE) for x in range(SIDE))
        database.executemany("INSERT INTO layer (geom, zone, padding) VALUES (?, ?, ?)", rows)
    return path


@pytest.fixture
def town(work, parcels):
    shutil.copy(parcels, work / "zones.gpkg")
    work.write("points.csv", "x,y\n" + "".join(f"{x}.25,{y}.5\n" for x, y in POINTS))
    return work


def zones_found(work, *options):
    result = work.join("points.csv", "zones.gpkg", "-j", "3", "--fields", "zone", *options)
    return result.column("zone")


def test_every_point_finds_its_parcel(town):
    assert zones_found(town) == NAMES


@pytest.mark.parametrize(
    "kind", [ogr.wkbPolygon, ogr.wkbPolygonZM, ogr.wkbMultiPolygon25D, ogr.wkbCurvePolygon]
)
def test_one_odd_row_among_many_changes_no_other(town, kind):
    shape = ogr.ForceTo(ogr.CreateGeometryFromWkb(square(*POINTS[500])[8:]), kind)
    with plain_sqlite(town / "zones.gpkg") as database:
        blob = square(0, 0)[:8] + bytes(shape.ExportToIsoWkb(ogr.wkbXDR))
        database.execute("UPDATE layer SET geom = ? WHERE zone = ?", (blob, NAMES[500]))
    assert zones_found(town) == NAMES


@pytest.mark.parametrize(
    ("day", "moment"),
    [
        ("2024-02-29", "2024-02-29T23:59:59.999Z"),
        ("0001-12-31", "1999-01-01T00:00:00.000Z"),
        ("2024-02-31", "2024-02-29T10:00:00.120Z"),
        ("2024-2-9", "2024-02-29T10:00:00.000Z"),
        ("2024-02-29", "2024-02-29T25:00:00.000Z"),
        ("2024-02-29", "2024-02-29T10:00:00.120+05:30"),
    ],
)
def test_dates_are_those_that_gdal_reads(work, day, moment):
    fields = {"day": (ogr.OFTDate, 0), "moment": (ogr.OFTDateTime, 0)}
    make_layer(work / "zones.gpkg", [([], WEST)], fields)
    with plain_sqlite(work / "zones.gpkg") as database:
        database.execute("UPDATE layer SET day = ?, moment = ?", (day, moment))
    points = work.write("points.csv", THREE_POINTS)
    through_gdal = work.join(points, "zones.gpkg", "--zones-where", "1 = 1")
    assert work.join(points, "zones.gpkg").stdout == through_gdal.stdout


@pytest.mark.parametrize(
    "wkb",
    [
        struct.pack("<BII", 1, 6, 2) + square(0, 0)[8:] + struct.pack("<BII4d", 1, 2, 2, *range(4)),
        struct.pack("<BII", 1, 5, 1) + square(0, 0)[8:],
        struct.pack("<BI", 1, 17) + square(0, 0)[13:],
    ],
    ids=["line in multipolygon", "polygon in multiline", "triangle of four sides"],
)
def test_a_shape_that_breaks_its_type_is_refused(town, wkb):
    with plain_sqlite(town / "zones.gpkg") as database:
        database.execute("UPDATE layer SET geom = ? WHERE fid = 900", (square(0, 0)[:8] + wkb,))
    assert "damaged" in town.error("join", "points.csv", "zones.gpkg", "-o", "out.csv")


def test_rows_that_are_still_in_the_log_count(town):
    with plain_sqlite(town / "zones.gpkg") as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("UPDATE layer SET zone = 'new ' || zone")
        database.commit()
        assert zones_found(town) == [f"new {name}" for name in NAMES]


def test_a_damaged_page_is_refused(town):
    with (town / "zones.gpkg").open("r+b") as file:
        file.seek(4096 * 700)
        file.write(bytes(4096))
    line = town.error("join", "points.csv", "zones.gpkg", "-j", "3", "-o", "out.csv")
    assert "zones.gpkg" in line
    assert "damaged" in line


def test_a_damaged_key_that_misleads_a_seek_loses_no_zone(town):
    path = town / "zones.gpkg"
    [(root,)] = query(path, "SELECT rootpage FROM sqlite_master WHERE name = 'layer'")
    with path.open("r+b") as file:
        file.seek(4096 * (root - 1) + 12)
        [first_cell] = struct.unpack(">H", file.read(2))
        file.seek(4096 * (root - 1) + first_cell + 4)
        file.write(b"\x81\x00")
    assert query(path, "SELECT min(fid) FROM layer WHERE fid >= 3000")[0][0] > 3000
    assert zones_found(town) == NAMES


def test_a_stored_index_serves_few_points_and_gives_way_for_many(town):
    town.run("precompute", "zones.gpkg", "--in-place", "--with-index")
    many, stats = joined(town, "zones.gpkg", "--fields", "zone")
    assert [line.split(",")[-1] for line in many.splitlines()[1:]] == NAMES
    assert (stats["stored_index"], stats["stored_generators"]) == (False, SIDE**2)

    lines = (town / "points.csv").read_text().splitlines(keepends=True)
    town.write("points.csv", "".join(lines[:101]))
    few, stats = joined(town, "zones.gpkg", "--fields", "zone")
    assert few.splitlines() == many.splitlines()[:101]
    assert stats["stored_index"]


def test_a_large_shapefile_tells_of_a_letter_that_it_lost(town):
    twice = "SELECT geom, zone FROM layer UNION ALL SELECT geom, 'a#b' FROM layer LIMIT 32000"
    town.convert("zones.gpkg", "zones.shp", "-sql", twice, "-lco", "ENCODING=CP1252")
    table = town / "zones.dbf"
    table.write_bytes(table.read_bytes().replace(b"a#b", b"a\x81b", 1))
    result = town.join("points.csv", "zones.shp", "-j", "3")
    assert result.column("zone") == NAMES
    assert "couldn't be converted" in result.stderr
