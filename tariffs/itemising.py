"""From the numbers on a sheet to what an estimate shows: lines, their working, and remarks."""

from collections.abc import Iterable, Mapping
from decimal import Decimal, DecimalException

from tariffs.building import Building
from tariffs.money import ONE, vat_factor
from tariffs.problems import Problem
from tariffs.result import Figure, Line, Remark, Step, Text, new_line
from tariffs.sheet import WITHOUT_VAT, Fixed, Sheet
from tariffs.tariff import Tariff

NO_LINES: Mapping[str, Line] = {}


class Itemiser:
    """Use it inside `localcontext(ARITHMETIC)`, since it has its sheet calculate what is missing.

    With a `dear` sheet, each figure that differs there is a range. The figures in lines' texts
    come from `texts`, if that is given.
    """

    __slots__ = ("_dear", "_figures", "_tariff", "_texts", "sheet")

    def __init__(
        self, sheet: Sheet, dear: Sheet | None = None, texts: "Itemiser | None" = None
    ) -> None:
        self.sheet = sheet
        self._tariff = sheet.tariff
        self._dear = dear
        self._texts = texts
        self._figures: dict[str, Figure] = {}

    @staticmethod
    def of(tariff: Tariff, building: Building, fixed: Fixed | None = None) -> "Itemiser":
        """An itemiser for a building whose price has no range."""
        itemiser = Itemiser(Sheet.of(tariff, building, fixed))
        if not fixed:
            itemiser._figures.update(tariff.figures)
        return itemiser

    def figure(self, name: str) -> Figure:
        """Each figure is made once, since many steps and remarks share it."""
        if name in self._figures:
            return self._figures[name]
        sheet = self.sheet
        label, unit = self._tariff.labels[name]
        value = sheet[name]
        figure = Figure(name, label, value, unit)
        if self._dear is not None:
            dear_value = self._dear[name]
            if value is not None and dear_value != value:
                figure = figure._replace(up_to=dear_value)
        if name in sheet.choices and sheet.choices[name].name:
            choice = sheet.choices[name]
            figure = figure._replace(value=None if choice.value is None else value)
            figure = figure._replace(choice=choice.label)
        self._figures[name] = figure
        return figure

    def answer(self, option: str) -> Figure:
        """The answer to one of the tariff's own questions, with the label of its choice."""
        choice = self.sheet.choices.get(option)
        return self.figure(option)._replace(choice=choice.label if choice else "")

    def lines(
        self, names: Iterable[str], explained: bool = True, ready: Mapping[str, Line] = NO_LINES
    ) -> tuple[Line, ...]:
        """Those of the lines that appear. Those in `ready` are taken from there as they are.

        Unless `explained`, a line has neither its working nor its note.
        """
        sheet = self.sheet
        lines = []
        for name in names:
            if name in ready:
                lines.append(ready[name])
            elif sheet[name] is None or name not in sheet.absent:
                lines.append(self.line(name, explained))
        return tuple(lines)

    def remarks(self) -> tuple[Remark, ...]:
        """The tariff's notes that apply, and then each default that was assumed."""
        sheet = self.sheet
        remarks = []
        for note in self._tariff.notes:
            try:
                if note.when and not note.when.holds(sheet):
                    continue
            except (DecimalException, Problem) as error:
                raise sheet.placed(error, f"{note.key}.when") from None
            spec = note.spec
            remarks.append(note.plain or self._remark(spec.kind, spec.text, note.gaps, spec.source))
        if sheet.assumed:
            remarks += self.defaults()
        return tuple(remarks)

    def defaults(self) -> list[Remark]:
        options = self._tariff.spec.options
        return [
            Remark("default", "", (self.answer(name),), options[name].source)
            for name in self.sheet.assumed
        ]

    def line(self, name: str, explained: bool) -> Line:
        """All fields are gathered first, since changing a field of a frozen `Line` is slow."""
        tariff = self._tariff
        line = tariff.lines[name]
        amount = self.sheet[name]
        printed = None
        if amount and line.vat_included:
            printed = (amount, line.vat_included)
            amount = self.sheet.net(name)
        working = self._working(name, printed) if explained else ()
        is_guide = bool(tariff.guides) and not tariff.guides.isdisjoint(self.sheet.way_to(name))
        if amount is None:
            return self.open_item(name, working, is_guide)
        remark = None
        if explained and line.note:
            remark = self._remark("note", line.note, line.note_gaps, line.source)
        if not (remark or is_guide or line.optional or printed):
            return new_line(name, line.label, amount, line.source, line.taxable, working)
        return new_line(
            name,
            line.label,
            amount,
            line.source,
            line.taxable,
            working,
            remark=remark,
            guide=is_guide,
            optional=line.optional,
            printed=printed,
        )

    def open_item(self, name: str, working: tuple[Step, ...] = (), is_guide: bool = False) -> Line:
        line = self._tariff.lines[name]
        quantity = self.figure(line.quantity) if line.quantity else None
        remark = None
        if line.open:
            remark = self._remark("open", line.open, line.open_gaps, line.source)
        return new_line(
            name,
            line.label,
            None,
            line.source,
            line.taxable,
            working,
            quantity,
            remark,
            deduction=line.is_deduction,
            basis=self.basis(name),
            guide=is_guide,
            optional=line.optional,
        )

    def basis(self, name: str) -> str:
        """The "on offer" or "at cost" of the nearest price that leaves the line open, if any."""
        bases = self._tariff.bases
        if bases:
            for figure in self.sheet.way_to(name):
                if figure in bases:
                    return bases[figure]
        return ""

    def _remark(self, kind: str, text: Text, gaps: tuple[str, ...], source: str) -> Remark:
        return Remark(kind, text, (self._texts or self)._figures_of(gaps), source)

    def _figures_of(self, names: tuple[str, ...]) -> tuple[Figure, ...]:
        """Most of them have been made already, and looking there first saves a call for each."""
        made = self._figures
        figures = []
        for name in names:
            figures.append(made[name] if name in made else self.figure(name))
        return tuple(figures)

    def _working(self, line: str, printed: tuple[Decimal, Decimal] | None) -> tuple[Step, ...]:
        steps: dict[str, Step] = {}
        if line in self.sheet.taken:
            self._add_steps(line, steps)
        if printed:
            _, rate = printed
            return (*steps.values(), self._step_without_vat(line, rate))
        return tuple(steps.values())

    def _add_steps(self, name: str, steps: dict[str, Step]) -> None:
        """Add the steps that lead to a calculated figure, with its own step last."""
        sheet = self.sheet
        tariff = self._tariff
        rule = tariff.rules[name]
        branch = sheet.taken[name]
        names = branch.formula.names
        inputs = (rule.by, *names) if rule.by else names
        for other in inputs:
            if other in sheet.taken:
                if other not in steps:
                    self._add_steps(other, steps)
            elif other in tariff.index_of_factor and sheet[other] != ONE:
                steps[other] = self._index_step(other)
        if sheet[name] is not None:
            figures = self._figures_of(names)
            steps[name] = Step(
                self.figure(name), branch.notation, figures, rule.source, branch.span
            )

    def _index_step(self, factor: str) -> Step:
        name = self._tariff.index_of_factor[factor]
        index = self._tariff.spec.indices[name]
        formula = f"{{0}} / {index.base:f}"
        return Step(self.figure(factor), formula, (self.figure(name),), index.source)

    def _step_without_vat(self, line: str, rate: Decimal) -> Step:
        net = Figure(f"{line}.net", WITHOUT_VAT, self.sheet.net(line), "CHF")
        if self._dear is not None and self._dear[line] != self.sheet[line]:
            net = net._replace(up_to=self._dear.net(line))
        return Step(net, f"{{0}} / {vat_factor(rate):f}", (self.figure(line),))
