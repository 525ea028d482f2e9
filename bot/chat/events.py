"""What reaches the bot, whatever the channel."""

import re
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel

from locales.folding import cleaned, folded

MAX_TEXT = 4096


class Attachment(BaseModel, frozen=True):
    file_id: str
    """Telegram's id, or local:N for a file in the database."""
    kind: Literal["photo", "document"]
    name: str = ""
    mime_type: str = ""
    size: int = 0


@dataclass(frozen=True, slots=True)
class Typed:
    text: str


@dataclass(frozen=True, slots=True)
class Command:
    name: str
    argument: str = ""


@dataclass(frozen=True, slots=True)
class Tap:
    data: str
    message_id: int | None = None


@dataclass(frozen=True, slots=True)
class Upload:
    file: Attachment
    caption: str = ""
    album: str | None = None


@dataclass(frozen=True, slots=True)
class Unusable:
    what: Literal["edit", "voice", "sticker", "location", "other"]
    album: str | None = None


@dataclass(frozen=True, slots=True)
class Membership:
    """The bot was blocked or removed (`present` is false), or let in again."""

    present: bool


@dataclass(frozen=True, slots=True)
class Migration:
    """A group became a supergroup."""

    old: int
    new: int


Event = Typed | Command | Tap | Upload | Unusable | Membership | Migration


@dataclass(frozen=True, slots=True)
class Quoted:
    """The bot's own message that someone replies to."""

    message_id: int
    text: str


@dataclass(frozen=True, slots=True)
class Incoming:
    chat_id: int
    event: Event
    private: bool = True
    sender: str = ""
    title: str = ""
    language_code: str | None = None
    quoted: Quoted | None = None


@dataclass(frozen=True, slots=True)
class Receipt:
    """Feedback on a tap. It is not stored: the next message says all that matters."""

    toast: str = ""
    record: str = ""
    """Replaces the tapped message, so that the chat shows what was chosen."""


_COMMAND = re.compile(r"/([^\W\d]\w*)(?:@(\w+))?(?:\s+(.*))?", re.DOTALL)
_ALIASES = {
    alias: name
    for name, aliases in {
        "start": "neu new nouveau nuovo",
        "weiter": "continue continuer continua",
        "zurueck": "zurueck back retour indietro",
        "abbrechen": "cancel stop annuler annulla",
        "hilfe": "help aide aiuto",
        "status": "statut stato",
        "privacy": "datenschutz confidentialite",
        "meinedaten": "mydata",
        "loeschen": "loeschen delete supprimer cancella",
        "sprache": "language langue lingua",
        "tarif": "tarife tariff tariffa preise",
        "abos": "abo abonnieren subscriptions",
        "kunde": "customer client cliente",
        "offen": "open",
        "suche": "search",
        "notiz": "note",
        "zahlen": "statistik stats",
        "mitteilung": "announce",
    }.items()
    for alias in folded(aliases).split()
}


def read_text(text: str, own_name: str = "") -> Typed | Command | None:
    """None for a command that is addressed to another bot."""
    text = cleaned(text)
    if not (command := _COMMAND.fullmatch(text)):
        return Typed(text)
    if command[2] and own_name and command[2].lower() != own_name.lower():
        return None
    return Command(_ALIASES.get(folded(command[1]), command[1].lower()), command[3] or "")
