"""What makes a price wrong by a multiple is named, and a sound tariff raises no alarm."""

from pathlib import Path

import pytest

import tariffs
from tariffs.catalogue import Catalogue, shipped_files
from tariffs.check import check
from tests.support.installation import until
from tests.tariffs.support import amounts, charge, estimate, made_up, refusal, revision

TEMPLATE = (Path(tariffs.__file__).parent / "template.toml").read_text("utf-8")
TEMPLATE = TEMPLATE.partition("[[examples]]")[0]
HEAT = '"kwh * energy_price / 100"'
BASE = '"kw * base_price"'
FEE = '"5000 + 300 * kw"'
INDICES = "[indices.wood]\nbase = 100\n[indices.oil]\nbase = 100\n"
MONTHLY = {'value = 100\nunit = "CHF/kW"': 'value = 9.50\nunit = "CHF/kW/Monat"'}
PER_MWH = {'value = 10\nunit = "Rp./kWh"': 'value = 100\nunit = "CHF/MWh"'}


def line(label, formula, block="one_time"):
    return charge(f"{block}.extra", f'formula = "{formula}"').replace("Betrag", label)


def edited(changes, more="", version=2):
    text = TEMPLATE.replace("format = 3", f"format = {version}")
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return {"m.toml": (text + more).encode()}


def findings(files):
    catalogue = Catalogue(files, strict=False)
    found = [f for t in catalogue.versions("musterdorf") for f in check(catalogue, t)]
    return [f"{f.key}: {f.message}" for f in found if f.key != "examples"]


SLIPS = [
    ({"value = 10\n": "value = 0.10\n"}, "", "values.energy_price"),
    ({"value = 10\n": "value = 100\n"}, "", "values.energy_price"),
    ({HEAT: '"kw * energy_price / 100"'}, "", "kw and kwh mixed up"),
    ({BASE: '"kwh * base_price"'}, "", "kw and kwh mixed up"),
    ({BASE: '"base_price"'}, "", "yearly.base_cost"),
    ({HEAT: '"kwh * energy_price"'}, "", "100 times too high"),
    ({HEAT: '"kwh * energy_price / 1000"'}, "", "10 times too low"),
    ({HEAT: '"kwh * 0.10 / 100"'}, "", "yearly.energy_cost"),
    ({'"Rp./kWh"': '"CHF/kWh"', "value = 10\n": "value = 0.10\n"}, "", "100 times too low"),
    (PER_MWH, "", "10 times too high"),
    (MONTHLY, "", "12 times too low"),
    (MONTHLY | {BASE: '"4 * kw * base_price"'}, "", "3 times too low"),
    ({BASE: '"12 * kw * base_price"'}, "", "yearly.base_cost"),
    ({BASE: '"kw * base_price / 12"'}, "", "12 times too low"),
    ({"value = 100\n": "value = 1.200\n"}, "", "«1.200» is read as 1.2"),
    ({FEE: '"9.000 + 300 * kw"'}, "", "«9.000» is read as 9"),
    ({FEE: '"5000 + 1.250 * kw"'}, "", "«1.250» is read as 1.25"),
    ({FEE: '"50000 + 3000 * kw"'}, "", "one_time.connection_fee"),
    ({}, line("Graben", "line * 600-800"), "write 600 bis 800"),
    ({}, line("Graben", "line * 600 – 800"), "write 600 bis 800"),
    ({}, line("Graben", "3000 - 5000"), "write 3000 bis 5000"),
    ({"value = 10\n": "value = 10\nuntil = 2027-12-31\nthen = 130\n"}, "", "130 Rp./kWh"),
    ({}, line("Graben", "line * 6.5"), "A metre of line"),
    ({}, line("Rabatt", "connection_fee * 10 / 100"), "like a rebate"),
    ({}, line("Rabais de lancement", "1000"), "like a rebate"),
    ({}, line("Zählermiete", "8", "yearly"), "yearly.extra"),
    ({}, line("Kanton", "-4000", "subsidies"), "positive amount"),
    (
        {},
        '[values.pct]\nvalue = 2\nunit = "%"\n' + line("Zuschlag", "connection_fee * pct"),
        "100 times too high",
    ),
    (
        {HEAT: '"kwh * energy_price * (0.3 + 0.4 * factor(wood) + 0.12 * factor(oil)) / 100"'},
        INDICES,
        "add up to 0.82",
    ),
    (
        {BASE: '"kw * base_price * (60 * factor(wood) + 30 * factor(oil)) / 100"'},
        INDICES,
        "up to 90",
    ),
    (
        {BASE: '"kw * base_price * factor(wood)"'},
        "[indices.wood]\nbase = 107\nvalue = 1.09",
        "same series",
    ),
]


@pytest.mark.parametrize(("changes", "more", "named"), SLIPS)
def test_a_slip_is_named_and_keeps_a_file_of_format_2_from_loading(changes, more, named):
    assert named in refusal(Catalogue, edited(changes, more))
    assert named in findings(edited(changes, more))[0]


@pytest.mark.parametrize(("changes", "more", "named"), SLIPS)
def test_in_format_1_it_is_a_warning(changes, more, named):
    catalogue = Catalogue(edited(changes, more, version=1))
    found = check(catalogue, catalogue.versions("musterdorf")[0])[0]
    assert named in f"{found.key}: {found.message}"
    assert not found.error


@pytest.mark.parametrize(
    "more",
    [
        line("Station", "12000 bis 180000", "third_party"),
        line("Rabatt", "-connection_fee * 0.3 / 100"),
        line("Station", "12000", "third_party")
        + line("Kanton", "40000", "subsidies").replace("extra", "aid"),
    ],
)
def test_what_is_out_of_proportion_is_a_warning(more):
    assert len(list(Catalogue(edited({}, more)).slips())) == 1


def test_format_1_keeps_its_amounts():
    catalogue = Catalogue(edited({}, line("Graben", "line * 600-800"), version=1))
    assert amounts(estimate("musterdorf", catalogue=catalogue))["extra"] == 5200


def test_what_the_operator_calls_unusual_passes():
    changes = {"value = 10\n": "value = 1\n", "prefix =": 'unusual = ["energy_price"]\nprefix ='}
    assert (
        amounts(estimate("musterdorf", catalogue=Catalogue(edited(changes))))["energy_cost"] == 240
    )


def stepped(rows):
    return {f"{{ up_to = 20, formula = {FEE} }},": "".join(rows), '"7000 + 200 * kw"': '"unknown"'}


@pytest.mark.parametrize(
    ("changes", "more"),
    [
        (MONTHLY | {BASE: '"max(12 * kw * base_price, 1000)"'}, ""),
        ({"value = 100\n": "value = 9.50\n", BASE: '"12 * kw * base_price"'}, ""),
        ({'"CHF/kW"': '"Fr. pro kW und Jahr"'}, ""),
        ({'"CHF/kW"': '"CHF"', '"Rp./kWh"': '"Rp."'}, ""),
        (
            PER_MWH | {HEAT: '"mwh * energy_price"'},
            '[rules.mwh]\nunit = "MWh"\nformula = "max(kwh / 1000, 8)"',
        ),
        (
            MONTHLY | {BASE: '"12 * month"'},
            '[rules.month]\nunit = "CHF"\nformula = "kw * base_price"',
        ),
        ({HEAT: '"kw * 2000 * energy_price / 100"'}, ""),
        ({HEAT: '"kwh * energy_price * 0.01"', "value = 10\n": "value = 9.125\n"}, ""),
        ({BASE: '"max(kw, 10) * base_price / 1.081"'}, ""),
        ({BASE: '"10 * base_price + (kw - 10) * base_price"'}, ""),
        ({}, line("Abgabe", "kwh * 0.1 / 100", "yearly")),
        ({}, line("Rabatt", "-connection_fee * 10 / 100")),
        ({}, line("Zuschlag ohne Rabatt", "kw * 650 - 650")),
        ({}, line("Graben", "line * 600 bis 800")),
        ({BASE: '"kw * base_price * (0.3 + 0.5 * factor(wood) + 0.2 * factor(oil))"'}, INDICES),
        ({BASE: '"kw * base_price * (1 + 0.5 * (factor(wood) - 1))"'}, INDICES),
        ({BASE: '"kw * base_price * (factor(wood) + factor(oil)) / 2"'}, INDICES),
        ({BASE: '"kw * (50 + 30 * factor(wood)) + kw * base_price"'}, INDICES),
        (
            stepped(f'{{ up_to = {10 * n}, formula = "{5000 + 3000 * n}" }},' for n in range(1, 9)),
            "",
        ),
        (
            stepped(
                f'{{ up_to = {10 * n}, formula = "{900 - 70 * n} * kw" }},' for n in range(1, 9)
            ),
            "",
        ),
    ],
)
def test_a_sound_tariff_raises_no_alarm(changes, more):
    assert findings(edited(changes, more)) == []


def test_the_shipped_tariffs_would_raise_none_as_an_operators_own():
    assert list(Catalogue(shipped_files()).slips()) == []


def test_among_stepped_bands_a_gap_and_a_lost_zero_stand_out():
    rows = ["{ up_to = 10, formula = 8000 },", "{ up_to = 20, formula = 11000 },"]
    (gap,) = [
        f
        for f in findings(edited(stepped([*rows, "{ from = 25, up_to = 40, formula = 14000 },"])))
        if "No band" in f
    ]
    assert "20 to 25 kW" in gap
    (zero,) = findings(edited(stepped([*rows, "{ up_to = 40, formula = 1300 },"])))[:1]
    assert "jumps from 11000.00 to 1300.00" in zero


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"energy_price": "0.10"}, "set.energy_price: 0.10 Rp./kWh is far from"),
        ({"base_price": "1.200"}, "set.base_price: «1.200»"),
        ({"base_price": "9.50"}, "base_price would go from 100 to 9.50"),
        ({"line_price": "6.5"}, "set.line_price"),
    ],
)
def test_a_hand_written_revision_is_checked_too(values, named):
    (found,) = findings(edited({}) | {"r.toml": revision("musterdorf", "2027-01-01", **values)})
    assert named in found


def test_a_broken_file_keeps_no_other_from_being_checked(cli, tmp_path):
    (folder := tmp_path / "tariffs").mkdir()
    (folder / "bad.toml").write_text("what = ")
    (folder / "good.toml").write_text(TEMPLATE, "utf-8")
    outcome = cli("tariffs check", folder / "good.toml")
    assert (outcome.status, "OK: good.toml" in outcome.out) == (0, True)
    outcome = cli("tariffs check")
    assert (outcome.status, "OK: good.toml" in outcome.out, "bad.toml" in outcome.err) == (
        1,
        True,
        True,
    )


async def test_the_running_bot_tells_the_staff(bot, owner):
    clerk = await bot.staff()
    await bot.revise("endingen", "2026-12-01", energy_price="0.10")
    await until(lambda: any("Ein Preis sieht falsch aus" in s.text for s in clerk.seen))
    assert "energy_price" in clerk.find("sieht falsch aus").text
    (bot.tariffs / "m.toml").write_bytes(edited(MONTHLY)["m.toml"])
    await until(lambda: any("12-mal zu tief" in shown.text for shown in clerk.seen))
    assert "Musterdorf" not in (await owner.say("/start")).buttons


def test_an_open_subsidy_is_not_held_against_costs_that_are_negative():
    more = charge("one_time.rebate", 'formula = "-500"')
    more += charge("third_party.station", 'formula = "auf Offerte"')
    more += charge("subsidies.canton", 'formula = "unknown"')
    catalogue = made_up(more, fee='formula = "auf Offerte"')
    assert "canton" not in [slip.name for _, slip in catalogue.slips()]
