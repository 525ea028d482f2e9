"""An owner's own page. Its link is all that it takes, so opening it changes nothing."""

import asyncio
from dataclasses import dataclass
from typing import Any

from aiohttp import web

from bot.app import Transaction
from bot.cases import loading, owner_data
from bot.channels.outgoing_files import pdf_name
from bot.chat.owner.owner_turn import button_for
from bot.delivery import private_pages, to_owner
from bot.dialogue.questions.contact import read_email
from bot.dialogue.questions.customer import not_yet_binding_for
from bot.dialogue.state import read_conversation
from bot.documents import (
    description,
    headline,
    history_text,
    offer_text,
    outcome_text,
    owner_news,
    pdf,
)
from bot.documents.inquiry_text import current_estimate
from bot.inquiries import correspondence
from bot.messaging import incoming
from bot.messaging.actions import Command, unpack
from bot.messaging.incoming import Said, Tap, Typed, Upload
from bot.messaging.markup import bold, lines
from bot.messaging.messages import File, Screen, Section, command_button, flat, peek
from bot.records.actor import Owner
from bot.records.attachment import Attachment
from bot.records.case import Case
from bot.records.events import MessageFromOwner
from bot.records.times import swiss_time
from bot.web import html, limits
from bot.web.public import not_found
from bot.web.site import Flash, Visit, download, store_upload
from locales.folding import cleaned
from locales.translator import Translator
from storage import chats, files, meta, offers, subscriptions
from storage import pages as stored_pages
from storage.database import Connection, read_snapshot
from storage.pages import Page
from tariffs.problems import Problem

_COMMANDS = ("annehmen", "absagen", "rueckzug", "folgen", "abbestellen", "loeschen")
_MOST_MESSAGES = 50
_MAX_TEXT = 4096


@dataclass(frozen=True)
class _Message:
    at: float
    is_own: bool
    screen: Screen
    file: Attachment | None = None


async def _page(visit: Visit, db: Connection) -> Page:
    if not (page := await stored_pages.find(db, "link", visit.request.match_info["link"])):
        raise not_found()
    visit.language = (await chats.load(db, page.chat)).language
    return page


def _path(page: Page) -> str:
    return f"/anfrage/{page.link}"


async def _thread(db: Connection, tr: Translator, page: Page, own: list[Case]) -> list[_Message]:
    found = []
    for letter in await stored_pages.letters(db, page.chat):
        match peek(letter.payload):
            case File(file=file, caption=caption):
                found.append(
                    _Message(letter.at, False, Screen(text=caption.partition("\n")[2]), file)
                )
            case Screen() as screen if offer_number(screen):
                found.append(_Message(letter.at, False, Screen(text=screen.heading)))
            case Screen() as screen:
                found.append(_Message(letter.at, False, screen))
    for inquiry in own:
        for entry in inquiry.history:
            if isinstance(entry.event, MessageFromOwner):
                text = history_text.writing_with_file(tr, entry.event)
                found.append(_Message(entry.at, True, Screen(text=text)))
    return sorted(found, key=lambda message: message.at)[-_MOST_MESSAGES:]


def offer_number(screen: Screen) -> int | None:
    """Of the offer that the screen presents, if it does."""
    for action in (button.action for button in flat(screen.buttons)):
        if isinstance(action, Command) and action.name == "annehmen":
            return int(action.argument.split()[1])
    return None


async def _case(visit: Visit, db: Connection, inquiry: Case) -> dict[str, Any]:
    tr, app = visit.tr, visit.site.app
    case: dict[str, Any] = {
        "inquiry": inquiry,
        "status": owner_news.status_name(tr, inquiry),
        "offer": None,
    }
    case["files"] = [file for file in inquiry.attachments if file.local_id]
    case["keys"] = [html.key(button_for(inquiry, tr("Withdraw"), "rueckzug"))] * inquiry.is_open
    if inquiry.is_request:
        spec = (
            app.tariffs.catalogue.tariff(inquiry.network, app.today).spec if visit.network else None
        )
        note = not_yet_binding_for(tr, spec, inquiry.kind) if spec else ""
        return case | {"sections": [Section(text=inquiry.remark), Section(text=note)]}
    estimate = current_estimate(app.tariffs.catalogue, inquiry, app.today)
    case["sections"] = [Section(rows=description.rows(tr, inquiry.profile, estimate))]
    if sent := inquiry.offer:
        waits, offer = sent.state(app.today) == "open", sent.offer
        overtaken = tr(offer_text.OVERTAKEN) if inquiry.offer_is_overtaken else ""
        buttons = flat(to_owner.answer_buttons(tr, inquiry, sent.number)) if waits else []
        case["offer"] = {
            "screen": offer_text.offer_screen(tr, offer),
            "holds": sent.state(app.today) in ("open", "accepted"),
            "standing": lines(
                offer_text.standing(tr, sent, app.today), overtaken and bold(overtaken)
            ),
            "keys": list(map(html.key, buttons)),
        }
    elif estimate:
        case["sections"].insert(0, headline.totals(tr, estimate))
    return case


async def show(visit: Visit) -> web.Response:
    site = visit.site
    with read_snapshot(site.reader) as db:
        page = await _page(visit, db)
        own, followed = (
            await loading.of_chat(db, page.chat),
            await subscriptions.of_chats(db, [page.chat]),
        )
        networks = [i.network for i in own] + [s.network for s in followed]
        visit.network = next((network for network in networks if network in site.networks), None)
        cases = [await _case(visit, db, inquiry) for inquiry in reversed(own)]
        thread = await _thread(db, visit.tr, page, own)
        has_form = read_conversation((await chats.load(db, page.chat)).state).form is not None
    tr, flash = visit.tr, site.flashes.pop(_path(page), None)
    keys = [command_button(tr("Delete my data"), "loeschen")]
    if followed:
        keys.insert(0, command_button(tr("Unsubscribe"), "abbestellen"))
    elif priced := next((inquiry for inquiry in own if not inquiry.is_request), None):
        keys.insert(0, button_for(priced, tr("Subscribe to price changes"), "folgen"))
    visitor, _, form = page.chat.removeprefix("web:").partition(".")
    title = (
        tr("Your inquiry {reference}", reference=own[-1].reference)
        if own
        else tr("Your subscriptions")
    )
    return await visit.page(
        "private.html",
        title,
        posts=True,
        page=page,
        link=site.settings.web_address + _path(page),
        post_to=_path(page) + visit.query,
        base=_path(page),
        cases=cases,
        thread=thread,
        time_of=lambda at: tr.write(swiss_time(at)),
        followed=[
            site.app.tariffs.catalogue.name(subscription.network) for subscription in followed
        ],
        keys=list(map(html.key, keys)),
        flash=flash,
        can_mail=bool(site.settings.mails_owners_from),
        awaits_code=private_pages.awaits_code(page, site.app.clock().timestamp()),
        form=f"/formular/{form}" if has_form and visitor == visit.visitor else None,
    )


async def question(visit: Visit) -> web.Response:
    """The question back, before something that cannot be undone."""
    with read_snapshot(visit.site.reader) as db:
        page = await _page(visit, db)
    if not (flash := visit.site.flashes.get(page.chat)):
        return visit.redirect(_path(page))
    heading = flash.screen.heading or visit.tr("Please confirm")
    return await visit.screen(flash.screen.model_copy(update={"heading": heading}), _path(page))


async def _write(visit: Visit, tx: Transaction, page: Page) -> str:
    text, own = cleaned(visit.fields["text"]), await loading.of_chat(tx.db, page.chat)
    if len(text) > _MAX_TEXT:
        raise Problem("A text may have {limit} characters at most.", limit=_MAX_TEXT)
    if not (own and (text or visit.files)):
        raise Problem("That was empty.")
    visit.take(limits.MESSAGES)
    said: Said = Typed(text)
    if visit.files:
        said = Upload(await store_upload(tx.db, page.chat, *visit.files[0]), text)
    inquiry = next((inquiry for inquiry in reversed(own) if not inquiry.is_request), own[-1])
    outcome = await correspondence.write_to_staff(tx, Owner(page.chat), inquiry, [said])
    return outcome_text.for_owner_who_wrote(visit.tr, outcome)


async def _mail(visit: Visit, tx: Transaction, page: Page) -> str:
    if "code" in visit.fields:
        if not await private_pages.confirm(tx, page, visit.fields["code"]):
            return ""
        return "✓ " + visit.tr("Your e-mail is confirmed.")
    if (
        not (email := read_email(cleaned(visit.fields.get("email", ""))[:200]))
        or not tx.settings.mails_owners_from
    ):
        raise Problem("That e-mail cannot be right. It looks like this: anna@example.ch")
    visit.take(limits.CODES)
    await private_pages.send_code(tx, page, email)
    return visit.tr("The code is on its way.")


async def post(visit: Visit) -> web.Response:
    site = visit.site
    with read_snapshot(site.reader) as db:
        page = await _page(visit, db)
    await visit.read_post()
    if "action" in visit.fields:
        return await _command(visit, page)
    field = next((name for name in ("text", "code") if name in visit.fields), "email")
    try:
        async with site.app.transaction() as tx:
            page = await _page(visit, tx.db)
            if not await meta.claim_updates(tx.db, [visit.key(page.chat)], tx.timestamp):
                return visit.redirect(_path(page))
            await private_pages.set_delivered(tx, page.chat)
            done = await (_write if field == "text" else _mail)(visit, tx, page)
        if not done:  # after the commit, which counts the try
            raise Problem("That code is wrong or has expired.")
        flash = Flash(Screen(lead=done), "")
    except Problem as problem:
        flash = Flash(
            Screen(warning=visit.tr.write(problem), step=field), "", visit.fields.get(field, "")
        )
    site.flash(_path(page), flash)
    return visit.redirect(_path(page) + (f"#{field}" if flash.screen.warning else ""))


async def _command(visit: Visit, page: Page) -> web.Response:
    site, action = visit.site, unpack(cleaned(visit.fields["action"]))
    if not (isinstance(action, Command) and action.name in _COMMANDS):
        return visit.redirect(_path(page))
    async with site.app.transaction() as tx:
        await private_pages.set_delivered(tx, page.chat)
    receipt = await visit.tell(page.chat, Tap(action), incoming.Page())
    reply = receipt.replies[-1] if receipt.replies else None
    with read_snapshot(site.reader) as db:
        is_gone = not await stored_pages.of_chat(db, page.chat)
    if is_gone:
        site.flashes.pop(page.chat, None)
        return visit.redirect("/geloescht")
    asks = (b.action for b in flat(reply.buttons)) if isinstance(reply, Screen) else ()
    if isinstance(reply, Screen) and any(
        isinstance(a, Command) and a.name == action.name != "abbestellen" for a in asks
    ):
        site.flash(page.chat, Flash(reply, ""))
        return visit.redirect(f"{_path(page)}/frage")
    if isinstance(reply, Screen):
        site.flashes.pop(page.chat, None)
        if action.name not in ("folgen", "abbestellen"):  # the page shows those
            site.flash(_path(page), Flash(Screen(lead=reply.text), ""))
    return visit.redirect(_path(page) + "/frage" * (reply is None))


async def deleted(visit: Visit) -> web.Response:
    return await visit.screen(Screen(text=visit.tr("Your data has been deleted.")), "/")


async def paper(visit: Visit) -> web.Response:
    site, name = visit.site, visit.request.match_info["name"]
    with read_snapshot(site.reader) as db:
        page = await _page(visit, db)
        tr, own = visit.tr, await loading.of_chat(db, page.chat)
        if name == "daten.json":
            conversation = read_conversation((await chats.load(db, page.chat)).state)
            data = await owner_data.as_file(db, tr, page.chat, conversation)
            return download(data.name, data.content.encode(), "application/json")
        for inquiry in own:
            sent = inquiry.offer
            if sent and name == f"offerte-{inquiry.reference}.pdf":
                content = await offers.pdf(db, inquiry.id, sent.number) or b""
                return download(
                    pdf.offer_file_name(inquiry, sent.number), content, "application/pdf"
                )
        every = [file for inquiry in own for file in inquiry.attachments]
        every += [message.file for message in await _thread(db, visit.tr, page, []) if message.file]
        for file in (file for file in every if file.local_id and name == str(file.local_id)):
            return download(file.name, await files.content(db, file.local_id or 0))
    for inquiry in (i for i in own if i.estimate and name == f"{i.reference}.pdf"):
        visit.take(limits.PDFS)
        app = site.app
        made = await asyncio.to_thread(
            pdf.inquiry_pdf, tr, inquiry, app.settings, app.tariffs.catalogue, app.today
        )
        return download(pdf_name(tr, inquiry.reference), made or b"", "application/pdf")
    raise not_found()


async def unsubscribe(visit: Visit) -> web.Response:
    """A mail program posts here without a cookie (RFC 8058); a scanner only gets the question."""
    site, tr = visit.site, visit.tr
    with read_snapshot(site.reader) as db:
        page = await stored_pages.find(db, "stop_link", visit.request.match_info["link"])
    if page is None:
        raise not_found()
    if visit.request.method == "POST":
        visit.take(limits.POSTS)
        async with site.app.transaction() as tx:
            if current := await stored_pages.of_chat(tx.db, page.chat):
                await private_pages.stop_notices(tx, current)
        return await visit.screen(Screen(text="✓ " + tr("Unsubscribed.")), "/")
    return await visit.page("unsubscribe.html", tr("No more notices of prices?"))
