"""Finds the private page that a request is for. Whoever has its link may see and use it."""

from bot.web.guards import not_found
from bot.web.visit import Visit
from storage import chats, pages
from storage.database import Connection
from storage.pages import Page


async def page_of(visit: Visit, db: Connection) -> Page:
    """Returns the page whose link is in the address, and switches to its owner's language."""
    page = await pages.find(db, "link", visit.request.match_info["link"])
    if page is None:
        raise not_found()
    stored = await chats.load(db, page.chat)
    visit.owners_language = stored.language
    return page
