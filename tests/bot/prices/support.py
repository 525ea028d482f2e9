from tests.support.installation import until


async def subscriber(bot, network="endingen", **who):
    owner = bot.owner(**who)
    await owner.say(f"/start {network}", "efh", "bestehend", "ja", "12", "18", "abonnieren")
    return owner


async def preview(clerk):
    await until(lambda: "noch nicht versandt" in clerk.last.text)
    return clerk.last


async def send(bot, clerk):
    """Approve the draft that is shown, and return the report."""
    await preview(clerk)
    await clerk.tap("An alle senden")
    await until(lambda: "zugestellt" in clerk.last.text)
    await until(lambda: not bot.sql("SELECT 1 FROM outbox WHERE failure IS NULL"))
    return clerk.last.text


def notices_to(owner):
    return [shown for shown in owner.seen if shown.text.startswith(("🔔 Fernwärme", "📣"))]
