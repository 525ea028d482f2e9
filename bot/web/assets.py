"""The style sheet in the operator's colour, and their logo."""

from http import HTTPStatus

from aiohttp import web

from bot.web.rendering import TEMPLATES
from bot.web.visit import Visit

_CACHEABLE = {"Cache-Control": "max-age=600"}
_LEAST_CONTRAST = 5.5
"""Against white. That is enough for text, also on the site's pale boxes."""
_DARKENING_STEP = 0.97
_FULL = 255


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


def readable_on_white(colour: str) -> str:
    """Darkens a colour such as #1f5f8b until text in it is easy to read."""
    channels = [byte / _FULL for byte in bytes.fromhex(colour.removeprefix("#"))]
    while _contrast_with_white(channels) < _LEAST_CONTRAST:
        channels = [_DARKENING_STEP * channel for channel in channels]
    return "#" + bytes(int(_FULL * channel) for channel in channels).hex()


def _contrast_with_white(channels: list[float]) -> float:
    """Returns the contrast ratio as WCAG 2 defines it, for red, green and blue from 0 to 1."""
    red, green, blue = (
        channel / 12.92 if channel <= 0.04045 else ((channel + 0.055) / 1.055) ** 2.4
        for channel in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return 1.05 / (luminance + 0.05)
