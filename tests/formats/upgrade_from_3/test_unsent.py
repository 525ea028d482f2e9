"""What the release could not send leaves after the upgrade."""

import re

from tests.formats.upgrade_from_3.support import (
    OFFERED_PRICE,
    RISE,
    assert_has,
    card,
    mails_to,
    news,
    pdf_text,
    text_of,
)
from tests.support.installation import until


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
