"""An upgrade in mid-use loses nothing, as seen from chats, browsers, mails and the command line.

The files in 3-in-use/ were written by commit 8a6d4e4 and never change: its database, its tariff
folder, the messages on people's screens, and the forms in their browsers. Only the path of the
tariff folder was replaced in the database. All people and revised prices are made up.

Endingen's staff chat is `team`, and Rafz's is the private chat `clerk`. In Würenlingen, whose
chat is `late_team`, mail and Telegram were failing when the release stopped.
"""

import io
import json
import lzma
import re
import shutil
from contextlib import AsyncExitStack
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import aiohttp
import pytest
from pypdf import PdfReader

from tests.bot.channels.test_mail import smtp_server
from tests.support.installation import free_port, until
from tests.support.leftovers import left_on_disk
from tests.support.people import Person
from tests.support.telegram_server import Shown
from tests.support.visitor import Visitor

STORED = Path(__file__).parent / "3-in-use"
SCREENS = json.loads((STORED / "screens.json").read_text("utf-8"))
BROWSERS = json.loads((STORED / "browsers.json").read_text("utf-8"))
SITE = "https://waerme.invalid"

# Endingen, with 8.1 % VAT.
FEE_12_KW = "CHF 10'239.23"  # 6'400 + 256 × 12
FEE_14_KW = "CHF 10'792.70"  # 6'400 + 256 × 14
FEE_15_KW = "CHF 11'069.44"  # 6'400 + 256 × 15
FEE_WITH_DRILLING = "CHF 10'725.68"  # 6'400 + 256 × 12 + 450
YEARLY = "CHF 2'702.81"  # 772.29 + 24'000 kWh × 7.2 Rp.
YEARLY_FROM_APRIL = "CHF 2'936.31"  # at 8.1 Rp.
YEARLY_FROM_JULY = "CHF 3'014.14"  # at 8.4 Rp.
# Rafz, at 8 kW: (16'800 + 300) × 1.081 + 3'000, and (760 + 20'160 kWh × 9 Rp. + 75) × 1.081.
RAFZ_FEE = "CHF 21'485.10"
RAFZ_YEARLY = "CHF 2'864.00"
# Würenlingen, with 8.1 % VAT.
OFFERED_PRICE = "CHF 15'674.50"  # the clerk's 14'500
RISE = "+CHF 700.49"  # 24'000 kWh × (9 − 6.3) Rp.


class Tab(Visitor):
    """A browser's tab. `press`, `fill` and `follow` act on the page that the release sent."""

    def __init__(self, origin, stored):
        super().__init__(origin, Cookie=stored["cookie"])
        self.stored = stored

    async def reload(self):
        return await self.open(self.stored["path"])

    async def follow(self, label):
        return await self.open(self.stored["links"][label])

    async def press(self, label):
        [form] = [form for form in self.stored["forms"] if label in form["buttons"]]
        fields = form["hidden"] | {"action": form["buttons"][label]}
        return await self.request("POST", form["action"], data=fields)

    async def fill(self, name, value, file=None):
        [form] = [form for form in self.stored["forms"] if name in form["inputs"]]
        fields = aiohttp.FormData(form["hidden"] | {name: value})
        if file:
            fields.add_field("file", b"%PDF-1.4 Neu", filename=file)
        return await self.request("POST", form["action"], data=fields)


@pytest.fixture
def people(installation):
    """Everybody in Telegram, as they stood when the release stopped, by their stored names."""
    installation.db.write_bytes(lzma.decompress((STORED / "database.db.xz").read_bytes()))
    shutil.copytree(STORED / "tariffs", installation.tariffs)
    # An upgrade leaves the tariff folder where it was.
    folder = str(installation.tariffs.resolve())
    installation.sql("UPDATE meta SET value = ? WHERE key = 'tariff_folder'", folder)
    installation.wait(minutes=20)

    server = installation.server
    for message in SCREENS["messages"]:
        server.chats[message["chat_id"]].append(Shown(**message))
    server.message_ids = count(SCREENS["next_message_id"])
    server.update_ids = count(SCREENS["next_update_id"])
    server.files.update(SCREENS["files"])

    everybody = SimpleNamespace()
    for name, stored in SCREENS["people"].items():
        person = Person(server, stored["chat_id"], settle=installation.settle)
        person.user = stored["user"]
        setattr(everybody, name, person)
    return everybody


@pytest.fixture
def settings(port):
    return {
        "web_port": port,
        "web_url": SITE,
        "smtp_host": "127.0.0.1",
        "smtp_port": free_port(),
        "smtp_security": "none",
        "mail_from": "werk@example.org",
        "mail_to": "wuerenlingen=werk@example.org",
    }


@pytest.fixture
def mails(settings):
    with smtp_server(settings["smtp_port"]) as received:
        yield received


@pytest.fixture
async def upgraded(people, installation, settings, mails):
    async with installation.running(**settings):
        await installation.settle()
        yield people


@pytest.fixture
async def tabs(port):
    async with AsyncExitStack() as stack:
        every_tab = SimpleNamespace()
        for name, stored in BROWSERS["tabs"].items():
            tab = Tab(f"http://127.0.0.1:{port}", stored)
            setattr(every_tab, name, await stack.enter_async_context(tab))
        yield every_tab


@pytest.fixture
def shown(command):
    """Return an inquiry's JSON. The command line has the real date, so offers may have expired."""

    async def show(reference):
        return json.loads((await command(f"inquiries show {reference} --json")).out)

    return show


def news(person):
    """Return the messages that have arrived since the upgrade."""
    return [message for message in person.seen if message.id >= SCREENS["next_message_id"]]


def card(chat, reference):
    return chat.find(f"📋 {reference}")


def own_form(clerk):
    """Return the newest message of this clerk's form, among those of their colleagues."""
    return clerk.find(f"· {clerk.user['first_name']}\n")


async def confirm(clerk):
    return await clerk.tap("✅", on=own_form(clerk))


def mails_to(mails, name):
    return [mail for recipients, mail, _ in mails if recipients == [f"{name}@example.org"]]


def text_of(mail):
    return mail.get_body(("plain",)).get_content()


def pdf_text(content):
    pages = PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def assert_has(text, *parts):
    assert [part for part in parts if part not in text] == [], text


# Owners in Telegram


async def test_forms_go_on_from_their_questions(upgraded):
    await upgraded.at_choice.tap("Bestehendes Gebäude", "Mit Warmwasser")
    assert_has((await upgraded.at_choice.say("12", "18")).text, FEE_12_KW, YEARLY)

    assert "Frage 5 von 5" in (await upgraded.at_doubt.tap("12 kW")).text
    assert_has((await upgraded.at_doubt.say("18")).text, "12 kW · Leitung 18 m", YEARLY)

    await upgraded.at_oil.tap("Ja, 8 kW übernehmen")
    estimate = await upgraded.at_oil.say("18")
    assert_has(estimate.text, "8 kW (geschätzt)", "20'160 kWh", RAFZ_FEE, RAFZ_YEARLY)

    assert "Question 3 sur 5" in (await upgraded.french.tap("Bâtiment existant")).text


async def test_the_buttons_of_an_estimate_still_work(upgraded):
    owner = upgraded.at_estimate
    estimate = owner.last
    assert FEE_12_KW in pdf_text((await owner.tap("PDF", on=estimate)).content)
    assert "6'400 + 256 × 12 kW" in (await owner.tap("Rechenweg", on=estimate)).text
    assert "Wie ist Ihr Name?" in (await owner.tap("Anfrage stellen", on=estimate)).text


async def test_a_summary_is_sent_with_one_tap(upgraded):
    team = upgraded.team
    assert "END-2026-0016" in (await upgraded.at_summary.tap("Absenden")).text
    filed = card(team, "END-2026-0016").text
    assert_has(filed, "Sara Muster", "Musterweg 80", "anna@example.ch", "Bitte anrufen", YEARLY)
    assert team.find("END-2026-0016: Beilage 1 von 1").file in SCREENS["files"]

    assert "END-2026-A0002" in (await upgraded.at_request.tap("Absenden")).text
    request = card(team, "END-2026-A0002").text
    assert_has(request, "Rita Muster", "von 12 kW auf 15 kW", "CHF 830.21")  # 3 × 256 × 1.081


async def test_held_messages_reach_staff_whole(upgraded):
    team = upgraded.team
    assert "weitergeleitet" in (await upgraded.holding.tap("An den Betreiber senden")).text
    text, file = news(team)
    assert "Meine Nummer ist falsch" in text.text
    assert file.file in SCREENS["files"]
    assert text.under == file.under == card(team, "END-2026-0003").id

    owner = upgraded.locating
    question = owner.last
    await owner.edit(SCREENS["sent"]["live_location"], location={"latitude": 48, "longitude": 8})
    assert news(owner) == []
    assert "nur der erste Ort" in (await owner.tap("An den Betreiber senden", on=question)).text
    assert "mlat=47.537100&mlon=8.290300" in team.last.text
    assert team.last.under == card(team, "END-2026-0004").id


async def test_an_edit_of_an_earlier_message_is_a_correction_and_a_reaction_is_nothing(upgraded):
    team = upgraded.team
    owner = upgraded.corrected
    sent = SCREENS["sent"]
    await owner.edit(sent["by_owner"])
    await team.edit(sent["by_clerk"])
    assert news(owner) == news(team) == []

    await owner.edit(sent["by_owner"], text="Der Keller ist zu")
    assert "Korrektur einer früheren Nachricht:\nDer Keller ist zu" in team.last.text
    await team.edit(sent["by_clerk"], text="Wir kommen um 10 Uhr")
    assert "Korrektur einer früheren Nachricht:\nWir kommen um 10 Uhr" in owner.last.text

    await upgraded.holding.edit(sent["held"], text="Meine Nummer ist neu")
    await upgraded.holding.tap("An den Betreiber senden")
    passed_on = "\n".join(message.text for message in news(team))
    assert "Meine Nummer ist neu" in passed_on
    assert "Meine Nummer ist falsch" not in passed_on


async def test_offers_can_be_answered_and_stay_as_they_were_sent(upgraded, shown):
    team = upgraded.team
    owner = upgraded.offered
    question = await owner.tap("Offerte annehmen")
    assert_has(question.text, "END-2026-0005-1", FEE_WITH_DRILLING, YEARLY)
    assert "korrigiert" not in question.text
    assert "angenommen" in (await owner.tap("Ja, ")).text
    assert "END-2026-0005-1: angenommen" in card(team, "END-2026-0005").text
    assert "korrigiert" not in card(team, "END-2026-0005").text
    await owner.say("/offerte")
    [paper] = [message for message in news(owner) if message.file]
    assert_has(pdf_text(paper.content), "Olga Muster", "Kernbohrung", FEE_WITH_DRILLING)

    answered = await upgraded.accepting.tap("Ja, unter Vorbehalt annehmen")
    assert "Sie haben die Offerte END-2026-0006-1 angenommen" in answered.text
    assert "END-2026-0006-1: angenommen" in team.last.text

    assert "bereits angenommen" in (await upgraded.accepted.tap("Offerte ablehnen")).text
    offer = (await shown("END-2026-0007"))["offer"]
    assert offer["answer"] == "accepted"
    assert offer["answered_at"].startswith("2026-12-21T10:00")
    assert offer["valid_until"] == "2027-01-20"
    assert offer["one_time"]["gross"] == "10239.23"


async def test_a_correction_flags_an_offer_of_the_release(upgraded):
    team = upgraded.team
    await team.tap("Korrigieren", on=card(team, "END-2026-0005"))
    await team.tap("Leistung")
    await team.answer("14", "Planer")
    await confirm(team)
    assert "seit dieser Offerte korrigiert" in card(team, "END-2026-0005").text

    await team.tap("Offerte erstellen", on=card(team, "END-2026-0005"))
    review = await team.tap("Ja, wie gedruckt", "30 Tage")
    assert "Kernbohrung: CHF 450.00" in review.text  # a warning that the new offer lacks it
    await confirm(team)
    assert_has(upgraded.offered.last.text, "ersetzt die Offerte END-2026-0005-1", FEE_14_KW)


async def test_a_deletion_that_was_asked_about_reaches_the_old_cards(upgraded, installation):
    assert left_on_disk(installation.db, "Zyxwina") == ["Zyxwina"]
    assert "gelöscht" in (await upgraded.withdrawn.tap("Ja, alles löschen")).text
    assert not any("Zyxwina" in message.text for message in upgraded.team.seen)
    # The copy from before an upgrade is kept for a while, on purpose.
    for copy in installation.db.parent.glob("*.bak"):
        copy.unlink()
    assert left_on_disk(installation.db, "Zyxwina") == []


# The history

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


# Staff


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


async def test_corrections_go_on(upgraded):
    await upgraded.correcting.answer("Nachgemessen")
    await confirm(upgraded.correcting)
    told = upgraded.being_corrected.last.text
    assert_has(told, "12 kW → 15 kW", "Grund: Nachgemessen", FEE_15_KW)

    assert "✓ END-2026-0008: Korrigiert" in (await confirm(upgraded.confirming_correction)).text
    assert_has(upgraded.waiting.last.text, "12 kW → 14 kW", "Grund: Planer", FEE_14_KW)

    await upgraded.clerk.say("20", "Nachgemessen")
    await confirm(upgraded.clerk)
    assert_has(upgraded.with_oil.last.text, "18 m → 20 m", RAFZ_FEE, RAFZ_YEARLY)


async def test_an_offer_and_decisions_under_review_go_out_with_one_tap(upgraded):
    await confirm(upgraded.offering)
    paper, offer = news(upgraded.being_offered)
    assert_has(offer.text, "Offerte END-2026-0012-1", FEE_WITH_DRILLING, YEARLY, "20.01.2027")
    assert_has(pdf_text(paper.content), "Otto Muster", "Kernbohrung", FEE_WITH_DRILLING)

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


# Notices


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


# The web site


async def test_first_pages_begin_a_form(upgraded, tabs):
    assert "Einfamilienhaus" in (await tabs.at_networks.press("Rafz")).text
    await tabs.at_first_page.press("Einfamilienhaus")
    estimate = await tabs.at_first_page.do("Bestehendes Gebäude", "Mit Warmwasser", "12", "18")
    assert_has(estimate.text, FEE_12_KW, YEARLY)


@pytest.mark.parametrize("reloads", [False, True])
async def test_web_forms_go_on(upgraded, tabs, reloads):
    if reloads:
        assert "SIA 384" in (await tabs.at_load.reload()).text
        assert FEE_12_KW in (await tabs.at_estimate.reload()).text
        assert "Adresse" in (await tabs.at_address.reload()).text
        assert "Bitte abends anrufen" in (await tabs.at_summary.reload()).text

    assert "Hausanschlussleitung" in (await tabs.at_load.fill("text", "15")).text
    assert FEE_15_KW in (await tabs.at_load.do("18")).text

    assert FEE_12_KW in pdf_text((await tabs.at_estimate.press("PDF")).body)
    assert "6'400 + 256 × 12 kW" in (await tabs.at_estimate.press("Rechenweg")).text
    assert "Name" in (await tabs.at_estimate.press("Anfrage stellen")).text

    await tabs.at_address.fill("text", "Webweg 50")
    assert_has((await tabs.at_address.do("nora@example.org")).text, "Nora Muster", "Webweg 50")

    page = await tabs.at_summary.press("Absenden")
    assert_has(page.text, "END-2026-0016", "Silvia Muster", FEE_12_KW)
    await upgraded.team.settled()
    assert_has(card(upgraded.team, "END-2026-0016").text, "Silvia Muster", "Bitte abends anrufen")
    assert upgraded.team.find("END-2026-0016: Beilage 1 von 1").content == b"%PDF-1.4 Grundriss"


async def test_a_private_page_keeps_its_letters_and_files(upgraded, tabs):
    tab = tabs.with_letters
    async with Visitor(tab.origin) as elsewhere:
        page = await elsewhere.open(tab.stored["path"])
        assert_has(page.text, "END-2026-0013", "Passt Montag?", "Montag passt", FEE_12_KW)
        assert_has(page.text, "Offerte END-2026-0013-1", "paula@example.org")
        assert (await elsewhere.open(page.link("trasse.pdf"))).body == b"%PDF-1.4 Trasse"

    assert (await tab.follow("trasse.pdf")).body == b"%PDF-1.4 Trasse"
    assert (await tab.follow("keller.pdf")).body == b"%PDF-1.4 Keller"
    assert_has(pdf_text((await tab.follow("Offerte (PDF)")).body), "END-2026-0013-1", FEE_12_KW)
    assert FEE_12_KW in pdf_text((await tab.follow("Schätzung (PDF)")).body)
    data = json.loads((await tab.follow("Meine Daten als Datei")).body)
    assert data["inquiries"][0]["name"] == "Paula Muster"


async def test_the_forms_of_private_pages_still_work(upgraded, tabs, mails):
    team = upgraded.team
    tab = tabs.with_letters
    assert "weitergeleitet" in (await tab.fill("text", "Hier der Plan", file="neu.pdf")).text
    await team.settled()
    assert team.find("schreibt:\nHier der Plan").content == b"%PDF-1.4 Neu"
    await team.say("Bis Montag", reply_to=card(team, "END-2026-0013"))
    [mail] = await until(lambda: mails_to(mails, "paula"))
    assert_has(text_of(mail), "Bis Montag", SITE + tab.stored["path"])

    assert "abonniert" in (await tab.press("Preisänderungen abonnieren")).text
    assert_has((await tab.press("Offerte annehmen")).text, "END-2026-0013-1", FEE_12_KW)
    assert "angenommen" in (await tab.do("Ja")).text
    await until(lambda: "END-2026-0013-1: angenommen" in card(team, "END-2026-0013").text)

    await tabs.with_code.press("Zurückziehen")
    assert "zurückgezogen" in (await tabs.with_code.do("Ja")).text
    await tabs.awaiting_code.press("Meine Daten löschen")
    assert "gelöscht" in (await tabs.awaiting_code.do("Ja")).text
    assert (await tabs.awaiting_code.reload()).status == 404


async def test_an_offer_is_accepted_from_the_open_confirmation_page(upgraded, tabs, shown):
    page = await tabs.web_accepting.press("Ja, unter Vorbehalt annehmen")
    assert "END-2026-0014-1: angenommen" in page.text
    await until(lambda: "END-2026-0014-1: angenommen" in card(upgraded.team, "END-2026-0014").text)
    assert (await shown("END-2026-0014"))["offer"]["answer"] == "accepted"


async def test_a_code_that_is_out_confirms_the_address(upgraded, tabs, mails):
    page = await tabs.with_code.fill("code", BROWSERS["mailed_code"])
    assert "Ihre E-Mail ist bestätigt" in page.text
    [mail] = await until(lambda: mails_to(mails, "cora"))
    assert SITE + tabs.with_code.stored["path"] in text_of(mail)


async def test_an_unsubscribe_link_and_button_still_work(upgraded, tabs):
    subscribed = "Preisänderungen in Würenlingen abonniert"
    link = BROWSERS["unsubscribe_link"]
    async with Visitor(tabs.web_told.origin) as mail_program:
        assert (await mail_program.open(link)).status == 200
        assert_has((await tabs.web_told.reload()).text, subscribed, RISE)
        await mail_program.request("POST", link, data={"List-Unsubscribe": "One-Click"})
    assert subscribed not in (await tabs.web_told.reload()).text

    assert subscribed in (await tabs.web_untold.reload()).text
    assert subscribed not in (await tabs.web_untold.press("Abbestellen")).text


# What could not be sent


async def test_queued_mail_leaves_once(people, installation, settings, mails, tabs):
    expected = {"werk": 2, "conrad": 1, "lisa": 2, "oskar": 2, "untold": 1}

    def counts():
        return {name: len(mails_to(mails, name)) for name in expected}

    async with installation.running(**settings):
        await until(lambda: any("zugestellt" in told.text for told in news(people.late_team)))
        await until(lambda: not installation.sql("SELECT 1 FROM outbox WHERE failure IS NULL"))
    async with installation.running(**settings):
        await people.at_choice.say("/hilfe")
        assert counts() == expected
        assert len(mails) == sum(expected.values())
        [code_mail] = mails_to(mails, "conrad")
        page = await tabs.awaiting_code.fill("code", re.search(r"\d{6}", text_of(code_mail))[0])
        assert "Ihre E-Mail ist bestätigt" in page.text

    to_staff = {mail["Subject"].partition(",")[0]: mail for mail in mails_to(mails, "werk")}
    assert sorted(to_staff) == [
        "Anfrage WUE-2026-0005: Conrad Muster",
        "Anfrage WUE-2026-0006: Mia Muster",
    ]
    for mail in to_staff.values():
        assert next(mail.iter_attachments()).get_content().startswith(b"%PDF")

    [letter] = [mail for mail in mails_to(mails, "lisa") if RISE not in text_of(mail)]
    assert_has(text_of(letter), "Haben Sie einen Plan?", tabs.awaiting_letter.stored["path"])
    [offer] = [mail for mail in mails_to(mails, "oskar") if RISE not in text_of(mail)]
    assert OFFERED_PRICE in text_of(offer)
    [paper] = offer.iter_attachments()
    assert_has(pdf_text(paper.get_content()), "WUE-2026-0002-1", OFFERED_PRICE)


async def test_undelivered_messages_arrive_in_order_and_their_buttons_work(upgraded):
    owner = upgraded.awaiting_papers
    await until(lambda: any(RISE in message.text for message in news(owner)))
    talk, paper, offer = [message for message in news(owner) if RISE not in message.text]
    assert "Wir rufen Sie an" in talk.text
    assert_has(pdf_text(paper.content), "WUE-2026-0003-1", OFFERED_PRICE)
    assert OFFERED_PRICE in (await owner.tap("Offerte annehmen", on=offer)).text

    [question] = news(upgraded.awaiting_question)
    assert "Frage 3 von 5" in (await upgraded.awaiting_question.tap("Neubau", on=question)).text

    late_team = upgraded.late_team
    new_card = card(late_team, "WUE-2026-0006")
    assert "Mia Muster" in new_card.text
    [estimate] = [message for message in news(late_team) if message.under == new_card.id]
    assert "WUE-2026-0006" in estimate.file


async def test_what_was_set_aside_waits_for_resend(upgraded, mails, command):
    def about_sven():
        return [mail for mail in mails_to(mails, "werk") if "Sven Muster" in mail["Subject"]]

    await until(lambda: len(mails_to(mails, "werk")) == 2)
    assert news(upgraded.set_aside) == about_sven() == []
    assert "Wieder eingereiht: 2" in (await command("resend")).out
    [help_text] = await until(lambda: news(upgraded.set_aside))
    assert "/tarif" in help_text.text
    [mail] = await until(about_sven)
    assert "WUE-2026-0004" in mail["Subject"]
