"""Reads stored generators by docs/format.md alone, with only Python's standard library."""

import sqlite3
import struct
import zlib
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction


def crc_step(crc):
    for _ in range(8):
        crc = crc >> 1 ^ (0xC96C5795D7870F42 if crc & 1 else 0)
    return crc


CRC_TABLE = [crc_step(byte) for byte in range(256)]


def crc64(data):
    crc = 2**64 - 1
    for byte in data:
        crc = CRC_TABLE[(crc ^ byte) & 0xFF] ^ crc >> 8
    return crc ^ 2**64 - 1


def geometry_hash(polygons):
    data = b""
    for rings in polygons:
        data += struct.pack("<I", len(rings))
        for ring in rings:
            data += struct.pack("<I", len(ring)) + b"".join(struct.pack("<dd", *p) for p in ring)
    return crc64(data)


@dataclass
class Polygon:
    convex: bool
    inner: tuple
    offsets: list

    def holds(self, x, y):
        """The paper's test: no outer generator is nearer than the inner one."""
        u, v = Fraction(x) - Fraction(self.inner[0]), Fraction(y) - Fraction(self.inner[1])
        outer = ((Fraction(dx), Fraction(dy)) for dx, dy in self.offsets)
        return all(u * u + v * v <= (u - dx) ** 2 + (v - dy) ** 2 for dx, dy in outer)


@dataclass
class Zone:
    geometry_hash: int
    valid: bool
    polygons: list


def decode(blob):
    assert zlib.crc32(blob[:-4]) == int.from_bytes(blob[-4:], "little")
    magic, version, hashed, flags, count = struct.unpack_from("<6sHQII", blob)
    assert (magic, version) == (b"VORGEN", 1)
    polygons, at = [], 24
    for _ in range(count):
        edges, kind, x, y = struct.unpack_from("<IIdd", blob, at)
        end = at + 24 + 16 * edges
        offsets = list(struct.iter_unpack("<dd", blob[at + 24 : end]))
        polygons.append(Polygon(bool(kind & 1), (x, y), offsets))
        at = end
    assert at == len(blob) - 4
    return Zone(hashed, bool(flags & 1), polygons)


def read_zones(path):
    """By feature id."""
    with closing(sqlite3.connect(path)) as database:
        [(table, column)] = database.execute(
            "SELECT table_name, column_name FROM gpkg_extensions"
            " WHERE extension_name = 'vorojoin_generators'"
        )
        rows = database.execute(f'SELECT rowid, "{column}" FROM "{table}"')
        return {fid: decode(blob) for fid, blob in rows}
