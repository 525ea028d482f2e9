"""Shows a form's pages. Each step has an address of its own, so that going back shows that step.

Each form is a chat of its own, named after the browser and the form's id. Showing stores nothing.
"""

import asyncio
from urllib.parse import quote

from aiohttp import web

from bot.cases import conversation_store
from bot.channels import outgoing_files
from bot.dialogue import paging
from bot.dialogue.paging import Beginning
from bot.dialogue.state import Conversation, Goal
from bot.dialogue.turn import Turn
from bot.documents import pdf
from bot.messaging.actions import Command, pack, unpack
from bot.messaging.addresses import Address, address
from bot.web import limits, paths, public, rendering
from bot.web.file_transfer import download
from bot.web.visit import Visit
from storage import pages
from storage.database import read_snapshot

_ASIDE = "antwort"
"""It stands for the step in the address of a reply that is no step of the form."""

# A first page names its form in a hidden field. These names are on pages that are still open.
_BEGIN_NAMES: dict[Goal, str] = {
    "inquiry": "start",
    "question": "frage",
    "capacity": "leistung",
    "termination": "kuendigung",
}


def chat_of(visit: Visit) -> Address:
    return address("web", f"{visit.cookie.visitor}.{visit.request.match_info['form']}")


def path_of(visit: Visit) -> str:
    return paths.of_form(visit.request.match_info["form"])


def redirect_to_step(visit: Visit, step: str) -> web.Response:
    return visit.redirect(f"{path_of(visit)}/{quote(step or _ASIDE)}")


def read_beginning(hidden_field: str) -> Beginning | None:
    begin = unpack(hidden_field)
    for goal, name in _BEGIN_NAMES.items():
        if isinstance(begin, Command) and begin.name == name:
            return Beginning(goal, begin.argument or None)
    return None


async def stored_turn(visit: Visit) -> Turn:
    """Loads the form as it is stored, and makes the page one about its network."""
    chat = chat_of(visit)
    with read_snapshot(visit.site.reader) as db:
        turn = visit.turn(await conversation_store.load(db, chat))
        turn.earlier = await conversation_store.earlier_contact(db, chat)
    network = turn.form.answers.get("network") if turn.form else None
    visit.network = network if network in turn.networks else None
    return turn


async def redirect_to_private_page(visit: Visit) -> web.Response:
    """Leads to the page that the form has got by being sent, or else to the site's first page."""
    with read_snapshot(visit.site.reader) as db:
        page = await pages.of_chat(db, chat_of(visit))
    return visit.redirect(paths.of_private_page(page) if page else "/")


async def redirect_to_where_it_stands(visit: Visit, turn: Turn) -> web.Response:
    if turn.form:
        return redirect_to_step(visit, turn.filled(turn.form).step)
    return await redirect_to_private_page(visit)


async def first(goal: Goal, visit: Visit) -> web.Response:
    network = public.choose_network(visit)
    screen = paging.first_screen(visit.turn(Conversation()), Beginning(goal, network))
    begin = pack(Command(_BEGIN_NAMES[goal], network or ""))
    return await rendering.screen_page(visit, screen, paths.of_new_form(), begin=begin)


async def show(visit: Visit) -> web.Response:
    """Shows the reply to the last post if that is asked for, and else the step as it is stored."""
    chat = chat_of(visit)
    step = visit.request.match_info.get("step", "")
    replies = visit.site.form_replies
    reply = replies.get(chat)
    if reply and (reply.screen.step or _ASIDE) == step and reply.language == visit.tr.language:
        visit.network = reply.network
        if step in ("estimate", "summary"):  # A reload must show the prices as they are then.
            replies.pop(chat)
        return await rendering.screen_page(visit, reply.screen, path_of(visit), typed=reply.typed)
    turn = await stored_turn(visit)
    if screen := paging.screen_at(turn, step):
        return await rendering.screen_page(visit, screen, path_of(visit))
    replies.pop(chat)
    return await redirect_to_where_it_stands(visit, turn)


async def estimate_pdf(visit: Visit) -> web.Response:
    turn = await stored_turn(visit)
    filled = turn.filled(turn.form) if turn.form else None
    if not (filled and filled.estimate):
        return await redirect_to_where_it_stands(visit, turn)
    visit.count(limits.PDFS)
    content = await asyncio.to_thread(
        pdf.estimate_pdf, visit.tr, filled.estimate, filled.profile, turn.settings
    )
    name = outgoing_files.pdf_name(visit.tr, filled.estimate.network)
    return download(name, content, "application/pdf")
