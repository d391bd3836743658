"""Whole commands, file to file, beside the peers, with the answers compared row by row."""

import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

import inputs
import polars as pl
import pyogrio
from measure import REAL_LAYERS, TURN_BESIDE_PEERS, Contestant, Setup, print_table, race
from peers.job import Job

PEERS = ["DuckDB", "SedonaDB", "GeoPandas", "PyCanopy"]


def ours(setup: Setup, job: Job, *options: str) -> Contestant:
    command = [setup.vorojoin, "join", job.points, job.zones, "-o", job.output, *options]
    command += ["--fields", job.field, "--how", "inner", "--match", "all"]
    return Contestant("vorojoin", command, Path(job.output))


def peer(name: str, job: Job) -> Contestant:
    output = Path(job.output).with_stem(name)
    script = Path(__file__).parent / "peers" / f"with_{name.lower()}.py"
    order = json.dumps(asdict(replace(job, output=str(output))))
    return Contestant(name, [sys.executable, script, order], output)


def rows_of(contestant: Contestant, job: Job) -> pl.DataFrame:
    """Each distinct point and zone value, with the number of rows that have them."""
    if job.parquet:
        rows = pl.read_parquet(str(contestant.output))
    elif job.text:
        rows = pl.read_csv(str(contestant.output), infer_schema=False)
    else:
        rows = pl.DataFrame(pyogrio.read_arrow(contestant.output, read_geometry=False)[1])
    value = pl.col(job.field).cast(str).fill_null("")
    return rows.group_by(pl.col(job.x, job.y).cast(float), value).len()


def rows_that_differ(a: pl.DataFrame, b: pl.DataFrame) -> int:
    both = a.join(b, on=a.columns[:-1], how="full").fill_null(0)
    return int((both["len"].cast(int) - both["len_right"].cast(int)).abs().sum())


def compared(
    setup: Setup, job: Job, peers: list[str], *others: Contestant, turn_seconds: float = 0
) -> tuple[list[Contestant], list[int]]:
    """Us, the peers and the others; and how many rows of each peer differ from ours."""
    field = [ours(setup, job), *(peer(name, job) for name in peers)]
    race([*field, *others], setup.rounds, turn_seconds)
    our_rows = rows_of(field[0], job)
    differences = [
        0 if each.failure else rows_that_differ(our_rows, rows_of(each, job)) for each in field
    ]
    for each in (*field, *others):
        if each.output:
            each.output.unlink(missing_ok=True)
    return [*field, *others], differences


def report(title: str, setup: Setup, job: Job, *others: Contestant) -> None:
    copy = setup.scratch / "copy.bytes"
    limit = Contestant(
        "`dd` of the input", ["dd", f"if={job.points}", f"of={copy}", "bs=256K"], copy
    )
    field, differences = compared(
        setup,
        job,
        PEERS + ["ClickHouse"] * job.text,
        *others,
        limit,
        turn_seconds=TURN_BESIDE_PEERS,
    )

    def rows() -> Iterator[list[str]]:
        for i, each in enumerate(field):
            if each.failure:
                yield [each.name, f"could not run: {each.failure}", "", "", ""]
                continue
            ratio = (
                f"{each.seconds / field[0].seconds:.{2 if each is limit else 1}f}×" if i > 0 else ""
            )
            differ = f"{differences[i]:,}" if 0 < i < len(differences) else ""
            yield [each.name, f"{each.seconds:.2f} s", ratio, f"{each.megabytes:,.0f} MB", differ]

    print_table(title, ["Tool", "Time", "Against ours", "Peak memory", "Rows that differ"], rows())


def pickups_job(setup: Setup, points: Path) -> Job:
    output = setup.scratch / f"vorojoin{points.suffix}"
    zones, systems = setup.zones("taxi zones"), ("EPSG:4326", "EPSG:2263")
    return Job(str(points), str(zones), "zone", str(output), "Lon", "Lat", systems)


def uniform_job(setup: Setup, zones: Path, field: str, count: int) -> Job:
    points = inputs.points_over(zones, count, setup.scratch)
    return Job(str(points), str(zones), field, str(setup.scratch / "vorojoin.csv"))


def with_a_plain_copy(title: str, setup: Setup, points: Path) -> None:
    copy = setup.scratch / f"copy{points.suffix}"
    ogr2ogr = Contestant("ogr2ogr, no join", ["ogr2ogr", copy, points], copy)
    report(title, setup, pickups_job(setup, points), ogr2ogr)


def taxi(setup: Setup) -> None:
    points = inputs.pickups(setup.pickups, 10, setup.scratch)
    with_a_plain_copy("CSV to CSV: 5,645,160 pickups × taxi zones, reprojected", setup, points)


def geopackage(setup: Setup) -> None:
    points = inputs.pickups_as_geopackage(setup.pickups, setup.scratch)
    with_a_plain_copy("GeoPackage to GeoPackage with an R-tree: 564,516 pickups", setup, points)


def counties(setup: Setup) -> None:
    job = uniform_job(setup, setup.zones("counties"), REAL_LAYERS["counties"][1], 5_000_000)
    report("CSV to CSV: 5,000,000 points × counties", setup, job)


def parcels(setup: Setup) -> None:
    job = uniform_job(setup, inputs.parcels(1_000_000, setup.scratch), "parcel", 5_000_000)
    report("CSV to CSV: 5,000,000 points × 1,000,000 parcels", setup, job)


def convex_parcels(setup: Setup) -> None:
    zones = inputs.parcels(1_000_000, setup.scratch, convex=True)
    job = uniform_job(setup, zones, "parcel", 5_000_000)
    stored = inputs.made_once(
        zones.with_stem("with-generators"),
        lambda path: subprocess.run([setup.vorojoin, "precompute", zones, "-o", path], check=True),
    )
    again = ours(setup, replace(job, zones=str(stored), output=str(setup.scratch / "again.csv")))
    again.name = "vorojoin, stored generators"
    report("CSV to CSV: 5,000,000 points × 1,000,000 convex parcels", setup, job, again)


def few_points(setup: Setup) -> None:
    def rows() -> Iterator[list[str]]:
        for name, (_, field) in REAL_LAYERS.items():
            results = compared(setup, uniform_job(setup, setup.zones(name), field, 1000), PEERS)
            cells = [
                "failed" if each.failure else f"{each.seconds:.2f} s" + f" ({n} differ)" * (n > 0)
                for each, n in zip(*results, strict=True)
            ]
            yield [name, *cells]

    print_table("CSV to CSV: 1,000 points", ["Zones", "vorojoin", *PEERS], rows())
