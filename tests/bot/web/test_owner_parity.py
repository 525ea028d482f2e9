"""Each of an owner's commands gives the same result in Telegram and on their private page."""

import pytest

from bot.cases import loading

# What the owner does in Telegram, and on the page. A text with a full stop is typed.
STORIES = {
    "accept": (("Offerte annehmen", "Ja, "), ("Offerte annehmen", "Ja, ")),
    "decline": (("Offerte ablehnen", "Ja, "), ("Offerte ablehnen", "Ja, ")),
    "write": (("Frage stellen", "Passt Montag."), ("Passt Montag.",)),
    "withdraw": (("/status", "Zurückziehen", "Ja, "), ("Zurückziehen", "Ja, ")),
    "erase": (
        ("/privacy", "Meine Daten löschen", "Ja, "),
        ("Meine Daten löschen", "Ja, "),
    ),
}


async def result_of(site, clerk, reference, act):
    """The case's status and events after the owner has acted, and what the staff were told."""
    known = len(clerk.seen)
    await act()
    await site.settle()
    told = [shown.text.replace(reference, "REF") for shown in clerk.seen[known:]]
    async with site.app.database.reader() as db:
        case = await loading.by_reference(db, reference)
    if case is None:
        return told, None
    return told, case.status, case.offer.state(site.app.today), [e.event for e in case.history]


@pytest.mark.parametrize(("in_telegram", "on_the_page"), STORIES.values(), ids=STORIES)
async def test_an_owners_command_gives_the_same_result_in_each_front_end(
    site, visitor, command, in_telegram, on_the_page
):
    clerk = await site.staff()
    owner = site.owner()
    await owner.inquire()
    link = (await visitor.inquire()).url
    for reference in "END-2026-0001", "END-2026-0002":
        assert (await command(f"inquiries offer {reference} --send --as-printed")).status == 0
    await site.settle()

    async def act_in_telegram():
        for step in in_telegram:
            is_typed = step.startswith("/") or step.endswith(".")
            await (owner.say(step) if is_typed else owner.tap(step))

    async def act_on_the_page():
        await visitor.open(link)
        for step in on_the_page:
            await (visitor.enter("text", step) if step.endswith(".") else visitor.do(step))

    chat = await result_of(site, clerk, "END-2026-0001", act_in_telegram)
    page = await result_of(site, clerk, "END-2026-0002", act_on_the_page)
    assert chat == page
    assert chat[0], "The staff were told nothing."
