"""SedonaDB's spatial join, streaming from file to file."""

import sedonadb
from job import Job


def main(job: Job) -> None:
    db = sedonadb.connect()
    db.read_pyogrio(job.zones, options={"columns": [job.field]}).to_view("raw_zones")
    shape = db.view("raw_zones").columns[-1]
    zones = f'SELECT "{job.field}", ST_SetSRID("{shape}", 0) AS shape FROM raw_zones'
    db.sql(zones).to_memtable().to_view("z")
    if job.text or job.parquet:
        (db.read.csv if job.text else db.read_parquet)(job.points).to_view("p")
        place = f'ST_Point(p."{job.x}", p."{job.y}")'
    else:
        db.read_pyogrio(job.points).to_view("p")
        place = "p.geom"
    if job.move:
        place = f"ST_Transform({place}, '{job.move[0]}', '{job.move[1]}')"
    if job.move or not (job.text or job.parquet):
        place = f"ST_SetSRID({place}, 0)"
    columns = f'z."{job.field}", count(*) AS count' if job.count else f'p.*, z."{job.field}"'
    query = f"""SELECT {columns} FROM p {"LEFT" * job.left} JOIN z
                ON ST_Intersects({place}, z.shape) {"GROUP BY 1" * job.count}"""
    if job.ends:
        start, end = (f"ST_GeomFromWKB(p.{column})" for column in job.ends)
        joined = db.sql(f"""SELECT a."{job.field}" AS a, b."{job.field}" AS b, count(*) AS count
            FROM p JOIN z a ON ST_Intersects({start}, a.shape)
            JOIN z b ON ST_Intersects({end}, b.shape) GROUP BY 1, 2""")
    else:
        joined = db.sql(query)
    if job.parquet:
        joined.to_parquet(job.output)
    elif job.text:
        joined.to_csv(job.output)
    else:
        joined.to_pyogrio(job.output, geometry_type="Point")


main(Job.from_command_line())
