import re
from datetime import date
from decimal import Decimal

import pytest

from locales.translator import translator
from tests.support.catalogues import DOMAINS, sources, translations

CATALOGUES = [(domain, language) for domain in DOMAINS for language in DOMAINS[domain]]


@pytest.mark.parametrize(("domain", "language"), CATALOGUES)
def test_a_catalogue_is_complete_and_keeps_placeholders_and_commands(domain, language):
    translated = translations(domain, language)
    assert translated.keys() == sources(domain).keys(), "run: make catalogues"
    for source, text in translated.items():
        assert text, source
        for pattern in r"\{\w*\}", r"(?<![\w}.²³])/[a-z]{4,}", r"FERNWAERME_\w+|--\w+":
            assert set(re.findall(pattern, text)) == set(re.findall(pattern, source)), source


def test_german_is_spelt_the_swiss_way():
    assert "ß" not in str([*translations("messages", "de").values(), *sources("tariffs")])


@pytest.mark.parametrize(
    ("language", "money", "number"),
    [
        ("de", "CHF 1'234'567.13", "1'250.5"),
        ("fr", "1'234'567.13 CHF", "1'250,5"),
        ("it", "CHF 1'234'567.13", "1'250.5"),
        ("en", "CHF 1'234'567.13", "1'250.5"),
    ],
)
def test_figures_are_written_the_swiss_way_and_halves_go_up(language, money, number):
    tr = translator(language)
    assert tr.money(Decimal("1234567.125")) == money
    assert tr.number(Decimal("1250.500")) == number
    assert tr.day(date(2027, 4, 1)) == "01.04.2027"


@pytest.mark.parametrize(
    ("language", "written"),
    [
        ("de", ["0 Tage", "1 Tag", "2 Tage", "1'000 Tage"]),
        ("fr", ["0 jour", "1 jour", "2 jours", "1'000 jours"]),
        ("it", ["0 giorni", "1 giorno", "2 giorni", "1'000 giorni"]),
        ("en", ["0 days", "1 day", "2 days", "1'000 days"]),
    ],
)
def test_days_follow_the_plural_rules_of_the_language(language, written):
    assert [translator(language).days(count) for count in (0, 1, 2, 1000)] == written
