"""The pickups as devices and services would have written them."""

import json
import operator
import struct
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import reduce


@dataclass(frozen=True)
class Fix:
    time: datetime
    lat: float
    lon: float
    base: str

    @property
    def iso(self) -> str:
        return f"{self.time:%Y-%m-%dT%H:%M:%SZ}"


@dataclass(frozen=True)
class TextFormat:
    row: Callable[[Fix], str]
    head: str = ""
    separator: str = "\n"
    tail: str = "\n"

    def pieces(self, fixes: Iterable[Fix], copies: int) -> list[str]:
        body = self.separator.join(map(self.row, fixes))
        return [self.head, *[body, self.separator] * (copies - 1), body, self.tail]


def record(fix: Fix) -> str:
    return json.dumps({"time": fix.iso, "lat": fix.lat, "lon": fix.lon, "base": fix.base})


def history_entry(fix: Fix) -> str:
    entry = {
        "latitudeE7": round(fix.lat * 1e7),
        "longitudeE7": round(fix.lon * 1e7),
        "accuracy": 20,
        "activity": [{"activity": [{"type": "STILL", "confidence": 100}], "timestamp": fix.iso}],
        "source": fix.base,
        "timestamp": fix.iso,
    }
    return json.dumps(entry, indent=2)


def sentences(fix: Fix) -> str:
    def packed(degrees: float, width: int) -> str:
        whole, minutes = divmod(abs(degrees) * 60, 60)
        return f"{whole:0{width}.0f}{minutes:07.4f}"

    clock = f"{fix.time:%H%M%S.%f}"[:-3]
    place = f"{packed(fix.lat, 2)},N,{packed(fix.lon, 3)},W"
    bodies = (
        f"GPRMC,{clock},A,{place},1.2,90.0,{fix.time:%d%m%y},,,A",
        f"GPGGA,{clock},{place},1,08,0.9,10.0,M,-34.0,M,,",
    )
    return "\n".join(f"${body}*{reduce(operator.xor, body.encode()):02X}" for body in bodies)


TEXT_FORMATS = {
    "jsonl": TextFormat(record),
    "json": TextFormat(record, '{"results": [\n', ",\n", "]}\n"),
    "history.json": TextFormat(history_entry, '{"locations": [', ", ", "]}\n"),
    "nmea": TextFormat(sentences),
    "gpx": TextFormat(
        lambda f: (
            f'<trkpt lat="{f.lat}" lon="{f.lon}"><time>{f.iso}</time><name>{f.base}</name></trkpt>'
        ),
        '<?xml version="1.0"?>\n<gpx version="1.1"><trk><trkseg>\n',
        tail="</trkseg></trk></gpx>\n",
    ),
    "tcx": TextFormat(
        lambda f: (
            f"<Trackpoint><Time>{f.iso}</Time><Position><LatitudeDegrees>{f.lat}</LatitudeDegrees>"
            f"<LongitudeDegrees>{f.lon}</LongitudeDegrees></Position></Trackpoint>"
        ),
        "<TrainingCenterDatabase><Activities><Activity><Lap><Track>\n",
        tail="</Track></Lap></Activity></Activities></TrainingCenterDatabase>\n",
    ),
    "kml": TextFormat(
        lambda f: f"<when>{f.iso}</when><gx:coord>{f.lon} {f.lat} 0</gx:coord>",
        '<kml xmlns:gx="http://www.google.com/kml/ext/2.2"><Placemark><gx:Track>\n',
        tail="</gx:Track></Placemark></kml>\n",
    ),
}


def as_fit(fixes: Iterable[Fix]) -> bytes:
    start = datetime(1989, 12, 31, tzinfo=UTC)
    body = b"\x40\0\0\x14\0\x03\xfd\x04\x86\0\x04\x85\x01\x04\x85" + b"".join(
        struct.pack(
            "<xIii",
            int((fix.time - start).total_seconds()),
            *(round(degrees * 2**31 / 180) for degrees in (fix.lat, fix.lon)),
        )
        for fix in fixes
    )
    content = struct.pack("<BBHI4s", 12, 16, 2100, len(body), b".FIT") + body
    table = [reduce(lambda c, _: c >> 1 ^ 0xA001 * (c & 1), range(8), byte) for byte in range(256)]
    crc = reduce(lambda c, byte: c >> 8 ^ table[(c ^ byte) & 255], content, 0)
    return content + struct.pack("<H", crc)
