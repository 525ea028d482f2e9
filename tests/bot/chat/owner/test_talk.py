"""Whom an owner's message is for: a clerk, another network's clerk, or the open form."""

import pytest


@pytest.fixture
async def clerk(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    return clerk


def received(clerk):
    return [shown.text.splitlines()[1] for shown in clerk.seen if "schreibt:\n" in shown.text]


async def ask(clerk, text="Haben Sie einen Plan?"):
    await clerk.say(text, reply_to=clerk.find("📋"))


async def test_stray_texts_reach_staff_only_if_the_owner_says_so_and_then_all_do(clerk, owner):
    first = await owner.say("Meine Nummer ist falsch")
    await owner.say("Danke und Gruss")
    assert received(clerk) == []
    owner.send_tap(*owner.button("An den Betreiber senden", first))
    assert "weitergeleitet" in (await owner.tap("An den Betreiber senden")).text
    assert received(clerk) == ["Meine Nummer ist falsch", "Danke und Gruss"]


async def test_with_two_networks_in_touch_the_owner_is_asked_which(bot, clerk, owner):
    rafz = await bot.staff("rafz")
    await owner.inquire("rafz")
    await ask(rafz)
    await clerk.tap("Übernehmen", "Offerte gesendet")
    assert "Zu welcher" in (await owner.say("Ich nehme das Angebot an")).text
    await owner.tap("END-2026-0001")
    assert (received(clerk), received(rafz)) == (["Ich nehme das Angebot an"], [])


async def test_after_approval_the_owner_can_still_write(clerk, owner):
    await clerk.tap("Übernehmen", "Bewilligen", "Ja, bewilligen")
    await owner.say("Wann beginnen die Arbeiten?")
    assert received(clerk) == ["Wann beginnen die Arbeiten?"]


async def test_long_after_the_last_talk_the_owner_is_asked_again(bot, clerk, owner):
    await ask(clerk)
    assert "Wärmenetz" in (await owner.say("Neue Schätzung")).text
    await owner.say("/abbrechen")
    bot.wait(days=20)
    assert "Nachricht zu Ihrer Anfrage" in (await owner.say("Hallo")).text
    assert received(clerk) == []


async def test_with_a_form_open_text_is_asked_about_until_the_form_is_used(clerk, owner):
    await owner.say("/start rafz", "efh", "alt", "ja")
    await ask(clerk, "Wie viele Wohnungen?")
    await owner.say("2", reply_to=owner.find("Wohnungen"))
    assert "Nachricht zu Ihrer Anfrage" in (await owner.say("12")).text
    assert "✓ 12 kW" in (await owner.tap("Ins Formular")).text
    assert "Leitung 18 m" in (await owner.say("18")).text
    assert received(clerk) == ["2"]


async def test_a_file_that_was_asked_for_does_not_land_in_another_form(bot, clerk, owner):
    await owner.summary("rafz")
    await ask(clerk)
    before = len(owner.seen)
    for _ in range(2):
        owner.send_file(media_group_id="plans")
    await owner.settled()
    assert len(owner.seen) == before + 1
    await owner.tap("An den Betreiber senden")
    assert [bool(shown.file) for shown in clerk.seen[-2:]] == [True, True]
    await owner.say("/weiter", "Absenden")
    assert bot.sql("SELECT attachments FROM inquiries WHERE network = 'rafz'") == [("[]",)]


async def test_writing_to_staff_never_touches_the_form(clerk, owner):
    await owner.estimate("rafz")
    await owner.say("Anfrage stellen", "/antworten END-2026-0001")
    owner.send_message(dice={"emoji": "🎲", "value": 2})
    await owner.say("Rufen Sie an", "Bin ab 14 Uhr zu Hause", "ja")
    assert received(clerk) == ["Rufen Sie an", "Bin ab 14 Uhr zu Hause"]
    await owner.say("/antworten END-2026-0001", "/abbrechen")
    assert "Wie ist Ihr Name?" in (await owner.say("/weiter")).text


async def test_a_message_waits_for_the_next_staff_chat(bot, clerk, owner):
    clerk.server.blocked.add(clerk.chat_id)
    await clerk.say("/offen")
    text = "Bitte beachten Sie. " * 20 + "Meine neue Nummer ist 079 123 45 67."
    await owner.say("/antworten END-2026-0001", text)
    assert received(await bot.staff()) == [text]


@pytest.mark.parametrize("between", ["/status", "/hilfe", "/start rafz", "Datenschutz"])
async def test_a_held_message_outlasts_whatever_comes_before_the_tap(clerk, owner, between):
    question = await owner.say("Meine Nummer ist falsch")
    await owner.say(between)
    await owner.tap("An den Betreiber senden", on=question)
    assert received(clerk) == ["Meine Nummer ist falsch"]


async def test_a_yes_to_the_clerk_does_not_confirm_an_earlier_question(bot, clerk, owner):
    await owner.say("/loeschen")
    await ask(clerk)
    await owner.say("ja")
    assert received(clerk) == ["ja"]


@pytest.mark.parametrize("refusal", ["nein", "/abbrechen", "Neue Schätzung"])
async def test_a_held_message_does_not_go_out_with_a_later_one(clerk, owner, refusal):
    await owner.say("So ein teurer Mist", refusal, "/abbrechen", "Wann kommt die Offerte?", "ja")
    assert received(clerk) == ["Wann kommt die Offerte?"]


async def test_a_held_message_does_not_land_in_a_later_form(clerk, owner):
    await owner.say("Danke vielmals")
    await owner.estimate("rafz")
    await owner.tap("Anfrage stellen")
    await ask(clerk)
    await owner.say("Anna Muster")
    assert "Adresse des Gebäudes" in (await owner.tap("Ins Formular")).text


async def test_cancelling_a_message_leaves_the_form_in_charge(clerk, owner):
    await clerk.tap("Übernehmen")
    await owner.say("/start rafz", "efh", "alt", "ja")
    await owner.tap("Antworten", "Abbrechen")
    assert "✓ 12 kW" in (await owner.say("12")).text
