"""MovingPandas's clip of each id's track by each zone whose box it meets."""

import geopandas
import movingpandas
import pandas as pd
import shapely
from job import Job


def main(job: Job) -> None:
    zones = geopandas.read_file(job.zones, columns=[job.field])
    fixes = pd.read_csv(job.points)
    times = pd.to_datetime(fixes["time"], format="ISO8601", utc=True).dt.tz_localize(None)
    # It multiplies a duration by a length in degrees, which leaves too few whole microseconds.
    fixes["time"] = times.dt.as_unit("ns")
    tracks = movingpandas.TrajectoryCollection(fixes, "id", t="time", x=job.x, y=job.y)
    rows = [
        (track.id, zone[job.field], part.get_start_time(), part.get_end_time())
        for track in tracks
        for _, zone in zones.iloc[zones.sindex.query(shapely.box(*track.get_bbox()))].iterrows()
        for part in track.clip(zone.geometry)
    ]
    pd.DataFrame(rows, columns=["id", "zone", "entered", "exited"]).to_csv(job.output, index=False)


main(Job.from_command_line())
