"""Checks on a tariff that loads: do its examples hold, and do its prices behave?"""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from tariffs import examples, jumps, slips
from tariffs.catalogue import Catalogue
from tariffs.findings import Finding
from tariffs.problems import Phrase, Problem
from tariffs.result import Span
from tariffs.sweep import sweep
from tariffs.tariff import Tariff, common, gaps

# Two bands meet if they differ by no more than this share at their edge.
_SMALLEST_JUMP = Decimal("0.001")


def check(catalogue: Catalogue, tariff: Tariff) -> list[Finding]:
    """All that is wrong or odd in the tariff, the gravest first."""
    findings = list(_slips(catalogue, tariff))
    if tariff.is_version:
        findings += _failing_examples(catalogue, tariff)
        findings += _unused_values(tariff)
        findings += _indexed_twice(tariff)
    findings += _overlaps_and_gaps(tariff)
    # A jump that is reported as a slip is not reported again.
    reported = {finding.key for finding in findings if "jumps" in str(finding.message)}
    findings += [finding for finding in _largest_jumps(tariff) if finding.key not in reported]
    try:
        findings += sweep(tariff)
    except Problem as problem:
        findings.append(Finding("formula", problem, error=True))
    return findings


def _slips(catalogue: Catalogue, tariff: Tariff) -> Iterator[Finding]:
    for found_in, slip in catalogue.slips():
        if found_in is tariff:
            is_refused = slip.sure and tariff.format >= slips.FIRST_STRICT_FORMAT
            yield Finding(slip.key, slip.advice, error=is_refused)


def _failing_examples(catalogue: Catalogue, tariff: Tariff) -> Iterator[Finding]:
    if not tariff.spec.examples:
        yield Finding("examples", Phrase("There is no example to check the prices by."))
    for number, example in enumerate(tariff.spec.examples, 1):
        try:
            messages = list(examples.deviations(catalogue, tariff, example))
        except Problem as problem:
            messages = [problem]
        for message in messages:
            yield Finding(f"examples[{number}]", message, error=True)


def _unused_values(tariff: Tariff) -> Iterator[Finding]:
    spec = tariff.spec
    texts = [charge.note for charge in tariff.charges.values()]
    texts += [note.text for note in spec.notes.values()]
    texts += [answer.text for answer in spec.info.values()]
    used = {name for text in texts for name in gaps(text)}
    used.update(common().values)
    if spec.capacity_change and spec.capacity_change.flat_fee:
        used.add(spec.capacity_change.flat_fee)
    for name in spec.values:
        if name not in used and not tariff.uses(name):
            yield Finding(f"values.{name}", Phrase("No line uses this value."))


def _indexed_twice(tariff: Tariff) -> Iterator[Finding]:
    indexed = [rule for rule in tariff.rules.values() if rule.names & tariff.index_of_factor.keys()]
    for name in tariff.spec.proposals:
        if any(name in rule.names for rule in indexed):
            message = Phrase("A formula indexes this value already; a proposal would do it twice.")
            yield Finding(f"proposals.{name}", message)


def _overlaps_and_gaps(tariff: Tariff) -> Iterator[Finding]:
    for rule in tariff.rules.values():
        if not rule.spec.bands:
            continue
        spans = [branch.span for branch in rule.branches if branch.span]
        for number, (left, right) in enumerate(pairwise(spans), 1):
            if message := _misfit(left, right, number):
                yield Finding(rule.key, message)


def _misfit(left: Span, right: Span, number: int) -> Phrase | None:
    """What is wrong between two neighbouring bands. `number` is that of the left one."""
    end = left.upper
    start = right.lower
    in_both = left.includes_upper and right.includes_lower
    in_neither = not left.includes_upper and not right.includes_lower
    if end is None or start is None or start < end or (start == end and in_both):
        return Phrase(
            "Bands {a} and {b} overlap; the first of them applies.", a=number, b=number + 1
        )
    if start > end or in_neither:
        return Phrase(
            "No band covers {start} to {end} {unit}; the amount stays open there.",
            start=end,
            end=start,
            unit=left.unit,
        )
    return None


def _largest_jumps(tariff: Tariff) -> Iterator[Finding]:
    """The largest jump of each rule whose bands seem meant to meet."""
    for rule in tariff.rules.values():
        if rule.is_stepped:
            continue
        found = [
            jump
            for jump in jumps.between_bands(tariff, rule)
            if jump.size > abs(jump.before) * _SMALLEST_JUMP
        ]
        if found:
            yield Finding(rule.key, max(found, key=lambda jump: jump.size).message)
