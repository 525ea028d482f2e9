import json

import pytest

from bot.cases import loading
from bot.inquiries import correcting
from bot.records.actor import Clerk
from storage import erasure

pytestmark = pytest.mark.usefixtures("village")
BEGIN = "Mit Adresse beginnen"
AT_THE_MILL = {"latitude": 47.53814, "longitude": 8.28997}


async def at(owner, address):
    await owner.say("/start endingen")
    await owner.tap(BEGIN)
    return await owner.say(address)


async def inquire(owner):
    await owner.tap("Anfrage stellen")
    assert "E-Mail" in (await owner.say("Anna Muster")).text  # the address is not asked again
    assert "Mühlestrasse 5, 5304 Endingen" in (await owner.say("anna@example.ch")).text
    await owner.tap("Absenden")


async def test_three_taps_lead_to_a_price_and_the_card_has_it_all(bot, owner, command):
    clerk = await bot.staff()
    proposal = (await at(owner, "muehlestr 5")).text
    for part in (
        "im Versorgungsgebiet",
        "Einfamilienhaus",
        "Heizöl",
        "18 m (15 m Luftlinie",
        "Quelle",
    ):
        assert part in proposal
    # (160 + 200) / 2 m² × 62 W/m² are 11.2 kW; the fee is 6'400 + 11 × 256, and 8.1 % VAT.
    estimate = await owner.tap(
        "Ja, das stimmt", "Mit Warmwasser", "Grob nach Register: 7 bis 15 kW"
    )
    assert "CHF 9'962.50" in estimate.text and "11 kW (grob: 7 bis 15 kW)" in estimate.text
    await inquire(owner)
    card = clerk.find("📋").text
    assert "EGID 1 · im Versorgungsgebiet · 15 m Luftlinie" in card
    assert "Karte: Gebäudeart, Neu oder bestehend, Leistung, Leitung." in card
    assert "map.geo.admin.ch/#/map?center=2664100,1265615" in card
    assert (
        json.loads((await command("inquiries show END-2026-0001 --json")).out)["place"]["egid"] == 1
    )


async def test_the_owners_fuel_use_comes_before_the_register(owner):
    await at(owner, "Mühlestrasse 5")
    await owner.tap("Ja, das stimmt", "Mit Warmwasser", "Aus meinem Verbrauch (Heizöl)")
    assert "CHF 2'270.66" in (await owner.say("2400", "ja", "ja")).text


async def test_the_proposal_can_be_changed(owner):
    await at(owner, "Mühlestrasse 5")
    await owner.tap("Nein, etwas ändern", "Mehrfamilienhaus", "Bestehendes", "Nur Heizung")
    await owner.say("20")
    assert "Mehrfamilienhaus" in (estimate := (await owner.tap("Etwa 18 m")).text)
    assert "20 kW · Leitung 18 m" in estimate


async def test_another_address_takes_nothing_over_from_the_first(owner):
    await at(owner, "Mühlestrasse 5")
    await owner.tap("Ja, das stimmt", "Mit Warmwasser", "Aus meinem Verbrauch")
    await owner.say("2400", "ja", "ja")
    await owner.tap("Angaben ändern", "Adresse im Register")
    await owner.say("Mühlestrasse 7a")
    assert "SIA 384" in (await owner.tap("Ja, das stimmt")).text
    assert "Mehrfamilienhaus" in (await owner.tap("Grob nach Register: 25 bis 50 kW")).text


async def test_a_near_miss_is_asked_about_and_an_unknown_address_leads_back(owner):
    assert "Meinen Sie Mühlestrasse 7a" in (await at(owner, "Mülestrasse 7a")).text
    await owner.tap("Nein")
    await owner.say("Im Hof 1")
    assert "Im Hof 1, 5304" in (await owner.tap("Im Hof 1: 200 m²")).text
    await owner.tap("Zurück")
    assert "finde ich im Gebäuderegister" in (await owner.say("Bahnhofstrasse 1")).text
    await owner.tap("Ohne Adresse weiter", "Einfamilienhaus", "Bestehendes", "Mit Warmwasser")
    assert "CHF 10'239.23" in (await owner.say("12", "18")).text
    await owner.tap("Anfrage stellen")
    assert "Adresse" in (await owner.say("Anna Muster")).text


async def test_outside_the_area_the_line_stays_open_and_an_inquiry_is_welcome(owner):
    assert "leider ausserhalb" in (await at(owner, "Endingerweg 2")).text
    await owner.tap("Ja, das stimmt", "Mit Warmwasser")
    estimate = (await owner.say("12")).text
    assert "ausserhalb" in estimate and "Leitung noch offen" in estimate
    assert "Name" in (await owner.tap("Anfrage stellen")).text


@pytest.mark.parametrize("unknown", ["load", "line"])
async def test_it_is_offered_behind_not_knowing_and_keeps_what_was_said(owner, unknown):
    await owner.say("/start endingen")
    await owner.tap("Mehrfamilienhaus", "Bestehendes", "Mit Warmwasser")
    if unknown == "line":
        await owner.say("11")
    await owner.tap("Weiss ich nicht", BEGIN)
    assert "Einfamilienhaus" not in (await owner.say("Mühlestrasse 5")).text
    shown = await owner.tap("Ja, das stimmt", *["Grob"] * (unknown == "load"))
    assert all(part in shown.text for part in ("Mehrfamilienhaus", "11 kW", "Leitung 18 m"))


async def test_a_shared_location_finds_network_and_neighbours(owner):
    owner.send_message(location=AT_THE_MILL)
    await owner.settled()
    assert "Welches ist Ihr Gebäude?" in owner.last.text
    assert "im Versorgungsgebiet" in (await owner.tap("Mühlestrasse 5")).text


async def test_a_network_without_an_import_is_as_before(owner):
    await owner.say("/start rafz")
    assert not any(BEGIN in label for label in owner.last.buttons)


async def test_the_same_building_is_recognised_and_the_form_forgets_it(bot, command):
    for owner in bot.owner(), bot.owner():
        await at(owner, "Mühlestrasse 5")
        await owner.tap("Ja, das stimmt", "Mit Warmwasser", "Grob")
        await inquire(owner)
    await bot.write("UPDATE inquiries SET address_key = reference")  # as by another entrance
    assert "END-2026-0001" in (await command("inquiries show END-2026-0002")).out
    assert not bot.sql("SELECT 1 FROM chats WHERE state LIKE '%hlestrasse%'")


async def test_erasing_and_another_address_remove_the_building(bot, owner):
    for _ in range(2):
        await at(owner, "Mühlestrasse 5")
        await owner.tap("Ja, das stimmt", "Mit Warmwasser", "Grob")
        await inquire(owner)
    async with bot.app.transaction() as tx:
        first, second = await loading.of_chat(tx.db, f"telegram:{owner.chat_id}")
        assert first.place and second.place
        await erasure.anonymise(tx.db, first.id, personal_keys=())
        clerk = Clerk("Beat", networks=["endingen"])
        await correcting.correct(tx, clerk, second, {"address": "Im Hof 1"}, "Verwechselt")
    assert [tuple(row) for row in bot.sql("SELECT egid, place FROM inquiries")] == [
        (None, None)
    ] * 2


async def test_a_street_that_sounds_like_a_topic_is_still_an_address(owner):
    assert "finde ich im Gebäuderegister" in (await at(owner, "Rue du Paiement")).text


async def test_another_network_forgets_the_building(owner):
    await at(owner, "Mühlestrasse 5")
    await owner.tap("Ja, das stimmt", "Mit Warmwasser", "Grob", "Angaben ändern", "Wärmenetz")
    assert "Um was für ein Gebäude" in (await owner.tap("Rafz")).text
