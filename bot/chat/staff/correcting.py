"""Correcting an inquiry's figures or contact details, on the questions that the owner answered."""

from collections.abc import Iterator
from dataclasses import fields, replace
from decimal import Decimal
from typing import Any

from bot.chat.staff.entering import ABOUT_THE_OWNER
from bot.chat.staff.staff_turn import StaffTurn
from bot.chat.staff.task import REASON, Task
from bot.dialogue.answers import OPTION, profile
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Answers, Question
from bot.dialogue.questions import building
from bot.dialogue.questions import extra as extra_questions
from bot.dialogue.questions.contact import ADDRESS, join_contact, split_contact
from bot.documents import wording
from bot.inquiries import correcting, correspondence
from bot.messaging.messages import Screen, Section
from bot.records.stored import estimate_of, profile_of
from locales.translator import translatable
from storage.inquiries import Inquiry
from tariffs.building import Building
from tariffs.problems import Phrase, Problem


def _answers_of(inquiry: Inquiry) -> dict[str, str]:
    def figure(value: Decimal | None, unit: str) -> str:
        return SKIPPED if value is None else f"{value.normalize():f} {unit}"

    house = profile_of(inquiry)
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
        "name": inquiry.name,
        "address": inquiry.address,
    }
    contact = {"contact": join_contact(inquiry.email, inquiry.phone)}
    return {key: answer for key, answer in known.items() if answer} | contact


class Correction(Task):
    title, do_it, begins_at = translatable("Correct"), translatable("Yes, correct it"), "edit"

    def __init__(self, turn: StaffTurn, inquiry: Inquiry | None) -> None:
        super().__init__(turn, inquiry)
        correcting.require_connection(self.inquiry)
        self.given = _answers_of(self.inquiry)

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
        house, changes = profile(answers), {key: answers[key] for key in ("name", "address")}
        if answers["contact"] != self.given["contact"]:
            changes["email"], changes["phone"], _ = split_contact(answers["contact"])
        return changes | {field.name: getattr(house, field.name) for field in fields(Building)}

    async def review(self, filled: FilledForm) -> Screen:
        tr, old = self.tr, self.inquiry
        new = correcting.corrected(self.tx, old, self._changes(filled.answers))
        if new == old or "reason" not in filled.answers:
            raise Problem("That changes nothing.")
        page = correcting.notice(tr, old, new, filled.answers["reason"])
        before = estimate_of(old) if new.estimate != old.estimate else None
        why = await correspondence.out_of_reach(self.tx, old)
        return Screen(
            text="⚠️ " + tr.write(why) if why else tr("The owner will read:"),
            sections=[
                *page.sections,
                Section(title=tr("So far"), rows=wording.totals(tr, before) if before else []),
            ],
        )

    async def finish(self, filled: FilledForm) -> Phrase:
        changes, reason = self._changes(filled.answers), filled.answers["reason"]
        return await correcting.correct(self.tx, self.inquiry, changes, reason, self.turn.clerk)
