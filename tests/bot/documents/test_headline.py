"""The first lines of an estimate tell the truth, wherever it is shown."""

import io
import json

import pytest
from pypdf import PdfReader

from tests.support.installation import until
from tests.support.people import TO_ESTIMATE

HOUSE = "estimate --building single-family --existing --hot-water --line 18"


def first_page(shown):
    return " ".join(PdfReader(io.BytesIO(shown.content)).pages[0].extract_text().split())


async def with_oil_bill(owner):
    """2'400 l make 20'160 kWh and 8 kW, which is billed as 10 kW: CHF 649 of base costs."""
    await owner.say("/start endingen")
    await owner.tap(*TO_ESTIMATE, "Weiss ich nicht", "Heizöl")
    await owner.say("2400", "ja", "ja", "18")
    await owner.tap("günstiger")
    return await owner.say("2700")


async def test_estimate_summary_card_and_pdf_say_what_goes_with_the_totals(bot, owner):
    clerk = await bot.staff()
    await bot.revise("endingen", "2027-04-01", energy_price=9.5)
    await owner.inquire()
    pdf = next(shown for shown in clerk.seen if shown.file)
    places = owner.find("Ihre Schätzung"), owner.find("Stimmt alles"), clerk.find("📋")
    for text in *(shown.unfolded for shown in places), first_page(pdf):
        for part in (
            "CHF 10'239.23",
            "ca. CHF 14'500",  # 9'472 × 1.414 × 1.081 = 14'478
            "Ab 01.04.2027",
            "pro Jahr CHF 3'299.53",  # (772.29 + 24'000 × 0.095) × 1.081
            "Nicht enthalten: Hauszentrale",
            "Preisstand 1997",
            "nicht bestätigt",
        ):
            assert part in text
        assert "heutigen Preisen" not in text


async def test_what_stands_open_fits_a_phone_and_the_rest_is_folded(bot, owner):
    await bot.revise("rafz", "2027-04-01", energy_price=11)
    shown = await owner.estimate("rafz", line="40")
    assert len(shown.unfolded) <= 750
    assert "ca. CHF 24'600" in shown.unfolded  # (16'800 × 116.1 / 99.2 + 300) × 1.081 + 3'000
    assert "Noch offen: Mehrlänge der Leitung (14 m)" in shown.unfolded
    for part in "Anteilschein", "Annahmen", "Grundgebühr":
        assert part in shown.text
        assert part not in shown.unfolded


def test_no_indexed_total_is_named_where_it_is_the_same(cli):
    out = cli(f"{HOUSE} --network staffelbach --kw 8").out  # the minimum is not indexed
    assert "ca." not in out
    assert "Teuerung:" not in cli(f"{HOUSE} --network wuerenlingen --kw 8").out


def test_a_rebate_that_is_not_promised_is_named(cli):
    out = cli(f"{HOUSE} --network staffelbach --kw 30").out
    # 30 × 650 × 106.9 / 100.8 × 1.081 = 22'355
    assert "Reduktion für bestehende Bauten. Sonst einmalig ca. CHF 22'400" in out


def test_confirming_changes_the_words_and_no_amount(cli, tmp_path):
    before = json.loads(cli(f"{HOUSE} --network endingen --kw 12 --json").out)
    assert "Wärmepreis: 7.2 Rp./kWh" in cli("tariffs confirm endingen").out
    after = json.loads(cli(f"{HOUSE} --network endingen --kw 12 --json").out)
    assert (before.pop("confirmed"), bool(after.pop("confirmed"))) == (None, True)
    assert before == after
    assert "nicht bestätigt" not in cli(f"{HOUSE} --network endingen --kw 12").out
    assert "nicht bestätigt" in cli(f"{HOUSE} --network rafz --kw 12").out
    assert cli("tariffs check").status == 0


def test_a_confirmation_outlives_a_revision_but_not_another_price_in_the_file(cli, tmp_path):
    (tmp_path / "tariffs").mkdir()
    file = tmp_path / "tariffs/m.toml"
    text = cli("tariffs template").out
    file.write_text(text, "utf-8")
    cli("tariffs confirm musterdorf")
    cli("tariffs revise musterdorf --from 1.1.2099 --set energy_price=11 --reason Holz")
    house = f"{HOUSE} --network musterdorf --kw 12"
    assert "bestätigt am" in cli(f"{house} --date 1.1.2099").out
    file.write_text(text.replace('"Wärmebezug"', '"Energie"'), "utf-8")
    assert "bestätigt am" in cli(house).out
    file.write_text(text.replace("5000 + 300", "5500 + 275"), "utf-8")
    assert "nicht bestätigt" in cli(house).out


async def test_staff_are_asked_to_confirm_at_the_start_and_after_a_year(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await bot.confirm("endingen")
    assert "bestätigt am 21.12.2026" in (await clerk.say("/suche END-2026-0001")).text
    bot.wait(days=364)
    await clerk.say("/offen")
    assert sum("tariffs confirm endingen" in shown.text for shown in clerk.seen) == 1
    bot.wait(days=2)
    await until(lambda: any("zuletzt am 21.12.2026 bestätigt" in s.text for s in clerk.seen))


async def test_the_comparison_uses_the_announced_price(bot, owner):
    await bot.confirm("endingen")
    await bot.revise("endingen", "2027-04-01", energy_price=9.5)
    shown = await with_oil_bill(owner)
    # (649 + 20'160 × 0.095) × 1.081 = 2'771.90
    assert "ab 01.04.2027: ca. CHF 2'770 im Jahr\nDas sind ca. CHF 70 mehr." in shown.unfolded
    assert "weniger" not in shown.text
    pdf = PdfReader(io.BytesIO((await owner.tap("PDF")).content))
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    assert "Ihre heutige Heizung: CHF 54'000.00" in text
    assert "Ca. CHF 69'100 nach 20 Jahren" in text  # 8'960 × 1.414 × 1.081 + 20 × 2'771.90


async def test_unconfirmed_prices_get_no_verdict(bot, owner):
    shown = await with_oil_bill(owner)
    assert "Fernwärme: ca. CHF 2'270 im Jahr" in shown.text  # (649 + 20'160 × 0.072) × 1.081
    assert "weniger" not in shown.text
    await bot.confirm("endingen")
    assert "Das sind ca. CHF 430 weniger." in (await owner.say("/weiter")).text


@pytest.mark.parametrize("kind", ["Einfamilienhaus", "Gewerbe"])
async def test_an_owner_who_knows_the_load_can_compare_too(bot, owner, kind):
    await bot.confirm("endingen")
    await owner.say("/start endingen", kind, "Bestehendes Gebäude", "Mit Warmwasser", "12", "18")
    if kind == "Gewerbe":
        await owner.tap("Überspringen")
    await owner.tap("günstiger")
    shown = await owner.say("3'000 Franken")
    assert "Das sind CHF 297.19 weniger." in shown.unfolded  # 3'000 − 2'702.81
    assert "24'000 kWh" in shown.unfolded


async def test_a_new_building_has_nothing_to_compare_with(owner):
    shown = await owner.say("/start endingen", "Einfamilienhaus", "Neubau", "ja", "8", "18")
    assert not any("günstiger" in label for label in shown.buttons)
