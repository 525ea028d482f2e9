"""tariffs accept-removal, rename and recover: what to do when a file or network is gone."""

from bot.cli import console
from bot.cli.console import Language
from bot.cli.revising import server_operator
from bot.inquiries import networks
from bot.prices import folder_repairs
from bot.prices.price_events import describe


async def accept_removal(lang: Language = None) -> None:
    """Let go of the files and networks that are gone from the tariff folder. Prices may change."""
    session = console.begin(lang)
    tr = session.tr
    async with session.app(to_serve=False) as bot, bot.transaction() as tx:
        removal = await folder_repairs.accept_removal(tx, server_operator(session), bot.tariffs)
        left_behind = await networks.left_behind(bot, tx.db)
    if removal is None:
        print(tr("Nothing is missing."))
        return
    print(tr.write(describe(removal)))
    for problem in left_behind:
        print(tr.write(problem))


async def rename(old: str, new: str, lang: Language = None) -> None:
    """Carry inquiries, subscribers and staff chats over to a network's new id."""
    session = console.begin(lang)
    tr = session.tr
    actor = server_operator(session)
    async with session.app(to_serve=False) as bot, bot.transaction() as tx:
        removal = await folder_repairs.rename_network(tx, actor, bot.tariffs, old, new)
    if removal:
        print(tr.write(describe(removal)))
    renamed = tr(
        "«{old}» is now «{new}». Check FERNWAERME_NETWORKS and FERNWAERME_MAIL_TO, and make new "
        "links: fernwaerme links",
        old=old,
        new=bot.tariffs.catalogue.network_id(new),
    )
    print(renamed)


async def recover(lang: Language = None) -> None:
    """Write lost or broken tariff files again as they last worked, from the database."""
    session = console.begin(lang)
    actor = server_operator(session)
    async with session.app(to_serve=False) as bot:
        recovered = folder_repairs.recover(actor, bot.tariffs, session.settings.tariffs)
    for path in recovered:
        print(session.tr("Saved: {path}", path=str(path)))
    if not recovered:
        print(session.tr("Nothing is missing."))
