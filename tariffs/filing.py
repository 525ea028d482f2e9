"""The lines that stay as they were on the day on which an inquiry was filed."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from tariffs.agreed import fixed_figures
from tariffs.building import Building
from tariffs.money import NO_FRANCS, ZERO
from tariffs.problems import Problem
from tariffs.result import Line, Remark
from tariffs.sheet import Answers, Fixed, Sheet
from tariffs.tariff import Tariff

# German, like all tariff text.
UNKNOWN_ANSWER = (
    "Es gilt der Tarif vom Tag der Anfrage. Er kennt eine der Angaben zum Gebäude noch nicht."
)


class Filing:
    """The tariff of the filing day, and how its lines enter the calculation by a later one.

    A line whose price is agreed is not held. Use it inside `localcontext(ARITHMETIC)`.
    """

    def __init__(self, tariff: Tariff, later: Tariff, agreed: Mapping[str, Decimal]) -> None:
        self.tariff = tariff
        listed = [name for name in later.spec.changes.filing_date_decides if name not in agreed]
        self.held = [name for name in listed if name in tariff.spec.one_time]
        self.missing = [name for name in listed if name not in self.held]
        """The lines that did not exist yet, and so are not charged."""
        self.stand_ins = {name: list(fixed_figures(later, {name: ZERO})) for name in self.held}
        """The later tariff's figures that each held line decides: itself and any rule behind it."""
        self._later = later
        self._fixed = fixed_figures(tariff, agreed)

    def sheet(self, building: Building, figures: Fixed) -> Sheet:
        """The building on the filing day, with those of its answers that were asked for then.

        A line is open if it rests on an answer that could not be given then.
        """
        unknown = self._unknown_answers(building.options)
        left_open = dict.fromkeys(name for name in self.held if self._rests_on(name, unknown))
        fixed = {**figures, **self._fixed, **left_open}
        answers: dict[str, Decimal | str] = {}
        asked = self.tariff.spec.options
        waiting = [name for name in building.options if name in asked and name not in unknown]
        # An answer can decide whether another question is asked, so they are taken one by one.
        while True:
            sheet = Sheet.of(self.tariff, replace(building, options=answers), fixed)
            name = next(filter(sheet.offers, waiting), None)
            if name is None:
                return sheet
            waiting.remove(name)
            answers[name] = building.options[name]

    def figures(self, sheet: Sheet) -> Fixed:
        """What the held lines come to on the filing day's sheet, as the later tariff's figures."""
        figures: dict[str, Decimal | None] = dict.fromkeys(self.missing, NO_FRANCS)
        for line, names in self.stand_ins.items():
            net = sheet.net(line)
            if net is None:
                figures |= dict.fromkeys(names)
                continue
            figures |= fixed_figures(self._later, {line: net})
            # Where both tariffs write the figure alike, it is taken as it is and not rounded anew.
            if self.tariff.vat_included(line) == self._later.vat_included(line):
                for name in fixed_figures(self.tariff, {line: ZERO}).keys() & names:
                    figures[name] = sheet[name]
        return figures

    def explained(self, line: Line, answers: Answers) -> Line:
        """The line, with the reason if it is open because of an answer that was not known then."""
        if line.id in self.held and self._rests_on(line.id, self._unknown_answers(answers)):
            return replace(line, remark=Remark("open", UNKNOWN_ANSWER, (), line.source))
        return line

    def _rests_on(self, line: str, questions: list[str]) -> bool:
        return not self.tariff.needs[line].isdisjoint(questions)

    def _unknown_answers(self, answers: Answers) -> list[str]:
        """The questions that were asked then, but did not yet allow this answer."""
        unknown = []
        for name, option in self.tariff.spec.options.items():
            try:
                if name in answers:
                    option.checked(name, answers[name])
            except Problem:
                unknown.append(name)
        return unknown
