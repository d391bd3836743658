"""Builds the result of `sjoin` from pairs of rows, with the names and types of GeoPandas."""

import copy
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, TypeAlias

import geopandas
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from vorojoin._arrays import empty, map_on_threads
from vorojoin._messages import listed, thread_count

Rows: TypeAlias = NDArray[np.integer[Any]]

_ROWS_WORTH_THREADS = 100_000


def _typed_index(frame: Any) -> Any:
    """GeoPandas makes columns of the index on the way, which gives objects a type."""
    index = frame.index
    if isinstance(index, pd.MultiIndex):
        return index.set_levels([level.infer_objects() for level in index.levels])
    return index.infer_objects() if index.dtype == object else index


@dataclass
class _Side:
    """A frame's index levels and then its columns, under the names that they will have."""

    names: list[Hashable]
    columns: list[Any]
    levels: int

    @classmethod
    def of(cls, frame: Any, other: Any, suffix: str | None) -> "_Side":
        names = list(frame.index.names)
        for level, name in enumerate(names):
            if name is None:
                numbered = isinstance(frame.index, pd.MultiIndex) or "index" in frame.columns
                names[level] = f"index_{suffix}{level if numbered else ''}"
            if names[level] in frame.columns or (name is None and names[level] in other.columns):
                raise ValueError(
                    f"{names[level]!r} cannot be a column name in the frames being joined;"
                    " rename it, or choose other suffixes"
                )
        index = _typed_index(frame)
        columns = [index]
        if isinstance(index, pd.MultiIndex):
            columns = [pd.Series(index.get_level_values(level)) for level in range(len(names))]
        columns += [column for _, column in frame.items()]
        return cls([*names, *frame.columns], columns, len(names))

    def add_suffix(self, clashes: set[Hashable], suffix: str | None) -> None:
        if suffix is not None:
            self.names = [f"{name}_{suffix}" if name in clashes else name for name in self.names]


def _with_unmatched(rows: Rows, other_rows: Rows, size: int) -> tuple[Rows, Rows]:
    """Adds each row below `size` that the sorted `rows` lack, paired with -1."""
    matches = np.bincount(rows, minlength=size)
    if len(rows) == 0 or matches.max() == 1:
        partners = np.full(size, -1)
        partners[rows] = other_rows
        return np.arange(size), partners
    all_rows = np.repeat(np.arange(size), np.maximum(matches, 1))
    partners = np.full(len(all_rows), -1)
    partners[(matches > 0)[all_rows]] = other_rows
    return all_rows, partners


def _counts_rows(column: Any) -> bool:
    return isinstance(column, pd.RangeIndex) and column.start == 0 and column.step == 1


def _taken(column: Any, rows: Rows, has_gaps: bool) -> Any:
    if _counts_rows(column) and not has_gaps:
        taken: Any = rows
    elif isinstance(column.array, pd.arrays.ArrowStringArray):
        # Text is most of the result. The pool is that of empty(), for the same reason.
        indices = pa.array(rows, mask=rows < 0 if has_gaps else None)
        text = pc.take(pa.array(column.array), indices, memory_pool=pa.system_memory_pool())
        taken = pd.array(text, column.dtype)
    elif isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf" and not has_gaps:
        # No row is out of range; the default mode would go through a second array.
        taken = column.to_numpy().take(rows, out=empty(len(rows), column.dtype), mode="clip")
    elif isinstance(column.dtype, np.dtype):
        taken = pd.api.extensions.take(column.to_numpy(), rows, allow_fill=has_gaps)
    else:
        taken = column.array.take(rows, allow_fill=has_gaps)
    # The explicit type keeps pandas from searching objects for a better one.
    return pd.Series(taken, dtype=taken.dtype, copy=False)


def _index_of(frame: Any, rows: Rows, names: list[Hashable]) -> Any:
    pairs = zip(names, frame.index.names, strict=True)
    kept_names = [None if old is None else new for new, old in pairs]
    index = _typed_index(frame)
    taken = pd.Index(rows, copy=False) if _counts_rows(index) else index.take(rows)
    taken = taken.set_names(kept_names)
    return taken.get_level_values(0) if taken.nlevels == 1 else taken


def _rows_to_take(
    left: Any, right: Any, left_rows: Rows, right_rows: Rows, how: str, shared: list[str]
) -> tuple[Rows, Rows]:
    for name in shared:
        equal = left[name].values.take(left_rows) == right[name].values.take(right_rows)
        kept = pd.array(equal, "boolean").to_numpy(bool, na_value=False)
        left_rows, right_rows = left_rows[kept], right_rows[kept]
    if how == "left":
        return _with_unmatched(left_rows, right_rows, len(left))
    if how == "right":
        order = np.argsort(right_rows, kind="stable")
        right_rows, left_rows = _with_unmatched(right_rows[order], left_rows[order], len(right))
    return left_rows.astype(np.intp, copy=False), right_rows.astype(np.intp, copy=False)


def joined_frame(
    left: Any,
    right: Any,
    left_rows: Rows,
    right_rows: Rows,
    how: str,
    suffixes: tuple[str | None, str | None],
    shared: list[str],
) -> Any:
    """`left_rows` is sorted. One frame gives the index and the geometry: the right for "right"."""
    rows = _rows_to_take(left, right, left_rows, right_rows, how, shared)
    frames = [left, right.drop(columns=shared)]
    main = 1 if how == "right" else 0
    other = 1 - main
    geometry = frames[main].geometry.name
    frames[other] = frames[other].drop(columns=frames[other].geometry.name)

    sides = [_Side.of(frames[i], frames[1 - i], suffixes[i]) for i in (0, 1)]
    clashes = set(sides[0].names) & set(sides[1].names)
    if clashes and not any(suffixes):
        raise ValueError(f"both frames have {listed(list(clashes))}; give lsuffix or rsuffix")
    sides[main].add_suffix(clashes - {geometry}, suffixes[main])
    sides[other].add_suffix(clashes, suffixes[other])

    names: list[Hashable] = []
    jobs = []
    for i, side in enumerate(sides):
        first = side.levels if i == main else 0
        has_gaps = i == other and bool(rows[i].min(initial=0) < 0)
        names += side.names[first:]
        jobs += [(column, rows[i], has_gaps) for column in side.columns[first:]]
    threads = thread_count(None) if len(rows[0]) >= _ROWS_WORTH_THREADS else 1
    columns = map_on_threads(lambda job: _taken(*job), jobs, threads)

    table = pd.DataFrame(dict(enumerate(columns)), copy=False)
    table.columns = pd.Index(names)
    table.index = _index_of(frames[main], rows[main], sides[main].names[: sides[main].levels])
    joined = geopandas.GeoDataFrame(table, geometry=geometry, copy=False)
    joined.attrs = copy.deepcopy(left.attrs) if left.attrs == right.attrs else {}
    return joined
