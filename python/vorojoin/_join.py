"""The command line's join, for one batch of rows. Parquet, Dask and Spark share it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from vorojoin._arrays import Floats
from vorojoin._messages import check_choice, listed
from vorojoin._zones import Predicate, Zones, parse_predicate

How: TypeAlias = Literal["left", "inner", "anti"]
Match: TypeAlias = Literal["first", "all"]


@dataclass
class Matches:
    #: The point of each output row; None when that is each point once.
    points: NDArray[np.int64] | None
    #: The zone of each output row, or -1.
    zones: NDArray[np.int32]
    matched_points: int


def _claim(wanted: str, taken: set[str]) -> str:
    name, number = wanted, 1
    while name.lower() in taken:
        name = f"zone_{wanted}" + (f"_{number}" if number > 1 else "")
        number += 1
    taken.add(name.lower())
    return name


class Join:
    """Zones, and the rules for joining points to them. It can be pickled."""

    def __init__(
        self,
        zones: Any,
        how: How,
        match: Match,
        predicate: Predicate,
        fields: Sequence[str] | None,
        prefix: str,
    ) -> None:
        check_choice("how", how, get_args(How))
        check_choice("match", match, get_args(Match))
        parse_predicate(predicate)
        self._zones = zones if isinstance(zones, Zones) else Zones(zones)
        self._how, self._match, self._predicate, self._prefix = how, match, predicate, prefix
        names = self._zones.attributes.column_names[1:]
        self._columns = list(range(len(names) + 1))
        if fields is not None:
            fields = [fields] if isinstance(fields, str) else fields
            if unknown := [name for name in fields if name not in names]:
                raise ValueError(
                    f"the zones have no field {unknown[0]!r}; they have {listed(names, 12)}"
                )
            self._columns = [0, *(names.index(name) + 1 for name in fields)]
        if how == "anti":
            self._columns = []

    def added_fields(self, point_columns: Iterable[object]) -> list[pa.Field]:
        taken = {str(name).lower() for name in point_columns}
        fields = [self._zones.attributes.field(column) for column in self._columns]
        return [pa.field(_claim(self._prefix + field.name, taken), field.type) for field in fields]

    def added_columns(self, zones: NDArray[np.int32]) -> list[pa.Array]:
        rows = pa.array(zones, mask=zones < 0)
        attributes = self._zones.attributes
        return [attributes[column].take(rows).combine_chunks() for column in self._columns]

    def match(self, x: Floats, y: Floats, crs: Any, threads: int) -> Matches:
        options: dict[str, Any] = {"crs": crs, "predicate": self._predicate, "threads": threads}
        if self._match == "all" and self._how != "anti":
            return self._match_all(x, y, options)
        zones = self._zones.locate(x, y, **options)
        found = zones >= 0
        matched_points = int(np.count_nonzero(found))
        if self._how == "left":
            return Matches(None, zones, matched_points)
        points = np.flatnonzero(found if self._how == "inner" else ~found)
        return Matches(points, zones[points], matched_points)

    def _match_all(self, x: Floats, y: Floats, options: dict[str, Any]) -> Matches:
        points, zones = self._zones.locate_all(x, y, **options)
        unmatched = np.flatnonzero(np.bincount(points, minlength=len(x)) == 0)
        if self._how == "left":
            places = np.searchsorted(points, unmatched)
            points, zones = np.insert(points, places, unmatched), np.insert(zones, places, -1)
        return Matches(points, zones, len(x) - len(unmatched))

    def columns(self, batch: pa.RecordBatch, matches: Matches) -> list[pa.Array]:
        """The points' columns, then the added ones."""
        kept = batch if matches.points is None else batch.take(matches.points)
        return [*kept.columns, *self.added_columns(matches.zones)]
