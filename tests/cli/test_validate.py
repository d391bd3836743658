"""vorojoin validate."""

import csv
import math
import random

import pytest
from harness import POLYGON_LAYERS, SAMPLE_DATA, box
from osgeo import osr


def test_agrees_with_geos_on_the_sample_town(work):
    result = work.run("validate", SAMPLE_DATA / "fixes.csv", SAMPLE_DATA / "districts.shp")
    assert "144 points: 140 matched" in result.stderr and "GEOS agrees" in result.stderr
    assert result.stdout == ""


def test_probes_reach_the_exact_path(work):
    stats = work.stats("validate", SAMPLE_DATA / "parcels.shp")
    assert stats["read"] == 128 * 4 * 10
    assert stats["exact_arithmetic"] > stats["read"] / 2
    assert stats["vorojoin_wrong"] == 0


def test_reports_where_geos_is_wrong_and_still_succeeds(work):
    # Points that lie exactly on a line through the origin, but are far smaller than its ends.
    stats = work.stats("validate", *work.hard_for_geos(), "-o", "found.csv")

    found = list(csv.DictReader((work / "found.csv").open()))
    assert stats["geos_wrong"] == stats["disagreements"] == len(found) > 0
    assert all(row["vorojoin"] == row["exact"] != row["geos"] for row in found)
    assert {row["wrong"] for row in found} == {"geos"}


@pytest.mark.parametrize(
    ("points_code", "zones_code", "longitude", "latitude"),
    [
        (4326, 2263, -74, 40.7),
        (4326, 27700, -1, 52),
        (4326, 3832, 180, -17),
        (3832, 4326, 180, -17),
        (4326, 3413, 0, 89.99),
        (3413, 4326, 30, 89.5),
    ],
)
def test_skipping_proj_changes_no_answer_near_edges(
    work, points_code, zones_code, longitude, latitude
):
    def system(code):
        crs = osr.SpatialReference()
        crs.ImportFromEPSG(code)
        crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        return crs

    to_zones = osr.CoordinateTransformation(system(4326), system(zones_code))
    x, y, _ = to_zones.TransformPoint(longitude, latitude)
    size = 0.2 if zones_code == 4326 else 20000
    crs = {"type": "name", "properties": {"name": f"EPSG:{zones_code}"}}
    halves = [box(x - size, y - size, x, y + size), box(x, y - size, x + size, y + size)]
    zones = work.geojson("zones.geojson", [({}, half) for half in halves], crs=crs)
    dice = random.Random(2)
    beside_edges = [
        (
            x
            + size
            * (dice.choice([-1, 0, 1]) + math.ldexp(dice.uniform(-1, 1), -dice.randrange(45))),
            y + size * dice.uniform(-1, 1),
        )
        for _ in range(60000)
    ]
    to_points = osr.CoordinateTransformation(system(zones_code), system(points_code))
    rows = "".join(f"{u!r},{v!r}\n" for u, v, _ in to_points.TransformPoints(beside_edges))
    points = work.write("points.csv", "x,y\n" + rows)

    stats = work.stats("validate", points, zones, "--points-crs", points_code)

    assert stats["vorojoin_wrong"] == 0
    assert 30000 < stats["matched"] < 50000


@pytest.mark.parametrize(
    ("points", "zones"),
    [
        ("nyc/uber-raw-data-apr14.csv.gz", "nyc/taxi_zones/taxi_zones.shp"),
        ("paris/adresses-75.csv.gz", "paris/cadastre-75118-parcelles.json"),
    ],
)
def test_real_points(work, shared, points, zones):
    stats = work.stats("validate", shared / points, shared / zones)
    assert stats["vorojoin_wrong"] == 0 and stats["matched"] > 10000


@pytest.mark.parametrize("zones", POLYGON_LAYERS)
def test_probes_on_real_zones(work, shared, zones):
    stats = work.stats("validate", shared / zones)
    assert stats["vorojoin_wrong"] == 0 and stats["exact_arithmetic"] > 100000
