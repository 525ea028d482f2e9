"""What a clerk can put into an offer, and what the next one takes over."""

import pytest

from tests.bot.chat.staff.test_offers import pdf_text


@pytest.fixture
async def clerk(bot, owner):
    """At the review of an offer for Endingen, with 6 m of extra line at CHF 3'000."""
    clerk = await bot.staff()
    await owner.inquire(kw="14", line="26")
    await clerk.tap("Übernehmen", "Offerte erstellen", "Ja, wie gedruckt")
    await clerk.answer("3000")
    return clerk


@pytest.fixture
async def staffelbach(bot, owner):
    """At the review for 20 kW: a fee of 13'000, less 20.8 %, but not below 6'500."""
    clerk = await bot.staff("staffelbach")
    await owner.inquire("staffelbach", kw="20")
    await clerk.tap("Übernehmen", "Offerte erstellen", "Ja, wie gedruckt", "Ja, wie im Tarif")
    return clerk


async def change(clerk, item, typed):
    await clerk.tap("Angaben ändern", item)
    return await clerk.answer(typed)


async def test_it_holds_for_90_days_unless_the_review_is_told_otherwise(clerk, owner):
    assert "Gültig bis 21.03.2027" in clerk.last.text
    assert "Gültig bis 20.01.2027" in (await clerk.tap("30 Tage")).text
    assert "Gültig bis 30.04.2027" in (await clerk.answer("30.4.")).text
    refused = await clerk.answer("1.1.2026")
    assert "⚠️" in refused.text
    assert "Gültig bis 30.04.2027" in refused.text
    await clerk.tap("Gültig bis")
    await clerk.answer("1.2.27")
    await clerk.tap("Offerte senden")
    assert "Gültig bis 01.02.2027" in owner.last.text


async def test_the_review_has_every_line_that_the_owner_reads(clerk, owner):
    await clerk.tap("Eigener Text")
    review = await clerk.answer("Wir graben im Mai.\n<b>Danke</b> & Gruss")
    await clerk.tap("Offerte senden")
    _heading, *owners_lines = owner.last.text.splitlines()
    assert set(owners_lines) <= set(review.text.splitlines())
    assert "Wir graben im Mai.\n<b>Danke</b> & Gruss" in review.unfolded
    assert "Wir graben im Mai." in pdf_text(owner)


async def test_an_own_item_can_be_yearly_or_free_of_vat(clerk):
    await clerk.tap("Eigener Posten")
    await clerk.answer("Baubewilligung")
    assert "keine MWST" in (await clerk.tap("Ohne MWST verrechnen")).text
    assert "Einmalig: CHF 14'235.70" in (await clerk.answer("200")).text  # 12'984 × 1.081 + 200
    await clerk.tap("Eigener Posten")
    await clerk.answer("Wartung")
    assert "pro Jahr" in (await clerk.tap("Jährlich verrechnen")).text
    review = await clerk.answer("100")
    assert "Einmalig: CHF 14'235.70\nPro Jahr: CHF 3'253.31" in review.text  # 3'145.21 + 108.10


async def test_a_new_item_has_nothing_of_a_removed_one(clerk):
    await clerk.tap("Eigener Posten")
    await clerk.answer("Wartung")
    await clerk.tap("Jährlich verrechnen")
    await clerk.answer("100")
    await clerk.tap("Angaben ändern", "Wartung", "Posten entfernen", "Eigener Posten")
    assert "einmaligen Kosten" in (await clerk.answer("Kernbohrung")).text
    review = await clerk.answer("1000")
    assert "Einmalig: CHF 15'116.70\nPro Jahr: CHF 3'145.21" in review.text  # 13'984 × 1.081


async def test_the_next_offer_begins_from_the_last_and_says_so(clerk, owner):
    await clerk.tap("Eigener Posten")
    await clerk.answer("Wartung")
    await clerk.tap("Jährlich verrechnen", "Ohne MWST verrechnen")
    await clerk.answer("100")
    await clerk.tap("Eigener Text")
    await clerk.answer("Wir graben im Mai.")
    review = await clerk.tap("Offerte senden", "Offerte erstellen", "Ja, wie gedruckt")
    assert "0001-1 übernommen: Mehrlänge der Leitung; Wartung; Eigener Text." in review.text
    assert "Einmalig: CHF 14'035.70\nPro Jahr: CHF 3'245.21" in review.text
    await clerk.tap("Eigener Text", "Kein eigener Text")
    review = await change(clerk, "Mehrlänge", "2000")
    assert "0001-1 übernommen: Wartung." in review.text
    await clerk.tap("Offerte senden")
    assert "Einmalig: CHF 12'954.70" in owner.last.text  # 11'984 × 1.081
    assert "Mai" not in owner.last.text


async def test_a_price_for_another_length_is_asked_again(clerk):
    await clerk.tap("Offerte senden", "Korrigieren")
    await clerk.answer("32 m", "Nachgemessen")
    question = await clerk.tap("Ja, korrigieren", "Offerte erstellen", "Ja, wie gedruckt")
    assert "(12 m)" in question.text
    assert "(12 m): CHF 3'000.00" in (await clerk.tap("Wie bisher: CHF 3'000.00")).text


async def test_a_price_far_from_the_tariffs_is_asked_about(clerk):
    question = await change(clerk, "Anschlussgebühr", "998")
    assert "CHF 998.00" in question.text
    assert "CHF 9'984.00" in question.text  # 6'400 + 256 × 14
    await clerk.tap("Nein")
    assert "Anschlussgebühr: CHF 9'980.00" in (await clerk.answer("9980")).text
    await change(clerk, "Anschlussgebühr", "99800")
    assert "⚠️ Anschlussgebühr: CHF 99'800.00" in (await clerk.tap("Ja, CHF 99'800.00")).text


@pytest.mark.parametrize(
    ("fee", "reduction", "total"),
    [("7000", "500.00", "7'026.50"), ("16000", "3'328.00", "13'698.43")],
)
async def test_a_reduction_follows_the_typed_fee(staffelbach, owner, fee, reduction, total):
    assert reduction in (await change(staffelbach, "Anschlusskostenbeitrag", fee)).text
    await staffelbach.tap("Offerte senden")
    assert f"Einmalig: CHF {total}" in owner.last.text


async def test_a_typed_reduction_goes_with_its_line(staffelbach):
    await change(staffelbach, "Reduktion", "2000")
    await change(staffelbach, "Anschlusskostenbeitrag", "6500")
    review = await staffelbach.tap("Ja, CHF 6'500.00")  # It is half the tariff's.
    assert "Reduktion" not in review.text
    assert "Einmalig: CHF 7'026.50" in review.text
    question = await change(staffelbach, "Anschlusskostenbeitrag", "7000")
    assert "500.00" in question.text
    assert "2'000" not in question.text


async def test_a_typed_reduction_is_asked_again_when_the_fee_moves_it(staffelbach):
    await change(staffelbach, "Reduktion", "2000")
    question = await change(staffelbach, "Anschlusskostenbeitrag", "7000")
    assert "hat sich geändert" in question.text
    assert "Einmalig: CHF 7'026.50" in (await staffelbach.tap("Ja, wie im Tarif")).text


async def test_a_granted_reduction_is_taken_over(staffelbach):
    review = await staffelbach.tap("Offerte senden", "Offerte erstellen", "Ja, wie gedruckt")
    assert "übernommen: Reduktion" in review.text
    assert "Einmalig: CHF 11'129.98" in review.text  # 10'296 × 1.081


async def test_a_validity_that_an_earlier_release_has_asked_for_is_taken(bot, clerk):
    """That release asked for it without the clerk having opened the question."""
    await clerk.tap("Gültig bis")
    await bot.write("UPDATE staff_forms SET state = json_remove(state, '$.focus', '$.editing')")
    assert "Gültig bis 20.01.2027" in (await clerk.tap("30 Tage")).text


@pytest.mark.parametrize(("typed", "is_named"), [("3000", True), ("2000", False)])
async def test_a_reduction_beyond_the_tariffs_is_named(staffelbach, typed, is_named):
    review = await change(staffelbach, "Reduktion", typed)  # The tariff grants 2'704.
    assert ("mehr, als der Tarif gewährt" in review.text) == is_named


async def test_the_question_back_to_the_owner_names_a_coming_price(bot, clerk, owner):
    await bot.revise("endingen", "2027-01-01", energy_price=9)
    await clerk.tap("60 Tage", "Offerte senden")
    question = await owner.tap("annehmen")
    assert "annehmen?" in question.text
    assert "Ab 01.01.2027: pro Jahr" in question.text


async def correct(clerk, typed):
    await clerk.tap("Korrigieren")
    await clerk.answer(typed, "Nachgemessen")
    await clerk.tap("Ja, korrigieren")


async def test_the_cards_button_leads_back_to_an_open_draft(clerk):
    await clerk.tap("Eigener Text")
    await clerk.answer("Wir graben im Mai.")
    await correct(clerk, "15 kW")
    review = await clerk.tap("Offerte erstellen")
    for part in "Ihr Entwurf ist noch offen", "Wir graben im Mai.", "CHF 3'000.00", "15 kW":
        assert part in review.text
    await clerk.tap("Abbrechen", "Offerte erstellen")
    assert "Ja, wie gedruckt" in clerk.last.buttons


async def test_a_drafts_price_is_asked_again_if_a_correction_changes_its_line(clerk):
    await correct(clerk, "40 m")
    question = await clerk.tap("Offerte erstellen")
    assert "Wie bisher: CHF 3'000.00" in question.buttons
    assert "CHF 9'000.00" in (await clerk.answer("9000")).text


async def test_a_typed_no_is_not_the_letters_paragraph(clerk):
    await clerk.tap("Eigener Text")
    assert "nein" not in (await clerk.answer("nein")).text


async def test_a_typed_price_stands_beside_what_the_tariff_gives_by_now(bot, clerk):
    review = await change(clerk, "Anschlussgebühr", "9500")
    assert "CHF 9'500.00, nach Tarif heute CHF 9'984.00" in review.text
    await bot.revise("endingen", "2026-01-01", connection_index=782.925)  # × 1.5
    await clerk.tap("Offerte erstellen")
    assert "CHF 9'500.00, nach Tarif heute CHF 14'976.00" in clerk.find("📝").text


async def test_a_price_for_the_length_before_a_colleagues_correction_is_not_taken(bot, clerk):
    await clerk.tap("Angaben ändern", "Mehrlänge")
    await correct(bot.colleague(clerk, "Carla Collega"), "50 m")
    question = await clerk.answer("4100")
    assert "(30 m)" in question.text
    assert "4'100" not in question.text
    assert "CHF 14'000.00" in (await clerk.answer("14000")).text


async def test_nor_is_a_line_waived_that_has_grown_meanwhile(bot, clerk):
    question = await clerk.tap("Angaben ändern", "Mehrlänge")
    await correct(bot.colleague(clerk, "Carla Collega"), "50 m")
    again = await clerk.tap("Nicht verrechnen", on=question)
    assert "(30 m)" in again.text
    assert "entfällt" not in again.text


async def test_a_colleagues_correction_loses_no_answer_to_another_question(bot, clerk):
    await clerk.tap("Eigener Text")
    await correct(bot.colleague(clerk, "Carla Collega"), "15 kW")
    assert "Wir graben im Mai." in (await clerk.answer("Wir graben im Mai.")).text
