"""Changing, confirming and withdrawing prices from a chat that the operator has allowed to."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from bot.chat.staff.staff_turn import StaffTurn
from bot.chat.staff.task import REASON, Task
from bot.delivery import to_staff
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Answers, Choice, Hint, Question, text
from bot.dialogue.questions.staff import taking_a_day
from bot.documents.revision_text import revision_text
from bot.documents.tariff_text import price_text, tariff_text
from bot.messaging.markup import bold, paragraphs
from bot.messaging.messages import Screen
from locales.translator import translatable
from storage import meta, remembered
from storage.inquiries import Inquiry
from tariffs import revisions, slips
from tariffs.catalogue import Catalogue
from tariffs.files import read_folder
from tariffs.literals import read_price
from tariffs.problems import Phrase, Problem
from tariffs.watch import write_files

_CONFIRM, _WITHDRAW = "=confirm", "=withdraw"


def _not_here(slip: Phrase) -> Problem:
    return Problem("{cause} If it is right, it has to be entered on the server.", cause=slip)


def _coming(answers: Answers) -> list[Choice]:
    tr, timeline = answers.tr, answers.catalogue.versions(answers["network"])
    days = sorted({t.valid_from for t in timeline if t.revision and t.valid_from > answers.today})
    return [Choice(day.isoformat(), tr("From {date}", date=day)) for day in days]


def _subjects(answers: Answers) -> list[Choice]:
    tr, tariff = answers.tr, answers.tariff
    names = [*tariff.spec.values, *tariff.spec.indices]
    return [
        *(Choice(name, tr.tariff_text(tariff.labels[name][0]), name) for name in names[:40]),
        Choice(_CONFIRM, tr("Confirm today's prices")),
        *[Choice(_WITHDRAW, tr("Withdraw a change"))] * bool(_coming(answers)),
    ]


def _unit(answers: Answers) -> str:
    return answers.tariff.settable[answers["subject"]].unit


def _value_prompt(answers: Answers) -> str:
    tr, name, tariff = answers.tr, answers["subject"], answers.tariff
    today = price_text(tr, tariff.prices[name], _unit(answers))
    if index := tariff.spec.indices.get(name):
        today += ", " + tr("base {base}", base=index.base)
    label = tr.tariff_text(tariff.labels[name][0])
    return tr("{label}, today: {today}\nWhat is the new value?", label=label, today=today)


def _read_value(answers: Answers, typed: str) -> str | Hint:
    try:
        price = revisions.read_value(typed, _unit(answers))
        if leap := slips.leap(answers.tariff, answers["subject"], price, zero_too=True):
            raise _not_here(leap)
    except Problem as problem:
        return Hint(answers.tr.write(problem))
    return revisions.written(price).strip('"')


def _not_past(day: date, today: date) -> None:
    if day < today:
        raise Problem("That date lies in the past.")


def _is_revision(answers: Answers) -> bool:
    return answers["subject"] not in (_CONFIRM, _WITHDRAW)


_QUESTIONS = (
    Question(
        id="subject",
        title=text("Price"),
        prompt=text("Which price changes?"),
        choices=_subjects,
        resets=lambda a, _: ("value",),
    ),
    Question(
        id="value",
        title=text("New value"),
        prompt=_value_prompt,
        read=_read_value,
        show=lambda a, answer: price_text(a.tr, read_price(answer), _unit(a)),
        applies=_is_revision,
    ),
    Question(
        id="day",
        title=text("Date"),
        prompt=text("From which date does it apply?"),
        choices=lambda a: [Choice(a.today.isoformat(), a.tr("Today"))],
        **taking_a_day(_not_past),
        fits=lambda a, answer: answer >= a.today.isoformat(),
        applies=_is_revision,
    ),
    replace(
        REASON,
        prompt=text("What is the reason? Subscribers read it in their notice."),
        applies=_is_revision,
    ),
    Question(
        id="withdrawn",
        title=text("Date"),
        prompt=text("Which change shall be withdrawn?"),
        choices=_coming,
        applies=lambda a: a["subject"] == _WITHDRAW,
    ),
)


class Repricing(Task):
    title, do_it, takes_anonymous = translatable("Prices"), translatable("Yes, save it"), False

    def __init__(self, turn: StaffTurn, inquiry: Inquiry | None) -> None:
        super().__init__(turn, inquiry)
        self.networks = [binding.network for binding in turn.bindings if binding.may_price]
        self._folder = self.tx.settings.tariffs
        if not self.networks:
            raise Problem(
                "This chat may not change prices. Whoever runs the server can allow it: fernwaerme "
                "staff allow CHAT --prices"
            )

    def questions(self, answers: Answers) -> Iterator[Question]:
        return iter(_QUESTIONS)

    def _on_file(self) -> Catalogue:
        """The running bot is up to a second behind the folder, and another clerk may be quicker."""
        present = read_folder(self._folder)
        withdrawn = {r.name.rpartition(".withdrawn")[0] for r in self._folder.glob("*.withdrawn*")}
        kept = {name: c for name, c in self.tx.catalogue.files.items() if name not in withdrawn}
        return Catalogue(kept | present)

    def _revision(self, catalogue: Catalogue, answers: Answers) -> revisions.Revision:
        day, values = (
            date.fromisoformat(answers["day"]),
            {answers["subject"]: read_price(answers["value"])},
        )
        try:
            return revisions.prepare(
                catalogue,
                self._folder,
                answers["network"],
                day,
                values,
                answers["reason"],
                by=self._who,
            )
        except revisions.Unusual as slip:
            raise _not_here(slip) from None

    @property
    def _who(self) -> str:
        return f"{self.turn.clerk[:50]} ({self.turn.incoming.user})"

    async def review(self, filled: FilledForm) -> Screen:
        tr, answers, today, catalogue = self.tr, filled.answers, self.tx.today, self._on_file()
        network = answers["network"]
        if answers["subject"] == _CONFIRM:
            ask = bold(tr("Are these the prices that you charge today?"))
            return Screen(text=paragraphs(tariff_text(tr, catalogue, network, today), ask))
        if answers["subject"] == _WITHDRAW:
            day = date.fromisoformat(answers["withdrawn"])
            gone = revisions.withdrawable(catalogue, network, day, today)
            after = Catalogue({name: c for name, c in catalogue.files.items() if name not in gone})
            return Screen(
                heading=tr("Withdraw a change"),
                text=revision_text(tr, catalogue, after, network, day, today, warn=False),
            )
        day, after = (
            date.fromisoformat(answers["day"]),
            self._revision(catalogue, answers).catalogue,
        )
        reason = tr("Reason: {reason}", reason=answers["reason"])
        return Screen(
            text=paragraphs(revision_text(tr, catalogue, after, network, day, today), reason)
        )

    async def finish(self, filled: FilledForm) -> Phrase:
        tx, answers, catalogue = self.tx, filled.answers, self._on_file()
        network = answers["network"]
        news = {"name": self.turn.clerk, "network": catalogue.name(network)}
        if answers["subject"] == _WITHDRAW:
            day = date.fromisoformat(answers["withdrawn"])
            gone = revisions.withdrawable(catalogue, network, day, tx.today)
            revisions.withdraw(catalogue, self._folder, network, day, tx.today)
            files = {name: c for name, c in catalogue.files.items() if name not in gone}
            done = Phrase(
                "✓ {name} has withdrawn the change of {date} in {network}.", **news, date=day
            )
        elif answers["subject"] == _CONFIRM:
            confirmation = revisions.confirmation(catalogue, network, tx.today, self._who)
            confirmation.save(self._folder)
            files = confirmation.catalogue.files
            done = Phrase("✓ {name} has confirmed the prices of {network}.", **news)
        else:
            revision = self._revision(catalogue, answers)
            revision.save(self._folder)
            files = revision.catalogue.files
            done = Phrase(
                "✓ {name} has changed a price of {network} as of {date}. The draft of its notice "
                "follows.",
                **news,
                date=date.fromisoformat(answers["day"]),
            )
        revisions.log(self._folder, f"{tx.now:%Y-%m-%d %H:%M} {self._who}: {self.tr.write(done)}")
        await meta.put(tx.db, remembered.TARIFFS, write_files(files))
        for to, tr in await to_staff.chats(tx, network):
            if to != self.turn.incoming.reply_to:
                await tx.send(to, tr.write(done))
        return done
