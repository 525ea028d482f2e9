"""Files as operators save and mistype them."""

import codecs
from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffs import Problem, load_tariffs
from tariffs.catalogue import Catalogue, shipped_files
from tariffs.literals import read_date, read_number
from tests.tariffs.support import (
    HEAD,
    SHIPPED,
    TODAY,
    amounts,
    estimate,
    house,
    made_up,
    priced,
    refusal,
    revised,
    revision,
    tariff_text,
)

ENDINGEN = shipped_files()["endingen-1997.toml"].decode()


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "cp1252"),
    ],
)
def test_a_file_loads_alike_however_notepad_saves_it(tmp_path, mark, encoding, newline):
    (tmp_path / "Endingen.TOML").write_bytes(
        mark + ENDINGEN.replace("\n", newline).encode(encoding)
    )
    tariff = load_tariffs(tmp_path).tariff("endingen", TODAY)
    assert tariff.file == "Endingen.TOML"
    assert tariff.spec == SHIPPED.tariff("endingen", TODAY).spec


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("7,2", "7.2"),
        ('"7,2"', "7.2"),
        ("7,2  # neu", "7.2"),
        ("0,063", "0.063"),
        ("6'400", "6400"),
        ("6’400.50", "6400.5"),
        ("6 400", "6400"),
        ("1'006'400,5", "1006400.5"),
        ("120.–", "120"),
        ("120.--", "120"),
    ],
)
def test_swiss_numbers_are_understood(written, meant):
    catalogue = made_up(f"[values.rate]\nvalue = {written}", fee='formula = "1000 * rate"')
    assert priced(catalogue)["fee"] == 1000 * D(meant)


@pytest.mark.parametrize("written", ["1.4.2027", "01.04.2027", '"1. 4. 2027"', '"2027-04-01"'])
def test_swiss_dates_are_understood(written):
    catalogue = revised("rafz", written, energy_price=10)
    assert catalogue.versions("rafz")[-1].valid_from == date(2027, 4, 1)


@pytest.mark.parametrize("text", ["", "7,2,1", "6'40", "1e3", "NaN", "٣", "7.2 Rp.", True])
def test_what_is_no_number_gets_the_right_form(text):
    assert "Write it like 7.2 or 6400" in refusal(read_number, text)


@pytest.mark.parametrize("text", ["29.2.2027", "1.4.27", "4/1/2027", "1.4.9999", "morgen"])
def test_what_is_no_date_gets_the_right_form(text):
    assert "Write it like 1.4.2027" in refusal(read_date, text)


def bands(listed):
    return {"fee": f'by = "kw"\nbands = [{listed}]'}


def table(rows, between="linear"):
    return {"fee": f'by = "kw"\ntable = [{rows}]\nbetween = "{between}"'}


MISTAKES = [
    ({"more": "[values.a]\nvalue = 6,400"}, "values.a.value", "Write 6400 or 6.4"),
    ({"more": "[values.a]\nvalue = inf"}, "values.a.value", "too large"),
    ({"more": "[values.a]\nvalu = 1"}, "values.a.valu", "Did you mean «value»"),
    ({"more": "[value.a]"}, "value", "Did you mean «values»"),
    ({"more": "[values.kw]"}, "values.kw", "name is taken"),
    ({"more": "[values.fee]"}, "one_time.fee", "name is taken"),
    ({"more": '[values."zähler"]'}, "values.zähler", "like energy_price"),
    ({"more": "[indices.a]\nbase = 0"}, "indices.a.base", "above 0"),
    ({"more": "[yearly.a]\nformula = 1"}, "yearly.a.label", "missing"),
    ({"more": '[notes.a]\ntext = "{kwhh}"'}, "notes.a.text", "Did you mean «kwh»"),
    ({"more": '[notes.a]\ntext = "a"\nkind = "asumption"'}, "notes.a.kind", "«assumption»"),
    ({"more": '[notes.a]\ntext = "a"\nwhen = "2^kw > 1"'}, "notes.a.when", "exponent"),
    ({"more": '[info.paymnt]\ntext = "a"\nsource = "1"'}, "info.paymnt", "«payment»"),
    (
        {"more": '[termination]\nsource = "1"\nends_on = "31.4."'},
        "termination.ends_on[1]",
        "like 31.5.",
    ),
    ({"more": '[termination]\nsource = "1"\ntext = "{a}"'}, "termination.text", "unknown"),
    ({"more": "[rounding]\ntotal = 0.001"}, "rounding.total", "whole Rappen"),
    ({"more": '[rules.kwh]\nformula = "0"'}, "kwh", "above 0"),
    ({"fee": 'formla = "1"'}, "one_time.fee.formla", "Did you mean «formula»"),
    ({"fee": 'formula = "300 * kW"'}, "one_time.fee", "Did you mean «kw»"),
    ({"fee": 'formula = "1"\nwhen = "exsting"'}, "one_time.fee.when", "«existing»"),
    ({"fee": ""}, "one_time.fee", "exactly one of"),
    (bands("{ upto = 1, formula = 1 }"), "one_time.fee.bands[1].upto", "«up_to»"),
    (bands("{ from = 9, up_to = 1, formula = 1 }"), "one_time.fee.bands[1]", "lower edge"),
    (
        bands("{ up_to = 50, formula = 1 }, { up_to = 10, formula = 2 }, { formula = 3 }"),
        "one_time.fee.bands[2]",
        "lower edge",
    ),
    (table("[10, 488,80]"), "one_time.fee.table[1]", "two numbers"),
    (table("[20, 1], [10, 2]"), "one_time.fee", "must rise"),
    (table("[10, 1], [20, 2]", "lineer"), "one_time.fee.between", "Did you mean «linear»"),
    ({"head": HEAD + "format = 4"}, "format", "formats up to 3"),
    ({"head": HEAD.replace('"AU"', '"END"')}, "prefix", "endingen-1997.toml has the same prefix"),
]


@pytest.mark.parametrize(("parts", "key", "cause"), MISTAKES)
def test_an_error_names_file_key_and_cause(parts, key, cause):
    message = refusal(made_up, **parts)
    assert message.startswith(f"au.toml: {key}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "The file is empty"),
        (b"\x81\x8d\xff", "not a text file"),
        ("\nname = «Au»".encode(), "Line 2 «name = «Au»» cannot be read"),
        (b"a = 7\na = 8\n", "Line 2 «a = 8» is defined twice"),
        (b"a = [{ up_to = 1'000 }]", "Write numbers like 7.2 or 6400"),
        (revision("raffz", energy_price=9), "Did you mean «rafz»"),
        (revision("rafz", energy_prize=9), "set: «energy_prize» is unknown. Did you mean"),
        (revision("rafz", "2001-01-01", energy_price=9), "has no tariff on"),
        (b"#" * 1_000_001, "larger than 1 MB"),
        (b"a = " + b"[" * 5000 + b"]" * 5000, "nested too deeply"),
        (b"a." * 5000 + b"a = 1", "nested too deeply"),
        (revision("rafz", energy_price="{" + "a." * 1500 + "a = 1}"), "nested too deeply"),
        (revision("rafz", energy_price="9" * 5000), "too large"),
        (revision("rafz", energy_price="0x" + "f" * 900_000), "set.energy_price: This number"),
        (tariff_text("[changes]\nlead_days = 1e999999999").encode(), "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_is_refused_by_name(content, cause):
    message = refusal(Catalogue, {"x.toml": content})
    assert message.startswith("x.toml: ")
    assert cause in message


def test_a_file_with_thousands_of_table_rows_is_refused():
    rule = table(", ".join(f"[{n}, {n}]" for n in range(500)))["fee"]
    more = "".join(f"[rules.table{n}]\n{rule}\n" for n in range(7))
    assert refusal(made_up, more) == "au.toml: rules.table6: Is too long: the limit is 3000."


def test_two_files_for_one_network_and_day_are_refused():
    files = dict.fromkeys(["a.toml", "b.toml"], tariff_text().encode())
    assert refusal(Catalogue, files) == "b.toml: valid_from: a.toml has the same network and date."


def test_an_operators_copy_replaces_the_shipped_file():
    catalogue = Catalogue({"own.toml": ENDINGEN.replace("value = 7.2", "value = 10").encode()})
    assert amounts(estimate("endingen", catalogue=catalogue))["energy_cost"] == 2400


def test_editors_leftovers_are_ignored_but_an_unreadable_file_is_not(tmp_path):
    for name in ".a.toml", "~$a.toml", "a.toml.bak":
        (tmp_path / name).write_text("broken")
    assert load_tariffs(tmp_path).files == {}
    (tmp_path / "a.toml").mkdir()
    assert refusal(load_tariffs, tmp_path).startswith("a.toml: Cannot be read")


VALUES = [
    *("0", "-1", "1e-12", "1e12", "1e400", "nan", "true", "7,2", "1.4.2027", "12:00:00"),
    *("[]", "{}", "[[]]", "[{}]", "[1, 2]", "{ de = 1 }", "2027-04-01", '""', '"{x}"'),
    *('"kw"', '"unknown"', '"new"', '"line"', '"1 / 0"', '"kwh^9"', '"1 / (kw - 99)"'),
]


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.sampled_from(sorted(shipped_files())), st.randoms(use_true_random=True))
def test_a_damaged_file_is_priced_or_refused_by_name(name, random):
    rows = [row for row in shipped_files()[name].splitlines() if row.strip()]
    at = random.randrange(len(rows))
    row = rows[at]
    cut = random.randrange(len(row))
    revalued = row.partition(b"=")[0] + b"= " + random.choice(VALUES).encode()
    flipped = row[:cut] + random.randbytes(1) + row[cut + 1 :]
    rows[at] = random.choice([b"", random.choice(rows), row[:cut], flipped, *[revalued] * 4])
    try:
        catalogue = Catalogue({"x.toml": b"\n".join(rows)})
        results = [catalogue.estimate(n, house(99, line=45), TODAY) for n in catalogue.networks]
    except Problem as problem:
        assert problem.file == "x.toml" or "has no tariff on" in str(problem)
        assert "\n" not in str(problem)
    else:
        assert all(result.rappen_per_kwh.is_finite() for result in results)
