"""Tariffs as operators print them. All prices are made up, and worked out beside each test."""

import json

import pytest

from tests.support.people import TO_ESTIMATE
from tests.tariffs.support import HEAD, charge, tariff_text

HOUSE = "estimate --network au --building single-family --existing --hot-water --kw 12"
ZONES = """
[options.zone]
label = "Zone"
question = "In welcher Zone liegt das Gebäude?"
ask = true
choices = [{ name = "dorf", label = "Dorfkern" }, { name = "berg", label = "Am Berg" }]
[options.flats]
label = "Wohnungen"
question = "Wie viele Wohnungen hat es?"
ask = true
min = 1
max = 40
whole = true
default = 2
"""
BY_ZONE = 'cases = [{ when = "zone is dorf", formula = "3000 + 500 * flats" }, { formula = 9000 }]'


def text_of(more="", head="", **parts):
    return tariff_text(more, head=f"format = 2\n{head}\n{HEAD}", **parts)


@pytest.fixture
def priced(cli, tmp_path):
    """Saves the tariff «au», which must be sound, and prices a house by it."""

    def run(more="", flags="", day="21.12.2026", **parts):
        (tmp_path / "tariffs").mkdir(exist_ok=True)
        (tmp_path / "tariffs/au.toml").write_text(text_of(more, **parts), "utf-8")
        outcome = cli(f"{HOUSE} --date {day} {flags}")
        return outcome.out or outcome.err

    return run


@pytest.mark.parametrize(
    "written", ["1'300 bis 1'800", "von 1300 bis 1800", "1300–1800", "1300 à 1800"]
)
def test_a_range_is_carried_through_to_the_total(priced, written):
    rate = f'[values.rate]\nvalue = "{written}"\nunit = "CHF/kW"'
    out = priced(rate, "--working", fee='formula = "kw * rate"')
    assert "Einmalig: von CHF 16'863.60 bis CHF 23'349.60" in out  # 15'600 and 21'600, × 1.081
    assert "12 kW × (1'300 bis 1'800 CHF/kW)" in out


def test_a_rebate_follows_its_range_and_its_own_is_turned_round(priced):
    rebate = charge("one_time.less", 'formula = "-fee / 10 - 500 bis 1000"')
    block = json.loads(priced(rebate, "--json", fee='formula = "kw * 1000 bis 2000"'))["one_time"]
    assert (block["net"], block["gross"]) == ("9800.00", "10593.80")  # 12'000 − 1'200 − 1'000
    assert block["gross_up_to"] == "22809.10"  # (24'000 − 2'400 − 500) × 1.081


def test_a_range_can_be_revised_and_is_told_as_one(priced, cli):
    priced('[values.rate]\nvalue = "1300 bis 1800"\nunit = "CHF/kW"', fee='formula = "kw * rate"')
    out = cli(
        "tariffs revise au --from 1.1.2099 --reason Bau --set", "rate=1300 bis 2000 CHF/kW"
    ).out
    assert "1'300 bis 2'000 CHF/kW statt 1'300 bis 1'800 CHF/kW" in out
    assert "bis CHF 25'944.00" in cli(f"{HOUSE} --date 1.1.2099").out  # 24'000 × 1.081
    assert "2'000 CHF/kW statt" in cli("notices list").out


def test_a_guide_price_makes_the_total_approximate(priced):
    out = priced("[values.rate]\nvalue = 1000\nguide = true", fee='formula = "kw * rate"')
    assert "Einmalig: ca. CHF 12'972.00" in out
    assert "CHF 12'000.00 (Richtpreis)" in out


@pytest.mark.parametrize("words", ["auf Offerte", "nach Aufwand"])
def test_on_offer_is_not_at_cost(priced, words):
    bands = f'by = "kw"\nbands = [{{ up_to = 10, formula = 5000 }}, {{ formula = "{words}" }}]'
    assert f"Einmalig: {words}" in priced(fee=bands)
    value = f'[values.rate]\nvalue = "{words}"'
    assert f"Betrag: {words}" in priced(value, fee='formula = "kw * rate"')


def test_a_rebate_ends_on_its_day_and_that_is_announced(priced, cli):
    early = charge("one_time.early", 'formula = "-400"\nuntil = 2098-12-31')
    assert "Einmalig: CHF 648.60" in priced(early, day="31.12.2098")
    assert "Ab 01.01.2099: einmalig CHF 1'081.00" in priced(early)
    assert "Einmalig: CHF 1'081.00" in priced(early, day="1.1.2099")
    assert "Betrag: entfällt" in cli("notices list").out


def test_a_price_ends_and_a_later_revision_takes_over(priced, cli):
    price = '[values.price]\nvalue = 8\nunit = "Rp./kWh"\nuntil = 2097-12-31\nthen = 10'
    heat = 'formula = "kwh * price / 100"'
    assert "Pro Jahr: CHF 2'594.40" in priced(price, day="1.1.2098", energy=heat)
    cli("tariffs revise au --from 1.1.2097 --set price=9 --reason Holz")
    cli("tariffs revise au --from 1.1.2099 --set price=11 --reason Holz")
    for year, net in (2096, 1920), (2097, 2160), (2098, 2400), (2099, 2640):
        assert (
            json.loads(cli(f"{HOUSE} --date 1.6.{year} --json").out)["yearly"]["net"] == f"{net}.00"
        )


def test_summer_and_winter_are_priced_by_the_stated_split(priced):
    heat = 'formula = "(winter_kwh * 12 + summer_kwh * 8) / 100"'
    out = priced('[values.winter_share]\nvalue = 75\nunit = "%"', energy=heat)
    assert "Betrag: CHF 2'640.00" in out  # 18'000 × 0.12 + 6'000 × 0.08
    assert "75 % im Winter" in out
    assert "values.winter_share" in priced(energy=heat)


def test_prices_printed_with_vat_add_up_to_the_rappen(priced):
    meter = charge("one_time.meter", "formula = 1007")
    block = json.loads(priced(meter, "--json", head="vat_included = 8.1", fee="formula = 9999"))
    assert block["one_time"]["gross"] == "11006.00"
    assert block["one_time"]["net"] == "10181.31"  # 9'249.77 + 931.54
    assert block["yearly"]["gross"] == "2400.00"


def test_a_price_printed_with_an_earlier_vat_gets_todays(priced):
    assert "Einmalig: CHF 10'810.00" in priced(fee="formula = 10770\nvat_included = 7.7")


def test_a_capacity_change_keeps_ranges_and_printed_prices(priced, cli):
    rule = '[capacity_change]\nsource = "3"\ndifference_of = ["fee"]'
    priced(rule, head="vat_included = 8.1", fee='formula = "kw * 999 bis 1301"')
    out = cli("capacity-change --network au --from-kw 12 --to-kw 15 --connected 1.1.2021").out
    assert "Einmalig: von CHF 2'997.00 bis CHF 3'903.00" in out


def test_without_vat_none_is_claimed(priced):
    out = priced(fee="formula = 1000\nvat = false", energy='formula = "kwh / 10"\nvat = false')
    assert "8.1" not in out
    assert "inkl." not in out


def test_a_known_rebate_on_an_open_fee_is_no_net_sum(priced):
    out = priced(charge("one_time.less", 'formula = "-5600"'), fee='formula = "unknown"')
    assert "Netto CHF −" not in out
    assert "Einmalig: nach Aufwand" in out


def test_a_tariff_in_french_alone(priced):
    fee = 'formula = "sur offre"\nopen = { fr = "Selon le tracé." }'
    assert "Selon le tracé." in priced(flags="--lang fr", head='language = "fr"', fee=fee)
    out = priced(head='language = "fr"', fee=fee)
    assert "Selon le tracé." in out
    assert "Sprache des Tarifs: Français" in out


def test_the_price_list_has_the_price_with_its_index(priced, cli):
    more = '[values.price]\nvalue = 10\nunit = "Rp./kWh"\n[indices.wood]\nbase = 100\nvalue = 120'
    priced(more, energy='formula = "kwh * price * (0.5 + 0.5 * factor(wood)) / 100"')
    assert "price: 11 Rp./kWh mit Index, Basispreis 10 Rp./kWh" in cli("tariffs show au").out
    assert cli("tariffs show au").out.count("mit Index") == 1


def test_others_and_subsidies_stay_out_of_the_totals(priced):
    more = charge("third_party.station", 'formula = "12000 bis 18000"')
    more += charge("third_party.tank", 'formula = 3000\nwhen = "existing"')
    more += charge("subsidies.canton", 'formula = "4000 + 20 * kw"\nnote = "Gesuch vor Baubeginn."')
    out = priced(more)
    assert "Einmalig: CHF 1'081.00" in out
    assert "Dazu Kosten bei Dritten: von CHF 15'000.00 bis CHF 21'000.00" in out
    assert "Mögliche Fördergelder: CHF 4'240.00" in out
    assert "Gesuch vor Baubeginn." in out
    assert "Einmalig" in priced(more, "--pdf out.pdf")


def test_a_script_answers_by_name_and_the_default_is_named(priced):
    out = priced(ZONES, "--option zone=dorf", fee=BY_ZONE)
    assert "Zone: Dorfkern" in out
    assert "Einmalig: CHF 4'324.00" in out  # 4'000 × 1.081
    assert "Wohnungen: Ohne Ihre Angabe rechne ich mit 2." in out
    assert "Einmalig: von CHF 4'324.00 bis CHF 9'729.00" in priced(ZONES, fee=BY_ZONE)
    assert "Meinten Sie «berg»" in priced(ZONES, "--option zone=brg", fee=BY_ZONE)
    assert "1 bis 40" in priced(ZONES, "--option flats=41", fee=BY_ZONE)
    assert "ganze Zahl" in priced(ZONES, "--option flats=2.5", fee=BY_ZONE)
    assert "keinen Wert zum Rechnen" in priced(ZONES, fee='formula = "1000 * zone"')


def test_the_working_of_an_unanswered_choice_shows_each_end_by_itself(priced):
    out = priced(ZONES, "--working", fee=BY_ZONE)
    assert "Im tiefsten Total (Zone: Dorfkern): CHF 4'000.00" in out
    assert "Im höchsten Total (Zone: Am Berg): CHF 9'000.00" in out
    assert json.loads(priced(ZONES, "--json", fee=BY_ZONE))["depends_on"] == ["zone"]


def test_a_numbered_choice_is_shown_by_its_label(cli):
    out = cli(HOUSE.replace(" au ", " rafz ") + " --option reservation=40").out
    assert "Reservation: Ohne Leitung (40 %)" in out


async def test_own_questions_are_on_the_main_path_and_reach_the_card(bot, owner):
    await bot.add_tariff("au", text_of(ZONES, head='leave_out = ["line"]', fee=BY_ZONE))
    clerk = await bot.staff("au")
    assert "Nach wenigen Fragen" in (await owner.say("/start au")).text
    await owner.tap(*TO_ESTIMATE)
    assert "Frage 5 von 6\nIn welcher Zone" in (await owner.say("12")).text
    assert "rechne ich mit: 2" in (await owner.say("dorfkern")).text
    assert "1 bis 40" in (await owner.say("50")).text
    shown = await owner.say("4")
    assert "Einmalig: CHF 5'405.00" in shown.text  # 5'000 × 1.081
    assert "Leitung" not in shown.text
    await owner.say("Anfrage stellen", "Anna Muster", "Musterweg 1", "anna@example.ch", "Absenden")
    assert "Zone: Dorfkern\nWohnungen: 4" in clerk.find("📋").text


async def test_an_owner_who_does_not_know_the_zone_sends_the_range(bot, owner):
    await bot.add_tariff("au", text_of(ZONES, head='leave_out = ["line"]', fee=BY_ZONE))
    clerk = await bot.staff("au")
    await owner.say("/start au")
    await owner.tap(*TO_ESTIMATE)
    shown = await owner.say("12", "Weiss ich nicht", "4")
    assert "Hängt ab von: Zone" in shown.text
    await owner.say("Anfrage stellen", "Anna Muster", "Musterweg 1", "anna@example.ch", "Absenden")
    assert "von CHF 5'405.00 bis CHF 9'729.00" in clerk.find("📋").text


async def test_what_is_not_asked_is_not_claimed(bot, owner, cli):
    await bot.add_tariff("au", text_of(head='leave_out = ["kind", "age", "hot_water", "line"]'))
    assert "Frage 1 von 1" in (await owner.say("/start au")).text
    await owner.say("12", "Anfrage stellen", "Anna Muster", "Weg 1", "anna@example.ch", "Absenden")
    await owner.tap("abonnieren")
    await owner.say("/abos")
    assert not any("familienhaus" in s.text or "Bestehend" in s.text for s in owner.seen)


def test_a_question_that_the_tariff_needs_cannot_be_left_out(priced, cli):
    assert "leave_out" in priced(head='leave_out = ["line"]', fee='formula = "500 * line"')
    priced(head='leave_out = ["kind", "age", "hot_water"]')
    assert "CHF 2'594.40" in cli("estimate --network au --kw 12").out
