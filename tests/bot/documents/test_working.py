"""The working reads as a person would write it."""

import pytest

from bot.documents.working import formula
from locales.translator import translator

HOUSE = "estimate --building single-family --existing --hot-water --line 18 --working"


@pytest.mark.parametrize(
    ("notation", "words"),
    [
        ("max(0; {0} − 15)", "12 kW − 15, mindestens 0"),
        ("min(max({0}; 10); 50)", "(12 kW, mindestens 10), höchstens 50"),
        ("300 × max({0}; 10)", "300 × (12 kW, mindestens 10)"),
        ("ceil({0}; 5) × 300", "(12 kW aufgerundet auf 5) × 300"),
        ("round({0} / 2)", "(12 kW / 2) gerundet"),
        ("part({0}; 10; 50) × 2", "(Anteil von 12 kW zwischen 10 und 50) × 2"),
        ("−min({0}; 1000)", "−(12 kW, höchstens 1'000)"),
        ("900 × sqrt({0})", "900 × √(12 kW)"),
    ],
)
def test_functions_become_words(notation, words):
    assert formula(translator("de"), notation, ["12 kW"]) == words


def test_rounding_is_named_only_where_it_changes_the_figure(cli):
    assert "= 12 kW, mindestens 10 kW\n" in cli(f"{HOUSE} --network endingen --kw 12").out
    out = cli(f"{HOUSE} --network endingen --kw 12.4").out
    assert "= 12.4 kW gerundet, mindestens 10 kW\n   = 12 kW" in out


@pytest.mark.parametrize("network", ["endingen", "rafz", "staffelbach", "wuerenlingen"])
def test_no_function_and_no_idle_factor_is_shown(cli, network):
    out = cli(f"{HOUSE} --network {network} --kw 12.4").out
    for code in "max(", "min(", "round(", "Indexfaktor":
        assert code not in out
    assert "max(" not in cli(f"tariffs show {network}").out
