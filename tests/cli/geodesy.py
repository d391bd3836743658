"""A slow, plain reference for distances on the ground: Vincenty's formulae along sampled edges."""

from itertools import pairwise
from math import atan, atan2, cos, hypot, radians, sin, tan

from osgeo import osr

osr.UseExceptions()


def system(definition):
    crs = osr.SpatialReference()
    crs.SetFromUserInput(definition)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


class Surveyor:
    """Measures between positions of one coordinate system."""

    def __init__(self, definition):
        crs = system(definition)
        base = crs.CloneGeogCS()
        base.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        self.unproject = osr.CoordinateTransformation(crs, base)
        self.unit = base.GetAngularUnits() / radians(1)
        self.major, self.minor = crs.GetSemiMajor(), crs.GetSemiMinor()

    def angles(self, position):
        longitude, latitude, _ = self.unproject.TransformPoint(*position)
        return radians(longitude * self.unit), radians(latitude * self.unit)

    def geodesic(self, start, end):
        """Not for places that are nearly antipodal."""
        f = 1 - self.minor / self.major
        u1, u2 = (atan((1 - f) * tan(latitude)) for _, latitude in (start, end))
        s1, c1, s2, c2 = sin(u1), cos(u1), sin(u2), cos(u2)
        turn, before = end[0] - start[0], None
        while before is None or abs(turn - before) > 1e-13:
            sine = hypot(c2 * sin(turn), c1 * s2 - s1 * c2 * cos(turn))
            if sine == 0:
                return 0
            cosine = s1 * s2 + c1 * c2 * cos(turn)
            arc = atan2(sine, cosine)
            across = c1 * c2 * sin(turn) / sine
            along = 1 - across**2
            middle = cosine - 2 * s1 * s2 / along if along else 0
            c = f / 16 * along * (4 + f * (4 - 3 * along))
            series = arc + c * sine * (middle + c * cosine * (2 * middle**2 - 1))
            turn, before = end[0] - start[0] + (1 - c) * f * across * series, turn
        u = along * ((self.major / self.minor) ** 2 - 1)
        a = 1 + u / 16384 * (4096 + u * (-768 + u * (320 - 175 * u)))
        b = u / 1024 * (256 + u * (-128 + u * (74 - 47 * u)))
        third = b / 6 * middle * (4 * sine**2 - 3) * (4 * middle**2 - 3)
        shortening = b * sine * (middle + b / 4 * (cosine * (2 * middle**2 - 1) - third))
        return self.minor * a * (arc - shortening)

    def to_edge(self, place, a, b):
        """Samples the edge, then again and again between the neighbours of the best sample."""

        def at(t):
            position = a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])
            return self.geodesic(place, self.angles(position))

        low, high, steps = 0, 1, 12
        while True:
            step = (high - low) / steps
            samples = [(at(low + i * step), low + i * step) for i in range(steps + 1)]
            metres, best = min(samples)
            if max(samples)[0] - metres < max(1e-3, 1e-6 * metres):
                return metres
            low, high, steps = max(best - step, 0), min(best + step, 1), 6

    def to_ring(self, position, ring):
        place = self.angles(position)
        return min(self.to_edge(place, a, b) for a, b in pairwise(ring))
