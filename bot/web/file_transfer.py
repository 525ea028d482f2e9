"""Files on their way in and out. An upload's type is told by its content, never by its name."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath
from urllib.parse import quote

from aiohttp import web

from bot.dialogue.screens import MAX_FILE_MB
from bot.messaging.addresses import Address
from bot.records.attachment import LOCAL, Attachment
from locales.folding import cleaned
from storage import files
from storage.database import Connection
from tariffs.problems import Problem

MAX_BYTES = MAX_FILE_MB * 1024 * 1024
_LONGEST_NAME = 100


@dataclass(frozen=True)
class PostedFile:
    name: str
    content: bytes


@dataclass(frozen=True)
class _FileType:
    mime_type: str
    signature: bytes
    """A pattern for the file's first bytes."""
    endings: tuple[str, ...]


_ACCEPTED = (
    _FileType("application/pdf", rb"%PDF-", (".pdf",)),
    _FileType("image/png", rb"\x89PNG\r\n\x1a\n", (".png",)),
    _FileType("image/jpeg", rb"\xff\xd8\xff", (".jpg", ".jpeg")),
    _FileType("image/gif", rb"GIF8[79]a", (".gif",)),
    _FileType("image/webp", rb"RIFF....WEBP", (".webp",)),
    _FileType("image/heic", rb"....ftyp(hei[cx]|mif1)", (".heic", ".heif")),
)


def too_large() -> Problem:
    return Problem("That file is larger than {size} MB.", size=MAX_FILE_MB)


def _type_of(content: bytes) -> _FileType:
    for file_type in _ACCEPTED:
        if re.match(file_type.signature, content, re.DOTALL):
            return file_type
    raise Problem("I can take PDF files and photos only.")


def _safe_name(posted_name: str, file_type: _FileType) -> str:
    """Returns the name without folders, on one line, and with an ending that is true."""
    without_folders = PurePosixPath(posted_name.replace("\\", "/")).name
    name = " ".join(cleaned(without_folders).split())[-_LONGEST_NAME:]
    return name if name.lower().endswith(file_type.endings) else name + file_type.endings[0]


async def store_upload(db: Connection, chat: Address, posted: PostedFile) -> Attachment:
    """Stores a file for a chat. Raises a Problem if it is too large, or no PDF or photo."""
    file_type = _type_of(posted.content)
    if len(posted.content) > MAX_BYTES:
        raise too_large()
    number = await files.add(db, chat, posted.content)
    return Attachment(
        file_id=f"{LOCAL}{number}",
        kind="document",
        name=_safe_name(posted.name, file_type),
        mime_type=file_type.mime_type,
        size=len(posted.content),
    )


def download(
    name: str, content: bytes, mime_type: str = "application/octet-stream"
) -> web.Response:
    """Sends a file to be saved. The browser never shows it as a page of this site."""
    ascii_name = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    disposition = f"attachment; filename=\"{ascii_name}\"; filename*=UTF-8''{quote(name, safe='')}"
    return web.Response(
        body=content, content_type=mime_type, headers={"Content-Disposition": disposition}
    )
