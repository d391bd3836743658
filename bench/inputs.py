"""Seeded inputs for the benchmarks. Each is made once, in the folder given.

Needs the packages of requirements.txt. As a command: inputs.py parcels COUNT FOLDER.
"""

import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyarrow.csv
import pyarrow.parquet
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]

PARCEL_CRS = "EPSG:25832"
PARCEL_WIDTH = 30.0
PARCEL_CORNER = np.array([550_000.0, 5_600_000.0])


def made_once(path: Path, make: Callable[[Path], object]) -> Path:
    if not path.exists():
        print(f"making {path.name}", file=sys.stderr)
        drafts = path.parent / "drafts"
        drafts.mkdir(parents=True, exist_ok=True)
        (drafts / path.name).unlink(missing_ok=True)
        make(drafts / path.name)
        (drafts / path.name).rename(path)
    return path


def write_parcels(count: int, convex: bool, path: Path) -> None:
    """A bent lattice of parcels that share their borders.

    Convex ones have four sides. The others have six, and most of them are not convex.
    """
    side = math.isqrt(count - 1) + 1
    dice = np.random.default_rng(1)
    lattice = np.stack(np.meshgrid(np.arange(side + 1.0), np.arange(side + 1.0)), axis=-1)
    corners = lattice + dice.uniform(-0.2, 0.2, lattice.shape)
    bends = (corners[:-1] + corners[1:]) / 2 + dice.uniform(-0.05, 0.05, corners[1:].shape)
    ring = [corners[:-1, :-1], corners[:-1, 1:], bends[:, 1:]]
    ring += [corners[1:, 1:], corners[1:, :-1], bends[:, :-1]]
    ring = [*ring[:2], *ring[3:5]] if convex else ring
    rings = np.stack(ring, axis=2).reshape(-1, len(ring), 2)[:count] * PARCEL_WIDTH + PARCEL_CORNER
    fields = {"parcel": [f"P{i:07}" for i in range(count)]}
    frame = geopandas.GeoDataFrame(
        fields, geometry=shapely.polygons(rings.round(2)), crs=PARCEL_CRS
    )
    frame.to_file(path, layer="parcels")


def parcels(count: int, folder: Path, convex: bool = False) -> Path:
    name = f"{'convex-' * convex}parcels-{count}.gpkg"
    return made_once(folder / name, partial(write_parcels, count, convex))


def uniform_in_zone_boxes(zones: geopandas.GeoDataFrame, count: int) -> Floats:
    """Each point picks a zone at random, then a place in that zone's bounding box."""
    dice = np.random.default_rng(2)
    boxes: Floats = zones.bounds.dropna().to_numpy()
    picked = boxes[dice.integers(len(boxes), size=count)]
    places: Floats = picked[:, :2] + dice.random((count, 2)) * (picked[:, 2:] - picked[:, :2])
    return places


def points_over(zones: Path, count: int, folder: Path) -> Path:
    """CSV of id, x and y in the zones' own system, to a centimetre or so."""

    def write(path: Path) -> None:
        places = uniform_in_zone_boxes(geopandas.read_file(zones, columns=[]), count)
        places = places.round(7 if np.abs(places).max() <= 360 else 2)
        pd.DataFrame(places, columns=["x", "y"]).to_csv(path, index_label="id")

    return made_once(folder / f"points-{count}-{zones.stem}.csv", write)


def pickups(source: Path, copies: int, folder: Path) -> Path:
    """The real pickups, repeated, each moved by up to half of the file's last decimal place."""

    def write(path: Path) -> None:
        real = pd.read_csv(source)
        dice = np.random.default_rng(3)
        for copy in range(copies):
            moved = real.copy()
            moved[["Lat", "Lon"]] += dice.uniform(-5e-5, 5e-5, (len(real), 2))
            moved.round(7).to_csv(path, index=False, mode="a", header=copy == 0)

    return made_once(folder / f"pickups-x{copies}.csv", write)


def as_parquet(text: Path, copies: int = 1) -> Path:
    """As pyarrow writes it by default: Snappy, dictionaries, and row groups of 1,048,576."""

    def write(path: Path) -> None:
        table = pyarrow.csv.read_csv(text)
        with pyarrow.parquet.ParquetWriter(path, table.schema) as writer:
            for _ in range(copies):
                writer.write_table(table)

    return made_once(text.with_name(f"{text.stem}-x{copies}.parquet"), write)


def pickups_as_geopackage(source: Path, folder: Path) -> Path:
    def write(path: Path) -> None:
        real = pd.read_csv(pickups(source, 1, folder))
        places = geopandas.points_from_xy(real.Lon, real.Lat, crs="EPSG:4326")
        geopandas.GeoDataFrame(real, geometry=places).to_file(path, layer="pickups")

    return made_once(folder / "pickups.gpkg", write)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["parcels", number, where]:
            print(parcels(int(number), Path(where)))
        case _:
            sys.exit(__doc__)
