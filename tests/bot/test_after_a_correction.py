"""What a correction sets off among staff: few messages, and a flag on an offer that differs."""


async def test_staff_get_the_corrected_pdf_only_with_the_card(bot, owner, command):
    clerk = await bot.staff()
    await owner.inquire()
    known = len(clerk.seen)
    await command("inquiries correct END-2026-0001 --kw 14 --reason Plan")
    await bot.settle()
    assert "14 kW" in clerk.find("📋").text
    assert len(clerk.seen) == known
    await clerk.say("/offen")
    assert (await clerk.tap("END-2026-0001")).content.startswith(b"%PDF")
