"""Which questions each form has, and where a form stands."""

import logging
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache, partial

from bot.dialogue.answers import profile
from bot.dialogue.question import Answers, Question
from bot.dialogue.questions import address, building
from bot.dialogue.questions import contact as contact_questions
from bot.dialogue.questions import customer as customer_questions
from bot.dialogue.questions import extra as extra_questions
from bot.dialogue.questions import load as load_questions
from bot.dialogue.state import Form, Goal
from bot.messaging.checksum import checksum
from bot.records.profile import Profile
from bot.settings import Settings
from tariffs.building import Building
from tariffs.catalogue import Catalogue
from tariffs.problems import Problem
from tariffs.result import Estimate

log = logging.getLogger(__name__)

MENUS = ("edit", "special", "files")
_SHORT_FORMS = {
    "capacity": customer_questions.CAPACITY,
    "termination": customer_questions.TERMINATION,
    "question": customer_questions.QUESTION,
}
Questions = Callable[[Answers | None], Iterator[Question]]


def all_questions(goal: Goal, answers: Answers | None = None) -> Iterator[Question]:
    """With `answers`, also those of the tariff that they name by then."""
    if goal != "inquiry":
        yield from _SHORT_FORMS[goal]
        return
    yield from (address.NETWORK, address.PLACE, address.PROPOSAL)
    yield from (address.KIND, building.AGE, building.HOT_WATER, address.LOAD)
    yield from (address.BASIS, *load_questions.QUESTIONS[1:])
    yield from (address.LINE, address.MEASURE, building.HEAT, building.WATER)
    yield from (extra_questions.FUEL_COST, extra_questions.RESERVE)
    yield from () if answers is None else extra_questions.of_tariff(answers.tariff)
    yield from contact_questions.QUESTIONS


@dataclass(unsafe_hash=True)
class _Same:
    """A building as a key. Its own equality would take 12 kW for 12.0 kW."""

    building: Building = field(compare=False)
    text: str = ""

    def __post_init__(self) -> None:
        self.text = repr(self.building)


@lru_cache(maxsize=256)
def _estimate(catalogue: Catalogue, network: str, same: _Same, today: date) -> Estimate:
    """Every step after the estimate needs it again."""
    return catalogue.estimate(network, same.building, today)


class FilledForm:
    """A form as it stands now. Make a new one after changing the form."""

    def __init__(
        self, form: Form, answers: Answers, settings: Settings, source: Questions | None = None
    ) -> None:
        self._source = source or partial(all_questions, form.goal)
        self.form, self.answers, self.settings, self.tr = form, answers, settings, answers.tr
        self.questions: list[Question] = []
        """All that apply, up to and including the first without an answer."""
        self.unanswered = self._walk()
        self.question = self.find(form.focus) or self.unanswered

    def _walk(self) -> Question | None:
        """Answers that do not apply are passed over but kept: they count again once they do."""
        answers = self.answers
        questions = self._source(answers)
        if len(answers.networks) == 1 and answers.given.get("network") in (None, *answers.networks):
            answers[next(questions).id] = answers.networks[0]
        for question in questions:
            if question.stand_in is not None and question.id in answers.tariff.spec.leave_out:
                answers[question.id] = question.stand_in
            elif (self.form.inquiring or question.part == "building") and question.applies(answers):
                self.questions.append(question)
                answer = answers.given.get(question.id)
                if answer is not None and question.holds(answers, answer):
                    answers[question.id] = answer
                elif not question.optional:
                    return question
        return None

    def find(self, question_id: str | None) -> Question | None:
        return next((q for q in self.questions if q.id == question_id), None)

    def counted(self, part: str) -> list[str]:
        """The ids of a part's numbered questions, also of those that are yet to come."""
        known = "network" in self.answers
        left_out: Collection[str] = self.answers.tariff.spec.leave_out if known else ()
        if self.answers.get("place"):  # few are left, and the owner has seen none of the first
            left_out = [
                *left_out,
                "address",
                *(("kind", "age", "line") * (self.answers.get("proposal") == "yes")),
            ]
        every = self._source(self.answers if known else None)
        return [q.id for q in every if q.counted and q.part == part and q.id not in left_out]

    def before(self, question: Question | None) -> Question | None:
        """The question to go back to from this one, or from the end."""
        earlier = self.questions[: self.questions.index(question)] if question else self.questions
        return next((q for q in reversed(earlier) if not q.optional), None)

    @property
    def priceable(self) -> bool:
        """Whether all questions about the building are answered."""
        pending = self.unanswered
        return self.form.goal == "inquiry" and (pending is None or pending.part == "contact")

    @property
    def standing(self) -> tuple[str, str] | None:
        """The network and the step that is reached, for the staff's figures."""
        end = "summary" if self.form.inquiring else "estimate"
        network = self.answers.get("network")
        return (network, self.unanswered.id if self.unanswered else end) if network else None

    @property
    def step(self) -> str:
        """The question, menu or page that the owner is at."""
        if self.form.focus in MENUS and (self.priceable or not self.unanswered):
            return self.form.focus
        if self.question:
            return self.question.id
        return "summary" if self.form.inquiring else "estimate"

    def stamp(self, part: str | None = None) -> str:
        """Changes with the answers, so that the buttons of an outdated page are recognised."""
        wanted = {q.id for q in self.questions if part in (None, q.part)}
        return checksum([item for item in self.answers.items() if item[0] in wanted])

    @cached_property
    def profile(self) -> Profile:
        return profile(self.answers)

    @cached_property
    def estimate(self) -> Estimate | None:
        """At today's prices. None without a load, or if the tariff fails on this building."""
        try:
            if self.priceable and (house := self.profile.building()):
                answers = self.answers
                return _estimate(answers.catalogue, answers["network"], _Same(house), answers.today)
        except Problem as problem:
            log.error("No estimate: %s", problem)
        return None

    @property
    def prices(self) -> str:
        """Changes with any amount of the estimate."""
        blocks = (self.estimate.one_time, self.estimate.yearly) if self.estimate else ()
        uppers = [block.upper.gross for block in blocks if block.upper]
        return checksum([*(([line.amount for line in b.lines], b.gross) for b in blocks), *uppers])
