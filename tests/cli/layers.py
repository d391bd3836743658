"""Makes and reads layers with GDAL's Python bindings."""

import sqlite3
import zipfile
from contextlib import closing
from dataclasses import dataclass

import pytest
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
ogr.UseExceptions()

DRIVERS = {"gpkg": "GPKG", "shp": "ESRI Shapefile", "fgb": "FlatGeobuf", "sqlite": "SQLite"}
TEXT = (ogr.OFTString, ogr.OFSTNone)
WEST = "POLYGON((10 50,11 50,11 51,10 51,10 50))"
EAST = "POLYGON((11 50,12 50,12 51,11 51,11 50))"
# One point in each of the two zones, and one in neither.
THREE_POINTS = "lon,lat\n10.5,50.5\n11.5,50.5\n13,50.5\n"


def make_layer(path, features, fields=None, kind=ogr.wkbUnknown, epsg=4326, name="layer", lco=()):
    """Adds a layer of (values, WKT) pairs. `fields` maps names to (type, subtype)."""
    driver = ogr.GetDriverByName(DRIVERS[path.suffix[1:]])
    source = ogr.Open(str(path), 1) if path.exists() else driver.CreateDataSource(str(path))
    crs = None
    if epsg:
        crs = osr.SpatialReference()
        crs.SetFromUserInput(f"EPSG:{epsg}" if isinstance(epsg, int) else epsg)
    layer = source.CreateLayer(name, crs, kind, list(lco))
    for field, (field_type, subtype) in (fields or {"zone": TEXT}).items():
        definition = ogr.FieldDefn(field, field_type)
        definition.SetSubType(subtype)
        layer.CreateField(definition)
    layer.StartTransaction()
    for values, wkt in features:
        feature = ogr.Feature(layer.GetLayerDefn())
        for index, value in enumerate(values):
            if isinstance(value, bytes):
                feature.SetFieldBinaryFromHexString(index, value.hex())
            else:
                feature.SetField(index, value)
        if wkt:
            feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return path.name


def two_zones(path, names=("West", "East"), **options):
    features = [([names[0]], WEST), ([names[1]], EAST)]
    return make_layer(path, features, kind=ogr.wkbPolygon, **options)


@dataclass
class Layer:
    rows: list
    points: list
    types: dict
    epsg: str | None

    def column(self, name):
        return [row[name] for row in self.rows]


def coordinates_of(geometry):
    if geometry is None or geometry.IsEmpty():
        return None
    z = [geometry.GetZ()] if geometry.Is3D() else []
    m = [geometry.GetM()] if geometry.IsMeasured() else []
    return (geometry.GetX(), geometry.GetY(), *z, *m)


def read_layer(path, name=0):
    options = {".xlsx": "OGR_XLSX_HEADERS", ".ods": "OGR_ODS_HEADERS"}
    if path.suffix in options:
        gdal.SetConfigOption(options[path.suffix], "FORCE")
    source = ogr.Open(str(path))
    layer = source.GetLayer(name)
    features = list(layer)
    crs = layer.GetSpatialRef()
    return Layer(
        [feature.items() for feature in features],
        [coordinates_of(feature.GetGeometryRef()) for feature in features],
        {field.name: field.GetTypeName() for field in layer.schema},
        crs and crs.GetAuthorityCode(None),
    )


def query(path, sql):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(sql).fetchall()


def make_zip(path, members, compressed=True):
    """`members` maps names in the zip to files."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED if compressed else 0) as archive:
        for name, file in members.items():
            archive.write(file, name)
    return path.name


def many_points(count):
    """CSV of distinct points, spread over both zones and beyond."""
    rows = (f"{i},{10 + i % 997 / 400},{50 + i // 997 % 991 / 1000}\n" for i in range(count))
    return "id,lon,lat\n" + "".join(rows)


needs_libkml = pytest.mark.skipif(not ogr.GetDriverByName("LIBKML"), reason="GDAL lacks LIBKML")
