"""A short checksum of a value, by which outdated buttons and repeated updates are recognised."""

import zlib


def checksum(value: object) -> str:
    """Sums up the value's `repr`. Renaming a class or field in it outdates existing buttons."""
    return f"{zlib.crc32(repr(value).encode()):08x}"
