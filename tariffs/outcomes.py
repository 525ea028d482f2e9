"""The ways in which some lines can turn out, over ranges and unanswered choices.

Every combination of answers is tried. For each, the ranges are tried at all combinations of
their ends, and on both sides of each point within them at which a calculation takes another
turn, such as the fee from which a rebate applies. The work is bounded: see the limits below.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, DecimalException
from functools import cache
from math import prod
from typing import NamedTuple

from tariffs.literals import Range
from tariffs.money import ONE, RAPPEN, rounded
from tariffs.problems import Problem
from tariffs.rules import Branch, Rule
from tariffs.sheet import Answers, Sheet
from tariffs.situation import NamedRange, Points, Sheets, Situation

_MOST_COMBINATIONS = 2048
"""Of answers, where each counts once more for every range that is tried with it."""
_MOST_TRIALS = 8192
"""For all combinations of answers together."""
_MOST_TRIALS_OF_RANGES = 512
"""For one combination of answers."""
_STEPS_IN_A_NARROW_RANGE = 1000
_GUESSES = 8
"""How often a turn is sought as if all were linear, before the stretch is simply halved."""
_HALF = Decimal("0.5")


@dataclass(frozen=True, slots=True, eq=False)
class Outcome:
    answers: Answers
    """What is taken for the unanswered questions."""
    points: Points
    sheets: Sheets
    amounts: dict[str, Decimal | None]
    """As the formulas give them. None is an open item."""


class _Course(NamedTuple):
    """Which way a calculation went at each band, comparison, minimum and maximum."""

    branches: list[Branch | None]
    gaps: dict[object, Decimal]

    def share_to_turn(self, other: "_Course") -> Decimal | None:
        """How far towards the other course the first turn seems to lie, or None if none does."""
        shares = [
            gap / (gap - other.gaps[key])
            for key, gap in self.gaps.items()
            if key in other.gaps and gap.compare(0) != other.gaps[key].compare(0)
        ]
        if shares:
            return min(shares)
        return None if self.branches == other.branches else _HALF


Worth = Callable[[Outcome, Sequence[str]], Decimal]
"""What some lines come to in an outcome."""


class Outcomes:
    """The outcomes of lines that have to be tried together, since the same things decide them."""

    def __init__(
        self, situation: Situation, names: Sequence[str], questions: Sequence[str], worth: Worth
    ) -> None:
        self.situation = situation
        self.names = names
        self.worth = worth
        self.inputs = frozenset().union(*map(situation.inputs, names))
        self.questions = [name for name in questions if name in self.inputs]

    def are_too_many(self) -> bool:
        if not self.questions:
            return False
        options = self.situation.tariff.spec.options
        combinations = prod(len(options[name].choices) for name in self.questions)
        first = self.outcome(next(self._answers({})), {})
        return combinations * (1 + len(self.ranges_in(first))) > _MOST_COMBINATIONS

    def all(self) -> list[Outcome]:
        combinations = list(self._answers({}))
        allowance = min(_MOST_TRIALS // len(combinations), _MOST_TRIALS_OF_RANGES)
        found = []
        for answers in combinations:
            found += _RangeSearch(self, answers, allowance).outcomes()
        return found

    def outcome(self, answers: Answers, points: Points) -> Outcome:
        """A line that cannot be calculated in this outcome is open in it."""
        amounts: dict[str, Decimal | None] = dict.fromkeys(self.names)
        try:
            sheets = self.situation.sheets(answers, points)
        except Problem:
            return Outcome(answers, points, self.situation.sheets({}, {}), amounts)
        for name in self.names:
            with suppress(Problem):
                amounts[name] = sheets.of(name)[name]
        return Outcome(answers, points, sheets, amounts)

    def ranges_in(self, outcome: Outcome) -> list[NamedRange]:
        """The ranges that the outcome rests on. Those in other bands and cases do not count."""
        found = []
        for sheet in outcome.sheets.both():
            tariff = sheet.tariff
            used = set(self.names)
            for name in self.inputs & tariff.offered.keys():
                used.update(tariff.offered[name].names)
            for name, rule in self._calculated(sheet):
                used.update(rule.picking_names)
                if name in tariff.conditions:
                    used.update(tariff.conditions[name].names)
                if name in sheet.taken:
                    used.update(sheet.taken[name].formula.names)
            found += [(name, ends) for name, ends in tariff.ranges.items() if name in used]
        return list(dict.fromkeys(found))

    def course_of(self, outcome: Outcome) -> _Course:
        course = _Course([], {})
        for day, sheet in enumerate(outcome.sheets.both()):
            for name, rule in self._calculated(sheet):
                branch = sheet.taken.get(name)
                course.branches.append(branch)
                parts = [sheet.tariff.conditions.get(name), branch.formula if branch else None]
                parts += [case.when for case in rule.branches]
                for turn in (turn for part in parts if part for turn in part.turns):
                    with suppress(Problem, DecimalException):
                        for position, gap in enumerate(turn(sheet)):
                            course.gaps[day, turn, position] = gap
        return course

    def _calculated(self, sheet: Sheet) -> list[tuple[str, Rule]]:
        rules = sheet.tariff.rules
        return [(name, rules[name]) for name in rules if name in sheet and name in self.inputs]

    def _answers(self, given: Answers) -> Iterator[Answers]:
        """Each way to answer the further questions. An answer can decide what else is asked."""
        question = self._next_question(given)
        if question is None:
            yield given
            return
        for choice in self.situation.tariff.spec.options[question].choices:
            yield from self._answers({**given, question: choice.answer})

    def _next_question(self, given: Answers) -> str | None:
        left = [name for name in self.questions if name not in given]
        if not left:
            return None
        with suppress(Problem):
            sheet = self.situation.sheets(given, {}).today
            return next(filter(sheet.offers, left), None)
        return None


class _RangeSearch:
    """The outcomes for one combination of answers."""

    def __init__(self, lines: Outcomes, answers: Answers, allowance: int) -> None:
        self._lines = lines
        self._answers = answers
        self._allowance = allowance
        self._tried: dict[frozenset[tuple[NamedRange, Decimal]], Outcome] = {}
        self._course_of = cache(lines.course_of)

    def outcomes(self) -> list[Outcome]:
        """Those at the ends of the ranges come first."""
        lowest = self._at({})
        ranges = self._lines.ranges_in(lowest)
        if 2 ** len(ranges) > self._allowance:
            self._try_each_by_itself(lowest, ranges)
        elif ranges:
            self._try_all(lowest)
        return list(self._tried.values())

    def _at(self, points: Points) -> Outcome:
        key = frozenset(points.items())
        if key not in self._tried:
            self._tried[key] = self._lines.outcome(self._answers, points)
        return self._tried[key]

    def _may_go_on(self) -> bool:
        return len(self._tried) < self._allowance

    def _try_each_by_itself(self, lowest: Outcome, ranges: list[NamedRange]) -> None:
        """For the total and for each line, raise all ranges that raise it, and then the others."""
        lines = self._lines
        highs = {(name, ends): ends.high for name, ends in ranges}
        alone = {one: self._at({one: high}) for one, high in highs.items()}
        for names in (lines.names, *([name] for name in lines.names)):
            start = lines.worth(lowest, names)
            rises = {one: lines.worth(outcome, names) - start for one, outcome in alone.items()}
            self._at({one: highs[one] for one in ranges if rises[one] >= 0})
            self._at({one: highs[one] for one in ranges if rises[one] < 0})

    def _try_all(self, lowest: Outcome) -> None:
        """Go from each outcome to the upper end of each range, and then look between the two."""
        to_leave = deque([lowest])
        left: set[Outcome] = set()
        stretches: deque[tuple[NamedRange, Outcome, Outcome]] = deque()
        while to_leave or (stretches and self._may_go_on()):
            if not to_leave:
                to_leave += self._beside_turns(*stretches.popleft())
                continue
            start = to_leave.popleft()
            if start in left:
                continue
            left.add(start)
            for one in self._lines.ranges_in(start):
                if one in start.points or not self._may_go_on():
                    continue
                _, ends = one
                end = self._at({**start.points, one: ends.high})
                to_leave.append(end)
                if self._lines.situation.over_choices:
                    stretches.append((one, start, end))

    def _beside_turns(
        self, one: NamedRange, low: Outcome, high: Outcome, guesses: int = _GUESSES
    ) -> list[Outcome]:
        """The outcomes on both sides of each turn between two that differ only in this range."""
        share = self._course_of(low).share_to_turn(self._course_of(high))
        if share is None or not self._may_go_on():
            return []
        _, ends = one
        step = _step_within(ends)
        first = low.points.get(one, ends.low)
        last = high.points[one]
        guess = rounded(first + (last - first) * (share if guesses > 0 else _HALF), step)
        point = min(max(guess, first + step), last - step)
        if not first < point < last:
            return [low, high]
        middle = self._at({**low.points, one: point})
        below = self._beside_turns(one, low, middle, guesses - 1)
        return below + self._beside_turns(one, middle, high, guesses - 1)


def _step_within(ends: Range) -> Decimal:
    """How closely a turn is approached: to the Rappen, or closer if the range is narrow."""
    fine = (ends.high - ends.low) / _STEPS_IN_A_NARROW_RANGE
    return min(RAPPEN, ONE.scaleb(fine.adjusted()))
