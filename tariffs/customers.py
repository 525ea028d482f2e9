"""For existing customers: what a change of capacity costs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffs import schema
from tariffs.building import FLAGS, Building
from tariffs.catalogue import Catalogue
from tariffs.formula import factor_name
from tariffs.money import NO_FRANCS, ZERO, francs, vat_factor
from tariffs.periods import add_years
from tariffs.plan import plan_for
from tariffs.pricing import block, price
from tariffs.problems import Problem
from tariffs.result import Block, Costs, Estimate, Figure, Indication, Line, Remark, Step, Text
from tariffs.tariff import Tariff, gaps

# German, like all tariff text.
TEXTS = {
    "change": "Leistungsänderung",
    "surcharge": "Nachzahlung",
    "refund": "Rückerstattung",
    "before": "Betrag bisher",
    "after": "Betrag neu",
    "silent": "Das Reglement sagt dazu nichts. Bitte fragen Sie beim Betreiber nach.",
    "no_old_tariff": "Der damalige Tarif ist nicht hinterlegt. Bitte fragen Sie beim Betreiber.",
    "building": "Gerechnet wie für ein bestehendes Mehrfamilienhaus mit Warmwasser.",
    "too_late": "Die Frist für eine Rückerstattung ist abgelaufen.",
    "falling": "In diesem Bereich sinkt die Gebühr mit der Leistung; es fällt nichts an.",
    "yearly": "Die jährliche Änderung gilt bei gleichem Wärmebezug von {kwh}.",
}


def require_connected(connected: date, on: date) -> None:
    if connected > on:
        raise Problem(
            "The date of connection, {connected}, lies after {date}.", connected=connected, date=on
        )


def capacity_change(
    catalogue: Catalogue, network: str, from_kw: Decimal, to_kw: Decimal, connected: date, on: date
) -> Costs:
    """What it costs to change the contracted load, while the yearly heat stays the same.

    `one_time` is the charge or, if negative, the refund. `yearly` is the change in yearly costs.
    While an index is unset, both are also priced at a recent value of it, except for a refund.
    """
    tariff = catalogue.tariff(network, on)
    vat_rate = catalogue.vat_rate(on)
    require_connected(connected, on)
    old = Building(kind="multi-family", new=False, hot_water=True, kw=from_kw, line=ZERO)
    # Ranges over a question's choices have no difference, since their ends may be other choices.
    before = price(tariff, old, on, vat_rate, over_choices=False)
    new = replace(old, kw=to_kw, kwh=before.kwh)
    after = price(tariff, new, on, vat_rate, over_choices=False)
    one_time: tuple[Line, ...] = ()
    indexed_one_time: tuple[Line, ...] = ()
    if old.kw != new.kw:
        one_time = _one_time_lines(catalogue, tariff, old, new, connected, on)
        indexed_one_time = _with_indexed_surcharge(tariff, one_time, before, after)
    yearly = _yearly_differences(before.yearly, after.yearly)
    indexed_yearly = _yearly_differences(_indexed(before.yearly), _indexed(after.yearly))
    return Costs(
        *plan_for(tariff).origin,
        date=on,
        vat_rate=vat_rate,
        one_time=_block(tariff, one_time, indexed_one_time, vat_rate),
        yearly=_block(tariff, yearly, indexed_yearly, vat_rate),
        remarks=tuple(_remarks(tariff, after, yearly)),
        indications=_indications(tariff, one_time),
        confirmed=catalogue.confirmed(network, on),
        language=tariff.spec.language,
    )


def _indexed(costs: Block) -> Block:
    return costs.indexed or costs


def _block(
    tariff: Tariff, lines: tuple[Line, ...], indexed: tuple[Line, ...], vat_rate: Decimal
) -> Block:
    """The lines with their totals, and with the `indexed` lines if those come to another."""
    costs = block(tariff, lines, vat_rate)
    recent = block(tariff, indexed, vat_rate)
    if not costs.complete or recent.outcome == costs.outcome:
        return costs
    return replace(costs, indexed=recent)


def _with_indexed_surcharge(
    tariff: Tariff, lines: tuple[Line, ...], before: Estimate, after: Estimate
) -> tuple[Line, ...]:
    """The one-time lines, with any surcharge at a recent value of the unset indices."""
    rule = tariff.spec.capacity_change
    others = [line for line in lines if line.id != "surcharge"]
    if rule is None or len(others) == len(lines):
        return lines
    old = _indexed(before.one_time)
    new = _indexed(after.one_time)
    return (*others, *_fee_differences("surcharge", tariff, rule, old, new))


def _remarks(tariff: Tariff, after: Estimate, yearly: tuple[Line, ...]) -> Iterator[Remark]:
    rule = tariff.spec.capacity_change
    if rule and rule.text:
        figures = tuple(tariff.figures[name] for name in gaps(rule.text))
        yield Remark("note", rule.text, figures, rule.source)
    if yearly:
        heat = Figure("kwh", "", after.building.kwh, "kWh")
        yield Remark("assumption", TEXTS["yearly"], (heat,))
    if rule and any(FLAGS & tariff.needs[name] for name in rule.difference_of):
        yield Remark("assumption", TEXTS["building"])
    # An assumption about one line of a new connection has no bearing on a change.
    about_one_line = [
        note.spec.text
        for note in tariff.notes
        if note.when and tariff.charges.keys() & note.when.names
    ]
    for remark in after.remarks:
        if remark.kind == "assumption" and remark.text not in about_one_line:
            yield remark


def _indications(tariff: Tariff, lines: tuple[Line, ...]) -> tuple[Indication, ...]:
    """Says that a surcharge is indexed, while an index behind it is not set."""
    rule = tariff.spec.capacity_change
    surcharge = _total(line for line in lines if line.id == "surcharge")
    if not rule or not surcharge:
        return ()
    for name, index in tariff.spec.indices.items():
        is_behind_it = any(factor_name(name) in tariff.needs[fee] for fee in rule.difference_of)
        if is_behind_it and tariff.constants[name] is None:
            as_of = index.indicative_date
            return (Indication(TEXTS["surcharge"], surcharge, None, as_of, index.source),)
    return ()


def _one_time_lines(
    catalogue: Catalogue, tariff: Tariff, old: Building, new: Building, connected: date, on: date
) -> tuple[Line, ...]:
    rule = tariff.spec.capacity_change
    if rule is None:
        return (_regulation_is_silent(source=""),)
    lines = []
    if rule.flat_fee:
        fee = tariff.figures[rule.flat_fee]
        lines.append(_flat_fee(fee, rule.source, tariff.spec.vat_included))
    if rule.difference_of and new.kw > old.kw:
        lines += _priced_differences("surcharge", tariff, rule, old, new)
    elif rule.difference_of and rule.refund_years is not None:
        network = tariff.spec.network
        if on > add_years(connected, rule.refund_years):
            too_late = Remark("note", TEXTS["too_late"])
            lines.append(Line("refund", TEXTS["refund"], NO_FRANCS, rule.source, remark=too_late))
        elif connected < catalogue.versions(network)[0].valid_from:
            unknown = Remark("open", TEXTS["no_old_tariff"])
            lines.append(Line("refund", TEXTS["refund"], None, rule.source, remark=unknown))
        else:
            paid_under = catalogue.tariff(network, connected)
            lines += _priced_differences("refund", paid_under, rule, old, new)
    return tuple(lines) or (_regulation_is_silent(rule.source),)


def _regulation_is_silent(source: str) -> Line:
    remark = Remark("open", TEXTS["silent"])
    return Line("capacity_change", TEXTS["change"], None, source, remark=remark)


def _flat_fee(fee: Figure, source: str, vat_included: Decimal | None) -> Line:
    if fee.value is None:
        return Line("change_fee", TEXTS["change"], None, source)
    line = _flat_fee_at(fee.value, source, vat_included)
    step = Step(Figure(line.id, line.label, line.amount, "CHF"), "{0}", (fee,), source)
    upper = _flat_fee_at(fee.up_to, source, vat_included) if fee.up_to else None
    return replace(line, working=(step,), upper=upper)


def _flat_fee_at(value: Decimal, source: str, vat_included: Decimal | None) -> Line:
    net = francs(value / vat_factor(vat_included))
    printed = (francs(value), vat_included) if value and vat_included else None
    return Line("change_fee", TEXTS["change"], net, source, printed=printed)


def _priced_differences(
    kind: str, tariff: Tariff, rule: schema.CapacityChange, old: Building, new: Building
) -> Iterator[Line]:
    before = price(tariff, old, tariff.valid_from, ZERO, over_choices=False).one_time
    after = price(tariff, new, tariff.valid_from, ZERO, over_choices=False).one_time
    return _fee_differences(kind, tariff, rule, before, after)


def _fee_differences(
    kind: str, tariff: Tariff, rule: schema.CapacityChange, before: Block, after: Block
) -> Iterator[Line]:
    """The "surcharge" or "refund": one line for the fees with VAT, and one for any without."""
    label = TEXTS[kind]
    fees = [name for name in rule.difference_of if name in tariff.charges]
    if not fees:
        yield Line(kind, label, None, rule.source)
    for taxable in (True, False):
        names = [name for name in fees if tariff.charges[name].vat == taxable]
        if not names:
            continue
        line = _difference(kind, label, rule.source, _named(before, names), _named(after, names))
        amount = line.amount or ZERO
        goes_the_wrong_way = amount < 0 if kind == "surcharge" else amount > 0
        if goes_the_wrong_way:
            # The fee falls as the load grows. Then a rise refunds nothing, and a cut is free.
            remark = Remark("note", TEXTS["falling"])
            line = Line(kind, label, NO_FRANCS, rule.source, remark=remark)
        yield _with_vat(line, taxable)


def _yearly_differences(before: Block, after: Block) -> tuple[Line, ...]:
    lines = {line.id: line for line in before.lines + after.lines}
    found = []
    for name, line in lines.items():
        old = _named(before, [name])
        new = _named(after, [name])
        difference = _difference(name, line.label, line.source, old, new)
        if difference.amount != 0:
            found.append(_with_vat(difference, line.taxable))
    return tuple(found)


def _difference(name: str, label: Text, source: str, old: list[Line], new: list[Line]) -> Line:
    """A line for how much more the new lines come to than the old. It is open if one of them is."""
    both = old + new
    for line in both:
        if line.amount is None:
            return Line(name, label, None, source, basis=line.basis)
    before = _total(old)
    after = _total(new)
    inputs = (
        Figure("after", TEXTS["after"], after, "CHF"),
        Figure("before", TEXTS["before"], before, "CHF"),
    )
    step = Step(Figure(name, label, after - before, "CHF"), "{0} − {1}", inputs, source)
    upper = None
    if any(line.upper for line in both):
        upper = _difference(name, label, source, _at_dear_end(old), _at_dear_end(new))
    return Line(
        name,
        label,
        francs(after - before),
        source,
        working=(step,),
        guide=any(line.guide for line in both),
        upper=upper,
        printed=_printed_difference(old, new),
    )


def _printed_difference(old: list[Line], new: list[Line]) -> tuple[Decimal, Decimal] | None:
    """The difference with VAT and that VAT's rate, if all the lines are printed with one rate."""
    rates = {line.printed[1] if line.printed else None for line in old + new if line.amount}
    rate = rates.pop() if len(rates) == 1 else None
    if not rate:
        return None
    before = sum((line.printed[0] for line in old if line.printed), ZERO)
    after = sum((line.printed[0] for line in new if line.printed), ZERO)
    return after - before, rate


def _named(costs: Block, names: list[str]) -> list[Line]:
    return [line for line in costs.lines if line.id in names]


def _total(lines: Iterable[Line]) -> Decimal:
    return sum((line.amount or ZERO for line in lines), ZERO)


def _at_dear_end(lines: list[Line]) -> list[Line]:
    return [line.upper or line for line in lines]


def _with_vat(line: Line, taxable: bool) -> Line:
    upper = replace(line.upper, taxable=taxable) if line.upper else None
    return replace(line, taxable=taxable, upper=upper)
