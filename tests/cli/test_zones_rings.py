"""A repair sorts rings by what contains what, and tells when it loses a zone's area."""

import struct

import pytest
from harness import ROOT
from layers import two_zones
from precomputed import BOW_TIE

FIXTURES = ROOT / "tests" / "fixtures"
# From the outermost ring inwards, and then beside it.
POINTS = "x,y\n0.5,5\n1.5,5\n2.5,5\n20.5,5\n"


def square(inset, shift=0, clockwise=True):
    low, high = inset, 10 - inset
    ring = [(low, low), (low, high), (high, high), (high, low), (low, low)]
    return [(x + shift, y) for x, y in (ring if clockwise else ring[::-1])]


def polygon(*rings):
    return {"type": "Polygon", "coordinates": list(rings)}


def shapefile(work, rings):
    """One record with these rings as they are; GDAL would turn them round."""
    points = [number for ring in rings for vertex in ring for number in vertex]
    starts = [5 * i for i in range(len(rings))]
    layout = f"<i4d2i{len(starts)}i{len(points)}d"
    record = struct.pack(layout, 5, 0, 0, 30, 10, len(rings), 5 * len(rings), *starts, *points)
    head = struct.pack(">7i", 9994, *[0] * 5, 54 + len(record) // 2) + struct.pack(
        "<2i8d", 1000, 5, *[0] * 8
    )
    return work.write("z.shp", head + struct.pack(">2i", 1, len(record) // 2) + record)


def inside(work, zones):
    result = work.join(work.write("p.csv", POINTS), zones)
    return [fid != "" for fid in result.column("zone_fid")]


@pytest.mark.parametrize(
    ("rings", "expected"),
    [
        ([square(0, 0, False), square(1)], [True, False, False, False]),
        ([square(1), square(0)], [True, False, False, False]),
        ([square(2), square(0), square(1)], [True, False, True, False]),
        ([square(0), square(0, 20, False), square(1)], [True, False, False, True]),
    ],
)
def test_rings_in_any_order_and_direction(work, rings, expected):
    assert inside(work, work.geojson("z.geojson", [({}, polygon(*rings))])) == expected
    assert inside(work, shapefile(work, rings)) == expected
    work.run("precompute", "z.shp", "-o", "z.gpkg", "--with-index")
    assert inside(work, "z.gpkg") == expected


def test_parts_that_the_file_calls_parts_stay_covered(work):
    parts = {"type": "MultiPolygon", "coordinates": [[square(0)], [square(1)]]}
    assert inside(work, work.geojson("z.geojson", [({}, parts)])) == [True, True, True, False]
    assert inside(work, shapefile(work, [square(0), square(0)])) == [True, True, True, False]


@pytest.mark.parametrize("hole", [square(0), square(-1, 2)])
def test_a_repair_that_loses_most_of_a_zone_says_so(work, hole):
    zones = work.geojson("z.geojson", [({}, polygon(square(0), hole))])
    assert "lost most or all of the area" in work.join(work.write("p.csv", POINTS), zones).stderr


def test_an_ordinary_repair_loses_nothing(work):
    zones = work.write("z.csv", f'WKT\n"{BOW_TIE}"\n')
    told = work.join(work.write("p.csv", POINTS), zones).stderr
    assert "repaired" in told and "lost" not in told


@pytest.mark.parametrize(("layer", "used"), [("reversed", False), ("bow_tie", True)])
def test_an_index_of_the_first_release_is_used_unless_it_was_wrong(work, layer, used):
    zones = FIXTURES / "repaired-v1.gpkg"
    stats = work.stats("join", work.write("p.csv", POINTS), zones, "--zones-layer", layer)
    assert (stats["stored_index"], stats["matched"]) == (used, 1 if layer == "reversed" else 3)


def test_stored_generators_are_counted_only_when_they_are_read(work):
    work.run("precompute", two_zones(work / "z.shp"), "-o", "z.gpkg", "--with-index")
    stats = work.stats("join", work.write("p.csv", POINTS), "z.gpkg")
    assert (stats["stored_index"], stats["stored_generators"]) == (True, 0)
