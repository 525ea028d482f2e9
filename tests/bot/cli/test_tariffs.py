import io
import json
import re
import shlex
import tomllib
from pathlib import Path

import jsonschema
import pytest

from tests.tariffs.support import HEAD

ROOT = Path(__file__).parents[3]
REVISE = "tariffs revise endingen --from 1.4.2099 --reason Teuerung --set"
ESTIMATE = "estimate --network endingen --building single-family --existing --hot-water --kw 12"


@pytest.mark.parametrize("value", ["8.1", "8,1", "8.1 Rp./kWh", "8,10Rp"])
def test_a_revision_shows_old_and_new_and_applies_from_its_date(cli, value):
    outcome = cli(REVISE, f"energy_price={value}")
    assert outcome.out.count("Pro Jahr") == 3
    assert "CHF 2'702.81 → CHF 2'936.31" in outcome.out
    assert "CHF 2'702.81" in cli(f"{ESTIMATE} --date 31.3.2099").out
    assert "CHF 2'936.31" in cli(f"{ESTIMATE} --date 1.4.2099").out


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ("energy_price=0.081", "--force"),
        ("connection_index=116.1", "--force"),
        ("energy_prize=8", "Meinten Sie «energy_price»"),
        ("energy_price=8 CHF", "Rp./kWh"),
        ("energy_price=acht", "keine Zahl"),
        ("line_price=1,200", "1200 oder 1.2"),
        ("energy_price", "NAME=WERT"),
    ],
)
def test_a_slip_is_refused_and_nothing_is_written(cli, tmp_path, assignment, cause):
    outcome = cli(REVISE, assignment)
    assert (outcome.status, list(tmp_path.iterdir())) == (1, [])
    assert cause in outcome.err


def test_force_allows_doubling_and_a_past_date_gets_a_warning(cli):
    outcome = cli(f"{REVISE} energy_price=15 --force --from 1.1.2020")
    assert outcome.status == 0
    assert "Warnung: Das Datum liegt in der Vergangenheit" in outcome.out
    assert "schon in Kraft" in cli("tariffs withdraw endingen --from 1.1.2020").err


def test_a_revision_is_listed_compared_drafted_and_withdrawn(cli):
    cli(REVISE, "energy_price=8.1")
    assert "01.04.2099  endingen-2099-04-01.toml  Teuerung" in cli("tariffs list").out
    assert "8.1 Rp./kWh statt 7.2 Rp./kWh" in cli("tariffs diff endingen").out
    assert (
        "8.1 Rp./kWh (Anhang B.2) [energy_price]"
        in cli("tariffs show endingen --date 1.4.2099").out
    )
    assert "Entwurf Nr. 1" in cli("notices list").out
    assert cli("tariffs withdraw endingen --from 1.4.2099").status == 0
    assert "kein Entwurf" in cli("notices list").out


def test_notices_send_asks_first_and_approves_once(cli, monkeypatch):
    cli(REVISE, "energy_price=8.1")
    monkeypatch.setattr("sys.stdin", io.StringIO("nein\n"))
    assert "nichts gesendet" in cli("notices send endingen").err
    assert "Freigegeben" in cli("notices send endingen --yes").out
    assert "kein Entwurf" in cli("notices send endingen --yes").out


def test_a_proposal_changes_nothing(cli, tmp_path):
    out = cli(
        "tariffs propose staffelbach --index consumer_prices=100:110 --index wood_energy=100:130"
    ).out
    assert "16.2 Rp./kWh statt 13.5" in out  # 13.5 × (1.1 + 1.3) / 2
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("indices", "cause"),
    [
        ("consumer_prices=1:2", ": --index wood_energy=OLD:NEW"),
        ("consumer_prices=1", ": --index consumer_prices=OLD:NEW"),
        ("consumer_prices=0:2 --index wood_energy=1:2", "--index: Muss über 0"),
    ],
)
def test_a_proposal_without_its_basis_names_the_flag(cli, indices, cause):
    assert cause in cli(f"tariffs propose staffelbach --index {indices}").err


def test_check_warns_of_the_falling_fees_and_exits_0(cli):
    outcome = cli("tariffs check")
    assert outcome.status == 0
    assert re.search(r"Warnung: rafz-2018.toml.*sinkt.* bei 115 kW", outcome.out)
    assert re.search(r"Warnung: staffelbach-2014.toml.*sinkt.* bei 1'000 kW", outcome.out)


def test_check_fails_on_an_example_that_does_not_hold(cli, tmp_path):
    (tmp_path / "new.toml").write_text(cli("tariffs template").out.replace("= 8600", "= 8700"))
    outcome = cli("tariffs check new.toml")
    assert outcome.status == 1
    assert "new.toml: examples[1]: connection_fee ergibt 8'600.00" in outcome.err


def test_a_broken_file_is_an_error_for_commands_never_an_older_price(cli, tmp_path):
    (tmp_path / "tariffs").mkdir()
    (tmp_path / "tariffs/new.toml").write_text("network = ")
    for command in ESTIMATE, "tariffs check", "notices list":
        assert cli(command).err.startswith("new.toml: Zeile 1")


def test_the_schema_takes_the_shipped_files_and_refuses_a_typo(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("tariffs schema").out))
    for path in *ROOT.glob("tariffs/networks/*.toml"), ROOT / "tariffs/vat.toml":
        data = json.loads(json.dumps(tomllib.loads(path.read_text("utf-8")), default=str))
        assert validator.is_valid(data)
        assert not validator.is_valid(data | {"valid_form": "2027-01-01"})


def test_the_tutorial_leads_to_a_checked_file_and_the_output_that_it_shows(cli, tmp_path):
    page = (ROOT / "docs/new-network.md").read_text("utf-8")
    (tmp_path / "tariffs").mkdir()
    parts = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    (tmp_path / "tariffs/musterwil.toml").write_text("\n".join(parts), "utf-8")
    sessions = re.findall(r"```console\n\$ fernwaerme (.*?[^\\])\n(.*?)```", page, re.DOTALL)
    assert len(sessions) >= 2
    for command, shown in sessions:
        outcome = cli("", *shlex.split(command.replace("\\\n", "")))
        assert outcome.status == 0
        assert [
            line for line in shown.splitlines() if line != "…" and line not in outcome.out
        ] == []


def test_the_examples_of_the_format_page_make_one_sound_tariff(cli, tmp_path):
    page = (ROOT / "docs/tariff-format.md").read_text("utf-8").partition("## As operators")[2]
    *sections, head = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    (tmp_path / "tariffs").mkdir()
    text = "\n".join(("format = 2", head, HEAD, *sections))
    (tmp_path / "tariffs/au.toml").write_text(text, "utf-8")
    assert cli("tariffs check tariffs/au.toml").out.count("Warnung") == 1  # it has no example
    house = "estimate --network au --existing --hot-water --kw 12 --option zone=village"
    out = cli(f"{house} --date 1.1.2027").out
    assert "Einmalig: ca. CHF 19'600.00 bis CHF 27'600.00" in out  # 15'600 + 6'000 − 2'000
    assert "Pro Jahr: CHF 2'760.00" in out  # 120 + 18'000 × 0.12 + 6'000 × 0.08
