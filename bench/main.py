"""Runs the benchmarks and prints their tables as Markdown. docs/benchmarks.md has the method."""

import argparse
import os
import subprocess
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import against_peers
import formats
import growth
import inputs
import movement
import paper
import parquet
import stored_zones
import threads
from measure import REAL_LAYERS, ROOT, Contestant, Setup, print_table, race


def lookups(setup: Setup) -> None:
    print("\n### Look-ups on one core\n", flush=True)
    subprocess.run([setup.build / "bench_lookups", *map(setup.zones, REAL_LAYERS)], check=True)


def commands(setup: Setup) -> None:
    files = [inputs.pickups(setup.pickups, 1, setup.scratch), setup.zones("taxi zones")]
    output = setup.scratch / "vorojoin.csv"
    field = [
        Contestant(f"`{words}`", [setup.vorojoin, *words.split(), *files, "-o", output], output)
        for words in ("join", "join --nearest 100", "summarize")
    ]
    race(field, 5 * setup.rounds)
    rows = ([c.name, f"{c.seconds:.3f} s", f"{c.seconds / field[0].seconds:.2f}×"] for c in field)
    print_table(
        "564,516 pickups × taxi zones, all fields", ["Command", "Time", "Against join"], rows
    )


PARTS: dict[str, Callable[[Setup], None]] = {
    "taxi": against_peers.taxi,
    "counties": against_peers.counties,
    "parcels": against_peers.parcels,
    "geopackage": against_peers.geopackage,
    "parquet-taxi": parquet.taxi,
    "parquet-counties": parquet.counties,
    "parquet-memory": parquet.memory,
    "formats": formats.formats,
    "formats-memory": formats.memory,
    "flows": movement.flows,
    "periods": movement.periods,
    "visits": movement.visits,
    "agreement": movement.agreement,
    "live": movement.live,
    "few-points": against_peers.few_points,
    "threads": threads.threads,
    "lookups": lookups,
    "paper": paper.experiment,
    "commands": commands,
    "stored": stored_zones.stored,
    "growth": growth.growth,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data")
    parser.add_argument("--scratch", type=Path, default=ROOT / "build/bench-files")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    if not options.data.is_dir():
        parser.error(f"{options.data} is missing; docs/benchmarks.md says what --data must hold")
    options.scratch.mkdir(parents=True, exist_ok=True)

    packages = [
        "duckdb",
        "sedonadb",
        "geopandas",
        "shapely",
        "pyogrio",
        "pycanopy",
        "chdb",
        "numpy",
    ]
    print(f"{os.cpu_count()} cores;", ", ".join(f"{name} {version(name)}" for name in packages))
    setup = Setup(options.data.resolve(), options.scratch.resolve(), options.rounds)
    for part in options.parts or PARTS:
        PARTS[part](setup)


if __name__ == "__main__":
    main()
