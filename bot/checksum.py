"""A short mark that changes with a value, for buttons that must notice when they are outdated."""

import zlib


def checksum(value: object) -> str:
    return f"{zlib.crc32(repr(value).encode()):08x}"
