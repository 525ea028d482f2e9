"""What an owner reads about their case."""

from bot.documents import headline, history_text, offer_text, wording
from bot.messaging.markup import lines, paragraphs, with_icon
from bot.messaging.messages import Screen, Section
from bot.records import statuses
from bot.records.case import CaseSummary
from bot.records.events import Closed, OfferWithdrawn, Particulars, StatusChanged
from bot.records.issued_offer import Answer
from bot.records.offer import Offer
from locales.translator import Translator, translatable
from tariffs.problems import Phrase

_STATUS_NEWS = {
    "in_progress": Phrase("The operator is now working on your inquiry."),
    "waiting": Phrase("The operator is waiting for an answer from you. You can write it here."),
    "offer_sent": Phrase("The operator has sent you an offer."),
    "approved": Phrase("Your inquiry has been approved."),
    "declined": Phrase("Your inquiry has been declined. If you have questions, write them here."),
    "done": Phrase("The operator has dealt with your inquiry."),
}
_STATUS_NAMES = statuses.NAMES | {
    "new": translatable("received"),
    "waiting": translatable("waiting for your answer"),
}


def status_name(tr: Translator, case: CaseSummary) -> str:
    if case.closed_by_staff:
        return tr("closed by the operator")
    return tr(_STATUS_NAMES[case.status])


def status_news(event: StatusChanged) -> Phrase:
    return _with_reason(_STATUS_NEWS[event.status], event.reason)


def ending_news(case: CaseSummary, event: Closed | OfferWithdrawn) -> Phrase:
    if isinstance(event, OfferWithdrawn):
        news = Phrase(
            "The operator has withdrawn offer {number}. It is no longer valid.",
            number=case.offer_numbered(event.number).offer.name_of(),
        )
    elif event.ended_offer:
        news = Phrase(
            "The operator has closed your inquiry, and offer {number} is no longer valid. If you "
            "would like to take it up again, just write here.",
            number=case.offer_numbered(event.ended_offer).offer.name_of(),
        )
    else:
        news = Phrase(
            "The operator has closed your inquiry. If you would like to take it up again, just "
            "write here."
        )
    return _with_reason(news, event.reason)


def _with_reason(news: Phrase, reason: str) -> Phrase:
    return Phrase("{news}\nReason: {reason}", news=news, reason=reason) if reason else news


def correction_sections(
    tr: Translator, before: Particulars, after: Particulars, reason: str
) -> list[Section]:
    changes = history_text.differences(tr, before, after)
    sections = [Section(items=changes, text=history_text.reason(tr, reason))]
    if after.estimate and after.estimate != before.estimate:
        sections.append(headline.totals(tr, after.estimate, after.profile))
    return sections


def correction_screen(tr: Translator, sections: list[Section]) -> Screen:
    return Screen(text=tr("The operator has corrected your inquiry."), sections=sections)


def outdated_offer(case: CaseSummary) -> Phrase:
    """What to say of an offer that a correction has overtaken."""
    if case.offer_has_old_figures:
        return Phrase("The offer that was sent still has the old figures.")
    return Phrase("The offer that was sent still has the old name or address.")


def message_waits(case: CaseSummary) -> Phrase:
    return Phrase(
        "Your message is stored with {reference}. I cannot reach the operator just now, and will "
        "pass it on as soon as I can.",
        reference=case.reference,
    )


def answer_question(tr: Translator, case: CaseSummary, offer: Offer, how: Answer) -> str:
    """The question back, before an owner's answer to an offer counts."""
    if how == "declined":
        return tr("Turn down offer {number}?", number=offer.name_of())
    totals = [f"{label}: {total}" for label, total in wording.totals(tr, offer.estimate)]
    changes = headline.changes(tr, offer.estimate)
    return paragraphs(
        lines(tr("Accept offer {number}?", number=offer.name_of()), *totals, *changes),
        with_icon("⚠️", tr(offer_text.OVERTAKEN)) if case.offer_is_overtaken else "",
        tr(offer_text.SUBJECT_TO),
    )


def answer_confirmation(tr: Translator, how: Answer) -> str:
    """The label of the button that says yes to that question."""
    return tr("Yes, accept it, subject to that") if how == "accepted" else tr("Yes, turn it down")
