"""What precompute costs in room and saves in time, joining 1,000 points, whole process."""

import filecmp
import json
import subprocess
import sys
from pathlib import Path

import inputs
from measure import Contestant, Setup, print_table, race


def precompute(setup: Setup, zones: Path, target: Path, *options: str) -> dict[str, int]:
    command = [str(setup.vorojoin), "precompute", str(zones), "-o", str(target), "--overwrite"]
    done = subprocess.run([*command, *options, "--stats", "-"], check=True, capture_output=True)
    sizes: dict[str, int] = json.loads(done.stdout)
    return sizes


def row_for(name: str, source: Path, setup: Setup) -> list[str]:
    plain, generators, index = (
        setup.scratch / f"{n}.gpkg" for n in ("plain", "generators", "index")
    )
    if source.suffix == ".gpkg":
        plain = source
    else:
        plain.unlink(missing_ok=True)
        readable = f"/vsizip/{source}" if source.suffix == ".zip" else source
        subprocess.run(["ogr2ogr", "-nlt", "GEOMETRY", plain, readable], check=True)
    precompute(setup, plain, generators)
    sizes = precompute(setup, plain, index, "--with-index")

    points = inputs.points_over(source, 1000, setup.scratch)
    outputs = [setup.scratch / f"from-{i}.csv" for i in range(3)]
    field = [
        Contestant(name, [setup.vorojoin, "join", points, zones, "-o", output], output)
        for zones, output in zip((plain, generators, index), outputs, strict=True)
    ]
    race(field, 2 * setup.rounds + 1)
    if not all(filecmp.cmp(outputs[0], other, shallow=False) for other in outputs[1:]):
        sys.exit(f"{name}: the rows differ")
    return [
        name,
        f"{1 + sizes['generator_bytes'] / sizes['geometry_bytes']:.2f}×",
        f"{sizes['index_bytes'] / sizes['geometry_bytes']:.1f}×",
        *(f"{each.seconds:.3f} s" for each in field),
        f"{field[0].seconds / field[2].seconds:.1f}×",
    ]


def stored(setup: Setup) -> None:
    layers = {
        name: setup.zones(name) for name in ("taxi zones", "counties", "Paris parcels", "ocean")
    }
    layers["1,000,000 parcels"] = inputs.parcels(1_000_000, setup.scratch)
    header = [
        "Zones",
        "With generators",
        "Index",
        "Plain",
        "Stored generators",
        "Stored index",
        "Gain",
    ]
    print_table("Stored zones", header, (row_for(*layer, setup) for layer in layers.items()))
