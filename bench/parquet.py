"""Parquet to Parquet, from the program and from Python, beside the peers."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import inputs
import polars as pl
from against_peers import peer, pickups_job, rows_of, rows_that_differ, uniform_job
from measure import REAL_LAYERS, TURN_BESIDE_PEERS, Contestant, Setup, print_table, race
from peers.job import Job

PEERS = ["DuckDB", "SedonaDB", "PyCanopy", "ClickHouse"]
COPY = "import duckdb, sys; duckdb.sql(f\"COPY (FROM '{sys.argv[1]}') TO '{sys.argv[2]}'\")"
JOIN = "import sys, vorojoin; vorojoin.join_parquet(*sys.argv[1:4], fields=sys.argv[4:])"


def program(name: str, setup: Setup, job: Job, *words: str) -> Contestant:
    output = Path(job.output).with_stem("".join(filter(str.isalnum, name)))
    return Contestant(name, [setup.vorojoin, *words, job.points, job.zones, "-o", output], output)


def from_python(setup: Setup, job: Job) -> Contestant:
    output = Path(job.output).with_stem("python")
    command = ["env", f"PYTHONPATH={setup.build / 'python'}", sys.executable, "-c", JOIN]
    return Contestant(
        "`join_parquet`", [*command, job.points, job.zones, output, job.field], output
    )


def differences(ours: Contestant, other: Contestant, job: Job) -> int:
    """Among the points that have a zone."""
    if job.count:
        a, b = (
            pl.read_parquet(str(each.output)).select(job.field, len="count")
            for each in (ours, other)
        )
    else:
        a, b = (rows_of(each, job).filter(pl.col(job.field) != "") for each in (ours, other))
    return rows_that_differ(a, b)


def report(
    title: str, setup: Setup, job: Job, alike: list[Contestant], others: list[Contestant]
) -> None:
    """The first of those that do the same job is ours."""
    race([*alike, *others], setup.rounds, TURN_BESIDE_PEERS)

    def rows() -> Iterator[list[str]]:
        for each in (*alike, *others):
            if each.failure or not each.output:
                yield [each.name, f"could not run: {each.failure}", "", "", "", ""]
                continue
            differ = f"{differences(alike[0], each, job):,}" if each in alike[1:] else ""
            ratio = f"{each.seconds / alike[0].seconds:.1f}×" if each is not alike[0] else ""
            size = f"{each.output.stat().st_size / 1e6:.1f} MB"
            yield [
                each.name,
                f"{each.seconds:.2f} s",
                ratio,
                f"{each.megabytes:,.0f} MB",
                size,
                differ,
            ]

    print_table(
        title, ["Tool", "Time", "Against ours", "Peak memory", "Output", "Rows that differ"], rows()
    )
    for each in (*alike, *others):
        if each.output:
            each.output.unlink(missing_ok=True)


def pickups(setup: Setup, copies: int = 1) -> Job:
    points = inputs.as_parquet(inputs.pickups(setup.pickups, 10, setup.scratch), copies)
    return replace(pickups_job(setup, points), left=True)


def taxi(setup: Setup) -> None:
    job = pickups(setup)
    join = ["join", "--fields", job.field]
    copy = setup.scratch / "copy.parquet"
    report(
        "Parquet to Parquet: 5,645,160 pickups × taxi zones, left join, reprojected",
        setup,
        job,
        [
            program("vorojoin", setup, job, *join),
            from_python(setup, job),
            *(peer(name, job) for name in PEERS),
        ],
        [
            Contestant("DuckDB, no join", [sys.executable, "-c", COPY, job.points, copy], copy),
            program("vorojoin, all fields", setup, job, "join"),
            program("vorojoin, inner join", setup, job, *join, "--how", "inner"),
        ],
    )


def counties(setup: Setup) -> None:
    job = uniform_job(setup, setup.zones("counties"), REAL_LAYERS["counties"][1], 5_000_000)
    points = inputs.as_parquet(Path(job.points))
    job = replace(
        job, points=str(points), output=str(setup.scratch / "vorojoin.parquet"), count=True
    )
    ours = program("vorojoin", setup, job, "summarize", "--fields", job.field, "--match", "all")
    report(
        "Parquet to Parquet: 5,000,000 points × counties, counted",
        setup,
        job,
        [ours, *(peer(name, job) for name in PEERS)],
        [],
    )


def memory(setup: Setup) -> None:
    def rows() -> Iterator[list[str]]:
        for copies in (1, 10):
            job = pickups(setup, copies)
            field = [
                program("vorojoin", setup, job, "join", "--fields", job.field),
                from_python(setup, job),
            ]
            race(field, setup.rounds)
            yield [
                f"{5_645_160 * copies:,}",
                *(f"{c.seconds:.2f} s, {c.megabytes:.0f} MB" for c in field),
            ]
            for each in field:
                Path(str(each.output)).unlink()

    print_table(
        "Parquet to Parquet: time and peak memory",
        ["Pickups", "The program", "`join_parquet`"],
        rows(),
    )
