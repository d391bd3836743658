import contextlib
import os
from collections.abc import Iterator
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pyarrow as pa
import pyproj
import shapely
from numpy.typing import NDArray

from vorojoin import _core
from vorojoin._arrays import Floats, coordinate_pieces
from vorojoin._engine import ZONES, crs_text, engine_notices
from vorojoin._layers import ZoneOptions, is_geo_frame, zone_source
from vorojoin._messages import check_choice, thread_count
from vorojoin._tables import batches_of, side_by_side, table_of, without_views

Predicate: TypeAlias = Literal["intersects", "contains", "touches"]
Invalid: TypeAlias = Literal["repair", "skip", "fail"]

_SYSTEMS_REMEMBERED = 16


def parse_predicate(name: str) -> _core.Predicate:
    check_choice("predicate", name, get_args(Predicate))
    return _core.Predicate[name]


def _with_starts(pieces: list[tuple[Floats, Floats]]) -> Iterator[tuple[int, Floats, Floats]]:
    start = 0
    for x, y in pieces:
        yield start, x, y
        start += len(x)


class Zones:
    """A layer of polygons, indexed for finding the zones that points are in.

    It never changes, so any number of threads may use it. A pickle holds the built index.

    Args:
        source: A GeoDataFrame or GeoSeries, shapely geometries, WKB, a table with a column of WKB,
            or the path of a file.
        crs: States or overrides the zones' coordinate system.
        layer: The layer of a file that has several.
        invalid: Whether to repair an invalid zone, match nothing to it, or raise ValueError.
        wrap_antimeridian: Reads an edge from 179 to -179 degrees the short way.
        where: Reads only the zones of a file that meet this condition, in SQL.
        encoding: That of a file's fields.
        swap_xy: Takes x for y and y for x.
    """

    # A pickle has neither.
    _source_frame: Any = None
    _finders: dict[str | None, _core.Finder] = {}

    def __init__(
        self,
        source: Any,
        *,
        crs: Any = None,
        layer: str | None = None,
        invalid: Invalid = "repair",
        wrap_antimeridian: bool = False,
        where: str | None = None,
        encoding: str | None = None,
        swap_xy: bool = False,
    ) -> None:
        check_choice("invalid", invalid, get_args(Invalid))
        options = ZoneOptions(
            crs_text(crs), _core.Invalid[invalid], bool(wrap_antimeridian), bool(swap_xy)
        )
        self._name = os.fspath(source) if isinstance(source, str | os.PathLike) else ZONES
        with engine_notices(about=self._name) as notices:
            file_options = {"layer": layer, "where": where, "encoding": encoding}
            read = None
            if isinstance(source, str | os.PathLike) and not any(file_options.values()):
                read = _core.read_shapefile_zones(self._name, options, notices)
            self._index, fids, fields, self._crs_text = read or _core.read_zones(
                zone_source(source, file_options, options, notices), options, notices
            )
        # From a NumPy array, pyarrow would import pandas.
        ids = pa.Array.from_buffers(pa.int64(), len(fids), [None, pa.py_buffer(fids)])
        attributes = side_by_side(pa.Table.from_arrays([ids], ["zone_fid"]), table_of(fields))
        self._attributes = without_views(attributes).combine_chunks()
        self._wraps = options.wrap_antimeridian
        if is_geo_frame(source) and source.ndim == 2 and crs is None and not swap_xy:
            self._source_frame = source.copy()

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_source_frame", "_finders")}

    def __len__(self) -> int:
        return len(self._attributes)

    def __repr__(self) -> str:
        return f"<vorojoin.Zones: {len(self)} in {self.crs.name if self.crs else 'no CRS'}>"

    @property
    def crs(self) -> pyproj.CRS | None:
        return pyproj.CRS(_core.without_epoch(self._crs_text)) if self._crs_text else None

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
        with self._finder(crs) as finder:
            for start, east, north in _with_starts(pieces):
                finder.locate_into(east, north, matching, threads, zones[start : start + len(east)])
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
        with self._finder(crs) as finder:
            for start, east, north in _with_starts(coordinate_pieces(x, y)):
                points, zones = finder.locate_all(east, north, matching, threads)
                points += start
                found.append((points, zones))
        if len(found) == 1:
            return found[0]
        all_points, all_zones = zip(*found, strict=True)
        return np.concatenate(all_points), np.concatenate(all_zones)

    @contextlib.contextmanager
    def _finder(self, crs: Any) -> Iterator[_core.Finder]:
        """The first use of each system warns of a poor transformation."""
        text = crs_text(crs)
        if finder := self._finders.get(text):
            yield finder
            return
        with engine_notices() as notices:
            finder = _core.Finder(self._index, text, self._crs_text, notices)
            yield finder
            finder.tell_operations()
        known = self._finders if len(self._finders) < _SYSTEMS_REMEMBERED else {}
        self._finders = {**known, text: finder}

    def _attribute_batches(self) -> list[pa.RecordBatch]:
        return batches_of(self._attributes)

    def _frame(self) -> Any:
        """The GeoDataFrame that it was made from, or else one of its attributes and shapes."""
        import geopandas

        if self._source_frame is None:
            shapes = shapely.from_wkb(pa.record_batch(self._index.wkb()).column(0))
            fields = self._attributes.remove_column(0).to_pandas(ignore_metadata=True)
            fields = fields.reindex(range(len(self)))
            name = "geometry" if "geometry" not in fields else "zone_geometry"
            frame = geopandas.GeoDataFrame(
                fields.assign(**{name: shapes}), geometry=name, crs=self.crs
            )
            self._source_frame = frame.set_axis(self._attributes.column(0).to_numpy())
        return self._source_frame
