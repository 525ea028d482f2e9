"""The operator's logo, which the PDFs and the web site show."""

from dataclasses import dataclass
from pathlib import Path

from tariffs.problems import Problem

MAX_KB = 500
_MAX_BYTES = MAX_KB * 1000
_SETTING = "FERNWAERME_OPERATOR_LOGO"
_TYPES_BY_FIRST_BYTES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}
_LONGEST_SVG_PROLOGUE = 2000


@dataclass(frozen=True)
class Logo:
    content: bytes
    mime_type: str


def read_logo(path: Path | None) -> Logo | None:
    """Read the logo, if one is set. Raises a Problem for a file that cannot be used."""
    if path is None:
        return None
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise Problem("Cannot be read ({why}).", why=error.strerror).at(_SETTING) from None
    mime_type = _mime_type(content)
    if mime_type is None or len(content) > _MAX_BYTES:
        problem = Problem("Must be a PNG, JPEG or SVG file of {size} kB at most.", size=MAX_KB)
        raise problem.at(_SETTING)
    return Logo(content, mime_type)


def _mime_type(content: bytes) -> str | None:
    for first_bytes, mime_type in _TYPES_BY_FIRST_BYTES.items():
        if content.startswith(first_bytes):
            return mime_type
    if b"<svg" in content[:_LONGEST_SVG_PROLOGUE]:
        return "image/svg+xml"
    return None
