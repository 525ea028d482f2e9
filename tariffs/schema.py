"""The shape of tariff, revision and VAT files. Validation and the JSON Schema come from here.

Operators read the classes' docstrings and the fields' descriptions in the JSON Schema.
"""

from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from tariffs.building import MAX_OPTION, Kind, within
from tariffs.fields import (
    AnyPrice,
    Date,
    DaysOfYear,
    Format,
    FormulaText,
    Language,
    Name,
    Names,
    NetworkId,
    Number,
    NumberOrName,
    Positive,
    Prefix,
    PriceName,
    PriceNames,
    Row,
    Short,
    Step,
    Text,
    VatPercent,
)
from tariffs.literals import read_number
from tariffs.money import RAPPEN, ZERO
from tariffs.problems import Problem, excerpt, unknown_name


def misplaced_edges() -> Problem:
    return Problem("A band has one lower edge (from, above) below one upper (up_to, below).")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def model_rebuild(cls, **options: Any) -> bool | None:
        """Build the model without looking at the caller's variables.

        Reading them from within a comprehension crashes Python 3.13.0.
        """
        options["_parent_namespace_depth"] = 0
        return super().model_rebuild(**options)


class Labelled(Section):
    label: Text = Field("", description="The name that people read")
    unit: Short = Field("", description="Shown beside the figure; it converts nothing")
    source: Short = Field("", description="The paragraph of the regulation")


class Value(Labelled):
    """A price or another figure that a revision can set."""

    value: AnyPrice | None = Field(
        None, description="A number, '1300 bis 1800', 'auf Offerte', 'nach Aufwand'; or left out"
    )
    guide: bool = Field(False, description="It is a guide price")
    until: Date | None = Field(None, description="Its last day")
    then: AnyPrice | None = Field(None, description="The value after that day")

    @model_validator(mode="after")
    def _then_needs_until(self) -> Self:
        if self.then is not None and not self.until:
            raise Problem("This entry is missing.").at("until")
        return self


class Index(Labelled):
    """A price index. factor(name) is value / base, and 1 while no value is set."""

    base: Positive
    value: Positive | None = None
    threshold: Number = Field(Decimal(0), description="Points from the base that change nothing")
    indicative: Positive | None = Field(None, description="Gives a 'ca.' figure while unset")
    indicative_date: Date | None = None
    series: Text = Field("", description="The published series that its values are taken from")
    series_base: Positive | None = Field(
        None, description="What `base` is in that series, if the series has another scale"
    )


class Choice(Section):
    name: Name | None = Field(None, description="For conditions: zone is village")
    value: Number | None = Field(None, description="What the option stands for in a formula")
    label: Text

    @property
    def answer(self) -> Decimal | str:
        """What an owner's answer is stored as: the choice's name, or else its value."""
        return self.name or self.value or ZERO


class Option(Labelled):
    """A question of the operator's own. Its figure is unknown unless given."""

    question: Text
    when: str | None = Field(None, description="It is offered only if this holds")
    choices: list[Choice] = Field([], max_length=20)
    ask: bool = Field(False, description="Every owner is asked; otherwise it is a special case")
    min: Number = Field(Decimal(0), ge=0)
    max: Number = Field(MAX_OPTION, le=MAX_OPTION)
    whole: bool = Field(False, description="It counts things, and takes no fractions")
    default: NumberOrName | None = Field(None, description="Assumed if there is no answer")

    @model_validator(mode="after")
    def _choices_and_limits_fit(self) -> Self:
        named = [choice.answer for choice in self.choices if choice.name]
        if any(choice.name is None and choice.value is None for choice in self.choices):
            raise Problem("Each choice needs a name, a value or both.")
        if named and len(set(named)) < len(self.choices):
            raise Problem("Give each choice a name of its own.")
        if self.min >= self.max:
            raise Problem("Must be above {limit}.", limit=self.min).at("max")
        if self.default is not None:
            self.checked("default", self.default)
        return self

    def choice(self, answer: Decimal | str) -> Choice | None:
        """The choice that has this name or this value."""
        for choice in self.choices:
            if answer in (choice.name, choice.value):
                return choice
        return None

    def checked(self, what: str, answer: Decimal | str) -> Decimal | str:
        """The answer in its stored form. Raises a Problem that says which answers there can be."""
        if self.choices:
            if choice := self.choice(answer):
                return choice.answer
            known = [str(choice.answer) for choice in self.choices]
            raise unknown_name(str(answer), known).at(what)
        number = answer if isinstance(answer, Decimal) else read_number(answer)
        if self.whole and number.is_finite() and number != int(number):
            raise Problem("«{text}» must be a whole number.", text=number).at(what)
        if self.min and not (number.is_finite() and self.min <= number <= self.max):
            raise Problem(
                "{what} must be from {least} to {most}{unit}.",
                what=what,
                least=self.min,
                most=self.max,
                unit=f" {self.unit}".rstrip(),
            )
        return within(what, number, self.max, self.unit, zero=True)


class Band(Section):
    """An edge that is left out is that of the neighbouring band."""

    start: Number | None = Field(None, alias="from", description="Lower edge, included")
    above: Number | None = Field(None, description="Lower edge, not included")
    up_to: Number | None = Field(None, description="Upper edge, included")
    below: Number | None = Field(None, description="Upper edge, not included")
    formula: FormulaText

    @model_validator(mode="after")
    def _edges_are_in_order(self) -> Self:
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
    table: list[Row] | None = Field(None, min_length=1, max_length=500)
    between: FormulaText | None = Field(None, description="linear, next, previous or a formula")
    cases: list[Case] | None = Field(None, min_length=1, max_length=100)

    @model_validator(mode="after")
    def _one_mechanism(self) -> Self:
        mechanisms = [self.formula, self.bands, self.table, self.cases]
        given = [mechanism for mechanism in mechanisms if mechanism is not None]
        if len(given) != 1:
            raise Problem("Give exactly one of: formula, bands, table, cases.")
        if (self.by is None) != (self.bands is None and self.table is None):
            raise Problem('Bands and tables, and only they, need a figure to go by: by = "kw"')
        if (self.between is None) != (self.table is None):
            raise Problem(
                'A table, and only a table, needs: between = "linear", "next" or "previous"'
            )
        edges = [edge for edge, _ in self.table or []]
        if any(lower >= upper for lower, upper in pairwise(edges)):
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
    note: Text = Field("", description="What the owner reads beside a known amount")
    guide: bool = Field(False, description="The amount is a guide price")
    optional: bool = Field(False, description="The operator decides on it case by case")
    until: Date | None = Field(None, description="The last day on which the line appears")
    vat_included: VatPercent | None = Field(None, description="As in the head, for this line")


class Note(Section):
    kind: Literal["assumption", "note", "excluded", "detail", "check", "next", "payment"] = "note"
    when: str | None = None
    text: Text = Field(description="{name} stands for a figure with its unit")
    source: Short = ""
    in_offers: bool = Field(True, description="False if it is true only of an estimate")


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
    in_writing: Short = Field("", description="The paragraph that demands a written request")


class Termination(Section):
    source: Short
    minimum_years: int = Field(0, ge=0, le=100)
    notice_months: int = Field(0, ge=0, le=240)
    renewal_years: int = Field(0, ge=0, le=100, description="It then renews by so many years")
    ends_on: DaysOfYear = []
    text: Text = ""
    in_writing: Short = Field("", description="The paragraph that demands written notice")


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
    options: dict[Name, NumberOrName] = {}
    date: Date | None = Field(None, description="Sets the VAT rate; valid_from if left out")
    expect: dict[str, Any] = Field(min_length=1)


class Definitions(Section):
    values: dict[Name, Value] = Field({}, max_length=300)
    rules: dict[Name, Rule] = Field({}, max_length=300)
    notes: dict[Name, Note] = Field({}, max_length=100)


class TariffFile(Definitions):
    """One version of one network's tariff."""

    format: Format = 1
    network: NetworkId
    name: Annotated[str, Field(min_length=1, max_length=40)]
    prefix: Prefix
    title: Annotated[str, Field(max_length=200, description="The regulation's own title")]
    valid_from: Date
    price_level: Text = ""
    reason: Text = Field("", description="Why this version replaces the one before")
    above_800_m: bool = False
    language: Language = Field("de", description="Of the texts that name none")
    vat_included: VatPercent | None = Field(None, description="The VAT in the printed prices")
    leave_out: list[Literal["kind", "age", "hot_water", "line"]] = []
    unusual: Names = Field([], description="What looks like a slip, and is right")
    rounding: Rounding = Field(default_factory=Rounding)
    indices: dict[Name, Index] = Field({}, max_length=20)
    options: dict[Name, Option] = Field({}, max_length=8)
    one_time: dict[Name, Charge] = Field(min_length=1, max_length=30)
    yearly: dict[Name, Charge] = Field(min_length=1, max_length=30)
    third_party: dict[Name, Charge] = Field({}, max_length=20)
    subsidies: dict[Name, Charge] = Field({}, max_length=20)
    info: dict[Name, Answer] = Field({}, max_length=20)
    capacity_change: CapacityChange | None = None
    termination: Termination | None = None
    changes: Changes = Field(default_factory=Changes)
    proposals: dict[Name, Proposal] = {}
    examples: list[Example] = Field([], max_length=500)


class RevisionFile(Section):
    """New values from a date on. All else is inherited from the tariff then in force."""

    format: Format = 1
    network: NetworkId
    valid_from: Date
    reason: Text
    by: Short = Field("", description="Who entered it")
    unusual: PriceNames = Field([], description="What looks like a slip, and is right")
    set: dict[PriceName, AnyPrice] = Field(
        min_length=1, description='By name; the price of a choice as "meter.dn25"'
    )

    @field_validator("set", mode="before")
    @classmethod
    def _with_dotted_names(cls, raw: object) -> object:
        """TOML reads `meter.dn25 = 120` as a table within a table. This gives the name back."""
        if not isinstance(raw, dict):
            return raw
        prices = {}
        for key, entry in raw.items():
            named = {key: entry}
            if isinstance(entry, dict):
                named = {f"{key}.{choice}": price for choice, price in entry.items()}
            for name, price in named.items():
                if name in prices:
                    raise Problem("«{text}» is given twice.", text=excerpt(name))
                prices[name] = price
        return prices


class ConfirmationFile(Section):
    """Written by `tariffs confirm`."""

    format: Format = 1
    network: NetworkId
    confirmed: Date
    by: Short = ""
    prices: Short = Field(description="A checksum of the prices that were in force")


class VatRate(Section):
    valid_from: Date
    percent: VatPercent
    reason: Text = ""


class VatFile(Section):
    """VAT rates, added to the shipped ones."""

    format: Format = 1
    vat: list[VatRate]


AnyFile = TariffFile | RevisionFile | ConfirmationFile | VatFile
