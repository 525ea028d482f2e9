"""A form's pages. Each step has an address of its own, so that going back shows that step."""

import asyncio
from urllib.parse import quote

from aiohttp import web

from bot.channels import outgoing_files
from bot.chat.owner.router import earlier_contact
from bot.dialogue import paging
from bot.dialogue.state import read_conversation
from bot.dialogue.turn import Turn
from bot.documents import pdf
from bot.messaging.actions import Command, unpack
from bot.messaging.addresses import Address, address
from bot.messaging.incoming import Event, Page, Receipt, Tap, Typed, Upload
from bot.messaging.markup import paragraphs
from bot.messaging.messages import Pdf, Screen
from bot.web import limits, public
from bot.web.site import Flash, Visit, download, store_upload
from locales.folding import cleaned
from storage import chats, pages
from storage.database import read_snapshot
from tariffs.problems import Problem

_REPLY = "antwort"  # the address of a reply that is no step of the form
_IN_FORMS = ("weiter", "frage", "antrag", "folgen", "abbrechen", "senden")


def _chat(visit: Visit) -> Address:
    return address("web", f"{visit.visitor}.{visit.request.match_info['form']}")


def _path(visit: Visit) -> str:
    return f"/formular/{visit.request.match_info['form']}"


async def _stored(visit: Visit) -> Turn:
    with read_snapshot(visit.site.reader) as db:
        turn = visit.turn(read_conversation((await chats.load(db, _chat(visit))).state))
        turn.earlier = await earlier_contact(db, _chat(visit))
    visit.network = turn.form.answers.get("network") if turn.form else None
    visit.network = visit.network if visit.network in turn.networks else None
    return turn


async def _private_page(visit: Visit) -> str | None:
    with read_snapshot(visit.site.reader) as db:
        page = await pages.of_chat(db, _chat(visit))
    return f"/anfrage/{page.link}" if page else None


async def _where_it_stands(visit: Visit, turn: Turn) -> web.Response:
    if turn.form:
        return visit.redirect(f"{_path(visit)}/{quote(turn.filled(turn.form).step)}")
    if path := await _private_page(visit):
        return visit.redirect(path)
    return visit.redirect("/")


async def show(visit: Visit) -> web.Response:
    step, flash = visit.request.match_info.get("step", ""), visit.site.flashes.get(_chat(visit))
    if flash and (flash.screen.step or _REPLY) == step and flash.language == visit.tr.language:
        visit.network = flash.network
        if step in ("estimate", "summary"):  # a reload shows the prices as they are then
            del visit.site.flashes[_chat(visit)]
        return await visit.screen(flash.screen, _path(visit), flash.typed)
    turn = await _stored(visit)
    if not (turn.form and paging.turn_to(turn, step)):
        visit.site.flashes.pop(_chat(visit), None)
        return await _where_it_stands(visit, turn)
    turn.form.doubts = []
    screen = turn.screen_of(turn.filled(turn.form)).model_copy(update={"step": step})
    return await visit.screen(screen, _path(visit))


async def estimate_pdf(visit: Visit) -> web.Response:
    turn = await _stored(visit)
    if not (turn.form and (filled := turn.filled(turn.form)).estimate):
        return await _where_it_stands(visit, turn)
    visit.take(limits.PDFS)
    estimate, tr = filled.estimate, visit.tr
    content = await asyncio.to_thread(pdf.estimate_pdf, tr, estimate, filled.profile, turn.settings)
    return download(outgoing_files.pdf_name(tr, estimate.network), content, "application/pdf")


async def _event(visit: Visit) -> Event:
    if visit.files:
        async with visit.site.app.transaction() as tx:
            return Upload(await store_upload(tx.db, _chat(visit), *visit.files[0]))
    if "action" in visit.fields:
        return Tap(unpack(cleaned(visit.fields["action"])))
    if "text" not in visit.fields:
        raise Problem("Please choose a file first.")
    return Typed(cleaned(visit.fields["text"]))


async def post(visit: Visit) -> web.Response:
    await visit.read_post()
    chat, step = _chat(visit), visit.fields.get("step", "")
    begin = unpack(visit.fields.get("begin", ""))
    begin = begin if isinstance(begin, Command) and begin.name in public.BEGINNINGS else None
    try:
        event = await _event(visit)
    except Problem as problem:
        turn = await _stored(visit)
        if not (turn.form and paging.turn_to(turn, step)):
            return await _where_it_stands(visit, turn)
        turn.show(warning=visit.tr.write(problem))
        return await _answer(visit, Receipt(replies=turn.replies))
    action = event.action if isinstance(event, Tap) else None
    if isinstance(action, Command):
        if path := public.path_of(action, visit.fields.get("network", "").strip("/")):
            return visit.redirect(path)
        if action.name not in _IN_FORMS:
            event = Tap(None)
    if chat not in visit.site.flashes:
        with read_snapshot(visit.site.reader) as db:
            if not (await chats.load(db, chat)).language:
                visit.take(limits.FORMS)
    return await _answer(visit, await visit.tell(chat, event, Page(step, begin, visit.admit)))


async def _answer(visit: Visit, receipt: Receipt) -> web.Response:
    chat, reply = _chat(visit), receipt.replies[-1] if receipt.replies else None
    if receipt.filed and (path := await _private_page(visit)):
        visit.site.flashes.pop(chat, None)
        return visit.redirect(path)
    if isinstance(reply, Pdf):
        return visit.redirect(f"{_path(visit)}/schaetzung.pdf")
    if isinstance(reply, Screen):
        earlier = [str(r) for r in receipt.replies[:-1] if isinstance(r, Screen)]
        reply = (
            reply.model_copy(update={"lead": paragraphs(*earlier, reply.lead)})
            if earlier
            else reply
        )
        typed = (
            visit.fields.get("text", "")[:500]
            if reply.warning and reply.step == visit.fields.get("step")
            else ""
        )
        visit.site.flash(chat, Flash(reply, visit.tr.language, typed, receipt.network))
    elif not (flash := visit.site.flashes.get(chat)):
        return await _where_it_stands(visit, await _stored(visit))
    else:
        reply = flash.screen  # it was a double click
    return visit.redirect(f"{_path(visit)}/{quote(reply.step or _REPLY)}")
