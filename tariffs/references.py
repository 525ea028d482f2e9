"""Checks that the parts of a tariff file fit together: that what one names, another defines."""

from tariffs.building import QUESTIONS
from tariffs.problems import Problem, require_known
from tariffs.tariff import Tariff, gaps

INFO_TOPICS = ("payment", "ownership", "term", "papers", "decision", "meter", "sale")
"""The topics for which the bot has a question of its own."""


def check_references(tariff: Tariff) -> None:
    """Raise a Problem for the first part that does not fit."""
    _check_lines(tariff)
    _check_last_days(tariff)
    require_known("unusual", tariff.spec.unusual, tariff.labels)
    _check_info(tariff)
    _check_terms(tariff)
    _check_questions_left_out(tariff)
    _check_choices_without_value(tariff)


def _check_lines(tariff: Tariff) -> None:
    for name, charge in tariff.charges.items():
        named = [charge.quantity, *gaps(charge.open), *gaps(charge.note)]
        require_known(tariff.rules[name].key, named, tariff.labels)


def _check_last_days(tariff: Tariff) -> None:
    for day, names in tariff.endings.items():
        if day <= tariff.valid_from:
            problem = Problem("Must be at least {limit}.", limit=tariff.valid_from)
            raise problem.at(f"{names[0]}.until")


def _check_info(tariff: Tariff) -> None:
    for topic, answer in tariff.spec.info.items():
        require_known(f"info.{topic}.text", gaps(answer.text), tariff.settable)
        if not answer.question:
            require_known(f"info.{topic}", [topic], INFO_TOPICS)


def _check_terms(tariff: Tariff) -> None:
    spec = tariff.spec
    require_known("changes", spec.changes.filing_date_decides, spec.one_time)
    require_known("proposals", spec.proposals, spec.values)
    if change := spec.capacity_change:
        require_known("capacity_change.difference_of", change.difference_of, spec.one_time)
        require_known("capacity_change.flat_fee", [change.flat_fee], spec.values)
        require_known("capacity_change.text", gaps(change.text), tariff.settable)
    if spec.termination:
        require_known("termination.text", gaps(spec.termination.text), ())


def _check_questions_left_out(tariff: Tariff) -> None:
    used: set[str] = set()
    for rule in tariff.own_rules().values():
        used.update(rule.names)
    for condition in (*tariff.conditions.values(), *tariff.offered.values()):
        used.update(condition.names)
    for note in tariff.notes:
        if note.when:
            used.update(note.when.names)
    for question in tariff.spec.leave_out:
        if needed := QUESTIONS[question] & used:
            problem = Problem("The tariff uses «{name}», so it must ask.", name=min(needed))
            raise problem.at("leave_out")


def _check_choices_without_value(tariff: Tariff) -> None:
    for name, option in tariff.spec.options.items():
        without_value = [choice.name for choice in option.choices if choice.value is None]
        if not without_value:
            continue
        for rule in tariff.own_rules().values():
            if rule.by == name or any(name in branch.formula.names for branch in rule.branches):
                raise Problem(
                    "The choices of «{name}» have no value to calculate with. Give each one, "
                    'or use cases: when = "{name} is {choice}"',
                    name=name,
                    choice=without_value[0],
                ).at(rule.key)
