"""The kinds of entry in tariff files: how each is read, and what is said if it is wrong."""

import re
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    WithJsonSchema,
)

from tariffs.literals import Price, read_date, read_number, read_price
from tariffs.money import RAPPEN
from tariffs.problems import Problem, excerpt

FORMAT = 2
MAX_TEXT = 1500
Language = Literal["de", "fr", "it", "en"]


def _text(raw: object) -> object:
    raw = str(raw) if type(raw) is int else raw
    by_language: dict[Any, Any] = raw if isinstance(raw, dict) else {"de": raw}
    if not by_language or not all(
        language in ("de", "fr", "it", "en") and isinstance(text, str)
        for language, text in by_language.items()
    ):
        raise Problem('Write "Text" in quotes, or {example}.', example='{ de = "…", fr = "…" }')
    if any(len(text) > MAX_TEXT for text in by_language.values()):
        raise Problem("A text may have {limit} characters at most.", limit=MAX_TEXT)
    tidy = {language: " ".join(text.split()) for language, text in by_language.items()}
    return tidy if isinstance(raw, dict) else tidy["de"]


def _formula(raw: object) -> object:
    if isinstance(raw, int | Decimal):
        return f"{read_number(raw):f}"
    return raw


def _row(raw: object) -> object:
    if not isinstance(raw, list | tuple) or len(raw) != 2:
        raise Problem("A row has two numbers, with a point for decimals: [10, 488.80]")
    return raw


def _matching(pattern: str, example: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise Problem(
                "«{text}» will not do here. Write it like {example}.",
                text=excerpt(text),
                example=example,
            )
        return text

    return AfterValidator(check)


def _step(step: Decimal) -> Decimal:
    if step <= 0 or step % RAPPEN:
        raise Problem("Round to whole Rappen or more, such as 0.01, 0.05 or 1.")
    return step


def _percent(percent: Decimal) -> Decimal:
    """0.081 is a slip for 8.1; 0 is for an operator who is not liable to VAT."""
    if 0 < percent < 1:
        raise Problem("Must be at least {limit}.", limit=1)
    return percent


def _listed(raw: object) -> object:
    return [raw] if isinstance(raw, str) else raw


def _day_of_year(text: str) -> str:
    try:
        read_date(f"{text}2001")
    except Problem:
        raise Problem(
            "«{text}» will not do here. Write it like {example}.",
            text=excerpt(text),
            example="31.5.",
        ) from None
    return text


def _format(raw: object) -> object:
    if str(raw) not in map(str, range(1, FORMAT + 1)) and raw != 1:
        raise Problem("This release reads formats up to {format}.", format=FORMAT)
    return raw


def _answer(raw: object) -> Decimal | str:
    return raw if isinstance(raw, str) and raw[:1].isalpha() else read_number(raw)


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
NetworkId = Annotated[str, _matching(r"[a-z][a-z0-9_-]{0,23}", "musterdorf")]
DayOfYear = Annotated[str, _matching(r"\d\d?\.\d\d?\.", "31.5."), AfterValidator(_day_of_year)]
Format = Annotated[int, BeforeValidator(_format)]


Prefix = Annotated[str, _matching(r"[A-Z]{2,5}", "MUS")]
Row = Annotated[tuple[Number, Number], BeforeValidator(_row)]
Names = Annotated[list[Name], BeforeValidator(_listed), _TEXT_OR_LIST]
DaysOfYear = Annotated[list[DayOfYear], BeforeValidator(_listed), _TEXT_OR_LIST]
VatPercent = Annotated[Number, Field(ge=0, le=30), AfterValidator(_percent), _NUMBER_OR_TEXT]
