"""ClickHouse's polygon dictionary, for Parquet and CSV. It gives a point one zone at most.

It cannot reproject, so the zones are moved to the points, which bends their edges.
"""

import tempfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import shapely
from chdb.session import Session
from job import Job


def zones_as_wkb(job: Job) -> pa.Table:
    _, table = pyogrio.read_arrow(job.zones, columns=[job.field])
    shapes = shapely.from_wkb(table.column(1).to_numpy())
    if job.move:
        import pyproj

        back = pyproj.Transformer.from_crs(job.move[1], job.move[0], always_xy=True)
        shapes = shapely.transform(
            shapes, lambda places: np.column_stack(back.transform(*places.T))
        )
    parts, owners = shapely.get_parts(shapes, return_index=True)
    wkb = shapely.to_wkb(shapely.multipolygons(parts, indices=owners), output_dimension=2)
    return pa.table({"value": table.column(0), "wkb": wkb})


def main(job: Job, folder: str) -> None:
    pq.write_table(zones_as_wkb(job), f"{folder}/zones.parquet")
    db, key = Session(), "Array(Array(Array(Tuple(Float64, Float64))))"
    db.query(f"""CREATE TABLE z ENGINE = Memory AS
        SELECT readWKBMultiPolygon(assumeNotNull(wkb))::{key} AS key, assumeNotNull(value) AS value
        FROM file('{folder}/zones.parquet')""")
    db.query(f"""CREATE DICTIONARY zones (key {key}, value String)
        PRIMARY KEY key SOURCE(CLICKHOUSE(TABLE 'z')) LIFETIME(0) LAYOUT(POLYGON_INDEX_CELL())""")
    if job.ends:
        a, b = (f"dictGet('zones', 'value', readWKBPoint(assumeNotNull({c})))" for c in job.ends)
        db.query(f"""INSERT INTO FUNCTION file('{job.output}', Parquet)
            SELECT {a} AS a, {b} AS b, count() AS count FROM file('{job.points}')
            WHERE a != '' AND b != '' GROUP BY 1, 2""")
        return
    place = f"(assumeNotNull({job.x}), assumeNotNull({job.y}))"
    zone = f"dictGet('zones', 'value', {place}) AS {job.field}"
    columns = f"{zone}, count() AS count" if job.count else f"*, {zone}"
    kind = "Parquet" if job.parquet else "CSVWithNames"
    # Text passes through as it is, and no column is made nullable.
    db.query(f"""INSERT INTO FUNCTION file('{job.output}', {kind})
        SELECT {columns} FROM file('{job.points}', {kind})
        {f"WHERE {job.field} != ''" * (not job.left)} {"GROUP BY 1" * job.count}
        SETTINGS input_format_try_infer_datetimes = 0,
                 schema_inference_make_columns_nullable = 0""")


with tempfile.TemporaryDirectory() as scratch:
    main(Job.from_command_line(), scratch)
