"""The checks that a post passes before a page acts on it, and the refusal of a request."""

import asyncio
import hashlib
import secrets
from dataclasses import dataclass, field
from http import HTTPStatus
from urllib.parse import urlsplit

from aiohttp import BodyPartReader, web

from bot.messaging.addresses import Address
from bot.web import file_transfer, limits
from bot.web.cookie import digest
from bot.web.file_transfer import PostedFile
from bot.web.visit import Visit
from tariffs.problems import Problem

MAX_FIELDS_BYTES = 64 * 1024
_MOST_PARTS = 10
_CHUNK_BYTES = 256 * 1024
_UPLOAD_SECONDS = 300
_KEY_LENGTH = 20
_NO_UPDATE_ID = 0


class Refusal(Exception):
    """Ends a request with a page that explains the problem."""

    def __init__(self, status: HTTPStatus, problem: Problem) -> None:
        self.status = status
        self.problem = problem


def not_found() -> Refusal:
    problem = Problem("There is no such page. Its link may be incomplete, or its data deleted.")
    return Refusal(HTTPStatus.NOT_FOUND, problem)


def _forbidden() -> Refusal:
    problem = Problem(
        "This page is out of date, or your browser refuses the cookie that the form needs. "
        "Nothing was sent. Please go back and load the page again."
    )
    return Refusal(HTTPStatus.FORBIDDEN, problem)


@dataclass(frozen=True)
class Post:
    """The content of a form that was posted from one of this site's pages."""

    fields: dict[str, str]
    files: list[PostedFile] = field(default_factory=list)

    def key(self, chat: Address) -> tuple[int, str]:
        """Returns an update's key that is the same for both posts of a double click."""
        contents = (hashlib.sha256(file.content).hexdigest() for file in self.files)
        return _NO_UPDATE_ID, digest(chat, *self.fields.values(), *contents)[:_KEY_LENGTH]


async def read_post(visit: Visit) -> Post:
    """Reads a post. One that another site has made the browser send is refused."""
    request = visit.request
    if _is_from_another_site(visit) or not visit.cookie.was_sent:
        raise _forbidden()
    visit.count(limits.POSTS)
    try:
        if request.content_type == "multipart/form-data":
            post = await _read_upload(visit)
        else:
            post = Post({name: str(value) for name, value in (await request.post()).items()})
    except (ValueError, LookupError, AssertionError, TimeoutError):
        problem = Problem("That did not arrive whole. Please try again.")
        raise Refusal(HTTPStatus.BAD_REQUEST, problem) from None
    token = post.fields.get("token", "").encode(errors="replace")
    if not secrets.compare_digest(token, visit.cookie.token.encode()):
        raise _forbidden()
    return post


def _is_from_another_site(visit: Visit) -> bool:
    """Whether the browser's headers say so. Under our referrer policy, its origin may be "null"."""
    request = visit.request
    if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        return True
    origin = request.headers.get("Origin", "null")
    if origin in ("null", visit.site.settings.web_url):
        return False
    return urlsplit(origin).netloc != request.host


async def _read_upload(visit: Visit) -> Post:
    """Checks the length before reading. Large uploads take turns, since they are held in memory."""
    length = visit.request.content_length
    if length is None or length > file_transfer.MAX_BYTES + MAX_FIELDS_BYTES:
        raise Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, file_transfer.too_large())
    visit.count(limits.BYTES, length)
    if length <= MAX_FIELDS_BYTES:
        return await _read_parts(visit.request)
    async with asyncio.timeout(_UPLOAD_SECONDS), visit.site.uploading:
        return await _read_parts(visit.request)


async def _read_parts(request: web.Request) -> Post:
    fields = {}
    files = []
    reader = await request.multipart()
    for _ in range(_MOST_PARTS):
        part = await reader.next()
        if not isinstance(part, BodyPartReader):
            break
        content = bytearray()
        while chunk := await part.read_chunk(_CHUNK_BYTES):
            content += chunk
        if part.filename is None:
            fields[part.name or ""] = content[:MAX_FIELDS_BYTES].decode(errors="replace")
        elif part.filename or content:  # A file field that was left empty has neither.
            files.append(PostedFile(part.filename, bytes(content)))
    return Post(fields, files)
