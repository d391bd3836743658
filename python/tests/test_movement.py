"""What only Python has of visits, flows and periods. test_cases.py compares the rows."""

from datetime import timedelta
from zoneinfo import ZoneInfo

import geopandas
import pandas as pd
import pytest
import shapely
import vorojoin


@pytest.fixture
def zones():
    squares = shapely.box([10, 11], 50, [11, 12], 51)
    return geopandas.GeoDataFrame({"name": ["West", "East"]}, geometry=squares, crs=4326)


def test_visits_of_a_geo_frame_have_paths_and_times_in_the_zone(zones):
    times = pd.date_range("2026-05-04 08:00", periods=3, freq="10min", name="t")
    places = geopandas.points_from_xy([10.25, 10.5, 11.5], [50.5] * 3, crs=4326)
    fixes = geopandas.GeoDataFrame({"bus": [7] * 3}, geometry=places, index=times)
    paris = ZoneInfo("Europe/Paris")
    found = vorojoin.visits(
        fixes, zones, id="bus", interpolate=True, min_duration=timedelta(minutes=6), timezone=paris
    )
    assert (found.crs, found.bus.tolist(), found.name.tolist()) == ("EPSG:4326", [7], ["West"])
    assert found.exited[0].isoformat() == "2026-05-04T08:15:00+02:00"
    assert found.geometry[0].wkt == "LINESTRING (10.25 50.5, 10.5 50.5, 11 50.5)"


def test_flows_between_two_geometry_columns(zones):
    start, end = (geopandas.points_from_xy([x], [50.2], crs=4326) for x in (10.1, 11.9))
    trips = geopandas.GeoDataFrame({"end": end}, geometry=start)
    flows = vorojoin.summarize(trips, zones, location={"a": "geometry", "b": "end"})
    assert flows[["a_name", "b_name", "count"]].values.tolist() == [["West", "East", 1]]
    assert flows.geometry[0].wkt == "LINESTRING (10.5 50.5, 11.5 50.5)"
    with pytest.raises(ValueError, match="different coordinate systems"):
        vorojoin.join(trips.assign(end=trips.end.to_crs(3857)), zones, location=["geometry", "end"])


def test_refusals_give_keywords(zones):
    trips = pd.DataFrame({"a_lon": [10.5], "a_lat": 50.5, "b_lon": 11.5, "b_lat": 50.5})
    with pytest.raises(ValueError, match=r"location=\['a', 'b'\]"):
        vorojoin.join(trips, zones)
    trips = trips.assign(start="01/02/2024 10:00", stop="01/02/2024 11:00")
    with pytest.raises(ValueError, match="time='start' or time='stop'"):
        vorojoin.summarize(trips, zones, location="a", period="1d")
    with pytest.raises(ValueError, match="time_format='%d/%m/%Y %H:%M' or time_format='%m"):
        vorojoin.summarize(trips, zones, location="a", period="1d", time="start")


@pytest.mark.parametrize("ending", ["gpkg", "fgb"])
@pytest.mark.parametrize(("stored", "hour"), [("10:00", 10), ("10:00+09:00", 2)])
def test_the_times_of_a_layer_keep_their_offset_or_their_lack_of_one(
    zones, tmp_path, ending, stored, hour
):
    place = geopandas.points_from_xy([10.5], [50.5], crs=4326)
    fixes = geopandas.GeoDataFrame({"t": pd.to_datetime([f"2024-01-05 {stored}"])}, geometry=place)
    fixes.to_file(tmp_path / f"p.{ending}")
    found = vorojoin.visits(tmp_path / f"p.{ending}", zones, timezone="Europe/Paris")
    assert found["entered"][0].as_py().hour == hour


def test_a_date_that_pandas_keeps_as_midnight_and_ids_beyond_63_bits(zones):
    ids = pd.array([2**63 + 5, 7], "uint64")
    fixes = pd.DataFrame({"id": ids, "lon": 10.5, "lat": 50.5, "time": ["2:39", "11:45"]})
    found = vorojoin.visits(fixes.assign(date=pd.Timestamp("2021-09-11")), zones, id="id")
    assert (found.id.tolist(), found.entered.dt.hour.tolist()) == (["7", str(ids[0])], [11, 2])
