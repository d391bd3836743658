"""Whatever happens to a file after precompute, a join gives the answers of its geometry."""

import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest
from harness import BINARY, Workspace
from layers import EAST, TEXT, THREE_POINTS, WEST, make_layer, make_zip, query
from osgeo import gdal, ogr
from precomputed import BOW_TIE, INDEX, joined, layers_of, plain_sqlite, resealed

NORTH = "POLYGON((10 51,12 51,12 52,10 52,10 51))"
POINTS = THREE_POINTS + "11,50.5\n11,51.5\n"
REFRESH = "vorojoin precompute z.gpkg --in-place"
UNEDITED = ["West", "East", "", "West", ""]


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    work = Workspace(tmp_path_factory.mktemp("originals"))
    for name, options in (("generators", []), ("index", ["--with-index"])):
        make_layer(work / f"{name}.gpkg", [(["West"], WEST), (["East"], EAST)])
        work.run("precompute", f"{name}.gpkg", "--in-place", *options)
    return work


def start_from(work, original):
    shutil.copy(original, work / "z.gpkg")
    work.write("points.csv", POINTS)
    return work


@pytest.fixture(params=["generators", "index"])
def stored(request, work, originals):
    return start_from(work, originals / f"{request.param}.gpkg")


@pytest.fixture
def indexed(work, originals):
    return start_from(work, originals / "index.gpkg")


def zones_found(work, name="z.gpkg", *options):
    """The zone of each point, the run's --stats, and its notes."""
    text, stats = joined(work, name, *options)
    header, *rows = text.splitlines()
    assert header == "lon,lat,zone_fid,zone"
    return [row.split(",")[3] for row in rows], stats, "\n".join(stats["notes"])


def with_gdal(sql):
    def edit(path):
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        ogr.Open(str(path), 1).ExecuteSQL(sql)
        gdal.PopErrorHandler()

    return edit


def with_sqlite(*statements):
    def edit(path):
        with plain_sqlite(path) as database:
            database.create_function("resealed", 3, resealed)
            for statement in statements:
                database.execute(statement)

    return edit


def shape(wkt):
    return f"x'47500001e6100000{ogr.CreateGeometryFromWkt(wkt).ExportToWkb().hex()}'"


def set_blob(value):
    return with_sqlite(f"UPDATE layer SET generators = {value} WHERE fid = 1")


MOVE = f"UPDATE layer SET geom = {shape(NORTH)} WHERE fid = 1"
MOVED = ["", "East", "", "East", "West"]
EDITS = {
    "moved by GDAL": (with_gdal(MOVE), MOVED, "1 changed"),
    "moved by SQLite": (with_sqlite(MOVE), MOVED, "1 changed"),
    "moved in WAL mode": (with_sqlite("PRAGMA journal_mode = WAL", MOVE), MOVED, "1 changed"),
    "added": (
        with_gdal(f"INSERT INTO layer (geom, zone) VALUES ({shape(NORTH)}, 'North')"),
        ["West", "East", "", "West", "North"],
        "1 missing",
    ),
    "deleted": (with_gdal("DELETE FROM layer WHERE fid = 1"), ["", "East", "", "East", ""], ""),
    "renumbered": (
        with_sqlite("UPDATE layer SET fid = 3 WHERE fid = 1"),
        ["West", "East", "", "East", ""],
        "",
    ),
    "renamed": (with_gdal("UPDATE layer SET zone = 'A'"), ["A", "A", "", "A", ""], ""),
    "NULL": (set_blob("NULL"), UNEDITED, "1 missing"),
    "truncated": (set_blob("substr(generators, 1, 50)"), UNEDITED, "1 damaged"),
    "corrupt": (set_blob("substr(generators, 1, 60) || randomblob(56)"), UNEDITED, "1 damaged"),
    "all zeroed": (with_sqlite("UPDATE layer SET generators = x'00'"), UNEDITED, "2 damaged"),
    "a number": (set_blob("7"), UNEDITED, "1 "),
    "another's": (set_blob("(SELECT generators FROM layer WHERE fid = 2)"), UNEDITED, "1 changed"),
    "future": (set_blob("resealed(generators, 6, x'0200')"), UNEDITED, "1 from a newer"),
    "forged": (set_blob("resealed(generators, 32, randomblob(80))"), UNEDITED, ""),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_is_noticed_and_can_be_refreshed(stored, name):
    edit, expected, recomputed = EDITS[name]
    had_index = zones_found(stored)[1]["stored_index"]
    edit(stored / "z.gpkg")
    zones, stats, notes = zones_found(stored)
    assert zones == expected
    assert stats["recomputed_generators"] == int(recomputed[:1] or 0)
    assert f"({recomputed}" in notes or not recomputed
    assert (REFRESH in notes) == bool(recomputed or had_index)
    stored.run(*REFRESH.split()[1:])
    zones, stats, notes = zones_found(stored)
    assert (zones, stats["stored_index"]) == (expected, had_index)
    index_alone = had_index and "WAL" not in name
    assert stats["stored_generators"] == (0 if index_alone else stats["zones"])
    assert REFRESH not in notes or "WAL" in name


def test_a_zone_made_invalid_is_checked_again(stored):
    with_gdal(f"UPDATE layer SET geom = {shape(BOW_TIE)} WHERE fid = 2")(stored / "z.gpkg")
    assert "feature 2" in stored.error("join", "points.csv", "z.gpkg", "--invalid", "fail")


def test_a_changed_crs(stored):
    mercator = ("-t_srs", "EPSG:3857")
    stored.convert("z.gpkg", "moved.gpkg", *mercator)
    zones, stats, _ = zones_found(stored, "moved.gpkg")
    assert zones[:3] == UNEDITED[:3] and stats["recomputed_generators"] == 2
    assert zones_found(stored, "z.gpkg", "--zones-crs", "EPSG:3857")[0] == 5 * [""]
    with_sqlite(
        f"ATTACH '{stored / 'moved.gpkg'}' AS moved",
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys SELECT * FROM moved.gpkg_spatial_ref_sys",
        "UPDATE gpkg_geometry_columns SET srs_id = 3857",
        "UPDATE gpkg_contents SET srs_id = 3857",
    )(stored / "z.gpkg")
    assert zones_found(stored)[0] == 5 * [""]


def test_a_filter_keeps_the_generators_but_not_the_index(stored):
    zones, stats, _ = zones_found(stored, "z.gpkg", "--zones-where", "zone = 'East'")
    assert zones == ["", "East", "", "East", ""]
    assert (stats["stored_generators"], stats["stored_index"]) == (1, False)


@pytest.mark.parametrize(
    ("name", "options", "used"),
    [
        ("copy.gpkg", ["-nlt", "MULTIPOLYGON"], 2),
        ("copy.fgb", [], 2),
        ("copy.sqlite", [], 2),
        ("copy.geojson", [], 0),
        ("copy.csv", ["-lco", "GEOMETRY=AS_WKT"], 0),
    ],
)
def test_a_copy_by_ogr2ogr_never_passes_the_column_on(indexed, name, options, used):
    zones, stats, _ = zones_found(indexed, indexed.convert("z.gpkg", name, *options))
    assert (zones[:3], stats["stored_generators"]) == (UNEDITED[:3], used)
    indexed.run("precompute", name, "-o", "again.gpkg")
    assert zones_found(indexed, "again.gpkg")[1]["stored_generators"] == 2


def test_the_column_cannot_be_asked_for(stored):
    assert "never copied" in stored.error("join", "points.csv", "z.gpkg", "--fields", "generators")


def test_a_zipped_file_gives_its_generators(indexed):
    zones, stats, _ = zones_found(
        indexed, make_zip(indexed / "z.zip", {"z.gpkg": indexed / "z.gpkg"})
    )
    assert (zones, stats["stored_generators"]) == (UNEDITED, 2)


@pytest.mark.parametrize(
    ("sql", "state"),
    [
        (f"UPDATE {INDEX} SET data = substr(data, 1, 40) WHERE part = 0", "damaged"),
        (f"UPDATE {INDEX} SET data = resealed(data, 6, x'ffff') WHERE part = 0", "other_release"),
        (f"UPDATE {INDEX} SET data = zeroblob(length(data)) WHERE part = 1", "damaged"),
        (f"DELETE FROM {INDEX} WHERE part = 1", "damaged"),
    ],
)
@pytest.mark.parametrize("stamp_step", [0, 1])
def test_an_index_that_cannot_be_used_is_rebuilt(indexed, sql, state, stamp_step):
    with_sqlite(sql, f"UPDATE {INDEX} SET stamp = stamp + {stamp_step}")(indexed / "z.gpkg")
    zones, stats, notes = zones_found(indexed)
    assert zones == UNEDITED and not stats["stored_index"] and REFRESH in notes
    assert layers_of(indexed, "z.gpkg")[0]["index"] == state


@pytest.mark.parametrize("way", ["backup", "vacuum"])
def test_a_rebuilt_copy_never_counts_up_to_the_stamp(indexed, way):
    [(stamp,)] = query(indexed / "z.gpkg", f"SELECT stamp FROM {INDEX} WHERE part = 0")
    copy = indexed / "copy.gpkg"
    with closing(sqlite3.connect(indexed / "z.gpkg")) as old, closing(sqlite3.connect(copy)) as new:
        if way == "backup":
            old.backup(new)
        else:
            old.execute("VACUUM INTO ?", [str(copy)])
    with_sqlite(MOVE)(copy)
    content = copy.read_bytes()
    counter = (stamp % 2**32).to_bytes(4, "big")
    copy.write_bytes(content[:24] + counter + content[28:])
    assert zones_found(indexed, "copy.gpkg")[0] == MOVED


def test_a_log_left_beside_a_restored_copy_counts_as_an_edit(indexed, originals):
    with plain_sqlite(indexed / "z.gpkg") as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute(MOVE)
        database.commit()
        log = (indexed / "z.gpkg-wal").read_bytes()
    start_from(indexed, originals / "index.gpkg").write("z.gpkg-wal", log)
    assert zones_found(indexed)[0] == MOVED


def test_a_column_that_python_made_text_is_still_ours(stored):
    values = [blob for (blob,) in query(stored / "z.gpkg", "SELECT generators FROM layer")]
    rows = [(["West", repr(values[0])], WEST), (["East", repr(values[1])], EAST)]
    make_layer(stored / "text.gpkg", rows, {"zone": TEXT, "generators": TEXT})
    assert zones_found(stored, "text.gpkg")[0] == UNEDITED
    stored.run("precompute", "text.gpkg", "--in-place")
    assert zones_found(stored, "text.gpkg")[1]["stored_generators"] == 2


def test_an_untouched_file_is_not_read_beyond_the_matched_rows(work):
    squares = [([f"z{i}"], f"POLYGON(({i} 0,{i + 1} 0,{i + 1} 1,{i} 1,{i} 0))") for i in range(99)]
    make_layer(work / "z.gpkg", squares)
    work.run("precompute", "z.gpkg", "--in-place", "--with-index")
    with_sqlite(
        "UPDATE layer SET geom = x'00' WHERE fid = 50", f"UPDATE {INDEX} SET stamp = stamp + 1"
    )(work / "z.gpkg")
    work.write("points.csv", "lon,lat\n7.5,0.5\n90,0.5\n")
    assert zones_found(work)[0] == ["z7", "z89"]
    assert "z.gpkg" in work.error("join", "points.csv", "z.gpkg", "--zones-where", "fid > 0")


def test_an_edit_during_a_join_stops_it(indexed):
    command = [BINARY, "join", "-", "z.gpkg", "-o", "out.csv"]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=indexed.folder, text=True, **pipes) as join:
        # More than it reads ahead, so it is joining by the time this returns.
        join.stdin.write("lon,lat,text\n" + f"20,20,{'x' * 1000}\n" * 40_000)
        join.stdin.flush()
        with_sqlite("UPDATE layer SET zone = 'A'")(indexed / "z.gpkg")
        assert "written to while" in join.communicate("10.5,50.5,x\n")[1]
    assert join.returncode == 1 and "out.csv" not in indexed.files()


def test_the_output_can_be_a_layer_of_the_same_file(indexed):
    into = ("join", "points.csv", "z.gpkg", "-o", "z.gpkg", "--overwrite-layer", "--output-layer")
    assert "destroy an input" in indexed.error(*into, "layer")
    indexed.run(*into, "joined", "--report", "report.html")
    zones, stats, _ = zones_found(indexed)
    assert zones == UNEDITED and stats["stored_index"]


def test_the_index_serves_only_the_rules_it_was_made_with(work):
    across = "POLYGON((179 0,-179 0,-179 1,179 1,179 0))"
    for name in ("z.gpkg", "plain.gpkg"):
        make_layer(work / name, [(["tie"], BOW_TIE), (["across"], across), (["West"], WEST)])
    work.run("precompute", "z.gpkg", "--in-place", "--with-index", "--wrap-antimeridian")
    work.write("points.csv", POINTS + "12.1,50.5\n179.5,0.5\n0,0.5\n")
    for options in (
        "--wrap-antimeridian",
        "--wrap-antimeridian --invalid skip",
        "--wrap-antimeridian --zones-crs EPSG:3857 --points-crs EPSG:3857",
        "",
    ):
        text, stats = joined(work, "z.gpkg", *options.split())
        assert text == joined(work, "plain.gpkg", *options.split())[0]
        assert stats["stored_index"] == (options == "--wrap-antimeridian")
    work.error("join", "points.csv", "z.gpkg", "--wrap-antimeridian", "--invalid", "fail")


def test_nearest_measures_to_the_real_geometry(indexed):
    result = indexed.join("points.csv", "z.gpkg", "--nearest", "100000")
    assert result.column("zone")[2] == "East" and "used the stored index" in result.stderr


def test_validate_exposes_a_planted_index(indexed):
    assert indexed.stats("validate", "points.csv", "z.gpkg")["stored_index"]
    with_sqlite(MOVE, f"UPDATE {INDEX} SET stamp = stamp + 1")(indexed / "z.gpkg")
    assert indexed.stats("validate", "points.csv", "z.gpkg", status=3)["vorojoin_wrong"] == 3
    assert layers_of(indexed, "z.gpkg")[0]["index"] == "stale"
