"""python-telegram-bot's `Bot` on aiohttp, which keeps up under load where httpx slows."""

import json
import re
import warnings
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
from http import HTTPStatus
from typing import Any
from urllib.request import getproxies, proxy_bypass

import aiohttp
from telegram import Bot
from telegram.error import (
    BadRequest,
    InvalidToken,
    NetworkError,
    RetryAfter,
    TelegramError,
    TimedOut,
)
from telegram.request import BaseRequest, RequestData
from yarl import URL

from bot.settings import Settings
from tariffs.problems import Problem

_CONNECT_SECONDS = 10
_READ_SECONDS = 20.0
_UPLOAD_SECONDS = 180.0


class AiohttpRequest(BaseRequest):
    """The HTTP transport that the library's `Bot` uses.

    Its errors never quote the URL, which holds the token, nor what was sent.
    """

    def __init__(self, session: aiohttp.ClientSession) -> None:
        self._session = session

    @property
    def read_timeout(self) -> float:
        return _READ_SECONDS

    async def initialize(self) -> None:
        """Do nothing: `connect` opens the session."""

    async def shutdown(self) -> None:
        """Do nothing: `connect` closes the session."""

    async def do_request(
        self,
        url: str,
        method: str,
        request_data: RequestData | None = None,
        read_timeout: Any = None,
        write_timeout: Any = None,
        connect_timeout: Any = None,
        pool_timeout: Any = None,
    ) -> tuple[int, bytes]:
        data: aiohttp.FormData | aiohttp.BytesPayload
        if request_data and request_data.contains_files:
            data = _multipart(request_data)
            seconds = _UPLOAD_SECONDS
        else:
            data = _url_encoded(request_data)
            seconds = read_timeout if isinstance(read_timeout, int | float) else _READ_SECONDS
        timeout = aiohttp.ClientTimeout(total=seconds, sock_connect=_CONNECT_SECONDS)
        try:
            async with self._session.request(method, url, data=data, timeout=timeout) as response:
                status = response.status
                body = await response.read()
        except TimeoutError:
            raise TimedOut from None
        except (aiohttp.ClientError, OSError) as error:
            raise NetworkError(type(error).__name__) from None
        if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
            raise BadRequest("The file is too large")
        is_download = method == "GET" and status == HTTPStatus.OK
        if not is_download and not _is_from_telegram(status, body):
            raise NetworkError(f"An unreadable answer with status {status}")
        return status, body


def _multipart(request_data: RequestData) -> aiohttp.FormData:
    form = aiohttp.FormData(request_data.json_parameters, quote_fields=False)
    for field, (name, content, mime_type) in request_data.multipart_data.items():
        form.add_field(field, content, filename=name, content_type=mime_type)
    return form


def _url_encoded(request_data: RequestData | None) -> aiohttp.BytesPayload:
    """Encode a request without files. This is far quicker than aiohttp's FormData."""
    fields = request_data.json_parameters if request_data else {}
    encoded = URL().with_query(fields).raw_query_string.encode()
    return aiohttp.BytesPayload(encoded, content_type="application/x-www-form-urlencoded")


def _is_from_telegram(status: int, body: bytes) -> bool:
    """Whether a response has the form of the Bot API's answers.

    A proxy's 403 or 404 page must not be taken for a blocked chat or a revoked token.
    """
    try:
        answer = json.loads(body)
    except ValueError:
        return False
    if not isinstance(answer, dict) or status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        return False
    return "result" in answer if status == HTTPStatus.OK else "description" in answer


async def call(bot: Bot, method: str, parameters: dict[str, Any], timeout: float = 0) -> Any:
    """Call a method of the Bot API, with plain JSON both ways.

    The library's typed objects cost more than everything else in an answer, and they would lose a
    whole batch of updates to one that they cannot parse.
    """
    return await bot.do_api_request(method, parameters, read_timeout=timeout or _READ_SECONDS)


def seconds_to_wait(error: RetryAfter) -> float:
    wait = error.retry_after
    return wait.total_seconds() if isinstance(wait, timedelta) else float(wait)


def token_of(settings: Settings) -> str:
    """Return the bot's token, or raise a Problem if it is missing or malformed."""
    if not settings.token:
        raise Problem("FERNWAERME_TOKEN is not set. You get a token from @BotFather in Telegram.")
    token = settings.token.get_secret_value().strip()
    if not re.fullmatch(r"[0-9]+:[\w-]+", token, re.ASCII):
        raise Problem("FERNWAERME_TOKEN is not a token. One looks like 123456:ABC-def…")
    return token


def refused_token() -> Problem:
    return Problem("Telegram refuses FERNWAERME_TOKEN: it is wrong or revoked. Ask @BotFather.")


def _proxy_for(origin: URL) -> str | None:
    """Return the proxy that HTTPS_PROXY, NO_PROXY and the like name for this origin, if any.

    They are read once here, because aiohttp would look them up again for each request.
    """
    proxies = getproxies()
    scheme = origin.scheme if origin.scheme in proxies else "all"
    if scheme not in proxies or proxy_bypass(origin.host_port_subcomponent or ""):
        return None
    proxy = proxies[scheme] if "://" in proxies[scheme] else f"http://{proxies[scheme]}"
    if not proxy.startswith(("http://", "https://")):
        problem = Problem("Must be an address that begins with http:// or https://.")
        raise problem.at(f"{scheme.upper()}_PROXY")
    return proxy


@asynccontextmanager
async def connect(settings: Settings) -> AsyncIterator[Bot]:
    """Yield a `Bot` with an HTTP session of its own. Nothing is sent to Telegram yet."""
    # The library warns whenever `call` bypasses one of its typed methods.
    warnings.filterwarnings("ignore", message="Please use 'Bot.")
    token = token_of(settings)
    origin = settings.api_url.rstrip("/").removesuffix("/bot")
    proxy = _proxy_for(URL(origin))
    connector = aiohttp.TCPConnector(limit=0)
    async with aiohttp.ClientSession(
        connector=connector, cookie_jar=aiohttp.DummyCookieJar(), proxy=proxy
    ) as session:
        request = AiohttpRequest(session)
        yield Bot(
            token,
            f"{origin}/bot",
            f"{origin}/file/bot",
            request=request,
            get_updates_request=request,
        )


async def ask(settings: Settings, method: str) -> dict[str, Any]:
    """Connect for a single call, as a command-line tool does. Any failure is a Problem."""
    async with connect(settings) as bot:
        try:
            return dict(await call(bot, method, {}))
        except InvalidToken:
            raise refused_token() from None
        except (TelegramError, TypeError, ValueError) as error:
            raise Problem(
                "Telegram cannot be reached ({why}). Check the connection and FERNWAERME_API_URL.",
                why=str(error),
            ) from None


async def own_username(settings: Settings) -> str:
    me = await ask(settings, "getMe")
    return str(me.get("username", ""))
