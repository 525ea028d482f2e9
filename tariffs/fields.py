"""The kinds of entry in tariff files: how each is read, and what is said if it is wrong."""

import re
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    WithJsonSchema,
)

from tariffs.literals import Price, read_date, read_number, read_price
from tariffs.money import RAPPEN
from tariffs.problems import Problem, check_length, excerpt

FORMAT = 3
"""The newest format of tariff files."""
MAX_TEXT = 1500
Language = Literal["de", "fr", "it", "en"]

_YEAR_WITHOUT_LEAP_DAY = 2001


def _text(raw: object) -> object:
    """A text, or a table of texts by language, with each on one line."""
    if type(raw) is int:
        raw = str(raw)
    if isinstance(raw, str):
        return _on_one_line(raw)
    if isinstance(raw, dict) and _is_by_language(raw):
        return {language: _on_one_line(text) for language, text in raw.items()}
    raise Problem('Write "Text" in quotes, or {example}.', example='{ de = "…", fr = "…" }')


def _is_by_language(table: dict[object, object]) -> bool:
    return bool(table) and all(
        language in get_args(Language) and isinstance(text, str) for language, text in table.items()
    )


def _on_one_line(text: str) -> str:
    check_length(text, MAX_TEXT)
    return " ".join(text.split())


def _formula(raw: object) -> object:
    """A formula that is just a number may be written without quotes."""
    if isinstance(raw, int | Decimal):
        return f"{read_number(raw):f}"
    return raw


def _row(raw: object) -> object:
    if not isinstance(raw, list | tuple) or len(raw) != 2:
        raise Problem("A row has two numbers, with a point for decimals: [10, 488.80]")
    return raw


def _not_like(text: str, example: str) -> Problem:
    return Problem(
        "«{text}» will not do here. Write it like {example}.", text=excerpt(text), example=example
    )


def _matching(pattern: str, example: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise _not_like(text, example)
        return text

    return AfterValidator(check)


def _step(step: Decimal) -> Decimal:
    if step <= 0 or step % RAPPEN:
        raise Problem("Round to whole Rappen or more, such as 0.01, 0.05 or 1.")
    return step


def _percent(percent: Decimal) -> Decimal:
    """Refuses 0.081, which is a slip for 8.1. An operator who is not liable to VAT writes 0."""
    if 0 < percent < 1:
        raise Problem("Must be at least {limit}.", limit=1)
    return percent


def _listed(raw: object) -> object:
    """A list of one text may be written without its brackets."""
    return [raw] if isinstance(raw, str) else raw


def _day_of_year(text: str) -> str:
    try:
        read_date(f"{text}{_YEAR_WITHOUT_LEAP_DAY}")
    except Problem:
        raise _not_like(text, "31.5.") from None
    return text


def _format(raw: object) -> object:
    known = [str(number) for number in range(1, FORMAT + 1)]
    # The first format has always been accepted as 1.0 too.
    if str(raw) not in known and raw != 1:
        raise Problem("This release reads formats up to {format}.", format=FORMAT)
    return raw


def _answer(raw: object) -> Decimal | str:
    """The name of a choice, or a number."""
    if isinstance(raw, str) and raw[:1].isalpha():
        return raw
    return read_number(raw)


_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})
_TEXT_OR_LIST = WithJsonSchema({"type": ["string", "array"]})
Number = Annotated[Decimal, BeforeValidator(read_number), _NUMBER_OR_TEXT]
AnyPrice = Annotated[Price, PlainValidator(read_price), _NUMBER_OR_TEXT]
NumberOrName = Annotated[Decimal | str, PlainValidator(_answer), _NUMBER_OR_TEXT]
Positive = Annotated[Number, Field(gt=0), _NUMBER_OR_TEXT]
Step = Annotated[Number, AfterValidator(_step)]
Date = Annotated[date, BeforeValidator(read_date), WithJsonSchema({"type": "string"})]
Text = Annotated[str | dict[Language, str], BeforeValidator(_text)]
Short = Annotated[str, Field(max_length=80)]
FormulaText = Annotated[str, BeforeValidator(_formula), _NUMBER_OR_TEXT]
Name = Annotated[str, _matching(r"[A-Za-z][A-Za-z0-9_]{0,31}", "energy_price")]
PriceName = Annotated[
    str, _matching(r"[A-Za-z][A-Za-z0-9_]{0,31}(\.[A-Za-z0-9_]{1,32})?", "energy_price")
]
NetworkId = Annotated[str, _matching(r"[a-z][a-z0-9_-]{0,23}", "musterdorf")]
DayOfYear = Annotated[str, _matching(r"\d\d?\.\d\d?\.", "31.5."), AfterValidator(_day_of_year)]
Format = Annotated[int, BeforeValidator(_format)]
Prefix = Annotated[str, _matching(r"[A-Z]{2,5}", "MUS")]
Row = Annotated[tuple[Number, Number], BeforeValidator(_row)]
Names = Annotated[list[Name], BeforeValidator(_listed), _TEXT_OR_LIST]
PriceNames = Annotated[list[PriceName], BeforeValidator(_listed), _TEXT_OR_LIST]
DaysOfYear = Annotated[list[DayOfYear], BeforeValidator(_listed), _TEXT_OR_LIST]
VatPercent = Annotated[Number, Field(ge=0, le=30), AfterValidator(_percent), _NUMBER_OR_TEXT]
