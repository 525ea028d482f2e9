"""Tariff files of format 3 open whole in every later release. Never change those in tariffs-3/."""

import json
import shutil
from pathlib import Path

import pytest

HOUSE = (
    "estimate --network musterberg --building single-family --existing --hot-water --kw 12 "
    "--line 6 --option meter=dn25 --json"
)


@pytest.fixture(autouse=True)
def folder(tmp_path):
    shutil.copytree(Path(__file__).parent / "tariffs-3", tmp_path / "tariffs")


def test_the_files_pass_the_check_without_a_warning(cli):
    outcome = cli("tariffs check")
    assert outcome.status == 0
    assert all(line.startswith("OK") for line in outcome.out.splitlines() if "musterberg" in line)


@pytest.mark.parametrize(
    ("day", "one_time", "yearly"),
    [
        ("31.12.2026", "7000.00", "2520.00"),  # 9'600 − 4 × 400 − 1'000; 120 + 24'000 × 0.10
        ("1.1.2027", "7960.00", "2520.00"),  # 9'600 × 1.1 − 1'600 − 1'000
        ("1.7.2027", "8960.00", "2770.00"),  # 10'560 − 1'600; 130 + 24'000 × 0.11
    ],
)
def test_the_version_its_revisions_and_its_confirmation_hold(cli, day, one_time, yearly):
    estimate = json.loads(cli(f"{HOUSE} --date {day}").out)
    assert (estimate["one_time"]["net"], estimate["yearly"]["net"]) == (one_time, yearly)
    assert estimate["confirmed"] == "2026-12-25"


def test_the_index_is_shown_as_its_series_publishes_it(cli):
    assert "275" in cli("tariffs show musterberg --date 1.2.2027").out  # 110 / 100 × 250


def test_the_contract_renews(cli):
    command = "termination --network musterberg --connected 1.6.2005 --date 1.2.2027 --json"
    assert json.loads(cli(command).out)["earliest_end"] == "2030-06-01"
