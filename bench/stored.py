"""What precompute costs in room and saves in time: stored.py FOLDER [ZONES...].

Joins 1,000 points to each file of zones, and to a million generated parcels, whole process.
Needs the packages of requirements.txt. Its files are kept in FOLDER.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

import inputs

BINARY = os.environ.get("VOROJOIN", str(Path(__file__).resolve().parents[1] / "build/vorojoin"))
RUNS = 7


def precompute(zones: Path, target: Path, *options: str) -> dict[str, int]:
    command = [BINARY, "precompute", str(zones), "-o", str(target), "--overwrite", *options]
    done = subprocess.run([*command, "--stats", "-"], check=True, capture_output=True)
    sizes: dict[str, int] = json.loads(done.stdout)
    return sizes


def median_seconds(points: Path, files: list[Path]) -> list[float]:
    """The files take turns, after a round that warms the page cache."""
    seconds: dict[Path, list[float]] = {file: [] for file in files}
    outputs = set()
    for file in files * (1 + RUNS):
        start = time.perf_counter()
        done = subprocess.run([BINARY, "join", points, file], check=True, capture_output=True)
        seconds[file].append(time.perf_counter() - start)
        outputs.add(done.stdout)
    if len(outputs) != 1:
        sys.exit(f"the joins to {files[0]} and its stored forms differ")
    return [statistics.median(seconds[file][1:]) for file in files]


def measure(zones: Path, folder: Path) -> str:
    plain, generators, index = (folder / f"{zones.stem}-{form}.gpkg" for form in ("0", "1", "2"))
    precompute(zones, generators)
    sizes = precompute(zones, index, "--with-index")
    if zones.suffix == ".gpkg":
        plain = zones
    else:
        shutil.copy(generators, plain)
        for sql in (f'ALTER TABLE "{generators.stem}" DROP COLUMN generators', "VACUUM"):
            subprocess.run(["ogrinfo", "-q", plain, "-sql", sql], check=True)
    times = median_seconds(inputs.points_over(plain, 1000, folder), [plain, generators, index])
    cells = [
        zones.stem,
        f"{sizes['zones']:,}",
        f"{1 + sizes['generator_bytes'] / sizes['geometry_bytes']:.2f}×",
        f"{sizes['index_bytes'] / sizes['geometry_bytes']:.2f}×",
        *(f"{seconds:.3f} s" for seconds in times),
        f"{times[0] / times[2]:.1f}×",
    ]
    return f"| {' | '.join(cells)} |"


def main(folder: Path, files: list[Path]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    print(
        "| Layer | Zones | Geometry and generators | Index | Plain | Stored generators"
        " | Stored index | Gain |"
    )
    print("|---" + "|--:" * 7 + "|")
    for zones in [*files, inputs.parcels(1_000_000, folder)]:
        print(measure(zones, folder), flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
