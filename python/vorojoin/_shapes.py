"""What the command line does to zones before it indexes them."""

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
    shapes: _core.Shapes, generators: Binaries | None, rule: str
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
    replacements = [None] * len(places)
    if rule == "repair":
        # The default method counts rings even-odd, which would turn an overlap into a hole.
        mended = shapely.make_valid(invalid, method="structure", keep_collapsed=False)
        replacements = shapely.to_wkb(mended)
    warn(f"{'repaired' if rule == 'repair' else 'left out'} invalid zones: {named}")
    return shapes.with_replaced(places, _core.Shapes.from_wkb(as_binaries(replacements)))
