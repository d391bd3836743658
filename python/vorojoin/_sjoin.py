"""Finds the pairs of rows for `sjoin`, in the order in which GeoPandas gives them."""

from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import numpy as np
import shapely
from numpy.typing import NDArray

from vorojoin import _core
from vorojoin._arrays import as_binaries, shapely_points
from vorojoin._messages import check_choice, thread_count, warn
from vorojoin._shapes import apply_validity_rule

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

How: TypeAlias = Literal["inner", "left", "right"]
Rows: TypeAlias = NDArray[np.integer[Any]]
Geometries: TypeAlias = NDArray[np.object_]

_EITHER_WAY = {"intersects": "intersects", "touches": "touches"}
_POINTS_ON_LEFT = {**_EITHER_WAY, "within": "contains", "covered_by": "intersects"}
_POINTS_ON_RIGHT = {
    **_EITHER_WAY,
    "contains": "contains",
    "contains_properly": "contains",
    "covers": "intersects",
}


def sjoin(
    left_df: "GeoDataFrame",
    right_df: "GeoDataFrame",
    how: How = "inner",
    predicate: str = "intersects",
    lsuffix: str | None = "left",
    rsuffix: str | None = "right",
    distance: None = None,
    on_attribute: str | list[str] | tuple[str, ...] | None = None,
) -> "GeoDataFrame":
    """`geopandas.sjoin` for a frame of points and a frame of polygons, in either order.

    The arguments and the result are those of GeoPandas. With the points on the left, `predicate`
    is "intersects", "within", "covered_by" or "touches"; on the right, "intersects", "contains",
    "contains_properly", "covers" or "touches". Invalid polygons are repaired, with a warning.

    Raises:
        TypeError: For any other geometry.
    """
    from vorojoin._frames import joined_frame  # Loads pandas.

    shared = [on_attribute] if isinstance(on_attribute, str) else list(on_attribute or [])
    _check_frames(left_df, right_df, shared)
    check_choice("how", how, get_args(How))
    if distance is not None or predicate == "dwithin":
        raise ValueError("vorojoin.sjoin does not join by distance; use geopandas.sjoin for that")
    left, right = np.asarray(left_df.geometry.array), np.asarray(right_df.geometry.array)

    if _points_are_on_left(left, right, predicate):
        check_choice("with points on the left, predicate", predicate, _POINTS_ON_LEFT)
        left_rows, right_rows = _pairs(left, right, _POINTS_ON_LEFT[predicate])
        if predicate != "within":
            _order_as_in_tree(left_rows, right_rows, right)
    else:
        check_choice("with points on the right, predicate", predicate, _POINTS_ON_RIGHT)
        right_rows, left_rows = _pairs(right, left, _POINTS_ON_RIGHT[predicate])
        order = np.argsort(left_rows, kind="stable")
        left_rows, right_rows = left_rows[order], right_rows[order]
    return joined_frame(left_df, right_df, left_rows, right_rows, how, (lsuffix, rsuffix), shared)


def _check_frames(left: Any, right: Any, shared: list[str]) -> None:
    import geopandas

    for name, frame in (("left_df", left), ("right_df", right)):
        if not isinstance(frame, geopandas.GeoDataFrame):
            raise ValueError(f"{name} must be a GeoDataFrame, not a {type(frame).__name__}")
        for column in shared:
            if column not in frame or column == frame.geometry.name:
                raise ValueError(f"on_attribute: {name} has no attribute column {column!r}")
    if left.crs != right.crs:
        names = [frame.crs.name if frame.crs else "none" for frame in (left, right)]
        warn(
            f"CRS mismatch: the left frame has {names[0]} and the right has {names[1]}. Coordinates"
            " are compared as they are; move the points with to_crs() first"
        )


def _first_type(geometries: Geometries) -> str | None:
    present = (each for each in geometries if each is not None and not each.is_empty)
    return next((each.geom_type for each in present), None)


def _points_are_on_left(left: Geometries, right: Geometries, predicate: str) -> bool:
    if kind := _first_type(left):
        return kind.endswith("Point")
    if kind := _first_type(right):
        return not kind.endswith("Point")
    return predicate not in _POINTS_ON_RIGHT


def _pairs(points: Geometries, zones: Geometries, predicate: str) -> tuple[Rows, Rows]:
    shapes = _core.Shapes.from_wkb(as_binaries(shapely.to_wkb(zones, output_dimension=2)))
    for row in shapes.without_polygon():
        if zones[row] is not None and not zones[row].is_empty:
            raise TypeError(
                f"row {row} of the zones is a {zones[row].geom_type}; vorojoin joins points to"
                " polygons, so use geopandas.sjoin for other geometry"
            )
    threads = thread_count(None)
    x, y = shapely_points(points, threads)
    index = _core.Index.build(apply_validity_rule(shapes, None, "repair"), None, len(points))
    return index.locate_all(x, y, _core.Predicate[predicate], False, threads)


def _order_as_in_tree(point_rows: Rows, zone_rows: Rows, zones: Geometries) -> None:
    """GeoPandas gives a point's several zones in the order in which its tree holds them."""
    repeats = np.flatnonzero(point_rows[1:] == point_rows[:-1])
    if len(repeats) == 0:
        return
    in_tree_order = shapely.STRtree(zones).query(shapely.box(-np.inf, -np.inf, np.inf, np.inf))
    rank = np.zeros(len(zones), np.intp)
    rank[in_tree_order] = np.arange(len(in_tree_order))
    tied = np.union1d(repeats, repeats + 1)
    zone_rows[tied] = zone_rows[tied][np.lexsort((rank[zone_rows[tied]], point_rows[tied]))]
