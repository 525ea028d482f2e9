"""The style sheet in the operator's colour, and their logo."""

from http import HTTPStatus

from aiohttp import web

from bot.documents.colours import readable_on_white
from bot.web.rendering import TEMPLATES
from bot.web.visit import Visit

_CACHEABLE = {"Cache-Control": "max-age=600"}


async def style(visit: Visit) -> web.Response:
    colour = visit.site.settings.operator_colour
    colours = f":root {{ --brand: {colour}; --ink: {readable_on_white(colour)}; }}\n"
    text = colours + (TEMPLATES / "style.css").read_text("utf-8")
    return web.Response(text=text, content_type="text/css", headers=_CACHEABLE)


async def logo(visit: Visit) -> web.Response:
    found = visit.site.logo
    if found is None:
        return web.Response(status=HTTPStatus.NO_CONTENT)
    return web.Response(body=found.content, content_type=found.mime_type, headers=_CACHEABLE)
