"""The history, which the release stored as prose, stays readable."""

import json

from tests.formats.upgrade_from_3.support import (
    FEE_12_KW,
    FEE_14_KW,
    RAFZ_FEE,
    RAFZ_YEARLY,
    assert_has,
    card,
    news,
)

TALK = ("Wir kommen um 9 Uhr", "Der Keller ist offen")
CORRECTION = ("Leistung: 8 kW → 14 kW", "Grund: Besichtigung vor Ort")
NOTE = "Hund im Garten"
REFUSAL = "Grund: Zu weit von der Leitung"
OFFER_EVENTS = (f"Offerte END-2026-0007-1, {FEE_12_KW}", "Offerte END-2026-0007-1: angenommen")


async def test_cards_keep_their_history(upgraded):
    team = upgraded.team

    async def fetched(reference):
        await team.say(f"/suche {reference}")
        assert card(team, reference) in news(team)
        return card(team, reference).text

    corrected = await fetched("END-2026-0001")
    assert_has(corrected, *TALK, *CORRECTION, f"interne Notiz: {NOTE}", FEE_14_KW)
    assert_has(corrected, "Vor der Korrektur (8 kW", "CHF 9'685.76")  # 8'960 × 1.081
    assert_has(await fetched("END-2026-0002"), "Status: abgelehnt (Beat Beispiel)", REFUSAL)
    assert_has(await fetched("END-2026-0007"), *OFFER_EVENTS)
    assert_has(await fetched("END-2026-0013"), "📎 trasse.pdf", "📎 keller.pdf Montag passt")


async def test_the_command_line_shows_every_inquiry_and_its_history(people, command, shown):
    async def printed(reference):
        return " ".join((await command(f"inquiries show {reference}")).out.split())

    assert_has(await printed("END-2026-0001"), *TALK, *CORRECTION, NOTE, FEE_14_KW)
    assert REFUSAL in await printed("END-2026-0002")
    assert_has(await printed("END-2026-0007"), *OFFER_EVENTS)
    assert_has(await printed("RAF-2026-0001"), "8 kW", "2'400 l", RAFZ_FEE, RAFZ_YEARLY)

    corrected = await shown("END-2026-0001")
    assert corrected["building"]["kw"] == "14"
    assert corrected["original"]["building"]["kw"] == "8"

    exported = json.loads((await command("inquiries export --format json --kind all")).out)
    statuses = {inquiry["reference"]: inquiry["status"] for inquiry in exported}
    assert len(statuses) == 23
    assert statuses["END-2026-0002"] == "declined"
    assert statuses["END-2026-0003"] == statuses["END-2026-A0001"] == "new"
    assert statuses["END-2026-0007"] == "offer_sent"
    assert statuses["END-2026-0008"] == "waiting"
    assert statuses["END-2026-0009"] == "approved"
    assert statuses["END-2026-0010"] == "withdrawn"


async def test_owners_get_their_history_without_the_notes(upgraded):
    async def download(owner):
        data = json.loads((await owner.say("/meinedaten")).content)
        return json.dumps(data, ensure_ascii=False)

    corrected = await download(upgraded.corrected)
    assert_has(corrected, "Karl Muster", *TALK, *CORRECTION)
    assert NOTE not in corrected
    assert REFUSAL in await download(upgraded.refused)
    assert_has(await download(upgraded.accepted), *OFFER_EVENTS)
