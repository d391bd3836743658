"""A run of the engine: what it is asked, and what it gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from vorojoin import _core
from vorojoin._engine import crs_text
from vorojoin._messages import check_choice, thread_count
from vorojoin._tables import side_by_side, table_of
from vorojoin._zones import Predicate, Zones, parse_predicate

How: TypeAlias = Literal["left", "inner", "anti"]
Match: TypeAlias = Literal["first", "all"]


def as_zones(zones: Any, **options: Any) -> Zones:
    """The options are those of `Zones`, and count as not given when they are None or False."""
    given = {
        name: value for name, value in options.items() if value is not None and value is not False
    }
    if not isinstance(zones, Zones):
        return Zones(zones, **given)
    if given:
        raise ValueError(f"these zones are ready made; give {next(iter(given))}= to Zones()")
    return zones


@dataclass
class Outcome:
    counts: dict[str, int]
    #: The point of each row, if the points are a frame.
    rows: NDArray[np.int64]
    #: The points' columns, if they are text.
    own: list[_core.Batch]
    #: The zone of each row, or -1.
    zones: NDArray[np.int32]
    #: Of the zones' attributes after the feature ids.
    zone_columns: list[int]
    #: Of all that are added, the feature ids first.
    zone_names: list[str]
    #: Distances, or statistics.
    last: list[_core.Batch]

    def keeps_rows(self, size: int) -> bool:
        """Whether it has each of so many points once."""
        return len(self.rows) == size and bool((self.rows[1:] != self.rows[:-1]).all())

    def zone_table(self, zones: Zones) -> pa.Table:
        """A row for each zone, under the names of the output."""
        columns = [0, *self.zone_columns] if self.zone_names else []
        fields = [zones.attributes.field(column).with_nullable(True) for column in columns]
        named = [field.with_name(name) for field, name in zip(fields, self.zone_names, strict=True)]
        return pa.table([zones.attributes.column(each) for each in columns], pa.schema(named))

    def last_table(self) -> pa.Table:
        return table_of(self.last) if self.last else pa.table({})

    def added(self, zones: Zones) -> pa.Table:
        rows = pa.array(self.zones, mask=self.zones < 0)
        picked = self.zone_table(zones).take(rows) if self.zone_names else pa.table({})
        return side_by_side(picked, self.last_table())


@dataclass
class Job:
    """The options of the commands, as the engine reads them. It can be pickled."""

    zones: Zones
    x: str | None = None
    y: str | None = None
    geometry: str | None = None
    crs: Any = None
    how: How = "left"
    match: Match = "first"
    predicate: Predicate = "intersects"
    fields: Sequence[str] | None = None
    prefix: str = ""
    nearest: float | None = None
    strict: bool = False
    swap_xy: bool = False
    threads: int | None = None
    #: None for a join.
    stat: Sequence[str] | None = None
    by: str | None = None
    delimiter: str | None = None
    no_header: bool = False
    encoding: str | None = None
    layer: str | None = None
    xy_unit: str | None = None
    #: Of columns that the points have, but the engine is not shown.
    reserved_names: Sequence[str] = ()

    def __post_init__(self) -> None:
        if (self.x is None) != (self.y is None) or (self.x and self.geometry):
            raise ValueError("give both x and y, or geometry, or none of them")
        if self.nearest is not None and not 0 <= self.nearest < math.inf:
            raise ValueError(f"nearest must be a number of metres, not {self.nearest}")
        check_choice("how", self.how, get_args(How))
        check_choice("match", self.match, get_args(Match))
        self.choices = parse_predicate(self.predicate), _core.Match[self.match], _core.How[self.how]
        self.thread_count = thread_count(self.threads)
        self.crs = crs_text(self.crs)
        self.x, self.y, self.geometry, self.by = (
            None if name is None else str(name) for name in (self.x, self.y, self.geometry, self.by)
        )
        self.strict, self.swap_xy, self.no_header = map(
            bool, (self.strict, self.swap_xy, self.no_header)
        )
        self.fields, self.stat = (
            None if names is None else [names] if isinstance(names, str) else list(names)
            for names in (self.fields, self.stat)
        )

    def run(
        self,
        points: _core.Source | str,
        notices: _core.Notices,
        write: Callable[[memoryview], object] | None = None,
    ) -> Outcome:
        return Outcome(**_core.run(self, points, write, notices))
