"""/neuerpreis."""

import pytest

from bot.chat.staff import price_questions
from tariffs.catalogue import shipped_files
from tests.support.installation import until

METER = """
[options.meter]
label = "Zähler"
unit = "CHF"
question = "Welcher Zähler?"
choices = [
    { name = "dn20", label = "DN 20", value = 100 },
    { name = "dn25", label = "DN 25", value = 120 },
]

[yearly.meter_rent]
label = "Zählermiete"
source = "§ 1"
formula = "meter"
"""


@pytest.fixture
async def clerk(bot):
    return await bot.staff(may_price=True)


async def raise_the_price(clerk):
    await clerk.say("/neuerpreis")
    await clerk.tap("Wärmepreis")
    return await clerk.answer("8,1 Rp.", "1.4.2027", "Höhere Einkaufspreise.")


async def test_a_price_is_changed_after_a_preview_and_its_notice_follows(bot, clerk):
    assert "CHF 2'702.81 → CHF 2'936.31" in (await raise_the_price(clerk)).text
    assert not list(bot.tariffs.glob("*.toml"))
    await clerk.tap("Ja, bestätigen")
    await until(lambda: "An alle senden" in clerk.last.buttons)
    assert 'by = "Beat Beispiel (101)"' in (bot.tariffs / "endingen-2027-04-01.toml").read_text(
        "utf-8"
    )


async def test_it_is_withdrawn_and_the_prices_are_confirmed_there_too(bot, clerk, owner):
    await raise_the_price(clerk)
    await clerk.tap("Ja, bestätigen")
    await until(lambda: "An alle senden" in clerk.last.buttons)
    confirming = ("Heutige Preise bestätigen", "Überspringen")
    for steps in ("Änderung zurücknehmen", "Ab 01.04.2027"), confirming:
        await clerk.say("/neuerpreis")
        await clerk.tap(*steps, "Ja, bestätigen")
    await until(lambda: bot.app.tariffs.catalogue.confirmed("endingen", bot.app.today))
    text = (await owner.estimate()).text
    assert ("bestätigt am" in text, "01.04.2027" in text) == (True, False)
    assert (bot.tariffs / "changes.log").read_text("utf-8").count("Beat Beispiel (101)") == 3
    assert not any("⚠️" in shown.text for shown in clerk.seen)


async def test_neither_a_slip_nor_a_past_date_is_taken(bot, clerk):
    await clerk.say("/neuerpreis")
    await clerk.tap("Wärmepreis")
    assert "auf dem Server" in (await clerk.answer("81")).text
    assert "Vergangenheit" in (await clerk.answer("8.1", "20.12.2026")).text
    await clerk.say("/neuerpreis")
    await clerk.tap("Leitungspreis")
    shown = await clerk.answer("6.5", "1.4.2027", "Neu")
    assert "auf dem Server" in shown.text
    assert not any("Ja" in label for label in shown.buttons)


async def test_it_is_off_unless_granted_and_stops_when_that_is_taken_back(bot, command):
    clerk = await bot.staff()
    assert "darf keine Preise" in (await clerk.say("/neuerpreis")).text
    await command(f"staff allow {clerk.chat_id} --prices")
    await raise_the_price(clerk)
    await command(f"staff allow {clerk.chat_id} --no-prices")
    await clerk.tap("Ja, bestätigen")
    assert "darf keine Preise" in clerk.toast
    assert not list(bot.tariffs.glob("*.toml"))


async def test_an_anonymous_admin_can_neither_begin_nor_answer(clerk):
    as_group = {"sender_chat": {"id": clerk.chat_id, "type": "group", "title": "Team"}}
    assert "nicht anonym" in (await clerk.say("/neuerpreis", **as_group)).text
    await clerk.say("/neuerpreis")
    question = await clerk.tap("Wärmepreis")
    assert "nicht anonym" in (await clerk.say("8.1", reply_to=question, **as_group)).text


@pytest.mark.parametrize("buttons", [40, 2])
async def test_the_price_of_a_choice_is_changed_also_if_it_has_no_button(bot, monkeypatch, buttons):
    monkeypatch.setattr(price_questions, "_MOST_PRICES", buttons)
    await bot.add_tariff("endingen-1997", shipped_files()["endingen-1997.toml"].decode() + METER)
    clerk = await bot.staff(may_price=True)
    await clerk.say("/neuerpreis")
    review = await clerk.answer("Zähler, DN 25", "130", "1.4.2027", "Neue Zähler")
    assert "Zähler, DN 25: CHF 130.00 statt CHF 120.00" in review.text
    await clerk.tap("Ja, bestätigen")
    assert "meter.dn25 = 130" in (bot.tariffs / "endingen-2027-04-01.toml").read_text("utf-8")
