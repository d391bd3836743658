"""What precompute writes."""

import csv
import io
import shutil
import subprocess

import format_reader
import pytest
from harness import POLYGON_LAYERS, ROOT, SAMPLE_DATA, box
from layers import EAST, TEXT, THREE_POINTS, WEST, make_layer, query, read_layer, two_zones
from osgeo import ogr
from precomputed import (
    BOW_TIE,
    INDEX,
    check_geopackage,
    features_of,
    joined,
    layers_of,
    plain_sqlite,
    points_among,
)

FIXTURE = ROOT / "tests" / "fixtures" / "districts-v1.gpkg"
PARCELS = SAMPLE_DATA / "parcels.shp"
EVERYTHING = ("--with-index", "--generator-layer")


def without_generators(features):
    return [(*rest, {**fields, "generators": None}) for *rest, fields in features]


def test_zones_are_copied_unchanged_into_a_valid_quiet_geopackage(work):
    told = work.run("precompute", PARCELS, "-o", "z.gpkg", *EVERYTHING).stderr
    assert "times the geometry" in told and "warning" not in told
    assert without_generators(features_of(work / "z.gpkg")) == without_generators(
        features_of(PARCELS)
    )
    assert layers_of(work, "z.gpkg")[0]["crs"] == layers_of(work, PARCELS)[0]["crs"]
    check_geopackage(work / "z.gpkg")
    listing = subprocess.run(
        ["ogrinfo", "-ro", "-al", "-so", work / "z.gpkg"], capture_output=True, text=True
    )
    assert listing.stderr == "" and listing.stdout.count("Layer name") == 2
    assert work.files() == ["z.gpkg"]


def test_odd_features_and_their_ids_survive(work):
    shapes = [
        WEST,
        None,
        "MULTIPOLYGON Z(((11 50 1,12 50 2,12 51 3,11 50 1)))",
        "CURVEPOLYGON(CIRCULARSTRING(13 50,14 50,13 50))",
        "POLYGON EMPTY",
        BOW_TIE,
    ]
    options = {"name": 'my "zones"', "lco": ["FID=OBJECTID", "GEOMETRY_NAME=shape"]}
    make_layer(work / "a.gpkg", [(["é"], shape) for shape in shapes], **options)
    with plain_sqlite(work / "a.gpkg") as database:
        database.execute('UPDATE "my ""zones""" SET OBJECTID = OBJECTID * 1000000000000')
    assert work.stats("precompute", "a.gpkg", "-o", "b.gpkg", *EVERYTHING)["invalid"] == 1
    copied = features_of(work / "b.gpkg", options["name"])
    assert without_generators(copied) == without_generators(features_of(work / "a.gpkg"))
    work.write("points.csv", THREE_POINTS + "12.1,50.5\n13.5,50\n")
    plain, before = joined(work, "a.gpkg", "--fields", "objectid,zone")
    stored, after = joined(work, "b.gpkg", "--fields", "objectid,zone")
    assert stored == plain and after["stored_index"]
    assert after["invalid_zones"] == before["invalid_zones"] != []
    assert after["warnings"] == [text.replace("a.gpkg", "b.gpkg") for text in before["warnings"]]


def test_a_layer_with_no_zones(work):
    make_layer(work / "z.gpkg", [], kind=ogr.wkbPolygon)
    work.run("precompute", "z.gpkg", "--in-place", *EVERYTHING)
    work.write("points.csv", THREE_POINTS)
    text, stats = joined(work, "z.gpkg")
    assert text.startswith("lon,lat,zone_fid,zone\n") and stats["stored_index"]


def test_ids_out_of_order_are_warned_of(work):
    work.geojson("z.geojson", [({"id": 9}, box(0, 0, 1, 1)), ({"id": 4}, box(0, 0, 2, 2))])
    assert "out of order" in work.run("precompute", "z.geojson", "-o", "z.gpkg").stderr
    assert [feature[0] for feature in features_of(work / "z.gpkg")] == [4, 9]


def test_in_place_leaves_the_rest_alone_and_can_be_repeated(work):
    two_zones(work / "z.gpkg", name="one")
    two_zones(work / "z.gpkg", name="two")
    schema = "SELECT sql FROM sqlite_master WHERE type = 'trigger' OR name = 'two' ORDER BY name"
    before = query(work / "z.gpkg", schema), features_of(work / "z.gpkg", "two")
    work.run("precompute", "z.gpkg", "--in-place", "--zones-layer", "one", *EVERYTHING)
    work.run("precompute", "z.gpkg", "--in-place", "--zones-layer", "one")
    assert (query(work / "z.gpkg", schema), features_of(work / "z.gpkg", "two")) == before
    check_geopackage(work / "z.gpkg")
    work.run("precompute", "z.gpkg", "--in-place", "--zones-layer", "two", "--with-index")
    states = {layer["name"]: layer.get("index") for layer in layers_of(work, "z.gpkg")}
    assert states == {"one": "current", "two": "current", "one_generators": None}


def test_a_failure_in_place_changes_nothing(work):
    two_zones(work / "z.gpkg")
    make_layer(work / "z.gpkg", [], kind=ogr.wkbPoint, name="layer_generators")
    before = (work / "z.gpkg").read_bytes()
    assert "of its own" in work.error("precompute", "z.gpkg", "--in-place", *EVERYTHING)
    assert (work / "z.gpkg").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("z.gpkg", 2, "either -o"),
        ("z.gpkg -o new.gpkg --in-place", 2, "either -o"),
        ("z.gpkg -o new.shp", 2, ".gpkg"),
        ("z.gpkg --in-place --zones-where fid=1", 2, "goes with -o"),
        ("z.gpkg -o z.gpkg --overwrite", 1, "--in-place"),
        ("z.shp -o z.gpkg", 1, "it exists; add --overwrite to replace it"),
        ("z.shp --in-place", 1, "needs a GeoPackage"),
        ("z.shp -o new.gpkg --invalid fail", 1, "z.shp: 1 invalid zone"),
    ],
)
def test_refusals(work, arguments, status, words):
    two_zones(work / "z.gpkg")
    make_layer(work / "z.shp", [(["tie"], BOW_TIE)], kind=ogr.wkbPolygon)
    message = work.error("precompute", *arguments.split(), status=status)
    assert words in message and "--overwrite-layer" not in message


@pytest.mark.parametrize(
    ("kind", "values", "shown"),
    [
        (TEXT, ["diesel", None], "diesel"),
        ((ogr.OFTInteger, ogr.OFSTNone), [3, 4], "3"),
        ((ogr.OFTBinary, ogr.OFSTNone), [b"\1\2", b"\3"], "0102"),
    ],
)
def test_a_users_own_column_is_an_ordinary_field(work, kind, values, shown):
    make_layer(work / "z.gpkg", [([values[0]], WEST), ([values[1]], EAST)], {"Generators": kind})
    before = (work / "z.gpkg").read_bytes()
    for target in (["--in-place"], ["-o", "new.gpkg"]):
        assert "rename that first" in work.error("precompute", "z.gpkg", *target)
    assert (work / "z.gpkg").read_bytes() == before
    result = work.join(work.write("points.csv", THREE_POINTS), "z.gpkg")
    assert result.column("Generators")[0] == shown and "precompute" not in result.stderr


def test_generator_layer(work):
    make_layer(work / "z.gpkg", [(["West"], WEST)])
    work.run("precompute", "z.gpkg", "--in-place", "--generator-layer")
    layer = read_layer(work / "z.gpkg", "layer_generators")
    assert layer.points == [(10.5, 50.5), (10.5, 49.5), (11.5, 50.5), (10.5, 51.5), (9.5, 50.5)]
    assert layer.column("edge") == [None, 0, 1, 2, 3]
    assert layer.column("kind") == ["inner"] + 4 * ["outer"]
    assert (layer.column("zone_fid"), layer.epsg) == (5 * [1], "4326")


def polygons_in(wkb):
    shape = ogr.ForceToMultiPolygon(ogr.CreateGeometryFromWkb(wkb))
    return [[ring.GetPoints() for ring in polygon] for polygon in shape]


def check_with_independent_reader(work, source):
    work.run("precompute", source, "-o", "z.gpkg")
    zones = format_reader.read_zones(work / "z.gpkg")
    convex = {
        fid: z.polygons[0] for fid, z in zones.items() if [p.convex for p in z.polygons] == [1]
    }
    assert len(convex) == layers_of(work, source)[0]["convex"] > 50
    rows = []
    for fid, wkb, _ in features_of(work / "z.gpkg"):
        polygons = polygons_in(wkb)
        assert zones[fid].geometry_hash == format_reader.geometry_hash(polygons)
        assert zones[fid].valid == ogr.CreateGeometryFromWkb(wkb).IsValid()
        if fid in convex:
            x, y = convex[fid].inner
            for share in (0.49, 0.51):  # The edge lies halfway to its generator.
                offsets = convex[fid].offsets[:4]
                rows += [f"{fid},{x + share * dx!r},{y + share * dy!r}\n" for dx, dy in offsets]
    work.write("points.csv", "near,x,y\n" + "".join(rows))
    ours, theirs = set(), set()
    for row in csv.DictReader(io.StringIO(joined(work, "z.gpkg", "--match", "all")[0])):
        key = (row["near"], row["x"], row["y"])
        if row["zone_fid"] == row["near"]:
            ours.add(key)
        if convex[int(row["near"])].holds(float(row["x"]), float(row["y"])):
            theirs.add(key)
    assert ours == theirs and len(rows) / 4 < len(ours) < len(rows) * 3 / 4


def test_a_reader_made_from_the_format_page_agrees(work):
    assert format_reader.crc64(b"123456789") == 0x995DC9BBDF1939FA
    check_with_independent_reader(work, PARCELS)


def test_that_reader_agrees_on_real_parcels(work, shared):
    check_with_independent_reader(work, shared / "paris/cadastre-75118-parcelles.json")


def test_a_version_1_file_still_opens(work):
    shutil.copy(FIXTURE, work / "z.gpkg")
    work.write("points.csv", points_among(FIXTURE, 400))
    plain = joined(work, work.convert("z.gpkg", "plain.gpkg", "-select", "district,residents"))[0]
    assert joined(work, "z.gpkg")[0] == plain
    query(work / "z.gpkg", f"DELETE FROM {INDEX}")
    text, stats = joined(work, "z.gpkg")
    assert text == plain and stats["stored_generators"] == stats["zones"] > 0


@pytest.mark.parametrize("name", POLYGON_LAYERS)
def test_real_layers_join_alike_and_stay_small(work, shared, name):
    sizes = work.stats("precompute", shared / name, "-o", "z.gpkg", "--with-index")
    assert sizes["generator_bytes"] <= 1.2 * sizes["geometry_bytes"]
    work.write("points.csv", points_among(work / "z.gpkg", 4000))
    options = ("--match", "all", "--x", "x", "--y", "y")
    source = joined(work, shared / name, *options)[0]
    text, stats = joined(work, "z.gpkg", *options)
    assert text == source and stats["stored_index"] and stats["matched"] > 2000
    query(work / "z.gpkg", f"DELETE FROM {INDEX}")
    text, stats = joined(work, "z.gpkg", *options)
    assert text == source and stats["stored_generators"] == stats["zones"]


def test_a_sliver_that_is_no_voronoi_cell_is_not_flagged_as_one(work):
    sliver = [[0, 50], [1, 50], [1, 50 + 2**-47], [0, 50]]
    shapes = [{"type": "Polygon", "coordinates": [ring]} for ring in (sliver, sliver[::-1])]
    zones = work.geojson("z.geojson", [({}, shape) for shape in [*shapes, box(0, 0, 1, 1)]])
    work.run("precompute", zones, "-o", "z.gpkg")
    flags = [zone.polygons[0].convex for zone in format_reader.read_zones(work / "z.gpkg").values()]
    assert flags == [False, False, True]
