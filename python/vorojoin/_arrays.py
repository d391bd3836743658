"""From the arrays that callers have to those that the extension reads."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pyarrow as pa
import shapely
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Item = TypeVar("Item")
Result = TypeVar("Result")

# Few enough shapely points to be in the cache still when y is read after x.
_POINTS_PER_PASS = 1 << 13


def map_on_threads(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    items = list(items)
    if threads == 1 or len(items) < 2:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


def slices(size: int, step: int) -> list[slice]:
    return [slice(start, start + step) for start in range(0, size, step)]


def empty(size: int, dtype: Any = np.float64) -> NDArray[Any]:
    """For an array that is passed over once or twice.

    NumPy and Arrow's own pool would ask for huge pages, which a virtual machine that has given its
    spare memory back takes five times as long to supply.
    """
    room = pa.allocate_buffer(size * np.dtype(dtype).itemsize, pa.system_memory_pool())
    return np.frombuffer(room, dtype)


def _is_arrow(values: Any) -> bool:
    has_numpy_type = isinstance(getattr(values, "dtype", None), np.dtype)
    exports = hasattr(values, "__arrow_c_array__") or hasattr(values, "__arrow_c_stream__")
    return exports and not has_numpy_type


def as_floats(values: Any) -> Floats:
    """Missing values become NaN. Doubles in one piece, with none missing, are not copied."""
    if _is_arrow(values):
        values = pa.chunked_array(values).cast(pa.float64(), safe=False)
        return np.require(values.to_numpy(), np.float64, "A")
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(np.float64), np.nan)
    floats: Floats = np.require(np.asarray(values), np.float64, "A")
    if floats.ndim != 1:
        raise ValueError(f"coordinates must be one-dimensional arrays, not of shape {floats.shape}")
    return floats


def coordinate_pieces(x: Any, y: Any) -> list[tuple[Floats, Floats]]:
    """One piece or more, cut where Arrow's chunks end so that none need be copied."""
    x, y = (pa.chunked_array(each) if _is_arrow(each) else as_floats(each) for each in (x, y))
    if len(x) != len(y):
        raise ValueError(f"x has {len(x)} values and y has {len(y)}")
    batches = [] if isinstance(x, np.ndarray) else pa.table({"x": x, "y": y}).to_batches()
    pieces = [batch.columns for batch in batches] or [(x, y)]
    return [(as_floats(piece_x), as_floats(piece_y)) for piece_x, piece_y in pieces]


def shapely_points(points: NDArray[np.object_], threads: int) -> tuple[Floats, Floats]:
    """The coordinates of shapely points: NaN for a missing or empty geometry."""
    x, y = empty(len(points)), empty(len(points))

    def read(part: slice) -> None:
        try:
            shapely.get_x(points[part], out=x[part])
            shapely.get_y(points[part], out=y[part])
        except shapely.errors.GEOSException:  # Older versions refuse an empty point.
            present = points[part].copy()
            present[shapely.is_empty(present)] = None
            x[part], y[part] = shapely.get_x(present), shapely.get_y(present)

    map_on_threads(read, slices(len(points), _POINTS_PER_PASS), threads)
    doubtful = np.flatnonzero(np.isnan(x))
    others = doubtful[shapely.get_type_id(points[doubtful]) > shapely.GeometryType.POINT]
    for row in others[~shapely.is_empty(points[others])][:1]:
        raise TypeError(
            f"row {row} of the points is a {points[row].geom_type}; vorojoin joins single points"
            " to polygons, so explode multipoints, and use geopandas.sjoin for other geometry"
        )
    return x, y
