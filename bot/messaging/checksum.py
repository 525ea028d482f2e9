"""A short mark that changes with a value: it tells outdated buttons and repeated updates."""

import zlib


def checksum(value: object) -> str:
    return f"{zlib.crc32(repr(value).encode()):08x}"
