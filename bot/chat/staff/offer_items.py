"""The offer form's questions on the items that a clerk adds to the tariff's.

An item is one-time and has VAT, unless a button at its price says otherwise.
"""

from collections.abc import Iterator, Mapping, Sequence

from bot.dialogue import numbers
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Choice, Question, checked_by, fixed, text
from bot.dialogue.questions.amounts_and_days import amount_answer, amount_in, read_amount
from bot.inquiries import offering
from bot.messaging.markup import lines
from locales.translator import translatable
from tariffs.offer import OwnLine

_NUMBERS = range(1, offering.MOST_ADDED + 1)
_BUTTONS = {
    "yearly": translatable("Charge it every year"),
    "once": translatable("Charge it once"),
    "untaxed": translatable("It is free of VAT"),
    "taxed": translatable("Add VAT"),
    "remove": translatable("Remove the item"),
}


def _is_yearly(given: Mapping[str, str], number: int) -> bool:
    return given.get(f"period{number}") == "yearly"


def _is_taxable(given: Mapping[str, str], number: int) -> bool:
    return given.get(f"vat{number}") != "untaxed"


def own_lines(answers: Answers) -> list[OwnLine]:
    return [
        OwnLine(
            answers[f"added{number}"],
            amount_in(answers[f"amount{number}"]),
            yearly=_is_yearly(answers.given, number),
            taxable=_is_taxable(answers.given, number),
        )
        for number in _NUMBERS
        if answers.get(f"added{number}")
    ]


def answers_from(items: Sequence[OwnLine]) -> dict[str, str]:
    answers = {}
    for number, item in zip(_NUMBERS, items, strict=False):
        answers[f"added{number}"] = item.label
        answers[f"amount{number}"] = amount_answer(item.amount)
        answers[f"period{number}"] = "yearly" if item.yearly else "once"
        answers[f"vat{number}"] = "taxed" if item.taxable else "untaxed"
    return answers


def next_question_id(filled: FilledForm) -> str | None:
    """The question that adds one more item, if there is room for one."""
    label_ids = (f"added{number}" for number in _NUMBERS)
    return next((label_id for label_id in label_ids if not filled.answers.get(label_id)), None)


def questions(answers: Answers) -> Iterator[Question]:
    """The name and price of each item that the clerk has added, and the name of one more."""
    for number in _NUMBERS:
        label_id = f"added{number}"
        yield _label_question(answers, number)
        if label_id not in answers:
            return
        if answers[label_id]:
            yield _amount_question(answers, number)


def _label_question(answers: Answers, number: int) -> Question:
    is_new = not answers.given.get(f"added{number}")
    left_by_a_removed_item = (f"amount{number}", f"period{number}", f"vat{number}")
    return Question(
        id=f"added{number}",
        title=fixed(answers.tr("Own item {n}", n=number)),
        prompt=text("What is the item called?"),
        choices=lambda answers: [Choice(SKIPPED, answers.tr("No such item"))],
        read=checked_by(offering.checked_label),
        resets=lambda answers, label: left_by_a_removed_item if is_new else (),
        optional=True,
    )


def _amount_question(answers: Answers, number: int) -> Question:
    tr = answers.tr
    is_yearly = _is_yearly(answers.given, number)
    is_taxable = _is_taxable(answers.given, number)
    if is_yearly:
        prompt = tr("What is its price per year, in francs without VAT?")
        period = tr("It is added to the yearly costs.")
    else:
        prompt = tr("What is its price, in francs without VAT, in all?")
        period = tr("It is added to the one-time costs.")
    vat = "" if is_taxable else tr("No VAT is added to it.")
    buttons = ["once" if is_yearly else "yearly", "untaxed" if is_taxable else "taxed", "remove"]

    def stands_for(answers: Answers, answer: str) -> dict[str, str]:
        match answer:
            case "yearly" | "once":
                return {f"period{number}": answer}
            case "untaxed" | "taxed":
                return {f"vat{number}": answer}
            case "remove":
                return {f"added{number}": SKIPPED}
        return {}

    def show(answers: Answers, answer: str) -> str:
        return tr(_BUTTONS[answer]) if answer in _BUTTONS else numbers.show(answers, answer)

    return Question(
        id=f"amount{number}",
        title=fixed(answers[f"added{number}"]),
        prompt=fixed(prompt),
        hint=fixed(lines(tr("For a deduction, begin with a minus."), period, vat)),
        choices=lambda answers: [Choice(button, tr(_BUTTONS[button])) for button in buttons],
        read=read_amount,
        show=show,
        stands_for=stands_for,
    )
