"""GeoPandas with Arrow for input and output, and prepared zones tested against bare coordinates.

That is quicker than sjoin, which prepares the points instead.
"""

import geopandas
import pyarrow.csv
import pyproj
import shapely
from job import Job


def main(job: Job) -> None:
    zones = geopandas.read_file(job.zones, columns=[job.field], use_arrow=True)
    if job.text:
        points = pyarrow.csv.read_csv(job.points)
        x, y = points[job.x].to_numpy(), points[job.y].to_numpy()
    else:
        points = geopandas.read_file(job.points, use_arrow=True)
        x, y = points.get_coordinates().to_numpy().T
    if job.move:
        source, target = job.move
        x, y = pyproj.Transformer.from_crs(source, target, always_xy=True).transform(x, y)

    point, zone = zones.sindex.query(shapely.points(x, y))
    shapes = zones.geometry.to_numpy()
    if len(x) > len(shapes):
        shapely.prepare(shapes)
    hit = shapely.intersects_xy(shapes[zone], x[point], y[point])
    point, values = point[hit], zones[job.field].array.take(zone[hit])

    if job.text:
        joined = points.take(point).append_column(job.field, pyarrow.array(values))
        pyarrow.csv.write_csv(joined, job.output)
    else:
        points.iloc[point].assign(**{job.field: values}).to_file(job.output, use_arrow=True)


main(Job.from_command_line())
