"""Parquet of every type, from the programs that write it."""

import datetime
import decimal
import uuid

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

# In the first of support.SQUARES, in none, and on the border of the first two.
X = [0.5, 9.0, 2.0]
NOON = datetime.datetime(2026, 1, 2, 12, 0, 0, 250_000)

# Each column, and its first value as text.
COLUMNS = {
    "flag": (pa.array([True, None, False]), "true"),
    "tiny": (pa.array([-8, None, 3], pa.int8()), "-8"),
    "unsigned": (pa.array([2**32 - 1, 0, 1], pa.uint32()), "4294967295"),
    "huge": (pa.array([2**64 - 1, 0, 1], pa.uint64()), "18446744073709551615"),
    "half": (pa.array(np.float16([-1.5, 0, np.inf])), "-1.5"),
    "single": (pa.array([0.1, None, 1], pa.float32()), "0.1"),
    "price": (pa.array([decimal.Decimal("-12.34"), None, 1], pa.decimal128(9, 2)), "-12.34"),
    "long_price": (
        pa.array([decimal.Decimal("-0." + "0" * 3 + "7" * 25), None, 1], pa.decimal256(60, 28)),
        "-0.000" + "7" * 25,
    ),
    "text": (pa.array(['é,"', "", None], pa.large_string()), 'é,"'),
    "view": (
        pa.array(["longer than twelve bytes", "a", None], pa.string_view()),
        "longer than twelve bytes",
    ),
    "kind": (pa.array(["b", "a", None]).dictionary_encode(), "b"),
    "bytes": (pa.array([b"\0\xff", b"", None]), "00FF"),
    "fixed": (pa.array([b"ab", None, b"cd"], pa.binary(2)), "6162"),
    "id": (
        pa.array([uuid.UUID(int=255).bytes, None, bytes(16)], pa.uuid()),
        str(uuid.UUID(int=255)),
    ),
    "day": (pa.array([datetime.date(1969, 12, 31), None, NOON.date()]), "1969-12-31"),
    "clock": (pa.array([NOON.time(), None, NOON.time()]), "12:00:00.250"),
    "local": (pa.array([-1, None, 0], pa.timestamp("ns")), "1969-12-31T23:59:59.999999999"),
    "zoned": (
        pa.array([NOON, None, NOON], pa.timestamp("ms", "Asia/Tokyo")),
        "2026-01-02T12:00:00.250Z",
    ),
    "span": (pa.array([-90_500, None, 0], pa.duration("ms")), "-PT90.500S"),
    "nothing": (pa.nulls(3), ""),
    "list": (pa.array([[1, None], [], None]), "[1,null]"),
    "pair": (pa.array([[1.5, 2], [0, 0], [3, 4]], pa.list_(pa.float64(), 2)), "[1.5,2]"),
    "deep": (
        pa.array([{"a": [{"b": 'q"'}], "c": NOON.date()}, None, {"a": [None]}]),
        '{"a":[{"b":"q\\""}],"c":"2026-01-02"}',
    ),
    "map": (pa.array([[(1, "u")], None, []], pa.map_(pa.int32(), pa.string())), '{"1":"u"}'),
}


def of_every_type():
    table = pa.table(
        {"x": X, "y": [0.5] * 3, **{name: array for name, (array, _) in COLUMNS.items()}}
    )
    return table.cast(table.schema.set(1, pa.field("y", pa.float64(), nullable=False)))


def write_by_pyarrow(path):
    pq.write_table(of_every_type(), path, row_group_size=2, data_page_version="2.0")


def write_as_spark(path):
    far = [datetime.datetime(9999, 12, 31), None, datetime.datetime(1600, 1, 1)]
    table = pa.table({"x": X, "y": [0.5] * 3, "until": far, "stops": [far, None, []]})
    pq.write_table(
        table,
        path,
        use_deprecated_int96_timestamps=True,
        store_schema=False,
        use_compliant_nested_type=False,
    )


def write_by_duckdb(path):
    duckdb.sql(
        f"""COPY (SELECT x::DOUBLE AS x, 0.5::DOUBLE AS y, INTERVAL 90 MINUTE * x AS dwell,
                TIMETZ '10:00:00+02' AS clock, x::VARIANT AS anything, {{'a': [x]}}::JSON AS json,
                'b'::ENUM('a', 'b') AS kind, 'infinity'::DATE AS never, 7::UBIGINT AS big
            FROM unnest({X}) AS t(x)) TO '{path}'"""
    )


WRITERS = [write_by_pyarrow, write_as_spark, write_by_duckdb]
