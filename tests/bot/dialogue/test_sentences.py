"""People's own words: what is plain is taken, all else asked about, and questions answered."""

import random
import string
from collections import Counter
from pathlib import Path

import pytest

from bot.messaging.markup import as_plain
from locales.folding import folded
from locales.vocabulary import entries_by_tag, tags_by_phrase
from tests.bot.dialogue.sentence_table import play, rows, taken, verdict
from tests.support.installation import until

TABLE = rows(Path(__file__).with_name("sentences.tsv"))


def test_no_sentence_of_the_table_is_misread_and_19_in_20_are_understood():
    verdicts = {(step, text): verdict(step, text, outcome) for step, _, text, outcome in TABLE}
    assert [row for row, found in verdicts.items() if found == "misread"] == []
    assert Counter(verdicts.values())["right"] >= 0.95 * len(verdicts) > 300


@pytest.mark.parametrize(
    ("step", "text", "outcome"),
    [
        ("load", "sechs Parteien à 5 kW", "ask 30"),
        ("load", "six logements de 5 kW", "ask 30"),
        ("load", "3 x 4 kW", "ask 12"),
        ("load", "je 6 kW", "ask"),
        ("load", "Wir heizen mit Öl, 25 kW", "ask"),
        ("load", "12 kWh", "ask 12"),
        ("load", "12 kW sind knapp", "ask"),
        ("load", "12 kW bei -8 Grad", "load=12"),
        ("load", "Das weiss ich leider nicht, wir brauchen 2400 Liter Öl im Jahr", "quantity=2400"),
        ("load", "weiss nöd", "load=?"),
        ("load", "je sais pas", "load=?"),
        ("line", "hin und zurück 40 m", "ask 20"),
        ("line", "Strasse 12", "ask"),
        ("line", "Das Haus ist 12 m lang", "ask"),
        ("line", "etwa 18 m bis zur Strasse", "line=18"),
        ("quantity", "all zwöi Jahr 4000 Liter", "ask 2000"),
        ("quantity", "noch 2000 Liter", "ask"),
        ("quantity", "2,5 m3", "quantity=2500"),
        (
            "quantity",
            "Öppe 2'400 Liter, das choschtet mi 2'700 Franke im Jahr",
            "quantity=2400 fuel_cost=2700",
        ),
        ("fuel_cost", "mtl. 500 Fr.", "ask 6000"),
        ("fuel_cost", "2700 l'anno", "fuel_cost=2700"),
        ("to_kw", "Erhöhung um 5 kW", "ask 25"),
        ("connected", "Oktober 2021", "connected=2021-10"),
        ("connected", "2015", "connected=2015"),
        ("connected", "2025", "ask"),  # its five years end before or after 31 May 2030
        ("connected", "März oder April 2019", "ask"),
        (
            "first",
            "Was kostet ein EFH in Rafz mit 12 kW?",
            "network=rafz kind=single-family load=12",
        ),
        ("first", "EFH Rafz 12 kW 15 m", "network=rafz kind=single-family load=12 line=15"),
        ("kind", "Wir haben ein Einfamilienhaus, Baujahr 1974", "kind=single-family age=existing"),
        ("name", "Danke", "ask"),
        ("name", "anna@example.ch", "ask"),
        ("name", "Grüezi, ich heisse Hans Muster.", "=Hans Muster"),
        ("name", "Can Yilmaz", "=Can Yilmaz"),
        ("name", "Ursula von der Mühle", "=Ursula von der Mühle"),
        ("name", "Peter Gut, Rafz", "=Peter Gut, Rafz"),
        ("address", "gleiche wie oben", "ask"),
        ("address", "Neubaustrasse 12 m, Rafz", "=Neubaustrasse 12 m, Rafz"),
        ("contact", "079\u00a0555\u00a001\u00a023", "=+41 79 555 01 23"),
        ("contact", "056 555 01 23 / 079 555 01 24", "=+41 56 555 01 23, +41 79 555 01 24"),
        ("contact", "0049 171 5550123", "=+49 171 5550123"),
        ("contact", "o’brien@example.ch", "=o'brien@example.ch"),
        ("contact", "anna@müller-example.ch", "=anna@müller-example.ch"),
    ],
)
def test_each_kind_of_sentence(step, text, outcome):
    assert verdict(step, text, outcome) == "right"


@pytest.mark.parametrize(
    ("step", "figure"),
    [
        *(("load", "12"), ("load", "12 kW"), ("line", "18 m"), ("quantity", "2400 Liter")),
        *(
            ("area", "180"),
            ("fuel_cost", "Fr. 2700"),
            ("to_kw", "25 kW"),
            ("connected", "1.4.2019"),
        ),
        *(("first", "EFH in Rafz, 12 kW"), ("estimate", "15 kW")),
    ],
)
def test_a_number_beside_an_unknown_word_is_never_taken(step, figure):
    chance, harmless = random.Random(figure), entries_by_tag()["harmless.any"]
    for _ in range(60):
        unknown = "".join(chance.choices(string.ascii_lowercase + "äéжع", k=chance.randint(5, 12)))
        assert folded(unknown) not in tags_by_phrase()
        parts = [figure, unknown, *chance.sample(harmless, chance.randint(0, 3))]
        chance.shuffle(parts)
        text = chance.choice([" ", ", ", ". ", "\n"]).join(parts)
        form, before, _ = play(step, text)
        assert not any(value[0].isdigit() for value in taken(form, before).values()), text


async def test_a_question_leaves_the_open_one_open(owner):
    await owner.say("/start endingen", "efh", "alt", "ja")
    text = (await owner.say("Wie lange läuft der Vertrag?")).text
    assert "(§ 19)" in text
    assert "SIA 384" in text
    assert "✓ 12 kW" in (await owner.say("12")).text


async def test_nothing_that_is_typed_brings_the_whole_estimate_again(owner):
    await owner.estimate()
    for typed in "Blablabla", "Danke", "Wie laut ist das?", "Gibt es Fördergelder?":
        shown = await owner.say(typed)
        assert "Einmalig" not in shown.text
        assert shown.buttons


async def test_kwh_at_the_load_question_are_dropped_when_a_load_follows(bot, owner):
    await owner.say("/start endingen", "efh", "alt", "ja", "20000 kWh", "12", "18")
    assert "CHF 2'702.81" in owner.last.text


async def test_a_doubtful_figure_for_a_later_question_is_asked_about_there(owner):
    shown = await owner.say("EFH in Rafz, bestehend, mit Warmwasser, Boiler 3 kW")
    assert "✓ Leistung" not in shown.text
    assert "3 kW für das ganze Gebäude?" in shown.text


async def test_a_remark_with_the_number_is_kept(bot, owner):
    await owner.estimate()
    await owner.say("Anfrage stellen", "Anna Muster", "Musterweg 1", "079 555 01 23 ab 17 Uhr")
    await owner.say("Absenden")
    assert bot.sql("SELECT phone, remark FROM inquiries") == [
        ("+41 79 555 01 23", "Zum Kontakt: ab 17 Uhr")
    ]


async def test_an_operators_own_topic_is_found_by_its_words(bot, owner, cli):
    own = (
        '\n[info.noise]\nquestion = "Macht die Station Lärm?"\ntext = "Kaum."\nsource = "Art. 9"\n'
    )
    bot.tariffs.mkdir()
    (bot.tariffs / "musterdorf.toml").write_text(cli("tariffs template").out + own)
    await until(lambda: "musterdorf" in bot.app.networks)
    assert (
        "Kaum. (Art. 9)" in (await owner.say("/start musterdorf", "Gibt das Lärm im Keller?")).text
    )


async def test_a_canned_answer_never_replaces_passing_a_message_on(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    assert "Nachricht zu Ihrer Anfrage" in (await owner.say("Wann kommt die Rechnung?")).text
    await owner.say("/start rafz", "Wer entscheidet über meine Anfrage?")
    await owner.tap("An den Betreiber senden", on=owner.last)
    assert "Wer entscheidet" in clerk.last.text


async def test_progress_moves_on_the_way_to_an_estimated_load(owner):
    await owner.say("/start endingen", "efh", "alt", "ja")
    for n, typed in enumerate(["weiss nicht", "Öl", "2400", "ja"], 1):
        assert f"Leistung schätzen: {n} von 4" in (await owner.say(typed)).text


@pytest.mark.parametrize(
    "text",
    [
        "Meine Nummer ist falsch, richtig ist 079 555 12 43",
        "Ja, stimmt so",
        "Ich möchte noch etwas senden",
        "bitte nicht abschicken",
        "Absenden?",
        "Moment, abschicken",
        "abschicken ❌",
        "Die Telefonnummer ist falsch",
        "Ist das jetzt abgeschickt?",
    ],
)
async def test_words_at_the_summary_are_told_that_nothing_is_changed_or_sent(bot, owner, text):
    await owner.summary()
    assert "noch nicht abgeschickt" in (await owner.say(text)).text
    assert not bot.sql("SELECT 1 FROM inquiries")
    assert "Referenz" in (await owner.tap("Absenden")).text


async def test_a_button_can_be_wished_for_in_a_sentence(owner):
    await owner.estimate()
    assert "Ihr Name" in (await owner.say("Ich möchte eine Anfrage stellen")).text
    await owner.say("Anna Muster", "Musterweg 1", "anna@example.ch")
    assert "Referenz" in (await owner.say("Ja, bitte abschicken")).text


def test_a_question_about_the_open_question_gets_its_explanation():
    lead = play("load", "Was heisst kW?")[2].replies[0].lead
    assert as_plain(lead).startswith("💡 Die Leistung")
    assert "keine Antwort" in play("load", "Wie ist das Wetter?")[2].replies[0].text
