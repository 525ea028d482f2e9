import asyncio
import shutil

import pytest

from bot.channels.telegram.text import MAX_MESSAGE
from tariffs.watch import TariffWatch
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
    once = "ca. CHF 14'500 (ohne Teuerung: CHF 10'239.23)"
    assert f"Heute: einmalig {once}, pro Jahr {NEW_PRICE}" in card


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


async def test_a_form_outlives_its_networks_file(bot, fifth_network, owner, cli):
    await owner.summary("musterdorf")
    fifth_network.unlink()
    await asyncio.to_thread(cli, "tariffs accept-removal")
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


HOUSE = "estimate --network endingen --building single-family --existing --hot-water --kw 12"
RAISED = "CHF 3'818.41"  # (772.29 + 24'000 × 0.115) × 1.081


def told(clerk, text):
    return [shown for shown in clerk.seen if text in shown.text]


@pytest.mark.parametrize("lose", [shutil.rmtree, lambda folder: next(folder.iterdir()).unlink()])
async def test_lost_prices_stay_until_their_removal_is_accepted(installation, cli, lose):
    async with installation.running():
        clerk = await installation.staff()
        path = await installation.revise("endingen", "2026-12-01", energy_price=11.5)
        lose(installation.tariffs)
        [warning] = await until(lambda: told(clerk, "fernwaerme tariffs accept-removal"))
        assert path.name in warning.text
    async with installation.running():
        assert RAISED in (await installation.owner().estimate()).text
        estimate = await asyncio.to_thread(cli, f"{HOUSE} --date 21.12.2026")
        assert RAISED in estimate.out
        doctor = await asyncio.to_thread(cli, "doctor")
        assert "accept-removal" in estimate.err
        assert any(line[0] == "✗" and "accept-removal" in line for line in doctor.out.splitlines())
        assert path.name in (await asyncio.to_thread(cli, "tariffs accept-removal")).out
        await until(lambda: not installation.app.tariffs.lost)
        assert OLD_PRICE in (await installation.owner().estimate()).text
    assert len(told(clerk, "accept-removal")) == 1


def test_a_revision_is_remembered_without_a_running_bot_and_can_be_recovered(cli, tmp_path):
    cli("staff list")
    cli("tariffs revise endingen --from 1.12.2026 --set energy_price=11.5 --reason Holzpreis")
    shutil.rmtree(tmp_path / "tariffs")
    assert RAISED in cli(f"{HOUSE} --date 21.12.2026").out
    assert cli("tariffs recover").status == 0
    outcome = cli(f"{HOUSE} --date 21.12.2026")
    assert (RAISED in outcome.out, outcome.err) == (True, "")


def test_a_trial_in_another_folder_does_not_mix_with_the_bots_prices(cli, tmp_path, monkeypatch):
    cli("staff list")
    cli("tariffs revise endingen --from 1.12.2026 --set energy_price=11.5 --reason Holzpreis")
    monkeypatch.setenv("FERNWAERME_TARIFFS", str(tmp_path / "trial"))
    outcome = cli(f"{HOUSE} --date 21.12.2026")
    assert OLD_PRICE in outcome.out
    assert "anderen Ordner" in outcome.err


async def test_renaming_a_file_is_no_loss(bot):
    path = await bot.revise("endingen", "2026-12-01", energy_price=11.5)
    path.rename(path.with_name("neu.toml"))
    await until(lambda: "neu.toml" in bot.app.tariffs.catalogue.files)
    assert bot.app.tariffs.problems == []


async def test_a_chat_that_is_bound_later_is_still_warned(bot):
    (await bot.revise("endingen", "2026-12-01", energy_price=11.5)).unlink()
    await until(lambda: bot.app.tariffs.lost)
    clerk = await bot.staff()
    await until(lambda: told(clerk, "accept-removal"))


@pytest.mark.parametrize("file", ["musterdorf.toml", "neudorf.toml"])
async def test_a_network_with_a_new_id_is_carried_over(bot, fifth_network, owner, cli, file):
    clerk = await bot.staff("musterdorf")
    await owner.inquire("musterdorf")
    await owner.tap("abonnieren")
    text = fifth_network.read_text().replace('"musterdorf"', '"neudorf"')
    fifth_network.unlink()
    fifth_network.with_name(file).write_text(text)
    [warning] = await until(lambda: told(clerk, "tariffs rename musterdorf"))
    assert "Anfragen 1, Abos 1, Team-Chats 1" in warning.text
    assert "MUS-2026-0002" in (await bot.owner().inquire("musterdorf")).text
    assert (await asyncio.to_thread(cli, "tariffs rename musterdorf neudorf")).status == 0
    await until(lambda: "neudorf" in bot.app.networks)
    await bot.owner().inquire("neudorf")
    assert "Offene Anfragen: 3" in (await clerk.say("/offen")).text
    assert bot.sql("SELECT network FROM subscriptions") == [("neudorf",)]
    assert bot.app.tariffs.problems == []


async def test_an_estimate_is_never_moved_to_the_one_network_that_is_left(installation):
    owner = installation.owner()
    async with installation.running():
        await owner.estimate("rafz")
    async with installation.running(networks=["endingen"]):
        assert "Wärmenetz" in (await owner.tap("PDF")).text


def test_a_last_good_file_with_a_stray_byte_keeps_its_prices(tmp_path):
    content = 'network = "endingen"\nvalid_from = 2026-12-01\nreason = "Höher"\n'.encode()
    content += b"# \xe4\n[set]\nenergy_price = 11.5\n"
    (tmp_path / "a.toml").write_bytes(content)
    watch = TariffWatch(tmp_path, {"a.toml": content})
    assert watch.catalogue.versions("endingen")[-1].constants["energy_price"] == 11.5
    assert watch.broken


def test_an_old_withdrawal_excuses_no_loss(cli, tmp_path):
    revise = "tariffs revise endingen --from 1.4.2099 --set energy_price=11.5 --reason Holzpreis"
    for command in "staff list", revise, "tariffs withdraw endingen --from 1.4.2099", revise:
        assert cli(command).err == ""
    assert (tmp_path / "tariffs/endingen-2099-04-01.toml.withdrawn").exists()
    (tmp_path / "tariffs/endingen-2099-04-01.toml").unlink()
    assert RAISED in cli(f"{HOUSE} --date 1.4.2099").out


def test_an_emptied_file_can_be_recovered(cli, tmp_path):
    cli("staff list")
    cli("tariffs revise endingen --from 1.12.2026 --set energy_price=11.5 --reason Holzpreis")
    (tmp_path / "tariffs/endingen-2026-12-01.toml").write_bytes(b"")
    assert "tariffs recover" in cli("doctor").out
    cli("tariffs recover")
    assert RAISED in cli(f"{HOUSE} --date 21.12.2026").out


async def test_two_networks_that_are_served_are_not_merged(bot, cli):
    await bot.staff()
    assert (await asyncio.to_thread(cli, "tariffs rename endingen rafz")).status == 1
    assert bot.sql("SELECT network FROM staff_chats") == [("endingen",)]
