"""The address to which letters go, and its lines on an envelope."""

import re
from datetime import date

from bot.records.field import Parsed
from locales.folding import cleaned, folded
from locales.translator import Translator
from tariffs.problems import Problem, check_length

_MAX_LENGTH = 200
_MOST_LINES = 5
"""With the name, that is what the window of an envelope shows."""
_POSTCODE = r"(?:[A-Z]{1,2}-)?\d{4,5}"
_POSTCODE_AND_PLACE = re.compile(rf"(?<!\S){_POSTCODE},? [^\W\d]{{2}}")
_BEFORE_THE_POSTCODE = re.compile(rf" (?={_POSTCODE} [^\W\d]{{2}}\D*\d?$)")


class PostalAddress(Parsed[str]):
    """It is stored on one line, with commas between its parts."""

    def checked(self, value: str, today: date) -> str:
        check_length(value, _MAX_LENGTH)
        line_count = len(address_lines(value))
        if line_count > _MOST_LINES:
            raise Problem("A postal address may have {limit} lines at most.", limit=_MOST_LINES)
        # An address abroad may have a postcode of any form.
        may_be_abroad = line_count > 2 and any(map(str.isdigit, value))
        if not (has_postcode(value) or may_be_abroad):
            raise Problem("A postal address needs the postcode and the place.")
        return value

    def parse(self, text: str, today: date) -> str:
        parts = [" ".join(part.split()) for part in re.split(r"[,\n]", cleaned(text))]
        return self.checked(", ".join(filter(None, parts)), today)

    def to_answer(self, value: str) -> str:
        return value

    def from_answer(self, answer: str) -> str:
        return answer

    def shown(self, tr: Translator, value: str) -> str:
        return value


def has_postcode(address: str) -> bool:
    return bool(_POSTCODE_AND_PLACE.search(address))


def address_lines(address: str) -> list[str]:
    """The lines of an address that was typed on one, with or without commas."""
    lines: list[str] = []
    for part in filter(None, map(str.strip, address.split(","))):
        follows_its_postcode = lines and re.fullmatch(_POSTCODE, lines[-1])
        is_house_number = lines and re.fullmatch(r"\d{1,3} ?[A-Za-z]?", part)
        if follows_its_postcode or is_house_number:
            lines[-1] += f" {part}"
        else:
            lines += _BEFORE_THE_POSTCODE.split(part, maxsplit=1)
    return lines


def envelope_lines(name: str, address: str) -> list[str]:
    """The name over the address, unless the address begins with that name itself."""
    lines = address_lines(address)
    if lines and folded(lines[0]) == folded(name):
        return lines
    return [name, *lines]
