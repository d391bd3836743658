"""summarize writes every zone with the count and the statistics of its points."""

import random
from collections import Counter, defaultdict
from math import fsum

import pytest
from harness import SAMPLE_DATA, box, point
from layers import make_layer
from osgeo import ogr
from precomputed import check_geopackage

# Twice in West, on the shared border, 71 m east of East, nowhere.
POINTS = (
    "lon,lat,kind,v\n10.5,50.5,bus,1\n10.6,50.5,,2.5\n11,50.5,bus,4\n12.001,50.5,van,8\n,,van,9\n"
)
FUNCTIONS = "sum", "mean", "min", "max", "distinct"
ALL_OF_V = [f"--stat={function}:v" for function in FUNCTIONS]


@pytest.fixture
def inputs(work):
    return work.write("points.csv", POINTS), work.two_zones()


def summarize_values(work, values, *options, lon="10.5", delimiter=","):
    lines = [["lon", "lat", "v"], *([lon, "50", f'"{value}"'] for value in values)]
    points = work.write("values.csv", "".join(delimiter.join(line) + "\n" for line in lines))
    return work.run("summarize", points, work.two_zones(), *options)


def test_every_zone_has_a_row(work, inputs):
    assert work.run("summarize", *inputs, *ALL_OF_V).stdout.splitlines() == [
        "zone_fid,zone,count,v_sum,v_mean,v_min,v_max,v_distinct",
        "0,West,3,7.5,2.5,1,4,3",
        "1,East,0,,,,,0",
    ]


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ("--match all", "3 1"),
        ("--predicate contains", "2 0"),
        ("--predicate touches", "1 0"),
        ("--nearest 100", "3 1"),
        ("--points-where v>1", "2 0"),
    ],
)
def test_points_match_as_in_a_join(work, inputs, options, counts):
    assert work.run("summarize", *inputs, *options.split()).column("count") == counts.split()


def test_by_splits_zones_and_keeps_the_empty_ones(work, inputs):
    result = work.run("summarize", *inputs, "--by", "KIND", "--stat", "sum:4", "--fields", "")
    assert result.stdout == "zone_fid,kind,count,v_sum\n0,bus,2,5\n0,,1,2.5\n1,,0,\n"


def test_by_sorts_numbers_then_text_then_null(work):
    result = summarize_values(work, ["b", "10", "", "9", "B", "-1.5", "09"], "--by", "v")
    assert result.column("v")[:-1] == ["-1.5", "09", "9", "10", "B", "b", ""]


def test_a_summary_can_be_the_zones_of_the_next(work, inputs):
    work.run("summarize", *inputs, "-o", "first.gpkg")
    again = work.run("summarize", "points.csv", "first.gpkg").stdout
    assert again.startswith("zone_zone_fid,zone_fid,zone,count,zone_count\n1,0,West,3,3\n")
    prefixed = work.run("summarize", "points.csv", "first.gpkg", "--prefix", "b_").stdout
    assert prefixed.startswith("b_zone_fid,zone_fid,zone,count,b_count\n")


@pytest.mark.parametrize(
    ("values", "total", "warning"),
    [
        (["0.1"] * 10, "1", ""),
        (["1e100", "1", "-1e100", "0.5"], "1.5", ""),
        (["9007199254740993", "+2"], "9007199254740995", ""),
        (["9007199254740993", "0.5"], "9007199254740994", "lost digits"),
        (["9223372036854775807"] * 2, "1.8446744073709552e+19", "lost digits"),
        (["99999999999999999999"], "1e+20", "lost digits"),
        ([" 3 ", "2,5", "1,234.5"], "1240", ""),
        (["1,234"], "1234", "separator of thousands"),
        (["1", "n/a", "NaN", "inf", "-", "+"], "1", '5 cells, such as "n/a", skipped'),
    ],
)
def test_sums_are_not_silently_damaged(work, values, total, warning):
    result = summarize_values(work, values, "--stat", "sum:v", "-q")
    assert result.column("v_sum")[0] == total
    assert warning in result.stderr if warning else not result.stderr


@pytest.mark.parametrize(("delimiter", "total"), [(";", "1001,734"), (",", "1001.734")])
def test_decimal_commas_follow_the_coordinates(work, delimiter, total):
    options = {"lon": '"10,5"', "delimiter": delimiter}
    result = summarize_values(work, ["1,234", "1.000,5"], "--stat", "sum:v", **options)
    assert result.column("v_sum", delimiter)[0] == total


def test_skipped_cells_are_counted_once(work):
    work.write("p.csv", "lon,lat,v\n11,50.5,\n11,50.5,x\n11,50.5,3\n13,50.5,x\n")
    stats = work.stats("summarize", "p.csv", work.two_zones(), "--match", "all", *ALL_OF_V)
    assert (stats["skipped_empty"], stats["skipped_not_numeric"], stats["written"]) == (1, 1, 2)


def test_typed_columns_keep_their_types(work):
    rows = [(10, 0.5), (9, None), (10, 2.0), (None, 1.0)]
    work.geojson("p.geojson", [({"n": n, "r": r}, point(10.5, 50.5)) for n, r in rows])
    options = "--by", "n", "--stat", "sum:n", "--stat", "max:r", "-o", "out.gpkg"
    work.run("summarize", "p.geojson", work.two_zones(), *options)
    dataset = ogr.Open(str(work / "out.gpkg"))
    found = [(f["n"], f["n_sum"], f["r_max"]) for f in dataset.GetLayer()]
    assert repr(found) == "[(9, 9, None), (10, 20, 2.0), (None, None, 1.0), (None, None, None)]"


@pytest.mark.parametrize("name", ["out.gpkg", "out.geojson", "out.shp", "out.fgb"])
def test_spatial_formats_keep_shapes_and_system(work, name):
    districts = SAMPLE_DATA / "districts.shp"
    work.run("summarize", SAMPLE_DATA / "fixes.csv", districts, "--by", "vehicle", "-o", name)
    given, written = ogr.Open(str(districts)), ogr.Open(str(work / name))
    assert written.GetLayer().GetSpatialRef().GetAuthorityCode(None) == "25832"
    assert {feature["zone_fid"] for feature in written.GetLayer()} == set(range(5))
    for feature in written.GetLayer():
        zone = given.GetLayer().GetFeature(feature["zone_fid"])
        assert feature.geometry().SymDifference(zone.geometry()).IsEmpty()


@pytest.mark.parametrize("name", ["out.gpkg", "out.geojson", "out.shp"])
def test_zones_of_several_polygons_or_none(work, inputs, name):
    parts = [box(10, 50, 11, 51)["coordinates"], box(12, 50, 13, 51)["coordinates"]]
    shapes = [{"type": "MultiPolygon", "coordinates": parts}, None, box(0, 0, 1, 3)]
    zones = work.geojson("z.geojson", [({}, shape) for shape in shapes])
    work.run("summarize", "points.csv", zones, "-o", name)
    dataset = ogr.Open(str(work / name))
    found = [(f["count"], f.geometry() and f.geometry().Area()) for f in dataset.GetLayer()]
    assert found == [(4, 2), (0, None), (0, 3)]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("out.gpkg", "--invalid skip"),
        ("out.gpkg", "--lco FID=id --wrap-antimeridian"),
        ("out.geojson", ""),
    ],
)
@pytest.mark.parametrize("indexed", [False, True])
def test_shapes_are_written_as_they_were_drawn(work, inputs, name, options, indexed):
    shapes = [
        "POLYGON((0 0,1 0,1 1,0 0))",
        "POLYGON ZM((12 50 1 5,14 50 2 6,12 51 3 7,13 51 4 8,12 50 1 5))",
        "POLYGON Z((-179 0 1,179 0 2,179 1 3,-179 0 1))",
        "POLYGON((2 0,3 0,3 1,2 0))",
    ]
    make_layer(work / "z.gpkg", [(["zone"], shape) for shape in shapes])
    if indexed:
        work.run("precompute", "z.gpkg", "--in-place", "--with-index")
    work.run("summarize", "points.csv", "z.gpkg", "-o", name, *options.split())
    dataset = ogr.Open(str(work / name))
    for shape, feature in zip(shapes, dataset.GetLayer(), strict=True):
        drawn = ogr.CreateGeometryFromWkt(shape)
        drawn.Set3D(True)
        drawn.SetMeasured(name == "out.gpkg")
        assert feature.geometry().ExportToIsoWkt() == drawn.ExportToIsoWkt()
    if name == "out.gpkg":
        check_geopackage(work / name)


def test_agrees_with_a_plain_group_by_however_it_is_run(work):
    chance = random.Random(7)
    lines = [
        f"{chance.uniform(9.9, 12.1):.2f},50.5,k{chance.randrange(40)},"
        f"{chance.gauss(0, 1) * 10 ** chance.randrange(9)!r}\n"
        for _ in range(60_000)
    ]
    text = "lon,lat,kind,v\n" + "".join(lines)
    work.write("p.csv", text)
    common = work.two_zones(), "--match", "all"
    options = *common, "--by", "kind", *ALL_OF_V
    result = work.run("summarize", "p.csv", *options, "-j", 1)
    assert work.run("summarize", "p.csv", *options, "-j", 5).stdout == result.stdout
    assert work.run("summarize", "-", *options, stdin=text.encode()).stdout == result.stdout

    groups = defaultdict(list)
    for row in work.join("p.csv", *common, "--how", "inner").rows():
        groups[row["zone_fid"], row["kind"]].append(float(row["v"]))
    expected = [
        (key, len(v), [fsum(v), fsum(v) / len(v), min(v), max(v), len(set(v))])
        for key, v in sorted(groups.items())
    ]
    assert expected == [
        ((r["zone_fid"], r["kind"]), int(r["count"]), [float(r[f"v_{f}"]) for f in FUNCTIONS])
        for r in result.rows()
    ]


def test_pickups_per_taxi_zone(work, shared):
    files = shared / "nyc/uber-raw-data-apr14.csv.gz", shared / "nyc/taxi_zones/taxi_zones.shp"
    counts = [int(count) for count in work.run("summarize", *files).column("count")]
    assert (len(counts), sum(counts)) == (263, 554_490)
    joined = work.join(*files, "--fields", "").stdout.splitlines()
    per_zone = Counter(line.rpartition(",")[2] for line in joined)
    assert counts == [per_zone[str(fid)] for fid in range(263)]


@pytest.mark.parametrize(
    ("option", "status", "words"),
    [
        ("--stat=mode:v", 2, "sum, mean, min, max, distinct"),
        ("--stat=sum", 2, "sum:fare"),
        ("--stat=sum:fare", 1, 'no column "fare"; give --stat one of "lon", "lat", "kind"'),
        ("--by=fare", 1, "give --by one of"),
    ],
)
def test_wrong_options_are_refused(work, inputs, option, status, words):
    assert words in work.error("summarize", *inputs, option, "-o", "out.csv", status=status)
