"""Moves points into the zones' system, by the rules of the command line."""

import functools
import math
from typing import Any

import numpy as np
import pyproj

from vorojoin._arrays import Floats, map_on_threads, slices
from vorojoin._messages import warn

# Each thread must first set up a transformation of its own.
_POINTS_WORTH_A_THREAD = 1 << 18


def parse_crs(definition: Any) -> pyproj.CRS | None:
    return None if definition is None else pyproj.CRS.from_user_input(definition)


def in_degrees(crs: pyproj.CRS | None) -> bool:
    if crs is None or not crs.is_geographic:
        return False
    return round(math.tau / crs.axis_info[0].unit_conversion_factor) == 360


class Placement:
    """How coordinates become positions among the zones. A side with no CRS takes the other's."""

    def __init__(self, points: pyproj.CRS | None, zones: pyproj.CRS | None) -> None:
        self.wraps = in_degrees(zones or points)
        self._from_degrees = in_degrees(points)
        self._transformer = None
        if points and zones and not points.to_2d().equals(zones.to_2d(), ignore_axis_order=True):
            self._transformer = pyproj.Transformer.from_crs(
                points.to_2d(), zones.to_2d(), always_xy=True
            )
            if "ballpark" in self._transformer.description.lower():
                warn(
                    f"PROJ has only a ballpark transformation from {points.name} to {zones.name},"
                    " which ignores the difference of datums"
                )

    def place(self, x: Floats, y: Floats, threads: int) -> tuple[Floats, Floats]:
        transformer = self._transformer
        if transformer is None:
            return x, y
        x, y = x.copy(), y.copy()
        if self._from_degrees:
            # Longitudes from 0 to 360 would miss the areas of use by which PROJ picks an operation.
            np.subtract(x, 360, out=x, where=(x > 180) & (x <= 360))

        def move(part: slice) -> None:
            x[part], y[part] = transformer.transform(x[part], y[part], inplace=True)

        map_on_threads(move, slices(len(x), _POINTS_WORTH_A_THREAD), threads)
        return x, y


@functools.lru_cache(maxsize=32)
def _placement_between(points: str | None, zones: str | None) -> Placement:
    return Placement(parse_crs(points), parse_crs(zones))


def placement(points: pyproj.CRS | None, zones: pyproj.CRS | None) -> Placement:
    """Remembered, because finding a transformation takes longer than a batch of points."""
    return _placement_between(points.srs if points else None, zones.srs if zones else None)
