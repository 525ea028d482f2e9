"""For existing customers: what a change of capacity costs, and when the contract can end."""

import calendar
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffs import schema
from tariffs.building import Building
from tariffs.catalogue import Catalogue
from tariffs.money import ZERO, francs
from tariffs.pricing import block, origin, price, total
from tariffs.problems import Problem
from tariffs.result import Costs, Estimate, Figure, Indication, Line, Remark, Step, Text
from tariffs.tariff import Tariff

# German, like all tariff text.
TEXTS = {
    "change": "Leistungsänderung",
    "surcharge": "Nachzahlung",
    "refund": "Rückerstattung",
    "before": "Betrag bisher",
    "after": "Betrag neu",
    "silent": "Das Reglement sagt dazu nichts. Bitte fragen Sie beim Betreiber nach.",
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
    if rule.ends_on is None:
        return first
    day, month = map(int, rule.ends_on.rstrip(".").split("."))
    end = date(first.year, month, day)
    return end if end >= first else date(first.year + 1, month, day)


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
    remarks = [Remark("note", rule.text, (), rule.source)] if rule and rule.text else []
    if yearly:
        remarks.append(Remark("assumption", TEXTS["yearly"], (Figure("kwh", "", new.kwh, "kWh"),)))
    about_one_line = [
        note.spec.text
        for note in tariff.notes
        if note.when and tariff.charges.keys() & note.when.names
    ]
    remarks += [r for r in after.remarks if r.kind == "assumption" and r.text not in about_one_line]
    indications: tuple[Indication, ...] = ()
    if rule and rule.difference_of and new.kw > old.kw and lines[-1].amount:
        indications = tuple(
            Indication(TEXTS["surcharge"], lines[-1].amount, None, None, indication.source)
            for indication in after.indications[:1]
        )
    return Costs(
        **origin(tariff, on, vat_rate),
        one_time=block(tariff, lines, vat_rate),
        yearly=block(tariff, yearly, vat_rate),
        remarks=tuple(remarks),
        indications=indications,
    )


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
        fee = tariff.constants[rule.flat_fee]
        amount = None if fee is None else francs(fee)
        lines.append(Line("change_fee", TEXTS["change"], amount, source))
    if rule.difference_of and new.kw > old.kw:
        lines.append(_fee_difference("surcharge", tariff, rule, old, new))
    elif rule.difference_of and rule.refund_years is not None:
        if on > add_months(connected, 12 * rule.refund_years):
            too_late = Remark("note", TEXTS["too_late"])
            lines.append(Line("refund", TEXTS["refund"], francs(ZERO), source, remark=too_late))
        else:
            then = catalogue.tariff(tariff.spec.network, connected)
            lines.append(_fee_difference("refund", then, rule, old, new))
    return tuple(lines) or (silent,)


def _fee_difference(
    kind: str, tariff: Tariff, rule: schema.CapacityChange, old: Building, new: Building
) -> Line:
    names = [name for name in rule.difference_of if name in tariff.charges]
    before, after = (total(tariff, b, names) if names else None for b in (old, new))
    line = _difference(kind, TEXTS[kind], rule.source, before, after)
    if line.amount and (line.amount < 0) == (kind == "surcharge"):
        # A fee that falls as the load grows: a rise refunds nothing, a cut costs nothing.
        remark = Remark("note", TEXTS["falling"])
        return replace(line, amount=francs(ZERO), working=(), remark=remark)
    return line


def _difference(
    name: str, label: Text, source: str, before: Decimal | None, after: Decimal | None
) -> Line:
    if before is None or after is None:
        return Line(name, label, None, source)
    inputs = (
        Figure("after", TEXTS["after"], after, "CHF"),
        Figure("before", TEXTS["before"], before, "CHF"),
    )
    step = Step(Figure(name, label, after - before, "CHF"), "{0} − {1}", inputs, source)
    return Line(name, label, francs(after - before), source, working=(step,))


def _yearly_differences(before: Estimate, after: Estimate) -> tuple[Line, ...]:
    old, new = ({line.id: line.amount for line in e.yearly.lines} for e in (before, after))
    every = {line.id: line for line in before.yearly.lines + after.yearly.lines}
    lines = (
        replace(
            _difference(name, line.label, line.source, old.get(name, ZERO), new.get(name, ZERO)),
            taxable=line.taxable,
        )
        for name, line in every.items()
    )
    return tuple(line for line in lines if line.amount != 0)
