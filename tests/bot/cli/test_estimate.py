import json

import pytest

HOUSE = "estimate --building single-family --existing --hot-water --date 2026-12-21"


def test_the_json_has_the_promised_shape(cli):
    result = json.loads(cli(f"{HOUSE} --network endingen --kw 12 --line 26 --json").out)
    lines = [(line["id"], line["amount"], line["source"]) for line in result["one_time"]["lines"]]
    assert lines == [("connection_fee", "9472.00", "Anhang A"), ("extra_line", None, "§ 30")]
    totals = [
        [result[b][k] for k in ("net", "vat", "gross", "complete")] for b in ("one_time", "yearly")
    ]
    assert totals == [
        ["9472.00", "767.23", "10239.23", False],
        ["2500.29", "202.52", "2702.81", True],
    ]
    assert "6'400 + 256 × 12 kW" in str(result["one_time"]["lines"][0]["working"]).replace("\\", "")


@pytest.mark.parametrize("kw", ["12.5", "12,5", "12.500", "12.5kW", " 12'500 W"])
def test_numbers_and_dates_may_be_typed_the_swiss_way(cli, kw):
    out = cli(f"{HOUSE} --network Würenlingen --line 10m --date 21.12.2026 --kw", kw).out
    assert "CHF 2'354.74" in out


@pytest.mark.parametrize(
    ("language", "total"), [("fr", "2'702.81 CHF"), ("it", "CHF 2'702.81"), ("en", "CHF 2'702.81")]
)
def test_each_language_has_its_own_texts_and_format(cli, language, total):
    out = cli(f"{HOUSE} --network endingen --kw 12 --line 26 --working --lang {language}").out
    assert total in out
    assert [word for word in ("Gebühr", "Leitung", "Jahr", " und ") if word in out] == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--kw 0", "über 0 und höchstens 20'000 kW"),
        ("--kw 20000.01", "höchstens 20'000 kW"),
        ("--kw -3", "über 0"),
        ("--kw NaN", "--kw"),
        ("--kw 1e9", "--kw"),
        ("--kw 12kWh", "Angabe in kWh"),
        ("--kw 12 --line 2001", "0 und 2'000 m"),
        ("--kw 12 --kwh 24.000", "24000 oder 24"),
        ("--kw 12 --network endigen", "Meinten Sie «endingen»"),
        ("--kw 12 --date 31.8.1997", "gilt ab 01.09.1997"),
        ("--kw 12 --date 30.2.2027", "kein Datum"),
        ("--kw 12 --building villa", "--building"),
        ("--kw 12 --lang xx", "--lang"),
        ("--kw 12 --option reservation=40", "reservation"),
        ("--kw 12 --pdf missing/folder.pdf", "missing/folder.pdf"),
        ("--kw 12 --colour", "--colour"),
        ("--kw 0 --lang en", "above 0"),
        ("", "--kw: Diese Angabe fehlt"),
    ],
)
def test_bad_input_gets_one_line_that_names_the_cause(cli, arguments, cause):
    outcome = cli(f"{HOUSE} --network endingen {arguments}")
    assert (bool(outcome.status), outcome.out, outcome.err.count("\n")) == (True, "", 1)
    assert cause in outcome.err


def test_a_reserve_and_a_reservation_can_be_given(cli):
    rafz = f"{HOUSE} --network rafz --kw 12 --line 30 --dimensioned-kw 40"
    assert "CHF 39'590.70" in cli(rafz).out
    assert "CHF 27'713.49" in cli(f"{rafz} --option reservation=70").out
    assert "nichts zu einer Reserve" in cli(f"{rafz} --network endingen").err


def test_the_pdf_is_written_and_no_database_is_made(cli, tmp_path):
    assert cli(f"{HOUSE} --network rafz --kw 12 --pdf out.pdf").status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["out.pdf"]


def test_a_refund_is_negative(cli):
    change = "capacity-change --network endingen --from-kw 20 --to-kw 15 --date 2026-12-21 --json"
    assert json.loads(cli(f"{change} --connected 2025-01-01").out)["one_time"]["net"] == "-1280.00"


def test_termination_names_the_earliest_end_or_the_silence(cli):
    ask = "termination --connected 1.10.2024 --date 2026-12-21 --json --network"
    assert json.loads(cli(f"{ask} endingen").out)["earliest_end"] == "2030-05-31"
    assert json.loads(cli(f"{ask} rafz").out)["earliest_end"] is None
