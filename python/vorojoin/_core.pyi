import enum
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vorojoin._jobs import Job
from vorojoin._layers import ZoneOptions
from vorojoin._sources import Frame

_Floats: TypeAlias = NDArray[np.float64]

version: str

class Error(ValueError): ...
class LeftToGdal(Exception): ...

class Predicate(enum.Enum):
    intersects = 0
    contains = 1
    touches = 2

class Match(enum.Enum):
    first = 0
    all = 1

class How(enum.Enum):
    left = 0
    inner = 1
    anti = 2

class Invalid(enum.Enum):
    repair = 0
    skip = 1
    fail = 2

class Notices:
    def notes(self) -> list[str]: ...
    def warnings(self) -> list[str]: ...

class Batch:
    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]: ...

class Source:
    @staticmethod
    def of_frame(frame: Frame, /) -> Source: ...
    @staticmethod
    def of_parquet(path: str, crs_is_stated: bool, notices: Notices, /) -> Source: ...
    def batches(self) -> list[Batch]: ...

class Index:
    def wkb(self) -> Batch: ...

class Finder:
    def __init__(
        self, index: Index, points_crs: str | None, zones_crs: str | None, notices: Notices, /
    ) -> None: ...
    def locate_into(
        self,
        x: _Floats,
        y: _Floats,
        predicate: Predicate,
        threads: int,
        zones: NDArray[np.int32],
        /,
    ) -> None: ...
    def locate_all(
        self, x: _Floats, y: _Floats, predicate: Predicate, threads: int, /
    ) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
    def tell_operations(self) -> None: ...

def borrow_proj(module: str, data_folders: str, /) -> None: ...
def borrow_geos(module: str, /) -> None: ...
def without_epoch(crs: str, /) -> str: ...
def is_parquet(path: str, /) -> bool: ...
def is_own_format(path: str, /) -> bool: ...
def parquet_files(path: str, notices: Notices, /) -> list[str]: ...
def visible_files(path: str, /) -> list[str]: ...
def read_zones(
    source: Source, options: ZoneOptions, notices: Notices, /
) -> tuple[Index, NDArray[np.int64], list[Batch], str | None]: ...
def read_shapefile_zones(
    path: str, options: ZoneOptions, notices: Notices, /
) -> tuple[Index, NDArray[np.int64], list[Batch], str | None] | None: ...
def guess_shapefile_encoding(path: str, role: str, notices: Notices, /) -> str | None: ...
def run(
    job: Job,
    points: Source | str,
    write: Callable[[memoryview], object] | None,
    notices: Notices,
    /,
) -> dict[str, Any]: ...
