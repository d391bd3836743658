"""Joins a Dask DataFrame of points to zones, partition by partition. Needs `vorojoin[dask]`."""

import uuid
from collections.abc import Sequence
from typing import Any

import pandas as pd
from dask.dataframe import DataFrame
from dask.delayed import delayed

from vorojoin._jobs import How, Job, Locations, Match, as_zones
from vorojoin._kinds import on_pandas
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
    nearest: float | None = None,
    strict: bool = False,
    swap_xy: bool = False,
    location: Locations | None = None,
    xy_unit: str | None = None,
) -> DataFrame:
    """Each point with its zone's attributes, lazily and with no shuffle.

    The index is built here, and reaches each worker once. Partitions and the frame's index are
    kept. The other arguments are those of `vorojoin.join`.
    """
    options = x, y, geometry, crs, how, match, predicate, fields, prefix, nearest, strict, swap_xy
    job = Job(as_zones(zones), *options, threads=1, location=location, xy_unit=xy_unit)
    # As a task of its own, unlike scattered data, it comes back when its worker is lost.
    shipped = delayed(job, name=f"vorojoin-zones-{uuid.uuid4().hex}", traverse=False)
    meta = on_pandas(job, points._meta, pd.ArrowDtype, lambda _: None)
    joined: DataFrame = points.map_partitions(_join_partition, shipped, meta=meta)
    return joined


def _join_partition(frame: pd.DataFrame, job: Job) -> pd.DataFrame:
    # Arrow's types hold nulls, so a column has one type whether or not a partition has a miss.
    return on_pandas(job, frame, pd.ArrowDtype)
