"""The figures of one building under one tariff, each calculated when first needed."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal, DecimalException, Overflow
from typing import Any

from tariffs.building import MAX_OPTION, Building, within
from tariffs.formula import arithmetic_problem, factor_name
from tariffs.literals import LARGEST
from tariffs.money import NO_FRANCS, ONE, francs
from tariffs.problems import Problem, unknown_name
from tariffs.result import Figure, Line, Remark, Step
from tariffs.rules import Branch
from tariffs.tariff import Note, Tariff, gaps


def checked_option(tariff: Tariff, name: str, value: Decimal) -> Decimal:
    if name not in tariff.spec.options:
        raise unknown_name(name, tariff.spec.options)
    option = tariff.spec.options[name]
    value = within(name, value, MAX_OPTION, option.unit, zero=True)
    allowed = [choice.value for choice in option.choices]
    if allowed and value not in allowed:
        raise unknown_name(str(value), map(str, allowed)).at(name)
    return value


class Sheet(dict[str, Any]):
    """Use inside `localcontext(ARITHMETIC)`. A line's name gives its rounded amount."""

    def __init__(self, tariff: Tariff, building: Building) -> None:
        super().__init__(tariff.constants)
        self.update(building.figures())
        for name, value in building.options.items():
            self[name] = checked_option(tariff, name, value)
        self.tariff = tariff
        self.taken: dict[str, Branch] = {}
        self._absent: set[str] = set()
        self._figures = dict(tariff.figures)
        for name in building.options:
            if not self.offers(name):
                raise Problem("This does not apply to such a building.").at(name)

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
            if applies is False:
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
            figure = self._figures[name] = Figure(name, label, self[name], unit)
        return figure

    def lines(self, names: Iterable[str], *, explained: bool = True) -> tuple[Line, ...]:
        lines = []
        for name in names:
            amount = self[name]
            if name in self._absent:
                continue
            charge = self.tariff.charges[name]
            steps: dict[str, Step] = {}
            if explained:
                self._working(name, steps)
            line = Line(name, charge.label, amount, charge.source, charge.vat, (*steps.values(),))
            lines.append(self._opened(line) if amount is None else line)
        return tuple(lines)

    def _opened(self, line: Line) -> Line:
        charge, branches = self.tariff.charges[line.id], self.tariff.rules[line.id].branches
        figures = tuple(map(self.figure, gaps(charge.open)))
        return replace(
            line,
            quantity=self.figure(charge.quantity) if charge.quantity else None,
            remark=Remark("open", charge.open, figures, charge.source) if charge.open else None,
            deduction=any(branch.notation.lstrip("(").startswith("−") for branch in branches),
        )

    def remarks(self) -> tuple[Remark, ...]:
        return tuple(
            n.plain
            or Remark(n.spec.kind, n.spec.text, tuple(map(self.figure, n.names)), n.spec.source)
            for n in self.tariff.notes
            if self._applies(n)
        )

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
