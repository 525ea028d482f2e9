"""Lines and figures with both their ends, where ranges or unanswered choices leave them open."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from tariffs.itemising import NO_LINES, Itemiser
from tariffs.money import ZERO, vat_factor
from tariffs.outcomes import Outcome, Outcomes
from tariffs.result import Figure, Line, Remark
from tariffs.situation import Situation


class RangeItemiser(Itemiser):
    """Itemises the lines of a block for the two outcomes with its lowest and its highest total.

    Lines that nothing open connects are tried apart, so their combinations do not multiply.
    Its own sheet has the ranges at their lower ends and the questions unanswered.
    """

    __slots__ = ("_deciding", "_defaults", "_sheets", "_situation", "_vat_rate")

    def __init__(self, situation: Situation, vat_rate: Decimal = ZERO) -> None:
        self._situation = situation
        self._vat_rate = vat_rate
        self._sheets = situation.sheets({}, {})
        super().__init__(self._sheets.today)
        self._deciding: set[str] = set()
        """The unanswered questions on which a line's amount has turned out to depend."""
        self._defaults: list[Remark] = []

    def figure(self, name: str) -> Figure:
        """A figure from its least to its most. It is unknown if it is so in any outcome."""
        if name in self._figures:
            return self._figures[name]
        figure = super().figure(name)
        if name in self._situation.tariff.spec.options or not self._open_inputs(name):
            return figure
        (outcomes,) = self._groups([name])
        values = [outcome.amounts[name] for outcome in outcomes.all()]
        known = [value for value in values if value is not None]
        if len(known) == len(values):
            up_to = None if min(known) == max(known) else max(known)
            figure = figure._replace(value=min(known), up_to=up_to)
        else:
            figure = figure._replace(value=None)
        self._figures[name] = figure
        return figure

    def lines(
        self, names: Iterable[str], explained: bool = True, ready: Mapping[str, Line] = NO_LINES
    ) -> tuple[Line, ...]:
        found: dict[str, tuple[Line, ...]] = dict.fromkeys(names, ())
        uncertain = []
        for name in found:
            # A formula that fails even here is the tariff's fault, and is reported.
            self._sheets.of(name)[name]
            if self._open_inputs(name):
                uncertain.append(name)
            else:
                found[name] = Itemiser.lines(self._itemiser_of(name), [name], explained)
        for outcomes in self._groups(uncertain):
            found |= {line.id: (line,) for line in self._group_lines(outcomes, explained)}
        lines = [line for some in found.values() for line in some]
        if filing := self._situation.filing:
            lines = [filing.explained(line, self._situation.building.options) for line in lines]
        return tuple(lines)

    def remarks(self) -> tuple[Remark, ...]:
        """They also name the questions that decide the lines which have been itemised."""
        remarks = list(super().remarks())
        for default in self._defaults:
            if default not in remarks:
                remarks.append(default)
        for name, option in self._situation.tariff.spec.options.items():
            if name in self._deciding:
                remarks.append(Remark("unanswered", "", (self.figure(name),), option.source))
        return tuple(remarks)

    def _itemiser_of(self, name: str) -> Itemiser:
        sheet = self._sheets.of(name)
        return self if sheet is self.sheet else Itemiser(sheet)

    def _open_inputs(self, name: str) -> frozenset[str]:
        situation = self._situation
        return situation.inputs(name) & situation.open_names

    def _groups(self, names: Sequence[str]) -> Iterator[Outcomes]:
        """The lines, in groups that share neither a range nor a question.

        Where there are too many combinations, the line with the most questions is tried without
        answers. It then stays open, and no longer ties the others together.
        """
        situation = self._situation
        for group in self._connected(names):
            outcomes = Outcomes(situation, group, situation.questions, self._worth)
            if not outcomes.are_too_many():
                yield outcomes
                continue
            widest = max(group, key=lambda name: len(self._questions_of(name)))
            yield Outcomes(situation, [widest], (), self._worth)
            yield from self._groups([name for name in group if name != widest])

    def _connected(self, names: Sequence[str]) -> Iterator[list[str]]:
        inputs = {name: self._open_inputs(name) for name in names}
        left = list(names)
        while left:
            group = [left.pop(0)]
            for name in group:
                group += [other for other in left if inputs[other] & inputs[name]]
                left = [other for other in left if other not in group]
            yield group

    def _questions_of(self, name: str) -> list[str]:
        inputs = self._situation.inputs(name)
        return [question for question in self._situation.questions if question in inputs]

    def _worth(self, outcome: Outcome, names: Sequence[str]) -> Decimal:
        """What the lines come to with VAT, before the total is rounded."""
        total = ZERO
        for name in names:
            amount = outcome.amounts[name]
            if not amount:
                continue
            sheet = outcome.sheets.of(name)
            line = sheet.tariff.lines.get(name)
            spec = sheet.tariff.spec
            is_billed = name in spec.one_time or name in spec.yearly
            if line and is_billed and line.taxable and line.vat_included != self._vat_rate:
                amount = (sheet.net(name) or ZERO) * vat_factor(self._vat_rate)
            total += amount
        return total

    def _group_lines(self, group: Outcomes, explained: bool) -> Iterator[Line]:
        """A line that is open in any outcome is an open item, and counts in neither total."""
        outcomes = group.all()
        priced = []
        for name in group.names:
            if all(outcome.amounts[name] is not None for outcome in outcomes):
                priced.append(name)
            else:
                yield self._open_line(name, outcomes, explained)
        cheap = min(outcomes, key=lambda outcome: self._worth(outcome, priced))
        dear = max(outcomes, key=lambda outcome: self._worth(outcome, priced))
        for end in (cheap, dear):
            self._defaults += Itemiser(end.sheets.today).defaults()
        for name in priced:
            if any(name not in outcome.sheets.of(name).absent for outcome in outcomes):
                yield self._priced_line(name, outcomes, cheap, dear, explained)

    def _open_line(self, name: str, outcomes: list[Outcome], explained: bool) -> Line:
        open_in = [outcome for outcome in outcomes if outcome.amounts[name] is None]
        is_priced_in_some = len(open_in) < len(outcomes)
        for question in self._questions_of(name):
            was_tried = any(question in outcome.answers for outcome in outcomes)
            is_left_out = not was_tried and self.sheet.offers(question)
            if is_left_out or (was_tried and is_priced_in_some):
                self._deciding.add(question)
        if self._sheets.of(name)[name] is None:
            return self._itemiser_of(name).line(name, explained)
        basis = Itemiser(open_in[0].sheets.of(name)).basis(name)
        return replace(self._itemiser_of(name).open_item(name), basis=basis)

    def _priced_line(
        self, name: str, outcomes: list[Outcome], cheap: Outcome, dear: Outcome, explained: bool
    ) -> Line:
        amounts = {outcome.amounts[name] for outcome in outcomes}
        deciding = _deciding_questions(name, outcomes, self._questions_of(name))
        self._deciding.update(deciding)
        cheap_sheet = cheap.sheets.of(name)
        dear_sheet = dear.sheets.of(name)
        texts = self if cheap_sheet is cheap.sheets.today else None
        # One working with ranges in it is true of both ends only if they are calculated alike.
        is_alike = not deciding and cheap_sheet.branches_to(name) == dear_sheet.branches_to(name)
        at_dear_end = Itemiser(dear_sheet, texts=texts)
        at_cheap_end = Itemiser(cheap_sheet, dear_sheet if is_alike else None, texts)
        line = at_cheap_end.line(name, explained)
        if len(amounts) == 1:
            return line
        upper = at_dear_end.line(name, explained and not is_alike)
        if explained:
            line = replace(line, answers=_answers(cheap, deciding))
            upper = replace(upper, answers=_answers(dear, deciding))
        nets = [outcome.sheets.of(name).net(name) or ZERO for outcome in outcomes]
        line = replace(line, upper=upper, guide=line.guide or upper.guide)
        if line.ends != (min(nets), max(nets)):
            return replace(line, reach=(min(nets), max(nets)))
        return line


def _answers(outcome: Outcome, questions: Sequence[str]) -> tuple[Figure, ...]:
    itemiser = Itemiser(outcome.sheets.today)
    return tuple(itemiser.answer(name) for name in questions if name in outcome.answers)


def _deciding_questions(name: str, outcomes: list[Outcome], questions: list[str]) -> list[str]:
    """Those of the questions whose answer changes what the line can come to."""
    deciding = [question for question in questions if _differs_by(name, outcomes, [question])]
    if deciding or not _differs_by(name, outcomes, questions):
        return deciding
    return questions  # None decides by itself, but together they do.


def _differs_by(name: str, outcomes: list[Outcome], questions: list[str]) -> bool:
    """Whether the line's least or most amount differs between the answers to these questions."""
    amounts: dict[tuple[object, ...], list[Decimal]] = {}
    for outcome in outcomes:
        answers = tuple(outcome.answers.get(question) for question in questions)
        if any(answer is not None for answer in answers):
            amounts.setdefault(answers, []).append(outcome.amounts[name] or ZERO)
    return len({(min(some), max(some)) for some in amounts.values()}) > 1
