"""Nothing goes out unapproved: the preview, and the decision on it."""

from datetime import date

from bot.chat.checksum import checksum
from bot.chat.events import Receipt
from bot.chat.markup import bold, lines, paragraphs
from bot.documents.tariff_text import lead_time_warning
from bot.notices.drafts import change_of, is_current
from bot.notices.letters import Writer
from bot.staff.shift import Shift
from bot.work import Work
from locales.folding import folded
from locales.translator import Translator
from storage import notices
from storage.notices import Notice
from tariffs.catalogue import Catalogue
from tariffs.problems import Problem

MAX_ANNOUNCEMENT = 3000


def stamp(catalogue: Catalogue, notice: Notice, today: date) -> str:
    """Changes with what a preview says, so that nobody approves what they have not seen."""
    if not (change := change_of(catalogue, notice)):
        return checksum(notice.text)
    too_close = (change.valid_from - today).days < change.rules.lead_days
    return checksum((change.differences.rates, too_close and change.rules.lead_days))


def preview(
    tr: Translator, catalogue: Catalogue, notice: Notice, recipients: int, today: date
) -> str:
    change = change_of(catalogue, notice)
    warning = lead_time_warning(tr, change.rules, change.valid_from, today) if change else ""
    return paragraphs(
        bold(tr("Draft no. {id}, not yet sent", id=str(notice.id))),
        Writer(catalogue, notice, change).opening(tr),
        lines(
            bold(tr("Recipients: {n}", n=recipients)),
            tr("Each also sees their own costs before and after.") if change else "",
        ),
        warning and "⚠️ " + warning,
    )


async def add_announcement(work: Work, network: str, text: str) -> None:
    if not text:
        raise Problem("Write the announcement after it: /mitteilung text")
    if len(text) > MAX_ANNOUNCEMENT:
        raise Problem("A text may have {limit} characters at most.", limit=MAX_ANNOUNCEMENT)
    await notices.add(work.db, network, work.timestamp, text=text)


async def draft_announcement(shift: Shift, text: str) -> None:
    """The preview follows as soon as the recipients are counted."""
    network = shift.networks[0]
    if len(shift.networks) > 1:
        name, text = [*text.split(maxsplit=1), "", ""][:2]
        named = [n for n in shift.networks if folded(n) == folded(name)]
        if not named:
            raise Problem("Name the network first: /mitteilung {network} text", network=network)
        network = named[0]
    await add_announcement(shift.work, network, text)


async def decide_in_chat(shift: Shift, notice_id: int, seen: str, *, send: bool) -> Receipt:
    work = shift.work
    notice = await notices.get(work.db, notice_id)
    if notice is None or notice.network not in shift.networks:
        raise Problem("This draft no longer exists.")
    outdated = not is_current(work.catalogue, notice) or seen != stamp(
        work.catalogue, notice, work.today
    )
    if send and outdated and notice.state == "draft":
        raise Problem("This preview is out of date. Please use the newest one.")
    if not await decide(work, notice, shift.clerk, send=send):
        raise Problem("This draft has already been decided on.")
    return Receipt()


async def decide(work: Work, notice: Notice, by: str, *, send: bool) -> bool:
    """False if it had been decided on before, so that approving twice sends nothing twice."""
    if not await notices.advance(
        work.db, notice.id, "draft", "approved" if send else "discarded", by
    ):
        return False
    if send:
        await notices.replace_earlier(work.db, notice)
    for chat_id, tr in await work.staff_of(notice.network):
        if send:
            text = tr(
                "Draft no. {id} is approved by {name} and is going out.", id=str(notice.id), name=by
            )
        else:
            text = tr("Draft no. {id} is discarded by {name}.", id=str(notice.id), name=by)
        await work.send(chat_id, text)
    return True
