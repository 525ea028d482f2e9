"""Name, address and a way to reach the owner. They are asked only after the estimate."""

import re

from bot.dialogue.question import SKIPPED, Choice, Hint, Question, Reader, Scene, text

MAX_NAME = 100
MAX_ADDRESS = 200
MAX_CONTACT = 200
MAX_REMARK = 1000
_SEPARATOR = " · "


def _too_long(scene: Scene, typed: str, limit: int) -> Hint:
    return Hint(
        scene.tr(
            "That has {length} characters; I can take {limit}. Please shorten it.",
            length=len(typed),
            limit=limit,
        )
    )


def _one_line(limit: int, joint: str) -> Reader:
    def read(scene: Scene, typed: str) -> str | Hint:
        if len(typed) > limit:
            return _too_long(scene, typed, limit)
        line = joint.join(" ".join(part.split()).rstrip(",") for part in re.split(r"\s*\n", typed))
        if len(line) < 2 or re.fullmatch(r"[\d\s.,'?!-]*", line):
            return Hint(scene.tr("That seems incomplete. Please write it out."))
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


def _phone(typed: str) -> str | None:
    import phonenumbers

    found = re.search(r"[+(]*\d[\d\s()/.'’‐-―-]*\d", typed)
    try:
        number = phonenumbers.parse(re.sub(r"['’]", " ", found[0]) if found else "", "CH")
    except phonenumbers.NumberParseException:
        return None
    if not phonenumbers.is_valid_number(number):
        return None
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.INTERNATIONAL)


def _read_contact(scene: Scene, typed: str) -> str | Hint:
    tr = scene.tr
    if len(typed) > MAX_CONTACT:
        return _too_long(scene, typed, MAX_CONTACT)
    email = phone = None
    if "@" in typed:
        found = re.search(r"[^\s<>(),;:]+ ?@ ?[^\s<>(),;:]+", typed)
        if typed.count("@") > 1:
            return Hint(tr("Please give one e-mail only."))
        # "hans muster@example.org" must not become muster@example.org.
        split = found and re.fullmatch(r"[\w.-]+ ", typed[: found.start()])
        if split and split[0].strip().lower() not in ("mail", "e-mail", "email"):
            found = found if split[0].strip().isdigit() else None
        if not found or not (email := _email(found[0].replace(" ", "").rstrip("."))):
            return Hint(tr("That e-mail cannot be right. It looks like this: anna@example.ch"))
        typed = typed.replace(found[0], " ")
    if not email or re.search(r"\d{3}", typed):
        if not re.search(r"\d", typed):
            return Hint(tr("I find neither an e-mail (with @) nor a phone number in that."))
        if not (phone := _phone(typed)):
            return Hint(tr("That phone number cannot be right. Please include the area code."))
    return _SEPARATOR.join(filter(None, (email, phone)))


def email_and_phone(contact: str) -> tuple[str, str]:
    parts = contact.split(_SEPARATOR)
    return next((p for p in parts if "@" in p), ""), next((p for p in parts if "@" not in p), "")


def _read_remark(scene: Scene, typed: str) -> str | Hint:
    return _too_long(scene, typed, MAX_REMARK) if len(typed) > MAX_REMARK else typed


QUESTIONS = (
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
        prompt=text(
            "What is the address of the building?\nStreet, number and place, in one message."
        ),
        read=_one_line(MAX_ADDRESS, ", "),
    ),
    Question(
        id="contact",
        part="contact",
        number=3,
        title=text("E-mail or phone"),
        prompt=text("How can the operator reach you?\nPlease give an e-mail or a phone number."),
        read=_read_contact,
    ),
    Question(
        id="remark",
        part="contact",
        optional=True,
        title=text("Remark"),
        prompt=text("What else would you like to tell the operator?"),
        choices=lambda s: [Choice(SKIPPED, s.tr("No remark"))],
        read=_read_remark,
    ),
)
