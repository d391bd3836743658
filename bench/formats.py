"""Each format of points, read and written, against CSV to CSV."""

import bz2
import csv
import gzip
import json
import lzma
import subprocess
import tarfile
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import devices
import inputs
import pyarrow as pa
from measure import Contestant, Setup, print_table, race

PICKUPS = 564_516
BY_OGR = {"geojson": [], "geojsonl": [], "shp": [], "gpkg": [], "fgb": ["-lco", "SPATIAL_INDEX=NO"]}
COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "csv.gz": gzip.compress,
    "csv.zst": lambda data: bytes(pa.compress(data, "zstd", asbytes=True)),
    "csv.xz": lambda data: lzma.compress(data, preset=1),
    "csv.bz2": bz2.compress,
}
NAMES = {
    "csv": "CSV",
    "gpx": "GPX",
    "geojson": "GeoJSON",
    "geojsonl": "GeoJSONSeq",
    "jsonl": "JSON lines",
    "json": "JSON under a key",
    "history.json": "Google's location history",
    "shp": "Shapefile",
    "fgb": "FlatGeobuf",
    "gpkg": "GeoPackage",
    "parquet": "Parquet",
    "nmea": "NMEA",
    "tcx": "TCX",
    "kml": "KML, read as a track",
    "fit": "FIT",
    "csv.gz": "CSV in gzip",
    "csv.zst": "CSV in zstd",
    "csv.xz": "CSV in xz",
    "csv.bz2": "CSV in bzip2",
    "tar": "CSV in tar",
}
WRITTEN = ["csv", "geojson", "geojsonl", "shp", "fgb", "gpkg", "parquet", "kml"]


@cache
def fixes_in(text: Path) -> list[devices.Fix]:
    """A second apart, as many pickups share a minute and would be one fix of a receiver."""
    start = datetime(2014, 4, 1, tzinfo=UTC)
    with text.open() as file:
        return [
            devices.Fix(
                start + timedelta(seconds=i), float(row["Lat"]), float(row["Lon"]), row["Base"]
            )
            for i, row in enumerate(csv.DictReader(file))
        ]


def pickups_as(kind: str, setup: Setup, copies: int = 1) -> Path:
    text = inputs.pickups(setup.pickups, 1, setup.scratch)

    def write(path: Path) -> None:
        if kind in COMPRESSORS:
            path.write_bytes(COMPRESSORS[kind](text.read_bytes()))
        elif kind == "fit":
            path.write_bytes(devices.as_fit(fixes_in(text)))
        elif kind == "tar":
            with tarfile.open(path, "w") as archive:
                archive.add(text, text.name)
        else:
            with path.open("w") as file:
                file.writelines(devices.TEXT_FORMATS[kind].pieces(fixes_in(text), copies))

    def convert(folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        options = ["X_POSSIBLE_NAMES=Lon", "Y_POSSIBLE_NAMES=Lat", "KEEP_GEOM_COLUMNS=NO"]
        words = [word for option in options for word in ("-oo", option)] + BY_OGR[kind]
        target = folder / f"pickups.{kind}"
        subprocess.run(["ogr2ogr", "-a_srs", "EPSG:4326", *words, target, text], check=True)

    if kind in ("csv", "parquet"):
        return text if kind == "csv" else inputs.as_parquet(text)
    if kind in BY_OGR:
        return inputs.made_once(setup.scratch / f"by-ogr-{kind}", convert) / f"pickups.{kind}"
    return inputs.made_once(setup.scratch / f"fixes-{copies}.{kind}", write)


def joining(setup: Setup, points: Path, output: Path) -> Contestant:
    files = [points, setup.zones("taxi zones"), "-o", output]
    stats = ["--stats", setup.scratch / "stats.json"]
    command = [setup.vorojoin, "join", *files, *stats]
    return Contestant(points.name, command, None if output.is_char_device() else output)


def rows_read(setup: Setup, contestant: Contestant) -> int:
    contestant.run()
    count: int = json.loads((setup.scratch / "stats.json").read_text())["read"]
    return 0 if contestant.failure else count


def formats(setup: Setup) -> None:
    files = {kind: pickups_as(kind, setup) for kind in NAMES}
    reading = {k: joining(setup, path, setup.scratch / "joined.csv") for k, path in files.items()}
    writing = {k: joining(setup, files["csv"], setup.scratch / f"joined.{k}") for k in WRITTEN[1:]}
    for contestant in (*reading.values(), *writing.values()):
        if rows_read(setup, contestant) != PICKUPS:
            raise SystemExit(f"{contestant.name} was not read whole: {contestant.failure}")
        contestant.times.clear()
    race([*reading.values(), *writing.values()], 2 * setup.rounds + 1)

    def figures(contestant: Contestant | None) -> list[str]:
        if contestant is None:
            return ["", ""]
        return [
            f"{contestant.seconds:.2f} s",
            f"{contestant.seconds / reading['csv'].seconds:.1f}×",
        ]

    print_table(
        f"{PICKUPS:,} pickups × taxi zones, all fields, against CSV to CSV",
        ["Format", "Reading", "Against CSV", "Writing", "Against CSV"],
        ([name, *figures(reading[k]), *figures(writing.get(k))] for k, name in NAMES.items()),
    )


def memory(setup: Setup) -> None:
    def rows() -> Iterator[list[str]]:
        for kind, most in (("jsonl", 10), ("history.json", 12), ("gpx", 10), ("nmea", 10)):
            cells = [NAMES[kind]]
            for copies in (1, most):
                points = pickups_as(kind, setup, copies)
                run = joining(setup, points, Path("/dev/null"))
                race([run], 1)
                size = points.stat().st_size / 1e6
                cells += [f"{size:,.0f} MB", f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB"]
            points.unlink()
            yield cells

    print_table(
        "Records: time and peak memory as the file grows",
        ["Format", "File", "Time", "Memory", "File", "Time", "Memory"],
        rows(),
    )
