"""A made-up file of each kind that people bring, with no flags."""

import bz2
import gzip
import lzma

import pytest
from harness import ROOT, SAMPLE_DATA

POINTS = ROOT / "tests" / "fixtures" / "points"
DISTRICTS = SAMPLE_DATA / "districts.shp"
FIVE = ["Old Town", "Westfield", "Hillside", "Parkside", "Linden Park"]
OTHER_ROWS = {"folders.kml": ["Old Town", "Linden Park", *FIVE], "parts.zip": 2 * FIVE}
TIMED = {
    "folders.kml": "timestamp",
    "leading_spaces.gpx": "time",
    "log.nmea": "time",
    "ride.fit": "time",
    "ride.tcx": "Time",
    "takeout_records.json": "timestamp",
    "timeline.json": "time",
    "track_only.kml": "timestamp",
}
WITH_AN_END = ["array.json", "overpass.json", "timeline.json", "ride.fit", "ride.tcx"]
WITH_AN_END += [
    "leading_spaces.gpx",
    "track_only.kml",
    "ais.csv.zst",
    "ais.csv.bz2",
    "fixes.tar.gz",
]


@pytest.mark.parametrize("name", sorted(path.name for path in POINTS.iterdir()))
def test_rows_and_times(work, name):
    result = work.join(POINTS / name, DISTRICTS)
    assert result.column("district") == OTHER_ROWS.get(name, FIVE)
    assert "warning" not in result.stderr
    if name in TIMED:
        assert result.column(TIMED[name])[-5:] == [f"2026-05-04T08:0{i}:00Z" for i in range(1, 6)]


@pytest.mark.parametrize("name", [*TIMED, "lines.jsonl", "fixes.tar.gz"])
def test_every_command_and_a_pipe(work, name):
    rows = len(OTHER_ROWS.get(name, FIVE))
    assert sum(map(int, work.run("summarize", POINTS / name, DISTRICTS).column("count"))) == rows
    assert work.stats("validate", POINTS / name, DISTRICTS)["read"] == rows
    assert f"{rows} points" in work.run("info", POINTS / name).stdout
    piped = work.join("-", DISTRICTS, stdin=(POINTS / name).read_bytes())
    assert piped.stdout == work.join(POINTS / name, DISTRICTS).stdout
    work.join(POINTS / name, DISTRICTS, "-o", "o.gpkg")
    assert work.join("o.gpkg", DISTRICTS).column("district") == piped.column("district")


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("name", ["log.nmea", "ride.fit", "array.json", "e7.csv"])
def test_compressed_in_two_frames_under_any_name(work, name, compress):
    content = (POINTS / name).read_bytes()
    packed = compress(content[:50]) + compress(content[50:])
    assert work.join(work.write("data", packed), DISTRICTS).column("district") == FIVE
    assert "data: " in work.error("join", work.write("data", packed[:-5]), DISTRICTS, "-o", "o.csv")


@pytest.mark.parametrize("name", WITH_AN_END)
def test_a_file_that_is_cut_short_gives_no_output(work, name):
    content = (POINTS / name).read_bytes().rstrip()
    for size in (len(content) // 3, len(content) * 3 // 4, len(content) - 1):
        cut = work.write(name, content[:size])
        assert f"{name}: " in work.error("join", cut, DISTRICTS, "-o", "o.csv")


def test_geolife_with_its_columns_by_number(work):
    result = work.join(POINTS / "walk.plt", DISTRICTS, "--no-header", "--x", 2, "--y", 1)
    assert result.column("district") == FIVE
