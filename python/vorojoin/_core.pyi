import enum
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Binaries: TypeAlias = tuple[NDArray[np.int64], NDArray[np.uint8]]

version: str

class Predicate(enum.Enum):
    intersects = 0
    contains = 1
    touches = 2

def points_from_wkb(wkb: _Binaries, first_row: int, /) -> tuple[_Floats, _Floats]: ...

class Shapes:
    @staticmethod
    def from_wkb(wkb: _Binaries, /) -> Shapes: ...
    def wkb(self, zone: int, /) -> bytes: ...
    def x_range(self) -> tuple[float, float]: ...
    def without_polygon(self) -> list[int]: ...
    def jumping(self) -> list[int]: ...
    def with_jumps_shortened(self) -> Shapes: ...
    def with_rings_nested(self, zone: int, loose: bool, /) -> Shapes | None: ...
    def repair_lost_most(self, zone: int, repaired: Shapes, repaired_zone: int, /) -> bool: ...
    def not_proved_valid(self, generators: _Binaries | None, /) -> list[int]: ...
    def with_replaced(self, places: Sequence[int], replacements: Shapes, /) -> Shapes: ...

class Index:
    @staticmethod
    def build(
        shapes: Shapes, generators: _Binaries | None, expected_points: int | None, /
    ) -> Index: ...
    def locate_into(
        self,
        x: _Floats,
        y: _Floats,
        predicate: Predicate,
        wraps: bool,
        threads: int,
        zones: NDArray[np.int32],
        /,
    ) -> None: ...
    def locate_all(
        self, x: _Floats, y: _Floats, predicate: Predicate, wraps: bool, threads: int, /
    ) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
