"""How each line comes about: its formula, the numbers put in, and its paragraph."""

import re
from collections.abc import Iterable
from decimal import Decimal

from bot.documents import wording
from bot.messaging.markup import bold, lines, paragraphs, section
from locales.translator import Translator, translatable
from tariffs.money import InUnit, francs
from tariffs.result import Block, Costs, Figure, Line, Span, Step

_TOKEN = re.compile(r"\{(\d+)\}|(\d*\.?\d+)")
_INNERMOST = re.compile(r"([a-z]*)\(([^()]*)\)")
_BRACKETS = str.maketrans("()", "⟮⟯")
_BRACKETS_BACK = str.maketrans("⟮⟯", "()")
_ROUNDINGS = {
    "round": (translatable("{value} rounded"), translatable("{value} rounded to {step}")),
    "floor": (translatable("{value} rounded down"), translatable("{value} rounded down to {step}")),
    "ceil": (translatable("{value} rounded up"), translatable("{value} rounded up to {step}")),
}


def _call(tr: Translator, function: str, arguments: list[str]) -> str:
    first, *rest = arguments
    if function in _ROUNDINGS:
        value = f"({first})" if " " in first and first[0] != "⟮" else first
        return tr(_ROUNDINGS[function][len(rest)], value=value, step="".join(rest))
    if function in ("min", "max"):
        text, *limits = sorted(arguments, key=lambda argument: "{" not in argument)
        for limit in limits:
            if function == "max":
                text = tr("{value}, at least {limit}", value=text, limit=limit)
            else:
                text = tr("{value}, at most {limit}", value=text, limit=limit)
        return text
    if function == "part":
        low, high = rest
        return tr("the part of {value} from {low} to {high}", value=first, low=low, high=high)
    return f"√({first})" if function == "sqrt" else f"|{first}|"


def _spoken(tr: Translator, notation: str) -> str:
    """With words in place of functions: max({0}; 10) becomes "{0}, at least 10"."""
    while found := _INNERMOST.search(notation):
        text = _call(tr, found[1], found[2].split("; ")) if found[1] else found[0]
        alone = found[0] == notation or (found[1] in _ROUNDINGS and "; " not in found[2])
        if found[1] not in ("", "sqrt", "abs") and not alone:
            text = f"({text})"
        notation = notation[: found.start()] + text.translate(_BRACKETS) + notation[found.end() :]
    return notation.translate(_BRACKETS_BACK)


def formula(tr: Translator, notation: str, inputs: Iterable[str], unit: str = "") -> str:
    """The notation with its gaps filled. Bare numbers are written like the result, in `unit`."""
    gaps, spoken = list(inputs), _spoken(tr, notation)

    def write(token: re.Match[str]) -> str:
        if not token[1]:
            return tr.write(InUnit(Decimal(token[2]), unit))
        gap = gaps[int(token[1])]
        powered = spoken[token.end() : token.end() + 1] in ("²", "^") and " " in gap
        ranged = re.search(r"\d (bis|à|a|to) ", gap) and token[0] != spoken
        return f"({gap})" if powered or ranged or gap.startswith("−") else gap

    return _TOKEN.sub(write, spoken)


def span(tr: Translator, band: Span) -> str:
    lower, upper = (
        None if edge is None else tr.quantity(edge, band.unit) for edge in (band.lower, band.upper)
    )
    if lower and band.lower == band.upper:
        return tr("at {value}", value=lower)
    words = []
    if lower:
        inside = band.includes_lower
        words.append(tr("from {value}", value=lower) if inside else tr("over {value}", value=lower))
    if upper:
        inside = band.includes_upper
        words.append(
            tr("up to {value}", value=upper) if inside else tr("under {value}", value=upper)
        )
    return ", ".join(words)


def _value(tr: Translator, item: Figure) -> str:
    """Figures on the way keep their decimals, so that the reader arrives at the same Rappen."""
    exact = item.unit == "CHF" and item.value is not None and item.value == francs(item.value)
    if item.value is None or item.up_to is not None or exact:
        return wording.figure(tr, item if item.value is None else item._replace(choice=""))
    if item.unit == "CHF":
        return tr.currency(tr.number(item.value, money=True))
    return tr.quantity(item.value, item.unit, places=4 if item.unit else 8)


def _simplified(step: Step) -> str:
    """Without what changes nothing here: an index factor of 1, or rounding a whole number."""
    text = step.formula
    for n, item in enumerate(step.inputs):
        if item.name.startswith("factor(") and item.value == 1:
            text = re.sub(rf" × \{{{n}\}}(?![²^])", "", text)
        elif item.value is not None and item.value == int(item.value):
            text = re.sub(rf"(?:round|floor|ceil)\((\{{{n}\}})\)", r"\1", text)
    return text


def equation(tr: Translator, step: Step) -> list[str]:
    """The formula in words, with numbers, and its result; whatever would repeat is left out."""
    result, unit, notation = _value(tr, step.result), step.result.unit, _simplified(step)
    if not re.search(r"[^\d.{}]", notation):
        return [result]
    names = (tr.tariff_text(item.label) or _value(tr, item) for item in step.inputs)
    in_words = formula(tr, notation, names, unit)
    in_numbers = formula(tr, notation, (_value(tr, item) for item in step.inputs), unit)
    if re.fullmatch(r"(min|max)\([^ ]*; [^ ]*\)", notation):
        in_words = in_numbers  # "Load, at least Minimum load" would say nothing
    return list(dict.fromkeys((in_words, in_numbers, result)))


def heading(tr: Translator, step: Step, *, source: bool = True) -> str:
    details = (step.span and span(tr, step.span), source and step.source)
    return wording.cited(tr.tariff_text(step.result.label), "; ".join(d for d in details if d))


def steps(tr: Translator, line: Line) -> list[str]:
    """One sentence for each step."""
    return [" = ".join((heading(tr, step), *equation(tr, step))) for step in line.working]


def _line(tr: Translator, line: Line, shown: set[str]) -> str:
    title = f"{wording.label(tr, line)}: {wording.amount(tr, line)}"
    parts = [wording.cited(bold(title), line.source)]
    for step in line.working:
        if step.result.name not in shown:
            shown.add(step.result.name)
            sides = equation(tr, step)
            name = heading(tr, step, source=step.source != line.source)
            if len(sides) > 1:
                parts.append("\n   = ".join((f"▸ {name}", *sides)))
            elif step.result.name != line.id or step.span:
                parts.append(f"▸ {name} = {sides[0]}")
    if line.amount is None:
        parts.append(wording.open_item(tr, line))
    return lines(*parts)


def _sum(tr: Translator, title: str, block: Block, rate: Decimal) -> str:
    if not wording.has_amounts(block):
        return ""
    taxable = sum((line.amount for line in block.lines if line.amount and line.taxable), Decimal(0))
    net, vat = wording.sums(tr, block)
    if not (block.upper or any(line.printed for line in block.lines)):
        vat = f"{wording.percent(tr, rate)} × {tr.money(taxable)} = {vat}"
    return lines(
        bold(f"{title}: {wording.total(tr, block)}"),
        f"{tr('Net')}: {net}\n{tr('VAT')}: {vat}" if block.vat else "",
        f"{tr('Rounding')}: {tr.money(block.rounding)}" if block.rounding else "",
    )


def working_text(tr: Translator, costs: Costs) -> str:
    shown: set[str] = set()
    parts = [lines(bold(tr("Calculation")), costs.title)]
    for title, block in (tr("One-time total"), costs.one_time), (tr("Yearly total"), costs.yearly):
        parts += [_line(tr, line, shown) for line in block.lines]
        parts.append(_sum(tr, title, block, costs.vat_rate))
    return paragraphs(*parts, section(tr("Good to know"), wording.remarks(tr, costs, "detail")))
