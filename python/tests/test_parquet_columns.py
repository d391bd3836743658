"""The columns of Parquet come through the program, and through `join_parquet`, as they were."""

import csv
import datetime
import json
import subprocess

import duckdb
import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely
import vorojoin
from parquet_samples import COLUMNS, WRITERS, X, of_every_type, write_as_spark, write_by_pyarrow
from support import SQUARES, run_program


def by_the_program(points, zones, output, **options):
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    run_program("join", points, zones, "-o", output, *flags)


@pytest.fixture(params=[by_the_program, vorojoin.join_parquet], ids=["program", "python"])
def join(request):
    return request.param


@pytest.fixture
def zones(folder):
    geopandas.GeoDataFrame({"name": list("abc")}, geometry=SQUARES, crs=4326).to_parquet(
        "zones.parquet"
    )
    return "zones.parquet"


def read(path):
    return pq.read_table(path, coerce_int96_timestamp_unit="us")


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    ("options", "rows"),
    [({}, [0, 1, 2]), ({"how": "inner", "match": "all"}, [0, 2, 2]), ({"how": "anti"}, [1])],
    ids=str,
)
def test_every_type_and_value(join, zones, write, options, rows):
    write("in.parquet")
    join("in.parquet", zones, "out.parquet", **options)
    before, after = read("in.parquet"), read("out.parquet")
    assert after.select(before.column_names).schema == before.schema
    for name in before.column_names:
        for place, row in enumerate(rows):
            assert after[name][place] == before[name][row] or name == "kind", name
    assert after["x"].to_pylist() == [X[row] for row in rows]
    leaves = [list(map(str, pq.read_metadata(f"{name}.parquet").schema)) for name in ("in", "out")]
    assert leaves[1][: len(leaves[0])] == leaves[0]
    assert b"geo" not in (after.schema.metadata or {})

    names = ", ".join(
        f'"{name}"::TEXT, typeof("{name}")' for name in before.column_names if name != "long_price"
    )
    first, second = (
        duckdb.sql(f"SELECT {names} FROM '{name}.parquet'").fetchall() for name in ("in", "out")
    )
    assert second == [first[row] for row in rows]


def test_picked_rows_leave_no_statistics_that_would_hide_them(join, zones):
    write_by_pyarrow("in.parquet")
    pq.write_table(read("in.parquet"), "in.parquet")
    join("in.parquet", zones, "out.parquet", how="inner")
    for condition in ["unsigned > 4000000000", "huge > 2", "price < 0", "half < 0", "tiny < 0"]:
        assert duckdb.sql(f"SELECT x FROM 'out.parquet' WHERE {condition}").fetchall() == [(0.5,)]
    group = pq.read_metadata("out.parquet").row_group(0)
    assert (group.column(0).statistics.max, group.column(group.num_columns - 1).statistics.max) == (
        2,
        "a",
    )


def test_whole_chunks_are_the_bytes_of_the_input(join, zones, folder):
    x = np.random.default_rng(1).random(100_000) * 5
    pq.write_table(
        pa.table({"x": x, "y": x % 1}), "in.parquet", row_group_size=70_000, compression="gzip"
    )
    join("in.parquet", zones, "out.parquet")
    chunk = pq.read_metadata("in.parquet").row_group(1).column(1)
    start = chunk.dictionary_page_offset
    assert (folder / "in.parquet").read_bytes()[start : start + chunk.total_compressed_size] in (
        folder / "out.parquet"
    ).read_bytes()
    expected = np.select([x <= 2, x <= 4], [0, 1], -1)
    np.testing.assert_array_equal(
        pl.read_parquet("out.parquet")["zone_fid"].fill_null(-1), expected
    )


@pytest.mark.parametrize(
    ("count", "compression"),
    [(1, "none"), (2, "lz4"), (9, "brotli"), (300, "zstd"), (20_000, "snappy")],
)
def test_pages_of_indices_give_each_reader_the_values_of_a_plain_take(
    join, folder, count, compression
):
    dice, number = np.random.default_rng(count), np.arange(count)
    fields = {
        "name": [f"zone {n % 7}" if n % 5 else None for n in number + 1],
        "long": [f"{n:080}" for n in number],
        "real": np.resize([0.0, -0.0, 1.5, np.inf], count),
        "flag": number % 2 == 0,
    }
    table = pa.table(fields | {"shape": shapely.to_wkb(shapely.box(number, 0, number + 1, 1))})
    pq.write_table(table, "zones.parquet")
    # Runs of every length, within and across pages. -1 is outside all zones.
    zone = np.repeat(dice.integers(-1, count, 30_000), dice.choice([1, 1, 2, 15, 16, 17], 30_000))
    zone[70_000:140_000] = -1
    pq.write_table(
        pa.table({"x": zone + 0.5, "y": zone * 0 + 0.5}), "in.parquet", compression=compression
    )
    join("in.parquet", "zones.parquet", "out.parquet")
    expected = table.select(list(fields)).take(pa.array(zone, mask=zone < 0))
    for found in [
        read("out.parquet"),
        pl.read_parquet("out.parquet").to_arrow(),
        pa.table(duckdb.sql("FROM 'out.parquet'")),
    ]:
        assert found.select(list(fields)).cast(expected.schema) == expected
        np.testing.assert_array_equal(found["zone_fid"].fill_null(-1), zone)
        np.testing.assert_array_equal(
            np.signbit(found["real"].fill_null(1)), np.signbit(expected["real"].fill_null(1))
        )
    statistics = pq.read_metadata("out.parquet").row_group(0).column(2).statistics
    assert (statistics.max, statistics.null_count) == (zone.max(), (zone < 0).sum())


def test_overlaps_that_multiply_a_row_group(join, folder):
    geopandas.GeoDataFrame(geometry=[SQUARES[0]] * 9, crs=4326).to_parquet("zones.parquet")
    pq.write_table(
        pa.table({"x": [1] * 40_000, "y": [1] * 40_000, "n": range(40_000)}), "in.parquet"
    )
    join("in.parquet", "zones.parquet", "out.parquet", match="all")
    assert pq.read_metadata("out.parquet").num_row_groups > 1
    np.testing.assert_array_equal(read("out.parquet")["n"], np.arange(360_000) // 9)


def test_the_fields_of_zones_keep_their_types(join, folder):
    fields = of_every_type().drop_columns(["x", "y", "pair"])
    pq.write_table(
        fields.append_column("shape", [shapely.to_wkb(SQUARES)]), "zones.parquet", row_group_size=2
    )
    pq.write_table(pa.table({"x": [3.5, 9, 0.5] * 9, "y": [0.5] * 27}), "in.parquet")
    join("in.parquet", "zones.parquet", "out.parquet")
    before, after = read("zones.parquet"), read("out.parquet")
    for name in fields.column_names:
        assert after[name].type == before[name].type or name == "view", name
        if name != "local":  # Python's times have no nanoseconds.
            assert after[name][:3].to_pylist() == [
                before[name][1].as_py(),
                None,
                before[name][0].as_py(),
            ]


def test_an_index_that_pandas_only_described(join, zones):
    index = pd.RangeIndex(107, 101, -2, name="trip")
    pd.DataFrame({"x": X, "y": 0.5}, index).to_parquet("in.parquet", row_group_size=2)
    join("in.parquet", zones, "out.parquet", how="inner")
    assert pd.read_parquet("out.parquet").index.equals(pd.Index([107, 103], name="trip"))


@pytest.mark.parametrize("spoil", ["end", "start", "footer", "coordinate", "other", "checksum"])
def test_damage_is_an_error_and_leaves_no_output(join, zones, folder, spoil):
    table = pa.table(
        {"x": np.arange(5000.0), "y": np.zeros(5000), "s": [f"row {n}" for n in range(5000)]}
    )
    pq.write_table(table, "in.parquet", write_page_checksum=spoil == "checksum")
    data = bytearray((folder / "in.parquet").read_bytes())
    chunk = pq.read_metadata("in.parquet").row_group(0).column(0 if spoil == "coordinate" else 2)
    if spoil in ("end", "start"):
        data = data[:-9] if spoil == "end" else data[9000:]
    elif spoil == "checksum":
        data[chunk.data_page_offset - 3] ^= 1
    else:
        start = (
            len(data) - 8 - int.from_bytes(data[-8:-4], "little")
            if spoil == "footer"
            else chunk.dictionary_page_offset
        )
        data[start : start + 60] = b"\xff" * 60
    (folder / "in.parquet").write_bytes(data)
    with pytest.raises(ValueError, match="in.parquet: .*; it is damaged or cut short"):
        join("in.parquet", zones, "out.parquet")
    assert sorted(path.name for path in folder.iterdir()) == ["in.parquet", "zones.parquet"]


def test_every_type_as_text(zones):
    pq.write_table(pa.concat_tables([of_every_type()] * 2), "in.parquet")
    run_program("join", "in.parquet", zones, "-o", "out.csv", "--how", "inner")
    with open("out.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert {name: rows[2][name] for name in COLUMNS} == {
        name: text for name, (_, text) in COLUMNS.items()
    }
    write_as_spark("in.parquet")
    run_program("join", "in.parquet", zones, "-o", "out.gpkg")
    assert (
        geopandas.read_file("out.gpkg", datetime_as_string=True).until[0].startswith("9999-12-31")
    )


def test_the_types_of_other_formats(zones, folder):
    properties = {"n": 1, "flag": True, "tags": ["a"], "sizes": [1.5], "more": {"a": 1}}
    times = {
        "day": "2026-01-02",
        "when": "2026-01-02T13:00:00.25+01:00",
        "local": "2026-01-02T13:00:00",
    }
    point = {"type": "Point", "coordinates": [1, 0.5, 7]}
    for name, own in (("lists", properties), ("times", times)):
        (folder / f"{name}.geojson").write_text(
            json.dumps({"type": "Feature", "properties": own, "geometry": point})
        )
    run_program("join", "lists.geojson", zones, "-o", "lists.parquet", "--fields", "")
    (row,) = read("lists.parquet").to_pylist()
    assert shapely.from_wkb(row.pop("geometry")) == shapely.Point(1, 0.5, 7)
    assert row | {"more": json.loads(row["more"])} == properties | {"zone_fid": 0}

    subprocess.run(["ogr2ogr", "times.gpkg", "times.geojson"], check=True)
    run_program("join", "times.gpkg", zones, "-o", "times.parquet")
    assert list(read("times.parquet").select(list(times)).to_pylist()[0].values()) == [
        datetime.date(2026, 1, 2),
        datetime.datetime(2026, 1, 2, 12, 0, 0, 250_000, datetime.UTC),
        datetime.datetime(2026, 1, 2, 13),
    ]
