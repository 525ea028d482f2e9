"""One version of a tariff, compiled: every name resolved, no cycles, ready to calculate."""

import copy
import hashlib
import json
import keyword
import re
import tomllib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cache, cached_property
from importlib.resources import files

from tariffs import schema
from tariffs.building import FLAGS, INPUTS, QUESTIONS
from tariffs.formula import UNKNOWN, Condition, choice_name, factor_name, is_literal
from tariffs.literals import Price, Range, read_price
from tariffs.money import ARITHMETIC, ONE
from tariffs.problems import Problem, at_key, unknown_name
from tariffs.result import Figure, Remark, Text
from tariffs.rules import BETWEEN, Rule

MAX_CHAIN = 20
MAX_ROWS = 3000
GAP = re.compile(r"\{(\w+)\}")
INFO_TOPICS = ("payment", "ownership", "term", "papers", "decision", "meter", "sale")


_SEASONS = re.compile(r"\b(winter|summer)_kwh\b")
_WORDING = {"label", "source", "unit", "quantity", "open", "note", "guide", "optional"}


@cache
def common(name: str = "common") -> schema.Definitions:
    text = files("tariffs").joinpath(f"{name}.toml").read_text("utf-8")
    return schema.Definitions.model_validate(tomllib.loads(text, parse_float=Decimal))


def _inherited(spec: schema.TariffFile, own: Collection[str]) -> list[schema.Definitions]:
    rules = (*spec.rules.values(), *spec.one_time.values(), *spec.yearly.values())
    written = str([rule.model_dump(include={"formula", "bands", "cases", "by"}) for rule in rules])
    if all(found[0] in own for found in _SEASONS.finditer(written)):
        return [common()]
    if "winter_share" not in own:
        raise Problem("This entry is missing.").at("values.winter_share")
    return [common(), common("seasons")]


def gaps(text: Text) -> tuple[str, ...]:
    whole = text if isinstance(text, str) else " ".join(text.values())
    return tuple(dict.fromkeys(GAP.findall(whole)))


def _refuse_too_many_rows(sections: Mapping[str, Mapping[str, schema.Rule]]) -> None:
    """Each row is compiled, and a megabyte of them would hold up a running bot for a minute."""
    rows = 0
    for section, entries in sections.items():
        for name, rule in entries.items():
            rows += len(rule.table or rule.bands or rule.cases or ())
            if rows > MAX_ROWS:
                problem = Problem("Is too long: the limit is {limit}.", limit=MAX_ROWS)
                raise problem.at(f"{section}.{name}")


@dataclass(frozen=True, slots=True)
class Note:
    key: str
    spec: schema.Note
    when: Condition | None
    plain: Remark | None
    """The finished remark, if the text has no gaps."""


class Tariff:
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
        """Shared with its revisions, which are made anew whenever any file changes."""
        self.charges = spec.one_time | spec.yearly | spec.third_party | spec.subsidies

        own = spec.values.keys() | spec.rules.keys() | self.charges.keys()
        values, rules, notes = dict(spec.values), dict(spec.rules), dict[str, schema.Note]()
        for shared in _inherited(spec, own | spec.options.keys()):
            values |= {name: value for name, value in shared.values.items() if name not in own}
            rules |= {name: rule for name, rule in shared.rules.items() if name not in own}
            notes |= shared.notes
        self.settable: dict[str, schema.Value | schema.Index] = {**values, **spec.indices}
        self.labels: dict[str, tuple[Text, str]] = {**INPUTS, UNKNOWN: ("?", "")}
        self._declare("values", values)
        self._declare("indices", spec.indices)
        self._declare("options", spec.options)
        self._flags = FLAGS | {
            choice_name(name, choice.name)
            for name, option in spec.options.items()
            for choice in option.choices
            if choice.name
        }
        for name in spec.indices:
            several = len(spec.indices) > 1
            self.labels[factor_name(name)] = (
                self.labels[name][0] if several else "Indexfaktor",
                "",
            )
        sections: dict[str, Mapping[str, schema.Rule]] = {
            "rules": rules,
            "one_time": spec.one_time,
            "yearly": spec.yearly,
            "third_party": spec.third_party,
            "subsidies": spec.subsidies,
        }
        for section, entries in sections.items():
            self._declare(section, entries)
        _refuse_too_many_rows(sections)
        self.rules = {
            name: Rule(f"{section}.{name}", rule, self._unit_of)
            for section, entries in sections.items()
            for name, rule in entries.items()
        }
        formulas = [branch.formula for rule in self.rules.values() for branch in rule.branches]
        literals = {n: read_price(n) for f in formulas for n in f.names if is_literal(n)}
        self.labels |= dict.fromkeys(literals, ("", ""))
        self.conditions = {
            name: self._condition(self.rules[name].key, charge.when)
            for name, charge in self.charges.items()
            if charge.when is not None
        }
        self.offered = {
            name: self._condition(f"options.{name}", option.when)
            for name, option in spec.options.items()
            if option.when is not None
        }
        self.notes = [
            self._note(f"notes.{name}", note)
            for name, note in (notes | spec.notes).items()
            if note.text
        ]
        self.needs: dict[str, frozenset[str]] = {}
        self._depth: dict[str, int] = {}
        for name in self.rules:
            self._resolve(name, ())
        self._check_references()
        self._check_questions()
        self.guides = {n for n, entry in (values | self.charges).items() if entry.guide}
        self._set({name: entry.value for name, entry in self.settable.items()} | literals)

    def revised(self, revision: schema.RevisionFile, file: str) -> "Tariff":
        self._require("set", revision.set, self.settable)
        for name, price in revision.set.items():
            value = price.low if isinstance(price, Range) else price
            if name in self.spec.indices and not (isinstance(price, Decimal) and price > 0):
                raise Problem("Must be above {limit}.", limit=0).at(f"set.{name}")
            if isinstance(value, Decimal) and value < 0 <= (self.constants[name] or 0):
                raise Problem("Must be at least {limit}.", limit=0).at(f"set.{name}")
        tariff = self._from(revision.valid_from, revision.reason, revision.set)
        tariff.file, tariff.revision, tariff.revised_on = file, revision, revision.valid_from
        return tariff

    @cached_property
    def endings(self) -> dict[date, list[str]]:
        """By the first day without them, the lines and values that end."""
        found: dict[date, list[str]] = {}
        for name, entry in (self.spec.values | self.charges).items():
            if entry.until:
                found.setdefault(entry.until + timedelta(days=1), []).append(name)
        return found

    def after_ending(self, day: date) -> "Tariff":
        names, values = self.endings[day], self.spec.values
        tariff = self._from(day, "", {n: values[n].then for n in names if n in values})
        tariff.revision, tariff.ended = None, self.ended.union(names)
        return tariff

    def _from(self, day: date, reason: Text, prices: Mapping[str, Price | None]) -> "Tariff":
        tariff = copy.copy(self)
        tariff.valid_from, tariff.reason = day, reason
        tariff._set({**self.prices, **prices})
        return tariff

    @property
    def is_version(self) -> bool:
        """As its file has it, before any revision or ending."""
        return not (self.revision or self.ended)

    def checksum(self) -> str:
        """Of all that decides an amount. Confirmations store it, so it must never change."""
        rules = {
            name: rule.spec.model_dump(exclude=_WORDING, exclude_defaults=True)
            for name, rule in self.rules.items()
            if name in self.spec.rules or name in self.charges
        }
        prices = {n: str(self.prices[n]) for n in (*self.spec.values, *self.spec.indices)}
        bases = {name: index.base for name, index in self.spec.indices.items()}
        state = json.dumps(
            [rules, prices, bases, self.spec.vat_included], default=str, sort_keys=True
        )
        return hashlib.sha256(state.encode()).hexdigest()[:16]

    def vat_included(self, line: str) -> Decimal | None:
        """The rate of VAT that the line's formula has in it."""
        charge = self.charges[line]
        rate = self.spec.vat_included if charge.vat_included is None else charge.vat_included
        own = line in self.spec.one_time or line in self.spec.yearly
        return rate if rate and own and charge.vat else None

    def uses(self, name: str) -> bool:
        """Whether any line depends on this figure."""
        return any(name in self.needs[charge] for charge in self.charges)

    def factor(self, index: str, value: Decimal | None) -> Decimal:
        spec = self.spec.indices[index]
        if value is None or abs(value - spec.base) <= spec.threshold:
            return ONE
        return ARITHMETIC.divide(value, spec.base)

    def _set(self, prices: Mapping[str, Price | None]) -> None:
        self.prices = prices
        self.ranges = {name: p for name, p in prices.items() if isinstance(p, Range)}
        self.bases = {name: p for name, p in prices.items() if isinstance(p, str)}
        fixed = {name: p if isinstance(p, Decimal) else None for name, p in prices.items()}
        fixed |= {name: ends.low for name, ends in self.ranges.items()}
        fixed |= {factor_name(name): self.factor(name, fixed[name]) for name in self.spec.indices}
        unanswered = [*self.spec.options, *(self._flags - FLAGS), UNKNOWN]
        self.constants: dict[str, Decimal | None] = fixed | dict.fromkeys(unanswered)
        highs = {name: ends.high for name, ends in self.ranges.items()}
        self.figures = {
            name: Figure(name, self.labels[name][0], value, self.labels[name][1], highs.get(name))
            for name, value in fixed.items()
        }

    def _unit_of(self, name: str) -> str:
        return self.labels[name][1] if name in self.labels else ""

    def _declare(self, section: str, entries: Mapping[str, schema.Labelled]) -> None:
        for name, entry in entries.items():
            if name in self.labels or name in FLAGS or keyword.iskeyword(name):
                raise Problem("This name is taken. Choose another.").at(f"{section}.{name}")
            self.labels[name] = (entry.label or name, entry.unit)

    def _require(self, key: str, names: Iterable[str | None], known: Iterable[str]) -> None:
        known = set(known)
        for name in names:
            if name is not None and name not in known:
                raise unknown_name(name, known).at(key)

    def _condition(self, key: str, text: str) -> Condition:
        with at_key(f"{key}.when"):
            condition = Condition(text)
        self._require(f"{key}.when", condition.names, self.labels.keys() | self._flags)
        return condition

    def _note(self, key: str, note: schema.Note) -> Note:
        self._require(f"{key}.text", gaps(note.text), self.labels)
        when = None if note.when is None else self._condition(key, note.when)
        names = gaps(note.text)
        plain = None if names else Remark(note.kind, note.text, (), note.source)
        return Note(key, note, when, plain)

    def _resolve(self, name: str, path: tuple[str, ...]) -> None:
        """Record all that a rule depends on, refusing cycles and very long chains."""
        if name in self.needs or name not in self.rules:
            return
        rule = self.rules[name]
        if name in path:
            circle = " → ".join((*path[path.index(name) :], name))
            raise Problem("These depend on each other: {circle}", circle=circle).at(rule.key)
        direct = sorted(rule.names.union(getattr(self.conditions.get(name), "names", ())))
        if (between := rule.spec.between) and between.isidentifier():
            self._require(f"{rule.key}.between", [between], [*self.labels, *BETWEEN])
        self._require(rule.key, direct, self.labels.keys() | self._flags)
        self._require(f"{rule.key}.by", [rule.by], self.labels)
        if len(path) <= MAX_CHAIN:
            for other in direct:
                self._resolve(other, (*path, name))
        self._depth[name] = 1 + max((self._depth.get(other, 0) for other in direct), default=0)
        if max(len(path), self._depth[name]) > MAX_CHAIN:
            raise Problem("More than {limit} rules build on each other.", limit=MAX_CHAIN).at(
                rule.key
            )
        self.needs[name] = frozenset(direct).union(*(self.needs.get(n, ()) for n in direct))

    def _check_references(self) -> None:
        spec = self.spec
        for name, charge in self.charges.items():
            named = [charge.quantity, *gaps(charge.open), *gaps(charge.note)]
            self._require(self.rules[name].key, named, self.labels)
        for day, names in self.endings.items():
            if day <= self.valid_from:
                raise Problem("Must be at least {limit}.", limit=self.valid_from).at(
                    f"{names[0]}.until"
                )
        self._require("unusual", spec.unusual, self.labels)
        for topic, answer in spec.info.items():
            self._require(f"info.{topic}.text", gaps(answer.text), self.settable)
            if not answer.question:
                self._require(f"info.{topic}", [topic], INFO_TOPICS)
        self._require("changes", spec.changes.filing_date_decides, spec.one_time)
        self._require("proposals", spec.proposals, spec.values)
        if change := spec.capacity_change:
            self._require("capacity_change.difference_of", change.difference_of, spec.one_time)
            self._require("capacity_change.flat_fee", [change.flat_fee], spec.values)
            self._require("capacity_change.text", gaps(change.text), self.settable)
        if spec.termination:
            self._require("termination.text", gaps(spec.termination.text), ())

    def _check_questions(self) -> None:
        spec = self.spec
        own = [r for name, r in self.rules.items() if name in spec.rules or name in self.charges]
        conditions = [*self.conditions.values(), *self.offered.values()]
        conditions += [note.when for note in self.notes if note.when]
        used = set[str]().union(*(rule.names for rule in own), *(c.names for c in conditions))
        for question in spec.leave_out:
            if needed := sorted(QUESTIONS[question] & used):
                problem = Problem("The tariff uses «{name}», so it must ask.", name=needed[0])
                raise problem.at("leave_out")
        for name, option in spec.options.items():
            nameless = next(
                (choice.name for choice in option.choices if choice.value is None), None
            )
            for rule in own if nameless else ():
                if rule.by == name or any(name in b.formula.names for b in rule.branches):
                    raise Problem(
                        "The choices of «{name}» have no value to calculate with. Give each one, "
                        'or use cases: when = "{name} is {choice}"',
                        name=name,
                        choice=nameless,
                    ).at(rule.key)
