"""Who gets a notice, and what it says to each of them."""

from collections import defaultdict
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

from bot.app import App
from bot.documents import description, wording
from bot.documents.tariff_text import difference_lines
from bot.messaging.addresses import Address
from bot.messaging.markup import bold, lines, paragraphs, section
from bot.messaging.messages import Screen, command_button
from bot.prices.drafts import change_of
from bot.records.profile import Profile
from bot.records.stored import estimate_of, filed_on, read_building, write_building
from locales.translator import Translator, translator
from storage import inquiries, notices, subscriptions
from storage.database import Connection
from storage.inquiries import Inquiry
from storage.notices import Notice
from tariffs.building import Building
from tariffs.catalogue import Catalogue
from tariffs.changes import Change, is_overtaken
from tariffs.problems import Problem
from tariffs.result import Block, Estimate

_BATCH = 20
_MOST_BUILDINGS = 10


@dataclass
class Interest:
    """All the reasons that one person has to hear of a network."""

    buildings: list[str] = field(default_factory=list)
    """Of their subscriptions; an empty one follows the network as a whole."""
    inquiries: list[Inquiry] = field(default_factory=list)
    told: bool = False
    """They have had a notice about the same day, which this one corrects."""


@dataclass(frozen=True)
class Letter:
    chat: Address
    message: Screen
    inquiries: list[Inquiry]
    """Those whose figures change."""


def _movement(tr: Translator, label: str, old: Block, new: Block) -> str:
    before, after = wording.total(tr, old), wording.total(tr, new)
    if before == after:
        return ""
    if not (old.complete and new.complete and old.gross) or old.upper or new.upper:
        return tr("{label}: {new} instead of {old}", label=label, old=before, new=bold(after))
    text = tr("{label}: from {old} to {new}", label=label, old=before, new=bold(after))
    difference = new.gross - old.gross
    sign = "+" if difference > 0 else "−"
    share = tr.quantity(abs(difference) * 100 / abs(old.gross), "%", places=1)
    return f"{text} ({sign}{tr.money(abs(difference))}, {sign}{share})"


def _movements(tr: Translator, old: Estimate, new: Estimate) -> str:
    return lines(
        _movement(tr, tr("Per year"), old.yearly, new.yearly),
        _movement(tr, tr("One-time"), old.one_time, new.one_time),
    )


class Writer:
    """Writes the letters of one notice. What many letters share is worked out once."""

    def __init__(self, catalogue: Catalogue, notice: Notice, change: Change | None) -> None:
        self._catalogue = catalogue
        self._notice = notice
        self._change = change
        self.opening = lru_cache(maxsize=4)(self._opening)

    def _opening(self, tr: Translator) -> str:
        network, change = self._catalogue.name(self._notice.network), self._change
        if not self._notice.valid_from:
            head = tr("Announcement from district heating {network}", network=network)
            return paragraphs(bold("📣 " + head), self._notice.text)
        day = date.fromisoformat(self._notice.valid_from)
        head = "🔔 " + tr(
            "District heating {network}: change as of {date}", network=network, date=day
        )
        if change is None:
            off = tr(
                "The change that we announced is called off. Prices do not change on that day."
            )
            return paragraphs(bold(head), off)
        what = section(tr("What changes"), difference_lines(tr, change.differences))
        reasons = " ".join(map(tr.tariff_text, change.reasons))
        return paragraphs(bold(head), what, reasons and tr("Reason: {reason}", reason=reasons))

    def _at(self, building: Building, filed: date | None, day: date) -> Estimate:
        return self._catalogue.amounts(self._notice.network, building, day, filed)

    def letter(self, chat: Address, tr: Translator, interest: Interest) -> Letter | None:
        """None for someone whom the notice does not concern."""
        effects: list[str] = []
        repriced: list[Inquiry] = []
        if self._change is None and self._notice.valid_from:
            concerned, repriced = interest.told, interest.inquiries
        elif self._change is None:
            concerned = bool(interest.buildings)
        else:
            # Without a building to price, one cannot tell that their costs stay the same.
            concerned = "" in interest.buildings or any(not i.estimate for i in interest.inquiries)
            try:
                effects, repriced = self._effects(tr, self._change, interest)
            except Problem:
                concerned = True
            new_terms = interest.inquiries and self._change.differences.terms
            concerned |= bool(effects or new_terms or interest.told)
        if not concerned:
            return None
        more = tr("More of your buildings are affected: {n}", n=len(effects) - _MOST_BUILDINGS)
        text = paragraphs(
            self.opening(tr),
            tr("This replaces our earlier notice about that date.")
            if interest.told and self._change
            else "",
            *effects[:_MOST_BUILDINGS],
            more if len(effects) > _MOST_BUILDINGS else "",
            tr("Your amounts include VAT and are a non-binding estimate.") if effects else "",
        )
        leave = command_button(tr("Unsubscribe"), "abbestellen", self._notice.network)
        buttons = [[leave]] if interest.buildings else []
        return Letter(chat, Screen(text=text, buttons=buttons), repriced)

    def _effects(
        self, tr: Translator, change: Change, interest: Interest
    ) -> tuple[list[str], list[Inquiry]]:
        effects, repriced = [], []
        buildings = dict.fromkeys(filter(None, interest.buildings))
        for inquiry in interest.inquiries:
            if seen := estimate_of(inquiry):
                house = seen.building
                buildings.pop(write_building(house), None)
                if is_overtaken(self._catalogue, change, seen.date):
                    continue
                # A change that is dated back is measured against what the owner was shown.
                filed = min(filed_on(inquiry), seen.date)
                old = seen if seen.date > change.eve else self._at(house, filed, change.eve)
                new = self._at(house, filed, max(seen.date, change.valid_from))
                if movements := _movements(tr, old, new):
                    title = tr("Your inquiry {reference}", reference=inquiry.reference)
                    effects.append(lines(bold(title), movements))
                    repriced.append(inquiry)
        for house in map(read_building, buildings):
            old, new = (self._at(house, None, day) for day in (change.eve, change.valid_from))
            if movements := _movements(tr, old, new):
                unasked = self._catalogue.left_out(change.network)
                name = description.short(tr, Profile.of(new.building, unasked))
                effects.append(lines(bold(tr("For you: {building}", building=name)), movements))
        return effects, repriced


async def letters(
    app: App, db: Connection, notice: Notice
) -> AsyncIterator[tuple[int, list[Letter]]]:
    """Batches of letters from the notice's cursor on, each with the last chat that it covers."""
    catalogue = app.tariffs.catalogue
    writer = Writer(catalogue, notice, change_of(catalogue, notice))
    cursor = notice.cursor
    while audience := await subscriptions.audience(db, notice.network, cursor, _BATCH):
        chats = [chat for _, chat, _ in audience]
        interests: dict[Address | None, Interest] = defaultdict(Interest)
        for subscription in await subscriptions.of_chats(db, chats):
            if subscription.network == notice.network:
                interests[subscription.chat].buildings.append(subscription.building)
        for inquiry in await inquiries.open_of_chats(db, notice.network, chats):
            interests[inquiry.chat].inquiries.append(inquiry)
        for chat in await notices.told(db, notice, chats):
            interests[chat].told = True
        batch = []
        for _, chat, language in audience:
            if letter := writer.letter(chat, translator(language), interests[chat]):
                batch.append(letter)
            await app.give_way()
        cursor = audience[-1][0]
        yield cursor, batch


async def count_recipients(app: App, db: Connection, notice: Notice) -> int:
    return sum([len(batch) async for _, batch in letters(app, db, notice)])
