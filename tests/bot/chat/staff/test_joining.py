from tests.support.installation import until
from tests.support.people import Person
from tests.support.telegram_server import BOT, chat_json


def stranger(bot, chat_id=-9):
    return Person(bot.server, chat_id, settle=bot.settle)


async def test_a_code_binds_a_group_or_a_private_chat_once(bot):
    for chat_id in -9, 9:
        code = await bot.invitation("wuerenlingen")
        text = (await stranger(bot, chat_id).say(f"/team@muster_waerme_bot {code.lower()}")).text
        assert "Anfragen für Würenlingen" in text
        assert "schon benutzt" in (await stranger(bot, -10).say(f"/team {code}")).text
    assert bot.sql("SELECT chat FROM staff_chats ORDER BY 1") == [("telegram:-9",), ("telegram:9",)]


async def test_a_code_expires_and_is_not_stored_in_clear(bot):
    code = await bot.invitation("rafz")
    assert code not in str(bot.sql("SELECT * FROM invitations"))
    bot.wait(hours=49)
    assert "abgelaufen" in (await stranger(bot).say(f"/team {code}")).text


async def test_guessing_is_cut_off_after_five_tries(bot):
    guesser, code = stranger(bot), await bot.invitation("rafz")
    await guesser.say(*(f"/team GUESS{n}" for n in range(5)))
    assert "Zu viele" in (await guesser.say(f"/team {code}")).text
    bot.wait(minutes=61)
    assert "Rafz" in (await guesser.say(f"/team {code}")).text


async def test_inquiries_from_before_the_first_chat_are_delivered(bot, owner, monkeypatch):
    monkeypatch.setattr("bot.delivery.cards._BACKLOG_BATCH", 2)
    for network in "endingen", "rafz", "endingen", "endingen":
        await owner.inquire(network)
    clerk = await bot.staff()
    await until(lambda: len(clerk.seen) == 7)
    cards = [shown.text[2:15] for shown in clerk.seen if "📋" in shown.text]
    assert cards == ["END-2026-0001", "END-2026-0002", "END-2026-0003"]


async def test_a_group_that_announces_its_new_id_stays_bound(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    card = clerk.find("📋")
    clerk.send_message(migrate_to_chat_id=-1009)
    supergroup = stranger(bot, -1009)
    await supergroup.say("Guten Tag", reply_to=card)
    assert "Guten Tag" in owner.last.text


async def test_a_group_that_moved_unannounced_is_followed(bot, owner):
    clerk = await bot.staff()
    bot.server.moved[clerk.chat_id] = -1009
    await owner.inquire()
    assert "END-2026-0001" in bot.server.chats[-1009][0].text
    assert bot.sql("SELECT chat FROM staff_chats") == [("telegram:-1009",)]


async def test_an_inquiry_for_a_chat_that_removed_the_bot_waits_for_the_next(bot, owner):
    bot.server.blocked.add((await bot.staff()).chat_id)
    await owner.inquire()
    assert bot.sql("SELECT * FROM staff_chats") == []
    assert "END-2026-0001" in (await bot.staff()).find("📋").text


async def test_staff_commands_give_others_nothing(bot, owner):
    await owner.inquire()
    for person in owner, stranger(bot):
        for command in "/offen", "/suche Muster", "/export", "/zahlen", "/mitteilung Hallo":
            assert "für das Team" in (await person.say(command)).text


async def test_a_new_group_is_greeted_so_that_a_bare_command_gets_through(bot):
    group = stranger(bot)
    member = {"user": BOT, "status": "member"}
    change = {"old_chat_member": member | {"status": "left"}, "new_chat_member": member}
    bot.server.push(my_chat_member={"chat": chat_json(-9), "from": group.user, "date": 1} | change)
    assert "/team CODE" in (await group.settled()).text


async def test_cards_go_to_the_topic_that_was_bound_and_answers_to_where_was_asked(bot, owner):
    clerk, code = stranger(bot), await bot.invitation("endingen")
    bot.server.topics[clerk.chat_id] = {7: True, 8: True}
    await clerk.say(f"/team {code}", is_topic_message=True, message_thread_id=7)
    await owner.inquire()
    await clerk.say("/offen", is_topic_message=True, message_thread_id=8)
    await clerk.say("/offen", message_thread_id=9)  # a reply outside a topic has one too
    assert [shown.message_thread_id for shown in clerk.seen] == ["7", "7", "7", "8", None]
