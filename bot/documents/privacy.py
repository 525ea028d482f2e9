"""What owners are told about their data."""

from bot.messaging.markup import bold, lines, paragraphs
from bot.settings import Settings
from locales.translator import Translator

VERSION = "1"
"""Stored with each consent. Raise it when one of the texts below changes in substance."""


def _holder(tr: Translator, settings: Settings, networks: str) -> str:
    return settings.operator_name or tr("the operator of the network ({network})", network=networks)


def consent_note(tr: Translator, settings: Settings, network_name: str, on_web: bool) -> str:
    if on_web:
        note = tr(
            "Privacy: By sending, you agree that {operator} stores these details to deal with your "
            "inquiry, until {months} months after it is closed.",
            operator=_holder(tr, settings, network_name),
            months=settings.keep_inquiries_months,
        )
        abroad = tr("The staff get them through Telegram, also abroad.") * bool(settings.token)
        return " ".join(filter(None, (note, abroad, tr("More: /privacy"))))
    return tr(
        "Privacy: By sending, you agree that {operator} stores these details to deal with your "
        "inquiry, until {months} months after it is closed. The chat passes through Telegram, "
        "also abroad. More: /privacy",
        operator=_holder(tr, settings, network_name),
        months=settings.keep_inquiries_months,
    )


def _on_the_web(tr: Translator, settings: Settings) -> dict[str, str]:
    return {
        tr("What, and why"): tr(
            "Your language and answers, to calculate the estimate. With an inquiry also name, "
            "address, e-mail or phone, remark, attachments and messages, so that the operator's "
            "staff can deal with it. With a subscription the building's figures and your e-mail."
        ),
        tr("Telegram"): bool(settings.token)
        * tr(
            "The operator's staff get inquiries and messages in a Telegram chat, whose servers are "
            "abroad. Without an inquiry or message, nothing goes there."
        ),
        tr("Your choice"): tr(
            "On your inquiry's own page you can get your data as a file, or delete it, at any time."
        ),
        tr("This web site"): tr(
            "It sets one cookie, which ties the form to your browser until you close it. It loads "
            "nothing from elsewhere, and has no statistics. Your IP address is held in memory for "
            "a day at most, to limit misuse."
        ),
    }


def privacy_text(tr: Translator, settings: Settings, network_names: list[str], on_web: bool) -> str:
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
    if on_web:
        sections |= _on_the_web(tr, settings)
    parts = (lines(bold(title), text) for title, text in sections.items() if text)
    return paragraphs(bold("🔒 " + tr("Privacy")), *parts)
