import io
import os
from datetime import date
from decimal import Decimal

import pytest
import typst
from pypdf import PdfReader

from bot.documents.pdf import estimate_pdf
from bot.records.profile import Profile
from bot.settings import Settings
from locales.translator import LANGUAGES, translator
from tariffs import Building, load_tariffs


def pages(network="endingen", language="de", kw=12, **extra):
    house = Building(kind="single-family", new=False, hot_water=True, kw=kw, line=Decimal(26))
    estimate = load_tariffs().estimate(network, house, date(2026, 12, 21))
    pdf = estimate_pdf(translator(language), estimate, Profile.of(house), Settings(), **extra)
    return PdfReader(io.BytesIO(pdf)).pages


def text_of(pages):
    return " ".join(" ".join(page.extract_text().split()) for page in pages)


def test_it_has_both_blocks_the_chart_and_the_small_print():
    text = text_of(pages(reference="END-2026-0001"))
    for part in (
        *("ab CHF 10'239.23", "CHF 2'702.81", "END-2026-0001", "Anhang B.1", "Noch offen"),
        *(
            "Annahmen",
            "Quellen",
            "Preisstand 1997",
            "CHF 68'500 nach 20 Jahren",
        ),  # 14'478 + 20 × 2'702.81
    ):
        assert part in text


@pytest.mark.parametrize("name", ["Ana Petrović", '#panic("x") *a* _b_ $c$ @d <e> \\ // f'])
def test_a_name_prints_as_typed(name):
    assert name in text_of(pages(contact=[("Name", name)]))


@pytest.mark.parametrize(
    ("name", "font"), [("கமல", "Lohit Tamil"), ("王小明", "WenQuanYi Micro Hei")]
)
def test_other_scripts_are_set_in_the_systems_fonts(name, font):
    if font not in typst.Fonts().families() and not os.environ.get("CI"):
        pytest.skip(f"{font} is not installed; see .ci/run")
    text = text_of(pages(contact=[("Name", name)]))
    assert name in text
    assert "Kästchen" not in text


@pytest.mark.parametrize(("name", "boxes"), [("Anna \u0378", True), ("Ελένη Иванова", False)])
def test_it_says_so_if_no_font_has_a_character(name, boxes):
    """Unicode has not assigned U+0378, so no font has it."""
    assert ("Kästchen" in text_of(pages(contact=[("Name", name)]))) == boxes


@pytest.mark.parametrize("language", LANGUAGES)
def test_it_is_two_a4_pages_at_most_for_any_network_and_size(language):
    for network, kw in ("endingen", 20_000), ("rafz", 40), ("staffelbach", 50), ("wuerenlingen", 8):
        document = pages(network, language, kw)
        assert len(document) <= 2
        assert [round(side) for side in document[0].mediabox[2:]] == [595, 842]
