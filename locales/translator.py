"""Texts and figures in one language.

Messages are English in the code and translated in <language>/messages.po. Tariff texts are
German in the tariff files and translated in <language>/tariffs.po. Both are read at first use;
there are no .mo files to go stale.
"""

import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from babel.dates import format_date
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol
from babel.units import format_unit

LANGUAGES = {"de": "Deutsch", "fr": "Français", "it": "Italiano", "en": "English"}
DEFAULT = "de"
FOLDER = Path(__file__).parent
# CLDR gives fr_CH a decimal comma, but a point in money, as all the other languages have.
_MONEY_POINT = "."
_MONEY_UNIT = re.compile(r"\s*(chf|s?fr|franken|rp|rappen|ct)s?\b", re.IGNORECASE)
_RAPPEN = Decimal("0.01")
_PLACES_OF_AN_ARGUMENT = 12


@runtime_checkable
class Deferred(Protocol):
    """A message that was made before its reader's language was known."""

    template: str
    arguments: dict[str, object]


def translatable(message: str) -> str:
    """Marks a message for the catalogues that is translated elsewhere, when it is used."""
    return message


def is_money(unit: str) -> bool:
    """Whether the unit is that of an amount or a price, such as CHF, CHF/kW or Rp./kWh."""
    return bool(_MONEY_UNIT.match(unit))


def _read_catalogue(language: str, domain: str) -> dict[str, str]:
    """The translations in a .po file, by source text. The source language has no file."""
    path = FOLDER / language / f"{domain}.po"
    if not path.exists():
        return {}
    with path.open("rb") as file:
        entries = read_po(file)
    return {str(entry.id): str(entry.string) for entry in entries if entry.id and entry.string}


class Translator:
    """Writes texts, numbers and dates in one language. Call it to translate a message."""

    def __init__(self, language: str) -> None:
        self.language = language
        self._locale = f"{language}_CH"
        self._point = get_decimal_symbol(self._locale)
        self._group = get_group_symbol(self._locale)

    @cached_property
    def _messages(self) -> dict[str, str]:
        return _read_catalogue(self.language, "messages")

    @cached_property
    def _tariff_texts(self) -> dict[str, str]:
        return _read_catalogue(self.language, "tariffs")

    def __call__(self, message: str, /, **arguments: object) -> str:
        text = self._messages.get(message, message)
        if not arguments and "{" not in text:
            return text
        return text.format(**{name: self.write(value) for name, value in arguments.items()})

    def write(self, value: object) -> str:
        """Write an argument of a message: a text, a number, a date or another message."""
        match value:
            case str():
                return value
            case Decimal() | int():
                money = is_money(getattr(value, "unit", ""))
                return self.number(Decimal(value), _PLACES_OF_AN_ARGUMENT, trim=False, money=money)
            case datetime():
                return f"{self.day(value)} {value:%H:%M}"
            case date():
                return self.day(value)
            case Deferred():
                return self(value.template, **value.arguments)
        return str(value)

    def tariff_text(self, text: str | Mapping[Any, str]) -> str:
        """Translate a tariff's text. Its own translations, if any, come before the catalogue."""
        if not isinstance(text, str):
            if self.language in text:
                return text[self.language]
            text = text.get(DEFAULT) or next(iter(text.values()))
        return self._tariff_texts.get(text, text)

    def number(
        self, value: Decimal, places: int = 4, *, trim: bool = True, money: bool = False
    ) -> str:
        """A number with at most `places` decimals, rounded half up. `trim` drops trailing zeros."""
        whole, _, fraction = f"{abs(value):,f}".partition(".")
        if len(fraction) > places:
            shorter = abs(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
            whole, _, fraction = f"{shorter:,f}".partition(".")
        if trim:
            fraction = fraction.rstrip("0")
        written = whole.replace(",", self._group)
        if fraction:
            point = _MONEY_POINT if money else self._point
            written += point + fraction
        return "−" + written if value < 0 else written

    def amount(self, value: Decimal) -> str:
        """Francs with two decimals, without the currency."""
        return self.number(value.quantize(_RAPPEN, ROUND_HALF_UP), trim=False, money=True)

    def currency(self, figure: str) -> str:
        """Add the currency to a written figure. French puts it after the figure."""
        return f"{figure} CHF" if self.language == "fr" else f"CHF {figure}"

    def money(self, value: Decimal, *, whole: bool = False) -> str:
        """Francs with the currency. `whole` rounds them to the franc."""
        return self.currency(self.number(value, 0) if whole else self.amount(value))

    def quantity(self, value: Decimal, unit: str, places: int = 4) -> str:
        """A number with its unit, such as "12.5 kW". The unit may be empty."""
        if unit == "CHF":
            return self.money(value)
        figure = self.number(value, places, money=is_money(unit))
        return f"{figure} {self.tariff_text(unit)}".rstrip()

    def day(self, day: date) -> str:
        return f"{day:%d.%m.%Y}"

    def days(self, count: int) -> str:
        """A number of days, by the language's plural rules: "1 Tag", "0 Tage", but "0 jour"."""
        return self._duration(count, "duration-day")

    def years(self, count: int) -> str:
        return self._duration(count, "duration-year")

    def _duration(self, count: int, unit: str) -> str:
        written = format_unit(count, unit, locale=self._locale)
        return written.replace("\N{NO-BREAK SPACE}", " ")

    def month(self, day: date) -> str:
        """The month with its year, such as "April 2027"."""
        return format_date(day, "LLLL y", self._locale)


def supported(code: str | None) -> str:
    """The language for a code such as fr-CH. A language that is not offered gets German."""
    language = (code or "")[:3].lower().rstrip("-_")
    return language if language in LANGUAGES else DEFAULT


def translator(code: str | None) -> Translator:
    """The translator for a language code. There is one for each language, which all share."""
    return _translator(supported(code))


_translator = cache(Translator)
