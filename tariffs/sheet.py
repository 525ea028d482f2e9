"""The figures of one building under one tariff, each calculated when it is first needed."""

from collections.abc import Collection, Mapping, Set
from decimal import Decimal, DecimalException, Overflow
from typing import Any

from tariffs.building import Building
from tariffs.choices import price_name
from tariffs.formula import arithmetic_problem, choice_name
from tariffs.literals import LARGEST
from tariffs.money import NO_FRANCS, ONE, francs, vat_factor
from tariffs.problems import Problem, unknown_name
from tariffs.rules import Branch
from tariffs.schema import Choice
from tariffs.tariff import Tariff

# German, like all tariff text.
WITHOUT_VAT = "Betrag ohne MWST"

Answers = Mapping[str, Decimal | str]
"""Answers to a tariff's own questions."""
Fixed = Mapping[str, Decimal | None]
"""Figures that take the place of the tariff's own. None makes one unknown."""


class Sheet(dict[str, Any]):
    """Looking up a rule calculates it, and looking up a line gives its rounded amount.

    Make one with `Sheet.of`, and use it inside `localcontext(ARITHMETIC)`. It is a dict, so that
    a formula reads a figure that is already there without calling any Python.
    """

    __slots__ = ("absent", "assumed", "choices", "taken", "tariff")

    def __init__(self, tariff: Tariff, figures: Mapping[str, Any]) -> None:
        self.update(figures)
        self.tariff = tariff
        self.taken: dict[str, Branch] = {}
        """The branch that each calculated rule has taken."""
        self.absent: set[str] = set()
        """The calculated lines that do not appear for this building. Their amount is zero."""
        self.choices: dict[str, Choice] = {}
        """What was chosen, for each of the tariff's questions that has choices."""
        self.assumed: list[str] = []
        """The questions whose default stands in for an answer."""

    @classmethod
    def of(cls, tariff: Tariff, building: Building, fixed: Fixed | None = None) -> "Sheet":
        sheet = cls(tariff, tariff.constants)
        sheet.update(building.figures())
        if fixed:
            sheet.update(fixed)
        if building.options or tariff.defaults:
            sheet._take_answers(building.options, fixed or ())
        return sheet

    def changed(self, figures: Mapping[str, Decimal], affected: Set[str]) -> "Sheet":
        """A copy with other figures, which calculates only the `affected` rules again."""
        sheet = Sheet(self.tariff, self)
        sheet.update(figures)
        sheet.taken.update(self.taken)
        for name in affected:
            sheet.pop(name, None)
            sheet.taken.pop(name, None)
        sheet.absent = self.absent - affected
        sheet.choices = self.choices
        sheet.assumed = self.assumed
        return sheet

    def __missing__(self, name: str) -> Decimal | None:
        """Calculate a rule or a line. An estimate spends most of its time here."""
        tariff = self.tariff
        rule = tariff.rules[name]
        value = None
        try:
            applies = tariff.conditions[name].holds(self) if name in tariff.conditions else True
            if applies is False or name in tariff.ended:
                self.absent.add(name)
                value = NO_FRANCS
            elif applies and (branch := rule.only_branch or rule.pick(self)):
                self.taken[name] = branch
                value = branch.formula.evaluate(self)
                if value is not None and name in tariff.lines:
                    if abs(value) > LARGEST:
                        raise Overflow
                    value = francs(value, tariff.lines[name].rounding_step)
        except (DecimalException, Problem) as error:
            raise self.placed(error, rule.key) from None
        self[name] = value
        return value

    def net(self, line: str) -> Decimal | None:
        """A line's amount without VAT."""
        amount: Decimal | None = self[line]
        rate = self.tariff.vat_included(line)
        return francs(amount / vat_factor(rate)) if amount and rate else amount

    def offers(self, option: str) -> bool:
        """Whether one of the tariff's own questions applies to this building."""
        when = self.tariff.offered.get(option)
        try:
            return when is None or bool(when.holds(self))
        except (DecimalException, Problem) as error:
            raise self.placed(error, f"options.{option}.when") from None

    def way_to(self, name: str) -> list[str]:
        """A calculated figure and all that its formula has taken in, the nearest first."""
        found = [name]
        for figure in found:
            if figure in self.taken:
                found += [other for other in self.taken[figure].formula.names if other not in found]
        return found

    def branches_to(self, name: str) -> list[Branch | None]:
        """The branch that was taken for each figure on the way to this one."""
        return [self.taken.get(figure) for figure in self.way_to(name)]

    def placed(self, error: DecimalException | Problem, key: str) -> Problem:
        """The error as a problem that names its file and key, unless it names them already."""
        problem = error if isinstance(error, Problem) else arithmetic_problem(error)
        if problem.file:
            return problem
        return problem.at(key).in_file(self.tariff.file)

    def _take_answers(self, answers: Answers, fixed: Collection[str]) -> None:
        for name, answer in answers.items():
            self._take_answer(name, answer)
            self._forget_rules(but=fixed)
        for name, default in self.tariff.defaults.items():
            if name not in answers and self.offers(name):
                self._take_answer(name, default)
                self._forget_rules(but=fixed)
                self.assumed.append(name)
        for name in answers:
            if not self.offers(name):
                raise Problem("This does not apply to such a building.").at(name)

    def _take_answer(self, name: str, answer: Decimal | str) -> None:
        options = self.tariff.spec.options
        if name not in options:
            raise unknown_name(name, options)
        option = options[name]
        self[name] = option.checked(name, answer)
        if chosen := option.choice(answer):
            self.choices[name] = chosen
            if chosen.value is None:
                self[name] = ONE
            elif chosen.name:
                self[name] = self[price_name(name, chosen.name)]
            else:
                self[name] = chosen.value
            for choice in option.choices:
                if choice.name:
                    self[choice_name(name, choice.name)] = choice is chosen

    def _forget_rules(self, but: Collection[str]) -> None:
        """A question's condition may have calculated rules before the last answer was known."""
        for name in self.keys() & self.tariff.rules.keys():
            if name not in but:
                del self[name]
        self.absent.clear()
        self.taken.clear()
