"""Name, address and a way to reach the owner. They are asked only after the estimate."""

import re
from contextlib import suppress

from bot.dialogue.question import SKIPPED, Answers, Choice, Doubt, Hint, Question, Reader, text
from bot.dialogue.words import DONT_KNOW
from locales.folding import folded

MAX_NAME = 100
MAX_ADDRESS = 200
MAX_CONTACT = 200
MAX_REMARK = 1000
_SEPARATOR = " · "
_LEAD_INS = folded("mail email mailto ist lautet unter oder und an est ou et è is or and").split()


def _too_long(answers: Answers, typed: str, limit: int) -> Hint:
    return Hint(
        answers.tr(
            "That has {length} characters; I can take {limit}. Please shorten it.",
            length=len(typed),
            limit=limit,
        )
    )


def _one_line(limit: int, joint: str) -> Reader:
    def read(answers: Answers, typed: str) -> str | Hint:
        if len(typed) > limit:
            return _too_long(answers, typed, limit)
        line = joint.join(" ".join(part.split()).rstrip(",") for part in re.split(r"\s*\n", typed))
        evasive = folded(line) in map(folded, DONT_KNOW.split("|"))
        if evasive or len(line) < 2 or re.fullmatch(r"[\d\s.,'?!-]*", line):
            return Hint(answers.tr("That seems incomplete. Please write it out."))
        return line

    return read


def _email(candidate: str) -> str | None:
    from email_validator import EmailNotValidError, validate_email

    try:
        valid = validate_email(candidate, check_deliverability=False, allow_smtputf8=False)
    except EmailNotValidError:
        return None
    # A mail header would decode this into another address.
    return None if "=?" in candidate else valid.ascii_email


def _phone(candidate: str) -> str | None:
    import phonenumbers

    candidate = re.sub(r"['’]", " ", candidate)
    # A shared contact may have its country's code without the plus.
    international = re.fullmatch(r"[1-9]\d{10,13}", candidate)
    for spelling in [candidate, "+" + candidate] if international else [candidate]:
        with suppress(phonenumbers.NumberParseException):
            if phonenumbers.is_valid_number(number := phonenumbers.parse(spelling, "CH")):
                return phonenumbers.format_number(
                    number, phonenumbers.PhoneNumberFormat.INTERNATIONAL
                )
    return None


def _read_contact(answers: Answers, typed: str) -> str | Hint | Doubt:
    tr = answers.tr
    if len(typed) > MAX_CONTACT:
        return _too_long(answers, typed, MAX_CONTACT)
    if typed.count("@") > 1:
        return Hint(tr("Please give one e-mail only."))
    email, sure = None, True
    if "@" in typed:
        found = re.search(r"[^\s<(:]+ ?@ ?[^\s>)]+", typed)
        if not found or not (email := _email(found[0].replace(" ", "").rstrip(".,;"))):
            return Hint(tr("That e-mail cannot be right. It looks like this: anna@example.ch"))
        # "anna muster@example.ch" must not silently become muster@example.ch.
        before = folded(typed[: found.start()]).split()
        sure = not before or before[-1].isdigit() or before[-1] in _LEAD_INS
        typed = typed.replace(found[0], " ")
    candidates = re.findall(r"[+(]*\d[\d ()/.'’‐-―-]*\d", typed)
    phones = [phone for candidate in candidates if (phone := _phone(candidate))]
    if len(phones) < len(candidates):
        return Hint(tr("That phone number cannot be right. Please include the area code."))
    if not (contact := _SEPARATOR.join(filter(None, (email, ", ".join(phones))))):
        return Hint(tr("I find neither an e-mail (with @) nor a phone number in that."))
    return contact if sure else Doubt(tr("Do you mean {value}?", value=contact), [contact])


def email_and_phone(contact: str) -> tuple[str, str]:
    parts = contact.split(_SEPARATOR)
    return next((p for p in parts if "@" in p), ""), next((p for p in parts if "@" not in p), "")


def _read_remark(answers: Answers, typed: str) -> str | Hint:
    return _too_long(answers, typed, MAX_REMARK) if len(typed) > MAX_REMARK else typed


QUESTIONS = NAME, ADDRESS, CONTACT, REMARK = (
    Question(
        id="name",
        part="contact",
        number=1,
        title=text("Name"),
        prompt=text("What is your name?"),
        read=_one_line(MAX_NAME, " "),
    ),
    Question(
        id="address",
        part="contact",
        number=2,
        title=text("Address"),
        prompt=text("What is the address of the building?"),
        hint=text("Street, number and place, in one message."),
        read=_one_line(MAX_ADDRESS, ", "),
    ),
    Question(
        id="contact",
        part="contact",
        number=3,
        title=text("E-mail or phone"),
        prompt=text("How can the operator reach you?"),
        hint=text("Please give an e-mail or a phone number."),
        read=_read_contact,
    ),
    Question(
        id="remark",
        part="contact",
        optional=True,
        title=text("Remark"),
        prompt=text("What else would you like to tell the operator?"),
        choices=lambda a: [Choice(SKIPPED, a.tr("No remark"))],
        read=_read_remark,
    ),
)
