"""Coordinate systems, the antimeridian, and joins in which little matches."""

import pytest
from harness import SAMPLE_DATA, box, point

DISTRICTS = SAMPLE_DATA / "districts.shp"
MARKET_IN_DEGREES = "9.9435,50.8620"
MARKET_IN_METRES = "566400,5634900"


def one_point(work, header, row):
    return work.write("points.csv", f"{header}\n{row}\n")


def districts_without_crs(work):
    for part in ("shp", "shx", "dbf"):
        work.write(f"bare.{part}", DISTRICTS.with_suffix(f".{part}").read_bytes())
    return "bare.shp"


def polygon(*rings):
    return {"type": "Polygon", "coordinates": [[*ring, ring[0]] for ring in rings]}


def matched(work, zones, places, *options):
    rows = "".join(f"{x},{y}\n" for x, y in places)
    result = work.join(work.write("points.csv", "lon,lat\n" + rows), zones, *options)
    return [fid != "" for fid in result.column("zone_fid")], result.stderr


def test_longitude_and_latitude_are_wgs84_and_the_transformation_is_named(work):
    result = work.join(one_point(work, "lon,lat", MARKET_IN_DEGREES), DISTRICTS)
    assert result.column("district") == ["Old Town"]
    assert "taken as WGS 84" in result.stderr
    assert "ETRS89 to WGS 84 (1) + UTM zone 32N" in result.stderr


def test_other_points_take_the_zones_system(work):
    result = work.join(one_point(work, "x,y", MARKET_IN_METRES), DISTRICTS)
    assert result.column("district") == ["Old Town"]
    assert "taken to be the zones', ETRS89 / UTM zone 32N" in result.stderr


def test_zones_take_the_points_system(work):
    points = one_point(work, "x,y", MARKET_IN_METRES)
    result = work.join(points, districts_without_crs(work), "--points-crs", "25832")
    assert result.column("district") == ["Old Town"]
    assert "bare.shp: no coordinate system, so taken to be the points'" in result.stderr


@pytest.mark.parametrize(
    ("system", "row"),
    [
        ("EPSG:4258", MARKET_IN_DEGREES),
        ("EPSG:3044", MARKET_IN_METRES),
        ("EPSG:31467", "3566500,5636700"),
        ("EPSG:25832+7837", MARKET_IN_METRES),
        ("+proj=utm +zone=32 +datum=WGS84", MARKET_IN_METRES),
    ],
)
def test_x_is_east_whatever_the_authority_says(work, system, row):
    result = work.join(one_point(work, "x,y", row), DISTRICTS, "--points-crs", system)
    assert result.column("district") == ["Old Town"]


def test_a_point_that_fails_to_transform_has_no_location(work):
    points = one_point(work, "lon,lat", f"{MARKET_IN_DEGREES}\n9.9,95")
    stats = work.stats("join", points, DISTRICTS)
    assert (stats["matched"], stats["no_location"]) == (1, 1)


def test_warns_of_a_ballpark_transformation(work):
    points = one_point(work, "lon,lat", "10.5,50.5")
    assert "only a ballpark" in work.join(points, work.two_zones(), "--points-crs", "4267").stderr


@pytest.mark.parametrize("place", [5, 59000])
def test_warns_of_a_ballpark_transformation_for_one_stray_among_many(work, place):
    rows = [f"{10.5 + i % 97 / 1e4},{50.5 + i % 89 / 1e4}\n" for i in range(60000)]
    rows[place] = "-60,-30\n"
    points = work.write("points.csv", "lon,lat\n" + "".join(rows))
    result = work.join(points, work.two_zones(), "--points-crs", "4230", "-o", "out.csv")
    assert "only a ballpark" in result.stderr


def test_warns_of_a_missing_grid(work):
    zones = work.geojson("zones.geojson", [({}, box(-101, 39, -99, 41))])
    result = work.join(one_point(work, "lon,lat", "-100,40"), zones, "--points-crs", "EPSG:4267")
    assert "us_noaa_" in result.stderr and "not installed" in result.stderr


def test_systems_with_no_way_between_them_are_refused(work):
    local = 'LOCAL_CS["site",LOCAL_DATUM["site",0],UNIT["metre",1],AXIS["X",EAST],AXIS["Y",NORTH]]'
    message = work.error("join", one_point(work, "x,y", "1,2"), DISTRICTS, "--points-crs", local)
    assert "knows no way" in message and "--points-crs" in message


@pytest.mark.parametrize(
    ("header", "row", "cause", "remedy"),
    [
        ("lat,lon", MARKET_IN_DEGREES, "swapped", "--swap-xy"),
        ("y,x", MARKET_IN_METRES, "swapped", "--swap-xy"),
        ("x,y", MARKET_IN_DEGREES, "look like degrees", "--points-crs EPSG:4326"),
        ("y,x", MARKET_IN_DEGREES, "look like degrees", "--points-crs EPSG:4326 --swap-xy"),
    ],
)
def test_the_remedy_for_no_matches_works(work, header, row, cause, remedy):
    points = one_point(work, header, row)
    result = work.join(points, DISTRICTS)
    assert result.column("district") == [""]
    assert cause in result.stderr and remedy in result.stderr
    assert work.join(points, DISTRICTS, *remedy.split()).column("district") == ["Old Town"]


def test_explains_metres_read_as_degrees(work):
    points = work.geojson("points.geojson", [({}, point(566400, 5634900))])
    warning = work.join(points, DISTRICTS).stderr
    assert "look like metres" in warning and "seems to be ETRS89 / UTM zone 32N" in warning
    points = one_point(work, "lon,lat", MARKET_IN_DEGREES)
    warning = work.join(points, districts_without_crs(work)).stderr
    assert "look like metres" in warning and "--zones-crs" in warning


def test_explains_extents_that_do_not_meet(work):
    result = work.join(one_point(work, "lon,lat", "-70,-30"), work.two_zones())
    assert "outside the extent of the zones (x 10 to 12, y 50 to 51)" in result.stderr


def test_counts_points_at_the_origin(work):
    points = one_point(work, "lon,lat", "0,0\n10.5,50.5\n0,0\n11.5,50.5")
    stats = work.stats("join", points, work.two_zones())
    assert stats["at_origin"] == 2
    assert ["2 points at (0, 0)" in warning for warning in stats["warnings"]] == [True]


ACROSS = [(179.5, 0.5), (-179.5, 0.5), (180.5, 0.5), (180, 0.5), (-180, 0.5), (0, 0.5)]
SPLIT = [box(179, 0, 180, 1)["coordinates"], box(-180, 0, -179, 1)["coordinates"]]


@pytest.mark.parametrize(
    "shape",
    [box(179, 0, 181, 1), box(-181, 0, -179, 1), {"type": "MultiPolygon", "coordinates": SPLIT}],
)
def test_zones_across_the_antimeridian_match_both_sides(work, shape):
    found, messages = matched(work, work.geojson("zones.geojson", [({}, shape)]), ACROSS)
    assert found == [True] * 5 + [False]
    assert "warning" not in messages


def test_a_jump_is_warned_of_and_can_be_read_the_short_way(work):
    shell = [(179, 0), (-179, 0), (-179, 1), (179, 1)]
    hole = [(-179.4, 0.4), (-179.2, 0.4), (-179.3, 0.6)]
    zones = work.geojson("zones.geojson", [({}, box(5, 5, 6, 6)), ({}, polygon(shell, hole))])
    found, messages = matched(work, zones, ACROSS)
    assert found[0] is False and found[-1] is True
    assert "(feature 1) jumps the antimeridian" in messages and "--wrap-antimeridian" in messages
    found, messages = matched(work, zones, [*ACROSS, (-179.3, 0.5)], "--wrap-antimeridian")
    assert found == [True] * 5 + [False, False]
    assert "warning" not in messages


@pytest.mark.parametrize(
    ("ring", "inside", "outside"),
    [
        (
            [(170, 0), (180, 0), (-180, 0), (-170, 0), (-170, 5), (-180, 5), (180, 5), (170, 5)],
            175,
            0,
        ),
        ([(120, 0), (-80, 0), (-80, 5), (120, 5)], -100, 0),
        ([(350, 0), (10, 0), (10, 5), (350, 5)], 0, 100),
        ([(-180, 0), (10, 0), (180, 0), (180, 5), (-180, 5)], 0, None),
    ],
)
def test_jumps_of_every_form_are_shortened(work, ring, inside, outside):
    zones = work.geojson("zones.geojson", [({}, polygon(ring))])
    places = [(inside, 1), (0, 9) if outside is None else (outside, 1)]
    assert matched(work, zones, places, "--wrap-antimeridian")[0] == [True, False]
    assert ("jumps the antimeridian" in matched(work, zones, places)[1]) == (outside is not None)


def test_a_stray_vertex_does_not_wrap_round_the_world(work):
    spike = polygon([(10, 50), (11, 50), (11, 51), (-1e300, 51)])
    zones = work.geojson("zones.geojson", [({}, spike)])
    assert matched(work, zones, [(10.5, 50.5), (20, 50.5)])[0] == [True, False]


def test_real_world_layers_have_no_jumps(work, shared):
    for name in ("ne_10m_ocean.zip", "ne_50m_admin_0_countries.zip"):
        assert "antimeridian" not in matched(work, shared / "world" / name, [(1, 1)])[1]


def test_a_ring_round_the_pole_is_closed_over_it(work):
    cap = polygon([(-170, -80), (-60, -80), (60, -80), (170, -80)])
    zones = work.geojson("zones.geojson", [({}, cap)])
    found, _ = matched(work, zones, [(0, -85), (-175, -85), (0, -70)], "--wrap-antimeridian")
    assert found == [True, True, False]


@pytest.mark.parametrize("options", [[], ["--wrap-antimeridian"]])
def test_a_world_wide_box_is_left_alone(work, options):
    zones = work.geojson("zones.geojson", [({}, box(-180, -90, 180, 90))])
    found, messages = matched(work, zones, ACROSS, *options)
    assert all(found) and "antimeridian" not in messages


def test_longitudes_from_0_to_360(work):
    zones = work.geojson("zones.geojson", [({}, box(-74.1, 40.6, -73.9, 40.8))])
    for layer in (zones, work.convert(zones, "feet.shp", "-t_srs", "EPSG:2263")):
        found, messages = matched(work, layer, [(286, 40.7), (-74, 40.7), (287, 40.7)])
        assert found == [True, True, False]
        assert "warning" not in messages
