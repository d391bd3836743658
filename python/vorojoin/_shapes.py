"""What the command line does to zones before it indexes them."""

from typing import Any

import numpy as np
import shapely

from vorojoin import _core
from vorojoin._arrays import Binaries, as_binaries
from vorojoin._messages import listed, warn


def apply_antimeridian_rule(shapes: _core.Shapes, wrap: bool) -> _core.Shapes:
    west, east = shapes.x_range()
    # Metres that are only taken for degrees have no antimeridian.
    jumping = shapes.jumping() if west >= -360 and east <= 360 else []
    if jumping and wrap:
        return shapes.with_jumps_shortened()
    if jumping:
        warn(
            f"an edge of zone {listed(jumping)} jumps the antimeridian and so runs the long way"
            " round the world; wrap_antimeridian=True reads it the short way"
        )
    return shapes


def apply_validity_rule(
    shapes: _core.Shapes, generators: Binaries | None, rule: str, loose_rings: bool = False
) -> _core.Shapes:
    doubtful = shapes.not_proved_valid(generators)
    geometries = shapely.from_wkb(np.array([shapes.wkb(zone) for zone in doubtful], object))
    is_invalid = ~shapely.is_valid(geometries)
    if not is_invalid.any():
        return shapes
    places = np.array(doubtful)[is_invalid].tolist()
    invalid = geometries[is_invalid]
    reasons = zip(places, shapely.is_valid_reason(invalid), strict=True)
    named = listed([f"zone {place} ({reason})" for place, reason in reasons])
    if rule == "fail":
        raise ValueError(f"invalid zones: {named}; mend them, or use invalid='repair' or 'skip'")
    warn(f"{'repaired' if rule == 'repair' else 'left out'} invalid zones: {named}")
    if rule == "skip":
        return shapes.with_replaced(places, _from_geometries([None] * len(places)))
    return shapes.with_replaced(places, _repaired(shapes, places, loose_rings))


def _from_geometries(geometries: Any) -> _core.Shapes:
    return _core.Shapes.from_wkb(as_binaries(shapely.to_wkb(np.array(geometries, object))))


def _repaired(shapes: _core.Shapes, places: list[int], loose_rings: bool) -> _core.Shapes:
    nested = [shapes.with_rings_nested(place, loose_rings) for place in places]
    drawn = [(n, 0) if n else (shapes, place) for n, place in zip(nested, places, strict=True)]
    geometries = shapely.from_wkb(np.array([owner.wkb(zone) for owner, zone in drawn], object))
    # The default method counts rings even-odd, which would turn an overlap into a hole.
    mended = shapely.make_valid(geometries, method="structure", keep_collapsed=False)
    result = _from_geometries(mended)
    if shrunk := [
        places[i]
        for i, (owner, zone) in enumerate(drawn)
        if owner.repair_lost_most(zone, result, i)
    ]:
        warn(f"the repair lost most or all of the area of zone {listed(shrunk)}; mend it")
    return result
