"""How time and memory grow with the points, with the zones, and on shapes that defeat a grid."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import geopandas
import inputs
import numpy as np
import pandas as pd
import shapely
from inputs import Floats
from measure import Contestant, Setup, print_table, race


def on_circle(turns: Floats, radius: Floats | float) -> Floats:
    return np.column_stack([radius * np.cos(2 * np.pi * turns), radius * np.sin(2 * np.pi * turns)])


def pie(count: int) -> Floats:
    """Triangles whose edges, `count` distinct ones, meet at the centre."""
    rim = on_circle(np.arange(count) / count, 1000)
    return np.stack([np.zeros_like(rim), rim, np.roll(rim, -1, axis=0)], axis=1)


def identical(count: int) -> Floats:
    return np.tile(on_circle(np.arange(7) / 7, 1000), (count, 1, 1))


def slivers(count: int) -> Floats:
    step = 1000 / count
    sliver = np.array([[0, 0], [step / 2, 0], [1000 + step / 2, 1000], [1000, 1000]])
    return np.array([sliver + [i * step, 0] for i in range(count)])


def spiral(count: int) -> Floats:
    turns = np.arange(count // 2) / 500
    outer, inner = (on_circle(turns, (turns + gap) * 1000 / turns[-1]) for gap in (1, 0.5))
    return np.concatenate([outer, inner[::-1]])[None]


def town(count: int) -> Floats:
    side = round(count**0.5)
    corners = np.stack(np.divmod(np.arange(count), side), axis=1)[:, None, :]
    return np.asarray(
        (corners + np.array([[0, 0], [0.9, 0.1], [0.8, 0.9], [0.1, 0.8]])) * 1000 / side
    )


def two_towns(count: int) -> Floats:
    return np.concatenate([town(count // 2), town(count // 2) + [5e6, 2e6]])


def stray_vertex(count: int) -> Floats:
    rings = town(count)
    rings[count // 2, 2] = 1e300
    return rings


# Each lies in or around the square from 0 to 1,000, where the points fall.
HARD_SHAPES: dict[str, tuple[Callable[[int], Floats], int]] = {
    "edges that meet at a point": (pie, 100_000),
    "identical zones": (identical, 10_000),
    "long diagonal slivers": (slivers, 100_000),
    "vertices of one spiral": (spiral, 1_000_000),
    "parcels in two towns 5,000 km apart": (two_towns, 100_000),
    "parcels with one vertex at 1e300": (stray_vertex, 100_000),
}


def write_shape(shape: Callable[[int], Floats], count: int, path: Path) -> None:
    geopandas.GeoSeries(shapely.polygons(shape(count)), crs=inputs.PARCEL_CRS).to_file(path)


def write_square_of_points(count: int, path: Path) -> None:
    places = np.random.default_rng(5).uniform(0, 1000, (count, 2)).round(6)
    pd.DataFrame(places, columns=["x", "y"]).to_csv(path, index=False)


def write_ten_times(source: Path, path: Path) -> None:
    header, _, rows = source.read_bytes().partition(b"\n")
    with path.open("wb") as file:
        file.writelines([header, b"\n", *[rows] * 10])


def timed(setup: Setup, points: Path, zones: Path, *options: str) -> list[str]:
    run = Contestant("vorojoin", [setup.vorojoin, "join", points, zones, *options])
    race([run], setup.rounds)
    return [f"{run.seconds:.2f} s", f"{run.megabytes:,.0f} MB"]


def shape_file(setup: Setup, shape: Callable[[int], Floats], count: int) -> Path:
    path = setup.scratch / f"{shape.__name__}-{count}.gpkg"
    return inputs.made_once(path, partial(write_shape, shape, count))


def square_of_points(setup: Setup, count: int) -> Path:
    path = setup.scratch / f"square-{count}.csv"
    return inputs.made_once(path, partial(write_square_of_points, count))


def with_points(setup: Setup) -> Iterator[list[str]]:
    zones = setup.zones("taxi zones")
    few = inputs.pickups(setup.pickups, 10, setup.scratch)
    many = inputs.made_once(setup.scratch / "pickups-x100.csv", partial(write_ten_times, few))
    yield ["5,645,160 pickups × taxi zones", *timed(setup, few, zones), *timed(setup, many, zones)]
    zones = shape_file(setup, identical, 1000)
    few, many = (square_of_points(setup, count) for count in (10_000, 100_000))
    yield [
        "10,000 points × 1,000 identical zones, `--match all`",
        *timed(setup, few, zones, "--match", "all"),
        *timed(setup, many, zones, "--match", "all"),
    ]


def with_zones(setup: Setup) -> Iterator[list[str]]:
    cells = []
    for count in (100_000, 1_000_000):
        zones = inputs.parcels(count, setup.scratch)
        cells += timed(setup, inputs.points_over(zones, 1_000_000, setup.scratch), zones)
    yield ["1,000,000 parcels", *cells]
    points = square_of_points(setup, 1_000_000)
    for name, (shape, count) in HARD_SHAPES.items():
        tenth, whole = (shape_file(setup, shape, n) for n in (count // 10, count))
        yield [f"{count:,} {name}", *timed(setup, points, tenth), *timed(setup, points, whole)]


def growth(setup: Setup) -> None:
    header = ["Input", "Time", "Memory", "Time, 10× the points", "Memory"]
    print_table("Growth with the points", header, with_points(setup))
    header = ["Zones, for 1,000,000 points", "Time, a tenth of them", "Memory", "Time", "Memory"]
    print_table("Growth with the zones", header, with_zones(setup))
