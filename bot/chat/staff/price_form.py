"""The form of /neuerpreis, with which a chat revises, confirms or withdraws prices."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial

from bot.chat.staff.task import REASON, Task
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Choice, Hint, Question, text
from bot.dialogue.questions.amounts_and_days import taking_a_day
from bot.documents.formula_text import price_text
from bot.documents.revision_text import revision_text
from bot.documents.tariff_text import tariff_text
from bot.messaging.markup import bold, paragraphs
from bot.messaging.messages import Screen
from bot.prices import price_commands, price_rights
from bot.prices.price_book import PriceBook
from bot.prices.price_commands import NewPrices
from bot.prices.price_events import describe
from bot.records.actor import Clerk
from locales.translator import translatable
from tariffs import revisions
from tariffs.literals import read_price
from tariffs.problems import Phrase, Problem

# The first question is answered with the name of a price, or with one of these two.
_CONFIRM = "=confirm"
_WITHDRAW = "=withdraw"
_MOST_PRICES = 40


def _label(answers: Answers, name: str) -> str:
    return answers.tr.tariff_text(answers.tariff.labels[name][0])


def _unit(answers: Answers) -> str:
    return answers.tariff.settable[answers["subject"]].unit


def _is_revision(answers: Answers) -> bool:
    return answers["subject"] not in (_CONFIRM, _WITHDRAW)


def _subjects(answers: Answers) -> list[Choice]:
    spec = answers.tariff.spec
    names = [*spec.values, *spec.indices][:_MOST_PRICES]
    choices = [Choice(name, _label(answers, name), name) for name in names]
    choices.append(Choice(_CONFIRM, answers.tr("Confirm today's prices")))
    if _withdrawable_days(answers):
        choices.append(Choice(_WITHDRAW, answers.tr("Withdraw a change")))
    return choices


def _withdrawable_days(answers: Answers) -> list[Choice]:
    days = revisions.withdrawable_days(answers.catalogue, answers["network"], answers.today)
    return [Choice(day.isoformat(), answers.tr("From {date}", date=day)) for day in days]


def _value_prompt(answers: Answers) -> str:
    tr = answers.tr
    name = answers["subject"]
    present = price_text(tr, answers.tariff.prices[name], _unit(answers))
    if index := answers.tariff.spec.indices.get(name):
        present += ", " + tr("base {base}", base=index.base)
    label = _label(answers, name)
    return tr("{label}, today: {today}\nWhat is the new value?", label=label, today=present)


def _read_value(actor: Clerk, answers: Answers, typed: str) -> str | Hint:
    try:
        price = revisions.read_value(typed, _unit(answers))
        price_rights.check_value(actor, answers.tariff, answers["subject"], price)
    except Problem as problem:
        return Hint(answers.tr.write(problem))
    return revisions.written(price).strip('"')


def _check_day(actor: Clerk, answers: Answers, day: date, today: date) -> None:
    price_rights.check_day(actor, answers.tariff, [answers["subject"]], day, today)


def _day_still_fits(actor: Clerk, answers: Answers, day: str) -> bool:
    try:
        _check_day(actor, answers, date.fromisoformat(day), answers.today)
    except Problem:
        return False
    return True


def _questions(actor: Clerk, answers: Answers) -> Iterator[Question]:
    yield Question(
        id="subject",
        title=text("Price"),
        prompt=text("Which price changes?"),
        choices=_subjects,
        resets=lambda answers, subject: ("value",),
    )
    yield Question(
        id="value",
        title=text("New value"),
        prompt=_value_prompt,
        read=partial(_read_value, actor),
        show=lambda answers, value: price_text(answers.tr, read_price(value), _unit(answers)),
        applies=_is_revision,
    )
    yield Question(
        id="day",
        title=text("Date"),
        prompt=text("From which date does it apply?"),
        choices=lambda answers: [Choice(answers.today.isoformat(), answers.tr("Today"))],
        **taking_a_day(partial(_check_day, actor, answers)),
        fits=partial(_day_still_fits, actor),
        applies=_is_revision,
    )
    yield replace(
        REASON,
        prompt=text("What is the reason? Subscribers read it in their notice."),
        applies=_is_revision,
    )
    yield Question(
        id="withdrawn",
        title=text("Date"),
        prompt=text("Which change shall be withdrawn?"),
        choices=_withdrawable_days,
        applies=lambda answers: answers["subject"] == _WITHDRAW,
    )


def _new_prices(answers: Answers) -> NewPrices:
    return NewPrices(
        network=answers["network"],
        valid_from=date.fromisoformat(answers["day"]),
        values={answers["subject"]: read_price(answers["value"])},
        reason=answers["reason"],
    )


def _withdrawn_day(answers: Answers) -> date:
    return date.fromisoformat(answers["withdrawn"])


class Repricing(Task):
    title = translatable("Prices")
    confirm_label = translatable("Yes, save it")

    def prepare(self) -> None:
        self.networks = list(self.turn.actor.price_networks)
        if not self.networks:
            raise Problem(
                "This chat may not change prices. Whoever runs the server can allow it: fernwaerme "
                "staff allow CHAT --prices"
            )
        price_rights.check_is_identified(self.turn.actor)

    def questions(self, answers: Answers) -> Iterator[Question]:
        return _questions(self.turn.actor, answers)

    async def review(self, filled: FilledForm) -> Screen:
        book = await PriceBook.open(self.tx)
        answers = filled.answers
        if answers["subject"] == _CONFIRM:
            return self._review_confirmation(book, answers["network"])
        if answers["subject"] == _WITHDRAW:
            return self._review_withdrawal(book, answers["network"], _withdrawn_day(answers))
        return self._review_revision(book, _new_prices(answers))

    def _review_confirmation(self, book: PriceBook, network: str) -> Screen:
        change = price_commands.preview_confirmation(book, self.turn.actor, network)
        prices = tariff_text(self.tr, change.before, network, book.today)
        question = bold(self.tr("Are these the prices that you charge today?"))
        return Screen(text=paragraphs(prices, question))

    def _review_withdrawal(self, book: PriceBook, network: str, day: date) -> Screen:
        change = price_commands.preview_withdrawal(book, self.turn.actor, network, day)
        effects = revision_text(self.tr, change.before, change.after, network, day)
        return Screen(heading=self.tr("Withdraw a change"), text=effects)

    def _review_revision(self, book: PriceBook, new: NewPrices) -> Screen:
        change = price_commands.preview_revision(book, self.turn.actor, new)
        effects = revision_text(
            self.tr, change.before, change.after, new.network, new.valid_from, change.warnings
        )
        return Screen(text=paragraphs(effects, self.tr("Reason: {reason}", reason=new.reason)))

    async def finish(self, filled: FilledForm) -> Phrase:
        book = await PriceBook.open(self.tx)
        actor = self.turn.actor
        here = self.turn.incoming.reply_to
        answers = filled.answers
        network = answers["network"]
        if answers["subject"] == _CONFIRM:
            confirmed = await price_commands.confirm(book, actor, network, answered_in=here)
            return describe(confirmed.event)
        if answers["subject"] == _WITHDRAW:
            day = _withdrawn_day(answers)
            withdrawn = await price_commands.withdraw(book, actor, network, day, answered_in=here)
            return describe(withdrawn.event)
        revised = await price_commands.revise(book, actor, _new_prices(answers), answered_in=here)
        return describe(revised.event)
