"""The paper's experiment: its three algorithms on 1,000,000 points and 3 to 15 edges.

Each is timed in C++ and as a NumPy rendering of the paper's pseudocode, on one core.
"""

import statistics
import subprocess
import time
from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
from measure import Setup, print_table
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
EDGES = range(3, 16)
POINTS = 1_000_000


def generators(v: Floats) -> Floats:
    rolled = np.roll(v, 1, axis=1)
    areas = rolled[0] * v[1] - v[0] * rolled[1]
    centroid = (v + rolled) @ areas / (3 * areas.sum())
    a, b = v[1] - rolled[1], rolled[0] - v[0]
    c = -(a * v[0] + b * v[1])
    weights = np.array([[b * b - a * a, -2 * a * b], [-2 * a * b, a * a - b * b]])
    outer = (np.einsum("ijk,j->ik", weights, centroid) - 2 * c * np.array([a, b])) / (a * a + b * b)
    return np.column_stack([centroid, outer])


def voronoi(v: Floats, q: Floats) -> Flags:
    differences = q[:, None, :] - generators(v)[:, :, None]
    metrics = np.einsum("ijk,ijk->jk", differences, differences)
    return np.asarray((metrics[0] <= metrics[1:]).all(axis=0))


def line_equations(v: Floats, q: Floats) -> tuple[Floats, Floats]:
    rolled = np.roll(v, 1, axis=1)
    dx, dy = v - rolled
    return np.column_stack([-dy, dx]) @ q, (rolled[1] * dx - rolled[0] * dy)[:, None]


def sign_of_offset(v: Floats, q: Floats) -> Flags:
    left, right = line_equations(v, q)
    return np.asarray((left < right).sum(axis=0) % v.shape[1] == 0)


def ray_crossing(v: Floats, q: Floats) -> Flags:
    y, rolled_y = v[1, :, None], np.roll(v[1], 1)[:, None]
    left, right = line_equations(v, q)
    crossing = ((y > q[1]) ^ (rolled_y > q[1])) & np.where(y > rolled_y, left > right, left < right)
    return np.asarray(crossing.sum(axis=0) % 2 == 1)


ALGORITHMS: dict[str, Callable[[Floats, Floats], Flags]] = {
    "Voronoi": voronoi,
    "Sign of offset": sign_of_offset,
    "Ray crossing": ray_crossing,
}


def milliseconds_for(edges: int, q: Floats, setup: Setup) -> list[float]:
    """Of each algorithm in C++, then of each in NumPy."""
    points, answers = setup.scratch / "paper-points", setup.scratch / "paper-answers"
    q.tofile(points)
    printed = subprocess.check_output([setup.build / "bench_paper", str(edges), points, answers])
    seconds = [float(line) for line in printed.split()]
    angles = 2 * np.pi * np.arange(edges) / edges
    v = np.array([np.cos(angles), np.sin(angles)])
    locations = np.fromfile(answers, np.uint8).reshape(len(ALGORITHMS), -1)
    for (name, algorithm), ours in zip(ALGORITHMS.items(), locations, strict=True):
        times = []
        for _ in range(5):
            start = time.perf_counter()
            inside = algorithm(v, q)
            times.append(time.perf_counter() - start)
        if not np.array_equal(inside, ours != 0):
            raise SystemExit(f"{name} in C++ and in NumPy differ on {edges} edges")
        seconds.append(statistics.median(times))
    return [1000 * each for each in seconds]


def plot(times: Floats, setup: Setup) -> None:
    figure, axes = plt.subplots(figsize=(7.5, 4), layout="constrained")
    for i, name in enumerate(ALGORITHMS):
        axes.plot(EDGES, times[:, i + len(ALGORITHMS)], f"C{i}--", label=f"{name}, NumPy")
    for i, name in enumerate(ALGORITHMS):
        axes.plot(EDGES, times[:, i], f"C{i}o-", markersize=4, label=f"{name}, vorojoin")
    axes.set(yscale="log", xlabel="Edges", ylabel="Milliseconds for 1,000,000 points")
    axes.grid(alpha=0.3, which="both")
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(setup.scratch / "paper-experiment.png", dpi=110)


def experiment(setup: Setup) -> None:
    q = np.random.default_rng(4).uniform(-1.5, 1.5, (2, POINTS))
    times = np.array([milliseconds_for(edges, q, setup) for edges in EDGES])
    plot(times, setup)
    rows = (
        [
            str(edges),
            *(f"{ms:.2f} ms" for ms in row[:3]),
            f"{row[3]:.0f} ms",
            f"{row[3] / row[0]:.0f}×",
        ]
        for edges, row in zip(EDGES, times, strict=True)
    )
    print_table("The paper's experiment", ["Edges", *ALGORITHMS, "NumPy Voronoi", "Ratio"], rows)
