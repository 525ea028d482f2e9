"""The shape of tariff, revision and VAT files. Validation and the JSON Schema come from here."""

import re
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    WithJsonSchema,
    model_validator,
)

from tariffs.building import Kind
from tariffs.literals import read_date, read_number
from tariffs.money import RAPPEN
from tariffs.problems import Problem, excerpt

FORMAT = 1
MAX_TEXT = 1500
Language = Literal["de", "fr", "it", "en"]


def _text(raw: object) -> object:
    raw = str(raw) if type(raw) is int else raw
    by_language: dict[Any, Any] = raw if isinstance(raw, dict) else {"de": raw}
    if "de" not in by_language or not all(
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


def misplaced_edges() -> Problem:
    return Problem("A band has one lower edge (from, above) below one upper (up_to, below).")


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
    if raw not in (FORMAT, str(FORMAT)):
        raise Problem("This release reads format {format} only.", format=FORMAT)
    return raw


_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})
_TEXT_OR_LIST = WithJsonSchema({"type": ["string", "array"]})
Number = Annotated[Decimal, BeforeValidator(read_number), _NUMBER_OR_TEXT]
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


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Labelled(Section):
    label: Text = Field("", description="The name that people read")
    unit: Short = Field("", description="Shown beside the figure; it converts nothing")
    source: Short = Field("", description="The paragraph of the regulation")


class Value(Labelled):
    """A price or another figure that a revision can set."""

    value: Number | None = Field(None, description="Leave it out while it is not published")


class Index(Labelled):
    """A price index. factor(name) is value / base, and 1 while no value is set."""

    base: Positive
    value: Positive | None = None
    threshold: Number = Field(Decimal(0), description="Points from the base that change nothing")
    indicative: Positive | None = Field(None, description="Gives a 'ca.' figure while unset")
    indicative_date: Date | None = None


class Choice(Section):
    value: Number
    label: Text


class Option(Labelled):
    """A figure that an owner can add behind the estimate. Unknown unless given."""

    question: Text
    when: str | None = Field(None, description="It is offered only if this holds")
    choices: list[Choice] = Field([], max_length=8)


class Band(Section):
    """An edge that is left out is that of the neighbouring band."""

    start: Number | None = Field(None, alias="from", description="Lower edge, included")
    above: Number | None = Field(None, description="Lower edge, not included")
    up_to: Number | None = Field(None, description="Upper edge, included")
    below: Number | None = Field(None, description="Upper edge, not included")
    formula: FormulaText

    @model_validator(mode="after")
    def _edges(self) -> Self:
        lower = [edge for edge in (self.start, self.above) if edge is not None]
        upper = [edge for edge in (self.up_to, self.below) if edge is not None]
        if len(lower) > 1 or len(upper) > 1 or (lower and upper and lower[0] > upper[0]):
            raise misplaced_edges()
        return self


class Case(Section):
    when: str | None = Field(None, description="Leave it out in the last case")
    formula: FormulaText


class Rule(Labelled):
    """A figure that is calculated by one of: formula, bands, table, cases."""

    formula: FormulaText | None = None
    by: Name | None = Field(None, description="The figure that picks the band or row")
    bands: list[Band] | None = Field(None, min_length=1, max_length=500)
    table: list[Annotated[tuple[Number, Number], BeforeValidator(_row)]] | None = Field(
        None, min_length=1, max_length=500
    )
    between: FormulaText | None = Field(None, description="linear, next, previous or a formula")
    cases: list[Case] | None = Field(None, min_length=1, max_length=100)

    @model_validator(mode="after")
    def _one_mechanism(self) -> Self:
        if [self.formula, self.bands, self.table, self.cases].count(None) != 3:
            raise Problem("Give exactly one of: formula, bands, table, cases.")
        if (self.by is None) != (self.bands is None and self.table is None):
            raise Problem('Bands and tables, and only they, need a figure to go by: by = "kw"')
        if (self.between is None) != (self.table is None):
            raise Problem(
                'A table, and only a table, needs: between = "linear", "next" or "previous"'
            )
        if any(a[0] >= b[0] for a, b in pairwise(self.table or [])):
            raise Problem("The first numbers of a table's rows must rise from row to row.")
        if any(case.when is None for case in (self.cases or [])[:-1]):
            raise Problem("Only the last case may be without «when».")
        return self


class Charge(Rule):
    """A line of the estimate, in francs without VAT. An unknown amount is an open item."""

    label: Text
    source: Short
    unit: Literal["CHF"] = "CHF"
    when: str | None = Field(None, description="The line appears only if this holds")
    vat: bool = True
    round_to: Step | None = None
    quantity: Name | None = Field(None, description="The figure to name with an open item")
    open: Text = Field("", description="What the owner reads while the amount is unknown")


class Note(Section):
    kind: Literal["assumption", "note", "excluded", "detail", "check"] = "note"
    when: str | None = None
    text: Text = Field(description="{name} stands for a figure with its unit")
    source: Short = ""


class Answer(Section):
    question: Text = Field("", description="Needed for a topic of your own")
    text: Text
    source: Short


class Rounding(Section):
    lines: Step = RAPPEN
    vat: Step = RAPPEN
    total: Step = RAPPEN


class CapacityChange(Section):
    source: Short
    flat_fee: Name | None = Field(None, description="The value charged for any change")
    difference_of: list[Name] = Field([], description="One-time lines whose rise is charged")
    refund_years: int | None = Field(None, ge=0, le=100)
    text: Text = ""


class Termination(Section):
    source: Short
    minimum_years: int = Field(0, ge=0, le=100)
    notice_months: int = Field(0, ge=0, le=240)
    ends_on: Annotated[list[DayOfYear], BeforeValidator(_listed), _TEXT_OR_LIST] = []
    text: Text = ""


class Changes(Section):
    lead_days: int = Field(0, ge=0, le=1000, description="From publication to effect, at least")
    source: Short = ""
    filing_date_decides: list[Name] = Field([], description="Lines fixed for filed inquiries")


class Proposal(Section):
    source: Short
    weights: dict[Name, Positive] = Field(description="Per cent of the price per index")

    @model_validator(mode="after")
    def _at_most_the_whole(self) -> Self:
        if not 1 < sum(self.weights.values()) <= 100:
            raise Problem("The weights are in per cent, and add up to 100 at most.")
        return self


class Example(Section):
    name: Short = ""
    building: Kind = "single-family"
    new: bool = False
    hot_water: bool = True
    kw: Number
    line: Number | None = None
    kwh: Number | None = None
    water: Number | None = None
    dimensioned_kw: Number | None = None
    options: dict[Name, Number] = {}
    date: Date | None = Field(None, description="Sets the VAT rate; valid_from if left out")
    expect: dict[str, Any] = Field(min_length=1)


class Definitions(Section):
    values: dict[Name, Value] = Field({}, max_length=300)
    rules: dict[Name, Rule] = Field({}, max_length=300)
    notes: dict[Name, Note] = Field({}, max_length=100)


class TariffFile(Definitions):
    """One version of one network's tariff."""

    format: Format = FORMAT
    network: NetworkId
    name: Annotated[str, Field(min_length=1, max_length=40)]
    prefix: Annotated[str, _matching(r"[A-Z]{2,5}", "MUS")]
    title: Annotated[str, Field(max_length=200, description="The regulation's own title")]
    valid_from: Date
    price_level: Text = ""
    reason: Text = Field("", description="Why this version replaces the one before")
    above_800_m: bool = False
    rounding: Rounding = Field(default_factory=Rounding)
    indices: dict[Name, Index] = Field({}, max_length=20)
    options: dict[Name, Option] = Field({}, max_length=8)
    one_time: dict[Name, Charge] = Field(min_length=1, max_length=30)
    yearly: dict[Name, Charge] = Field(min_length=1, max_length=30)
    info: dict[Name, Answer] = Field({}, max_length=20)
    capacity_change: CapacityChange | None = None
    termination: Termination | None = None
    changes: Changes = Field(default_factory=Changes)
    proposals: dict[Name, Proposal] = {}
    examples: list[Example] = Field([], max_length=500)


class RevisionFile(Section):
    """New values from a date on. All else is inherited from the tariff then in force."""

    format: Format = FORMAT
    network: NetworkId
    valid_from: Date
    reason: Text
    set: dict[Name, Number] = Field(min_length=1)


class VatRate(Section):
    valid_from: Date
    percent: Annotated[Number, Field(ge=0, le=30), AfterValidator(_percent), _NUMBER_OR_TEXT]
    reason: Text = ""


class VatFile(Section):
    """VAT rates, added to the shipped ones."""

    format: Format = FORMAT
    vat: list[VatRate]


AnyFile = TariffFile | RevisionFile | VatFile
