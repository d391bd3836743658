"""DuckDB's spatial join, with the points' cells passed through as text."""

from importlib.metadata import version
from importlib.resources import files

import duckdb
from job import Job


def flows(job: Job, start: str, end: str) -> str:
    return f"""SELECT a.{job.field} AS a, b.{job.field} AS b, count(*) AS count
        FROM (SELECT ST_GeomFromWKB({start}) AS p, ST_GeomFromWKB({end}) AS q FROM '{job.points}')
        JOIN z a ON ST_DWithin(a.geom, p, 0) JOIN z b ON ST_DWithin(b.geom, q, 0) GROUP BY ALL"""


def visits(job: Job, place: str) -> str:
    """With no distances, which spares it a sum of geodesics."""
    return f"""WITH
        placed AS (SELECT id, time, z.{job.field} AS zone
                   FROM '{job.points}' p LEFT JOIN z ON ST_DWithin(z.geom, {place}::GEOMETRY, 0)),
        marked AS (SELECT *, zone IS DISTINCT FROM lag(zone) OVER w AS enters,
                          row_number() OVER w AS n
                   FROM placed WINDOW w AS (PARTITION BY id ORDER BY time)),
        runs AS (SELECT *, sum(enters::INT) OVER (PARTITION BY id ORDER BY n) AS run FROM marked)
        SELECT id, zone, min(time) AS entered, max(time) AS exited, count(*) AS fixes
        FROM runs WHERE zone IS NOT NULL GROUP BY id, run, zone ORDER BY id, entered"""


def main(job: Job) -> None:
    folder = files("duckdb_extension_spatial") / "extensions" / f"v{version('duckdb')}"
    db = duckdb.connect(config={"preserve_insertion_order": False})
    db.execute(f"LOAD '{folder / 'spatial.duckdb_extension'}'")
    zones = f"/vsizip/{job.zones}" if job.zones.endswith(".zip") else job.zones
    if job.parquet:
        points, place, target = (
            f"'{job.points}'",
            f"ST_Point(p.{job.x}, p.{job.y})",
            "FORMAT parquet",
        )
    elif job.text:
        points = f"read_csv('{job.points}', all_varchar = true)"
        place = f"ST_Point(p.{job.x}::DOUBLE, p.{job.y}::DOUBLE)"
        target = "FORMAT csv"
    else:
        points = f"(SELECT * EXCLUDE (fid) FROM ST_Read('{job.points}'))"
        place = "p.geom"
        target = "FORMAT gdal, DRIVER 'GPKG', SRS 'EPSG:4326'"
    if job.move:
        place = f"ST_Transform({place}, '{job.move[0]}', '{job.move[1]}', always_xy := true)"
    db.execute(
        f"CREATE TABLE z AS SELECT {job.field}, geom::GEOMETRY AS geom FROM ST_Read('{zones}')"
    )
    # Much quicker than ST_Intersects. It differs only within rounding error of an edge.
    test = f"ST_DWithin(z.geom, {place}::GEOMETRY, 0)"
    columns = f"z.{job.field}, count(*) AS count" if job.count else f"p.*, z.{job.field}"
    query = f"""SELECT {columns} FROM {points} p {"LEFT" * job.left} JOIN z ON {test}
                {"GROUP BY 1" * job.count}"""
    if job.ends or job.visits:
        query = flows(job, *job.ends) if job.ends else visits(job, place)
    db.execute(f"COPY ({query}) TO '{job.output}' ({target})")


main(Job.from_command_line())
