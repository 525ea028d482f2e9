"""From an inquiry to an offer and its answer."""

import asyncio
import io
import json

import pytest
from pypdf import PdfReader

from tests.support.installation import until


def pdf_text(chat):
    content = next(shown.content for shown in reversed(chat.seen) if shown.file)
    return " ".join(
        " ".join(p.extract_text() for p in PdfReader(io.BytesIO(content)).pages).split()
    )


@pytest.fixture
async def clerk(bot, owner):
    """With an offer for Würenlingen that is out."""
    clerk = await bot.staff("wuerenlingen")
    await bot.confirm("wuerenlingen")
    await owner.inquire("wuerenlingen")
    await clerk.tap("Übernehmen", "Offerte erstellen")
    await clerk.answer("Fr. 14'500.–", "31.1.2027")
    await clerk.tap("Eigener Posten")
    await clerk.answer("Kernbohrung", "450")
    assert not any("Offerte" in shown.text for shown in owner.seen)
    await clerk.tap("Offerte senden")
    return clerk


async def test_it_goes_out_as_a_numbered_pdf_with_the_regulations_conditions(clerk, owner):
    total = "CHF 16'160.95"  # 14'950 × 1.081
    for part in "Offerte WUE-2026-0001-1", f"Einmalig: {total}", "Vorbehalt", "31.01.2027":
        assert part in owner.last.unfolded
    text = pdf_text(owner)
    for part in (
        total,
        "Anna Muster",
        "Kernbohrung",
        "Art. 7",
        "SIA 118",
        "Unterschrift",
        "CHF 2'261.88",
    ):
        assert part in text
    for part in "offen", "Richtpreis", "gedruckten", "Entwurf":
        assert part not in text
    assert pdf_text(clerk) == text
    assert "Status: Offerte gesendet" in clerk.find("📋").text


async def test_the_owner_accepts_after_a_question_back(clerk, owner, shown):
    assert "Vorbehalt" in (await owner.say("Offerte annehmen")).text
    assert (await shown("WUE-2026-0001"))["offer"]["answer"] is None
    assert "Schlussabrechnung" in (await owner.say("Ja")).text
    assert "WUE-2026-0001-1: angenommen" in clerk.last.text
    stored = await shown("WUE-2026-0001")
    assert (stored["status"], stored["offer"]["answer"]) == ("offer_sent", "accepted")
    assert stored["offer"]["answered_at"].startswith("2026-12-21T10")
    assert "bereits angenommen" in (await owner.tap("Offerte ablehnen")).text


async def test_an_expired_offer_cannot_be_accepted_even_from_the_open_question(bot, clerk, owner):
    await owner.tap("Offerte annehmen")
    bot.wait(days=42)
    assert "abgelaufen" in (await owner.tap("Ja, unter Vorbehalt")).text
    assert bot.sql("SELECT answer FROM offers") == [(None,)]


async def test_an_export_says_from_the_next_day_that_an_offer_has_expired(bot, clerk):
    for days, state in (41, "open"), (1, "expired"):  # 31 January is the 41st day
        bot.wait(days=days)
        [exported] = json.loads((await clerk.say("/export json")).content)
        assert exported["offer"]["state"] == state
    assert ";abgelaufen;" in (await clerk.say("/export csv")).content.decode()


async def test_a_new_offer_supersedes_the_old_which_never_changes(bot, clerk, owner):
    first, stored = owner.last, bot.sql("SELECT * FROM offers")
    await clerk.tap("Korrigieren", "Leistung")
    await clerk.answer("14", "Planer")
    await clerk.tap("Ja, korrigieren")
    assert "seit dieser Offerte korrigiert" in clerk.find("📋").text
    assert "seit dieser Offerte korrigiert" in (await owner.tap("Offerte annehmen")).text
    preview = await clerk.tap("Offerte erstellen", "60 Tage")
    assert "Kernbohrung: CHF 450.00" in preview.text
    await clerk.tap("Offerte senden")
    assert "ersetzt die Offerte WUE-2026-0001-1" in owner.last.text
    assert "gilt nicht mehr" in (await owner.tap("Offerte annehmen", on=first)).text
    assert bot.sql("SELECT * FROM offers WHERE number = 1") == stored


async def test_doubts_come_first_and_the_offer_names_them(bot, owner):
    clerk = await bot.staff("staffelbach")
    await owner.inquire("staffelbach", kw="30")
    shown = await clerk.tap("Übernehmen", "Offerte erstellen")
    assert "Landesindex" in shown.text
    assert "nicht bestätigt" in shown.text
    assert "Reduktion" in (await clerk.tap("Ja, wie gedruckt")).text
    await clerk.tap("Nicht gewähren", "90 Tage", "PDF ansehen")
    assert "Entwurf" in pdf_text(clerk)
    await clerk.tap("Offerte senden")
    text = pdf_text(owner)
    for part in "CHF 21'079.50", "Teuerung", "nicht bestätigt":  # 19'500 × 1.081
        assert part in text
    assert "kann gewährt werden" not in text


async def test_a_preview_that_a_new_price_has_overtaken_is_not_sent(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await clerk.tap("Übernehmen", "Offerte erstellen", "Ja, wie gedruckt", "30 Tage")
    preview = clerk.last
    await bot.revise("endingen", "2026-12-21", energy_price=8)
    await clerk.tap("Offerte senden", on=preview)
    assert "CHF 2'910.37" in clerk.find("etwas geändert").text  # (772.29 + 1'920) × 1.081
    assert not bot.sql("SELECT 1 FROM offers")


async def test_an_offer_that_staff_wrote_themselves_ends_the_bots(clerk, owner):
    await clerk.tap("Wieder bearbeiten", "Offerte gesendet")
    assert "nicht mehr gültig" in (await owner.tap("Offerte annehmen")).text


async def test_an_accepted_offer_is_not_ended_by_one_tap(bot, clerk, owner):
    await owner.tap("Offerte annehmen", "Ja")
    review = await clerk.tap("Wieder bearbeiten", "Offerte gesendet")
    assert "Mit diesem Status gilt sie nicht mehr" in review.text
    await clerk.tap("Abbrechen")
    card = clerk.find("📋").text
    assert "angenommen" in card
    assert "nicht mehr gültig" not in card
    assert bot.sql("SELECT status FROM inquiries") == [("in_progress",)]


async def test_an_amount_with_a_word_that_changes_it_is_not_taken(bot, owner):
    clerk = await bot.staff("wuerenlingen")
    await owner.inquire("wuerenlingen")
    await clerk.tap("Übernehmen", "Offerte erstellen", "Ja, wie gedruckt")
    for typed in "14500 inkl. MWST", "500 pro Jahr", "120 pro Meter", "15k", "500 Rp.", "Abzug 500":
        assert "nur den Betrag" in (await clerk.answer(typed)).text
    assert "ungewöhnlich" in (await clerk.answer("1450000")).text
    assert "✓ CHF 14'500.00" in (await clerk.answer("CHF 14 500.00 ohne MWST")).text


async def test_staff_note_an_answer_that_came_by_letter(clerk, owner):
    await clerk.tap("Antwort erfassen", "abgelehnt", "Ja, erfassen")
    assert "WUE-2026-0001-1: abgelehnt" in clerk.find("📋").text
    assert "abgelehnt" in (await owner.say("/status")).text


async def test_one_reminder_of_what_lies_about_and_of_what_expires(bot, clerk):
    def reminders():
        return [shown.text for shown in clerk.seen if "Erinnerung" in shown.text]

    async def days_pass(days):
        bot.wait(days=days)
        await asyncio.sleep(0.3)
        await bot.settle()

    await bot.owner().inquire("wuerenlingen", address="Musterweg 2")  # on a Monday
    await days_pass(2)
    assert reminders() == []
    await days_pass(1)
    await until(reminders)
    assert ("WUE-2026-0002" in reminders()[0], "WUE-2026-0001" in reminders()[0]) == (True, False)
    await days_pass(7)
    assert len(reminders()) == 1
    await days_pass(25)
    await until(lambda: reminders()[1:])
    assert "WUE-2026-0001-1: 31.01.2027" in reminders()[1]
    assert "WUE-2026-0002" not in reminders()[1]
