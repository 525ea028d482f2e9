"""Name, address and a way to reach the owner. They are asked only after the estimate."""

import re
import unicodedata
from contextlib import suppress

from bot.dialogue.question import SKIPPED, Answers, Choice, Doubt, Hint, Question, Reader, text
from bot.dialogue.words import DONT_KNOW, gist, is_courtesy
from bot.messaging.markup import clipped
from locales.folding import folded
from locales.reading import HARMLESS
from locales.tokens import scan
from locales.translator import translatable
from locales.vocabulary import phrases

MAX_NAME = 100
MAX_ADDRESS = 200
MAX_CONTACT = 200
MAX_REMARK = 1000
_SEPARATOR = " · "
_AS_BEFORE = "="
_LEAD_IN_WORDS = 12
_AROUND = (*HARMLESS, "harmless.contact")
_NO_ANSWER = (*HARMLESS, "personal.no_answer", "context.not", "say.yes", "say.no", "say.dont_know")
_PASTED = str.maketrans(dict.fromkeys("’‘`´", "'") | dict.fromkeys("‐‑‒–—―−", "-"))


def _too_long(answers: Answers, typed: str, limit: int) -> Hint:
    return Hint(
        answers.tr(
            "That has {length} characters; I can take {limit}. Please shorten it.",
            length=len(typed),
            limit=limit,
        )
    )


def _without_lead_in(line: str, tag: str) -> str:
    """Of «Grüezi, ich heisse Anna Muster.» only the name is left."""
    found = list(re.finditer(r"\w+", line))[:_LEAD_IN_WORDS]
    words = [folded(word[0]) for word in found]
    for start in range(len(words)):
        if start and not is_courtesy(" ".join(words[:start])):
            continue
        for end in range(len(words) - 1, start, -1):
            if " ".join(words[start:end]) in phrases(tag):
                return re.sub(r"(?<=\w{2})[.!]+$", "", line[found[end].start() :])
    return line


def _is_talk(line: str) -> bool:
    """Names and streets are made of words that the vocabulary lacks, and of small joining ones."""
    tokens = scan(line)
    if re.search(r"\d", line) or not tokens:
        return False
    common = [t for t in tokens if t.has(*_NO_ANSWER) and not t.has("personal.particles")]
    lower_case = {folded(word) for word in re.findall(r"\w+", line) if word.islower()}
    in_a_sentence = any(
        t.has("harmless.courtesy") or t.text.split()[-1] in lower_case for t in common
    )
    return (len(line.split()) > 2 and in_a_sentence) or (
        bool(common) and all(t.has(*_NO_ANSWER) for t in tokens)
    )


def _one_line(limit: int, joint: str, tag: str, ask: str) -> Reader:
    def read(answers: Answers, typed: str) -> str | Hint | Doubt:
        if len(typed) > limit:
            return _too_long(answers, typed, limit)
        line = joint.join(" ".join(part.split()).rstrip(",") for part in re.split(r"\s*\n", typed))
        if gist(line) == DONT_KNOW or len(line) < 2 or re.fullmatch(r"[\d\s.,'?!+/()-]*", line):
            return Hint(answers.tr("That seems incomplete. Please write it out."))
        line = _without_lead_in(line, tag)
        if "?" in line or re.search(r"\w@\w", line) or _is_talk(line):
            return Doubt(answers.tr(ask, value=line), [line], [answers.tr("Yes, take it as typed")])
        return line

    return read


def read_email(candidate: str) -> str | None:
    from email_validator import EmailNotValidError, validate_email

    try:
        valid = validate_email(candidate, check_deliverability=False, allow_smtputf8=False)
    except EmailNotValidError:
        return None
    # A mail header would decode this into another address.
    return None if "=?" in candidate else valid.normalized


def _phone(candidate: str) -> str | None:
    import phonenumbers

    # A shared contact may have its country's code without the plus.
    international = re.fullmatch(r"[1-9]\d{10,13}", candidate)
    for spelling in [candidate, "+" + candidate] if international else [candidate]:
        with suppress(phonenumbers.NumberParseException):
            if phonenumbers.is_valid_number(number := phonenumbers.parse(spelling, "CH")):
                return phonenumbers.format_number(
                    number, phonenumbers.PhoneNumberFormat.INTERNATIONAL
                )
    return None


def _phones(typed: str) -> tuple[list[str], str]:
    """The numbers, and the rest of the text. A run of digits may hold two, or one and an hour."""
    phones: list[str] = []

    def take(run: re.Match[str]) -> str:
        groups = re.findall(r"[^\d+]*\+?\D{0,3}\d+", run[0].replace("'", " "))
        while end := next(
            (
                n
                for n in range(min(len(groups), 8), 0, -1)
                if _phone("".join(groups[:n]).strip(" /.-"))
            ),
            0,
        ):
            phones.append(_phone("".join(groups[:end]).strip(" /.-")) or "")
            del groups[:end]
        return " " + "".join(groups) if len("".join(groups)) < len(run[0]) else run[0]

    return phones, re.sub(r"[+(]*\d[\d ()/.'+-]*\d", take, typed)


def _read_contact(answers: Answers, typed: str) -> str | Hint | Doubt:
    tr = answers.tr
    if len(typed) > MAX_CONTACT:
        return _too_long(answers, typed, MAX_CONTACT)
    typed = " ".join(unicodedata.normalize("NFKC", typed.translate(_PASTED)).split())
    typed = re.sub(r" ?\(mailto:[^)]*\)| ?\(tel:[^)]*\)", "", typed)  # a link behind the text
    if typed.count("@") > 1:
        return Hint(tr("Please give one e-mail only."))
    email, sure = None, True
    if "@" in typed:
        found = re.search(r"[^\s<(:«\"]+ ?@ ?[^\s>)»\",;]+", typed)
        if not found or not (
            email := read_email(found[0].replace(" ", "").strip("'").rstrip(".!"))
        ):
            return Hint(tr("That e-mail cannot be right. It looks like this: anna@example.ch"))
        # "anna muster@example.ch" must not silently become muster@example.ch.
        before = typed[: found.start()].rstrip()
        last = scan(before)[-1:]
        sure = (
            not last
            or before[-1] in "<(:,;/"
            or last[0].values is not None
            or last[0].has(*_AROUND)
        )
        typed = typed.replace(found[0], " ")
    phones, rest = _phones(typed)
    if re.search(r"\d(?:[ /.'-]?\d){5}", rest) or (
        not (phones or email) and re.search(r"\d", rest)
    ):
        return Hint(tr("That phone number cannot be right. Please include the area code."))
    if not (phones or email):
        return Hint(tr("I find neither an e-mail (with @) nor a phone number in that."))
    rest = " ".join(re.sub(r"[()<>·]", " ", rest).split()).strip(" ,.;:/-!")
    note = "" if not sure or all(token.has(*_AROUND) for token in scan(rest)) else f" ({rest})"
    contact = join_contact(email or "", ", ".join(phones)) + note
    return contact if sure else Doubt(tr("Do you mean {value}?", value=contact), [contact])


def split_contact(contact: str) -> tuple[str, str, str]:
    """The e-mail, the phone numbers, and what the owner has said about them."""
    ways, _, note = contact.partition(" (")
    parts = ways.split(_SEPARATOR)
    email, phone = (
        next((p for p in parts if ("@" in p) == is_mail), "") for is_mail in (True, False)
    )
    return email, phone, note.removesuffix(")")


def join_contact(email: str, phone: str) -> str:
    return _SEPARATOR.join(filter(None, (email, phone)))


def _as_before(answers: Answers) -> list[Choice]:
    label = answers.tr("As before: {details}", details=", ".join(answers.earlier.values()))
    return [Choice(_AS_BEFORE, clipped(label, 60))] if answers.earlier else []


def read_remark(answers: Answers, typed: str) -> str | Hint:
    return _too_long(answers, typed, MAX_REMARK) if len(typed) > MAX_REMARK else typed


QUESTIONS = NAME, ADDRESS, CONTACT, REMARK = (
    Question(
        id="name",
        part="contact",
        counted=True,
        title=text("Name"),
        prompt=text("What is your name?"),
        read=_one_line(MAX_NAME, " ", "personal.name", translatable("Is «{value}» your name?")),
        choices=_as_before,
        stands_for=lambda a, answer: a.earlier if answer == _AS_BEFORE else {},
        show=lambda a, answer: ", ".join(a.earlier.values()) if answer == _AS_BEFORE else answer,
    ),
    Question(
        id="address",
        part="contact",
        counted=True,
        title=text("Address"),
        prompt=text("What is the address of the building?"),
        hint=text("Street, number and place, in one message."),
        read=_one_line(
            MAX_ADDRESS,
            ", ",
            "personal.address",
            translatable("Is «{value}» the address of the building?"),
        ),
    ),
    Question(
        id="contact",
        part="contact",
        counted=True,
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
        read=read_remark,
    ),
)
