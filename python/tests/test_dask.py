import os
import pickle
import signal

import dask
import dask.dataframe as dd
import geopandas
import pandas as pd
import pytest
import shapely
import vorojoin.dask
from distributed import Client, LocalCluster
from support import SQUARES, LoggedZones, rows_of

pytestmark = pytest.mark.filterwarnings("ignore:Sending large graph")


@pytest.fixture(scope="module")
def client():
    # The scheduler serves HTTP even with no dashboard, by default on every interface.
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, Client(cluster) as connected:
        yield connected


def test_the_rows_of_the_command_line_with_one_index_for_each_worker(client, trips, tmp_path):
    zones = LoggedZones(trips.zones, tmp_path / "log")
    points = dd.read_parquet(trips.parquet)
    joined = vorojoin.dask.join(points, zones, fields=trips.fields)
    assert joined.npartitions == trips.parts
    trips.check(joined.compute())

    assert zones.processes_that("built") == [os.getpid()]
    workers = list(client.run(os.getpid).values())
    # The scheduler, which is in this process, unpickles the graph too.
    unpickled = [each for each in zones.processes_that("unpickled") if each != os.getpid()]
    assert sorted(unpickled) == sorted(workers)
    assert len(pickle.dumps(dict(joined.optimize().dask))) < 1.5 * len(pickle.dumps(zones))


def test_a_worker_lost_in_the_middle(client, trips, tmp_path):
    def die_once(partition):
        try:
            (tmp_path / "died").touch(exist_ok=False)
        except FileExistsError:
            return partition
        os.kill(os.getpid(), signal.SIGKILL)

    before = set(client.run(os.getpid).values())
    joined = vorojoin.dask.join(dd.read_parquet(trips.parquet), trips.zones, fields=trips.fields)
    trips.check(joined.map_partitions(die_once, meta=joined._meta).compute())
    client.wait_for_workers(2)
    assert len(before - set(client.run(os.getpid).values())) == 1


@pytest.mark.parametrize("as_wkb", [False, True])
@pytest.mark.parametrize(
    ("options", "labels", "fids"),
    [
        ({}, "abcd", [None, None, 0, 1]),
        ({"how": "inner", "match": "all"}, "ccd", [0, 1, 1]),
    ],
)
def test_geometry_columns_and_partitions_with_no_match(as_wkb, options, labels, fids):
    places = geopandas.array.from_shapely([None, *shapely.points([9, 2, 3.5], 0.5)])
    frame = pd.DataFrame(
        {"geometry": geopandas.array.to_wkb(places) if as_wkb else places}, list("abcd")
    )
    with dask.config.set({"dataframe.convert-string": False}):
        joined = vorojoin.dask.join(dd.from_pandas(frame, 2), SQUARES, **options)
        result = joined.compute(scheduler="sync")
    assert result.dtypes.equals(joined.dtypes)
    assert "".join(result.index) == labels
    assert rows_of(result[["zone_fid"]])[1:] == [[fid] for fid in fids]
