"""Double taps, old buttons and the other slips that are known to break bots."""

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bot.channels.commands import OWNERS
from bot.dialogue import engine
from bot.dialogue.state import Conversation, read_conversation
from bot.dialogue.turn import Submit, Turn
from bot.messaging.actions import Command, pack, unpack
from bot.messaging.incoming import Tap, Typed
from bot.messaging.messages import flat
from bot.settings import Settings
from locales.translator import translator
from tariffs import load_tariffs
from tests.support.installation import NOW


async def test_a_double_tap_counts_once(owner):
    await owner.say("/start endingen")
    for label in "Einfamilienhaus", "Neubau", "Zurück":
        button, before = owner.button(label), len(owner.seen)
        owner.send_tap(*button)
        await owner.press(*button)
        assert len(owner.seen) == before + 1
    assert "Frage 2 von 5" in owner.last.text


async def test_a_double_tap_sends_one_inquiry_and_one_pdf(bot, owner):
    await owner.summary()
    for label in "PDF", "Absenden", "PDF":
        button = owner.button(label)
        owner.send_tap(*button)
        await owner.press(*button)
    assert len(bot.sql("SELECT * FROM inquiries")) == 1
    assert len([shown for shown in owner.seen if shown.file]) == 2


async def test_an_old_button_answers_nothing(owner):
    await owner.say("/start endingen", "efh", "alt", "ja")
    old = owner.button("Weiss ich nicht")
    await owner.say("12")
    text = (await owner.press(*old)).text
    assert "nicht mehr aktuell" in text
    assert "Hausanschlussleitung" in text
    assert "12 kW · Leitung 18 m" in (await owner.say("18")).text


async def test_an_outdated_summary_cannot_be_sent(bot, owner):
    await owner.summary()
    old = owner.button("Absenden")
    await owner.tap("Angaben ändern", "Leistung")
    await owner.say("15")
    await owner.press(*old)
    assert bot.sql("SELECT * FROM inquiries") == []


async def test_the_estimates_buttons_work_further_on_and_after_sending(owner):
    estimate = await owner.estimate()
    await owner.say("Anfrage stellen")
    assert "Rechenweg" in (await owner.tap("Rechenweg", on=estimate)).text
    await owner.say("Anna Muster", "Musterweg 1", "anna@example.ch", "Absenden")
    assert "END-2026-0001" in (await owner.tap("PDF", on=estimate)).file


async def test_forged_button_data_changes_nothing(owner):
    shown = await owner.say("/start endingen")
    own = shown.buttons["Gewerbe"]
    for data in (
        own.replace("commercial", "castle"),
        own.rsplit(":", 2)[0] + ":send:0",
        "",
        "f:",
        "x",
    ):
        assert "Frage 1 von 5" in (await owner.press(shown, data)).text


async def test_a_tap_after_a_restart_goes_on(installation):
    owner = installation.owner()
    async with installation.running():
        await owner.say("/start endingen", "efh")
    async with installation.running():
        assert "Frage 3 von 5" in (await owner.tap("Neubau")).text


async def test_an_edited_message_is_not_the_next_answer(owner):
    await owner.say("/start endingen", "efh", "alt", "ja", "12")
    text = (await owner.say("15", kind="edited_message")).text
    assert "Bearbeitete Nachrichten" in text
    assert "Hausanschlussleitung" in text


async def test_start_is_answered_after_the_bot_was_blocked(bot, owner):
    await owner.say("/start endingen", "efh")
    bot.server.blocked.add(owner.chat_id)
    await owner.say("Neubau")
    bot.server.blocked.clear()
    assert "weitermachen oder neu beginnen" in (await owner.say("/start")).text


async def test_a_command_in_mid_form_leaves_the_question_open(bot, owner):
    await owner.estimate()
    await owner.say("Anfrage stellen", "/hilfe", "/status", "/privacy", "/tarif", "/unsinn")
    await owner.say("Anna Muster", "Musterweg 1", "anna@example.ch", "Absenden")
    assert bot.sql("SELECT name FROM inquiries") == [("Anna Muster",)]


async def test_a_buttons_label_is_never_taken_for_a_name(owner):
    await owner.estimate()
    await owner.say("Anfrage stellen", "Anfrage stellen", "Hilfe", "Rechenweg", "Weiss ich nicht")
    assert "Wie ist Ihr Name?" in owner.last.text
    assert "Abgebrochen" in (await owner.say("Abbrechen")).text


async def test_an_abandoned_form_does_not_swallow_later_text(bot, owner):
    await owner.estimate()
    await owner.say("Anfrage stellen")
    bot.wait(days=7)
    assert "Ist «Grüezi» Ihre Antwort zu «Name»?" in (await owner.say("Grüezi")).text
    assert "Adresse" in (await owner.say("nein", "Anna Muster")).text


async def test_an_album_gets_one_reply_and_all_of_it_is_attached(bot, owner):
    clerk = await bot.staff()
    await owner.summary()
    before = len(owner.seen)
    for _ in range(3):
        owner.send_file(media_group_id="album")
        await owner.settled()
    assert len(owner.seen) == before + 1
    await owner.tap("Absenden")
    assert [shown.text for shown in clerk.seen[-3:]] == [
        f"END-2026-0001: Beilage {n} von 3" for n in (1, 2, 3)
    ]


async def test_files_past_the_limits_are_refused_by_cause(owner):
    await owner.summary()
    owner.send_file("plan.pdf", size=21 * 1024 * 1024)
    assert "20 MB" in (await owner.settled()).text
    owner.send_file("plan.exe", mime_type="application/octet-stream")
    assert "nur PDF" in (await owner.settled()).text
    for n in range(11):
        owner.send_file(f"plan{n}.pdf")
    text = (await owner.settled()).text
    assert "höchstens 10" in text
    assert "plan9.pdf" in text


async def test_markup_in_names_and_remarks_stays_text(bot, owner):
    clerk = await bot.staff()
    await owner.summary(name="<3 & <b>Zoë</b> {0} \x02", address="'); DROP TABLE inquiries;--")
    await owner.say("Bemerkung", "a < b && c\n> d", "Absenden")
    for part in "<3 & <b>Zoë</b> {0}\n", "DROP TABLE", "a < b && c\n> d":
        assert part in clerk.find("📋").text


_TYPED = ["12", "120", "2.500", "10-12", "0", "ja", "nein", "Anna", "a@example.ch", "1.10.2021", ""]
_COMMANDS = ["start", "weiter", "zurueck", "abbrechen", "letzte", "leistung", "kuendigung", "tarif"]


@settings(max_examples=60, suppress_health_check=[HealthCheck.too_slow])
@given(st.randoms(use_true_random=True), st.sampled_from(["de", "fr", "it", "en"]))
def test_whatever_an_owner_does_there_is_a_way_on(random, language):
    catalogue = load_tariffs()
    world = {"now": NOW, "settings": Settings(), "catalogue": catalogue, "commands": OWNERS}
    handlers = {command.name: command.handler for command in OWNERS}
    conversation, event, seen = Conversation(), Command("start"), []
    for _ in range(80):
        tr = translator(language)
        turn = Turn(conversation=conversation, tr=tr, networks=catalogue.networks, **world)
        meant = engine.interpret(turn, event)
        if not isinstance(meant, Command):
            engine.respond(turn, meant)
        elif meant.name == "folgen":
            turn.tell("needs the database")
        else:
            handlers[meant.name](turn, meant.argument)
        for reply in turn.replies:
            buttons = flat(reply.buttons)
            assert buttons or reply.asks_for or not turn.form
            assert len({button.label for button in buttons}) == len(buttons)
            assert all(len(pack(button.action).encode()) <= 64 for button in buttons)
            assert all(unpack(pack(button.action)) == button.action for button in buttons)
            seen += buttons
        assert turn.replies or turn.effects or isinstance(event, Tap)
        for effect in turn.effects:
            assert not isinstance(effect, Submit) or "contact" in effect.filled.answers
        conversation = read_conversation(conversation.stored())
        assert conversation == turn.conversation
        event = random.choices(
            [
                Tap(random.choice(turn.form.buttons if turn.form else seen).action),
                Typed(random.choice(_TYPED)),
                Tap(random.choice(seen).action),
                Command(random.choice(_COMMANDS)),
            ],
            weights=[10, 8, 2, 1],
        )[0]
