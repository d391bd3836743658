"""The names and parameters of the first release. Later ones may add to them, and change nothing."""

import inspect

import pytest
import vorojoin
import vorojoin.dask
import vorojoin.spark

LOCATE = "self, x, y, *, crs=None, predicate='intersects', threads=None"
JOIN = (
    "*, x=None, y=None, geometry=None, crs=None, how='left', match='first',"
    " predicate='intersects', fields=None, prefix=''"
)
RELEASED = {
    vorojoin.Zones: "source, *, crs=None, layer=None, invalid='repair', wrap_antimeridian=False",
    vorojoin.Zones.locate: LOCATE,
    vorojoin.Zones.locate_all: LOCATE,
    vorojoin.join_parquet: f"points, zones, output, {JOIN}, overwrite=False, threads=None",
    vorojoin.dask.join: f"points, zones, {JOIN}",
    vorojoin.spark.join: f"points, zones, {JOIN}",
    vorojoin.sjoin: (
        "left_df, right_df, how='inner', predicate='intersects', lsuffix='left',"
        " rsuffix='right', distance=None, on_attribute=None"
    ),
}


def spelt(parameter):
    has_default = parameter.default is not parameter.empty
    return f"{parameter.name}={parameter.default!r}" if has_default else parameter.name


@pytest.mark.parametrize(("function", "released"), RELEASED.items())
def test_parameters(function, released):
    by_place, _, by_name = (part.split(", ") for part in released.partition(", *, "))
    now = list(inspect.signature(function).parameters.values())
    assert [spelt(p) for p in now if p.kind == p.POSITIONAL_OR_KEYWORD][: len(by_place)] == by_place
    assert set(by_name) - {""} <= set(map(spelt, now))
    assert all(p.default is not p.empty for p in now[len(by_place) :])


def test_names():
    assert {"Zones", "join_parquet", "sjoin"} <= set(vorojoin.__all__)
    assert {"attributes", "crs", "__len__"} <= set(dir(vorojoin.Zones))
    assert isinstance(vorojoin.__version__, str)
