"""--location: rows with a start and an end."""

import json
import random
import re
import shlex
from collections import Counter
from itertools import product

import pytest
from harness import box

TRIPS = """n,pickup_lon,pickup_lat,dropoff_lon,dropoff_lat
1,11.5,50.5,10.5,50.5
2,10.5,50.5,11.5,50.5
3,10.5,50.5,13,50.5
4,10.5,50.5,,
5,10.6,50.5,11.6,50.5
"""
BOTH = "--location", "pickup", "--location", "dropoff"


@pytest.fixture
def inputs(work):
    return work.write("trips.csv", TRIPS), work.two_zones()


def test_join_adds_the_columns_of_each(work, inputs):
    result = work.join(*inputs, *BOTH)
    assert [line.split(",", 5)[5] for line in result.stdout.splitlines()] == [
        "pickup_zone_fid,pickup_zone,dropoff_zone_fid,dropoff_zone",
        "1,East,0,West",
        "0,West,1,East",
        "0,West,,",
        "0,West,,",
        "0,West,1,East",
    ]
    assert "warning: dropoff: no usable location in 1 row: trips.csv line 5" in result.stderr
    assert work.join(*inputs, *BOTH, "--how", "inner").column("n") == ["1", "2", "5"]
    assert work.join(*inputs, *BOTH, "--how", "anti").column("n") == ["3", "4"]
    assert "line 5 has no usable location for dropoff" in work.error(
        "join", *inputs, *BOTH, "--strict"
    )


def test_counts(work, inputs):
    stats = work.stats("summarize", *inputs, *BOTH)
    counts = [
        [each[name] for name in ("read", "matched", "unmatched", "no_location")]
        for each in (stats, stats["locations"]["pickup"], stats["locations"]["dropoff"])
    ]
    assert counts == [[5, 3, 1, 1], [5, 5, 0, 0], [5, 3, 1, 1]]


def test_summarize_is_an_origin_destination_table(work, inputs):
    assert work.run("summarize", *inputs, *BOTH, "--stat", "sum:n").stdout.splitlines() == [
        "pickup_zone_fid,pickup_zone,dropoff_zone_fid,dropoff_zone,count,n_sum",
        "0,West,1,East,2,7",
        "1,East,0,West,1,1",
    ]
    drawn = json.loads(work.run("summarize", *inputs, *BOTH, "-f", "GeoJSON").stdout)["features"]
    assert drawn[0]["geometry"] == {
        "type": "LineString",
        "coordinates": [[10.5, 50.5], [11.5, 50.5]],
    }


def test_the_geometry_is_the_first_location(work, inputs):
    drawn = work.join(*inputs, *BOTH[2:], *BOTH[:2], "-f", "GeoJSON").stdout
    assert json.loads(drawn)["features"][0]["geometry"]["coordinates"] == [10.5, 50.5]


def test_each_has_its_distance(work, inputs):
    row = work.join(*inputs, *BOTH, "--nearest", "100000", "--prefix", "z_").rows()[2]
    assert (row["z_pickup_zone_distance_m"], row["z_dropoff_zone"]) == ("0", "East")
    assert 70_000 < float(row["z_dropoff_zone_distance_m"]) < 71_000


@pytest.mark.parametrize(
    "text",
    [
        "start_lng,start_lat,end_lng,end_lat\n10.5,50.5,11.5,50.5",
        "Start Dock Latitude,Start Dock Longitude,End Dock Latitude,End Dock Longitude\n"
        "50.5,10.5,50.5,11.5",
        "startLat;startLon;endLat;endLon\n50,5;10,5;50,5;11,5",
        "t_startloc,t_endloc\nPOINT (10.5 50.5),POINT (11.5 50.5)",
        '[{"start": {"lat": 50.5, "lng": 10.5}, "end": {"lat": 50.5, "lng": 11.5}}]',
    ],
)
def test_a_bare_name_finds_its_columns_and_a_refusal_gives_the_options(work, text):
    inputs = work.write("trips", text), work.two_zones()
    offered = shlex.split(re.search("--location .*", work.error("join", *inputs))[0])
    for flags in (["--location", "start", "--location", "end"], offered):
        row = work.join(*inputs, *flags).stdout.splitlines()[1]
        assert row.replace(";", ",").endswith(",0,West,1,East")


@pytest.mark.parametrize("form", ["filter", "several files", "gpkg", "xlsx", "no header"])
def test_every_source_has_them(work, inputs, form):
    trips, zones = inputs
    flags = ["--location", "a=pickup_lon,pickup_lat", "--location", "b=dropoff_lon,dropoff_lat"]
    if form == "filter":
        files, flags = [trips], [*flags, "--points-where", "n <> 3"]
    elif form == "several files":
        other = "dropoff_lat,dropoff_lon,pickup_lat,pickup_lon,n\n50.5,13,50.5,13,6\n"
        files = [work.write("first.csv", other), trips]
    elif form == "no header":
        files = [work.write("bare.csv", TRIPS.split("\n", 1)[1])]
        flags = ["--location", "a=2,3", "--location", "b=4,5"]
    else:
        files = [work.convert(trips, f"trips.{form}", "-oo", "AUTODETECT_TYPE=YES")]
    rows = work.run("summarize", *files, zones, *flags).rows()
    assert [(r["a_zone"], r["b_zone"], r["count"]) for r in rows] == [
        ("West", "East", "2"),
        ("East", "West", "1"),
    ]


def test_every_combination_agrees_with_separate_joins(work):
    dice = random.Random(1)
    zones = work.geojson("z.geojson", [({}, box(x, 0, x + 3, 1)) for x in range(5)])
    lines = [f"{n}" + "".join(f",{dice.uniform(-1, 8)},0.5" for _ in "abc") for n in range(9000)]
    trips = work.write("t.csv", "\n".join(["n,a_lon,a_lat,b_lon,b_lat,c_lon,c_lat", *lines]))
    found = {name: [[] for _ in lines] for name in "abc"}
    for name in "abc":
        for row in work.join(trips, zones, "--location", name, "--match", "all").rows():
            found[name][int(row["n"])].append(row[f"{name}_zone_fid"])
    expected = [
        (str(n), *fids) for n in range(9000) for fids in product(*(found[k][n] for k in "abc"))
    ]
    whole = [row for row in expected if all(row)]

    def run(command, first, *flags):
        all_three = [word for name in "abc" for word in ("--location", name)]
        rows = work.run(command, trips, zones, *all_three, "--match", "all", *flags).rows()
        return [(row[first], *(row[f"{name}_zone_fid"] for name in "abc")) for row in rows]

    assert run("join", "n") == run("join", "n", "-j", 1) == expected
    assert run("join", "n", "--how", "inner") == whole
    counts = Counter(row[1:] for row in whole)
    assert run("summarize", "count") == [(str(n), *fids) for fids, n in sorted(counts.items())]


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        (["--location", "start"], 1, "--location start=XCOL,YCOL"),
        (["--location", "a=x,y"], 1, 'it has no column "x"'),
        (["--location", "pickup", "--location", "Pickup"], 2, "twice"),
        (["--location", "=x,y"], 2, "NAME=XCOL,YCOL"),
        (["--location", "pickup", "--x", "2", "--y", "3"], 2, "give either --location"),
    ],
)
def test_refusals(work, inputs, flags, status, said):
    assert said in work.error("join", *inputs, *flags, status=status)
