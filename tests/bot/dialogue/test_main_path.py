"""From /start to a stored inquiry. Amounts are worked out by hand from the regulations."""

import json

import pytest

from tests.support.installation import until
from tests.support.people import TO_ESTIMATE

PLAN = "Planen Sie mit dem Betrag oben: Er enthält die bisherige Teuerung. Ohne Teuerung:"


async def test_the_steps_come_in_order_at_one_message_each(bot, owner):
    steps = [
        ("/start", ["Endingen", "Rafz", "Staffelbach", "Würenlingen"]),
        ("[Endingen", ["Frage 1 von 5", "Einfamilienhaus", "Mehrfamilienhaus", "Gewerbe"]),
        ("[Einfamilienhaus", ["Neubau", "Bestehendes Gebäude"]),
        ("[Bestehendes Gebäude", ["Frage 3 von 5", "Mit Warmwasser", "Nur Heizung"]),
        ("[Mit Warmwasser", ["SIA 384", "Weiss ich nicht"]),
        ("12", ["Hausanschlussleitung", "Weiss ich nicht"]),
        ("18", ["Anfrage stellen", "PDF", "Rechenweg", "Angaben ändern", "Preisänderungen"]),
        ("[Anfrage stellen", ["Name"]),
        ("Anna Muster", ["Adresse"]),
        ("Musterweg 1", ["E-Mail"]),
        ("anna@example.ch", ["Datenschutz", "Absenden", "Bemerkung", "Datei", "ändern"]),
        ("[Absenden", ["END-2026-0001"]),
    ]
    for n, (action, expected) in enumerate(steps, 1):
        shown = await (owner.tap(action[1:]) if action[0] == "[" else owner.say(action))
        assert len(owner.seen) == n
        assert [word for word in expected if word not in shown.text + str(shown.keyboard)] == []
    assert max(shown.edits for shown in owner.seen) <= 1
    assert bot.sql("SELECT reference, status, name, email, consent_version FROM inquiries") == [
        ("END-2026-0001", "new", "Anna Muster", "anna@example.ch", "1")
    ]


@pytest.mark.parametrize(
    ("network", "once", "yearly"),
    [
        ("endingen", f"ca. CHF 14'500\n{PLAN} CHF 10'239.23", "CHF 2'702.81"),
        ("rafz", f"ca. CHF 24'600\n{PLAN} CHF 21'485.10", "CHF 3'648.38"),
        # The minimum, or 7'800 × 106.9 / 100.8 less 20.48 %; and 24'000 × 0.135; all × 1.081.
        ("staffelbach", f"ca. CHF 7'100\n{PLAN} CHF 7'026.50", "CHF 3'502.44"),
        ("wuerenlingen", "nach Aufwand", "CHF 2'261.88"),  # (580.40 + 1'512) × 1.081
    ],
)
async def test_the_estimate_leads_with_the_totals(owner, network, once, yearly):
    text = (await owner.estimate(network)).text
    assert f"Einmalig: {once}\nPro Jahr: {yearly}\n" in text
    assert text.index(yearly) < text.index("Preisstand") < text.index("Einmalige Kosten")
    assert "CHF 0.00" not in text
    assert len(text) < 1500


async def test_the_estimate_has_the_month_and_the_price_per_kwh(owner):
    # 2'702.81 / 12, and 2'702.81 / 24'000
    assert "CHF 225.23 im Monat oder 11.3 Rp./kWh" in (await owner.estimate()).text


async def test_a_long_line_makes_the_total_a_lower_bound(owner):
    text = (await owner.estimate(line="26")).text
    assert f"Einmalig: ab ca. CHF 14'500\n{PLAN} ab CHF 10'239.23" in text
    assert "Mehrlänge der Leitung (6 m)" in text


async def test_the_calculation_has_numbers_and_paragraphs(owner):
    await owner.estimate()
    text = (await owner.tap("Rechenweg")).text
    for part in "6'400 + 256 × 12 kW", "Anhang A", "24'000 kWh × 7.2 Rp./kWh", "8.1 % × CHF":
        assert part in text


async def test_a_large_commercial_building_is_asked_for_heat_and_water(owner):
    await owner.say("/start endingen", "Gewerbe", "bestehend", "ja", "250", "10")
    assert "kWh" in owner.last.text
    assert "m³" in (await owner.say("400 MWh")).text
    assert "CHF 42'275.15" in (await owner.say("9000")).text


async def test_heat_and_water_can_be_skipped(owner):
    await owner.say("/start endingen", "Gewerbe", "bestehend", "ja", "4500", "10")
    text = (await owner.tap("Überspringen", "Überspringen")).text
    assert "CHF 869'476.50" in text
    assert "Wassermenge 180'000 m³" in text


@pytest.mark.parametrize(("network", "kw"), [("endingen", "100"), ("rafz", "250")])
async def test_water_is_asked_only_where_it_moves_the_price(owner, network, kw):
    await owner.say(f"/start {network}", "Gewerbe", "bestehend", "ja", kw, "10", "Überspringen")
    assert "Ihre Schätzung" in owner.last.text


async def test_a_bot_for_one_network_does_not_ask_for_it(installation):
    async with installation.running(networks="rafz"):
        owner = installation.owner()
        assert "Frage 1 von 5" in (await owner.say("/start")).text
        await owner.tap(*TO_ESTIMATE)
        assert "CHF 21'485.10" in (await owner.say("12", "18")).text


async def test_an_unknown_deep_link_leads_to_the_list(owner):
    shown = await owner.say("/start atlantis")
    assert "kenne ich nicht" in shown.text
    assert "Rafz" in shown.buttons


async def test_references_count_per_network_and_year(bot, owner):
    for network in "rafz", "endingen", "rafz":
        await owner.inquire(network)
    bot.wait(days=11)
    await owner.inquire("rafz")
    references = [
        reference for (reference,) in bot.sql("SELECT reference FROM inquiries ORDER BY id")
    ]
    assert references == ["RAF-2026-0001", "END-2026-0001", "RAF-2026-0002", "RAF-2027-0001"]


async def test_an_inquiry_stores_the_estimate_that_was_shown(bot, owner):
    await owner.inquire()
    [(stored,)] = bot.sql("SELECT estimate FROM estimates")
    assert json.loads(stored)["yearly"]["gross"] == "2702.81"


@pytest.mark.parametrize(
    ("typed", "email", "phone"),
    [
        ("Anna@Example.CH", "Anna@example.ch", ""),
        ("E-Mail: anna@example.ch.", "anna@example.ch", ""),
        ("079 123 45 67", "", "+41 79 123 45 67"),
        ("Tel. +41 (0)79/123'45'67", "", "+41 79 123 45 67"),
        ("056 123 45 67 oder 079 123 45 67", "", "+41 56 123 45 67, +41 79 123 45 67"),
        ("anna@example.ch oder 0791234567", "anna@example.ch", "+41 79 123 45 67"),
    ],
)
async def test_a_contact_is_read_as_typed(bot, owner, typed, email, phone):
    await owner.estimate()
    await owner.say("Anfrage stellen", "Anna Muster", "Musterweg 1", typed, "Absenden")
    assert bot.sql("SELECT email, phone FROM inquiries") == [(email, phone)]


async def test_a_wrong_contact_keeps_the_question_open(owner):
    await owner.estimate()
    await owner.say("Anfrage stellen", "Anna Muster", "Musterweg 1")
    for typed in "anna@", "anna@example", "anna,muster@example.ch", "123", "später", "x" * 300:
        text = (await owner.say(typed)).text
        assert text.startswith("⚠️")
        assert "Schritt 3 von 3" in text


async def test_an_e_mail_with_a_space_is_asked_about(owner):
    await owner.estimate()
    await owner.say("Anfrage stellen", "Anna Muster", "Musterweg 1", "anna. muster@example.ch")
    assert "Meinen Sie muster@example.ch?" in owner.last.text


async def test_the_menu_is_published_in_each_language(bot):
    await until(lambda: len(bot.server.menus) == 5)
    assert {"start", "status", "privacy", "abbrechen", "hilfe"} <= {
        entry["command"] for entry in bot.server.menus[None, None]
    }
    assert bot.server.menus[None, "fr"] != bot.server.menus[None, None]
    assert bot.server.menus["all_group_chats", None][0]["command"] == "offen"
