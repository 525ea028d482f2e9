"""A page's structure comes from its screen, and never from what a text looks like."""

import re

from bot.messaging.markup import bold, command_link, with_icon
from bot.web.styled_text import HtmlWriter
from locales.translator import translator
from tests.bot.documents.test_tariff_forms import BY_ZONE, ZONES, text_of
from tests.support.visitor import MAIN_PATH, TO_SUMMARY


def headings(page, level):
    found = re.findall(rf"(?s)<h{level}[^>]*>(.*?)</h{level}>", page.source)
    return [" ".join(re.sub(r"<[^>]*>", "", heading).split()) for heading in found]


def buttons_in_role(page, role):
    return re.findall(rf'<button name="action"[^>]* class="{role}">([^<]*)', page.source)


def test_only_markup_makes_a_link_or_hides_an_icon():
    styled = HtmlWriter(translator("de"), "?lang=de")
    assert styled("✅ <b> /privacy") == "✅ &lt;b&gt; /privacy"
    assert styled(with_icon("💡", f"{bold('Mehr')}: {command_link('privacy')}")) == (
        '<strong>Mehr</strong>: <a href="/datenschutz?lang=de">Datenschutz</a>'
    )


async def test_public_pages_have_a_title_and_headed_sections(visitor):
    prices = await visitor.open("/preise/endingen")
    assert headings(prices, 1) == ["Preise in Endingen"]
    assert headings(prices, 2)[1].startswith("Beispiel: ")
    formulas = await visitor.do("Formeln")
    assert headings(formulas, 1) == ["Formeln und Tabellen"]
    assert headings(formulas, 2) == ["Einmalige Kosten", "Jährliche Kosten"]
    privacy = await visitor.open("/datenschutz")
    assert headings(privacy, 1) == ["Datenschutz"]
    assert "Wie lange" in headings(privacy, 2)


async def test_a_question_is_its_pages_title_and_one_button_leads_on(visitor):
    first = await visitor.open("/endingen")
    assert headings(first, 1)[0].startswith("Um was für ein Gebäude")
    assert buttons_in_role(first, "choice") == ["Einfamilienhaus", "Mehrfamilienhaus", "Gewerbe"]
    assert buttons_in_role(await visitor.do(*MAIN_PATH), "main") == ["Anfrage stellen"]
    summary = await visitor.do(*TO_SUMMARY)
    assert buttons_in_role(summary, "main") == ["Absenden"]
    assert 'Mehr dazu: <a href="/datenschutz">' in summary.source


async def test_an_operators_emoji_does_not_make_a_choice_the_main_button(site, visitor):
    await site.add_tariff("au", text_of(ZONES.replace("Dorfkern", "✅ Dorfkern"), fee=BY_ZONE))
    await visitor.open("/au")
    page = await visitor.do(*MAIN_PATH)
    assert "✅ Dorfkern" in buttons_in_role(page, "choice")
    assert not buttons_in_role(page, "main")
