"""Setting an index with /neuerpreis, by itself or while confirming the prices.

Endingen's printed fee for 14 kW is CHF 9'984, or 10'792.70 with VAT. At 1210.4 on the base 856.2
it is 14'114.26, and 15'257.52 with VAT.
"""

from datetime import date
from decimal import Decimal

import pytest

from tariffs.building import Building
from tariffs.catalogue import load_tariffs
from tests.support.installation import until
from tests.tariffs.support import charge, tariff_text

FILED = date(2026, 12, 21)
TODAY = date(2026, 12, 28)
PRINTED = Decimal("10792.70")
INDEXED = Decimal("15257.52")
HOUSE = Building(kind="single-family", new=False, hot_water=True, kw=Decimal(14))


@pytest.fixture
async def clerk(bot):
    """A clerk, a week after an inquiry was filed."""
    clerk = await bot.staff(may_price=True)
    await bot.owner().inquire(kw="14")
    bot.wait(days=7)
    return clerk


def fee_of_the_inquiry(bot):
    return load_tariffs(bot.tariffs).for_inquiry("endingen", HOUSE, TODAY, FILED).one_time.gross


async def begin(clerk, subject="Baukostenindex"):
    await clerk.say("/neuerpreis")
    return await clerk.tap(subject)


async def save(clerk):
    await clerk.tap("Ja, bestätigen")
    return clerk.find("✓ Beat Beispiel hat").text


@pytest.mark.parametrize("typed", ["1210.4", "1'210,4 Punkte"])
async def test_the_published_figure_is_set_from_a_past_day(bot, clerk, typed):
    question = await begin(clerk)
    assert "Basis 1939 = 100" in question.text
    review = await clerk.answer(typed, "1.1.2026", "Teuerung")
    assert "1'210.4 statt 856.2" in review.text
    assert "⚠️" not in review.text + await save(clerk)
    assert fee_of_the_inquiry(bot) == INDEXED
    await until(lambda: "15'257.52" in clerk.find("📋 END-2026-0001").text)
    assert not any("connection_index" in shown.text for shown in clerk.seen)


async def test_a_day_that_misses_a_waiting_inquiry_is_mended_with_one_tap(bot, clerk):
    await begin(clerk)
    await clerk.answer("1210.4")
    review = await clerk.tap("Heute", "Anpassung an den Index")
    assert "ohne Index" in review.text
    assert "END-2026-0001" in review.text
    assert "ohne Index" not in (await clerk.tap("Ab 21.12.2026")).text
    assert "21.12.2026" in await save(clerk)
    assert fee_of_the_inquiry(bot) == INDEXED


async def test_if_the_clerk_keeps_that_day_the_result_says_who_is_left_out(bot, clerk):
    await begin(clerk)
    await clerk.answer("1210.4", "28.12.2026", "Teuerung")
    assert "ohne Index, bei der Gebühr ohne Teuerung: END-2026-0001" in await save(clerk)
    assert fee_of_the_inquiry(bot) == PRINTED


async def test_no_day_is_offered_that_another_level_would_cut_short(bot, clerk):
    await bot.revise("endingen", "2026-12-24", connection_index=730)
    await begin(clerk)
    await clerk.answer("1210.4", "28.12.2026", "Teuerung")
    review = clerk.find("📝")
    assert "Setzen Sie vor der Offerte" in review.text
    assert not any("Ab " in label for label in review.buttons)


async def test_a_later_level_on_file_is_named_as_published(bot, clerk):
    await bot.revise("endingen", "2026-12-24", connection_index=782.925)  # × 1.5
    await begin(clerk)
    await clerk.answer("1210.4", "1.1.2026", "Teuerung")
    review = clerk.find("📝")
    assert "Ab 24.12.2026 gilt der bereits gespeicherte Stand 1'284.3." in review.text


@pytest.mark.parametrize(("day", "is_named"), [("28.12.2026", True), ("1.1.2027", False)])
async def test_an_inquiry_that_keeps_the_earlier_level_is_named(bot, clerk, day, is_named):
    await bot.revise("endingen", "2026-01-01", connection_index=730)
    await begin(clerk)
    await clerk.answer("1225", day, "Teuerung")
    review = clerk.find("📝")
    assert ("früheren Indexstand: END-2026-0001" in review.text) == is_named


@pytest.mark.parametrize(
    ("meaning", "factor"), [("Wie veröffentlicht", "1.168"), ("Auf Basis des Reglements", "1.916")]
)
async def test_a_figure_that_fits_both_scales_is_asked_about(bot, clerk, meaning, factor):
    await begin(clerk)
    await clerk.answer("1000")
    await clerk.tap(meaning, "Heute", "Anpassung an den Index")
    await save(clerk)
    tariff = load_tariffs(bot.tariffs).tariff("endingen", TODAY)
    assert str(round(tariff.constants["factor(connection_index)"], 3)) == factor


async def test_slips_are_refused_in_the_clerks_words(clerk):
    await begin(clerk)
    assert "anderen Reihe" in (await clerk.answer("116.1")).text
    assert "keine Zahl" in (await clerk.answer("1200 bis 1300")).text
    assert "gilt erst ab" in (await clerk.answer("1210.4", "1.1.1990")).text
    await begin(clerk, "Wärmepreis")
    assert "⚠️ Wärmepreis" in (await clerk.answer("81")).text
    await begin(clerk, "Leitungspreis")
    await clerk.answer("6.5", "1.4.2027", "Neu")
    assert not any("_price" in shown.text for shown in clerk.seen)


async def test_confirming_asks_for_the_index_and_saves_both(bot, clerk):
    assert "Der Index fehlt noch" in clerk.find("nicht bestätigt, und").text
    question = await begin(clerk, "Heutige Preise bestätigen")
    assert "Welcher Stand gilt am 28.12.2026" in question.text
    assert "END-2026-0001" in (await clerk.answer("1210.4")).text
    await clerk.tap("Ab 21.12.2026")
    assert "bestätigt und den Index per 21.12.2026 gesetzt" in await save(clerk)
    assert fee_of_the_inquiry(bot) == INDEXED
    assert load_tariffs(bot.tariffs).confirmed("endingen", TODAY) == TODAY
    await until(lambda: bot.app.tariffs.catalogue.confirmed("endingen", TODAY))
    again = await begin(clerk, "Heutige Preise bestätigen")
    assert "Welcher Stand" not in again.text


async def test_a_skipped_index_is_said_to_be_missing(bot, clerk):
    await begin(clerk, "Heutige Preise bestätigen")
    await clerk.tap("Überspringen")
    assert "Der Index fehlt noch: Zürcher Baukostenindex" in await save(clerk)
    assert [file.name for file in bot.tariffs.glob("*.toml")] == ["endingen.confirmed.toml"]


async def test_the_index_is_taken_back_if_the_confirmation_cannot_be_written(bot, clerk):
    (bot.tariffs / ".endingen.confirmed.toml.new").mkdir(parents=True)
    await begin(clerk, "Heutige Preise bestätigen")
    await clerk.answer("1210.4")
    await clerk.tap("Ja, bestätigen")
    assert "endingen.confirmed.toml" in clerk.toast
    assert [file.name for file in bot.tariffs.iterdir()] == [".endingen.confirmed.toml.new"]


async def test_an_offer_names_the_filing_dates_level_if_todays_is_another(bot, clerk):
    await bot.revise("endingen", "2026-01-01", connection_index=678.535)  # × 1.3
    await bot.revise("endingen", "2026-12-24", connection_index=782.925)  # × 1.5
    await clerk.tap("Übernehmen", "Offerte erstellen")
    assert "Der gesetzte Index wird trotzdem eingerechnet" in clerk.find("📝").text
    await clerk.tap("Ja, wie gedruckt")
    review = clerk.find("📝")
    assert "Tag der Anfrage, 21.12.2026: 1'113.06. Heute gilt 1'284.3." in review.text


async def test_a_day_without_its_year_may_be_the_last_such_day(bot, clerk):
    await begin(clerk)
    question = await clerk.answer("1210.4", "1.1.")
    assert {"01.01.2026", "01.01.2027"} <= question.buttons.keys()
    await clerk.tap("01.01.2026", "Anpassung an den Index")
    await save(clerk)
    assert fee_of_the_inquiry(bot) == INDEXED


async def test_beside_todays_total_the_card_has_todays_subsidy_and_confirmation(bot):
    more = "[indices.prices]\nbase = 100\nindicative = 115\nindicative_date = 2025-12-01\n"
    more += 'source = "Art. 2"\n' + charge("subsidies.canton", 'formula = "fee / 10"')
    await bot.add_tariff("au", tariff_text(more, fee='formula = "10000 * factor(prices)"'))
    clerk = await bot.staff("au")
    await bot.owner().inquire("au")
    bot.wait(days=1)
    await bot.revise("au", "2026-12-22", prices=120)
    await bot.confirm("au")
    await clerk.tap("Übernehmen")
    card = clerk.find("📋").text
    assert "Einmalig: CHF 12'972.00\nStand heute" in card
    assert "Mögliche Fördergelder: CHF 1'200.00" in card
    assert "nicht bestätigt" not in card


@pytest.mark.parametrize(("day", "is_named"), [("21.12.2026", True), ("28.12.2026", False)])
async def test_an_offer_at_a_level_that_is_mended_is_named(bot, clerk, day, is_named):
    await clerk.tap("Übernehmen", "Offerte erstellen")
    await clerk.answer("1120.4")
    await clerk.tap("Ja, wie gedruckt", "Offerte senden")
    await begin(clerk)
    await clerk.answer("1210.4", day, "Tippfehler")
    assert ("gelten unverändert weiter: END-2026-0001" in await save(clerk)) == is_named
    if is_named:
        await until(lambda: "15'257.52\nStand heute" in clerk.find("📋").text)
    await begin(clerk)
    await clerk.answer("1250", "1.4.2027", "Teuerung")
    assert "unverändert weiter" not in clerk.find("📝").text


async def test_a_card_follows_the_confirmation(bot, clerk):
    assert "nicht bestätigt" in clerk.find("📋").text
    await bot.confirm("endingen")
    await until(lambda: "bestätigt am 28.12.2026" in clerk.find("📋").text)
