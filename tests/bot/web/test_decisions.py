"""On the private page, what cannot be undone is asked back first."""

import asyncio
import html
import re

OFFER = "inquiries offer END-2026-0001 --send --as-printed"


def labels(page):
    return [label for form in page.forms for label in form.buttons]


async def with_offer(visitor, command):
    link = (await visitor.inquire()).url
    await command(OFFER)
    return await visitor.open(link)


async def test_the_buttons_follow_from_what_can_be_done(visitor, command):
    page = await with_offer(visitor, command)
    assert {"Offerte annehmen", "Offerte ablehnen", "Zurückziehen"} <= {*labels(page)}
    withdrawn = await visitor.do("Zurückziehen", "Ja")
    assert labels(withdrawn) == ["Preisänderungen abonnieren", "Meine Daten löschen"]
    assert "nicht mehr gültig" in (await visitor.do("Offerte annehmen", on=page)).text


async def test_asking_back_changes_nothing_and_keeps_the_language(site, visitor, command):
    page = await with_offer(visitor, command)
    await visitor.open(page.url.with_query(lang="en"))
    question = await visitor.do("Accept the offer")
    assert "Accept offer END-2026-0001-1?" in question.text
    in_german = html.unescape(re.search(r'href="([^"]*)" lang="de"', question.source)[1])
    assert "Möchten Sie die Offerte" in (await visitor.open(in_german)).text
    await visitor.do("Nein")
    assert site.sql("SELECT answer FROM offers") == [(None,)]


async def test_a_yes_is_asked_again_if_the_case_has_changed_since(site, visitor, command):
    await with_offer(visitor, command)
    await visitor.do("Offerte annehmen")
    await command("inquiries correct END-2026-0001 --kw 20 --reason Planer")
    assert "seit dieser Offerte korrigiert" in (await visitor.do("Ja")).text
    assert site.sql("SELECT answer FROM offers") == [(None,)]
    await visitor.do("Ja")
    assert site.sql("SELECT answer FROM offers") == [("accepted",)]


async def test_a_yes_does_not_accept_the_offer_that_has_replaced_its_own(site, visitor, command):
    await with_offer(visitor, command)
    await visitor.do("Offerte annehmen")
    await command(OFFER)
    assert "END-2026-0001-2 ersetzt" in (await visitor.do("Ja")).text
    assert site.sql("SELECT answer FROM offers") == [(None,), (None,)]


async def test_a_double_click_on_yes_accepts_once_and_shows_no_error(site, visitor, command):
    await with_offer(visitor, command)
    await visitor.do("Offerte annehmen")
    action, fields = visitor.post_for("Ja")
    pages = await asyncio.gather(*(visitor.request("POST", action, data=fields) for _ in range(2)))
    assert all("angenommen" in page.text and 'role="alert"' not in page.source for page in pages)


async def test_the_owner_subscribes_and_unsubscribes(site, visitor):
    await visitor.inquire()
    await visitor.do("Preisänderungen abonnieren")
    assert site.sql("SELECT network FROM subscriptions WHERE building != ''") == [("endingen",)]
    await visitor.do("Abbestellen")
    assert not site.sql("SELECT 1 FROM subscriptions")


async def test_a_withdrawn_offer_cannot_be_accepted_from_an_open_page(site, visitor, command):
    await with_offer(visitor, command)
    await visitor.do("Offerte annehmen")
    await command("inquiries withdraw-offer END-2026-0001 --reason Rechenfehler")
    await site.settle()
    page = await visitor.do("Ja")
    assert "Status: in Bearbeitung · Offerte zurückgezogen" in page.text
    assert "Rechenfehler" in page.text
    assert "Offerte annehmen" not in labels(page)
    assert site.sql("SELECT answer FROM offers") == [(None,)]


async def test_the_status_tells_of_the_answer_and_of_the_closing(visitor, command):
    link = (await with_offer(visitor, command)).url
    declined = await visitor.do("Offerte ablehnen", "Ja")
    assert "Status: Offerte gesendet · Offerte abgelehnt" in declined.text
    await command("inquiries close END-2026-0001 --reason Absprache")
    closed = await visitor.open(link)
    assert "Status: vom Betreiber abgeschlossen" in closed.text
    assert "zurückgezogen" not in closed.text
