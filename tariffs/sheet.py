"""The figures of one building under one tariff, each calculated when first needed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal, DecimalException, Overflow
from typing import Any

from tariffs.building import Building
from tariffs.formula import arithmetic_problem, choice_name, factor_name
from tariffs.literals import LARGEST
from tariffs.money import NO_FRANCS, ONE, francs
from tariffs.problems import Problem, unknown_name
from tariffs.result import Figure, Line, Remark, Step, Text
from tariffs.rules import Branch
from tariffs.schema import Choice
from tariffs.tariff import Note, Tariff, gaps

# German, like all tariff text.
WITHOUT_VAT = "Betrag ohne MWST"


class Sheet(dict[str, Any]):
    """Use inside `localcontext(ARITHMETIC)`. A line's name gives its rounded amount."""

    def __init__(
        self, tariff: Tariff, building: Building, fixed: Mapping[str, Decimal] | None = None
    ) -> None:
        super().__init__(tariff.constants)
        self.update(building.figures())
        self.tariff = tariff
        self.taken: dict[str, Branch] = {}
        self.dear: Sheet | None = None
        """The same at the dear end of the tariff's ranges."""
        self._absent: set[str] = set()
        self._figures = {} if tariff.ranges or fixed else dict(tariff.figures)
        self._choices: dict[str, Choice] = {}
        self._assumed: list[str] = []
        self.update(fixed or ())
        for name, answer in building.options.items():
            self._answer(name, answer)
        for name, option in tariff.spec.options.items():
            if name not in building.options and option.default is not None and self.offers(name):
                self._answer(name, option.default)
                self._assumed.append(name)
        for name in building.options:
            if not self.offers(name):
                raise Problem("This does not apply to such a building.").at(name)

    def _answer(self, name: str, answer: Decimal | str) -> None:
        if not (option := self.tariff.spec.options.get(name)):
            raise unknown_name(name, self.tariff.spec.options)
        self[name] = option.checked(name, answer)
        if chosen := option.choice(answer):
            self._choices[name] = chosen
            self[name] = ONE if chosen.value is None else chosen.value
            self.update({choice_name(name, c.name): c is chosen for c in option.choices if c.name})
        for evaluated in self.keys() & self.tariff.rules.keys():  # for a condition, without it
            del self[evaluated]
        self._absent.clear()
        self.taken.clear()

    def offers(self, option: str) -> bool:
        when = self.tariff.offered.get(option)
        try:
            return when is None or bool(when.holds(self))
        except (DecimalException, Problem) as error:
            raise self._placed(error, f"options.{option}.when") from None

    def __missing__(self, name: str) -> Decimal | None:
        tariff = self.tariff
        rule = tariff.rules[name]
        value = None
        try:
            condition = tariff.conditions.get(name)
            applies = condition is None or condition.holds(self)
            if applies is False or name in tariff.ended:
                self._absent.add(name)
                value = NO_FRANCS
            elif applies and (branch := rule.pick(self)):
                self.taken[name] = branch
                value = branch.formula.evaluate(self)
                if value is not None and (charge := tariff.charges.get(name)):
                    if abs(value) > LARGEST:
                        raise Overflow
                    value = francs(value, charge.round_to or tariff.spec.rounding.lines)
        except (DecimalException, Problem) as error:
            raise self._placed(error, rule.key) from None
        self[name] = value
        return value

    def _placed(self, error: DecimalException | Problem, key: str) -> Problem:
        problem = error if isinstance(error, Problem) else arithmetic_problem(error)
        return problem if problem.file else problem.at(key).in_file(self.tariff.file)

    def _applies(self, note: Note) -> bool:
        try:
            return note.when is None or bool(note.when.holds(self))
        except (DecimalException, Problem) as error:
            raise self._placed(error, f"{note.key}.when") from None

    def figure(self, name: str) -> Figure:
        if (figure := self._figures.get(name)) is None:
            label, unit = self.tariff.labels[name]
            figure = Figure(name, label, self[name], unit)
            if self.dear and None not in (self[name], self.dear[name]):
                figure = figure._replace(
                    up_to=self.dear[name] if self.dear[name] != self[name] else None
                )
            if (choice := self._choices.get(name)) and choice.name:
                figure = figure._replace(value=choice.value, choice=choice.label)
            self._figures[name] = figure
        return figure

    def answer(self, option: str) -> Figure:
        choice = self._choices.get(option)
        return self.figure(option)._replace(choice=choice.label if choice else "")

    def net(self, name: str) -> Decimal | None:
        """A line's amount without VAT, or any other figure."""
        value: Decimal | None = self[name]
        rate = name in self.tariff.charges and self.tariff.vat_included(name)
        return francs(value / (1 + rate / 100)) if value and rate else value

    def lines(self, names: Iterable[str], *, explained: bool = True) -> tuple[Line, ...]:
        lines, dear = [], self.dear or self
        for name in names:
            amounts = self[name], dear[name]
            if name in self._absent and name in dear._absent:
                continue
            line = self._line(name, explained)
            if None in amounts:
                line = (self if amounts[0] is None else dear)._opened(line)
            elif amounts[0] != amounts[1]:
                line = replace(line, upper=dear._line(name, explained=False))
            lines.append(line)
        return tuple(lines)

    def _line(self, name: str, explained: bool) -> Line:
        tariff, charge, amount = self.tariff, self.tariff.charges[name], self[name]
        steps: dict[str, Step] = {}
        if explained:
            self._working(name, steps)
        line = Line(name, charge.label, amount, charge.source, charge.vat, (*steps.values(),))
        if amount and (rate := tariff.vat_included(name)):
            net = Figure(f"{name}.net", WITHOUT_VAT, self.net(name), "CHF")
            if self.dear and self.dear[name] != amount:
                net = net._replace(up_to=self.dear.net(name))
            step = Step(net, f"{{0}} / {1 + rate / 100:f}", (self.figure(name),))
            working = (*line.working, step) if explained else ()
            line = replace(line, amount=net.value, printed=(amount, rate), working=working)
        if tariff.guides and not tariff.guides.isdisjoint(self._way_to(name)):
            line = replace(line, guide=True)
        if charge.optional:
            line = replace(line, optional=True)
        if charge.note and explained:
            line = replace(line, remark=self._remark("note", charge.note, charge.source))
        return line

    def _way_to(self, name: str) -> list[str]:
        """The figure, and all that its formula has taken in."""
        found = [name]
        for figure in found:
            names = self.taken[figure].formula.names if figure in self.taken else ()
            found += [other for other in names if other not in found]
        return found

    def _remark(self, kind: str, text: Text, source: str) -> Remark:
        return Remark(kind, text, tuple(map(self.figure, gaps(text))), source)

    def _opened(self, line: Line) -> Line:
        tariff = self.tariff
        charge, branches = tariff.charges[line.id], tariff.rules[line.id].branches
        bases = (tariff.bases[name] for name in self._way_to(line.id) if name in tariff.bases)
        return replace(
            line,
            amount=None,
            printed=None,
            quantity=self.figure(charge.quantity) if charge.quantity else None,
            remark=self._remark("open", charge.open, charge.source) if charge.open else None,
            deduction=any(branch.notation.lstrip("(").startswith("−") for branch in branches),
            basis=next(bases, "") if tariff.bases else "",
        )

    def remarks(self) -> tuple[Remark, ...]:
        notes = [
            note.plain or self._remark(note.spec.kind, note.spec.text, note.spec.source)
            for note in self.tariff.notes
            if self._applies(note)
        ]
        for name in self._assumed:
            source = self.tariff.spec.options[name].source
            notes.append(Remark("default", "", (self.answer(name),), source))
        return tuple(notes)

    def _working(self, name: str, steps: dict[str, Step]) -> None:
        """Add the steps that lead to a figure, its own last."""
        if (branch := self.taken.get(name)) is None:
            if name[-1] == ")" and self[name] != ONE:
                steps[name] = self._index_step(name)
            return
        rule, names = self.tariff.rules[name], branch.formula.names
        for other in (rule.by, *names) if rule.by else names:
            if other not in steps and (other in self.taken or other[-1] == ")"):
                self._working(other, steps)
        if self[name] is not None:
            inputs = tuple([self.figure(other) for other in names])
            steps[name] = Step(
                self.figure(name), branch.notation, inputs, rule.spec.source, branch.span
            )

    def _index_step(self, factor: str) -> Step:
        name = next(name for name in self.tariff.spec.indices if factor_name(name) == factor)
        index = self.tariff.spec.indices[name]
        return Step(
            self.figure(factor), f"{{0}} / {index.base:f}", (self.figure(name),), index.source
        )
