"""Tells which zone each point is in, exactly.

`join`, `summarize` and `visits` do what the commands do, for frames and files. `join_parquet`
streams from file to file, `sjoin` stands in for `geopandas.sjoin`, and `Zones` locates coordinates.
`vorojoin.dask` and `vorojoin.spark` join on a cluster.
"""

from vorojoin import _core
from vorojoin._join import join, summarize, visits
from vorojoin._parquet import join_parquet
from vorojoin._sjoin import sjoin
from vorojoin._zones import Zones

__all__ = ["Zones", "join", "join_parquet", "sjoin", "summarize", "visits"]
__version__: str = _core.version
