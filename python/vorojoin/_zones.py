from collections.abc import Iterator
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pyarrow as pa
import pyproj
from numpy.typing import NDArray

from vorojoin import _core
from vorojoin._arrays import Floats, coordinate_pieces
from vorojoin._crs import in_degrees, parse_crs, placement
from vorojoin._layers import read_layer
from vorojoin._messages import check_choice, listed, thread_count, warn
from vorojoin._shapes import apply_antimeridian_rule, apply_validity_rule

Predicate: TypeAlias = Literal["intersects", "contains", "touches"]
Invalid: TypeAlias = Literal["repair", "skip", "fail"]


def parse_predicate(name: str) -> _core.Predicate:
    check_choice("predicate", name, get_args(Predicate))
    return _core.Predicate[name]


class Zones:
    """A layer of polygons, indexed for finding the zones that points are in.

    It never changes, so any number of threads may use it. A pickle holds the built index.

    Args:
        source: A GeoDataFrame or GeoSeries, shapely geometries, WKB, or the path of a file.
        crs: States or overrides the zones' coordinate system; anything that pyproj takes.
        layer: The layer of a file that has several.
        invalid: Whether to repair an invalid zone, match nothing to it, or raise ValueError.
        wrap_antimeridian: Reads an edge from 179 to -179 degrees the short way.
    """

    def __init__(
        self,
        source: Any,
        *,
        crs: Any = None,
        layer: str | None = None,
        invalid: Invalid = "repair",
        wrap_antimeridian: bool = False,
    ) -> None:
        check_choice("invalid", invalid, get_args(Invalid))
        found = read_layer(source, layer)
        self._crs = parse_crs(found.crs if crs is None else crs)
        self._attributes = found.attributes
        shapes = _core.Shapes.from_wkb(found.wkb)
        if empty := shapes.without_polygon():
            warn(f"zones with no polygon can match nothing: zone {listed(empty)}")
        if in_degrees(self._crs) or (self._crs is None and wrap_antimeridian):
            shapes = apply_antimeridian_rule(shapes, wrap_antimeridian)
        shapes = apply_validity_rule(shapes, found.generators, invalid, found.loose_rings)
        self._index = _core.Index.build(shapes, found.generators, None)

    def __len__(self) -> int:
        return len(self._attributes)

    def __repr__(self) -> str:
        return f"<vorojoin.Zones: {len(self)} in {self._crs.name if self._crs else 'no CRS'}>"

    @property
    def crs(self) -> pyproj.CRS | None:
        return self._crs

    @property
    def attributes(self) -> pa.Table:
        """A row for each zone, by position: `zone_fid`, then the source's fields."""
        return self._attributes

    def locate(
        self,
        x: Any,
        y: Any,
        *,
        crs: Any = None,
        predicate: Predicate = "intersects",
        threads: int | None = None,
    ) -> NDArray[np.int32]:
        """Each point's zone, as a position among the zones, or -1.

        Of several zones, one with the point in its interior comes first, and then the earliest.
        A point that is missing, not finite or cannot be transformed has no zone.

        Args:
            x: East, or longitude. NumPy and Arrow arrays of doubles are not copied.
            y: North, or latitude.
            crs: The points' coordinate system, if it is not the zones'.
            predicate: Match the interior and boundary, the interior only, or the boundary only.
            threads: The most to use; by default one per core.
        """
        matching, threads = parse_predicate(predicate), thread_count(threads)
        pieces = coordinate_pieces(x, y)
        zones = np.empty(sum(len(piece_x) for piece_x, _ in pieces), np.int32)
        for start, east, north, wraps in self._placed(pieces, crs, threads):
            room = zones[start : start + len(east)]
            self._index.locate_into(east, north, matching, wraps, threads, room)
        return zones

    def locate_all(
        self,
        x: Any,
        y: Any,
        *,
        crs: Any = None,
        predicate: Predicate = "intersects",
        threads: int | None = None,
    ) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        """Every match, as positions of points and of their zones, sorted by point and then zone.

        The arguments are those of `locate`.
        """
        matching, threads = parse_predicate(predicate), thread_count(threads)
        found = []
        for start, east, north, wraps in self._placed(coordinate_pieces(x, y), crs, threads):
            points, zones = self._index.locate_all(east, north, matching, wraps, threads)
            points += start
            found.append((points, zones))
        if len(found) == 1:
            return found[0]
        all_points, all_zones = zip(*found, strict=True)
        return np.concatenate(all_points), np.concatenate(all_zones)

    def _placed(
        self, pieces: list[tuple[Floats, Floats]], crs: Any, threads: int
    ) -> Iterator[tuple[int, Floats, Floats, bool]]:
        """Each piece's first row, its points in the zones' system, and whether longitudes wrap."""
        mover = placement(parse_crs(crs), self._crs)
        start = 0
        for x, y in pieces:
            yield start, *mover.place(x, y, threads), mover.wraps
            start += len(x)
