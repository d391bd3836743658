"""Joins a Spark DataFrame of points to zones, partition by partition. Needs `vorojoin[spark]`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.pandas.types import from_arrow_type, to_arrow_type
from pyspark.sql.types import StructField, StructType

from vorojoin._join import How, Join, Match
from vorojoin._locations import LocationRequest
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

    The index is built here and broadcast. Spark does not read GeoParquet's metadata, so a column
    of WKB needs `crs` unless it is in the zones' system. The other arguments are those of
    `vorojoin.join_parquet`.
    """
    location = LocationRequest(x, y, geometry, crs).find(points.columns, {})
    rules = Join(zones, how, match, predicate, fields, prefix)
    added = [_spark_field(field) for field in rules.added_fields(points.columns)]
    added_schema = [pa.field(field.name, to_arrow_type(field.dataType)) for field in added]
    shipped = points.sparkSession.sparkContext.broadcast(rules)

    def join_partition(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            matches = shipped.value.match(*location.coordinates(batch), location.crs, threads=1)
            columns = shipped.value.columns(batch, matches)
            # The schema casts the added columns to the types that Spark expects.
            yield pa.record_batch(columns, schema=pa.schema([*batch.schema, *added_schema]))

    return points.mapInArrow(join_partition, StructType([*points.schema.fields, *added]))


def _spark_field(field: pa.Field) -> StructField:
    """Spark has no dictionaries, unsigned integers or times of day."""
    kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    if pa.types.is_unsigned_integer(kind):
        kind = pa.int64()
    elif pa.types.is_time(kind) or pa.types.is_null(kind):
        kind = pa.string()
    return StructField(field.name, from_arrow_type(kind, prefer_timestamp_ntz=True))
