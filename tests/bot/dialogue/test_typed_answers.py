import pytest

from bot.dialogue.words import typed_button
from bot.messaging.messages import Button


@pytest.fixture
async def at_load(owner):
    await owner.say("/start endingen", "efh", "bestehend", "ja")
    return owner


@pytest.mark.parametrize("typed", ["12,5", "ca. 12.5kw", "12½ Kilowatt", "12'500 W", "１２.５"])
async def test_the_load_is_repeated_as_it_was_read(at_load, typed):
    assert (await at_load.say(typed)).text.startswith("✓ 12.5 kW\n\nFrage 5 von 5")


async def test_each_bad_load_gets_its_own_hint_and_nothing_is_lost(at_load):
    hints = {
        "20000 kWh": "Wärmemenge eines Jahres",
        "12 m": "Angabe in m",
        "NaN": "gewöhnliche Zahl",
        "1e9": "gewöhnliche Zahl",
        "0": "über 0",
        "-5": "negativ",
        "20001": "höchstens 20'000 kW",
        "viel": "keine Zahl",
        "12 5 7": "mehrere Zahlen",
        "9" * 200: "zu lang",
    }
    for typed, hint in hints.items():
        text = (await at_load.say(typed)).text
        assert hint in text
        assert "SIA 384" in text
    assert "CHF 2'702.81" in (await at_load.say("12", "18")).text


async def test_a_line_may_be_0_to_2000_metres(at_load):
    assert "zwischen 0 und 2'000 m" in (await at_load.say("12", "2001")).text
    assert "Leitung 0 m" in (await at_load.say("0")).text


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("10-12", ["10 kW", "11 kW", "12 kW"]), ("2.500", ["2.5 kW", "2'500 kW"])],
)
async def test_an_ambiguous_load_is_asked_about(at_load, typed, offered):
    assert list((await at_load.say(typed)).buttons)[: len(offered)] == offered
    assert "Frage 5 von 5" in (await at_load.tap(offered[0])).text
    assert offered[0] in (await at_load.say("18")).text


async def test_an_implausible_load_is_confirmed_once(at_load):
    assert "ungewöhnlich" in (await at_load.say("120")).text
    assert "120 kW" in (await at_load.say("ja", "18")).text


async def test_an_implausible_load_can_be_corrected(at_load):
    assert "CHF 2'702.81" in (await at_load.say("120", "12", "18")).text


async def test_40_kw_pass_without_a_question(at_load):
    assert "Hausanschlussleitung" in (await at_load.say("40")).text


@pytest.mark.parametrize(
    ("content", "hint"),
    [
        ({"voice": {"file_id": "v", "file_unique_id": "v", "duration": 2}}, "Sprachnachrichten"),
        ({"location": {"latitude": 47.5, "longitude": 8.3}}, "Standorte"),
        (
            {
                "sticker": {"file_id": "s", "file_unique_id": "s", "type": "regular"}
                | {"width": 1, "height": 1, "is_animated": False, "is_video": False}
            },
            "Sticker",
        ),
    ],
)
async def test_what_is_not_text_gets_a_hint(at_load, content, hint):
    at_load.send_message(**content)
    text = (await at_load.settled()).text
    assert hint in text
    assert "SIA 384" in text


async def test_short_forms_stand_for_buttons(owner):
    await owner.say("/start", "wuerenlingen", "MFH", "ein Neubau, bitte", "NEIN", "35", "10")
    assert "Würenlingen\nMehrfamilienhaus · Neubau · Nur Heizung" in owner.last.text
    assert "CHF 5'496.83" in owner.last.text


async def test_what_fits_no_button_is_not_guessed(owner):
    for typed in "kein Einfamilienhaus", "Haus", "2":
        await owner.say("/start endingen", typed)
        assert "nicht verstanden" in owner.last.text


def test_a_number_never_passes_for_a_button_with_the_same_digits():
    buttons = [Button(label="2.5 kW", action="c:a"), Button(label="2'500 kW", action="c:b")]
    assert typed_button("2 5 kW", buttons) is None
    assert typed_button("2.500 kW", buttons) is None


async def test_a_text_past_the_limit_is_refused_with_the_limit(owner):
    await owner.estimate()
    assert "Platz haben 100" in (await owner.say("Anfrage stellen", "x" * 101)).text
