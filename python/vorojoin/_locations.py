"""Finds the columns that say where a table's points are."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vorojoin._arrays import Floats, arrow_points, as_floats
from vorojoin._messages import listed

_LONGITUDE = {"lon", "long", "lng", "longitude"}
_LATITUDE = {"lat", "latitude"}
_GEOMETRY = {"geometry", "geom", "wkb", "wkb_geometry"}


@dataclass(frozen=True)
class Location:
    #: One column of geometry, or those of x and y.
    columns: tuple[str, ...]
    crs: Any

    def coordinates(self, table: Any, first_row: int = 0) -> tuple[Floats, Floats]:
        if len(self.columns) == 1:
            return arrow_points(table[self.columns[0]], first_row)
        x, y = self.columns
        return as_floats(table[x]), as_floats(table[y])


def _has_word(name: str, words: set[str]) -> bool:
    return any(word.lower() in words for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name))


def _detect(names: Sequence[str], declared: Mapping[str, Any]) -> tuple[str, ...]:
    if declared:
        return (next(iter(declared)),)
    longitudes = [name for name in names if _has_word(name, _LONGITUDE)]
    latitudes = [name for name in names if _has_word(name, _LATITUDE)]
    if not longitudes or not latitudes:
        longitudes = [name for name in names if name.lower() in ("x", "easting")]
        latitudes = [name for name in names if name.lower() in ("y", "northing")]
    if len(longitudes) == len(latitudes) == 1:
        return longitudes[0], latitudes[0]
    geometries = [name for name in names if name.lower() in _GEOMETRY]
    if len(geometries) == 1:
        return (geometries[0],)
    raise ValueError(
        f"cannot tell which of the columns ({listed(names, 12)}) locate the points;"
        " name them with x= and y=, or geometry="
    )


@dataclass(frozen=True)
class LocationRequest:
    """What the caller said of the points."""

    x: str | None
    y: str | None
    geometry: str | None
    crs: Any

    def __post_init__(self) -> None:
        if (self.x is None) != (self.y is None) or (self.x and self.geometry):
            raise ValueError("give both x and y, or geometry, or none of them")

    def find(self, names: Sequence[str], declared: Mapping[str, Any]) -> Location:
        """`declared` has the CRS of each column known to be geometry, the primary one first."""
        asked = tuple(name for name in (self.x, self.y, self.geometry) if name is not None)
        columns = asked or _detect(names, declared)
        for name in columns:
            if names.count(name) != 1:
                raise ValueError(
                    f"the points need one column {name!r}; they have {listed(names, 12)}"
                )
        if self.crs is not None:
            return Location(columns, self.crs)
        if len(columns) == 1:
            return Location(columns, declared.get(columns[0]))
        is_geographic = _has_word(columns[0], _LONGITUDE) and _has_word(columns[1], _LATITUDE)
        return Location(columns, "EPSG:4326" if is_geographic else None)
