"""For existing customers: what a change of capacity costs, and when the contract can end."""

import calendar
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffs import schema
from tariffs.building import FLAGS, Building
from tariffs.catalogue import Catalogue
from tariffs.formula import factor_name
from tariffs.money import ZERO, francs
from tariffs.plan import plan_for
from tariffs.pricing import block, price
from tariffs.problems import Problem
from tariffs.result import Costs, Estimate, Figure, Indication, Line, Remark, Step, Text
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


def add_months(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def earliest_end(rule: schema.Termination | None, connected: date, notice: date) -> date | None:
    """The first day on which the contract can end, or None if the regulation is silent."""
    if rule is None:
        return None
    first = max(
        add_months(connected, 12 * rule.minimum_years), add_months(notice, rule.notice_months)
    )
    days = [tuple(map(int, text.rstrip(".").split("."))) for text in rule.ends_on]
    ends = (date(first.year + later, month, day) for day, month in days for later in (0, 1))
    return min((end for end in ends if end >= first), default=first)


def require_connected(connected: date, on: date) -> None:
    if connected > on:
        raise Problem(
            "The date of connection, {connected}, lies after {date}.", connected=connected, date=on
        )


def capacity_change(
    catalogue: Catalogue, network: str, from_kw: Decimal, to_kw: Decimal, connected: date, on: date
) -> Costs:
    """`one_time` is the charge or, if negative, the refund; `yearly` the change in yearly costs."""
    tariff, vat_rate = catalogue.tariff(network, on), catalogue.vat_rate(on)
    require_connected(connected, on)
    old = Building(kind="multi-family", new=False, hot_water=True, kw=from_kw, line=ZERO)
    before = price(tariff, old, on, vat_rate)
    new = replace(old, kw=to_kw, kwh=before.kwh)
    after = price(tariff, new, on, vat_rate)
    rule = tariff.spec.capacity_change
    lines = () if old.kw == new.kw else _charges(catalogue, tariff, old, new, connected, on)
    yearly = _yearly_differences(before, after)
    remarks = []
    if rule and rule.text:
        figures = tuple(tariff.figures[name] for name in gaps(rule.text))
        remarks.append(Remark("note", rule.text, figures, rule.source))
    if yearly:
        remarks.append(Remark("assumption", TEXTS["yearly"], (Figure("kwh", "", new.kwh, "kWh"),)))
    if rule and any(FLAGS & tariff.needs[name] for name in rule.difference_of):
        remarks.append(Remark("assumption", TEXTS["building"]))
    about_one_line = [
        note.spec.text
        for note in tariff.notes
        if note.when and tariff.charges.keys() & note.when.names
    ]
    remarks += [r for r in after.remarks if r.kind == "assumption" and r.text not in about_one_line]
    return Costs(
        *plan_for(tariff).origin,
        date=on,
        vat_rate=vat_rate,
        language=tariff.spec.language,
        one_time=block(tariff, lines, vat_rate),
        yearly=block(tariff, yearly, vat_rate),
        remarks=tuple(remarks),
        indications=_indications(tariff, lines),
        confirmed=catalogue.confirmed(network, on),
    )


def _indications(tariff: Tariff, lines: tuple[Line, ...]) -> tuple[Indication, ...]:
    """Says that a surcharge is indexed, while an index behind it is not set."""
    rule = tariff.spec.capacity_change
    surcharge = sum((line.amount or ZERO for line in lines if line.id == "surcharge"), ZERO)
    if not rule or not surcharge:
        return ()
    return tuple(
        Indication(TEXTS["surcharge"], surcharge, None, None, index.source)
        for name, index in tariff.spec.indices.items()
        if tariff.constants[name] is None
        and any(factor_name(name) in tariff.needs[line] for line in rule.difference_of)
    )[:1]


def _charges(
    catalogue: Catalogue, tariff: Tariff, old: Building, new: Building, connected: date, on: date
) -> tuple[Line, ...]:
    rule = tariff.spec.capacity_change
    source = rule.source if rule else ""
    silent = Line(
        "capacity_change", TEXTS["change"], None, source, remark=Remark("open", TEXTS["silent"])
    )
    if rule is None:
        return (silent,)
    lines = []
    if rule.flat_fee:
        lines.append(_flat_fee(tariff.figures[rule.flat_fee], source, tariff.spec.vat_included))
    if rule.difference_of and new.kw > old.kw:
        lines += _fee_differences("surcharge", tariff, rule, old, new)
    elif rule.difference_of and rule.refund_years is not None:
        if on > add_months(connected, 12 * rule.refund_years):
            too_late = Remark("note", TEXTS["too_late"])
            lines.append(Line("refund", TEXTS["refund"], francs(ZERO), source, remark=too_late))
        elif connected < catalogue.versions(tariff.spec.network)[0].valid_from:
            unknown = Remark("open", TEXTS["no_old_tariff"])
            lines.append(Line("refund", TEXTS["refund"], None, source, remark=unknown))
        else:
            then = catalogue.tariff(tariff.spec.network, connected)
            lines += _fee_differences("refund", then, rule, old, new)
    return tuple(lines) or (silent,)


def _flat_fee(fee: Figure, source: str, vat_included: Decimal | None) -> Line:
    def line(value: Decimal | None) -> Line:
        net = None if value is None else francs(value / (1 + (vat_included or ZERO) / 100))
        printed = (francs(value), vat_included) if value and vat_included else None
        return Line("change_fee", TEXTS["change"], net, source, printed=printed)

    if (low := line(fee.value)).amount is None:
        return low
    step = Step(Figure("change_fee", TEXTS["change"], low.amount, "CHF"), "{0}", (fee,), source)
    return replace(low, working=(step,), upper=line(fee.up_to) if fee.up_to else None)


def _fee_differences(
    kind: str, tariff: Tariff, rule: schema.CapacityChange, old: Building, new: Building
) -> Iterator[Line]:
    """One line for the fees with VAT, and one for any without."""
    fees = [name for name in rule.difference_of if name in tariff.charges]
    if not fees:
        yield Line(kind, TEXTS[kind], None, rule.source)
    priced = [price(tariff, house, tariff.valid_from, ZERO).one_time.lines for house in (old, new)]
    for taxable in (True, False):
        if names := [name for name in fees if tariff.charges[name].vat == taxable]:
            before, after = ([x for x in lines if x.id in names] for lines in priced)
            line = _difference(kind, TEXTS[kind], rule.source, before, after)
            if line.amount and (line.amount < 0) == (kind == "surcharge"):
                # A fee that falls as the load grows: a rise refunds nothing, a cut costs nothing.
                remark = Remark("note", TEXTS["falling"])
                line = Line(kind, TEXTS[kind], francs(ZERO), rule.source, remark=remark)
            yield _with_vat(line, taxable)


def _difference(name: str, label: Text, source: str, old: list[Line], new: list[Line]) -> Line:
    both = old + new
    if open_items := [line for line in both if line.amount is None]:
        return Line(name, label, None, source, basis=open_items[0].basis)
    before, after = (sum((x.amount or ZERO for x in lines), ZERO) for lines in (old, new))
    inputs = (
        Figure("after", TEXTS["after"], after, "CHF"),
        Figure("before", TEXTS["before"], before, "CHF"),
    )
    step = Step(Figure(name, label, after - before, "CHF"), "{0} − {1}", inputs, source)
    line = Line(name, label, francs(after - before), source, working=(step,))
    rates = {x.printed and x.printed[1] for x in both if x.amount}
    if len(rates) == 1 and (rate := rates.pop()):
        was, now = (sum((x.printed[0] for x in xs if x.printed), ZERO) for xs in (old, new))
        line = replace(line, printed=(now - was, rate))
    if any(x.upper for x in both):
        dear = _difference(name, label, source, *([x.upper or x for x in xs] for xs in (old, new)))
        line = replace(line, upper=dear)
    return replace(line, guide=any(x.guide for x in both))


def _with_vat(line: Line, taxable: bool) -> Line:
    return replace(line, taxable=taxable, upper=line.upper and replace(line.upper, taxable=taxable))


def _yearly_differences(before: Estimate, after: Estimate) -> tuple[Line, ...]:
    found = []
    for name, line in {x.id: x for x in before.yearly.lines + after.yearly.lines}.items():
        old, new = ([x for x in e.yearly.lines if x.id == name] for e in (before, after))
        found.append(_with_vat(_difference(name, line.label, line.source, old, new), line.taxable))
    return tuple(line for line in found if line.amount != 0)
