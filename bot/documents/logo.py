"""The operator's logo."""

from dataclasses import dataclass
from pathlib import Path

from tariffs.problems import Problem

MAX_KB = 500
_TYPES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


@dataclass(frozen=True)
class Logo:
    content: bytes
    mime_type: str


def read_logo(path: Path | None) -> Logo | None:
    if path is None:
        return None
    try:
        with path.open("rb") as file:
            content = file.read(MAX_KB * 1000 + 1)
    except OSError as error:
        problem = Problem("Cannot be read ({why}).", why=error.strerror)
        raise problem.at("FERNWAERME_OPERATOR_LOGO") from None
    kinds = (kind for start, kind in _TYPES.items() if content.startswith(start))
    mime_type = next(kinds, "image/svg+xml" * (b"<svg" in content[:2000]))
    if not mime_type or len(content) > MAX_KB * 1000:
        problem = Problem("Must be a PNG, JPEG or SVG file of {size} kB at most.", size=MAX_KB)
        raise problem.at("FERNWAERME_OPERATOR_LOGO")
    return Logo(content, mime_type)
