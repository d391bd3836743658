"""Another build gives the same bytes. tests/platforms/arm64.sh names it in VOROJOIN_OTHER."""

import os
import shlex
import subprocess

import pytest
from harness import BINARY, POLYGON_LAYERS, SAMPLE_DATA
from precomputed import INDEX, features_of, plain_sqlite, points_among

OTHER = shlex.split(os.environ.get("VOROJOIN_OTHER", ""))
pytestmark = pytest.mark.skipif(not OTHER, reason="there is no other build to compare")


def outputs_of_both(work, name, *arguments):
    for folder, program in ("ours", [BINARY]), ("other", OTHER):
        (work / folder).mkdir(exist_ok=True)
        command = [*program, *arguments, "-q", "-o", work / folder / name]
        subprocess.run(command, cwd=SAMPLE_DATA, check=True)
    return work / "ours" / name, work / "other" / name


@pytest.mark.parametrize(
    ("name", "words"),
    [
        *(
            (f"out.{ending}", "join fixes.csv districts.shp")
            for ending in ("csv", "geojson", "geojsonl", "fgb", "shp")
        ),
        ("out.csv", "join walk.gpx parcels.shp --nearest 50 --match all"),
        ("out.csv", "join Records.json parcels.shp"),
        ("out.csv", "summarize fixes.csv districts.shp --period 1min --stat stddev:speed_kmh"),
        ("out.csv", "summarize trips.csv districts.shp --location pickup --location dropoff"),
        ("out.csv", "visits fixes.csv parcels.shp --id vehicle --interpolate"),
    ],
)
def test_output(work, name, words):
    ours, _ = outputs_of_both(work, name, *words.split())
    for part in ours.parent.iterdir():
        assert part.read_bytes() == (work / "other" / part.name).read_bytes()


def tiles_of(path):
    with plain_sqlite(path) as database:
        return database.execute(f"SELECT * FROM {INDEX} ORDER BY rowid").fetchall()


@pytest.mark.parametrize("layer", POLYGON_LAYERS)
def test_what_is_stored_and_the_answers(work, shared, layer):
    source = shared / layer
    if source.suffix == ".topojson":  # GDAL computes its vertices, and differently on ARM64.
        source = work / work.convert(source, "source.gpkg")
    ours, other = outputs_of_both(work, "z.gpkg", "precompute", source, "--with-index")
    assert features_of(ours) == features_of(other)
    assert tiles_of(ours) == tiles_of(other)
    points = work / work.write("points.csv", points_among(ours, 60_000))
    for name, zones in ("stored.csv", ours), ("built.csv", source):
        joined = outputs_of_both(work, name, "join", points, zones, "--match", "all")
        assert joined[0].read_bytes() == joined[1].read_bytes()
