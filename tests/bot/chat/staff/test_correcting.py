"""Correcting, entering and erasing an inquiry, in a group with privacy mode on."""

import pytest

from tests.support.leftovers import left_on_disk
from tests.support.people import TO_ESTIMATE


@pytest.fixture
async def clerk(bot, owner):
    clerk = await bot.staff()
    await owner.inquire(kw="8")
    await clerk.tap("Übernehmen")
    return clerk


async def test_after_a_site_visit_card_owner_and_export_follow(clerk, owner, shown):
    before = len(owner.seen)
    await clerk.tap("Korrigieren", "Leistung")
    await clerk.answer("14 kW", "Besichtigung vor Ort")
    await clerk.tap("Angaben ändern", "Leitung")
    assert "Leitung: 18 m → 26 m" in (await clerk.answer("26")).text
    assert len(owner.seen) == before
    assert "✓ END-2026-0001: Korrigiert" in (await clerk.tap("Ja, korrigieren")).text
    total = "ab CHF 10'792.70"  # (6'400 + 256 × 14) × 1.081
    for part in "8 kW → 14 kW", "Grund: Besichtigung vor Ort", total:
        assert part in owner.last.text
    for part in total, "14 kW, vom Betreiber korrigiert", "Vor der Korrektur (8 kW", "CHF 9'685.76":
        assert part in clerk.find("📋").text
    stored = await shown()
    assert (stored["building"]["kw"], stored["original"]["building"]["kw"]) == ("14", "8")
    assert stored["original"]["estimate"]["one_time"]["gross"] == "9685.76"  # 8'960 × 1.081


async def test_the_filing_date_decides_endingens_fee_but_not_its_heat_price(bot, clerk):
    await bot.revise("endingen", "2027-01-01", energy_price=8, connection_index=700)
    bot.wait(days=20)
    await clerk.tap("Korrigieren", "Leistung")
    await clerk.answer("15", "Besichtigung")
    await clerk.tap("Ja, korrigieren")
    card = clerk.find("📋").text
    assert "Einmalig: ca. CHF 15'700\nOhne Teuerung: CHF 11'069.44" in card  # 10'240, × 1.414
    assert "Pro Jahr: CHF 3'624.59" in card  # 953 + 2'400
    assert "↗" not in card


async def test_a_corrected_contact_is_found_and_the_old_one_is_not(clerk):
    await clerk.tap("Korrigieren", "E-Mail oder Telefon")
    assert "Vorwahl" in (await clerk.answer("555 01 23")).text
    await clerk.answer("079 555 01 23", "Am Telefon genannt")
    await clerk.tap("Ja, korrigieren")
    for query in "0795550123", "+41 79 555 01 23", "079/555'01'23", "555 01 23":
        assert "END-2026-0001" in (await clerk.say(f"/suche {query}")).text
    assert "Nichts" in (await clerk.say("/suche anna@example.ch")).text


async def test_two_clerks_keep_to_their_own_forms_and_both_changes_hold(bot, clerk, shown):
    colleague, card = bot.colleague(clerk, "Carla Collega"), clerk.find("📋")
    await clerk.tap("Korrigieren", "Leistung")
    question = clerk.last
    await colleague.tap("Korrigieren", on=card)
    await colleague.tap("Leitung")
    assert "füllt Beat Beispiel aus" in (await colleague.say("30", reply_to=question)).text
    review = await clerk.answer("14", "Planer")
    await colleague.answer("19", "Nachgemessen")
    await colleague.tap("Ja, korrigieren")
    await clerk.tap("Ja, korrigieren", on=review)
    building = (await shown())["building"]
    assert (building["kw"], building["line"]) == ("14", "19")


async def test_an_answer_under_the_card_does_not_reach_the_owner(clerk, owner):
    card = clerk.find("📋")
    await clerk.tap("Korrigieren", "Leistung")
    assert "Nicht gesendet" in (await clerk.say("14", reply_to=card)).text
    await clerk.tap("Abbrechen")
    await clerk.say("Wir kommen am Montag", reply_to=card)
    assert [s.text[-20:] for s in owner.seen if "schreibt" in s.text] == ["Wir kommen am Montag"]


async def test_a_reply_to_an_earlier_question_is_no_answer_to_this_one(clerk):
    await clerk.tap("Korrigieren", "Leistung")
    question = clerk.last
    await clerk.answer("14")
    assert "frühere Frage" in (await clerk.say("15", reply_to=question)).text


async def test_in_a_private_chat_it_takes_no_replies(bot, owner):
    clerk = await bot.staff(private=True)
    await owner.inquire()
    await clerk.tap("Übernehmen", "Korrigieren")
    await clerk.say("Leistung", "14", "Besichtigung", "ja")
    assert "12 kW → 14 kW" in owner.last.text


async def test_an_inquiry_by_phone_is_marked_and_nobody_is_claimed_to_be_reached(bot, shown):
    clerk = await bot.staff()
    await clerk.say("/erfassen")
    await clerk.tap(*TO_ESTIMATE)
    await clerk.answer("12", "18", "Otto Muster", "Musterweg 2", "056 555 01 23")
    assert "Gespeichert als END-2026-0001" in (await clerk.tap("Ja, speichern")).text
    card = clerk.find("📋")
    assert "Vom Team erfasst" in card.text
    assert "CHF 10'239.23" in card.text
    assert "Nicht gesendet" in (await clerk.say("Grüezi", reply_to=card)).text
    await clerk.tap("Übernehmen", "Bewilligen", "Ja, bewilligen")
    assert "weiss noch nichts davon" in clerk.last.text
    assert (await shown())["entered_by_staff"]
    await clerk.tap("Daten löschen", "Ja, endgültig")
    assert not any("Otto" in s.text or "555" in s.text for s in clerk.visible)


async def test_erasing_takes_a_confirmation_and_leaves_only_the_figures(bot, clerk, owner, shown):
    await clerk.tap("Offerte erstellen", "Ja, wie gedruckt", "30 Tage", "Offerte senden")
    await owner.estimate("rafz")
    await owner.tap("Anfrage stellen", "Wie zuletzt")
    await clerk.tap("Daten löschen")
    assert (await shown())["name"] == "Anna Muster"
    personal = ["Musterweg", "Anna M", "anna@"]
    assert left_on_disk(bot.db, *personal) == personal
    await clerk.tap("Ja, endgültig")
    stored = await shown()
    assert (stored["name"], stored["offer"], stored["building"]["kw"]) == ("", None, "8")
    assert not any("Musterweg" in s.text or s.file for s in clerk.visible)
    assert left_on_disk(bot.db, *personal) == []
    assert "gelöscht" in owner.last.text
    assert not bot.sql("SELECT 1 FROM inquiries WHERE open")


async def test_the_reason_is_asked_after_all_changes(clerk, owner):
    await clerk.tap("Korrigieren", "Leistung")
    assert "Leistung: 8 kW → 14 kW" in (await clerk.answer("14")).text
    await clerk.tap("Leitung", on=clerk.last)
    menu = await clerk.answer("26")
    assert "Leitung: 18 m → 26 m" in menu.text
    assert "Was ist der Grund?" in (await clerk.tap("Weiter", on=menu)).text
    assert "Leitung: 18 m → 26 m" in (await clerk.tap("Zurück")).text
    await clerk.tap("Weiter")
    await clerk.answer("Besichtigung")
    await clerk.tap("Ja, korrigieren")
    assert "8 kW → 14 kW\n• Leitung: 18 m → 26 m\nGrund: Besichtigung" in owner.last.text


@pytest.mark.parametrize(
    "typed", [["14 kW, 26 m"], ["Leistung 14,0 kW und Leitung 26 Meter"], ["14kW", "26m"]]
)
async def test_figures_can_be_typed_at_the_menu(clerk, owner, typed):
    await clerk.tap("Korrigieren")
    await clerk.answer(*typed, "Der Planer rechnet mit 14 kW statt 8 kW")
    await clerk.tap("Ja, korrigieren")
    assert "8 kW → 14 kW\n• Leitung: 18 m → 26 m\nGrund: Der Planer" in owner.last.text


async def test_a_doubtful_figure_at_the_menu_is_asked_about_and_the_other_is_kept(clerk):
    await clerk.tap("Korrigieren")
    assert "ungewöhnlich" in (await clerk.answer("140 kW, 26 m")).text
    await clerk.tap("Nein")
    menu = await clerk.answer("14")
    assert "Leistung: 8 kW → 14 kW\nLeitung: 18 m → 26 m" in menu.text


@pytest.mark.parametrize("typed", ["26", "14 kW", "ca. 26", "ja", "danke"])
async def test_the_menu_takes_no_bare_figure_or_yes_as_the_reason(clerk, typed):
    await clerk.tap("Korrigieren")
    await clerk.answer("14 kW")
    assert not any("Ja, korrigieren" in label for label in (await clerk.answer(typed)).buttons)


async def test_a_figure_in_place_of_the_reason_is_asked_about(clerk):
    await clerk.tap("Korrigieren")
    await clerk.answer("14 kW")
    await clerk.tap("Weiter")
    assert "«26» ist nur eine Zahl" in (await clerk.answer("26")).text
    assert "26 m" in (await clerk.answer("26 m")).text
    menu = await clerk.tap("Ja, 26 m")
    assert "Leitung: 18 m → 26 m" in menu.text
    assert "Grund:" not in menu.text


@pytest.mark.parametrize(
    ("typed", "change"),
    [
        ("Leitung neu 26 m", "18 m → 26 m"),
        ("26 m statt 18 m", "18 m → 26 m"),
        ("Leitung auf 26 m ändern", "18 m → 26 m"),
        ("Leitung: 18 → 26 m", "18 m → 26 m"),
        ("nein 16 kW", "8 kW → 16 kW"),
        ("16 kW, nicht 14", "8 kW → 16 kW"),
        ("25000 kWh laut Abrechnung", "→ 25'000 kWh"),
    ],
)
async def test_a_further_figure_at_the_menu_is_asked_about(clerk, typed, change):
    await clerk.tap("Korrigieren")
    assert "War das Ihr Grund?" in (await clerk.answer("14 kW", typed)).text
    menu = await clerk.answer("ja")
    assert change in menu.text
    assert "Grund:" not in menu.text


async def test_a_reason_with_another_figure_is_taken_where_it_is_asked_for(clerk):
    await clerk.tap("Korrigieren")
    await clerk.answer("14 kW")
    await clerk.tap("Weiter")
    review = await clerk.answer("Der alte Kessel hatte 22 kW")
    assert "8 kW → 14 kW\nGrund: Der alte Kessel hatte 22 kW" in review.text


@pytest.mark.parametrize("typed", ["Zurück", "anna.neu@example.ch"])
async def test_what_is_hardly_a_reason_is_asked_about(clerk, typed):
    await clerk.tap("Korrigieren")
    assert f"«{typed}» wirklich der Grund" in (await clerk.answer("14 kW", typed)).text


async def test_a_slip_at_a_question_back_loses_no_figure(clerk):
    await clerk.tap("Korrigieren")
    await clerk.answer("14 kW, 26 m, nachgemessen vor Ort")
    assert "hier brauche ich kW" in (await clerk.answer("26 m")).text
    assert "Leistung: 8 kW → 14 kW\nLeitung: 18 m → 26 m" in (await clerk.answer("ja", "ja")).text


@pytest.mark.parametrize(
    "reason", ["Leitung ist 4 m länger", "Leitung 4 m zu kurz angegeben", "Die Leitung misst 4 m"]
)
async def test_a_reason_never_replaces_the_figure_that_was_just_typed(clerk, reason):
    await clerk.tap("Korrigieren")
    assert "War das Ihr Grund?" in (await clerk.answer("22 m", reason)).text
    await clerk.tap("Zurück", "Weiter")
    assert f"18 m → 22 m\nGrund: {reason}" in (await clerk.answer(reason)).text


async def test_a_difference_is_not_taken_as_the_new_length(clerk):
    await clerk.tap("Korrigieren")
    assert "18 m → 4 m" not in (await clerk.answer("Leitung ist 4 m länger")).text


async def test_a_choice_beside_a_retyped_figure_is_kept(clerk):
    await clerk.tap("Korrigieren")
    menu = await clerk.answer("14 kW", "15 kW, ohne Warmwasser", "ja", "ja")
    assert "8 kW → 15 kW" in menu.text
    assert "→ Nur Heizung" in menu.text


async def test_a_figure_with_its_name_is_never_the_reason_unasked(clerk):
    await clerk.tap("Korrigieren")
    assert "Ja, 8 kW" in (await clerk.answer("14 kW", "Leistung 8 kW")).buttons
    await clerk.tap("Zurück", "Weiter")
    assert "Ja, 16 kW" in (await clerk.answer("Leistung 16 kW")).buttons


async def test_a_reason_that_reads_like_a_change_is_taken_the_second_time(clerk):
    await clerk.tap("Korrigieren")
    await clerk.answer("14 kW")
    await clerk.tap("Weiter")
    assert "War das Ihr Grund?" in (await clerk.answer("Die Leitung misst 26 m")).text
    await clerk.tap("Zurück", "Weiter")
    review = await clerk.answer("Die Leitung misst 26 m")
    assert "8 kW → 14 kW\nGrund: Die Leitung misst 26 m" in review.text
