"""Brings zones from wherever they are to the engine."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import shapely
from numpy.typing import NDArray

from vorojoin import _core
from vorojoin._engine import ZONES, crs_text
from vorojoin._files import check_exists, geo_metadata, opened_layer
from vorojoin._sources import arrow_column, of_table

_SHAPES = "__shapes__"


@dataclass
class ZoneOptions:
    """What the engine is told beside the table."""

    crs: str | None = None
    invalid: _core.Invalid = _core.Invalid.repair
    wrap_antimeridian: bool = False
    swap_xy: bool = False
    #: None leaves them to the engine.
    fids: NDArray[np.int64] | None = None
    #: The file only lists the rings of a zone, and the polygons are a guess.
    loose_rings: bool = False
    #: The index is for this many points only, which are compared as they are.
    points_of_sjoin: int | None = None


def is_geo_frame(source: Any) -> bool:
    """A GeoDataFrame or a GeoSeries."""
    return hasattr(source, "index") and hasattr(type(source), "crs")


def zone_source(
    source: Any, file_options: dict[str, str | None], options: ZoneOptions, notices: _core.Notices
) -> _core.Source:
    """Also fills in what the source says of the options."""
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    if path and not _core.is_parquet(path):
        return _core.Source.of_frame(of_table(_from_path(path, file_options, options), path))
    if given := [name for name, value in file_options.items() if value is not None]:
        raise ValueError(f"{given[0]} is for a file that GDAL reads, and these zones are not one")
    if path:
        check_exists(path)
        return _core.Source.of_parquet(path, options.crs is not None, notices)
    return _core.Source.of_frame(of_table(_from_memory(source, options), ZONES))


def _may_have_shapes(table: pa.Table) -> bool:
    return any(
        word in str(kind) for kind in table.schema.types for word in ("binary", "list", "geoarrow")
    )


def _from_path(path: str, file_options: dict[str, str | None], options: ZoneOptions) -> pa.Table:
    layer, where, encoding = (file_options[name] for name in ("layer", "where", "encoding"))
    opened = opened_layer(path, layer, "Polygon", where=where, encoding=encoding, return_fids=True)
    with opened as (reader, options.loose_rings):
        table = reader.read_all()
    if not _may_have_shapes(table):
        raise ValueError(
            f"{path} has no geometry that pyogrio reads; if its polygons are text, read it as a"
            " table and use shapely.from_wkt"
        )
    options.fids = np.ascontiguousarray(table.column(0).to_numpy(), np.int64)
    return table.remove_column(0)


def _from_memory(source: Any, options: ZoneOptions) -> pa.Table:
    if is_geo_frame(source):
        fields = _fields_of_frame(source, options, source.geometry.name)
        return _with_shapes(fields, source.geometry.array, source.crs)
    if hasattr(source, "columns"):
        return _from_table(source, options)
    if isinstance(source, shapely.Geometry | bytes):
        source = [source]
    return _with_shapes([], source, getattr(source, "crs", None))


def _from_table(source: Any, options: ZoneOptions) -> pa.Table:
    if hasattr(source, "index"):
        fields = _fields_of_frame(source, options, None)
        table = pa.table([column for _, column in fields], [name for name, _ in fields])
    else:
        table = pa.table(source)
    if not _may_have_shapes(table):
        raise TypeError("this table has no geometry; pass a GeoDataFrame, or a table with WKB")
    return table


def _fields_of_frame(frame: Any, options: ZoneOptions, geometry: Any) -> list[tuple[str, pa.Array]]:
    """An index of integers gives the feature ids, and any other that has names gives fields."""
    index = frame.index
    fields = []
    if index.dtype.kind in "iu":
        options.fids = np.ascontiguousarray(index.to_numpy(), np.int64)
    else:
        levels = zip(index.to_frame(index=False).items(), index.names, strict=True)
        fields = [level for level, name in levels if name is not None]
    if frame.ndim == 2:
        fields += [(name, column) for name, column in frame.items() if name != geometry]
    return [(str(name), arrow_column(column)) for name, column in fields]


def _with_shapes(fields: list[tuple[str, pa.Array]], shapes: Any, crs: Any) -> pa.Table:
    if not isinstance(shapes, pa.Array | pa.ChunkedArray):
        values = np.array(shapes) if hasattr(shapes, "dtype") else np.fromiter(shapes, object)
        values = values.astype(object, copy=False)
        is_shapely = shapely.is_geometry(values)
        values[is_shapely] = shapely.to_wkb(values[is_shapely], output_dimension=2)
        if any(isinstance(value, str) for value in values[~is_shapely]):
            raise TypeError("zones must be shapely geometries or WKB; shapely.from_wkt reads WKT")
        shapes = pa.array(values, pa.large_binary(), from_pandas=True)
    return pa.table(
        [*(column for _, column in fields), shapes],
        [*(name for name, _ in fields), _SHAPES],
        metadata=geo_metadata(_SHAPES, crs_text(crs), ("Polygon",)),
    )
