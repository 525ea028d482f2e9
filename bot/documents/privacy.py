"""What owners are told about their data."""

from bot.chat.markup import bold, lines, paragraphs
from bot.settings import Settings
from locales.translator import Translator

VERSION = "1"
"""Stored with each consent. Raise it when one of the texts below changes in substance."""


def _holder(tr: Translator, settings: Settings, networks: str) -> str:
    return settings.operator_name or tr("the operator of the network ({network})", network=networks)


def consent_note(tr: Translator, settings: Settings, network_name: str) -> str:
    return tr(
        "Privacy: By sending, you agree that {operator} stores these details to deal with your "
        "inquiry, until {months} months after it is closed. The chat passes through Telegram, "
        "also abroad. More: /privacy",
        operator=_holder(tr, settings, network_name),
        months=settings.keep_inquiries_months,
    )


def privacy_text(tr: Translator, settings: Settings, network_names: list[str]) -> str:
    holder = _holder(tr, settings, ", ".join(network_names))
    sections = {
        tr("Who holds your data"): lines(holder[0].upper() + holder[1:], settings.operator_contact),
        tr("What, and why"): tr(
            "Your Telegram chat number, language and answers, to calculate the estimate. With an "
            "inquiry also name, address, e-mail or phone, remark, attachments and messages, so "
            "that the operator's staff can deal with it. With a subscription the building's "
            "figures, to tell you about new prices."
        ),
        tr("How long"): tr(
            "An unfinished form: {days} days. The personal data of an inquiry: until {months} "
            "months after it is closed. A subscription: until you end it.",
            days=settings.keep_forms_days,
            months=settings.keep_inquiries_months,
        ),
        tr("Telegram"): tr(
            "This chat passes through Telegram, whose servers are abroad. Telegram's own privacy "
            "policy applies there."
        ),
        tr("Your choice"): tr("You can get your data as a file, or delete it, at any time."),
    }
    parts = (lines(bold(title), text) for title, text in sections.items())
    return paragraphs(bold("🔒 " + tr("Privacy")), *parts)
