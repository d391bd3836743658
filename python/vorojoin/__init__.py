"""Tells which zone each point is in, exactly.

`Zones` locates coordinates, `sjoin` stands in for `geopandas.sjoin`, and `join_parquet` streams
files. `vorojoin.dask` and `vorojoin.spark` join on a cluster.
"""

from vorojoin import _core
from vorojoin._parquet import join_parquet
from vorojoin._sjoin import sjoin
from vorojoin._zones import Zones

__all__ = ["Zones", "join_parquet", "sjoin"]
__version__: str = _core.version
