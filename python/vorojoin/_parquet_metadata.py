"""What a Parquet file says of its geometry, and what of its metadata stays true after a join."""

import json
from typing import Any

import pyarrow.parquet as pq
from pyproj import CRS

_DEFAULT_CRS = "OGC:CRS84"

# Readers trust these copies of the schema, and would not see the added columns.
_SCHEMA_COPIES = (b"org.apache.spark.sql.parquet.row.metadata", b"parquet.avro.schema")


def _geometry_typed(file: pq.ParquetFile) -> dict[str, Any]:
    """The CRS of each column that has one of Parquet's own types for geometry."""
    found = {}
    for column in (file.schema.column(i) for i in range(len(file.schema))):
        if str(column.logical_type).startswith(("Geometry", "Geography")):
            crs = json.loads(column.logical_type.to_json()).get("crs") or _DEFAULT_CRS
            if isinstance(crs, str) and crs.startswith("projjson:"):
                crs = file.metadata.metadata[crs.removeprefix("projjson:").encode()].decode()
            found[column.path] = crs.removeprefix("srid:") if isinstance(crs, str) else crs
    return found


def geometry_columns(file: pq.ParquetFile) -> dict[str, Any]:
    """The CRS of each, the primary column first."""
    metadata = file.schema_arrow.metadata or {}
    if b"geo" not in metadata:
        return _geometry_typed(file)
    geo = json.loads(metadata[b"geo"])
    names = sorted(geo["columns"], key=lambda name: name != geo["primary_column"])
    # A CRS that is left out is the default, and one that is null is unknown.
    return {name: geo["columns"][name].get("crs", _DEFAULT_CRS) for name in names}


def output_metadata(file: pq.ParquetFile) -> dict[bytes, bytes]:
    metadata = dict(file.schema_arrow.metadata or {})
    for key in _SCHEMA_COPIES:
        metadata.pop(key, None)
    # pyarrow writes a column of Parquet's geometry type back as plain bytes.
    if b"geo" not in metadata and (typed := _geometry_typed(file)):
        columns = {
            name: {"encoding": "WKB", "geometry_types": [], "crs": CRS(crs).to_json_dict()}
            for name, crs in typed.items()
        }
        geo = {"version": "1.0.0", "primary_column": next(iter(typed)), "columns": columns}
        metadata[b"geo"] = json.dumps(geo).encode()
    return metadata


def writer_options(file: pq.ParquetFile, added: list[str]) -> dict[str, Any]:
    """The input's compression, and Spark's old timestamps if it has them."""
    columns = [file.schema.column(i) for i in range(len(file.schema))]
    first_group = range(len(columns) if file.num_row_groups else 0)
    chunks = [file.metadata.row_group(0).column(i) for i in first_group]
    codec = chunks[0].compression if chunks else "SNAPPY"
    # Trying a dictionary on coordinates and ids is slow. Where one helped the input, a value there
    # takes less than a 32-bit number does.
    repetitive = [each for each in chunks if each.total_uncompressed_size < 4 * each.num_values]
    return {
        "use_dictionary": [*(each.path_in_schema for each in repetitive), *added],
        "compression": {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}.get(codec, codec),
        "use_deprecated_int96_timestamps": any(each.physical_type == "INT96" for each in columns),
    }
