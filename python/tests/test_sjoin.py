import itertools

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
import vorojoin
from geopandas import GeoDataFrame
from support import BOW_TIE, SQUARES

HOWS = ["inner", "left", "right"]
PREDICATES = ["intersects", "within", "covered_by", "touches"]


def identified(frame):
    """With each geometry's identity in its place: a join hands on the very objects."""
    names = [name for name, dtype in frame.dtypes.items() if dtype.name == "geometry"]
    return pd.DataFrame(frame).assign(**{name: [*map(id, frame[name].array)] for name in names})


def assert_same(ours, theirs):
    assert type(ours) is type(theirs)
    assert (ours.crs, ours.active_geometry_name) == (theirs.crs, theirs.active_geometry_name)
    pd.testing.assert_frame_equal(identified(ours), identified(theirs), check_exact=True)
    pd.testing.assert_series_equal(ours.dtypes, theirs.dtypes)


def compare(left, right, **options):
    ours = vorojoin.sjoin(left, right, **options)
    assert_same(ours, geopandas.sjoin(left, right, **options))
    return ours


def with_columns_of_every_type(geometry):
    size = len(geometry)
    numbers = np.arange(size)
    columns = {
        "number": numbers,
        "small": numbers.astype(np.float32),
        "flag": numbers % 2 == 0,
        "geometry": geometry,
        "text": [f"t{number % 2}" if number else None for number in numbers],
        "things": pd.Series([f"{number}" for number in numbers], dtype=object),
        "kind": pd.Categorical(numbers % 3),
        "nullable": pd.array(numbers % 2, "Int16"),
        "when": pd.date_range("2026-01-01", periods=size, tz="Europe/Paris"),
        "day": pd.date_range("2026-01-01", periods=size),
    }
    return GeoDataFrame(columns, crs=4326)


@pytest.fixture
def points():
    lattice = [shapely.Point(x / 2, y / 2) for x in range(9, -2, -1) for y in range(7)]
    return with_columns_of_every_type([None, shapely.Point(), *lattice, shapely.Point(361, 1)])


@pytest.fixture
def zones():
    return with_columns_of_every_type(
        [None, *SQUARES[::-1], shapely.Polygon(), shapely.box(7, 7, 8, 8)]
    )


@pytest.mark.parametrize(("how", "predicate"), list(itertools.product(HOWS, PREDICATES)))
def test_joins_and_predicates(points, zones, how, predicate):
    assert len(compare(points, zones, how=how, predicate=predicate)) > 10


@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize(
    "predicate", ["intersects", "contains", "contains_properly", "covers", "touches"]
)
def test_polygons_on_the_left(points, zones, how, predicate):
    ours = vorojoin.sjoin(zones, points, how, predicate)
    theirs = geopandas.sjoin(zones, points, how, predicate)
    if how != "right":  # GeoPandas gives a polygon's points in the order of its tree.
        theirs = theirs.sort_values(["number_left", "number_right"])
    assert_same(ours, theirs)


@pytest.mark.parametrize(
    "predicate", [None, "contains", "contains_properly", "covers", "crosses", "overlaps"]
)
def test_the_other_predicates(points, zones, predicate):
    zones = zones.set_geometry(zones.centroid.buffer(1))
    assert compare(points, zones, how="left", predicate=predicate).index_right.any() == (
        not predicate
    )
    compare(zones, points, how="left", predicate=predicate if predicate == "crosses" else "within")


@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize("distance", [0, 0.5, 0.7, "each its own"])
def test_within_a_distance(points, zones, how, distance):
    for left, right in [(points, zones), (zones, points)]:
        reach = np.arange(len(left)) % 3 / 2 if isinstance(distance, str) else distance
        assert len(compare(left, right, how=how, predicate="dwithin", distance=reach)) > 10


@pytest.mark.filterwarnings("ignore:.*with no polygon")
@pytest.mark.parametrize("how", HOWS)
def test_ready_zones_stand_for_their_frame(points, zones, how, tmp_path):
    ready, before = vorojoin.Zones(zones), zones.copy()
    zones["number"] = 0
    assert_same(vorojoin.sjoin(points, ready, how), geopandas.sjoin(points, before, how))
    assert_same(vorojoin.sjoin(ready, points, how), vorojoin.sjoin(before, points, how))
    before[["text", "geometry"]].to_file(tmp_path / "zones.fgb", SPATIAL_INDEX="NO")
    of_file = vorojoin.sjoin(points, vorojoin.Zones(tmp_path / "zones.fgb"), how)
    assert of_file.text_right.equals(geopandas.sjoin(points, before, how).text_right)


def test_none_equals_none_and_attrs_are_kept(points, zones):
    for frame in (points, zones):
        frame["things"], frame.attrs = pd.Series([None] * len(frame), dtype=object), {"a": 1}
    joined = compare(points, zones, on_attribute="things")
    assert (len(joined) > 10, joined.attrs) == (True, {"a": 1})


RESHAPINGS = {
    "a column named index": lambda frame: frame.reset_index(),
    "one level": lambda frame: frame.set_axis(pd.MultiIndex.from_arrays([frame.index])),
    "reversed": lambda frame: frame[::-1],
    "repeated index": lambda frame: frame.set_axis(frame.number.to_numpy() // 2),
    "named index": lambda frame: frame.set_index("text"),
    "objects": lambda frame: frame.set_index("things"),
    "times": lambda frame: frame.set_index("when").rename_axis(None),
    "levels": lambda frame: frame.set_index(["number", "things"]).rename_axis(["id", None]),
    "own geometry name": lambda frame: frame.rename_geometry("shape"),
    "two geometries": lambda frame: frame.assign(spare=frame.geometry.to_crs(3857)),
    "geometry only": lambda frame: frame[["geometry"]],
    "numbered columns": lambda frame: frame.rename(columns={"number": 0, "flag": 1}),
    "no rows": lambda frame: frame[:0],
    "only missing": lambda frame: frame[:1],
}


@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize("reshape", RESHAPINGS.values(), ids=RESHAPINGS)
def test_indexes_and_columns(points, zones, how, reshape):
    compare(reshape(points), zones, how=how)
    compare(points, reshape(zones), how=how)
    compare(reshape(points), reshape(zones), how=how)


@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize(
    "options",
    [
        {"lsuffix": "a", "rsuffix": "b"},
        {"lsuffix": None},
        {"rsuffix": ""},
        {"on_attribute": "text"},
        {"on_attribute": ["nullable", "flag"]},
    ],
    ids=str,
)
def test_options(points, zones, how, options):
    compare(points, zones, how=how, **options)


def test_the_result_shares_nothing_with_the_inputs(points, zones):
    before = points.copy()
    joined = vorojoin.sjoin(points, zones[:2], how="left")
    joined.iloc[0, 0] = 99
    assert_same(points, before)


def test_another_crs_gets_a_warning_and_no_transformation(points, zones):
    zones = zones.set_crs(3857, allow_override=True)
    with pytest.warns(UserWarning, match="CRS mismatch") as caught:
        compare(points, zones)
    assert len(caught) == 2


def test_invalid_zones_are_repaired(points):
    with pytest.warns(UserWarning, match="repaired"):
        ours = vorojoin.sjoin(points, GeoDataFrame(geometry=[BOW_TIE], crs=4326))
    mended = GeoDataFrame(geometry=[shapely.make_valid(BOW_TIE)], crs=4326)
    assert_same(ours, geopandas.sjoin(points, mended))


def test_refusals(points, zones):
    line, multipoint = shapely.LineString([(0, 0), (1, 1)]), shapely.MultiPoint([(0, 0)])

    def ending_in(frame, geometry):
        return frame.set_geometry([*frame.geometry[:-1], geometry], crs=4326)

    for left, right, options, error, text in [
        (ending_in(points, line), zones, {}, TypeError, "row 79 of the points is a LineString"),
        (ending_in(points, multipoint), zones, {}, TypeError, "MultiPoint.*explode"),
        (points, ending_in(zones, line), {}, TypeError, "row 5 of the zones is a LineString"),
        (zones, zones, {}, TypeError, "Polygon"),
        (points, points, {}, TypeError, "Point"),
        (points, zones.geometry, {}, ValueError, "right_df must be a GeoDataFrame"),
        (points, zones, {"predicate": "inside"}, ValueError, "'within'"),
        (points, zones, {"predicate": "dwithin"}, ValueError, "distance"),
        (points, zones, {"how": "outer"}, ValueError, "how"),
        (points, zones, {"on_attribute": "absent"}, ValueError, "absent"),
        (points.assign(index_right=1), zones, {}, ValueError, "index_right"),
    ]:
        with pytest.raises(error, match=text):
            vorojoin.sjoin(left, right, **options)


@pytest.mark.parametrize(
    "layer",
    [
        "us/cb_2018_us_county_5m.zip",
        "nyc/taxi_zones/taxi_zones.shp",
        "paris/cadastre-75118-parcelles.json",
        "cambridge/DEMOGRAPHICS_Blocks2020.geojson",
        "world/ne_50m_admin_0_countries.zip",
    ],
)
def test_real_layers(shared, layer):
    zones = geopandas.read_file(shared / layer)
    dice = np.random.default_rng(1)
    boxes = dice.choice(zones.bounds.to_numpy(), 2000)
    # Vertices are where one point has several zones, whose order must match too.
    vertices = dice.choice(zones.get_coordinates().to_numpy(), 300)
    places = np.vstack([dice.uniform(boxes[:, :2], boxes[:, 2:]), vertices])
    points = GeoDataFrame(geometry=shapely.points(places), crs=zones.crs)
    for how, predicate in [("left", "intersects"), ("inner", "within"), ("right", "covered_by")]:
        assert len(compare(points, zones, how=how, predicate=predicate)) > 500
