import datetime
import os
import sys

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
import vorojoin.spark
from pyspark.sql import SparkSession
from support import SQUARES, LoggedZones

pytestmark = pytest.mark.filterwarnings("ignore:PySpark does not yet fully support pandas")


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.master": "local[2]",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        "spark.ui.enabled": "false",
        "spark.sql.files.maxPartitionBytes": "4m",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
    }
    with SparkSession.builder.config(map=settings).getOrCreate() as session:
        yield session


def test_the_rows_of_the_command_line_with_one_index_for_each_worker(spark, trips, tmp_path):
    zones = LoggedZones(trips.zones, tmp_path / "log")
    points = spark.read.parquet(str(trips.parquet))
    joined = vorojoin.spark.join(points, zones, fields=trips.fields)
    joined.write.parquet(str(tmp_path / "out"))
    trips.check(pd.read_parquet(tmp_path / "out"))

    assert zones.processes_that("built") == [os.getpid()]
    unpickled = zones.processes_that("unpickled")
    assert 0 < len(set(unpickled)) == len(unpickled) < points.rdd.getNumPartitions()
    assert "Exchange" not in joined._jdf.queryExecution().executedPlan().toString()


def test_wkb_and_fields_of_types_that_spark_lacks(spark):
    noon = datetime.datetime(2026, 1, 1, 12)
    fields = {"kind": pd.Categorical(list("abc")), "size": np.uint8([1, 2, 3]), "since": noon}
    zones = geopandas.GeoDataFrame({**fields, "nothing": None}, geometry=SQUARES)
    rows = [(0, shapely.Point(2, 0.5).wkb), (1, None)]
    points = spark.createDataFrame(rows, "id int, geom binary")
    joined = vorojoin.spark.join(points, zones, match="all").drop("geom")
    assert [tuple(row) for row in joined.collect()] == [
        (0, 0, "a", 1, noon, None),
        (0, 1, "b", 2, noon, None),
        (1, None, None, None, None, None),
    ]
