"""One version of a tariff, compiled: every name resolved, no cycles, ready to calculate."""

import copy
import keyword
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files

from tariffs import schema
from tariffs.building import FLAGS, INPUTS
from tariffs.formula import UNKNOWN, Condition, factor_name
from tariffs.money import ARITHMETIC, ONE
from tariffs.problems import Problem, at_key, unknown_name
from tariffs.result import Figure, Remark, Text
from tariffs.rules import BETWEEN, Rule

MAX_CHAIN = 20
MAX_ROWS = 3000
GAP = re.compile(r"\{(\w+)\}")
INFO_TOPICS = ("payment", "ownership", "term", "papers", "decision", "meter", "sale")


@cache
def common() -> schema.Definitions:
    text = files("tariffs").joinpath("common.toml").read_text("utf-8")
    return schema.Definitions.model_validate(tomllib.loads(text, parse_float=Decimal))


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
    names: tuple[str, ...]
    plain: Remark | None
    """The finished remark, if the text has no gaps."""


class Tariff:
    def __init__(self, spec: schema.TariffFile, file: str) -> None:
        self.spec = spec
        self.file = file
        self.valid_from = spec.valid_from
        self.revision: schema.RevisionFile | None = None
        self.charges = spec.one_time | spec.yearly
        own = spec.values.keys() | spec.rules.keys() | self.charges.keys()
        values = spec.values | {n: v for n, v in common().values.items() if n not in own}
        rules = spec.rules | {n: r for n, r in common().rules.items() if n not in own}
        self.settable: dict[str, schema.Value | schema.Index] = {**values, **spec.indices}
        self.labels: dict[str, tuple[Text, str]] = {**INPUTS, UNKNOWN: ("?", "")}
        self._declare("values", values)
        self._declare("indices", spec.indices)
        self._declare("options", spec.options)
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
        }
        for section, entries in sections.items():
            self._declare(section, entries)
        _refuse_too_many_rows(sections)
        self.rules = {
            name: Rule(f"{section}.{name}", rule, self._unit_of)
            for section, entries in sections.items()
            for name, rule in entries.items()
        }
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
            for name, note in (common().notes | spec.notes).items()
            if note.text
        ]
        self.needs: dict[str, frozenset[str]] = {}
        self._depth: dict[str, int] = {}
        for name in self.rules:
            self._resolve(name, ())
        self._check_references()
        self._set({name: entry.value for name, entry in self.settable.items()})

    def revised(self, revision: schema.RevisionFile, file: str) -> "Tariff":
        self._require("set", revision.set, self.settable)
        for name, value in revision.set.items():
            if name in self.spec.indices and value <= 0:
                raise Problem("Must be above {limit}.", limit=0).at(f"set.{name}")
            if value < 0 <= (self.constants[name] or 0):
                raise Problem("Must be at least {limit}.", limit=0).at(f"set.{name}")
        tariff = copy.copy(self)
        tariff.file, tariff.revision, tariff.valid_from = file, revision, revision.valid_from
        tariff._set({**self.constants, **revision.set})
        return tariff

    def uses(self, name: str) -> bool:
        """Whether any line depends on this figure."""
        return any(name in self.needs[charge] for charge in self.charges)

    def factor(self, index: str, value: Decimal | None) -> Decimal:
        spec = self.spec.indices[index]
        if value is None or abs(value - spec.base) <= spec.threshold:
            return ONE
        return ARITHMETIC.divide(value, spec.base)

    def _set(self, values: Mapping[str, Decimal | None]) -> None:
        fixed = {**values, **{factor_name(n): self.factor(n, values[n]) for n in self.spec.indices}}
        self.constants: dict[str, Decimal | None] = {
            **fixed,
            **dict.fromkeys([*self.spec.options, UNKNOWN]),
        }
        self.figures = {
            name: Figure(name, self.labels[name][0], value, self.labels[name][1])
            for name, value in fixed.items()
            if name not in self.spec.options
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
        self._require(f"{key}.when", condition.names, self.labels.keys() | FLAGS)
        return condition

    def _note(self, key: str, note: schema.Note) -> Note:
        self._require(f"{key}.text", gaps(note.text), self.labels)
        when = None if note.when is None else self._condition(key, note.when)
        names = gaps(note.text)
        plain = None if names else Remark(note.kind, note.text, (), note.source)
        return Note(key, note, when, names, plain)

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
        self._require(rule.key, direct, self.labels.keys() | FLAGS)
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
            self._require(self.rules[name].key, [charge.quantity, *gaps(charge.open)], self.labels)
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
