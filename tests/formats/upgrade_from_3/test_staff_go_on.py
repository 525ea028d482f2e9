"""Clerks go on with their cards, forms and notices."""

import json

from tests.formats.upgrade_from_3.support import (
    FEE_12_KW,
    FEE_14_KW,
    FEE_15_KW,
    FEE_WITH_DRILLING,
    RAFZ_FEE,
    RAFZ_YEARLY,
    RISE,
    SITE,
    YEARLY,
    YEARLY_FROM_APRIL,
    YEARLY_FROM_JULY,
    assert_has,
    card,
    confirm,
    mails_to,
    news,
    pdf_text,
    text_of,
)
from tests.support.installation import until


async def test_the_buttons_of_cards_and_lists_still_work(upgraded):
    team = upgraded.team
    listing = team.find("Offene Anfragen")
    await team.tap("Übernehmen", on=card(team, "END-2026-0003"))
    assert "in Bearbeitung" in upgraded.holding.last.text
    await team.tap("Wieder bearbeiten", on=card(team, "END-2026-0008"))
    assert "Status: in Bearbeitung" in card(team, "END-2026-0008").text

    await team.tap("Antwort erfassen", on=card(team, "END-2026-0005"))
    await team.tap("abgelehnt", "Ja, erfassen")
    assert "END-2026-0005-1: abgelehnt" in card(team, "END-2026-0005").text

    await team.say("Im Frühling.", reply_to=card(team, "END-2026-A0001"))
    assert "Im Frühling." in upgraded.asking.last.text
    await team.tap("Erledigt", on=card(team, "END-2026-A0001"))
    assert "Status: erledigt" in card(team, "END-2026-A0001").text

    await team.say("Danke", reply_to=team.find("schreibt:\nDer Keller ist offen"))
    assert upgraded.corrected.last.text.endswith("Danke")
    await team.tap("END-2026-0001", on=listing)
    assert card(team, "END-2026-0001") in news(team)

    await team.tap("Daten löschen", on=card(team, "END-2026-0009"))
    await confirm(team)
    assert not any("Gerda" in message.text for message in team.seen)


async def look_again(clerk):
    """A review whose words have changed is shown anew before it counts."""
    assert_has((await confirm(clerk)).text, "Bitte schauen Sie nochmals", "CHF")


async def test_corrections_go_on(upgraded):
    await upgraded.correcting.answer("Nachgemessen")
    await confirm(upgraded.correcting)
    told = upgraded.being_corrected.last.text
    assert_has(told, "12 kW → 15 kW", "Grund: Nachgemessen", FEE_15_KW)

    await look_again(upgraded.confirming_correction)
    assert "✓ END-2026-0008: Korrigiert" in (await confirm(upgraded.confirming_correction)).text
    assert_has(upgraded.waiting.last.text, "12 kW → 14 kW", "Grund: Planer", FEE_14_KW)

    await upgraded.clerk.say("20", "Nachgemessen")
    await confirm(upgraded.clerk)
    assert_has(upgraded.with_oil.last.text, "18 m → 20 m", RAFZ_FEE, RAFZ_YEARLY)


async def test_an_offer_and_decisions_under_review_go_out(upgraded):
    await look_again(upgraded.offering)
    await confirm(upgraded.offering)
    paper, offer = news(upgraded.being_offered)
    assert_has(offer.text, "Offerte END-2026-0012-1", FEE_WITH_DRILLING, YEARLY, "20.01.2027")
    assert_has(pdf_text(paper.content), "Otto Muster", "Kernbohrung", FEE_WITH_DRILLING)

    await look_again(upgraded.approving)
    await confirm(upgraded.approving)
    assert "bewilligt" in upgraded.accepted.last.text
    await confirm(upgraded.refusing)
    assert_has(upgraded.being_corrected.last.text, "abgelehnt", "Grund: Kein Platz im Keller")


async def test_inquiries_by_phone_are_entered_to_the_end(upgraded):
    team = upgraded.team
    await upgraded.entering.answer("Musterweg 90", "056 555 01 23")
    await confirm(upgraded.entering)
    entered = card(team, "END-2026-0016").text
    assert_has(entered, "Vom Team erfasst", "Theo Muster", "Musterweg 90", FEE_12_KW)

    await look_again(upgraded.confirming_entry)
    await confirm(upgraded.confirming_entry)
    assert_has(card(team, "END-2026-0017").text, "Trudi Muster", "+41 56 555 01 24", FEE_15_KW)


async def assert_price_rises_in_july(team, command):
    await until(lambda: any("An alle senden" in message.buttons for message in news(team)))
    house = "--building single-family --existing --hot-water --kw 12 --line 18"
    june = await command(f"estimate --network endingen {house} --date 2027-06-30 --json")
    july = await command(f"estimate --network endingen {house} --date 2027-07-01 --json")
    assert json.loads(june.out)["yearly"]["gross"] == "2936.31"
    assert json.loads(july.out)["yearly"]["gross"] == "3014.14"


async def test_a_new_price_goes_on_from_its_question(upgraded, command):
    review = await upgraded.repricing.answer("1.7.2027", "Teureres Holz.")
    assert f"{YEARLY_FROM_APRIL} → {YEARLY_FROM_JULY}" in review.text
    await confirm(upgraded.repricing)
    await assert_price_rises_in_july(upgraded.team, command)


async def test_a_new_price_under_review_is_set_with_one_tap(upgraded, installation, command):
    await confirm(upgraded.confirming_price)
    await assert_price_rises_in_july(upgraded.team, command)
    log = (installation.tariffs / "changes.log").read_text("utf-8")
    assert_has(log, "Beat Beispiel", "Hugo Beispiel")


async def test_drafts_are_sent_with_their_old_buttons(upgraded, mails):
    team = upgraded.team
    change = f"von {YEARLY} auf {YEARLY_FROM_APRIL}"
    await team.tap("An alle senden")
    await until(lambda: any("zugestellt" in message.text for message in news(team)))
    [notice] = news(upgraded.subscriber)
    assert_has(notice.text, change, "Höhere Einkaufspreise.")
    [mail] = mails_to(mails, "paula")
    assert change in text_of(mail)
    assert mails_to(mails, "cora") == []  # she has not entered her code

    await upgraded.clerk.tap("An alle senden")
    [announcement] = await until(lambda: news(upgraded.rafz_subscriber))
    assert "Am Montag ist die Wärme unterbrochen." in announcement.text


async def test_a_half_sent_notice_reaches_the_rest_and_nobody_twice(upgraded, mails):
    late_team = upgraded.late_team
    await until(lambda: any("zugestellt" in message.text for message in news(late_team)))
    assert "8 von 9 zugestellt" in late_team.find("zugestellt").text  # one has no confirmed mail
    [notice] = news(upgraded.untold)
    assert RISE in notice.text
    [mail] = mails_to(mails, "untold")
    assert RISE in text_of(mail)
    assert mail["List-Unsubscribe"].startswith(f"<{SITE}/abmelden/")
    assert news(upgraded.told) == mails_to(mails, "told") == []

    assert "Würenlingen" in (await upgraded.told.say("/abos")).text
    await upgraded.told.tap("Abbestellen", on=upgraded.told.find(RISE))
    assert "Würenlingen" not in (await upgraded.told.say("/abos")).text
