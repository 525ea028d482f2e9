"""What it takes in a group to correct two figures and send an offer with one open item.

An action is a tap or a typed message. In a text here, "[" begins a tap.
"""

import pytest

ONE_BY_ONE = ["[Korrigieren", "[Leistung", "14", "[Leitung", "26", "Nachgemessen", "[Ja, korr"]
AT_ONCE = ["[Korrigieren", "14 kW, 26 m", "Nachgemessen", "[Ja, korr"]
OFFER = ["[Offerte erstellen", "3000", "[Offerte senden"]
OFFER_AS_PRINTED = ["[Offerte erstellen", "[Ja, wie gedruckt", "3000", "[Offerte senden"]


@pytest.mark.parametrize(
    ("steps", "actions", "clerks_messages"),
    [
        (ONE_BY_ONE + OFFER, 10, 4),
        (ONE_BY_ONE + OFFER_AS_PRINTED, 11, 4),
        (AT_ONCE + OFFER, 7, 3),
        (AT_ONCE + OFFER_AS_PRINTED, 8, 3),
    ],
)
async def test_the_bot_leaves_the_offer_and_the_card(bot, owner, steps, actions, clerks_messages):
    clerk = await bot.staff()
    if "[Ja, wie gedruckt" not in steps:
        await bot.revise("endingen", "2026-12-01", connection_index="521.95")
        await bot.confirm("endingen")
    await owner.inquire(kw="8")
    await clerk.tap("Übernehmen")
    known = len(clerk.seen)
    typed = [step for step in steps if not step.startswith("[")]
    for number, step in enumerate(steps):
        if step in typed:
            await clerk.say(step, reply_to=clerk.last)
        else:  # After the first tap, no button needs scrolling back to.
            await clerk.tap(step[1:], on=clerk.last if number else None)
    assert "Einmalig: CHF 14'035.70" in owner.last.text  # (6'400 + 256 × 14 + 3'000) × 1.081
    assert (len(steps), len(typed)) == (actions, clerks_messages)
    pdf, card = [shown for shown in clerk.seen[known:] if not shown.deleted]
    assert pdf.file == "offerte-END-2026-0001-1.pdf"
    assert [shown for shown in clerk.visible if "📋" in shown.text] == [card]
