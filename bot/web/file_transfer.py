"""Reading a posted form, and telling what a file is by its content."""

import re
from pathlib import PurePosixPath

from aiohttp import BodyPartReader, web

from bot.dialogue.screens import MAX_FILE_MB
from locales.folding import cleaned
from tariffs.problems import Problem

MAX_FIELDS_BYTES = 64 * 1024
MAX_BYTES = MAX_FILE_MB * 1024 * 1024
_MOST_PARTS = 10
_TYPES = {
    rb"%PDF-": ("application/pdf", ".pdf"),
    rb"\x89PNG\r\n\x1a\n": ("image/png", ".png"),
    rb"\xff\xd8\xff": ("image/jpeg", ".jpg", ".jpeg"),
    rb"GIF8[79]a": ("image/gif", ".gif"),
    rb"RIFF....WEBP": ("image/webp", ".webp"),
    rb"....ftyp(hei[cx]|mif1)": ("image/heic", ".heic", ".heif"),
}


def identified(name: str, content: bytes) -> tuple[str, str]:
    """Its name, with an ending that is true, and its type."""
    for start, (mime_type, *endings) in _TYPES.items():
        if re.match(start, content, re.DOTALL):
            name = " ".join(cleaned(PurePosixPath(name.replace("\\", "/")).name).split())[-100:]
            return name if name.lower().endswith(tuple(endings)) else name + endings[0], mime_type
    raise Problem("I can take PDF files and photos only.")


def too_large() -> Problem:
    return Problem("That file is larger than {size} MB.", size=MAX_FILE_MB)


async def read_parts(request: web.Request) -> tuple[dict[str, str], list[tuple[str, bytes]]]:
    """The fields, and each file with its name. The caller has checked the length of the whole."""
    fields, files, reader = {}, [], await request.multipart()
    for _ in range(_MOST_PARTS):
        if not isinstance(part := await reader.next(), BodyPartReader):
            break
        content = bytearray()
        while chunk := await part.read_chunk(256 * 1024):
            content += chunk
        if part.filename is None:
            fields[part.name or ""] = content[:MAX_FIELDS_BYTES].decode(errors="replace")
        elif part.filename or content:
            files.append((part.filename, bytes(content)))
    return fields, files
