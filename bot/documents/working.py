"""How each line comes about: its formula, the numbers put in, and its paragraph."""

import re
from collections.abc import Iterable
from decimal import Decimal

from bot.documents import description, headline, wording
from bot.messaging.messages import Entry, Screen, Section
from locales.translator import Translator, translatable
from tariffs.money import ZERO, InUnit, francs
from tariffs.result import Block, Costs, Figure, Line, Span, Step

_GAP_OR_NUMBER = re.compile(r"\{(?P<gap>\d+)\}|(?P<number>\d*\.?\d+)")
_INNERMOST_BRACKETS = re.compile(r"(?P<function>[a-z]*)\((?P<inside>[^()]*)\)")
_RANGE = re.compile(r"\d (bis|à|a|to) ")
# Brackets that have been dealt with are swapped for look-alikes, so that the search passes them.
_HIDE_BRACKETS = str.maketrans("()", "⟮⟯")
_SHOW_BRACKETS = str.maketrans("⟮⟯", "()")
_PLACES_OF_A_QUANTITY = 4
_PLACES_OF_A_FACTOR = 8
# By function: its words without a step to round to, and with one.
_ROUNDINGS = {
    "round": (translatable("{value} rounded"), translatable("{value} rounded to {step}")),
    "floor": (translatable("{value} rounded down"), translatable("{value} rounded down to {step}")),
    "ceil": (translatable("{value} rounded up"), translatable("{value} rounded up to {step}")),
}


def _limited(tr: Translator, function: str, arguments: list[str]) -> str:
    """Writes min or max. The first argument with an input is the value, and the others limit it."""
    text, *limits = sorted(arguments, key=lambda argument: "{" not in argument)
    for limit in limits:
        if function == "max":
            text = tr("{value}, at least {limit}", value=text, limit=limit)
        else:
            text = tr("{value}, at most {limit}", value=text, limit=limit)
    return text


def _call_in_words(tr: Translator, function: str, arguments: list[str]) -> str:
    first, *rest = arguments
    if function in _ROUNDINGS:
        value = f"({first})" if " " in first and not first.startswith("⟮") else first
        without_step, with_step = _ROUNDINGS[function]
        return tr(with_step, value=value, step=rest[0]) if rest else tr(without_step, value=value)
    if function in ("min", "max"):
        return _limited(tr, function, arguments)
    if function == "part":
        low, high = rest
        return tr("the part of {value} from {low} to {high}", value=first, low=low, high=high)
    return f"√({first})" if function == "sqrt" else f"|{first}|"


def _needs_brackets(function: str, arguments: list[str]) -> bool:
    """Whether a function's words need brackets when they are part of a longer formula."""
    is_plain_rounding = function in _ROUNDINGS and len(arguments) == 1
    return not is_plain_rounding and function not in ("sqrt", "abs")


def _functions_in_words(tr: Translator, notation: str) -> str:
    """Puts words in place of functions: max({0}; 10) becomes "{0}, at least 10"."""
    while found := _INNERMOST_BRACKETS.search(notation):
        text = found[0]
        if function := found["function"]:
            arguments = found["inside"].split("; ")
            text = _call_in_words(tr, function, arguments)
            if found[0] != notation and _needs_brackets(function, arguments):
                text = f"({text})"
        before = notation[: found.start()]
        after = notation[found.end() :]
        notation = before + text.translate(_HIDE_BRACKETS) + after
    return notation.translate(_SHOW_BRACKETS)


def formula(tr: Translator, notation: str, inputs: Iterable[str], unit: str = "") -> str:
    """Fills the notation's gaps with the inputs. Bare numbers are written like one in `unit`."""
    fillings = list(inputs)
    in_words = _functions_in_words(tr, notation)

    def write(token: re.Match[str]) -> str:
        if token["number"]:
            return tr.write(InUnit(Decimal(token["number"]), unit))
        filling = fillings[int(token["gap"])]
        is_raised = in_words.startswith(("²", "^"), token.end()) and " " in filling
        is_range_in_a_term = _RANGE.search(filling) and token[0] != in_words
        if is_raised or is_range_in_a_term or filling.startswith("−"):
            return f"({filling})"
        return filling

    return _GAP_OR_NUMBER.sub(write, in_words)


def span(tr: Translator, band: Span) -> str:
    """Writes the limits of a band, such as "over 10 kW, up to 50 kW"."""
    words = []
    if band.lower is not None:
        lower = tr.quantity(band.lower, band.unit)
        if band.lower == band.upper:
            return tr("at {value}", value=lower)
        if band.includes_lower:
            words.append(tr("from {value}", value=lower))
        else:
            words.append(tr("over {value}", value=lower))
    if band.upper is not None:
        upper = tr.quantity(band.upper, band.unit)
        if band.includes_upper:
            words.append(tr("up to {value}", value=upper))
        else:
            words.append(tr("under {value}", value=upper))
    return ", ".join(words)


def _value(tr: Translator, item: Figure) -> str:
    """Writes a figure with its decimals, so that the reader arrives at the same Rappen."""
    if item.value is None:
        return wording.figure(tr, item)
    is_whole_rappen = item.unit == "CHF" and item.value == francs(item.value)
    if item.up_to is not None or is_whole_rappen:
        return wording.quantity(tr, item.value, item.up_to, item.unit)
    if item.unit == "CHF":
        return tr.currency(tr.number(item.value, money=True))
    places = _PLACES_OF_A_QUANTITY if item.unit else _PLACES_OF_A_FACTOR
    return tr.quantity(item.value, item.unit, places=places)


def _simplified(step: Step) -> str:
    """Leaves out what changes nothing here: an index factor of 1, or rounding a whole number."""
    text = step.formula
    for gap, item in enumerate(step.inputs):
        if item.name.startswith("factor(") and item.value == 1:
            text = re.sub(rf" × \{{{gap}\}}(?![²^])", "", text)
        elif item.value is not None and item.value == int(item.value):
            text = re.sub(rf"(?:round|floor|ceil)\((\{{{gap}\}})\)", r"\1", text)
    return text


def _equation(tr: Translator, step: Step) -> list[str]:
    """Writes the formula in words, then in numbers, then its result. Nothing is said twice."""
    result = _value(tr, step.result)
    notation = _simplified(step)
    has_operator = re.search(r"[^\d.{}]", notation)
    if not has_operator:
        return [result]
    unit = step.result.unit
    names = [tr.tariff_text(item.label) or _value(tr, item) for item in step.inputs]
    in_words = formula(tr, notation, names, unit)
    in_numbers = formula(tr, notation, [_value(tr, item) for item in step.inputs], unit)
    if re.fullmatch(r"(min|max)\([^ ]*; [^ ]*\)", notation):
        in_words = in_numbers  # "Load, at least Minimum load" would say nothing.
    return list(dict.fromkeys((in_words, in_numbers, result)))


def _step_name(tr: Translator, step: Step, *, with_source: bool = True) -> str:
    details = []
    if step.span:
        details.append(span(tr, step.span))
    if with_source:
        details.append(step.source)
    return wording.cited(tr.tariff_text(step.result.label), "; ".join(filter(None, details)))


def _ends_worked_apart(tr: Translator, line: Line) -> list[tuple[str, Line]]:
    """Both ends of a range with their titles, if they are not calculated in the same way."""
    upper = line.upper
    if not upper or not (line.answers or upper.answers or upper.working):
        return []
    ends = []
    for title, end in (tr("In the lowest total"), line), (tr("In the highest total"), upper):
        answers = [": ".join(description.option(tr, answer)) for answer in end.answers]
        ends.append((wording.cited(title, "; ".join(answers)), end))
    return ends


def _equations(tr: Translator, line: Line) -> list[str]:
    return [" = ".join((_step_name(tr, step), *_equation(tr, step))) for step in line.working]


def steps(tr: Translator, line: Line) -> list[str]:
    """Writes each step of a line's working as one equation."""
    found = []
    for title, end in _ends_worked_apart(tr, line):
        equations = _equations(tr, end) or [tr.money(end.amount or ZERO)]
        found += [f"{title}: {equation}" for equation in equations]
    return found or _equations(tr, line)


def _entries(tr: Translator, line: Line, shown: list[Step]) -> list[Entry]:
    """The line's steps. Those in `shown` are left out, and the others are added to it."""
    entries = []
    for step in line.working:
        if step in shown:
            continue
        shown.append(step)
        sides = _equation(tr, step)
        name = _step_name(tr, step, with_source=step.source != line.source)
        if len(sides) > 1:
            entries.append(Entry(bullet="▸", text=name, below=[f"= {side}" for side in sides]))
        elif step.result.name != line.id or step.span:
            entries.append(Entry(bullet="▸", text=f"{name} = {sides[0]}"))
    return entries


def _line_section(tr: Translator, line: Line, shown: list[Step]) -> Section:
    entries = []
    for title, end in _ends_worked_apart(tr, line):
        entries.append(Entry(text=f"{title}: {tr.money(end.amount or ZERO)}"))
        entries += _entries(tr, end, shown)
    return Section(
        title=wording.label(tr, line),
        amount=wording.amount(tr, line),
        source=line.source,
        entries=entries or _entries(tr, line, shown),
        text=wording.open_item(tr, line) if line.amount is None else "",
    )


def _total_section(tr: Translator, title: str, block: Block, vat_rate: Decimal) -> Section:
    if not wording.has_amounts(block):
        return Section()
    rows = []
    if block.vat:
        net, vat = wording.sums(tr, block)
        # With a range, or with prices that are printed with VAT, it is no simple product.
        if not (block.upper or any(line.printed for line in block.lines)):
            taxed = [line.amount for line in block.lines if line.amount and line.taxable]
            vat = f"{wording.percent(tr, vat_rate)} × {tr.money(sum(taxed, ZERO))} = {vat}"
        rows = [(tr("Net"), net), (tr("VAT"), vat)]
    if block.rounding:
        rows.append((tr("Rounding"), tr.money(block.rounding)))
    return Section(title=title, amount=wording.total(tr, block), rows=rows)


def working_screen(tr: Translator, costs: Costs) -> Screen:
    shown: list[Step] = []
    sections = []
    for title, block in (tr("One-time total"), costs.one_time), (tr("Yearly total"), costs.yearly):
        sections += [_line_section(tr, line, shown) for line in block.lines]
        sections.append(_total_section(tr, title, block, costs.vat_rate))
    sections.append(Section(text=headline.with_inflation(tr, costs.one_time, costs.yearly)))
    sections.append(Section(title=tr("Good to know"), items=wording.remarks(tr, costs, "detail")))
    return Screen(heading=tr("Calculation"), text=costs.title, sections=sections)


def working_text(tr: Translator, costs: Costs) -> str:
    return str(working_screen(tr, costs))
