"""Nothing goes out unapproved: the preview, and the decision on it."""

from datetime import date

from bot.app import Transaction
from bot.delivery import to_staff
from bot.documents.tariff_text import lead_time_warning
from bot.messaging.checksum import checksum
from bot.messaging.markup import as_plain, bold, lines, paragraphs
from bot.prices.drafts import change_of
from bot.prices.letters import Writer
from locales.translator import Translator
from storage import notices
from storage.notices import Notice
from tariffs.catalogue import Catalogue
from tariffs.changes import is_too_close
from tariffs.problems import Phrase, Problem

MAX_ANNOUNCEMENT = 3000


def stamp(catalogue: Catalogue, notice: Notice, today: date) -> str:
    """Changes with what a preview says, so that nobody approves what they have not seen."""
    if not (change := change_of(catalogue, notice)):
        return checksum(notice.text)
    too_close = is_too_close(change.rules, change.valid_from, today)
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


async def add_announcement(tx: Transaction, network: str, text: str) -> None:
    if not text:
        raise Problem("Write the announcement after it: /mitteilung text")
    if len(as_plain(text)) > MAX_ANNOUNCEMENT:
        raise Problem("A text may have {limit} characters at most.", limit=MAX_ANNOUNCEMENT)
    await notices.add(tx.db, network, tx.timestamp, text=text)


async def decide(tx: Transaction, notice: Notice, by: str, *, send: bool) -> bool:
    """False if it had been decided on before, so that approving twice sends nothing twice."""
    if not await notices.advance(
        tx.db, notice.id, "draft", "approved" if send else "discarded", by
    ):
        return False
    number = str(notice.id)
    if send:
        await notices.replace_earlier(tx.db, notice)
        news = Phrase("Draft no. {id} is approved by {name} and is going out.", id=number, name=by)
    else:
        news = Phrase("Draft no. {id} is discarded by {name}.", id=number, name=by)
    await to_staff.tell(tx, notice.network, news)
    return True
