"""What the first release offered, which every later one must keep.

tests/fixtures/released.json came from that release's program, through `python3 test_released.py`.
Never record it again: a later release may add to what it holds, and change nothing.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

import pytest
from harness import ROOT, SAMPLE_DATA, Workspace
from osgeo import ogr

RECORD = ROOT / "tests" / "fixtures" / "released.json"
COMMANDS = ["join", "summarize", "precompute", "validate", "info"]
FORMATS = ["gpkg", "shp", "fgb", "geojson", "geojsonl", "xlsx", "ods", "sqlite", "gml", "csv.gz"]
RUNS = [
    "join fixes.csv districts.shp",
    "join fixes.csv districts.shp --how inner --fields district --prefix d_",
    "join fixes.csv parcels.shp --how anti",
    "join fixes.csv parcels.shp --nearest 15",
    "join fixes.csv parcels.shp --nearest 15 -o o.gpkg",
    "join fixes.csv parcels.shp --nearest 15 --how inner --lco SEPARATOR=SEMICOLON -o o.csv",
    "join fixes.csv districts.shp --match all --predicate contains -j 1",
    "join fixes.csv districts.shp --points-where speed_kmh>15 --zones-where residents>2000",
    "join fixes.csv fixes.csv districts.shp --x 3 --y lon --swap-xy --points-crs 4326 -o o.tsv",
    "join walk.gpx districts-v1.gpkg --how inner --points-where track_seg_point_id<5",
    *(f"join fixes.csv districts.shp -o o.{extension}" for extension in FORMATS),
    "summarize fixes.csv districts.shp --stat mean:speed_kmh --stat distinct:vehicle",
    "summarize fixes.csv districts-v1.gpkg --by vehicle --stat sum:speed_kmh --nearest 50",
    *(f"summarize fixes.csv districts.shp --stat max:lat -o o.{e}" for e in FORMATS[:6]),
    "precompute districts.shp -o o.gpkg --with-index",
    "validate fixes.csv districts.shp",
    "validate districts.shp -o o.csv",
    "info fixes.csv",
    "info districts.shp",
]
FAILURES = {
    "join missing.csv districts.shp": 1,
    "join districts.shp fixes.csv": 1,
    "join fixes.csv districts.shp -o fixes.csv --overwrite": 1,
    "summarize fixes.csv districts.shp --stat sum:nothing": 1,
    "join fixes.csv": 2,
    "join fixes.csv districts.shp --how outer": 2,
    "join fixes.csv districts.shp -o o.unknown": 2,
    "precompute districts.shp": 2,
    "frobnicate": 2,
}
COUNTS = ["read", "matched", "unmatched", "no_location", "multiple", "nearest", "written", "zones"]


def with_samples(work):
    for file in [*SAMPLE_DATA.iterdir(), RECORD.with_name("districts-v1.gpkg")]:
        work.write(file.name, file.read_bytes())
    header, *rows = (SAMPLE_DATA / "fixes.csv").read_text().splitlines(keepends=True)
    work.write("fixes.csv", "".join([header, *rows[::24], "bike 3,,,,\n"]))
    return work


def content_of(path):
    """Text as it is, and the rest as GDAL reads it, with polygons reduced to their size."""
    if path.suffix in (".csv", ".tsv"):
        return path.read_text()
    source = ogr.Open(f"/vsigzip/{path}" if path.suffix == ".gz" else str(path))
    layer = source.GetLayer(0)
    fields = [field for field in layer.schema if field.type != ogr.OFTBinary]
    lines = [" ".join(f"{field.name}:{field.GetTypeName()}" for field in fields)]
    for feature in layer:
        shape = feature.GetGeometryRef()
        place = shape and [round(side, 7) for side in shape.GetEnvelope()]
        lines.append(repr([*(feature[field.name] for field in fields), place]))
    return "\n".join(lines)


def outcome(work, run):
    words = run.split()
    stats = [] if words[0] == "info" else ["--stats", "stats.json"]
    printed = work.run(*words, *stats).stdout
    told = json.loads((work / "stats.json").read_text()) if stats else {}
    return {
        "output": content_of(work / words[words.index("-o") + 1]) if "-o" in words else printed,
        "keys": " ".join(sorted(told)),
        "counts": " ".join(f"{name}={told[name]}" for name in COUNTS if name in told),
    }


def options_of(work, command):
    """Each with its short form, and whether it takes a value."""
    lines = work.run(command, "--help").stdout.splitlines()
    found = (re.match(r"  (?:(-\w) \[ )?(--[\w-]+)(?: \])?( \S)?", line) for line in lines)
    return [f"{m[1] or ''}{m[2]}{'=' if m[3] else ''}" for m in found if m]


@pytest.fixture
def released():
    return json.loads(RECORD.read_text())


@pytest.mark.parametrize("command", COMMANDS)
def test_options(work, released, command):
    assert set(released["options"][command].split()) <= set(options_of(work, command))


@pytest.mark.parametrize("run", RUNS)
def test_outputs_and_stats(work, released, run):
    then, now = released["runs"][run], outcome(with_samples(work), run)
    assert (now["output"], now["counts"]) == (then["output"], then["counts"])
    assert set(then["keys"].split()) <= set(now["keys"].split())


@pytest.mark.parametrize(("run", "status"), FAILURES.items())
def test_exit_statuses(work, run, status):
    assert with_samples(work).error(*run.split(), status=status).startswith("vorojoin: ")


def test_the_stored_index_is_used(work):
    assert with_samples(work).stats(
        "join", "fixes.csv", RECORD.with_name("districts-indexed-v1.gpkg")
    )["stored_index"]


def record():
    def in_new_folder(use, argument):
        with tempfile.TemporaryDirectory() as folder:
            return use(with_samples(Workspace(Path(folder))), argument)

    options = {command: " ".join(in_new_folder(options_of, command)) for command in COMMANDS}
    runs = {run: in_new_folder(outcome, run) for run in RUNS}
    json.dump({"options": options, "runs": runs}, sys.stdout, indent=1)


if __name__ == "__main__":
    record()
