"""Questions and customers' requests, and an owner's next building."""

import asyncio
import json


async def test_a_question_before_any_inquiry_becomes_a_card_that_staff_answer(bot, owner, cli):
    clerk = await bot.staff()
    await owner.say("/start endingen", "Frage ans Team", "Wann kommt die Leitung in den Musterweg?")
    assert "Datenschutz" in (await owner.say("Anna Muster")).text
    assert "END-2026-A0001" in (await owner.tap("Absenden")).text
    card = clerk.find("📋")
    assert "Wann kommt die Leitung" in card.text
    await clerk.say("Im Frühling.", reply_to=card)
    assert "Im Frühling." in owner.last.text
    await clerk.tap("Erledigt")
    assert "END-2026-0001" in (await bot.owner().inquire()).text
    for flags, count in ("", 1), ("--kind question", 1), ("--kind all", 2):
        exported = await asyncio.to_thread(cli, f"inquiries export --format json {flags}")
        assert len(json.loads(exported.out)) == count
    assert "A0001" not in (await asyncio.to_thread(cli, "inquiries list")).out
    assert (
        "Frage;" in (await asyncio.to_thread(cli, "inquiries export --format csv --kind all")).out
    )


async def test_a_question_that_the_bot_cannot_answer_need_not_be_typed_again(bot, owner):
    clerk = await bot.staff("rafz")
    await owner.say("Darf mein Hund auf die Baustelle?")
    await owner.tap("Frage ans Team", "Rafz")
    await owner.say("Anna Muster", "Absenden")
    assert "Darf mein Hund" in clerk.find("📋").text


async def test_a_termination_says_that_it_takes_writing(bot, owner):
    clerk = await bot.staff()
    await owner.say("/kuendigung endingen", "1.10.2015")
    await owner.tap("Antrag ans Team")
    summary = await owner.say("Anna Muster", "Musterweg 1", "anna@example.ch")
    assert "schriftliche Form (§ 19)" in summary.text
    assert "schriftliche Form (§ 19)" in (await owner.tap("Absenden")).text
    assert "Kündigung\nFrühestes Vertragsende: 31.05.2028" in clerk.find("📋").text


async def test_a_change_of_load_leaves_the_open_form_as_it_was_and_is_deleted_like_the_rest(
    bot, owner
):
    clerk = await bot.staff()
    await owner.estimate()
    await owner.say("/leistung", "12", "15")
    await owner.tap("Antrag ans Team")
    await owner.say("Anna Muster", "Musterweg 1", "anna@example.ch", "Absenden")
    card = clerk.find("📋").text
    assert "von 12 kW auf 15 kW\nEinmalig: ca. CHF 1'200\n" in card  # 830.21 × 1.414
    assert "Ohne Teuerung: CHF 830.21" in card  # 3 × 256 × 1.081
    assert "CHF 10'239.23" in (await owner.tap("Weiter im Formular")).text
    await owner.say("/loeschen", "ja")
    assert not any("Anna" in shown.text for shown in clerk.seen)


async def test_the_next_building_reuses_name_and_contact_on_request(bot, owner):
    await owner.inquire()
    await owner.estimate("rafz")
    await owner.tap("Anfrage stellen", "Wie zuletzt: Anna Muster, anna@example.ch")
    assert "Anna Muster\nSeeweg 2\nanna@example.ch" in (await owner.say("Seeweg 2")).text
    stranger = bot.owner()
    await stranger.estimate()
    assert [*(await stranger.tap("Anfrage stellen")).buttons] == ["← Zurück"]
