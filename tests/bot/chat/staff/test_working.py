import pytest

from bot.inquiries import rules
from bot.records import statuses


@pytest.fixture
async def clerk(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    return clerk


async def test_the_card_has_all_that_a_clerk_needs_and_the_pdf_follows(bot, owner):
    clerk = await bot.staff()
    await owner.say("/start endingen", "mfh", "Neubau", "ja", "120", "26", "Anfrage stellen")
    await owner.say("Anna Muster", "Musterweg 1", "079 123 45 67", "Absenden")
    card, pdf = clerk.seen[1:]
    for part in (
        *("END-2026-0001", "Anna Muster", "Musterweg 1", "+41 79 123 45 67", "Mehrfamilienhaus"),
        *("120 kW, selbst angegeben", "26 m", "ab CHF 36'840.48"),  # (12'000 + 184 × 120) × 1.081
        *("6 m Mehrlänge", "Baugebiets", "SIA 384", "Grossbezüger", "geht an die Kundschaft"),
    ):
        assert part in card.text
    assert pdf.content.startswith(b"%PDF")
    assert pdf.under == card.id


async def test_the_same_address_is_pointed_out_however_it_is_spelt(bot):
    clerk = await bot.staff()
    for address in "Dorfstrasse 5, 5304 Endingen", "Dorfstrasse 5a", "5304 Endingen, Dorf-Str. 5":
        await bot.owner().inquire(address=address)
    notes = ["Gleiche Adresse wie: END-2026-0001\n" in s.text for s in clerk.seen if not s.file]
    assert notes[1:] == [False, False, True]


async def test_each_step_updates_the_card_and_tells_the_owner(bot, clerk, owner):
    card = clerk.find("📋")
    for label, status, news in (
        ("Übernehmen", "in_progress", "in Bearbeitung"),
        ("Auf Antwort warten", "waiting", "wartet auf eine Antwort"),
        ("Offerte gesendet", "offer_sent", "Offerte"),
    ):
        await clerk.tap(label, on=card)
        assert bot.sql("SELECT status, clerk FROM inquiries") == [(status, "Beat Beispiel")]
        assert news in owner.last.text
    assert len(clerk.seen) == 3
    await clerk.tap("Bewilligen")
    assert "bewilligt" not in owner.last.text
    await clerk.tap("Ja, bewilligen")
    assert "Beat Beispiel: bewilligt" in card.text
    assert "bewilligt" in (await owner.say("/status")).text


async def test_the_owner_hears_in_their_own_language(clerk, owner):
    await owner.say("/sprache en")
    await clerk.tap("Übernehmen")
    assert "now working on your inquiry" in owner.last.text


async def test_two_clerks_at_once_give_one_outcome(bot, clerk, owner):
    await clerk.tap("Übernehmen")
    colleague, before = bot.colleague(clerk, "Carla Collega"), len(owner.seen)
    await colleague.tap("Ablehnen")
    await colleague.answer("Zu weit weg")
    await clerk.tap("Bewilligen", "Ja, bewilligen")
    assert "Der Status ist bereits: bewilligt" in (await colleague.tap("Ja, ablehnen")).text
    assert len(owner.seen) == before + 1
    assert bot.sql("SELECT text FROM history") == [("new",), ("in_progress",), ("approved",)]


async def test_a_refusal_carries_its_reason(clerk, owner):
    await clerk.tap("Übernehmen", "Ablehnen")
    assert "Grund: Zu weit <weg>" in (await clerk.answer("Zu weit <weg>")).text
    assert "abgelehnt" not in owner.last.text
    await clerk.tap("Ja, ablehnen")
    assert "abgelehnt" in owner.last.text
    assert "Grund: Zu weit <weg>" in owner.last.text


def test_every_status_can_be_reached_and_only_the_owner_withdraws():
    reachable = {target for targets in rules.CONNECTION_MOVES.values() for target in targets}
    assert reachable == statuses.NAMES.keys() - {"new", "withdrawn", "done"}


async def test_forged_and_forwarded_buttons_change_nothing(bot, clerk, owner):
    card, data = clerk.button("Übernehmen")
    for person in owner, await bot.staff("rafz"):
        before = len(person.seen)
        await person.press(card, data)
        await person.press(card, f"s:card:{data.split(':')[2]}")
        assert len(person.seen) == before
    await clerk.press(card, data.replace("in_progress", "approved"))
    assert bot.sql("SELECT status FROM inquiries") == [("new",)]


async def test_another_networks_chat_cannot_reach_the_inquiry(bot, clerk, owner):
    rafz, before = await bot.staff("rafz"), len(owner.seen)
    await rafz.say("/suche END-2026-0001", "/suche Muster", "/offen", "/notiz END-2026-0001 x")
    await rafz.say("Hallo", reply_to=clerk.find("📋"))
    assert not any("Muster" in shown.text for shown in rafz.seen)
    assert len(owner.seen) == before
    assert len(bot.sql("SELECT * FROM history")) == 1


async def test_a_reply_reaches_the_owner_and_the_answer_comes_back_under_the_card(
    bot, clerk, owner
):
    card = clerk.find("📋")
    await clerk.tap("Übernehmen", "Auf Antwort warten")
    await clerk.say("Ist <b> ein Keller da?", reply_to=card)
    assert "Ist <b> ein Keller da?" in owner.last.text
    await owner.say("Ja")
    assert (clerk.last.under, clerk.last.text.splitlines()[1]) == (card.id, "Ja")
    assert bot.sql("SELECT status FROM inquiries") == [("in_progress",)]
    await clerk.say("Danke", reply_to=clerk.last)
    assert "Danke" in owner.last.text


async def test_files_travel_both_ways(clerk, owner):
    clerk.send_file("offerte.pdf", reply_to=clerk.find("📋"), caption="Unsere Offerte")
    await clerk.settled()
    assert owner.last.file
    assert "Unsere Offerte" in owner.last.text
    owner.send_file()
    await owner.settled()
    assert clerk.last.file
    assert "Anna Muster schreibt" in clerk.last.text


async def test_notes_and_other_talk_stay_inside(clerk, owner):
    card, before = clerk.find("📋"), len(owner.seen)
    await clerk.say("/notiz schwierig", "/ntoiz vertippt", "/x@other_bot", reply_to=card)
    await clerk.say("korrigiert", reply_to=card, kind="edited_message")
    await clerk.say("zum PDF", reply_to=clerk.seen[2])
    await clerk.say("/notiz: a", "/ notiz b", "c /notiz", "Notiz: d", "/ x", reply_to=card)
    clerk.send_file(reply_to=card, caption="/notiz schwierig", media_group_id="album")
    clerk.send_file(reply_to=card, media_group_id="album")
    await clerk.settled()
    told = len(clerk.seen)
    await clerk.say("Kaffee?")
    assert len(clerk.seen) == told
    assert len(owner.seen) == before
    assert "interne Notiz: 📎 schwierig" in card.text


async def test_staff_are_told_when_the_owner_has_blocked_the_bot(bot, clerk, owner):
    bot.server.blocked.add(owner.chat_id)
    await clerk.say("Guten Tag", reply_to=clerk.find("📋"))
    assert "Nicht zugestellt" in clerk.last.text
    assert "blockiert" in clerk.find("📋").text


async def test_a_card_that_was_deleted_is_posted_again(clerk, owner):
    old = clerk.find("📋")
    old.deleted = True
    await owner.say("/rueckzug END-2026-0001", "ja")
    assert clerk.find("📋") is not old


async def test_the_longest_inquiry_still_fits_one_card(bot, owner):
    clerk = await bot.staff()
    await owner.summary(name="😀" * 99 + "x", address="😀" * 199 + "x", line="26")
    await owner.say("Bemerkung", "😀" * 1000, "Absenden")
    await clerk.say(*["/notiz " + "😀" * 2000] * 6, reply_to=clerk.find("📋"))
    assert "Übernehmen" in clerk.find("📋").buttons
    await clerk.say("x" * 4096, reply_to=clerk.find("📋"))
    assert sum(shown.text.count("x") for shown in owner.seen[-3:] if "xx" in shown.text) == 4096


async def test_a_clerk_can_try_the_bot_in_their_own_chat(bot):
    clerk = await bot.staff(private=True)
    await clerk.inquire()
    await clerk.say("Testfrage", reply_to=clerk.find("📋"))
    await clerk.say("Testantwort", reply_to=clerk.find("Der Betreiber schreibt"))
    kinds = bot.sql("SELECT kind FROM history")
    assert kinds == [("status",), ("to_owner",), ("from_owner",)]
