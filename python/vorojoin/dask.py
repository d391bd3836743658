"""Joins a Dask DataFrame of points to zones, partition by partition. Needs `vorojoin[dask]`."""

import uuid
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from dask.dataframe import DataFrame
from dask.delayed import delayed

from vorojoin._arrays import Floats, shapely_points
from vorojoin._join import How, Join, Match
from vorojoin._locations import Location, LocationRequest
from vorojoin._zones import Predicate

__all__ = ["join"]


def join(
    points: DataFrame,
    zones: Any,
    *,
    x: str | None = None,
    y: str | None = None,
    geometry: str | None = None,
    crs: Any = None,
    how: How = "left",
    match: Match = "first",
    predicate: Predicate = "intersects",
    fields: Sequence[str] | None = None,
    prefix: str = "",
) -> DataFrame:
    """Each point with its zone's attributes, lazily and with no shuffle.

    The index is built here, and reaches each worker once. Partitions and the frame's index are
    kept. The other arguments are those of `vorojoin.join_parquet`.
    """
    empty = points._meta
    names = [name for name in empty.columns if isinstance(name, str)]
    location = LocationRequest(x, y, geometry, crs).find(names, _geometry_columns(empty))
    rules = Join(zones, how, match, predicate, fields, prefix)
    # As a task of its own, unlike scattered data, it comes back when its worker is lost.
    shipped = delayed(rules, name=f"vorojoin-zones-{uuid.uuid4().hex}", traverse=False)
    meta = _with_columns(empty, rules, np.zeros(0, np.int32))
    joined: DataFrame = points.map_partitions(_join_partition, shipped, location, meta=meta)
    return joined


def _geometry_columns(frame: pd.DataFrame) -> dict[str, Any]:
    names = [name for name, dtype in frame.dtypes.items() if dtype.name == "geometry"]
    active = getattr(frame, "active_geometry_name", None)
    return {name: frame[name].array.crs for name in sorted(names, key=lambda name: name != active)}


def _coordinates(frame: pd.DataFrame, location: Location) -> tuple[Floats, Floats]:
    first = frame[location.columns[0]]
    if first.dtype.name == "geometry":
        return shapely_points(np.asarray(first.array), threads=1)
    return location.coordinates({name: pa.array(frame[name]) for name in location.columns})


def _with_columns(frame: pd.DataFrame, rules: Join, zones: Any) -> pd.DataFrame:
    # Arrow's types hold nulls, so a column has one type whether or not a partition has a miss.
    result = frame.copy(deep=False)
    fields = rules.added_fields([*frame.columns, *frame.index.names])
    for field, column in zip(fields, rules.added_columns(zones), strict=True):
        result[field.name] = pd.arrays.ArrowExtensionArray(column)
    return result


def _join_partition(frame: pd.DataFrame, rules: Join, location: Location) -> pd.DataFrame:
    matches = rules.match(*_coordinates(frame, location), location.crs, threads=1)
    kept = frame if matches.points is None else frame.take(matches.points)
    return _with_columns(kept, rules, matches.zones)
