"""`join` and `summarize`."""

from collections.abc import Sequence
from typing import Any, TypedDict, Unpack

from vorojoin._jobs import How, Job, Match, as_zones
from vorojoin._kinds import result_of
from vorojoin._zones import Invalid, Predicate


class Options(TypedDict, total=False):
    """The options that the two commands share."""

    x: str | None
    y: str | None
    geometry: str | None
    xy_unit: str | None
    crs: Any
    points_crs: Any
    swap_xy: bool
    strict: bool
    predicate: Predicate
    match: Match
    nearest: float | None
    fields: Sequence[str] | None
    prefix: str
    threads: int | None
    delimiter: str | None
    no_header: bool
    points_encoding: str | None
    points_layer: str | None
    points_where: str | None
    invalid: Invalid
    wrap_antimeridian: bool
    zones_crs: Any
    zones_encoding: str | None
    zones_layer: str | None
    zones_swap_xy: bool
    zones_where: str | None


def _run(points: Any, zones: Any, given: Options, **own: Any) -> Any:
    if unknown := [name for name in given if name not in Options.__annotations__]:
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if "crs" in options and "points_crs" in options:
        raise TypeError("crs and points_crs are one option; give one of them")
    of_zones = [
        n for n in options if n.startswith("zones_") or n in ("invalid", "wrap_antimeridian")
    ]
    ready = as_zones(zones, **{name.removeprefix("zones_"): options.pop(name) for name in of_zones})
    options = {name.removeprefix("points_"): value for name, value in options.items()}
    where = options.pop("where", None)
    return result_of(Job(ready, **options, **own), points, where)


def join(points: Any, zones: Any, *, how: How = "left", **options: Unpack[Options]) -> Any:
    """Each point with its zone's attributes: the rows of `vorojoin join`.

    Args:
        points: A pandas, GeoPandas or Polars frame, anything with `__arrow_c_stream__`, or a path.
        zones: `Zones`, or anything that `Zones` can be made from.
        how: Keep all points, those that match, or those that do not.
        **options: Those of the command, with underscores for hyphens: `x`, `y`, `geometry`, `crs`
            (or `points_crs`), `predicate`, `match`, `nearest`, `fields`, `prefix`, `strict`,
            `swap_xy`, `threads`, `zones_crs`, `zones_layer` and so on.

    Returns:
        A frame of the same kind for a frame, and otherwise an Arrow table.
    """
    return _run(points, zones, options, how=how)


def summarize(
    points: Any,
    zones: Any,
    *,
    stat: str | Sequence[str] = (),
    by: str | None = None,
    **options: Unpack[Options],
) -> Any:
    """Each zone with the count and statistics of its points: the rows of `vorojoin summarize`.

    Args:
        points: As for `join`. A stream or a file is not held in memory.
        zones: As for `join`.
        stat: Such as "mean:speed", or a list of them.
        by: Gives a row for each zone and value of this column.
        **options: As for `join`.

    Returns:
        As `join` does. A GeoDataFrame has the zones' geometry.
    """
    return _run(points, zones, options, stat=stat or (), by=by)
