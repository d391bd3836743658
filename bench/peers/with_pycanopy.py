"""PyCanopy on Polars. It has no GIS formats and no reprojection, so pyogrio and pyproj do those."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import pyogrio
from job import Job
from pycanopy import SpatialFrame


def read_layer(path: str, columns: list[str] | None = None) -> tuple[pl.DataFrame, str]:
    about, table = pyogrio.read_arrow(path, columns=columns)
    plain = table.cast(table.schema.remove_metadata())
    arrays = dict(zip(plain.column_names, plain.columns, strict=True))
    return pl.DataFrame(arrays), about["geometry_name"] or "wkb_geometry"


def moved(coordinates: pl.DataFrame, systems: tuple[str, str]) -> pl.DataFrame:
    import pyproj

    transformer = pyproj.Transformer.from_crs(*systems, always_xy=True)
    threads = pl.thread_pool_size()
    pieces = (np.array_split(column.to_numpy(), threads) for column in coordinates)
    with ThreadPoolExecutor(threads) as pool:
        x, y = zip(*pool.map(transformer.transform, *pieces), strict=True)
    return pl.DataFrame({"qx": np.concatenate(x), "qy": np.concatenate(y)})


def main(job: Job) -> None:
    zones = SpatialFrame.from_wkb_polygons(*read_layer(job.zones, [job.field]))
    if job.parquet:
        points = pl.read_parquet(job.points, columns=[job.x, job.y] if job.count else None)
        places = points.select(qx=job.x, qy=job.y)
    elif job.text:
        points = pl.read_csv(job.points, infer_schema=False)
        places = points.select(qx=pl.col(job.x).cast(float), qy=pl.col(job.y).cast(float))
    else:
        points, shape = read_layer(job.points)
        x, y = (pl.col(shape).bin.slice(at, 8).bin.reinterpret(dtype=pl.Float64) for at in (5, 13))
        places = points.select(qx=x, qy=y)
    if job.move:
        places = moved(places, job.move)

    query = zones.lazy().within_join(points.hstack(places), x_col="qx", y_col="qy")
    joined = query.select([job.field] if job.count else [*points.columns, job.field]).collect()

    if job.parquet:
        (joined.group_by(job.field).len("count") if job.count else joined).write_parquet(job.output)
    elif job.text:
        joined.write_csv(job.output)
    else:
        table = joined.to_arrow(compat_level=pl.CompatLevel.oldest())
        pyogrio.write_arrow(
            table, job.output, geometry_name=shape, geometry_type="Point", crs="EPSG:4326"
        )


main(Job.from_command_line())
