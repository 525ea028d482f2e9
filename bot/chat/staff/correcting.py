"""Correcting an inquiry's figures or contact details, on the questions that the owner answered."""

from collections.abc import Iterator
from dataclasses import fields, replace
from decimal import Decimal
from typing import Any

from bot.chat.staff.entering import ABOUT_THE_OWNER
from bot.chat.staff.task import REASON, Task
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Question
from bot.dialogue.questions import building
from bot.dialogue.questions import extra as extra_questions
from bot.dialogue.questions.contact import ADDRESS, join_contact
from bot.documents import owner_news, wording
from bot.inquiries import correcting, rules
from bot.inquiries.rules import Action
from bot.messaging.messages import Screen, Section
from bot.records.case import Case
from locales.translator import translatable
from tariffs.building import Building
from tariffs.problems import Phrase, Problem


def _answers_of(case: Case) -> dict[str, str]:
    def figure(value: Decimal | None, unit: str) -> str:
        return SKIPPED if value is None else f"{value.normalize():f} {unit}"

    house = case.profile
    known = {
        "kind": house.kind,
        "age": "new" if house.new else "existing",
        "hot_water": "yes" if house.hot_water else "no",
        "load": figure(house.kw, "kW"),
        "line": figure(house.line, "m"),
        "kwh": figure(house.kwh, "kWh"),
        "water": figure(house.water, "m³"),
        "reserve": figure(house.dimensioned_kw, "kW"),
        **{OPTION + name: str(answer) for name, answer in house.options.items()},
        "name": case.name,
        "address": case.address,
    }
    contact = {"contact": join_contact(case.email, case.phone)}
    return {key: answer for key, answer in known.items() if answer} | contact


class Correction(Task):
    title, do_it, begins_at = translatable("Correct"), translatable("Yes, correct it"), "edit"

    def prepare(self) -> None:
        rules.require(self.turn.actor, self.case, Action.CORRECT, self.tx.today)
        self.given = _answers_of(self.case)

    def questions(self, answers: Answers) -> Iterator[Question]:
        every = (
            building.KIND,
            building.AGE,
            building.HOT_WATER,
            replace(building.LOAD, choices=lambda _: []),
            building.LINE,
            replace(building.HEAT, applies=lambda _: True),
            replace(building.WATER, applies=lambda a: a.tariff.uses("water")),
            extra_questions.RESERVE,
            *extra_questions.of_tariff(answers.tariff),
            ABOUT_THE_OWNER["name"],
            ADDRESS,
            ABOUT_THE_OWNER["contact"],
        )
        for question in every:
            yield replace(question, optional=True, counted=False, resets=lambda a, answer: ())
        yield replace(
            REASON,
            applies=lambda a: any(
                a.get(key, "") != self.given.get(key, "") for key in (q.id for q in every)
            ),
        )

    def _changes(self, answers: Answers) -> dict[str, Any]:
        house = profile(answers)
        changes = {key: answers[key] for key in ("name", "address", "contact")}
        return changes | {field.name: getattr(house, field.name) for field in fields(Building)}

    async def review(self, filled: FilledForm) -> Screen:
        tr = self.tr
        case = self.case
        if "reason" not in filled.answers:  # It is asked as soon as an answer differs.
            raise Problem("That changes nothing.")
        changes = self._changes(filled.answers)
        event = correcting.plan(self.tx, self.turn.actor, case, changes, filled.answers["reason"])
        sections = owner_news.correction_sections(tr, event.before, event.after, event.reason)
        if case.estimate and event.after.estimate != case.estimate:
            sections.append(Section(title=tr("So far"), rows=wording.totals(tr, case.estimate)))
        if case.why_unreachable:
            return Screen(text="⚠️ " + tr.write(case.why_unreachable), sections=sections)
        return Screen(text=tr("The owner will read:"), sections=sections)

    async def finish(self, filled: FilledForm) -> Phrase:
        changes = self._changes(filled.answers)
        reason = filled.answers["reason"]
        outcome = await correcting.correct(self.tx, self.turn.actor, self.case, changes, reason)
        return self.report(outcome)
