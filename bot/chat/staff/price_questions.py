"""The questions of /neuerpreis, and the change that their answers ask for."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import partial

from bot.chat.staff import index_questions
from bot.chat.staff.task import REASON
from bot.dialogue.question import SKIPPED, Answers, Choice, Hint, Question, text
from bot.dialogue.questions.amounts_and_days import taking_a_day
from bot.documents import index_text
from bot.documents.formula_text import price_text
from bot.documents.revision_text import with_labels
from bot.prices import price_rights
from bot.prices.price_commands import NewPrices
from bot.records.actor import Clerk
from locales.folding import folded
from tariffs import revisions
from tariffs.literals import read_price
from tariffs.problems import Problem
from tariffs.series import unset_indices

# The first question is answered with the name of a price, or with one of these two.
CONFIRM = "=confirm"
WITHDRAW = "=withdraw"
_MOST_PRICES = 40


def _label(answers: Answers, name: str) -> str:
    return answers.tr.tariff_text(answers.tariff.labels[name][0])


def _unit(answers: Answers) -> str:
    return answers.tariff.settable[answers["subject"]].unit


def _is_index(answers: Answers) -> bool:
    return answers["subject"] in answers.tariff.spec.indices


def _price_names(answers: Answers) -> list[str]:
    tariff = answers.tariff
    return [*tariff.spec.values, *tariff.spec.indices, *tariff.choice_prices]


def _subjects(answers: Answers) -> list[Choice]:
    names = _price_names(answers)[:_MOST_PRICES]
    choices = [Choice(name, _label(answers, name), name) for name in names]
    choices.append(Choice(CONFIRM, answers.tr("Confirm today's prices")))
    if _withdrawable_days(answers):
        choices.append(Choice(WITHDRAW, answers.tr("Withdraw a change")))
    return choices


def _read_subject(answers: Answers, typed: str) -> str | Hint:
    for name in _price_names(answers):
        if folded(typed) in (folded(name), folded(_label(answers, name))):
            return name
    example = _label(answers, _price_names(answers)[-1])
    return Hint(
        answers.tr("I know no price of that name. Write it like «{example}».", example=example)
    )


def _subject_question(answers: Answers) -> Question:
    """Ask what is to be done. If the prices are too many for buttons, one can also be typed."""
    question = Question(
        id="subject",
        title=text("Price"),
        prompt=text("Which price changes?"),
        choices=_subjects,
        resets=lambda answers, subject: ("value",),
    )
    names = _price_names(answers)
    if len(names) <= _MOST_PRICES:
        return question
    labels = {name: _label(answers, name) for name in names}
    labels |= {choice.value: choice.label for choice in _subjects(answers)}
    return replace(
        question,
        hint=text("If it has no button, type its name."),
        read=_read_subject,
        show=lambda answers, subject: labels[subject],
        fits=lambda answers, subject: subject in labels,
    )


def _withdrawable_days(answers: Answers) -> list[Choice]:
    days = revisions.withdrawable_days(answers.catalogue, answers["network"], answers.today)
    return [Choice(day.isoformat(), answers.tr("From {date}", date=day)) for day in days]


def _value_prompt(answers: Answers) -> str:
    tr = answers.tr
    name = answers["subject"]
    if _is_index(answers):
        present = index_text.present_level(tr, answers.tariff, name)
    else:
        present = price_text(tr, answers.tariff.prices[name], _unit(answers))
    label = _label(answers, name)
    return tr("{label}, today: {today}\nWhat is the new value?", label=label, today=present)


def _read_price(actor: Clerk, answers: Answers, typed: str) -> str | Hint:
    try:
        price = revisions.read_value(typed, _unit(answers))
        price_rights.check_value(actor, answers.tariff, answers["subject"], price)
    except Problem as problem:
        return Hint(answers.tr.write(with_labels(answers.tr, answers.tariff, problem)))
    return revisions.written(price).strip('"')


def _value_question(actor: Clerk, answers: Answers) -> Question:
    name = answers["subject"]
    if _is_index(answers):
        question = index_questions.index_question("value", name, answers.today)
        return replace(question, title=text("New value"), prompt=_value_prompt)
    return Question(
        id="value",
        title=text("New value"),
        prompt=_value_prompt,
        read=partial(_read_price, actor),
        show=lambda answers, value: price_text(answers.tr, read_price(value), _unit(answers)),
    )


def _day_question(
    question_id: str, check: Callable[[date, date], None], *, of_index: bool
) -> Question:
    """Ask for the day from which a change applies. `check` gets that day and today."""

    def still_fits(answers: Answers, day: str) -> bool:
        try:
            check(date.fromisoformat(day), answers.today)
        except Problem:
            return False
        return True

    return Question(
        id=question_id,
        title=text("Date"),
        prompt=text("From which date does it apply?"),
        choices=lambda answers: [Choice(answers.today.isoformat(), answers.tr("Today"))],
        **taking_a_day(check, may_be_past=of_index),
        fits=still_fits,
    )


def _stock_reasons(answers: Answers) -> list[Choice]:
    reason = index_text.stock_reason(answers.tr)
    return [Choice(reason, answers.tr("Adjustment to the index"))] if _is_index(answers) else []


def _revision_questions(actor: Clerk, answers: Answers) -> Iterator[Question]:
    yield _value_question(actor, answers)
    names = [answers["subject"]]
    check = partial(price_rights.check_day, actor, answers.tariff, names)
    day = _day_question("day", check, of_index=_is_index(answers))
    if _is_index(answers):
        day = replace(day, hint=text("For an index, the day may lie in the past."))
    yield day
    yield replace(
        REASON,
        prompt=text("What is the reason? Subscribers read it in their notice."),
        choices=_stock_reasons,
    )


def _level_id(name: str) -> str:
    return f"level_{name}"


def _answered_levels(answers: Answers) -> dict[str, str]:
    """The levels that a confirmation was given for missing indices, by their names."""
    levels = {name: answers.get(_level_id(name), SKIPPED) for name in unset_indices(answers.tariff)}
    return {name: level for name, level in levels.items() if level != SKIPPED}


def _confirmation_questions(actor: Clerk, answers: Answers) -> Iterator[Question]:
    for name in unset_indices(answers.tariff):
        yield replace(
            index_questions.index_question(_level_id(name), name, answers.today),
            choices=lambda answers: [Choice(SKIPPED, answers.tr("Skip"))],
        )

    def check(day: date, today: date) -> None:
        if day > today:
            raise Problem("Today's prices need an index that applies from today or earlier.")
        price_rights.check_day(actor, answers.tariff, _answered_levels(answers), day, today)

    if _answered_levels(answers):
        yield replace(_day_question("index_day", check, of_index=True), optional=True)


def questions(actor: Clerk, answers: Answers) -> Iterator[Question]:
    """Yield the questions. Each is made only once those before it have their answers."""
    yield _subject_question(answers)
    if "subject" not in answers:
        return
    if answers["subject"] == CONFIRM:
        yield from _confirmation_questions(actor, answers)
    elif answers["subject"] == WITHDRAW:
        yield Question(
            id="withdrawn",
            title=text("Date"),
            prompt=text("Which change shall be withdrawn?"),
            choices=_withdrawable_days,
        )
    else:
        yield from _revision_questions(actor, answers)


def day_question_id(answers: Answers) -> str:
    """The question whose answer is the day of `new_prices`."""
    return "index_day" if answers["subject"] == CONFIRM else "day"


def new_prices(answers: Answers) -> NewPrices:
    """The revision of the price that is the form's subject."""
    name = answers["subject"]
    day = date.fromisoformat(answers["day"])
    if _is_index(answers):
        new = index_questions.index_prices(answers, name, answers["value"], day)
        return replace(new, reason=answers["reason"])
    values = {name: read_price(answers["value"])}
    return NewPrices(answers["network"], day, values, answers["reason"])


def new_indices(answers: Answers) -> NewPrices | None:
    """The revision that goes with a confirmation, unless each missing index was skipped."""
    values = {
        name: index_questions.index_value(answers.tariff, name, level)
        for name, level in _answered_levels(answers).items()
    }
    if not values:
        return None
    day = date.fromisoformat(answers.get("index_day", answers.today.isoformat()))
    return NewPrices(answers["network"], day, values, index_text.stock_reason(answers.tr))


def withdrawn_day(answers: Answers) -> date:
    return date.fromisoformat(answers["withdrawn"])
