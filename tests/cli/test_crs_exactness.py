"""Heights, epochs and names of systems reach PROJ, and the right file is blamed for a swap."""

import random
import re

import pytest
from harness import box, point
from layers import make_layer
from osgeo import ogr, osr


def system(code, epoch=0):
    crs = osr.SpatialReference()
    crs.SetFromUserInput(f"EPSG:{code}")
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    crs.SetCoordinateEpoch(epoch)
    return crs


def moved(source, target, *coordinates):
    return osr.CoordinateTransformation(source, target).TransformPoint(*coordinates)


def speck_at(x, y, half=0.002):
    """A zone that only a point moved to within millimetres falls in, in a layer 1,000 km wide."""
    centres = [ogr.CreateGeometryFromWkt(f"POINT({x + shift} {y})") for shift in (0, 1e6)]
    return [(["speck"], centre.Buffer(half, 1).ExportToWkt()) for centre in centres]


@pytest.mark.parametrize("copies", [1, 60000])
@pytest.mark.parametrize(
    ("source", "place"),
    [
        (4979, (-3, 56, 9000)),
        (4326, (-3, 56, 9000)),
        ("4326+3855", (-3, 56, 9000)),
        (4978, (3575000.0, -187000.0, 5272000.0)),
    ],
)
def test_heights_reach_proj(work, source, place, copies):
    x, y, _ = moved(system(source), system(27700), *place)
    zones = make_layer(work / "z.gpkg", speck_at(x, y), epsg=27700)
    points = work.write("p.csv", "WKT\n" + "POINT Z ({} {} {})\n".format(*place) * copies)
    stats = work.stats("join", points, zones, "--points-crs", f"EPSG:{source}", "-o", "o.csv")
    assert stats["matched"] == copies


def test_a_geocentric_system_needs_z_and_holds_no_zones(work):
    points, zones = work.write("p.csv", "x,y\n3575000,-187000\n"), work.two_zones()
    assert "needs a z" in work.error("join", points, zones, "--points-crs", 4978)
    assert "no plane for zones" in work.error("join", points, zones, "--zones-crs", 4978)


def test_an_epoch_reaches_proj_and_the_output(work):
    x, y, _ = moved(system(9000, 2026), system(7855), 145, -37.8)
    zones = make_layer(work / "z.gpkg", speck_at(x, y), epsg=7855)
    source = work.geojson("p.geojson", [({}, point(145, -37.8))])
    points = work.convert(source, "p.gpkg", "-a_srs", "EPSG:9000", "-a_coord_epoch", "2026")
    assert work.stats("join", points, zones, "-o", "o.gpkg")["matched"] == 1
    output = ogr.Open(str(work / "o.gpkg"))
    assert output.GetLayer(0).GetSpatialRef().GetCoordinateEpoch() == 2026
    assert work.stats("join", source, zones, "--points-crs", "EPSG:9000@2026")["matched"] == 1
    assert "neither input has an epoch" in work.join(source, zones, "--points-crs", 9000).stderr
    assert "cannot hold the coordinates' epoch" in work.join(points, zones, "-o", "o.shp").stderr


def test_a_zone_does_not_depend_on_the_number_of_points(work):
    # PROJ has another operation for the strip from 19.57 to 19.58 degrees east.
    x, y, _ = moved(system(4326), system(28407), 19.575, 54.4)
    zones = make_layer(work / "z.gpkg", speck_at(x, y, 0.5), epsg=28407)
    points = work.write("p.csv", "lon,lat\n" + "19.575,54.4\n" * 60000)
    assert work.stats("join", points, zones, "-o", "o.csv")["matched"] == 60000


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("WGS84", 4326),
        ("wgs 84 / utm zone 32n", 32632),
        ("OSGB 1936 / British National Grid", 27700),
        ("British National Grid", 27700),
        ("Web Mercator", 3857),
        ("latlon", None),
        ("foo", None),
        ("California zone 3", None),
    ],
)
def test_a_name_is_a_system_only_beyond_doubt(work, name, code):
    arguments = ["join", work.write("p.csv", "x,y\n1,1\n"), work.two_zones(), "--points-crs", name]
    if code:
        assert f"EPSG:{code})" in work.stats(*arguments)["points_crs"]
    else:
        assert "EPSG:4326" in work.error(*arguments, status=2)


def advised(result):
    return re.findall(r"use (--[a-z-]+)", result.stderr)


NEAR = "lon,lat\n10.5,50.5\n11.01,50.5\n"


@pytest.mark.parametrize(
    ("name", "options", "advice"),
    [
        ("z.gml", ["-dsco", "FORMAT=GML2"], ["--zones-swap-xy"]),
        ("z.gpkg", ["-a_srs", "EPSG:4258"], ["--zones-swap-xy"]),
        ("z.gpkg", [], ["--swap-xy", "--zones-swap-xy"]),
    ],
)
def test_swapped_zones(work, name, options, advice):
    zones = work.convert(work.geojson("z.geojson", [({}, box(50, 10, 51, 11))]), name, *options)
    arguments = [work.write("p.csv", NEAR), zones, "--nearest", 2000]
    assert advised(work.join(*arguments)) == advice
    assert work.join(*arguments, "--zones-swap-xy").column("zone_distance_m") == ["0", "709.494"]


def test_a_transformation_tells_which_file_is_swapped(work):
    right = work.convert(work.two_zones(), "right.gpkg", "-t_srs", "EPSG:25832")
    work.run("precompute", right, "--zones-swap-xy", "-o", "wrong.gpkg", "--with-index")
    points = work.write("p.csv", NEAR)
    assert advised(work.join(points, "wrong.gpkg")) == ["--zones-swap-xy"]
    assert advised(work.join(points, right, "--x", "lat", "--y", "lon")) == ["--swap-xy"]
    assert work.join(points, "wrong.gpkg", "--zones-swap-xy").column("zone") == ["West", "East"]


def test_latitudes_beyond_90_show_a_swap_though_many_points_match(work):
    dice = random.Random(1)
    rows = [f"{dice.uniform(-60, 60)},{dice.uniform(-130, 130)}\n" for _ in range(500)]
    points = work.write("p.csv", "lon,lat\n" + "".join(rows))
    result = work.join(points, work.geojson("z.geojson", [({}, box(-140, -80, 140, 80))]))
    assert advised(result) == ["--swap-xy"]


def test_a_stray_latitude_beyond_90_is_told(work):
    points = work.write("p.csv", "lon,lat\n" + "10.5,50.5\n" * 9 + "10.5,150.5\n")
    result = work.join(points, work.two_zones())
    assert "beyond 90 degrees" in result.stderr and advised(result) == []


@pytest.mark.parametrize(
    ("copies", "options"), [(1, []), (1, ["--nearest", 2000]), (50, ["--nearest", 2000])]
)
def test_a_point_off_the_coast_is_not_called_swapped(work, copies, options):
    land = [({}, box(10, 50, 11, 51)), ({}, box(50, 10, 51, 12))]
    points = work.write("p.csv", "lon,lat\n" + "11.01,50.5\n" * copies)
    assert work.stats("join", points, work.geojson("z.geojson", land), *options)["warnings"] == []


def test_a_polar_ring_with_a_vertex_at_180(work):
    ring = [[0, 80], [90, 80], [180, 80], [-90, 80], [0, 80]]
    points = work.write("p.csv", "lon,lat\n45,85\n-135,89\n10,70\n")
    for vertices in (ring, ring[::-1]):
        zones = work.geojson("z.geojson", [({}, {"type": "Polygon", "coordinates": [vertices]})])
        assert work.join(points, zones, "--wrap-antimeridian").column("zone_fid") == ["0", "0", ""]


def test_real_cities_with_their_columns_swapped(work, shared):
    files = [shared / "world/cities15000.zip", shared / "world/ne_50m_admin_0_countries.zip"]
    options = ["--no-header", "--x", 5, "--y", 6, "--points-crs", 4326, "-o", "o.csv"]
    assert advised(work.join(*files, *options)) == ["--swap-xy"]
