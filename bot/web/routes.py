"""The site's addresses, and what every response has in common."""

import logging
from collections.abc import Awaitable, Callable

from aiohttp import web

from bot.web import file_transfer, limits, public
from bot.web.form import form_pages
from bot.web.owner import private_page
from bot.web.site import Refusal, Site, Visit
from storage.database import is_outage
from tariffs.problems import Problem

log = logging.getLogger(__name__)

Handler = Callable[[Visit], Awaitable[web.Response]]

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_FORM, _LINK = "/formular/{form:[0-9a-f]{12}}", "/anfrage/{link}"
_COMMAND = "/{page:" + "|".join(public.COMMANDS) + "}"


async def _missing(visit: Visit) -> web.Response:
    raise public.not_found()


_ROUTES: list[tuple[str, str, Handler]] = [
    ("POST", _FORM, form_pages.post),
    ("GET", _FORM, form_pages.show),
    ("GET", _FORM + "/schaetzung.pdf", form_pages.estimate_pdf),
    ("GET", _FORM + "/{step}", form_pages.show),
    ("GET", _LINK, private_page.show),
    ("POST", _LINK, private_page.post),
    ("GET", _LINK + "/frage", private_page.question),
    ("GET", _LINK + "/{name}", private_page.paper),
    ("GET", "/abmelden/{link}", private_page.unsubscribe),
    ("POST", "/abmelden/{link}", private_page.unsubscribe),
    ("GET", "/geloescht", private_page.deleted),
    ("GET", "/stil.css", public.style),
    ("GET", "/{_:logo|favicon.ico}", public.logo),
    ("GET", "/fragen", public.questions),
    ("GET", "/fragen/{network}", public.questions),
    ("GET", _COMMAND, public.command_page),
    ("GET", _COMMAND + "/{network}", public.command_page),
    ("GET", "/{page:preise}/{network}/{formulas:formeln}", public.command_page),
    ("GET", "/", public.command_page),
    ("GET", "/{network}{_:/?}", public.command_page),
    ("*", "/{_:.*}", _missing),
]


def _refusal(error: Exception) -> tuple[int, Problem]:
    match error:
        case Refusal():
            return error.status, error.problem
        case limits.Exceeded():
            return 429, error.problem
        case web.HTTPRequestEntityTooLarge():
            return 413, Problem("A text may have {limit} characters at most.", limit=4096)
    if not is_outage(error):
        log.exception("A page failed")
    return 503 if is_outage(error) else 500, Problem(
        "Sorry, something went wrong here. What you told me before is kept. Please try again."
    )


def _served(site: Site, handler: Handler) -> Callable[[web.Request], Awaitable[web.Response]]:
    async def serve(request: web.Request) -> web.Response:
        await site.wait_in_line()
        visit = Visit(site, request)
        try:
            response = await handler(visit)
        except ConnectionError:
            raise
        except Exception as error:
            status, problem = _refusal(error)
            title = visit.tr("That did not work")
            response = await visit.page("refusal.html", title, status, text=visit.tr.write(problem))
            if isinstance(error, limits.Exceeded):
                response.headers["Retry-After"] = str(error.seconds_left)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        if request.path.startswith(("/formular/", "/anfrage/", "/abmelden/")):
            response.headers["X-Robots-Tag"] = "noindex, nofollow"
        return response

    return serve


def application(site: Site) -> web.Application:
    found = web.Application(client_max_size=file_transfer.MAX_FIELDS_BYTES)
    for method, path, handler in _ROUTES:
        if method == "GET":
            found.router.add_get(path, _served(site, handler))
        else:
            found.router.add_route(method, path, _served(site, handler))
    return found
