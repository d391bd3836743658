import os
from pathlib import Path

import pandas as pd
import pytest
from support import SAMPLE_DATA, SHARED_DATA, command_line_join

# For the worker processes of Dask and Spark, which unpickle a class of support.py.
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])
)


@pytest.fixture(scope="session")
def shared():
    if not SHARED_DATA.is_dir():
        pytest.skip("the real data sets are not beside this checkout")
    return SHARED_DATA


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty one, as the working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


class Trips:
    """Points as a folder of Parquet, zones in another system, and the command line's join."""

    parts = 8

    def __init__(self, folder, points, zones, fields):
        points.insert(0, "row", range(len(points)))
        self.zones, self.fields, self.parquet = zones, fields, folder / "points"
        self.parquet.mkdir()
        step = -(-len(points) // self.parts)
        for part in range(self.parts):
            rows = points[part * step : (part + 1) * step]
            rows.to_parquet(self.parquet / f"{part}.parquet", index=False)
        self.expected = command_line_join(folder, points, zones, "--fields", ",".join(fields))
        assert 0 < self.expected.zone_fid.count() < len(points)

    def check(self, joined):
        joined = joined.sort_values("row").reset_index(drop=True)
        assert list(joined.columns) == list(self.expected.columns)
        joined = joined.astype(self.expected.dtypes)
        pd.testing.assert_frame_equal(joined, self.expected, check_exact=True)


@pytest.fixture(scope="session")
def trips(tmp_path_factory):
    """The New York pickups where they are at hand, and otherwise the sample town's fixes."""
    folder = tmp_path_factory.mktemp("trips")
    if SHARED_DATA.is_dir():
        points = pd.read_csv(SHARED_DATA / "nyc/uber-raw-data-apr14.csv.gz")
        zones = SHARED_DATA / "nyc/taxi_zones/taxi_zones.shp"
        return Trips(folder, points, zones, ["zone", "LocationID"])
    points = pd.read_csv(SAMPLE_DATA / "fixes.csv")
    return Trips(folder, points, SAMPLE_DATA / "districts.shp", ["district", "residents"])
