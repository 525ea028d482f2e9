"""What all pages share: the visitor, the guards on a post, and the way into the inbox."""

import asyncio
import hashlib
import re
import secrets
import time
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from ipaddress import ip_network
from typing import Any
from urllib.parse import quote, urlsplit

from aiohttp import web

from bot.app import App
from bot.channels import commands
from bot.channels.inbox import MAX_TEXT, Inbox
from bot.dialogue.state import Conversation
from bot.dialogue.turn import Turn
from bot.documents.logo import Logo, read_logo
from bot.messaging.addresses import Address
from bot.messaging.incoming import Event, Incoming, Page, Receipt
from bot.messaging.messages import Screen
from bot.records.attachment import LOCAL, Attachment
from bot.web import file_transfer, html, layout, limits
from bot.web.limits import Limit, Limits
from bot.web.styled_text import HtmlWriter
from locales.translator import LANGUAGES, Translator, translator
from storage import files, staff
from storage.database import Connection, read_snapshot
from tariffs.problems import Problem

# Long rounds of the event loop serve a crowd best, but hold up the chats.
_LONG_ROUND, _SHORT_ROUND, _CHATTING_SECONDS = 100, 6, 30
_MOST_FLASHES, _FLASH_SECONDS = 500, 1800
_UPLOAD_SECONDS = 300
# An English browser says little about its Swiss user, so English is only ever chosen.
_BY_BROWSER = re.compile(r"(de|fr|it)\b", re.IGNORECASE)


class Refusal(Exception):
    def __init__(self, status: int, problem: Problem) -> None:
        self.status, self.problem = status, problem


@dataclass(frozen=True)
class Flash:
    """What a post has led to, kept for the page that it redirects to."""

    screen: Screen
    language: str
    typed: str = ""
    network: str | None = None
    at: float = field(default_factory=time.monotonic)


class Site:
    def __init__(self, app: App, reader: Connection) -> None:
        self.app, self.reader, self.settings = app, reader, app.settings
        self.limits = Limits(app.settings.web_limits)
        self.proxies = [ip_network(proxy) for proxy in app.settings.web_proxies]
        self.secure = app.settings.web_url.startswith("https:")
        self.cookie = "__Host-formular" if self.secure else "formular"
        self.flashes: OrderedDict[Address, Flash] = OrderedDict()
        self.uploading = asyncio.Semaphore(2)
        self.logo: Logo | None = None
        with suppress(Problem):  # `doctor` reports it
            self.logo = read_logo(app.settings.operator_logo)
        self._inbox = Inbox(app)
        self._staffed: set[str] = set()
        self._line = asyncio.Semaphore(_SHORT_ROUND)
        self._waiting: list[tuple[Incoming, asyncio.Future[Receipt]]] = []
        self._worker: asyncio.Task[None] | None = None

    @property
    def networks(self) -> list[str]:
        catalogue, today = self.app.tariffs.catalogue, self.app.today
        return [n for n in self.app.networks if catalogue.versions(n)[0].valid_from <= today]

    async def is_trial(self, networks: list[str]) -> bool:
        """Whether nobody would get an inquiry. That staff are there is believed for a second."""
        if any(map(self.settings.mail_address, networks)):
            return False
        if self._staffed.isdisjoint(networks) and self.settings.token:
            with read_snapshot(self.reader) as db:
                self._staffed = {binding.network for binding in await staff.chats(db)}
        return self._staffed.isdisjoint(networks)

    @property
    def _somebody_chats(self) -> bool:
        return time.monotonic() < self.app.last_update + _CHATTING_SECONDS

    async def wait_in_line(self) -> None:
        if self._somebody_chats:
            async with self._line:
                await self.app.give_way()

    async def handle(self, incoming: Incoming) -> Receipt:
        """Returns once it is committed. Posts that arrive together share a commit."""
        done: asyncio.Future[Receipt] = asyncio.get_running_loop().create_future()
        self._waiting.append((incoming, done))
        if not self._worker or self._worker.done():
            self._worker = asyncio.create_task(self._work())
        return await asyncio.shield(done)

    async def _work(self) -> None:
        while self._waiting:
            await self.app.give_way()
            size = _SHORT_ROUND if self._somebody_chats else _LONG_ROUND
            batch, self._waiting = self._waiting[:size], self._waiting[size:]
            try:
                receipts = await self._inbox.handle([incoming for incoming, _ in batch])
            except Exception as error:
                for _, done in batch:
                    done.set_exception(error)
            else:
                for (_, done), receipt in zip(batch, receipts, strict=True):
                    done.set_result(receipt)

    async def forget(self, _: Connection) -> None:
        """Visitors' addresses and words do not linger in memory."""
        now = self.app.clock().timestamp()
        self.limits.forget(now)
        self._staffed = set()
        while (
            self.flashes
            and next(iter(self.flashes.values())).at < time.monotonic() - _FLASH_SECONDS
        ):
            self.flashes.popitem(last=False)

    def flash(self, chat: Address, flash: Flash) -> None:
        self.flashes[chat] = flash
        self.flashes.move_to_end(chat)
        if len(self.flashes) > _MOST_FLASHES:
            self.flashes.popitem(last=False)


def _digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="replace")).hexdigest()


@dataclass
class Visit:
    """One request."""

    site: Site
    request: web.Request
    network: str | None = None
    language: str = ""
    """Of the private page's owner, unless the address names another."""
    fields: dict[str, str] = field(default_factory=dict)
    files: list[tuple[str, bytes]] = field(default_factory=list)

    @cached_property
    def _given_cookie(self) -> str | None:
        value = self.request.cookies.get(self.site.cookie, "")
        return value if re.fullmatch(r"[\w-]{43}", value, re.ASCII) else None

    @cached_property
    def _cookie(self) -> str:
        return self._given_cookie or secrets.token_urlsafe(32)

    @cached_property
    def visitor(self) -> str:
        return _digest("visitor", self._cookie)[:24]

    @property
    def _chosen_language(self) -> str:
        chosen = self.request.query.get("lang", "")
        return chosen if chosen in LANGUAGES else ""

    @property
    def tr(self) -> Translator:
        asked = _BY_BROWSER.match(self.request.headers.get("Accept-Language", ""))
        usual = asked[1] if asked else self.site.settings.language
        return translator(self._chosen_language or self.language or usual)

    @property
    def query(self) -> str:
        return self._chosen_language and f"?lang={self._chosen_language}"

    def take(self, limit: Limit, amount: int = 1) -> None:
        who = limits.visitors_address(self.request, self.site.proxies) or self.visitor
        self.site.limits.take(limit, who, self.site.app.clock().timestamp(), amount)

    def admit(self) -> None:
        """Called just before an inquiry or a subscription is stored."""
        try:
            self.take(limits.INQUIRIES)
        except limits.Exceeded as exceeded:
            raise exceeded.problem from None

    async def read_post(self) -> None:
        """Refuses what another site may have made the browser send, before reading it."""
        request, stale = (
            self.request,
            Problem(
                "This page is out of date, or your browser refuses the cookie that the form needs. "
                "Nothing was sent. Please go back and load the page again."
            ),
        )
        origin = request.headers.get("Origin", "null")
        ours = (
            origin in ("null", self.site.settings.web_url)
            or urlsplit(origin).netloc == request.host
        )
        foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if foreign or not ours or not self._given_cookie:
            raise Refusal(403, stale)
        self.take(limits.POSTS)
        try:
            if request.content_type == "multipart/form-data":
                await self._read_upload()
            else:
                self.fields = {key: str(value) for key, value in (await request.post()).items()}
        except (ValueError, LookupError, AssertionError, TimeoutError):
            raise Refusal(400, Problem("That did not arrive whole. Please try again.")) from None
        if not secrets.compare_digest(
            self.fields.get("token", "").encode(errors="replace"), self._token.encode()
        ):
            raise Refusal(403, stale)

    async def _read_upload(self) -> None:
        length = self.request.content_length
        if length is None or length > file_transfer.MAX_BYTES + file_transfer.MAX_FIELDS_BYTES:
            raise Refusal(413, file_transfer.too_large())
        self.take(limits.BYTES, length)
        if length <= file_transfer.MAX_FIELDS_BYTES:
            self.fields, self.files = await file_transfer.read_parts(self.request)
            return
        async with asyncio.timeout(_UPLOAD_SECONDS), self.site.uploading:
            self.fields, self.files = await file_transfer.read_parts(self.request)

    @property
    def _token(self) -> str:
        return _digest("token", self._cookie)[:32]

    def key(self, chat: Address) -> tuple[int, str]:
        """The same for a post that is sent twice, as by a double click."""
        contents = (hashlib.sha256(content).hexdigest() for _, content in self.files)
        return 0, _digest(chat, *self.fields.values(), *contents)[:20]

    async def tell(self, chat: Address, event: Event, page: Page) -> Receipt:
        language = self.tr.language
        return await self.site.handle(
            Incoming(chat, event, language_code=language, key=self.key(chat), page=page)
        )

    def turn(self, conversation: Conversation) -> Turn:
        """For showing a page. Nothing that it changes is stored."""
        site = self.site
        return Turn(
            conversation=conversation,
            tr=self.tr,
            now=site.app.clock(),
            settings=site.settings,
            catalogue=site.app.tariffs.catalogue,
            networks=site.networks,
            commands=commands.OWNERS,
            on_web=True,
        )

    async def page(
        self, template: str, title: str, status: int = 200, *, posts: bool = False, **more: Any
    ) -> web.Response:
        """`posts` says that it has a form, and so needs the cookie."""
        site, tr = self.site, self.tr
        name = site.settings.operator_name or tr("District heating")
        if self.network and not site.settings.operator_name:
            name = tr(
                "District heating {network}", network=site.app.tariffs.catalogue.name(self.network)
            )
        network = f"/{self.network}" if self.network else ""
        frame = {"tr": tr, "operator": name, "query": self.query, "network": network}
        text = (
            html.environment()
            .get_template(template)
            .render(
                frame,
                footer=html.footer(contact=site.settings.operator_contact, **frame),
                title=title,
                styled=HtmlWriter(tr, self.query),
                has_logo=site.logo is not None,
                is_trial=await site.is_trial([self.network] if self.network else site.networks),
                path=quote(self.request.path) if self.request.method != "POST" else "/",
                languages=LANGUAGES,
                token=self._token,
                once=secrets.token_hex(6),
                **more,
            )
        )
        response = web.Response(text=text, status=status, content_type="text/html")
        if posts and not self._given_cookie:
            response.set_cookie(
                site.cookie, self._cookie, httponly=True, samesite="Lax", secure=site.secure or None
            )
        return response

    async def screen(
        self, screen: Screen, post_to: str, typed: str = "", begin: str = ""
    ) -> web.Response:
        place = layout.of_screen(self.tr, screen)
        return await self.page(
            "screen.html",
            place.title,
            posts=bool(screen.buttons or screen.asks_for),
            screen=screen,
            layout=place,
            max_text=MAX_TEXT,
            post_to=post_to + self.query,
            typed=typed,
            begin=begin,
        )

    def redirect(self, path: str) -> web.Response:
        path, mark, anchor = path.partition("#")
        return web.Response(status=303, headers={"Location": path + self.query + mark + anchor})


async def store_upload(db: Connection, chat: Address, name: str, content: bytes) -> Attachment:
    """Raises a Problem if it is no PDF or photo."""
    name, mime_type = file_transfer.identified(name, content)
    if len(content) > file_transfer.MAX_BYTES:
        raise file_transfer.too_large()
    file_id = f"{LOCAL}{await files.add(db, chat, content)}"
    return Attachment(
        file_id=file_id, kind="document", name=name, mime_type=mime_type, size=len(content)
    )


def download(
    name: str, content: bytes, mime_type: str = "application/octet-stream"
) -> web.Response:
    plain = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return web.Response(
        body=content, content_type=mime_type, headers={"Content-Disposition": disposition}
    )
