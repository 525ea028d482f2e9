"""Owners in Telegram go on with their forms, messages and offers."""

from tests.formats.upgrade_from_3.support import (
    FEE_12_KW,
    FEE_14_KW,
    FEE_WITH_DRILLING,
    RAFZ_FEE,
    RAFZ_YEARLY,
    SCREENS,
    YEARLY,
    assert_has,
    card,
    confirm,
    news,
    pdf_text,
)
from tests.support.leftovers import left_on_disk


async def test_forms_go_on_from_their_questions(upgraded):
    await upgraded.at_choice.tap("Bestehendes Gebäude", "Mit Warmwasser")
    assert_has((await upgraded.at_choice.say("12", "18")).text, FEE_12_KW, YEARLY)

    assert "Frage 5 von 5" in (await upgraded.at_doubt.tap("12 kW")).text
    assert_has((await upgraded.at_doubt.say("18")).text, "12 kW · Leitung 18 m", YEARLY)

    await upgraded.at_oil.tap("Ja, 8 kW übernehmen")
    estimate = await upgraded.at_oil.say("18")
    assert_has(estimate.text, "8 kW (geschätzt)", "20'160 kWh", RAFZ_FEE, RAFZ_YEARLY)

    assert "Question 3 sur 5" in (await upgraded.french.tap("Bâtiment existant")).text


async def test_the_buttons_of_an_estimate_still_work(upgraded):
    owner = upgraded.at_estimate
    estimate = owner.last
    assert FEE_12_KW in pdf_text((await owner.tap("PDF", on=estimate)).content)
    assert "6'400 + 256 × 12 kW" in (await owner.tap("Rechenweg", on=estimate)).text
    assert "Wie ist Ihr Name?" in (await owner.tap("Anfrage stellen", on=estimate)).text


async def test_a_summary_is_sent_with_one_tap(upgraded):
    team = upgraded.team
    assert "END-2026-0016" in (await upgraded.at_summary.tap("Absenden")).text
    filed = card(team, "END-2026-0016").text
    assert_has(filed, "Sara Muster", "Musterweg 80", "anna@example.ch", "Bitte anrufen", YEARLY)
    assert team.find("END-2026-0016: Beilage 1 von 1").file in SCREENS["files"]

    assert "END-2026-A0002" in (await upgraded.at_request.tap("Absenden")).text
    request = card(team, "END-2026-A0002").text
    assert_has(request, "Rita Muster", "von 12 kW auf 15 kW", "CHF 830.21")  # 3 × 256 × 1.081


async def test_held_messages_reach_staff_whole(upgraded):
    team = upgraded.team
    assert "weitergeleitet" in (await upgraded.holding.tap("An den Betreiber senden")).text
    text, file = news(team)
    assert "Meine Nummer ist falsch" in text.text
    assert file.file in SCREENS["files"]
    assert text.under == file.under == card(team, "END-2026-0003").id

    owner = upgraded.locating
    question = owner.last
    await owner.edit(SCREENS["sent"]["live_location"], location={"latitude": 48, "longitude": 8})
    assert news(owner) == []
    assert "nur der erste Ort" in (await owner.tap("An den Betreiber senden", on=question)).text
    assert "mlat=47.537100&mlon=8.290300" in team.last.text
    assert team.last.under == card(team, "END-2026-0004").id


async def test_an_edit_of_an_earlier_message_is_a_correction_and_a_reaction_is_nothing(upgraded):
    team = upgraded.team
    owner = upgraded.corrected
    sent = SCREENS["sent"]
    await owner.edit(sent["by_owner"])
    await team.edit(sent["by_clerk"])
    assert news(owner) == news(team) == []

    await owner.edit(sent["by_owner"], text="Der Keller ist zu")
    assert "Korrektur einer früheren Nachricht:\nDer Keller ist zu" in team.last.text
    await team.edit(sent["by_clerk"], text="Wir kommen um 10 Uhr")
    assert "Korrektur einer früheren Nachricht:\nWir kommen um 10 Uhr" in owner.last.text

    await upgraded.holding.edit(sent["held"], text="Meine Nummer ist neu")
    await upgraded.holding.tap("An den Betreiber senden")
    passed_on = "\n".join(message.text for message in news(team))
    assert "Meine Nummer ist neu" in passed_on
    assert "Meine Nummer ist falsch" not in passed_on


async def test_offers_can_be_answered_and_stay_as_they_were_sent(upgraded, shown):
    team = upgraded.team
    owner = upgraded.offered
    question = await owner.tap("Offerte annehmen")
    assert_has(question.text, "END-2026-0005-1", FEE_WITH_DRILLING, YEARLY)
    assert "korrigiert" not in question.text
    assert "angenommen" in (await owner.tap("Ja, ")).text
    assert "END-2026-0005-1: angenommen" in card(team, "END-2026-0005").text
    assert "korrigiert" not in card(team, "END-2026-0005").text
    await owner.say("/offerte")
    [paper] = [message for message in news(owner) if message.file]
    assert_has(pdf_text(paper.content), "Olga Muster", "Kernbohrung", FEE_WITH_DRILLING)

    answered = await upgraded.accepting.tap("Ja, unter Vorbehalt annehmen")
    assert "Sie haben die Offerte END-2026-0006-1 angenommen" in answered.text
    assert "END-2026-0006-1: angenommen" in team.last.text

    assert "bereits angenommen" in (await upgraded.accepted.tap("Offerte ablehnen")).text
    offer = (await shown("END-2026-0007"))["offer"]
    assert offer["answer"] == "accepted"
    assert offer["answered_at"].startswith("2026-12-21T10:00")
    assert offer["valid_until"] == "2027-01-20"
    assert offer["one_time"]["gross"] == "10239.23"


async def test_a_correction_flags_an_offer_of_the_release(upgraded):
    team = upgraded.team
    await team.tap("Korrigieren", on=card(team, "END-2026-0005"))
    await team.tap("Leistung")
    await team.answer("14", "Planer")
    await confirm(team)
    assert "seit dieser Offerte korrigiert" in card(team, "END-2026-0005").text

    await team.tap("Offerte erstellen", on=card(team, "END-2026-0005"))
    review = await team.tap("Ja, wie gedruckt", "30 Tage")
    assert "Kernbohrung: CHF 450.00" in review.text
    assert "END-2026-0005-1 übernommen: Kernbohrung" in review.text
    await team.tap("Angaben ändern", "Kernbohrung", "Posten entfernen")
    await confirm(team)
    assert_has(upgraded.offered.last.text, "ersetzt die Offerte END-2026-0005-1", FEE_14_KW)


async def test_a_deletion_that_was_asked_about_reaches_the_old_cards(upgraded, installation):
    assert left_on_disk(installation.db, "Zyxwina") == ["Zyxwina"]
    assert "gelöscht" in (await upgraded.withdrawn.tap("Ja, alles löschen")).text
    assert not any("Zyxwina" in message.text for message in upgraded.team.seen)
    # The copy from before an upgrade is kept for a while, on purpose.
    for copy in installation.db.parent.glob("*.bak"):
        copy.unlink()
    assert left_on_disk(installation.db, "Zyxwina") == []
