import pytest

from bot.channels.telegram.text import MAX_MESSAGE
from tests.support.installation import until

NEW_PRICE, OLD_PRICE = "CHF 2'936.31", "CHF 2'702.81"


async def test_a_new_file_is_used_while_stored_inquiries_keep_their_estimate(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await bot.revise("endingen", "2026-12-01", energy_price=8.1)
    assert NEW_PRICE in (await bot.owner().estimate()).text
    assert OLD_PRICE in (await owner.say("/rechenweg END-2026-0001")).text
    await clerk.say("/suche END-2026-0001")
    card = clerk.find("📋").text
    assert f"Pro Jahr: {OLD_PRICE}" in card
    assert f"Heute: einmalig CHF 10'239.23, pro Jahr {NEW_PRICE}" in card


async def test_a_broken_file_keeps_the_last_good_prices_even_over_a_restart(installation):
    async with installation.running():
        clerk = await installation.staff()
        path = await installation.revise("endingen", "2026-12-01", energy_price=8.1)
        path.write_text(path.read_text().replace("energy_price", "energy_prize"))
        await until(lambda: "fehlerhaft" in str([shown.text for shown in clerk.seen]))
        assert path.name in clerk.find("Meinten Sie «energy_price»").text
        await installation.revise("rafz", "2026-12-01", energy_price=10)
        assert "CHF 3'907.82" in (await installation.owner().estimate("rafz")).text
    async with installation.running():
        assert NEW_PRICE in (await installation.owner().estimate()).text
    assert sum("fehlerhaft" in shown.text for shown in clerk.seen) == 1


@pytest.fixture
async def fifth_network(bot, cli):
    bot.tariffs.mkdir()
    path = bot.tariffs / "musterdorf.toml"
    path.write_text(cli("tariffs template").out)
    await until(lambda: "musterdorf" in bot.app.networks)
    return path


async def test_a_fifth_network_needs_only_a_file(fifth_network, owner):
    assert "Musterdorf" in (await owner.say("/start")).buttons
    assert "CHF 3'891.60" in (await owner.estimate("musterdorf")).text  # (1'200 + 2'400) × 1.081
    assert "MUS-2026-0001" in (await owner.inquire("musterdorf")).text


async def test_a_form_outlives_its_networks_file(bot, fifth_network, owner):
    await owner.summary("musterdorf")
    fifth_network.unlink()
    await until(lambda: "musterdorf" not in bot.app.networks)
    assert "Wärmenetz" in (await owner.tap("Absenden")).text
    assert "Anna Muster" in (await owner.tap("Rafz")).text


async def test_prices_and_answers_are_shown_for_every_network(bot, owner):
    for network in bot.app.networks:
        text = (await owner.say(f"/tarif {network}")).text
        assert "Rp./kWh" in text
        assert len((await owner.tap("Formeln")).text) < MAX_MESSAGE
    await owner.say("/info endingen")
    assert "innert 20 Tagen" in (await owner.tap("Wer entscheidet")).text
    assert "§ 58" in owner.last.text
