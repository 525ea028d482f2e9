"""One request to the site: who makes it, in which language, and about which network."""

import re
from dataclasses import dataclass
from functools import cached_property
from http import HTTPStatus

from aiohttp import web

from bot.dialogue import paging
from bot.dialogue.state import Conversation
from bot.dialogue.turn import Turn
from bot.web.cookie import Cookie
from bot.web.limits import Limit, visitors_address
from bot.web.site import Site
from locales.translator import LANGUAGES, Translator, translator

# An English browser says little about its Swiss user, so English is only ever chosen by hand.
_BROWSERS_LANGUAGE = re.compile(r"(de|fr|it)\b", re.IGNORECASE)


@dataclass
class Visit:
    site: Site
    request: web.Request
    network: str | None = None
    """The network that the page is about. The header and the footer follow it."""
    owners_language: str = ""
    """On a private page, its owner's language. It goes before the browser's."""

    @cached_property
    def cookie(self) -> Cookie:
        return Cookie(self.request, is_https=self.site.is_https)

    @cached_property
    def _chosen_language(self) -> str:
        chosen = self.request.query.get("lang", "")
        return chosen if chosen in LANGUAGES else ""

    @cached_property
    def _usual_language(self) -> str:
        asked = _BROWSERS_LANGUAGE.match(self.request.headers.get("Accept-Language", ""))
        return asked[1] if asked else self.site.settings.language

    @property
    def tr(self) -> Translator:
        return translator(self._chosen_language or self.owners_language or self._usual_language)

    @property
    def query(self) -> str:
        """What each link and redirect ends with, so that a chosen language lasts."""
        return f"?lang={self._chosen_language}" if self._chosen_language else ""

    def count(self, limit: Limit, amount: int = 1) -> None:
        """Counts something against a limit. Raises `Exceeded` if there is no room for it."""
        who = visitors_address(self.request, self.site.proxies) or self.cookie.visitor
        self.site.limits.take(limit, who, self.site.app.clock().timestamp(), amount)

    def turn(self, conversation: Conversation) -> Turn:
        """Makes a turn of the dialogue for showing a page. Nothing that it changes is stored."""
        site = self.site
        return Turn(
            conversation=conversation,
            tr=self.tr,
            now=site.app.clock(),
            settings=site.settings,
            catalogue=site.app.tariffs.catalogue,
            networks=site.networks,
            commands=paging.COMMANDS,
            on_web=True,
        )

    def redirect(self, path: str) -> web.Response:
        """Leads to a path, which may have a query or an anchor. A chosen language lasts."""
        path, mark, anchor = path.partition("#")
        query = self.query.replace("?", "&") if "?" in path else self.query
        location = path + query + mark + anchor
        return web.Response(status=HTTPStatus.SEE_OTHER, headers={"Location": location})
