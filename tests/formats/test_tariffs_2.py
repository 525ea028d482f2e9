"""Tariff files of format 2 open whole in every later release. Never change those in tariffs-2/."""

import json
import shutil
from pathlib import Path

HOUSE = "estimate --network musterau --existing --hot-water --kw 12 --option zone=village --json"


def test_a_version_its_revisions_and_its_confirmation_give_the_same_prices(cli, tmp_path):
    shutil.copytree(Path(__file__).parent / "tariffs-2", tmp_path / "tariffs")
    assert cli("tariffs check").status == 0
    first, later = (
        json.loads(cli(f"{HOUSE} --date {day}").out) for day in ("1.1.2027", "1.1.2028")
    )
    assert (first["one_time"]["gross"], first["one_time"]["gross_up_to"]) == (
        "19600.00",
        "27600.00",
    )
    assert (first["yearly"]["gross"], first["confirmed"]) == ("2760.00", "2026-12-21")
    assert (first["third_party"]["gross"], first["subsidies"]["gross"]) == ("12000.00", "4240.00")
    assert later["one_time"]["gross"] == "22800.00"  # 12 × 1'400 + 6'000
    assert later["yearly"]["gross"] == "2520.00"  # 120 + 18'000 × 0.13 + 6'000 × 0.01
