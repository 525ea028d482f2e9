"""Whom a notice concerns, and what it says to each of them."""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from bot.documents import description, planned
from bot.documents.tariff_text import difference_lines
from bot.messaging.addresses import Address
from bot.messaging.markup import bold, lines, paragraphs, section
from bot.messaging.messages import Screen, Section, command_button
from bot.prices.drafts import change_of
from bot.records.profile import Profile
from bot.records.stored import estimate_of, filed_on, read_building, write_building
from locales.translator import Translator
from storage.inquiries import Inquiry
from storage.notices import Notice
from tariffs.building import Building
from tariffs.catalogue import Catalogue
from tariffs.changes import Change, is_overtaken
from tariffs.problems import Problem
from tariffs.result import Block, Estimate

_MOST_BUILDINGS = 10
_WHOLE_NETWORK = ""
"""The building of a subscription that follows the network as a whole."""


@dataclass
class Interest:
    """All the reasons that one person has to hear of a network."""

    buildings: list[str] = field(default_factory=list)
    """The stored building of each of their subscriptions."""
    inquiries: list[Inquiry] = field(default_factory=list)
    offered: set[int] = field(default_factory=set)
    """The ids of those inquiries whose one-time costs the change leaves as they were offered."""
    told: bool = False
    """They have had a notice about the same day, which this one corrects."""


@dataclass(frozen=True)
class Letter:
    chat: Address
    message: Screen
    repriced: list[Inquiry]
    """The recipient's inquiries whose figures change, so that their cards are out of date."""


@dataclass(frozen=True)
class Opening:
    """The part of a letter that is the same for everyone who reads its language."""

    icon: str
    heading: str
    """It is also the subject of the letter's e-mail."""
    text: str

    def screen(self, *more: str) -> Screen:
        """The opening, followed by these paragraphs."""
        body = Section(text=paragraphs(self.text, *more))
        return Screen(icon=self.icon, heading=self.heading, sections=[body])


@dataclass
class _Effects:
    """What a notice means for one person."""

    costs: list[str] = field(default_factory=list)
    """A paragraph for each of their inquiries and buildings whose totals change."""
    repriced: list[Inquiry] = field(default_factory=list)


class LetterWriter:
    """Writes the letters of one notice. What many letters share is worked out once."""

    def __init__(self, catalogue: Catalogue, notice: Notice) -> None:
        self._catalogue = catalogue
        self._notice = notice
        self._change = change_of(catalogue, notice)
        self._openings: dict[str, Opening] = {}

    def opening(self, tr: Translator) -> Opening:
        if tr.language not in self._openings:
            self._openings[tr.language] = self._write_opening(tr)
        return self._openings[tr.language]

    def letter(self, chat: Address, tr: Translator, interest: Interest) -> Letter | None:
        """Write one person's letter. Returns None if the notice does not concern them."""
        effects = self._effects(tr, interest)
        if effects is None:
            return None
        parts = []
        if interest.told and self._change:
            parts.append(tr("This replaces our earlier notice about that date."))
        parts += effects.costs[:_MOST_BUILDINGS]
        if (left_out := len(effects.costs) - _MOST_BUILDINGS) > 0:
            parts.append(tr("More of your buildings are affected: {n}", n=left_out))
        if effects.costs:
            parts.append(tr("Your amounts include VAT and are a non-binding estimate."))
        message = self.opening(tr).screen(*parts)
        if interest.buildings:
            unsubscribe = command_button(tr("Unsubscribe"), "abbestellen", self._notice.network)
            message = message.with_buttons([[unsubscribe]])
        return Letter(chat, message, effects.repriced)

    def _write_opening(self, tr: Translator) -> Opening:
        network = self._catalogue.name(self._notice.network)
        if not self._notice.valid_from:
            heading = tr("Announcement from district heating {network}", network=network)
            return Opening("📣", heading, self._notice.text)
        day = date.fromisoformat(self._notice.valid_from)
        heading = tr("District heating {network}: change as of {date}", network=network, date=day)
        if self._change is None:
            called_off = tr(
                "The change that we announced is called off. Prices do not change on that day."
            )
            return Opening("🔔", heading, called_off)
        parts = [section(tr("What changes"), difference_lines(tr, self._change.differences))]
        if reasons := " · ".join(map(tr.tariff_text, self._change.reasons)):
            parts.append(tr("Reason: {reason}", reason=reasons))
        return Opening("🔔", heading, paragraphs(*parts))

    def _effects(self, tr: Translator, interest: Interest) -> _Effects | None:
        """What the notice means for this person. Returns None if it does not concern them."""
        if self._notice.is_announcement:
            return _Effects() if interest.buildings else None
        if self._change is None:  # It calls off an earlier notice.
            return _Effects(repriced=interest.inquiries) if interest.told else None
        try:
            effects = self._changed_costs(tr, self._change, interest)
        except Problem:
            return _Effects()  # Their costs cannot be worked out, and so may well change.
        # Without a building to price, one cannot tell that their costs stay the same.
        has_no_building = _WHOLE_NETWORK in interest.buildings or any(
            not inquiry.estimate for inquiry in interest.inquiries
        )
        has_new_terms = interest.inquiries and self._change.differences.terms
        if effects.costs or has_no_building or has_new_terms or interest.told:
            return effects
        return None

    def _changed_costs(self, tr: Translator, change: Change, interest: Interest) -> _Effects:
        """Price the person's inquiries, and the subscribed buildings that no inquiry covers."""
        effects = _Effects()
        covered = {_WHOLE_NETWORK}
        for inquiry in interest.inquiries:
            if seen := estimate_of(inquiry):
                covered.add(write_building(seen.building))
                is_offered = inquiry.id in interest.offered
                if costs := self._inquiry_costs(tr, change, inquiry, seen, is_offered=is_offered):
                    effects.costs.append(costs)
                    effects.repriced.append(inquiry)
        for stored in dict.fromkeys(interest.buildings):
            if stored in covered:
                continue
            if costs := self._building_costs(tr, change, read_building(stored)):
                effects.costs.append(costs)
        return effects

    def _inquiry_costs(
        self, tr: Translator, change: Change, inquiry: Inquiry, seen: Estimate, *, is_offered: bool
    ) -> str:
        if is_overtaken(self._catalogue, change, seen.date):
            return ""
        filed = min(filed_on(inquiry), seen.date)
        # A change that is dated back is measured against what the owner was shown.
        is_dated_back = seen.date > change.eve
        old = seen if is_dated_back else self._amounts(seen.building, change.eve, filed)
        new = self._amounts(seen.building, max(seen.date, change.valid_from), filed)
        if is_offered:
            new = replace(new, one_time=old.one_time)
        totals = _changed_totals(tr, old, new)
        if not totals:
            return ""
        return lines(bold(tr("Your inquiry {reference}", reference=inquiry.reference)), totals)

    def _building_costs(self, tr: Translator, change: Change, building: Building) -> str:
        old = self._amounts(building, change.eve)
        new = self._amounts(building, change.valid_from)
        totals = _changed_totals(tr, old, new)
        if not totals:
            return ""
        profile = Profile.of(new.building, self._catalogue.left_out(change.network))
        title = tr("For you: {building}", building=description.short(tr, profile))
        return lines(bold(title), totals)

    def _amounts(self, building: Building, day: date, filed: date | None = None) -> Estimate:
        return self._catalogue.amounts(self._notice.network, building, day, filed)


def _changed_totals(tr: Translator, old: Estimate, new: Estimate) -> str:
    return lines(
        _changed_total(tr, tr("Per year"), old.yearly, new.yearly, planned.YEARLY_STEP),
        _changed_total(tr, tr("One-time"), old.one_time, new.one_time, planned.ONE_TIME_STEP),
    )


def _changed_total(tr: Translator, label: str, old: Block, new: Block, step: Decimal) -> str:
    """The line for a total that changes. It gives the difference if both totals are exact.

    Each total reads as in an estimate, where one with an unset index is rounded to `step`.
    """
    was = planned.of_block(old, step)
    will_be = planned.of_block(new, step)
    before = was.with_printed(tr)
    after = will_be.with_printed(tr)
    if before == after:
        return ""
    are_exact = old.complete and new.complete and not (old.upper or new.upper)
    if was.step or will_be.step or not (are_exact and old.gross):
        return tr("{label}: {new} instead of {old}", label=label, old=before, new=bold(after))
    text = tr("{label}: from {old} to {new}", label=label, old=before, new=bold(after))
    difference = new.gross - old.gross
    sign = "+" if difference > 0 else "−"
    percent = tr.quantity(abs(difference) * 100 / abs(old.gross), "%", places=1)
    return f"{text} ({sign}{tr.money(abs(difference))}, {sign}{percent})"
