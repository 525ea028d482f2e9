"""Which questions each form has, and where a form stands."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from bot.chat.checksum import checksum
from bot.dialogue import building_questions as building
from bot.dialogue import contact_questions, customer_questions, extra_questions, load_questions
from bot.dialogue.answers import profile
from bot.dialogue.question import Progress, Question, Scene, walk
from bot.dialogue.state import Form, Goal, World
from bot.records.profile import Profile
from tariffs.problems import Problem
from tariffs.result import Estimate

log = logging.getLogger(__name__)

MENUS = ("edit", "special", "files")


def _questions(goal: Goal, scene: Scene) -> Iterator[Question]:
    if goal != "inquiry":
        capacity = goal == "capacity"
        yield from customer_questions.CAPACITY if capacity else customer_questions.TERMINATION
        return
    yield from (building.NETWORK, building.KIND, building.AGE, building.HOT_WATER, building.LOAD)
    yield from load_questions.QUESTIONS
    yield from (building.LINE, building.HEAT, building.WATER, extra_questions.FUEL_COST)
    yield from extra_questions.special_cases(scene)
    yield from contact_questions.QUESTIONS


@dataclass
class Position:
    """A form as it stands now. Make a new one after changing the form."""

    world: World
    form: Form

    def __post_init__(self) -> None:
        self.scene = Scene(self.world)
        questions = _questions(self.form.goal, self.scene)
        if len(self.world.networks) == 1:
            next(questions)
            self.scene.answers["network"] = self.world.networks[0]
        self.progress: Progress = walk(
            self.scene, questions, self.form.answers, inquiring=self.form.inquiring
        )
        self.question = self.progress.find(self.form.focus) or self.progress.next

    @property
    def priceable(self) -> bool:
        """Whether all questions about the building are answered."""
        pending = self.progress.next
        return self.form.goal == "inquiry" and (pending is None or pending.part == "contact")

    @property
    def step(self) -> str:
        """The question, menu or page that the owner is at."""
        if self.form.focus in MENUS and self.priceable:
            return self.form.focus
        if self.question:
            return self.question.id
        return "summary" if self.form.inquiring else "estimate"

    def stamp(self, part: str | None = None) -> str:
        """Changes with the answers, so that the buttons of an outdated page are recognised."""
        wanted = {q.id for q in self.progress.questions if part in (None, q.part)}
        return checksum([item for item in self.scene.answers.items() if item[0] in wanted])

    @cached_property
    def profile(self) -> Profile:
        return profile(self.scene)

    @cached_property
    def estimate(self) -> Estimate | None:
        """At today's prices. None without a load, or if the tariff fails on this building."""
        try:
            if house := self.profile.building():
                network = self.scene.answers["network"]
                return self.world.catalogue.estimate(network, house, self.world.today)
        except Problem as problem:
            log.error("No estimate: %s", problem)
        return None

    @property
    def prices(self) -> str:
        """Changes with any amount of the estimate."""
        blocks = (self.estimate.one_time, self.estimate.yearly) if self.estimate else ()
        return checksum([([line.amount for line in b.lines], b.gross) for b in blocks])
