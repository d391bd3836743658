"""Streams Parquet to Parquet."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vorojoin import _core
from vorojoin._engine import engine_notices
from vorojoin._files import check_exists
from vorojoin._jobs import How, Job, Locations, Match, as_zones
from vorojoin._messages import thread_count, warn
from vorojoin._staging import check_output, staged
from vorojoin._zones import Predicate

_MOST_WARNINGS = 10


def join_parquet(
    points: str | os.PathLike[str],
    zones: Any,
    output: str | os.PathLike[str],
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
    overwrite: bool = False,
    threads: int | None = None,
    nearest: float | None = None,
    strict: bool = False,
    swap_xy: bool = False,
    location: Locations | None = None,
    xy_unit: str | None = None,
) -> dict[str, int]:
    """Writes each point with its zone's attributes, as `vorojoin join` does, in bounded memory.

    Args:
        points: A Parquet or GeoParquet file, or a folder of them, which may be partitioned.
        zones: `Zones`, or anything that `Zones` can be made from.
        output: A file for a file; for a folder, a folder with the same layout. It appears whole
            or not at all.
        x: The column of eastings or longitudes, if its name does not tell.
        y: The column of northings or latitudes.
        geometry: In place of x and y, a column of WKB or of native points.
        crs: States or overrides the points' coordinate system.
        how: Keep all points, those that match, or those that do not.
        match: One zone at most for each point, or a row for each match.
        predicate: Match the interior and boundary, the interior only, or the boundary only.
        fields: The zones' fields to add after `zone_fid`; by default all.
        prefix: Goes before the name of each added column.
        overwrite: Replaces an earlier output.
        threads: The most to use; by default one per core.
        nearest: Gives a point that matches no zone the nearest within this many metres.
        strict: Raises ValueError for a row with no usable location.
        swap_xy: Takes x for y and y for x.
        location: Names each location of a row, as in `join`.
        xy_unit: Of scaled degrees, such as "e7".

    Returns:
        The numbers of points `read`, `matched` and `unmatched`, and with `no_location`, and of
        rows `written`.
    """
    source, target, threads = Path(points), Path(output), thread_count(threads)
    check_exists(str(source))
    if not _core.visible_files(str(source)):
        raise FileNotFoundError(f"{source} holds no Parquet file")
    with engine_notices() as notices:
        files = [
            Path(file).relative_to(source) for file in _core.parquet_files(str(source), notices)
        ]
    check_output(source, target, overwrite)
    job = Job(
        as_zones(zones),
        *(x, y, geometry, crs, how, match, predicate, fields, prefix, nearest, strict, swap_xy),
        threads=threads,
        location=location,
        xy_unit=xy_unit,
        # A partition's key is a column to whoever reads the folder.
        reserved_names=[
            *{p.split("=")[0] for file in files for p in file.parent.parts if "=" in p}
        ],
    )
    with staged(target) as draft:
        parts = [_Part(job, source / file, draft / file) for file in files]
    # It is no news that some part of a folder lies outside the zones.
    telling = [part for part in parts if part.counts["matched"]]
    telling = telling or [part for part in parts if part.counts["read"]][:1]
    for text in list(dict.fromkeys(w for part in telling for w in part.warnings))[:_MOST_WARNINGS]:
        warn(text)
    return {name: sum(part.counts[name] for part in parts) for name in parts[0].counts}


class _Part:
    """One file, joined."""

    def __init__(self, job: Job, source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        self.warnings: list[str] = []
        with engine_notices(self.warnings.append) as notices, target.open("wb") as file:
            points = _core.Source.of_parquet(str(source), job.crs is not None, notices)
            self.counts = job.run(points, notices, file.write).counts
