"""The offer as a letter: where it goes, what it says, and that all of it is true."""

import json
from datetime import timedelta
from pathlib import Path

import pytest
from pypdf import PdfReader

from tariffs.literals import today
from tests.tariffs.support import charge, revision, tariff_text

HOUSE = "--building single-family --existing --hot-water --kw 20 --line 10"
MM_IN_A_POINT = 25.4 / 72


@pytest.fixture
def inquiry(cli):
    def add(network, *flags, name="Otto Muster", address="Musterweg 2, 5304 Musterdorf"):
        who = ("--name", name, "--address", address)
        return cli(f"inquiries add --network {network} {HOUSE}", *who, *flags).out.strip()

    return add


@pytest.fixture
def pages(cli):
    def offer(reference, *flags):
        made = cli(f"inquiries offer {reference} --pdf offer.pdf", *flags)
        assert made.status == 0, made.err
        return PdfReader("offer.pdf").pages

    return offer


@pytest.fixture
def letter(pages):
    return lambda *arguments: " ".join(map(text_of, pages(*arguments)))


def text_of(page):
    return " ".join(page.extract_text().replace("’", "'").split())


def own_tariff(text, name="au.toml"):
    Path("tariffs").mkdir(exist_ok=True)
    Path("tariffs", name).write_text(text, "utf-8")


def places(page):
    """Each piece of text, with its distance from the left and from the top in millimetres."""
    found = {}

    def note(text, matrix, text_matrix, *_):
        x = matrix[4] + text_matrix[4] * matrix[0]
        y = matrix[5] + text_matrix[5] * matrix[3]
        found.setdefault(text.strip(), (x * MM_IN_A_POINT, 297 - y * MM_IN_A_POINT))

    page.extract_text(visitor_text=note)
    return found


@pytest.mark.parametrize(("side", "left_edge"), [("right", 117), ("left", 20)])
def test_the_postal_address_and_nothing_else_is_in_the_window(
    inquiry, pages, monkeypatch, side, left_edge
):
    monkeypatch.setenv("FERNWAERME_ENVELOPE_WINDOW", side)
    postal = "c/o Treuhand Beispiel, Abteilung Liegenschaften, Postfach, Seeweg 3 8001 Zürich"
    first = pages(inquiry("endingen", "--postal-address", postal))[0]
    in_window = {
        text: place
        for text, place in places(first).items()
        if text and left_edge - 19 <= place[0] <= left_edge + 100 and 40 <= place[1] <= 97
    }
    if side == "left":  # The references stand beside the window, whose edge they may touch.
        in_window = {text: place for text, place in in_window.items() if place[0] < 119}
    assert next(iter(in_window)) == "Otto Muster"
    assert list(in_window)[-2:] == ["Seeweg 3", "8001 Zürich"]
    assert all(x >= left_edge and 54 <= y <= 84 for x, y in in_window.values())
    assert "Anschluss an die Fernwärme: Musterweg 2, 5304 Musterdorf" in text_of(first)


def test_it_has_what_a_works_writes(cli, inquiry, letter):
    reference = inquiry("endingen")
    cli("tariffs revise endingen --from 1.1.2026 --set connection_index=1210.4 --reason Index")
    text = letter(reference, "--by", "Beat Beispiel", "--text", "Wie *besprochen* #1.\nIm Mai.")
    for words in (
        "Guten Tag Otto Muster",
        "Zuständig Beat Beispiel",
        "Wie *besprochen* #1. Im Mai.",
        "40'000 kWh 7.2 Rp./kWh CHF 2'880.00",
        "Indexstand von 1'210.4 Punkten",
        "bei einer Umrüstung nach Vertragsabschluss",
        "frühestens nach 5 Jahren",
        "Hauszentrale und Anlagen im Haus",
        "Freundliche Grüsse",
    ):
        assert words in text


def test_the_server_signs_nothing_and_a_company_is_greeted_as_one(inquiry, letter):
    text = letter(inquiry("rafz", name="Muster Immobilien AG"))
    assert "Server" not in text
    assert "Sehr geehrte Damen und Herren" in text


def test_it_says_what_the_vat_is_taken_on(inquiry, letter):
    text = letter(inquiry("rafz"), "--price", "connection_fee=20000")
    assert "Netto CHF 23'300.00 MWST 8.1 % auf CHF 20'300.00 CHF 1'644.30" in text


def test_it_is_in_the_operators_colour(inquiry, pages, monkeypatch):
    monkeypatch.setenv("FERNWAERME_OPERATOR_COLOUR", "990033")
    assert b"0.6 0 0.2 " in pages(inquiry("rafz"))[0].get_contents().get_data()


@pytest.mark.parametrize("paragraphs", range(0, 30, 4))
def test_the_signatures_never_stand_alone(inquiry, pages, paragraphs):
    last = text_of(pages(inquiry("rafz"), "--text", "Ein Absatz.\n" * paragraphs)[-1])
    assert "Unterschrift: Otto Muster" in last
    assert "Sie unterschreiben den Wärmeliefervertrag" in last
    assert "Ich nehme die Offerte" in last


def test_own_lines_can_be_yearly_or_free_of_vat(cli, inquiry):
    flags = "--add-untaxed Bewilligung=200 --add-yearly Wartung=100 --add-yearly-untaxed Abgabe=50"
    offer = json.loads(cli(f"inquiries offer {inquiry('staffelbach')} {flags} --json").out)
    assert offer["one_time"]["gross"] == "11329.98"  # (13'000 − 2'704) × 1.081 + 200
    assert offer["yearly"]["gross"] == "5995.50"  # (5'400 + 100) × 1.081 + 50


def test_a_later_yearly_total_has_the_clerks_own_line_too(inquiry, letter):
    day = today() + timedelta(days=20)
    own_tariff(revision("staffelbach", day, energy_price=15).decode())
    text = letter(inquiry("staffelbach"), "--add-yearly", "Wartung=100")
    assert f"Ab {day:%d.%m.%Y}: pro Jahr CHF 6'594.10" in text  # (6'000 + 100) × 1.081


def test_each_end_within_the_validity_is_named(cli, inquiry, letter):
    soon, next_, late = (today() + timedelta(days=days) for days in (8, 9, 120))
    own_tariff(
        tariff_text(
            f'[values.rate]\nlabel = "Aktionspreis"\nvalue = 10\nuntil = {next_}\nthen = 12\n'
            + charge("one_time.rebate", f'formula = "-500"\nuntil = {soon}')
            + charge("one_time.bonus", f'formula = "-100"\nuntil = {late}')
            + charge("third_party.station", 'formula = "9000 bis 12000"')
            + charge("subsidies.canton", f'formula = "4000"\nuntil = {soon}'),
            fee='formula = "kw * 500"',
            energy='formula = "kwh * rate / 100"',
        )
    )
    reference = inquiry("au")
    for text in letter(reference), cli(f"inquiries offer {reference}").out:
        assert text.count(f"gilt laut Tarif nur bis {soon:%d.%m.%Y}") == 2
        assert f"Aktionspreis: gilt laut Tarif nur bis {next_:%d.%m.%Y}" in text
        assert f"nur bis {late:%d.%m.%Y}" not in text
        assert "CHF 9'000.00 bis CHF 12'000.00" in text
    offer = f"inquiries offer {reference}"
    assert f"über den {soon:%d.%m.%Y} hinaus" in cli(offer).err
    assert "hinaus" not in cli(f"{offer} --valid-until {soon}").err
    assert letter(reference, "--price", "rebate=0").count(f"nur bis {soon:%d.%m.%Y}") == 1


def test_prices_are_called_printed_only_if_they_are(inquiry, letter):
    reference = inquiry("endingen")
    assert "gedruckten Preisen" in letter(reference)
    typed = letter(reference, "--price", "connection_fee=10000")
    own_tariff(revision("endingen", energy_price=9).decode())
    for text in typed, letter(reference):
        assert "gedruckten" not in text
        assert "nicht bestätigt" in text
    assert "Teuerung" not in typed


def test_a_note_on_the_tariffs_price_is_left_out_beside_the_clerks(inquiry, letter):
    reserved = inquiry("rafz", "--option", "reservation=70")
    assert "70 % CHF 21'879.07" in letter(reserved)  # (230 − 20) × 1'120 / 215 × 20
    typed = letter(reserved, "--price", "connection_fee=10000", "--price", "share=0")
    assert "70 % der Anschlussgebühr" not in typed
    assert "zeichnen den Anteilschein" not in typed
    assert "höchstens 3 Jahre" in typed
    assert "Richtpreis" not in letter(inquiry("staffelbach"))


def test_the_term_comes_from_the_figures_if_the_tariff_has_no_words(inquiry, letter):
    own_tariff(
        tariff_text('[termination]\nsource = "Art. 9"\nminimum_years = 20\nrenewal_years = 1')
    )
    text = letter(inquiry("au"))
    assert "beträgt 20 Jahre. Ohne Kündigung verlängert sich der Vertrag jeweils um 1 Jahr." in text


@pytest.mark.parametrize("words", ["Frist: 12 Monate, sonst 5 %.", "Garantie: 5 oder 12 Jahre."])
def test_the_term_is_named_whatever_numbers_the_tariffs_words_have(inquiry, letter, words):
    rule = f'source = "Art. 9"\nminimum_years = 12\nrenewal_years = 5\ntext = "{words}"'
    own_tariff(tariff_text(f"[termination]\n{rule}"))
    text = letter(inquiry("au"))
    assert "beträgt 12 Jahre." in text
    assert f"jeweils um 5 Jahre. {words}" in text


def test_a_factor_is_called_included_only_if_it_moves_an_amount(inquiry, letter):
    own_tariff(revision("staffelbach", connection_index=110.88).decode())  # 100.8 × 1.1
    at_minimum = letter(inquiry("staffelbach", "--kw", "8"))  # 8 × 715 is below 6'500.
    assert "Das ändert keinen Betrag dieser Offerte." in at_minimum
    assert "Faktor" not in at_minimum
    above = letter(inquiry("staffelbach"))
    assert "Der Faktor 1.1 ist eingerechnet." in above


@pytest.mark.parametrize(
    ("network", "about_the_fee", "about_the_rest"),
    [
        ("rafz", "Anschlussgebühr schulden", "vierteljährlich Akonto"),
        ("rafz", "Anschlussgebühr geschuldet", "zeichnen den Anteilschein"),
        ("endingen", "Anschlussgebühr zahlen", "im November verrechnet"),
        ("staffelbach", "Anschlusskostenbeitrag zahlen", "jährlich verrechnet"),
        ("wuerenlingen", "nach Ausführung und Schlussabrechnung", "Akontorechnungen"),
    ],
)
def test_a_waived_fee_never_falls_due(inquiry, letter, network, about_the_fee, about_the_rest):
    reference = inquiry(network)
    assert about_the_fee in letter(reference, "--price", "connection_fee=15000")
    waived = letter(reference, "--price", "connection_fee=0")
    assert about_the_fee not in waived
    assert about_the_rest in waived


def test_general_words_on_payment_do_not_hold_for_what_is_waived(inquiry, letter):
    own_tariff(tariff_text('[info.payment]\nsource = "Art. 3"\ntext = "Alles ist sofort fällig."'))
    reference = inquiry("au")
    assert "nichts geschuldet" not in letter(reference)
    assert "nichts geschuldet. Im Übrigen gilt: Alles" in letter(reference, "--price", "fee=0")


@pytest.mark.parametrize(
    ("name", "is_a_body"),
    [
        ("Communauté des copropriétaires Les Tilleuls", True),
        ("Hoirie Favre", True),
        ("SOCIETE DU STAND", True),
        ("Condominio Bellavista", True),
        ("Comunità ereditaria Rossi", True),
        ("Régine Communet", False),
    ],
)
def test_a_body_is_known_by_its_french_or_italian_name(inquiry, letter, name, is_a_body):
    assert ("Damen und Herren" in letter(inquiry("rafz", name=name))) == is_a_body


def test_a_long_email_address_is_whole_and_can_be_copied(inquiry, pages, monkeypatch):
    address = "fernwaerme.kundendienst@technische-gemeindebetriebe-musterdorf.example.ch"
    contact = f"Dorfplatz 1, 5304 Musterdorf · Telefon am Vormittag · {address}"
    monkeypatch.setenv("FERNWAERME_OPERATOR_CONTACT", contact)
    assert address in pages(inquiry("rafz"))[0].extract_text()


def test_a_french_amount_stays_on_the_line_of_its_currency(inquiry, pages, monkeypatch):
    monkeypatch.setenv("FERNWAERME_LANGUAGE", "fr")
    amounts = " ".join(f"{7**power}.75 CHF" for power in range(12)) + " "
    first = pages(inquiry("rafz"), "--text", amounts * 5)[0]
    assert not any(row.strip().startswith("CHF") for row in first.extract_text().splitlines())
