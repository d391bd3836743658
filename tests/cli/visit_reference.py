"""Visits as docs/visits.md defines them, in fractions and with no index."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise


def side(a, b, point):
    return (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])


def edges(zone):
    return (edge for ring in zone for edge in pairwise(ring))


def place_in(zone, point):
    inside = False
    for a, b in edges(zone):
        if side(a, b, point) == 0 and min(a, b) <= point <= max(a, b):
            return "boundary"
        if (a[1] > point[1]) != (b[1] > point[1]):
            inside ^= (side(a, b, point) > 0) == (b[1] > a[1])
    return "interior" if inside else None


def zones_at(zones, point, predicate, match):
    allowed = {"contains": ["interior"], "touches": ["boundary"]}
    places = [place_in(zone, point) for zone in zones]
    found = [
        number
        for wanted in allowed.get(predicate, ["interior", "boundary"])
        for number, place in enumerate(places)
        if place == wanted
    ]
    return set(found[:1] if match == "first" else found)


def between(a, b, share):
    return tuple(start + share * (end - start) for start, end in zip(a, b, strict=True))


def cuts(zones, a, b):
    """The shares of the way at which anything may change."""
    shares = {Fraction(0), Fraction(1)}
    for p, q in (edge for zone in zones for edge in edges(zone)):
        if side(p, q, a) != side(p, q, b):
            shares.add(Fraction(side(p, q, a), side(p, q, a) - side(p, q, b)))
    return sorted(share for share in shares if 0 <= share <= 1)


@dataclass
class Step:
    """A fix, a stretch between two cuts, or a silence."""

    zones: set
    start: Fraction
    end: Fraction
    is_fix: bool = False


def steps_of(zones, fixes, predicate, match, max_gap, interpolate):
    for (before, a), (time, b) in zip([fixes[0], *fixes], fixes, strict=False):
        if max_gap is not None and time - before > max_gap:
            yield Step(set(), before, time)
        elif interpolate and a != b:
            for first, last in pairwise(cuts(zones, a, b)):
                held = zones_at(zones, between(a, b, (first + last) / 2), predicate, match)
                yield Step(held, *(before + share * (time - before) for share in (first, last)))
        yield Step(zones_at(zones, b, predicate, match), time, time, True)


def visits_of(
    zones,
    fixes,
    predicate="intersects",
    match="first",
    max_gap=None,
    interpolate=False,
    bridge=None,
    min_duration=0,
):
    """Of one track's (time, point) pairs: each zone, entry, exit and number of fixes."""
    fixes = sorted(fixes, key=lambda fix: fix[0])
    steps = list(steps_of(zones, fixes, predicate, match, max_gap, interpolate))
    runs = []
    for first, step in enumerate(steps):
        for zone in sorted(step.zones - (steps[first - 1].zones if first else set())):
            last = first
            while last + 1 < len(steps) and zone in steps[last + 1].zones:
                last += 1
            runs.append((zone, first, last))
    while runs:
        zone, first, last = runs.pop(0)
        while bridge is not None and (again := [run for run in runs if run[0] == zone]):
            if round(steps[again[0][1]].start, 6) - round(steps[last].end, 6) > bridge:
                break
            last = again[0][2]
            runs = [r for r in runs if r != again[0] and (match == "all" or r[1] > last)]
        entered, exited = round(steps[first].start, 6), round(steps[last].end, 6)
        if exited - entered >= min_duration:
            yield zone, entered, exited, sum(step.is_fix for step in steps[first : last + 1])
