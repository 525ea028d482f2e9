"""What is passed on arrives whole, or its sender is told what did not."""

import pytest

from tests.bot.prices.support import send, subscriber
from tests.support.installation import until

URL = "https://example.org/formular?a=1&b=2"


@pytest.fixture
async def clerk(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await clerk.say("Guten Tag", reply_to=clerk.find("📋"))
    return clerk


@pytest.fixture(params=["to the owner", "to the staff"])
def way(request, clerk, owner):
    """Sender, recipient, and what makes a message go there."""
    if request.param == "to the owner":
        return clerk, owner, {"reply_to": clerk.find("📋")}
    return owner, clerk, {}


def entity(kind, text, part, **more):
    offset, length = (len(t.encode("utf-16-le")) // 2 for t in (text[: text.index(part)], part))
    return {"type": kind, "offset": offset, "length": length, **more}


@pytest.mark.parametrize(
    ("kind", "more", "arrives"),
    [
        ("text_link", {"url": URL}, f"hier ({URL})."),
        ("date_time", {"unix_time": 1798794000}, "hier (01.01.2027 10:00)."),
        ("blockquote", {}, "«hier»."),
        ("expandable_blockquote", {}, "«hier»."),
        ("code", {}, "Sie hier."),
        ("custom_emoji", {"custom_emoji_id": "1"}, "Sie hier."),
        ("one_of_tomorrow", {}, "Sie hier."),
    ],
)
async def test_what_an_entity_says_arrives(way, kind, more, arrives):
    sender, recipient, how = way
    text = "😀 Das Formular finden Sie hier."
    await sender.say(text, entities=[entity(kind, text, "hier", **more)], **how)
    assert arrives in recipient.last.text


@pytest.mark.parametrize("style", ["strikethrough", "bold", "italic", "underline", "spoiler"])
async def test_a_style_stays_on_its_words(way, style):
    sender, recipient, how = way
    text = "Preis <500> 450 Franken"
    await sender.say(text, entities=[entity(style, text, "<500>")], **how)
    assert (style.title(), "<500>") in recipient.last.entities


async def test_what_is_struck_out_stays_so_over_two_messages_and_on_the_card(clerk, owner):
    text = "alt " * 1020 + "neu"
    struck = {"type": "strikethrough", "offset": 0, "length": 4079}
    await clerk.say(text, entities=[struck], reply_to=clerk.find("📋"))
    parts = [part for s in owner.seen[-3:] for kind, part in s.entities if kind == "Strikethrough"]
    assert sum(part.count("alt") for part in parts) == 1020
    assert "~~alt alt" in clerk.find("📋").text


async def test_an_album_that_arrives_slowly_waits_for_its_last_caption(bot, clerk, owner):
    how = {"reply_to": clerk.find("📋"), "media_group_id": "album"}
    for count in 1, 2:
        clerk.send_file("a.pdf", **how)
        await until(lambda n=count: len(bot.sql("SELECT 1 FROM history WHERE album NOTNULL")) == n)
        bot.wait(seconds=1.5)
    clerk.send_file("b.pdf", caption="/notiz nur intern", **how)
    assert "Notiert" in (await clerk.settled()).text
    assert not any(shown.file for shown in owner.seen)


async def test_an_announcement_keeps_its_link(bot, clerk):
    reader, text = await subscriber(bot), "/mitteilung Den Plan finden Sie hier."
    await clerk.say(text, entities=[entity("text_link", text, "hier", url=URL)])
    await send(bot, clerk)
    assert reader.last.text.endswith(f"Den Plan finden Sie hier ({URL}).")


async def test_a_bold_note_is_still_a_note(clerk, owner):
    before, text = len(owner.seen), "Notiz: heikel"
    await clerk.say(text, entities=[entity("bold", text, text)], reply_to=clerk.find("📋"))
    assert len(owner.seen) == before


async def test_a_quote_shows_what_is_meant(clerk, owner):
    await clerk.say("Montag 9 Uhr oder Dienstag 14 Uhr?", reply_to=clerk.find("📋"))
    await owner.say(
        "Das passt.", reply_to=owner.last, quote={"text": "Dienstag 14 Uhr", "position": 0}
    )
    assert "«Dienstag 14 Uhr»:\nDas passt." in clerk.last.text


async def test_a_reply_to_the_earlier_of_two_messages_quotes_it(clerk, owner):
    await clerk.say("Montag 9 Uhr?", "Oder Dienstag?", reply_to=clerk.find("📋"))
    await owner.say("Das passt.", reply_to=owner.find("Montag"))
    assert "«Montag 9 Uhr?»:\nDas passt." in clerk.last.text


async def test_a_quote_from_the_card_never_shows_a_note(clerk, owner):
    card = clerk.find("📋")
    await clerk.say("/notiz heikel", reply_to=card)
    told = await clerk.say("Grüezi", reply_to=card, quote={"text": "Notiz: heikel", "position": 0})
    assert "heikel" not in owner.last.text
    assert "Zitat" in told.text


async def test_a_forwarded_message_names_its_author(way):
    sender, recipient, how = way
    origin = {"type": "hidden_user", "date": 1, "sender_user_name": "Sanitär Muster"}
    await sender.say("Ich komme am Montag", forward_origin=origin, **how)
    assert "Weitergeleitet von Sanitär Muster:\nIch komme" in recipient.last.text


async def test_the_longest_caption_arrives_whole(way):
    sender, recipient, how = way
    sender.send_file("plan.pdf", caption=(caption := "x" * 1020 + "Ende"), **how)
    await sender.settled()
    assert recipient.seen[-2].file
    assert caption in recipient.last.text


@pytest.mark.parametrize("kind", ["voice", "audio", "video", "animation", "video_note"])
async def test_a_recording_arrives_with_its_reference(way, kind):
    sender, recipient, how = way
    before = len(recipient.seen)
    sender.send_recording(kind, **how)
    assert "✓" in (await sender.settled()).text
    assert recipient.seen[before].kind == kind
    assert "END-2026-0001" in recipient.last.text


async def test_a_place_and_a_contact_arrive(way):
    sender, recipient, how = way
    place = {"latitude": 47.5371, "longitude": 8.2903}
    sender.send_message(
        location=place, venue={"location": place, "title": "Schacht", "address": "Musterweg"}, **how
    )
    card = {"phone_number": "+41795550123", "first_name": "Hans", "last_name": "Muster"}
    sender.send_message(
        contact=card | {"vcard": "BEGIN:VCARD\r\nEMAIL;HOME:h@example.org\r\n"}, **how
    )
    await sender.settled()
    assert "Schacht, Musterweg" in recipient.seen[-2].text
    assert "mlat=47.537100&mlon=8.290300" in recipient.seen[-2].text
    assert "Hans Muster\n+41795550123\nh@example.org" in recipient.last.text


async def test_of_a_live_location_the_sender_hears_what_is_left_out(way):
    sender, _, how = way
    update = sender.send_message(
        location={"latitude": 47, "longitude": 8, "live_period": 900}, **how
    )
    assert "nur der erste Ort" in (told := await sender.settled()).text
    assert await sender.edit(update, location={"latitude": 48, "longitude": 8}) is told


@pytest.mark.parametrize("field", ["sticker", "poll", "story", "paid_media", "one_of_tomorrow"])
async def test_what_cannot_be_passed_on_is_refused_aloud(way, field):
    sender, recipient, how = way
    before = len(recipient.seen)
    sender.send_message(**{field: {}}, **how)
    assert "⚠️" in (await sender.settled()).text
    assert len(recipient.seen) == before


@pytest.mark.parametrize("field", ["pinned_message", "message_auto_delete_timer_changed", "gift"])
async def test_telegrams_own_notes_get_no_answer(owner, field):
    owner.send_message(**{field: {}})
    assert await owner.settled() is None


async def test_an_edit_is_passed_on_as_a_correction_and_a_reaction_is_nothing(bot, way):
    sender, recipient, how = way
    update = sender.send_text("Um 9 Uhr", **how)
    await sender.settled()
    for text in "Um 10 Uhr", "Um 9 Uhr":
        assert "✓" in (await sender.edit(update, text=text)).text
        assert f"Korrektur einer früheren Nachricht:\n{text}" in recipient.last.text
    before = len(sender.seen), len(recipient.seen)
    await sender.edit(update)
    await bot.write("DELETE FROM seen_messages")  # as after a month
    await sender.edit(update)
    assert (len(sender.seen), len(recipient.seen)) == before


async def test_an_edit_that_drops_a_condition_is_passed_on(way):
    sender, recipient, how = way
    update = sender.send_text("Nur bis Mai:\nPreis 100", **how)
    await sender.settled()
    await sender.edit(update, text="Preis 100")
    assert "Korrektur einer früheren Nachricht:\nPreis 100" in recipient.last.text


async def test_a_reaction_to_an_answer_in_the_form_is_nothing(owner):
    update = owner.send_text("/start rafz")
    assert await owner.settled() is await owner.edit(update)


async def test_an_edited_note_stays_inside(clerk, owner):
    before, update = len(owner.seen), clerk.send_text("/notiz heikel", reply_to=clerk.find("📋"))
    await clerk.edit(update, text="sehr heikel", entities=[])
    assert len(owner.seen) == before
    assert "sehr heikel" in clerk.find("📋").text


async def test_a_held_message_goes_as_it_was_last_edited(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await owner.edit(owner.send_text("Nummer 12"), text="Nummer 13")
    await owner.tap("An den Betreiber senden")
    assert "Nummer 13" in clerk.last.text


async def test_a_contact_card_in_the_form_gives_name_and_number(bot, owner):
    await owner.estimate()
    await owner.tap("Anfrage stellen")
    owner.send_message(
        contact={"phone_number": "41795550123", "first_name": "Hans", "last_name": "Muster"}
    )
    await owner.say("Musterweg 1", "Absenden")
    assert bot.sql("SELECT name, phone FROM inquiries") == [("Hans Muster", "+41 79 555 01 23")]


@pytest.mark.parametrize("mime_type", ["", "application/octet-stream"])
async def test_a_picture_without_a_type_is_known_by_its_name(owner, mime_type):
    await owner.summary()
    owner.send_file("Keller.JPG", mime_type=mime_type)
    assert "• Keller.JPG" in (await owner.settled()).text


async def test_an_anonymous_admin_writes_as_the_group(clerk):
    group = {"id": clerk.chat_id, "type": "supergroup", "title": "Werke Musterdorf"}
    await clerk.say("Grüezi", reply_to=clerk.find("📋"), sender_chat=group)
    assert "Werke Musterdorf: " in clerk.find("📋").text


async def test_a_command_in_the_staffs_group_never_meets_silence(clerk):
    assert "7.2 Rp./kWh" in (await clerk.say("/tarif")).text
    assert "/offen –" in (await clerk.say("/status")).text


@pytest.mark.parametrize(("caption", "files"), [("/notiz nur intern", 0), ("Die Pläne", 2)])
async def test_the_caption_on_an_albums_last_file_holds_for_all(clerk, owner, caption, files):
    how, before = {"reply_to": clerk.find("📋"), "media_group_id": "album"}, len(clerk.seen)
    clerk.send_file("a.pdf", **how)
    clerk.send_file("b.pdf", caption=caption, **how)
    await clerk.settled()
    assert sum(bool(shown.file) for shown in owner.seen) == files
    assert sum("weitergeleitet" in shown.text for shown in clerk.seen[before:]) == files


async def test_an_announcement_keeps_its_preview_and_quote(bot, clerk):
    reader, quote = await subscriber(bot), {"text": "Montag", "position": 0}
    await clerk.say("/mitteilung Siehe Plan", link_preview_options={"url": URL}, quote=quote)
    await send(bot, clerk)
    assert reader.last.text.endswith(f"«Montag»\nSiehe Plan\n{URL}")
