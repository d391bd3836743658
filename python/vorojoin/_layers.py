"""Reads zones from wherever they are into one form."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from vorojoin._arrays import Binaries, as_binaries
from vorojoin._messages import listed

_GENERATOR_COLUMN = "generators"
_GENERATOR_MAGIC = b"VORGEN"


@dataclass
class Layer:
    wkb: Binaries
    #: The feature ids, then the fields.
    attributes: pa.Table
    crs: Any = None
    generators: Binaries | None = None
    #: The file only lists the rings of a zone, and the polygons are a guess.
    loose_rings: bool = False


def read_layer(source: Any, layer: str | None) -> Layer:
    if isinstance(source, str | os.PathLike):
        return _from_path(os.fspath(source), layer)
    if layer is not None:
        raise ValueError("layer picks a layer of a file, and these zones are not a path")
    if hasattr(source, "geometry") and hasattr(source, "index"):
        return _from_frame(source)
    if isinstance(source, shapely.Geometry | bytes):
        source = [source]
    wkb = _as_wkb(source)
    return _with_fields(wkb, np.arange(len(wkb[0]) - 1), [], getattr(source, "crs", None))


def _as_wkb(geometries: Any) -> Binaries:
    if isinstance(geometries, pa.Array | pa.ChunkedArray):
        return as_binaries(geometries)
    if hasattr(geometries, "columns"):
        raise TypeError("this table has no geometry; pass a GeoDataFrame, or its column of WKB")
    values = np.fromiter(geometries, object)
    is_shapely = shapely.is_geometry(values)
    values[is_shapely] = shapely.to_wkb(values[is_shapely], output_dimension=2)
    if any(isinstance(value, str) for value in values):
        raise TypeError("zones must be shapely geometries or WKB; shapely.from_wkt reads WKT")
    return as_binaries(values)


def _holds_generators(name: str, column: Any) -> bool:
    if name.lower() != _GENERATOR_COLUMN or "binary" not in str(column.type):
        return False
    sample = column.drop_null()[:1000].to_pylist()
    return any(value.startswith(_GENERATOR_MAGIC) for value in sample)


def _with_fields(wkb: Binaries, fids: Any, fields: list[tuple[str, Any]], crs: Any) -> Layer:
    names, columns, generators = ["zone_fid"], [pa.array(fids, pa.int64())], None
    for name, column in fields:
        if _holds_generators(name, column):
            generators = as_binaries(column)
        else:
            names.append(name)
            columns.append(column)
    return Layer(wkb, pa.table(columns, names=names).combine_chunks(), crs, generators)


def _as_arrow(column: Any) -> Any:
    if column.dtype.name == "geometry":
        return pa.array(shapely.to_wkb(np.asarray(column)), pa.binary())
    try:
        return pa.array(column, from_pandas=True)
    except pa.ArrowException:  # Objects of several types.
        return pa.array(column.astype("string"), from_pandas=True)


def _from_frame(frame: Any) -> Layer:
    """A GeoDataFrame or GeoSeries. An index of integers gives the feature ids."""
    index = frame.index
    numbered = index.dtype.kind in "iu"
    fields = [] if numbered else list(index.to_frame(index=False).items())
    fields = [field for field, name in zip(fields, index.names, strict=False) if name is not None]
    if frame.ndim == 2:
        fields += frame.drop(columns=frame.geometry.name).items()
    return _with_fields(
        _as_wkb(np.asarray(frame.geometry.array)),
        index.to_numpy() if numbered else np.arange(len(frame)),
        [(str(name), _as_arrow(column)) for name, column in fields],
        frame.crs,
    )


def _only_polygon_layer(path: str) -> str:
    import pyogrio

    layers = {name: kind for name, kind in pyogrio.list_layers(path) if kind}
    names = [name for name, kind in layers.items() if "Polygon" in kind] or list(layers)
    if not names:
        raise ValueError(f"{path} has no layer with geometry")
    if len(names) > 1:
        raise ValueError(f"{path} has several layers ({listed(names, 10)}); pick one with layer=")
    return str(names[0])


def _from_path(path: str, layer: str | None) -> Layer:
    # These load GDAL and pandas, which a worker that only locates points can do without.
    import geopandas
    import pyogrio

    if path.lower().endswith((".parquet", ".geoparquet")):
        return read_layer(geopandas.read_parquet(path), layer)
    layer = layer or _only_polygon_layer(path)
    about, table = pyogrio.read_arrow(path, layer=layer, return_fids=True)
    if about["geometry_type"] is None:
        raise ValueError(f"{path}: layer {layer} has no geometry; pick another")
    (_, fids), *fields, (_, geometry) = zip(table.column_names, table.columns, strict=True)
    found = _with_fields(as_binaries(geometry), fids.to_numpy(), fields, about["crs"])
    if path.lower().endswith((".shp", ".shz", ".zip", ".json")):
        driver = pyogrio.read_info(path, layer=layer)["driver"]
        found.loose_rings = driver in ("ESRI Shapefile", "ESRIJSON")
    return found
