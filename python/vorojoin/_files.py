"""Files that the engine does not read itself, through pyogrio."""

import contextlib
import json
import os
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from vorojoin import _core
from vorojoin._engine import engine_notices
from vorojoin._messages import listed

_LAYERS = (".shp", ".gpkg", ".geojson", ".json", ".fgb", ".kml", ".gml", ".gpx", ".csv", ".gdb")


def has_ogr_filter(path: str) -> bool:
    """Of the formats that the engine reads, whether pyogrio reads this one too."""
    return path.lower().endswith((".geojson", ".geojsonl", ".geojsons", ".gpx", ".kml"))


def check_exists(path: str) -> None:
    if not os.path.exists(path):
        raise FileNotFoundError(f"{path} is not a local file or folder")


def _within_zip(path: str, layer: str | None, remedy: str) -> str:
    """GDAL looks only at the top of a zip."""
    if not path.lower().endswith(".zip") or not zipfile.is_zipfile(path):
        return path
    with zipfile.ZipFile(path) as archive:
        names = {Path(name) for name in archive.namelist()}
    members = sorted(
        member
        for member in {*names, *(name.parent for name in names)}
        if member.suffix.lower() in _LAYERS
        and not any(part.startswith((".", "__MACOSX")) for part in member.parts)
    )
    members = [member for member in members if member.stem == layer] or members
    likeliest = min((_LAYERS.index(member.suffix.lower()) for member in members), default=0)
    members = [member for member in members if member.suffix.lower() == _LAYERS[likeliest]]
    if len(members) > 1:
        stems = listed([member.stem for member in members], 10)
        raise ValueError(f"{path} has several layers ({stems}); {remedy}")
    return f"/vsizip/{{{os.path.abspath(path)}}}/{members[0]}" if members else path


def _only_layer(path: str, shape: str, remedy: str) -> str:
    import pyogrio

    layers = dict(pyogrio.list_layers(path))
    if path.lower().endswith(".gpx"):
        names = ["track_points", "waypoints", "route_points"]
        filled = (
            n for n in names if pyogrio.read_info(path, n, force_feature_count=True)["features"]
        )
        return next(filled, names[0])
    names = [name for name, kind in layers.items() if shape in (kind or "")]
    names = names or [name for name, kind in layers.items() if kind] or list(layers)
    if len(names) != 1:
        amount = f"several layers ({listed(names, 10)})" if names else "no layer"
        raise ValueError(f"{path} has {amount}; {remedy}")
    return str(names[0])


@contextlib.contextmanager
def opened_layer(
    path: str, layer: str | None, shape: str, **options: Any
) -> Iterator[tuple[pa.RecordBatchReader, bool]]:
    """The features, and whether the file only lists the rings of a polygon.

    `shape` is "Point" or "Polygon". The options are pyogrio's.
    """
    import pyogrio  # It loads GDAL and pandas, which a worker that only joins can do without.

    # GDAL's own stream of FlatGeobuf has wrong offsets from the first feature with no geometry on.
    pyogrio.set_gdal_config_options({"OGR_FLATGEOBUF_STREAM_BASE_IMPL": True})
    role = "zones" if shape == "Polygon" else "points"
    remedy = f"pick one with {role}_layer=" + (", or layer= in Zones()" if role == "zones" else "")
    name = _within_zip(path, layer, remedy)
    layer = layer or _only_layer(name, shape, remedy)
    if not options.get("encoding"):
        with engine_notices(about=path) as notices:
            options["encoding"] = _core.guess_shapefile_encoding(path, role, notices)
    if role == "zones" and name.lower().endswith((".csv", ".tsv", ".psv")):
        options["KEEP_GEOM_COLUMNS"] = "NO"  # Or each point would get its zone's WKT.
    loose_rings = False
    if name.lower().endswith((".shp", ".shz", ".zip", ".json")):
        loose_rings = pyogrio.read_info(name, layer)["driver"] in ("ESRI Shapefile", "ESRIJSON")
    with pyogrio.open_arrow(name, layer=layer, use_pyarrow=True, **options) as (about, reader):
        geometry = about["geometry_name"] or "wkb_geometry"
        schema = reader.schema
        if about["geometry_type"] is not None:
            schema = schema.with_metadata(geo_metadata(geometry, about["crs"]))
        yield pa.RecordBatchReader.from_batches(schema, reader), loose_rings


def geo_metadata(column: str, crs: Any, types: tuple[str, ...] = ()) -> dict[str, str]:
    """What declares a column of WKB to be a table's geometry."""
    about = {"encoding": "WKB", "crs": crs, "geometry_types": types}
    return {
        "geo": json.dumps(
            {"version": "1.1.0", "primary_column": column, "columns": {column: about}}
        )
    }
