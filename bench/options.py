"""What commands and options cost beside the plain join."""

import shlex
from pathlib import Path

import inputs
import pandas as pd
from measure import ROOT, Contestant, Setup, print_table, race

WORK = [
    ("join", "csv"),
    ("summarize", "csv"),
    ("join --nearest 100", "csv"),
    ("join", "csv.gz"),
    ("join --points-where \"Base IN ('B02512', 'B02598') OR Base IS NULL\"", "csv"),
    ('join --points-where "\\"Date/Time\\" NOT LIKE \'4/1/%\'"', "csv"),
    ("join --points-where \"Lat > 40.7 AND NOT Base = 'B02512'\"", "csv"),
]


def contestant(setup: Setup, words: str, points: Path, zones: Path, ending: str) -> Contestant:
    output = setup.scratch / f"vorojoin.{ending}"
    name = f"`{words}`" + f" to .{ending}" * (ending != "csv")
    return Contestant(
        name, [setup.vorojoin, *shlex.split(words), points, zones, "-o", output], output
    )


def commands(setup: Setup) -> None:
    points, zones = inputs.pickups(setup.pickups, 10, setup.scratch), setup.zones("taxi zones")
    field = [contestant(setup, words, points, zones, ending) for words, ending in WORK]
    race(field, 2 * setup.rounds)
    rows = ([c.name, f"{c.seconds:.2f} s", f"{c.seconds / field[0].seconds:.2f}×"] for c in field)
    print_table(
        "5,645,160 pickups × taxi zones, all fields", ["Command", "Time", "Against join"], rows
    )

    def write_far(path: Path) -> None:
        near = pd.read_csv(points, nrows=200_000)
        near.assign(Lat=near.Lat + 2.9).to_csv(path, index=False)

    far = inputs.made_once(setup.scratch / "far.csv", write_far)
    town = ROOT / "sample_data/fixes.csv", ROOT / "sample_data/districts.shp"
    field = [
        contestant(setup, f"join -j 1 {w}", far, zones, "csv") for w in ("", "--nearest 500000")
    ]
    field += [
        contestant(setup, "join", *town, "csv"),
        Contestant("", [setup.vorojoin, "--version"]),
    ]
    race(field, 2 * setup.rounds)
    plain, nearest, small, start = (each.seconds for each in field)
    rows_of_costs = [
        [
            "`--nearest`, 300 km from the zones, on one core",
            f"{(nearest - plain) / 0.2:.1f} µs a point",
        ],
        ["144 points, reprojected", f"{small:.3f} s"],
        ["`--version`", f"{start:.3f} s"],
    ]
    print_table("Fixed costs", ["Work", "Time"], rows_of_costs)
