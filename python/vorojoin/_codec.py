"""The engine's ParquetCodec, by pyarrow. src/io/parquet/parquet_codec.hpp describes it."""

from collections.abc import Iterator, Sequence

import pyarrow as pa
import pyarrow.parquet as pq

from vorojoin import _core
from vorojoin._tables import empty_batch, without_views

_TEXT_AND_BYTES = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())


def _opened(file: bytes) -> pq.ParquetFile:
    return pq.ParquetFile(
        pa.BufferReader(file),
        pre_buffer=False,
        coerce_int96_timestamp_unit="us",
        page_checksum_verification=True,
    )


def describe(file: bytes) -> pa.RecordBatch:
    return empty_batch(_opened(file).schema_arrow)


def decode(file: bytes, leaves: list[int], batch_rows: int) -> Iterator[pa.RecordBatch]:
    reader = _opened(file).reader
    for batch in reader.iter_batches(batch_rows, [0], column_indices=leaves, use_threads=False):
        batch.validate()
        yield batch


def encode(
    batches: Sequence[_core.Batch],
    rows: _core.Batch | None,
    compression: str,
    repetitive: bool,
    picks_worth_a_dictionary: int,
) -> bytes:
    table = pa.Table.from_batches([pa.record_batch(batch) for batch in batches])
    if rows is not None:
        table, picks = without_views(table), pa.record_batch(rows).column(0)
        for place, field in enumerate(table.schema):
            if field.type in _TEXT_AND_BYTES and 0 < picks_worth_a_dictionary * len(table) < len(
                picks
            ):
                encoded = table.column(place).dictionary_encode()
                table = table.set_column(place, field.with_type(encoded.type), encoded)
        table = table.take(picks)
    sink = pa.BufferOutputStream()
    pq.write_table(
        table,
        sink,
        row_group_size=max(len(table), 1),
        compression=compression,
        use_dictionary=repetitive,
        write_page_index=True,
    )
    file: bytes = sink.getvalue().to_pybytes()
    return file
