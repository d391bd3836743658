"""Streams Parquet to Parquet."""

import dataclasses
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from vorojoin._arrays import map_on_threads
from vorojoin._crs import parse_crs
from vorojoin._join import How, Join, Match
from vorojoin._locations import LocationRequest
from vorojoin._messages import thread_count, warn
from vorojoin._parquet_metadata import geometry_columns, output_metadata, writer_options
from vorojoin._staging import check_output, is_hidden, staged
from vorojoin._zones import Predicate

_BATCH_ROWS = 1 << 18
# Without a buffer, pyarrow reads a whole row group at once, however large.
_BUFFER_BYTES = 1 << 20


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

    Returns:
        The numbers of points `read`, `matched` and `unmatched`, and with `no_location`, and of
        rows `written`.
    """
    source, target, threads = Path(points), Path(output), thread_count(threads)
    request = LocationRequest(x, y, geometry, crs)
    files = _files_in(source)
    check_output(source, target, overwrite)
    join = Join(zones, how, match, predicate, fields, prefix)
    # A partition's key is a column to whoever reads the folder.
    keys = {part.split("=")[0] for file in files for part in file.parent.parts if "=" in part}
    job = _FileJob(join, request, keys, max(threads // len(files), 1))

    with staged(target) as draft:
        counts = map_on_threads(lambda file: job.run(source / file, draft / file), files, threads)
    names = ("read", "matched", "unmatched", "no_location", "written")
    totals = {name: sum(each[name] for each in counts) for name in names}
    if totals["unmatched"] and not totals["matched"]:
        warn(f"no point of {source} is in a zone; check crs=, and that x and y are not swapped")
    return totals


def _files_in(source: Path) -> list[Path]:
    """Relative to the source, which for a file is the empty path."""
    if source.is_file():
        return [Path()]
    if not source.is_dir():
        raise FileNotFoundError(f"{source} is not a local file or folder")

    def fail(error: OSError) -> None:
        raise error

    walk = os.walk(source, onerror=fail, followlinks=True)
    paths = [Path(folder, name) for folder, _, names in walk for name in names]
    files = sorted(path.relative_to(source) for path in paths if not is_hidden(path, source))
    if not files:
        raise FileNotFoundError(f"{source} holds no Parquet file")
    return files


@dataclasses.dataclass
class _FileJob:
    join: Join
    request: LocationRequest
    partition_keys: set[str]
    threads: int

    def run(self, source: Path, target: Path) -> Counter[str]:
        target.parent.mkdir(parents=True, exist_ok=True)
        counts: Counter[str] = Counter()
        try:
            with pq.ParquetFile(source, pre_buffer=False, buffer_size=_BUFFER_BYTES) as file:
                own = file.schema_arrow
                added = self.join.added_fields([*own.names, *self.partition_keys])
                schema = pa.schema([*own, *added], output_metadata(file))
                options = writer_options(file, [field.name for field in added])
                with pq.ParquetWriter(target, schema, **options) as writer:
                    self._write(writer, self._joined_batches(file, schema, counts))
        except (ValueError, TypeError) as error:
            raise ValueError(f"{source}: {error}") from error
        except OSError as error:
            error.add_note(f"while joining {source}")
            raise
        return counts

    def _joined_batches(
        self, file: pq.ParquetFile, schema: pa.Schema, counts: Counter[str]
    ) -> Iterator[pa.RecordBatch]:
        location = self.request.find(file.schema_arrow.names, geometry_columns(file))
        crs = parse_crs(location.crs)
        for batch in file.iter_batches(_BATCH_ROWS, use_threads=False):
            x, y = location.coordinates(batch, counts["read"])
            matches = self.join.match(x, y, crs, self.threads)
            located = int(np.count_nonzero(np.isfinite(x) & np.isfinite(y)))
            counts.update(
                read=len(x),
                matched=matches.matched_points,
                unmatched=located - matches.matched_points,
                no_location=len(x) - located,
                written=len(matches.zones),
            )
            if len(matches.zones):
                yield pa.RecordBatch.from_arrays(self.join.columns(batch, matches), schema=schema)

    def _write(self, writer: pq.ParquetWriter, batches: Iterable[pa.RecordBatch]) -> None:
        """With a thread to spare, writes one batch while the next is made."""
        if self.threads == 1:
            for batch in batches:
                writer.write_batch(batch)
            return
        with ThreadPoolExecutor(1) as pool:
            writing: Future[None] = pool.submit(lambda: None)
            for batch in batches:
                writing.result()
                writing = pool.submit(writer.write_batch, batch)
            writing.result()
