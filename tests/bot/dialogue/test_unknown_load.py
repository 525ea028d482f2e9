import json

import pytest


@pytest.fixture
async def unsure(owner):
    await owner.say("/start endingen", "efh", "bestehend", "ja", "weiss ich nicht")
    return owner


async def test_oil_gives_the_load_and_the_heat_to_price(bot, unsure):
    clerk = await bot.staff()
    text = (await unsure.say("Heizöl", "2400 l", "ja")).text
    assert "8 kW" in text
    assert "20'160 kWh" in text
    assert "SIA" not in text
    # (649 at the minimum of 10 kW + 20'160 × 0.072) × 1.081
    assert "CHF 2'270.66" in (await unsure.say("ja", "18")).text
    await unsure.say("Anfrage stellen", "Anna Muster", "Musterweg 1", "anna@example.ch", "Absenden")
    assert "8 kW, geschätzt aus 2'400 l im Jahr (Heizöl)" in clerk.find("📋").text


@pytest.mark.parametrize(
    ("answers", "kw"),
    [
        (["Gas", "2000 m3", "ja"], "6.8 kW"),  # 2'000 × 10.4 × 0.825 / 2'520
        (["Pellets", "5 t", "nein"], "8.4 kW"),  # 5'000 × 5.35 × 0.7 / 2'226
        (["Stückholz", "Buche", "15 Ster", "ja"], "8.2 kW"),  # 15 × 2'500 × 0.55 / 2'520
        (["Strom", "18 MWh", "nein"], "8.1 kW"),  # 18'000 / 2'226
        (["Fläche", "180 m²", "Schlecht gedämmt"], "11.2 kW"),  # 180 × (60 + 2)
    ],
)
async def test_each_basis_gives_its_load(unsure, answers, kw):
    assert f"Leistung auf {kw}." in (await unsure.say(*answers)).text


async def test_gas_without_a_unit_is_asked_about(unsure):
    assert list((await unsure.say("Gas", "2000")).buttons)[:2] == ["2'000 kWh", "2'000 m³"]


async def test_the_estimated_load_can_be_overwritten_and_stays_an_estimate(bot, unsure):
    assert "11 kW (geschätzt)" in (await unsure.say("Heizöl", "2400", "ja", "11", "18")).text
    await unsure.say("Anfrage stellen", "Anna Muster", "Musterweg 1", "anna@example.ch", "Absenden")
    assert json.loads(bot.sql("SELECT answers FROM inquiries")[0][0])["load_source"] == "guess"


async def test_a_new_building_is_not_asked_for_fuel(owner):
    shown = await owner.say("/start endingen", "efh", "Neubau", "ja", "Weiss ich nicht")
    assert "Heizöl" not in shown.buttons


@pytest.mark.parametrize(
    "answers",
    [
        ["Gewerbe", "bestehend", "ja", "Weiss ich nicht"],
        ["MFH", "bestehend", "ja", "Weiss ich nicht", "Heizöl", "40000", "ja"],
    ],
)
async def test_where_no_rule_of_thumb_holds_the_inquiry_goes_on_without_a_load(bot, owner, answers):
    assert "Heizungsplaner" in (await owner.say("/start endingen", *answers)).text
    await owner.say("Ohne Leistung weiter", "18")
    if answers[0] == "Gewerbe":
        await owner.tap("Überspringen")
    assert "PDF" not in str(owner.last.buttons)
    await owner.say("Anfrage stellen", "Anna Muster", "Musterweg 1", "anna@example.ch", "Absenden")
    assert bot.sql("SELECT reference, kw FROM inquiries") == [("END-2026-0001", None)]


async def test_an_unknown_line_is_explained_and_left_open(owner):
    text = (await owner.estimate(line="Weiss ich nicht")).text
    for part in "Länge des Grabens", "ab CHF 10'239.23", "20 m sind inbegriffen":
        assert part in text


async def test_the_comparison_uses_only_the_owners_own_bill(bot, unsure):
    await bot.confirm("endingen")
    assert "Vergleich" not in (await unsure.say("Heizöl", "2400", "ja", "ja", "18")).text
    await unsure.tap("günstiger als heute")
    text = (await unsure.say("Fr. 2'650.–")).text
    assert "ca. CHF 380 weniger" in text  # 2'650 − 2'270.66
    assert "Nicht eingerechnet" in text


async def test_each_technical_question_has_an_explanation(owner):
    await owner.say("/start endingen", "Gewerbe", "bestehend")
    for answer in "ja", "250", "10", "400000", "9000":
        question = owner.last.text.split("\n\n")[-1]
        text = (await owner.tap("Erklärung", on=owner.last)).text
        assert text.startswith("💡")
        assert text.endswith(question)
        await owner.say(answer)
