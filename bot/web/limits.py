"""How much one visitor may do, and all of them together. The counts are in memory only."""

import logging
from collections import Counter
from dataclasses import dataclass
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network

from aiohttp import web

from locales.translator import translatable
from tariffs.problems import Phrase, Problem

log = logging.getLogger(__name__)

_HOUR, _DAY, _MB = 3600, 86_400, 1024 * 1024
_MOST_VISITORS = 50_000


@dataclass(frozen=True)
class Limit:
    what: str
    seconds: int
    each: int
    in_all: int


POSTS = Limit(translatable("answers"), 600, 600, 60_000)
FORMS = Limit(translatable("forms"), _HOUR, 60, 3000)
INQUIRIES = Limit(translatable("inquiries and subscriptions"), _DAY, 20, 500)
MESSAGES = Limit(translatable("messages"), _HOUR, 30, 500)
CODES = Limit(translatable("e-mails"), _DAY, 10, 1000)
PDFS = Limit(translatable("PDF files"), _HOUR, 60, 2000)
BYTES = Limit(translatable("uploads"), _DAY, 200 * _MB, 1000 * _MB)


class Exceeded(Exception):
    def __init__(self, limit: Limit, seconds_left: int) -> None:
        self.seconds_left = seconds_left
        self.problem = Problem(
            "Nothing was sent: this site has had too many {what} for now. Please try again in "
            "{minutes} minutes, or contact the operator directly.",
            what=Phrase(limit.what),
            minutes=seconds_left // 60 + 1,
        )


class Limits:
    def __init__(self, factor: float) -> None:
        self._factor = factor
        self._windows: dict[Limit, tuple[float, Counter[str]]] = {}

    def take(self, limit: Limit, visitor: str, now: float, amount: int = 1) -> None:
        self.forget(now)
        began, counts = self._windows.setdefault(limit, (now, Counter()))
        in_all = counts[""] + amount > limit.in_all * self._factor or len(counts) > _MOST_VISITORS
        if in_all or counts[visitor] + amount > limit.each * self._factor:
            if in_all and not counts["logged"]:
                counts["logged"] = 1
                log.warning("The web site has reached its limit of %s", limit.what)
            raise Exceeded(limit, int(began + limit.seconds - now) + 1)
        counts[""] += amount
        counts[visitor] += amount

    def forget(self, now: float) -> None:
        for limit in [x for x, (began, _) in self._windows.items() if now >= began + x.seconds]:
            del self._windows[limit]


def visitors_address(request: web.Request, proxies: list[IPv4Network | IPv6Network]) -> str | None:
    """The last hop that is not a trusted proxy; None if all are. One household has a whole /64."""
    forwarded = ",".join(request.headers.getall("X-Forwarded-For", ())).split(",")
    for hop in filter(None, (request.remote, *(hop.strip() for hop in reversed(forwarded)))):
        try:
            found = ip_address(hop)
        except ValueError:
            return "unreadable"
        found = getattr(found, "ipv4_mapped", None) or found
        if not any(found in proxy for proxy in proxies):
            return str(found if found.version == 4 else ip_network((found, 64), strict=False))
    return None
