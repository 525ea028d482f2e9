"""A letter that was signed on 30 December is entered on 4 January, after the offer has expired."""

import json
from datetime import date

import pytest

from locales.reading import read_day
from tests.support.cases import clerk_with_offer
from tests.support.installation import until


@pytest.fixture
async def clerk(bot, owner):
    clerk = await clerk_with_offer(bot, owner, days=10)
    bot.wait(days=14)
    await until(lambda: "Offerte abgelaufen" in clerk.find("📋").text)
    return clerk


async def test_it_is_recorded_with_its_day(clerk, owner):
    assert "abgelaufen" in (await owner.tap("Offerte annehmen")).text
    await clerk.tap("Antwort erfassen", "angenommen")
    review = await clerk.answer("30.12.")
    assert "→ angenommen (30.12.2026)" in review.text
    assert "⚠️" not in review.text
    await clerk.tap("Ja, erfassen")
    card = clerk.find("📋").text
    assert "END-2026-0001-1: angenommen (30.12.2026)" in card
    assert "Beat Beispiel: Offerte END-2026-0001-1: angenommen am 30.12.2026" in card
    assert "angenommen am 30.12.2026" in owner.last.text
    [exported] = json.loads((await clerk.say("/export json")).content)
    assert exported["offer"]["state"] == "accepted"
    assert exported["offer"]["answered_at"] == "2026-12-30T00:00:00+01:00"
    assert ";angenommen;30.12.2026" in (await clerk.say("/export csv")).content.decode()


async def test_an_answer_of_today_is_taken_with_a_warning(clerk):
    review = await clerk.tap("Antwort erfassen", "angenommen", "Heute")
    assert "⚠️ Die Antwort ist vom 04.01.2027, die Offerte galt nur bis 31.12.2026." in review.text
    await clerk.tap("Ja, erfassen")
    assert "angenommen (04.01.2027 10:" in clerk.find("📋").text


async def test_an_answer_from_the_day_of_the_offer_leads_to_a_reminder(bot, clerk):
    await clerk.tap("Antwort erfassen", "angenommen")
    await clerk.answer("21.12.")
    await clerk.tap("Ja, erfassen")
    known = len(clerk.seen)
    bot.wait(days=3)
    await until(lambda: any("Erinnerung" in shown.text for shown in clerk.seen[known:]))


@pytest.mark.parametrize(
    ("typed", "last", "coming"),
    [
        ("30.12.", date(2026, 12, 30), date(2027, 12, 30)),
        ("30.12", date(2026, 12, 30), date(2027, 12, 30)),
        ("am 30. Dezember", date(2026, 12, 30), date(2027, 12, 30)),
        ("4.1.", date(2027, 1, 4), date(2027, 1, 4)),
        ("2.1.", date(2027, 1, 2), date(2028, 1, 2)),
        ("30.12.26", date(2026, 12, 30), date(2026, 12, 30)),
        ("1.3.31", date(2031, 3, 1), date(2031, 3, 1)),
        ("2026-12-30", date(2026, 12, 30), date(2026, 12, 30)),
        *((typed, None, None) for typed in ("", "30", "31.11.", "Dezember", "Mai 2027", "bald")),
    ],
)
def test_a_day_is_read_with_or_without_its_year(typed, last, coming):
    today = date(2027, 1, 4)
    assert read_day(typed, today, looks_back=True) == last
    assert read_day(typed, today) == coming
