"""A form has one message in the chat, at the bottom, and leaves the card there when it ends."""

import pytest

from tests.bot.channels.test_reaching_staff import IN_TOPIC
from tests.support.people import TO_ESTIMATE
from tests.support.telegram_rules import bad, too_many


def forms(chat):
    return [shown for shown in chat.visible if "📝" in shown.text and shown.buttons]


def cards(chat):
    return [shown for shown in chat.visible if "📋" in shown.text]


@pytest.fixture
async def clerk(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await clerk.tap("Übernehmen")
    return clerk


async def test_each_step_takes_the_place_of_the_last(clerk):
    before = len(clerk.visible)
    await clerk.tap("Korrigieren", "Leistung")
    for typed in "viel", "14", "Planer":
        await clerk.answer(typed)
        assert forms(clerk) == clerk.visible[before:] == [clerk.last]


async def test_a_private_chat_needs_no_replies_for_that(bot, owner):
    clerk = await bot.staff(private=True)
    await owner.inquire()
    await clerk.tap("Übernehmen", "Korrigieren")
    await clerk.say("Leistung", "14", "Planer")
    assert forms(clerk) == [clerk.last]
    await clerk.say("/abbrechen")
    assert forms(clerk) == []
    assert cards(clerk) == [clerk.last]


async def test_the_card_ends_the_form_and_says_so_until_it_changes(clerk, owner):
    before = len(clerk.visible)
    card = await clerk.tap("Bewilligen", "Ja, bewilligen")
    assert card.text.endswith("bewilligt. Die Kundschaft wird benachrichtigt.")
    assert cards(clerk) == [card]
    assert len(clerk.visible) == before
    await clerk.say("Bis bald", reply_to=card)
    assert owner.last.text.endswith("Bis bald")
    assert "wird benachrichtigt" not in card.text


async def test_that_the_owner_was_not_told_stays_under_the_card(bot):
    clerk = await bot.staff()
    await clerk.say("/erfassen")
    await clerk.tap(*TO_ESTIMATE)
    await clerk.answer("12", "18", "Otto Muster", "Musterweg 2", "056 555 01 23")
    await clerk.tap("Ja, speichern", "Übernehmen", "Bewilligen", "Ja, bewilligen")
    card, report = clerk.visible[-2:]
    assert cards(clerk) == [card]
    assert "weiss noch nichts davon" in report.text


async def test_what_is_too_old_to_delete_loses_its_text_and_buttons(bot, clerk):
    card = clerk.find("📋")
    review = await clerk.tap("Bewilligen")
    bot.wait(hours=49)
    await clerk.tap("Ja, bewilligen")
    assert (card.text, card.buttons) == ("⬇️", {})
    assert (review.text, review.buttons) == ("📝 Bewilligen · END-2026-0001", {})
    assert cards(clerk) == [clerk.last]


@pytest.mark.parametrize("refusal", [bad("not enough rights"), too_many(1)])
async def test_a_failed_deletion_neither_repeats_a_step_nor_leaves_a_name(bot, clerk, refusal):
    def refuse_deleting(method, given):
        if method == "deleteMessage" and next(refusals, None):
            raise refusal

    refusals = iter([True, True])
    await clerk.say("/erfassen")
    await clerk.tap(*TO_ESTIMATE)
    await clerk.answer("12", "18", "Otto Muster", "Musterweg 2", "056 555 01 23")
    bot.server.fault = refuse_deleting
    await clerk.tap("Abbrechen")
    assert len([shown for shown in clerk.seen if "Abgebrochen" in shown.text]) == 1
    assert not any("Otto" in shown.text for shown in clerk.visible)


async def test_a_double_tap_on_a_decision_leaves_one_confirmation(clerk):
    card, approve = clerk.button("Bewilligen")
    clerk.send_tap(card, approve)
    clerk.send_tap(card, approve)
    await clerk.settled()
    assert forms(clerk) == [clerk.last]
    assert "Status: bewilligt" in (await clerk.tap("Ja, bewilligen")).text


async def test_a_colleagues_form_stays(bot, clerk):
    colleague = bot.colleague(clerk, "Carla Collega")
    question = await colleague.tap("Korrigieren", "Leistung")
    await clerk.tap("Bewilligen", "Ja, bewilligen")
    assert forms(clerk) == [question]


async def test_a_reply_that_crosses_the_cards_move_reaches_the_owner(clerk, owner):
    card = clerk.find("📋")
    await clerk.tap("Bewilligen", "Ja, bewilligen")
    assert card.deleted
    await clerk.say("Bis bald", reply_to=card)
    assert owner.last.text.endswith("Bis bald")


async def test_a_draft_goes_with_its_form(clerk):
    await clerk.tap("Offerte erstellen", "Ja, wie gedruckt", "30 Tage")
    draft = await clerk.tap("PDF ansehen")
    assert draft.file
    await clerk.tap("Abbrechen")
    assert draft.deleted


async def test_the_message_is_known_after_a_restart(installation):
    async with installation.running():
        clerk = await installation.staff(private=True)
        await installation.owner().inquire()
        question = await clerk.tap("Übernehmen", "Korrigieren", "Leistung")
    async with installation.running():
        await clerk.say("14")
    assert question.deleted


async def test_in_a_topic_the_form_and_the_card_stay_in_it(bot, owner):
    clerk = await bot.staff()
    bot.server.topics[clerk.chat_id][7] = True
    await owner.inquire()
    elsewhere = clerk.find("📋")
    await clerk.say("/suche END-2026-0001", **IN_TOPIC)
    await clerk.tap("Übernehmen", "Korrigieren")
    await clerk.say("14 kW", reply_to=clerk.last, **IN_TOPIC)
    await clerk.say("Planer", reply_to=clerk.last, **IN_TOPIC)
    card = await clerk.tap("Ja, korrigieren")
    assert [shown for shown in clerk.visible if shown.message_thread_id] == [card]
    assert cards(clerk) == [elsewhere, card]
    assert "14 kW" in elsewhere.text


async def test_a_step_that_follows_its_group_deletes_nothing_in_the_new_one(bot, clerk):
    await clerk.tap("Korrigieren")
    deletions = bot.server.calls["deleteMessage"]
    bot.server.moved[clerk.chat_id] = -1009
    await clerk.tap("Leistung")
    assert any("SIA 384" in shown.text for shown in bot.server.chats[-1009][:1])
    in_new_group = [shown.id for shown in bot.server.chats[-1009] if shown.deleted]
    assert bot.server.calls["deleteMessage"] - deletions == len(in_new_group)
