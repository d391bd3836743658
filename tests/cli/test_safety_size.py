"""Memory does not grow with the points, and stays small for shapes that defeat a grid."""

import math
import os
import subprocess

import pytest
from harness import BINARY, SANITIZED, box, cap_memory_and_time

pytestmark = pytest.mark.skipif(SANITIZED, reason="sanitizers hold on to freed memory")


def peak_megabytes(work, *arguments):
    """GNU time stands between, because a child of this process would count its memory too."""
    command = ["time", "-f", "%M", "-o", "peak", BINARY, "join", *arguments, "-j", "2", "-q"]
    subprocess.run(command, cwd=work.folder, stdout=subprocess.DEVNULL, check=True)
    return int((work / "peak").read_text()) / 1024


def points(work, count):
    return work.write("points.csv", "lon,lat\n" + "10.5,50.5\n" * count)


@pytest.mark.parametrize("output", [os.devnull, "out.csv.gz"])
def test_memory_does_not_grow_with_the_points(work, output):
    options = [work.two_zones(), "-o", output, "--overwrite"]
    few, many = (peak_megabytes(work, points(work, n), *options) for n in (500_000, 5_000_000))
    assert many < few + 20


def test_memory_does_not_grow_with_the_matches(work):
    zones = work.geojson("zones.geojson", [({}, box(10, 50, 11, 51))] * 1000)
    assert peak_megabytes(work, points(work, 30_000), zones, "--match", "all") < 120


def test_edges_that_meet_at_a_point_fit_under_a_cap(work):
    count = 20_000
    rim = [
        f"{10.4 + math.cos(math.tau * i / count)} {50.4 + math.sin(math.tau * i / count)}"
        for i in range(count)
    ]
    slices = (f'"POLYGON((10.4 50.4,{rim[i - 1]},{rim[i]},10.4 50.4))"\n' for i in range(count))
    zones = work.write("zones.csv", "WKT\n" + "".join(slices))
    stats = work.stats("join", points(work, 20_000), zones, preexec_fn=cap_memory_and_time)
    assert stats["matched"] == 20_000


def test_an_unclosed_quote_above_many_short_rows_is_refused_under_a_cap(work):
    header = "lon,lat" + "".join(f",c{i}" for i in range(200))
    file = work.write("points.csv", f'{header}\n10.5,50.5\n"' + "1\n" * 6_000_000)
    assert "points.csv" in work.error("join", file, work.two_zones(), "-o", "out.csv")
