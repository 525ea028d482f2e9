"""Slips in how lines are put together. Format 3 refuses the sure ones, and older formats warn."""

from datetime import date

import pytest

from tariffs.catalogue import Catalogue, shipped_files
from tariffs.check import check
from tests.tariffs.support import amounts, charge, estimate, refusal, revision
from tests.tariffs.test_slips import BASE, FEE, HEAT, edited, findings

FEE_TITLE = "[one_time.connection_fee]\n"
PRICED_LINE = {'unit = "CHF/m"': 'value = 600\nunit = "CHF/m"'}
NO_WHEN = {'when = "extra_metres > 0"\n': ""}
NO_FLOOR = {'"max(0, line - 15)"': '"line - 15"'}
ZONE = """[options.zone]
question = "Zone?"
choices = [{ name = "a", value = %s, label = "A" }, { name = "b", value = %s, label = "B" }]
"""
TEMPERATURE = '[options.degrees]\nquestion = "Grad?"\nmin = 20\nmax = 90\n'


def line(label, body, block="one_time"):
    return charge(f"{block}.extra", body).replace("Betrag", label)


def formula(text):
    return f'formula = "{text}"'


def cases(when, first, second):
    return f'cases = [{{ when = "{when}", formula = "{first}" }}, {{ formula = "{second}" }}]'


def bands(*formulas, edges=(20, 50)):
    rows = [
        f'{{ up_to = {edge}, formula = "{text}" }}'
        for edge, text in zip(edges, formulas[:-1], strict=True)
    ]
    return f'by = "kw"\nbands = [{", ".join(rows)}, {{ formula = "{formulas[-1]}" }}]'


def seasons(label="Winterpreis", price=12):
    share = '[values.winter_share]\nvalue = 70\nunit = "%"\n'
    return f'{share}[values.cold]\nlabel = "{label}"\nvalue = {price}\nunit = "Rp./kWh"\n'


def heat(text):
    return {HEAT: f'"({text}) / 100"'}


def ending(title, day="2090-12-31"):
    return {title: f"{title}until = {day}\n"}


SURE = [
    (ending(FEE_TITLE), "", "one_time.connection_fee: From 2091-01-01"),
    (ending(FEE_TITLE, "2026-06-30"), "", "one_time.connection_fee: From 2026-07-01"),
    (ending(FEE_TITLE) | {FEE: '"auf Offerte"'}, "", "costs nothing"),
    (ending(FEE_TITLE), line("Rabatt", formula("-connection_fee / 10")), "costs nothing"),
    (ending("[yearly.energy_cost]\n"), "", "yearly.energy_cost: From"),
    ({}, line("Rabatt", cases("new", "-500", "1000")), "With «1000» this line is positive"),
    ({}, line("Rabais", cases("commercial and new", "700", "-500")), "«700»"),
    ({}, line("Rabatt", cases("kw > 700", "700", "-500")), "«700»"),
    ({}, line("Reduktion", bands("-500", "20 * kw", "-30 * kw")), "«20 * kw»"),
    ({}, line("Rabatt", bands("-500", "600", "-700", edges=(17, 19))), "«600»"),
    (
        {},
        line("Rabatt", 'by = "kw"\nbetween = "linear"\ntable = [[5, -300], [20, 500], [50, -900]]'),
        "Check the minus signs",
    ),
    (
        {},
        f"[rules.off]\n{cases('new', '500', '-800')}\n" + line("Rabatt", formula("-off")),
        "With «-800» this line is positive",
    ),
    ({}, ZONE % (-500, 800) + line("Rabatt", formula("zone")), "«zone = b»"),
    ({}, "[values.off]\nvalue = -500\n" + line("Rabatt", formula("-off")), "like a rebate"),
    ({}, line("Erma\u0308ssigung", formula("500")), "like a rebate"),
    ({}, line("Kanton", cases("new", "-2000", "4000"), "subsidies"), "«-2000» negative"),
    (PRICED_LINE, line("Graben", formula("(line - 10) * line_price")), "max(0, line - 10)"),
    ({}, line("Graben", formula("(line - 10) * line_price")), "max(0, line - 10)"),
    ({}, line("Graben", formula("line * 600 - 6000")), "«line * 600 - 6000» is below zero"),
    (NO_WHEN | NO_FLOOR, "", "one_time.extra_line: «line - 15»"),
    ({}, line("Graben", 'when = "existing"\n' + formula("600 * (line - 25)")), "«line - 25»"),
    ({}, line("Mehrleistung", formula("(kw - 10) * 150")), "«kw - 10»"),
    ({}, line("Mengenrabatt", formula("-(kwh - 50000) / 100"), "yearly"), "«kwh - 50000»"),
    (heat("kwh * energy_price + winter_kwh * cold"), seasons(), "winter_kwh is charged twice"),
    (heat("kwh * cold + summer_kwh * energy_price"), seasons(), "summer_kwh is charged twice"),
    (
        {},
        seasons() + line("Winterbezug", formula("winter_kwh * cold / 100"), "yearly"),
        "yearly.energy_cost: kwh is the whole year's heat",
    ),
    (
        heat("summer_kwh * 4.5"),
        seasons(price=14) + line("Winter", formula("kwh * cold / 100"), "yearly"),
        "yearly.extra: kwh is the whole year's heat, so summer_kwh is charged twice",
    ),
    ({}, line("Abnahme", formula("300")) + "\nvat_included = 8.1\n", "one_time.extra: Here"),
    ({}, line("Station", formula("9000"), "third_party") + "vat_included = 8.1", "line alone"),
    (
        {},
        '[proposals.energy_price]\nsource = "1"\n[proposals.energy_price.weights]\noil = 50\n'
        "vat_included = 8.1",
        "«vat_included» belongs at the top",
    ),
]
LIKELY = [
    (
        heat("winter_kwh * energy_price + winter_kwh * cold"),
        seasons(),
        "No line charges summer_kwh",
    ),
    (ending("[yearly.base_cost]\n"), "", "yearly.base_cost: From"),
    (ending("[one_time.extra_line]\n"), "", "one_time.extra_line: From"),
    ({"value = 10\n": "value = 10\nuntil = 2026-06-30\n"}, "", "ended on 2026-06-30"),
    ({}, line("Treueprämie", bands("-500", "600", "-700")), "«600»"),
    ({FEE: '"5000 + 300 * kw + (line - 10) * 600"'}, "", "connection_fee: «line - 10»"),
    ({}, TEMPERATURE + line("Netzpflege", formula("(degrees - 45) * 20"), "yearly"), "degrees"),
    (heat("kwh * 6 + winter_kwh * cold"), seasons(), "charged twice"),
    (heat("kwh * cold + summer_kwh * 3"), seasons(), "summer_kwh is charged twice"),
    ({}, line("Abnahme", formula("300")) + "vat_included = 8.1\n", "line alone"),
    (
        {FEE_TITLE: line("Abnahme", formula("300")) + "\nvat_included = 8.1\n" + FEE_TITLE},
        "",
        "Here",
    ),
]
SOUND = [
    ({}, line("Rabatt", formula("-min(500, max(connection_fee - 8599, 0))"))),
    ({}, ZONE % (-500, -800) + line("Rabatt", formula("zone"))),
    ({}, line("Frühbucherrabatt", formula("-2000") + "\nuntil = 2026-06-30")),
    ({}, line("Energiezuschlag", formula("kwh * 2 / 100") + "\nuntil = 2090-12-31", "yearly")),
    ({}, line("Sanierungsbeitrag", formula("kw * 20") + "\nuntil = 2090-12-31", "yearly")),
    ({}, line("Kanton", formula("4000") + "\nuntil = 2090-12-31", "subsidies")),
    (ending(FEE_TITLE), line("Anschluss", 'when = "connection_fee == 0"\n' + formula("9000"))),
    ({"value = 10\n": "value = 10\nuntil = 2026-06-30\nthen = 11\n"}, ""),
    ({"value = 10\n": "value = 10\nuntil = 2090-12-31\n"}, ""),
    (
        {},
        "[values.off]\nvalue = 500\nuntil = 2026-06-30\n"
        + line("Rabatt", formula("-off") + "\nuntil = 2026-06-30"),
    ),
    (
        {},
        "[values.off]\nvalue = 500\nuntil = 2026-06-30\n"
        + line("Rabatt", 'when = "known(off)"\n' + formula("-off")),
    ),
    ({}, line("Rabatt", cases("new", "0", "-500"))),
    ({}, line("Rabatt", bands("0", "(20 - kw) * 10", "-300"))),
    ({}, line("Rabatt", formula("min(0, 8000 - connection_fee) / 10"))),
    ({}, line("Zuschlag oder Rabatt", cases("new", "-500", "800"))),
    ({}, ZONE % (-500, 800) + line("Zu-/Abschlag der Zone", formula("zone"))),
    ({}, TEMPERATURE + line("Bonus/Malus", formula("(degrees - 45) * 20"), "yearly")),
    ({}, line("Mehr- oder Minderlänge", formula("(line - 10) * 600"))),
    (PRICED_LINE | NO_FLOOR, ""),
    (PRICED_LINE | NO_WHEN, ""),
    ({}, line("Graben", 'when = "line > 10"\n' + formula("(line - 10) * 600"))),
    ({}, line("Graben", cases("line <= 10", "0", "(line - 10) * 600"))),
    ({}, line("Graben", formula("min(line, 10) * 400 + max(line - 10, 0) * 600"))),
    ({}, line("Graben", formula("(line - min(line, 10)) * 600"))),
    ({}, line("Mehrleistung", bands("0", "(kw - 20) * 100", "3000 + (kw - 50) * 80"))),
    ({BASE: '"1000 + (kw - 10) * base_price"'}, ""),
    (heat("summer_kwh * energy_price + winter_kwh * cold"), seasons()),
    (heat("(kwh - winter_kwh) * energy_price + winter_kwh * cold"), seasons(price=20)),
    (heat("kwh * energy_price + winter_kwh * (cold - energy_price)"), seasons(price=20)),
    (heat("kwh * winter_share / 100 * cold + summer_kwh * energy_price"), seasons()),
    (heat("kwh * energy_price + winter_kwh * cold"), seasons("Winterzuschlag", 6)),
    (heat("kwh * energy_price + summer_kwh * cold"), seasons("Sommerzuschlag", 2)),
    ({}, seasons("Abzug", 2) + line("Sommerrabatt", formula("-summer_kwh * cold / 100"), "yearly")),
    (heat("kwh * energy_price + winter_kwh * 2"), seasons().partition("[values.cold]")[0]),
    (
        heat("summer_kwh * energy_price + winter_kwh * cold"),
        seasons() + line("Netznutzung", formula("kwh * 5 / 100"), "yearly"),
    ),
    ({}, line("Abnahme", "vat_included = 8.1\n" + formula("300"))),
    ({FEE_TITLE: line("Abnahme", formula("300")) + "vat_included = 8.1\n\n" + FEE_TITLE}, ""),
    (
        {"# vat_included": "vat_included"},
        line("Abnahme", formula("300")) + "vat_included = 0\n",
    ),
]


def slips(files):
    return [slip for _, slip in Catalogue(files, strict=False).slips()]


def has_errors(files):
    catalogue = Catalogue(files, strict=False)
    return any(found.error for found in check(catalogue, catalogue.versions("musterdorf")[0]))


@pytest.mark.parametrize(("changes", "more", "named"), SURE)
def test_a_sure_slip_keeps_a_file_of_format_3_from_loading(changes, more, named):
    assert named in refusal(Catalogue, edited(changes, more, version=3))


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(("changes", "more", "named"), SURE)
def test_an_older_file_loads_with_a_warning(changes, more, named, version):
    ((_, slip),) = Catalogue(edited(changes, more, version)).slips()
    assert named in str(slip.problem("m.toml"))
    assert not slip.sure


@pytest.mark.parametrize(("changes", "more", "named"), LIKELY)
def test_a_likely_slip_is_a_warning_in_format_3_too(changes, more, named):
    ((_, slip),) = Catalogue(edited(changes, more, version=3)).slips()
    assert named in str(slip.problem("m.toml"))


@pytest.mark.parametrize(("changes", "more", "named"), SURE + LIKELY)
def test_calling_it_unusual_as_advised_silences_it(changes, more, named):
    (slip,) = slips(edited(changes, more, version=3))
    unusual = {"prefix =": f'unusual = ["{slip.name}"]\nprefix ='}
    assert slips(edited(changes | unusual, more, version=3)) == []


@pytest.mark.parametrize(("changes", "more"), SOUND)
def test_a_sound_tariff_raises_no_alarm(changes, more):
    assert [str(slip.message) for slip in slips(edited(changes, more, version=3))] == []


def test_the_shipped_tariffs_would_load_as_format_3():
    files = {
        name: content.replace(b"format = 2", b"format = 3")
        for name, content in shipped_files().items()
    }
    assert slips(files) == []


def test_the_exit_status_tells_only_format_3_apart():
    assert not has_errors(edited(ending(FEE_TITLE), version=2))
    assert has_errors(edited(ending(FEE_TITLE), version=3))


def test_an_older_file_keeps_its_amounts_and_can_be_revised(cli, tmp_path):
    files = edited(PRICED_LINE, line("Graben", formula("(line - 8) * line_price")))
    assert amounts(estimate("musterdorf", line=3, catalogue=Catalogue(files)))["extra"] == -3000
    (tmp_path / "tariffs").mkdir()
    (tmp_path / "tariffs/m.toml").write_bytes(files["m.toml"])
    revise = "tariffs revise musterdorf --from 1.1.2090 --set line_price=650 --reason Teuerung"
    assert cli(revise).status == 0
    outcome = cli("tariffs check")
    assert outcome.status == 0
    assert outcome.out.count("max(0, line - 8)") == 1


def test_an_end_date_that_a_later_version_overtakes_is_no_slip():
    files = edited(ending(FEE_TITLE, "2026-06-30"), version=3)
    later = edited({"valid_from = 2026-01-01": "valid_from = 2026-07-01"}, version=3)
    assert slips(files | {"n.toml": later["m.toml"]}) == []


def test_a_price_that_ran_out_is_named_from_that_day_until_it_is_revised(monkeypatch):
    files = edited({"value = 10\n": "value = 10\nuntil = 2030-06-30\n"}, version=3)
    monkeypatch.setattr("tariffs.slips.today", lambda: date(2030, 6, 30))
    assert findings(files) == []
    monkeypatch.setattr("tariffs.slips.today", lambda: date(2030, 7, 1))
    assert [slip.key for _, slip in Catalogue(files).slips()] == ["values.energy_price"]
    revised = revision("musterdorf", "2030-07-01", energy_price=11)
    assert findings(files | {"r.toml": revised}) == []


@pytest.mark.parametrize(
    "entry", ["vat_included = 8.1", 'leave_out = ["line"]', 'unusual = ["kw"]', 'language = "fr"']
)
def test_a_section_that_refuses_a_key_of_the_head_says_where_it_belongs(entry):
    key = entry.partition(" ")[0]
    assert f"info.payment.{key}: «{key}» belongs at the top" in refusal(
        Catalogue, edited({}, entry)
    )


@pytest.mark.parametrize(("price", "named"), [("1.200", "«1.200»"), ("90000", "far from")])
def test_a_slip_in_the_revised_price_of_a_choice_is_blamed_on_it(price, named):
    zone = (ZONE % (900, 1100)).replace("question", 'unit = "CHF"\nquestion')
    files = edited({}, zone + line("Zone", formula("zone")), version=3)
    files["r.toml"] = revision("musterdorf", "2027-01-01", **{"zone.b": price})
    (slip,) = slips(files)
    assert slip.key == "set.zone.b"
    assert named in str(slip.message)
