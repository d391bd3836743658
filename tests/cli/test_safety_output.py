"""Output appears whole or not at all, and destroys nothing without leave."""

import os
import resource
import signal
import stat
import subprocess
import time
from pathlib import Path

import pytest
from harness import BINARY
from layers import THREE_POINTS, make_zip, many_points, read_layer, two_zones

FORMATS = [
    "csv",
    "csv.gz",
    "gpkg",
    "shp",
    "fgb",
    "geojson",
    "geojsonl",
    "xlsx",
    "gml",
    "kml",
    "shp.zip",
]


@pytest.fixture
def inputs(work):
    return work.write("points.csv", THREE_POINTS), work.two_zones()


def contents(work):
    return {path.name: path.is_file() and path.read_bytes() for path in work.folder.iterdir()}


def start(work, *arguments, **popen):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([BINARY, "join", *arguments], cwd=work.folder, **pipes | popen)


def start_and_stall(work, zones, output, **popen):
    """Returns a run that has begun its output and waits for the rest of its points."""
    process = start(work, "-", zones, "-o", output, "--overwrite", **popen)
    rows = many_points(20_000).encode()
    process.stdin.write(rows)
    while not list(work.folder.glob(".vorojoin-*/*/*")):
        assert process.poll() is None, process.stderr.read()
        process.stdin.write(rows.partition(b"\n")[2])
        time.sleep(0.01)
    process.stdin.flush()
    return process


@pytest.mark.parametrize("extension", ["csv", "gpkg", "shp"])
def test_existing_output_needs_leave(work, inputs, extension):
    output = work.write(f"out.{extension}", "earlier")
    assert "--overwrite" in work.error("join", *inputs, "-o", output)
    assert (work / output).read_text() == "earlier"
    work.join(*inputs, "-o", output, "--overwrite")
    assert len(read_layer(work / output).rows) == 3
    assert not list(work.folder.glob(".*"))


def test_shapefile_is_replaced_as_a_set(work, inputs):
    for stale in "out.qix", "out.PRJ", "out.sbn":
        work.write(stale, "of an earlier shapefile")
    assert "--overwrite" in work.error("join", *inputs, "-o", "out.shp")
    work.write("out.txt", "not part of it")
    work.join(*inputs, "-o", "out.shp", "--overwrite")
    left = [name[4:] for name in work.files() if name.startswith("out.")]
    assert left == ["cpg", "dbf", "prj", "shp", "shx", "txt"]


def test_shapefile_with_an_upper_case_name(work, inputs):
    work.join(*inputs, "-o", "OUT.SHP")
    assert read_layer(work / "OUT.SHP").column("zone") == ["West", "East", None]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_signal_leaves_the_earlier_output(work, inputs, number):
    work.write("out.csv", "earlier")
    before = contents(work)
    by_default = number != signal.SIGKILL and (lambda: signal.signal(number, signal.SIG_DFL))
    with start_and_stall(work, inputs[1], "out.csv", preexec_fn=by_default or None) as process:
        process.send_signal(number)
        assert process.wait() == -number
    assert contents(work).items() >= before.items()
    assert number == signal.SIGKILL or contents(work) == before


@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_signal_while_gdal_writes(work, inputs, extension):
    work.join(*inputs, "-o", f"out.{extension}")
    work.write("many.csv", many_points(400_000))
    before = contents(work)
    with start(work, "many.csv", inputs[1], "-o", f"out.{extension}", "--overwrite") as process:
        while not list(work.folder.glob(".vorojoin-*/*/*")):
            assert process.poll() is None
        process.terminate()
        assert process.wait() == -signal.SIGTERM
    assert contents(work) == before


def test_hangup_is_ignored_under_nohup(work, inputs):
    def as_nohup():
        signal.signal(signal.SIGHUP, signal.SIG_IGN)

    with start_and_stall(work, inputs[1], "out.csv", preexec_fn=as_nohup) as process:
        process.send_signal(signal.SIGHUP)
        process.communicate()
    assert process.returncode == 0


def size_limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize("extension", FORMATS)
def test_full_disk_leaves_the_earlier_output(work, extension):
    points = work.write("points.csv", many_points(3000))
    command = ["join", points, work.two_zones(), "-o", f"out.{extension}", "--overwrite"]
    work.run(*command)
    before = contents(work)
    largest = max(len(content) for name, content in before.items() if name.startswith("out."))
    for room in largest // 2, largest - 20:  # The second fails only when the file is closed.
        assert f"out.{extension}" in work.error(*command, preexec_fn=size_limit(room))
        assert contents(work) == before


def test_full_disk_while_adding_a_layer(work):
    command = ["join", work.write("points.csv", many_points(3000)), work.two_zones()]
    work.run(*command, "-o", "out.gpkg")
    before = contents(work)
    limit = size_limit(len(before["out.gpkg"]) + 50_000)
    layer = ["-o", "out.gpkg", "--overwrite-layer", "--output-layer", "second"]
    assert "out.gpkg" in work.error(*command, *layer, preexec_fn=limit)
    assert contents(work) == before


@pytest.mark.parametrize("way", ["same", "dots", "symlink", "hard link"])
def test_input_is_never_the_output(work, inputs, way):
    output = {"same": "points.csv", "dots": f"../{work.folder.name}/points.csv"}.get(way, "o.csv")
    if output == "o.csv":
        (os.symlink if way == "symlink" else os.link)(work / "points.csv", work / output)
    assert "destroy the input" in work.error("join", *inputs, "-o", output, "--overwrite")
    assert (work / "points.csv").read_text() == THREE_POINTS


def test_inputs_that_the_output_would_reach_indirectly(work, inputs):
    (work / "maps").mkdir()
    two_zones(work / "maps" / "zones.shp")
    make_zip(work / "z.shp.zip", {part.name: part for part in (work / "maps").iterdir()})
    for zones, output in [
        ("maps", "maps/zones.shp"),
        ("maps/zones.dbf", "maps/zones.shp"),
        ("/vsizip/z.shp.zip/zones.shp", "z.shp.zip"),
    ]:
        line = work.error("join", inputs[0], zones, "-o", output, "--overwrite")
        assert "destroy the input" in line


def test_redirection_to_or_from_an_input(work, inputs):
    with open(work / inputs[0], "rb") as source, open(work / inputs[0], "ab") as sink:
        for process in [
            start(work, "-", inputs[1], "-o", inputs[0], "--overwrite", stdin=source),
            start(work, *inputs, stdout=sink),
        ]:
            assert b"destroy the input" in process.communicate()[1]
    assert (work / inputs[0]).read_text() == THREE_POINTS


def test_link_and_permissions_stay(work, inputs):
    (work / "store").mkdir()
    (work / "out.csv").symlink_to("store/real.csv")
    work.join(*inputs, "-o", "out.csv", umask=0o022)
    real = work / "store" / "real.csv"
    assert stat.S_IMODE(real.stat().st_mode) == 0o644
    real.write_text("earlier")
    real.chmod(0o600)
    work.join(*inputs, "-o", "out.csv", "--overwrite")
    assert (work / "out.csv").is_symlink()
    assert "West" in real.read_text()
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


@pytest.mark.parametrize("options", [[], ["-f", "GML"]])
def test_named_pipe_is_written_to(work, inputs, options):
    os.mkfifo(work / "pipe")
    with open(os.open(work / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        work.join(*inputs, "-o", "pipe", *options)
        assert b"West" in pipe.read()
    assert (work / "pipe").is_fifo()


def test_devices(work, inputs):
    assert work.stats("join", *inputs, "-o", "/dev/null")["written"] == 3
    assert "No space left" in work.error("join", *inputs, "-o", "/dev/full")
    assert "West" in work.join(*inputs, "-o", "/dev/stdout").stdout


def test_closed_pipe_ends_quietly(work):
    with start(work, work.write("points.csv", many_points(100_000)), work.two_zones()) as process:
        assert process.stdout.readline().startswith(b"id,")
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() in (0, -signal.SIGPIPE)


def test_places_that_cannot_be_written(work, inputs):
    (work / "folder.csv").mkdir()
    assert "is a folder" in work.error("join", *inputs, "-o", "folder.csv", "--overwrite")
    assert "create its folder" in work.error("join", *inputs, "-o", "nowhere/out.csv")


def test_output_to_a_vsi_path(work, inputs):
    work.join(*inputs, "-o", "/vsizip/out.zip/out.shp")
    assert len(read_layer(Path(f"/vsizip/{{{work / 'out.zip'}}}")).rows) == 3


def test_stats_replace_only_earlier_stats(work):
    command = ["join", work.write("p.csv", THREE_POINTS), work.two_zones(), "--stats"]
    assert "--overwrite" in work.error(*command, work.write("mine.json", '{"seconds": 1}\n'))
    assert "destroy the input" in work.error(*command, "p.csv", "--overwrite")
    work.run(*command, "mine.json", "--overwrite")
    for name in "mine.json", work.write("empty", ""):
        work.run(*command, name)
        assert '"read": 3' in (work / name).read_text()
