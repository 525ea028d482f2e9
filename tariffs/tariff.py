"""One version of a tariff, compiled: every name resolved, no cycles, ready to calculate."""

import copy
import hashlib
import json
import keyword
import re
import tomllib
from collections.abc import Collection, Mapping
from datetime import date, timedelta
from decimal import Decimal
from functools import cache, cached_property
from importlib.resources import files

from tariffs import choices, schema
from tariffs.building import FLAGS, INPUTS
from tariffs.compiled import CompiledLine, Note
from tariffs.dependencies import Dependencies
from tariffs.formula import UNKNOWN, Condition, factor_name, is_literal
from tariffs.literals import Price, Range, lowest, read_price
from tariffs.money import ARITHMETIC, ONE
from tariffs.problems import Problem, at_key, require_known
from tariffs.result import Figure, Remark, Text
from tariffs.rules import Rule

MAX_ROWS = 3000
GAP = re.compile(r"\{(\w+)\}")
WORDING_KEYS = {"label", "source", "unit", "quantity", "open", "note", "guide", "optional"}
"""The entries of a rule that change no amount."""

# German, like all tariff text.
_INDEX_FACTOR = "Indexfaktor"
_SEASONAL_HEAT = re.compile(r"\b(?:winter|summer)_kwh\b")
_CHECKSUM_LENGTH = 16

_Sections = Mapping[str, Mapping[str, schema.Rule]]


@cache
def common(name: str = "common") -> schema.Definitions:
    """The definitions that tariffs inherit from a shipped file: common.toml or seasons.toml."""
    text = files("tariffs").joinpath(f"{name}.toml").read_text("utf-8")
    return schema.Definitions.model_validate(tomllib.loads(text, parse_float=Decimal))


def gaps(text: Text) -> tuple[str, ...]:
    """The names of the figures that a text has a {gap} for, in any of its languages."""
    whole = text if isinstance(text, str) else " ".join(text.values())
    return tuple(dict.fromkeys(GAP.findall(whole)))


def short_hash(state: str) -> str:
    return hashlib.sha256(state.encode()).hexdigest()[:_CHECKSUM_LENGTH]


class Tariff:
    """A tariff file with the prices that are in force from one day on.

    A revision or an ending makes a copy that shares the compiled rules and has other prices.
    """

    def __init__(self, spec: schema.TariffFile, file: str) -> None:
        self.spec = spec
        self.file = file
        self.valid_from = spec.valid_from
        self.revision: schema.RevisionFile | None = None
        self.revised_on: date | None = None
        self.reason: Text = spec.reason
        self.ended: frozenset[str] = frozenset()
        """The lines and values whose last day is past."""
        self.slips_by_prices: dict[object, object] = {}
        """The slips found so far. Revisions share it, since any change of a file remakes them."""
        self.charges = spec.one_time | spec.yearly | spec.third_party | spec.subsidies
        """The lines of all four sections."""
        self.labels: dict[str, tuple[Text, str]] = {**INPUTS, UNKNOWN: ("?", "")}
        """The label and the unit of each figure that a formula may use."""
        self.index_of_factor = {factor_name(index): index for index in spec.indices}
        self._choice_flags = choices.flags(spec)
        self.choice_prices = choices.prices(spec)
        """What the file has for each choice whose price can be revised, such as "meter.dn25"."""

        definitions = _with_inherited(spec)
        self.settable: dict[str, schema.Value | schema.Index] = {
            **definitions.values,
            **spec.indices,
            **self.choice_prices,
        }
        self._declare_inputs(definitions.values)
        self.rules = self._compile_rules(definitions.rules)
        """The calculation of each rule and of each line."""
        literals = self._literals()
        self.labels |= dict.fromkeys(literals, ("", ""))
        self.conditions = self._conditions_of_lines()
        """When a line appears."""
        self.offered = self._conditions_of_options()
        """When one of the tariff's own questions is offered."""
        self.notes = self._compile_notes(definitions.notes)
        flags = FLAGS | self._choice_flags
        self.needs = Dependencies(self.rules, self.conditions, self.labels, flags).needs
        """All that a rule or line depends on, directly or through other rules."""
        self.guides = {
            name for name, entry in (definitions.values | self.charges).items() if entry.guide
        }
        """The values and lines that are guide prices."""
        self.lines = {name: self._compile_line(name) for name in self.charges}
        self.defaults = _defaults(spec)
        self.ranged_questions = choices.ranged_questions(spec, self._tested_for_being_known())
        """The questions that give the range over their choices while they are unanswered."""
        self._set_prices({name: entry.value for name, entry in self.settable.items()} | literals)

    @property
    def is_version(self) -> bool:
        """Whether this is the tariff as its file has it, before any revision or ending."""
        return not (self.revision or self.ended)

    @property
    def format(self) -> int:
        """The format of the file that brings this tariff in."""
        return (self.revision or self.spec).format

    @cached_property
    def endings(self) -> dict[date, list[str]]:
        """The lines and values that end, by the first day without them."""
        found: dict[date, list[str]] = {}
        for name, entry in (self.spec.values | self.charges).items():
            if entry.until:
                found.setdefault(entry.until + timedelta(days=1), []).append(name)
        return found

    def own_rules(self) -> dict[str, Rule]:
        """The rules and lines that the file itself defines, without the inherited ones."""
        return {
            name: rule
            for name, rule in self.rules.items()
            if name in self.spec.rules or name in self.charges
        }

    def checksum(self) -> str:
        """A checksum of all that decides an amount. It is stored, so it must never change."""
        spec = self.spec
        rules = {
            name: rule.spec.model_dump(exclude=WORDING_KEYS, exclude_defaults=True)
            for name, rule in self.own_rules().items()
        }
        prices = {name: str(self.prices[name]) for name in (*spec.values, *spec.indices)}
        prices |= {name: str(self.prices[name]) for name in self.revised_choices()}
        bases = {name: index.base for name, index in spec.indices.items()}
        state = [rules, prices, bases, spec.vat_included]
        return short_hash(json.dumps(state, default=str, sort_keys=True))

    def revised_choices(self) -> list[str]:
        """The prices of choices that are no longer what the version's file says."""
        in_file = self.choice_prices
        return [name for name in in_file if self.prices[name] != in_file[name].value]

    def require_settable(self, name: str) -> None:
        """Raise a Problem that says why, unless a revision can set this name."""
        if name not in self.settable:
            raise choices.not_settable(self.spec, name, self.settable)

    def vat_included(self, line: str) -> Decimal | None:
        """The rate of VAT that the line's formula has in it, if any."""
        return self.lines[line].vat_included

    def unit_of(self, name: str) -> str:
        _, unit = self.labels.get(name, ("", ""))
        return unit

    def uses(self, name: str) -> bool:
        """Whether any line depends on this figure."""
        return any(name in self.needs[charge] for charge in self.charges)

    def factor(self, index: str, value: Decimal | None) -> Decimal:
        """What the index multiplies a price by when it stands at this value."""
        spec = self.spec.indices[index]
        if value is None or abs(value - spec.base) <= spec.threshold:
            return ONE
        return ARITHMETIC.divide(value, spec.base)

    def revised(self, revision: schema.RevisionFile, file: str) -> "Tariff":
        """The tariff that is in force once the revision has taken effect."""
        for name, price in revision.set.items():
            with at_key("set"):
                self.require_settable(name)
            with at_key(f"set.{name}"):
                self._check_new_price(name, price)
        tariff = self._successor(revision.valid_from, revision.reason, revision.set)
        tariff.file = file
        tariff.revision = revision
        tariff.revised_on = revision.valid_from
        return tariff

    def after_ending(self, day: date) -> "Tariff":
        """The tariff that is in force from one of the days in `endings`."""
        names = self.endings[day]
        values = self.spec.values
        prices = {name: values[name].then for name in names if name in values}
        tariff = self._successor(day, "", prices)
        tariff.revision = None
        tariff.ended = self.ended.union(names)
        return tariff

    def _check_new_price(self, name: str, price: Price) -> None:
        if name in self.spec.indices and not (isinstance(price, Decimal) and price > 0):
            raise Problem("Must be above {limit}.", limit=0)
        if name in self.choice_prices and not isinstance(price, Decimal):
            raise Problem("The price of a choice is a single number.")
        was_negative = (self.constants[name] or 0) < 0
        is_negative = (lowest(price) or 0) < 0
        if is_negative and not was_negative:
            raise Problem("Must be at least {limit}.", limit=0)

    def _successor(self, day: date, reason: Text, prices: Mapping[str, Price | None]) -> "Tariff":
        tariff = copy.copy(self)
        tariff.valid_from = day
        tariff.reason = reason
        tariff._set_prices({**self.prices, **prices})
        return tariff

    def _set_prices(self, prices: Mapping[str, Price | None]) -> None:
        self.prices = prices
        self.ranges = {name: price for name, price in prices.items() if isinstance(price, Range)}
        self.bases = {name: price for name, price in prices.items() if isinstance(price, str)}
        """The prices that are "on offer" or "at cost"."""
        numbers = {name: lowest(price) for name, price in prices.items()}
        for factor, index in self.index_of_factor.items():
            numbers[factor] = self.factor(index, numbers[index])
        unanswered = [*self.spec.options, *self._choice_flags, UNKNOWN]
        self.constants: dict[str, Decimal | None] = numbers | dict.fromkeys(unanswered)
        """The numbers that each calculation starts from. A range stands at its lower end."""
        self.figures = {name: self._price_figure(name, value) for name, value in numbers.items()}

    def _price_figure(self, name: str, value: Decimal | None) -> Figure:
        label, unit = self.labels[name]
        up_to = self.ranges[name].high if name in self.ranges else None
        return Figure(name, label, value, unit, up_to)

    def _declare_inputs(self, values: Mapping[str, schema.Value]) -> None:
        self._declare("values", values)
        self._declare("indices", self.spec.indices)
        self._declare("options", self.spec.options)
        self._declare("options", self.choice_prices)
        has_several_indices = len(self.spec.indices) > 1
        for factor, index in self.index_of_factor.items():
            index_label, _ = self.labels[index]
            self.labels[factor] = (index_label if has_several_indices else _INDEX_FACTOR, "")

    def _declare(self, section: str, entries: Mapping[str, schema.Labelled]) -> None:
        for name, entry in entries.items():
            if name in self.labels or name in FLAGS or keyword.iskeyword(name):
                raise Problem("This name is taken. Choose another.").at(f"{section}.{name}")
            self.labels[name] = (entry.label or name, entry.unit)

    def _compile_rules(self, rules: Mapping[str, schema.Rule]) -> dict[str, Rule]:
        sections: _Sections = {
            "rules": rules,
            "one_time": self.spec.one_time,
            "yearly": self.spec.yearly,
            "third_party": self.spec.third_party,
            "subsidies": self.spec.subsidies,
        }
        for section, entries in sections.items():
            self._declare(section, entries)
        _refuse_too_many_rows(sections)
        return {
            name: Rule(f"{section}.{name}", rule, self.unit_of)
            for section, entries in sections.items()
            for name, rule in entries.items()
        }

    def _literals(self) -> dict[str, Price]:
        """The ranges and prices without a figure that are written within formulas."""
        formulas = [branch.formula for rule in self.rules.values() for branch in rule.branches]
        names = [name for formula in formulas for name in formula.names]
        return {name: read_price(name) for name in names if is_literal(name)}

    def _conditions_of_lines(self) -> dict[str, Condition]:
        return {
            name: self._compile_condition(self.rules[name].key, charge.when)
            for name, charge in self.charges.items()
            if charge.when is not None
        }

    def _conditions_of_options(self) -> dict[str, Condition]:
        return {
            name: self._compile_condition(f"options.{name}", option.when)
            for name, option in self.spec.options.items()
            if option.when is not None
        }

    def _tested_for_being_known(self) -> set[str]:
        """What an amount's conditions test with known(…), itself or through a rule."""
        conditions = [*self.conditions.values(), *self.offered.values()]
        for rule in self.rules.values():
            conditions += [branch.when for branch in rule.branches if branch.when]
        tested = {name for condition in conditions for name in condition.tested}
        return tested.union(*(self.needs[name] for name in tested if name in self.spec.rules))

    def _compile_condition(self, key: str, text: str) -> Condition:
        with at_key(f"{key}.when"):
            condition = Condition(text)
        require_known(f"{key}.when", condition.names, {*self.labels, *FLAGS, *self._choice_flags})
        return condition

    def _compile_line(self, name: str) -> CompiledLine:
        spec = self.spec
        charge = self.charges[name]
        vat_included = None
        if charge.vat and (name in spec.one_time or name in spec.yearly):
            vat_included = spec.vat_included if charge.vat_included is None else charge.vat_included
        return CompiledLine(
            label=charge.label,
            source=charge.source,
            taxable=charge.vat,
            optional=charge.optional,
            quantity=charge.quantity,
            note=charge.note,
            note_gaps=gaps(charge.note),
            open=charge.open,
            open_gaps=gaps(charge.open),
            rounding_step=charge.round_to or spec.rounding.lines,
            vat_included=vat_included or None,
            is_deduction=any(branch.begins_with_minus for branch in self.rules[name].branches),
        )

    def _compile_notes(self, notes: Mapping[str, schema.Note]) -> list[Note]:
        """A note with an empty text only switches off the inherited one of that name."""
        return [
            self._compile_note(f"notes.{name}", note) for name, note in notes.items() if note.text
        ]

    def _compile_note(self, key: str, note: schema.Note) -> Note:
        names = gaps(note.text)
        require_known(f"{key}.text", names, self.labels)
        when = None if note.when is None else self._compile_condition(key, note.when)
        plain = None if names else Remark(note.kind, note.text, (), note.source)
        return Note(key, note, when, names, plain)


def _defaults(spec: schema.TariffFile) -> dict[str, Decimal | str]:
    """What is assumed for each of the tariff's own questions that has a default."""
    options = spec.options.items()
    return {name: option.default for name, option in options if option.default is not None}


def _with_inherited(spec: schema.TariffFile) -> schema.Definitions:
    """The file's values, rules and notes, with the inherited ones that it does not replace."""
    own = {*spec.values, *spec.rules}
    own.update(spec.one_time, spec.yearly, spec.third_party, spec.subsidies)
    values = dict(spec.values)
    rules = dict(spec.rules)
    notes: dict[str, schema.Note] = {}
    for shared in _inherited(spec, own.union(spec.options)):
        values |= {name: value for name, value in shared.values.items() if name not in own}
        rules |= {name: rule for name, rule in shared.rules.items() if name not in own}
        notes |= shared.notes
    return schema.Definitions.model_construct(values=values, rules=rules, notes=notes | spec.notes)


def _inherited(spec: schema.TariffFile, defined: Collection[str]) -> list[schema.Definitions]:
    """The seasons are inherited only by a file that uses their names without defining them."""
    rules = (*spec.rules.values(), *spec.one_time.values(), *spec.yearly.values())
    written = str([rule.model_dump(include={"formula", "bands", "cases", "by"}) for rule in rules])
    if all(name in defined for name in _SEASONAL_HEAT.findall(written)):
        return [common()]
    if "winter_share" not in defined:
        raise Problem("This entry is missing.").at("values.winter_share")
    return [common(), common("seasons")]


def _refuse_too_many_rows(sections: _Sections) -> None:
    """Each row is compiled, and a megabyte of them would hold up a running bot for a minute."""
    rows = 0
    for section, entries in sections.items():
        for name, rule in entries.items():
            rows += len(rule.table or rule.bands or rule.cases or ())
            if rows > MAX_ROWS:
                problem = Problem("Is too long: the limit is {limit}.", limit=MAX_ROWS)
                raise problem.at(f"{section}.{name}")
