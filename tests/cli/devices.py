"""Writes what receivers and watches do."""

import operator
import struct
from functools import reduce


def sentence(body):
    return f"${body}*{reduce(operator.xor, body.encode()):02X}\r\n"


def fit_definition(local, message, fields, developer=(), order="<"):
    """Fields are (number, size, type), and a developer's (number, size, developer)."""
    header = 0x40 | local | (0x20 if developer else 0)
    listed = [bytes([len(fields)]), *map(bytes, fields)]
    listed += [bytes([len(developer)]), *map(bytes, developer)] if developer else []
    return bytes([header, 0, order == ">"]) + struct.pack(order + "H", message) + b"".join(listed)


def fit_file(body):
    content = struct.pack("<BBHI4sH", 14, 32, 2100, len(body), b".FIT", 0) + body
    crc = 0
    for byte in content:
        crc = reduce(lambda c, _: c >> 1 ^ 0xA001 * (c & 1), range(8), crc ^ byte)
    return content + struct.pack("<H", crc)


def semicircles(degrees):
    return round(degrees * 2**31 / 180)
