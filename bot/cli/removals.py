"""tariffs accept-removal, rename and recover: what to do when a file or network is gone."""

from bot.app import App, Transaction
from bot.cli import console
from bot.cli.console import Language, Session
from bot.delivery import to_staff
from bot.inquiries import networks
from storage import meta, remembered
from tariffs.catalogue import Catalogue
from tariffs.files import read_folder
from tariffs.problems import Phrase, Problem, excerpt
from tariffs.watch import lost_files, write_files


async def _accept(session: Session, bot: App, tx: Transaction, catalogue: Catalogue) -> None:
    await meta.put(tx.db, remembered.TARIFFS, write_files(catalogue.files))
    removed = [*bot.tariffs.lost]
    bot.tariffs.begin_with(catalogue.files)
    if removed := [name for name in removed if name not in bot.tariffs.lost]:
        news = Phrase("These no longer count for the prices: {names}", names=", ".join(removed))
        await to_staff.alert(tx, None, news)
        print(session.tr.write(news))


async def accept_removal(lang: Language = None) -> None:
    """Let go of the files and networks that are gone from the tariff folder. Prices may change."""
    session = console.begin(lang)
    async with session.app(to_serve=False) as bot, bot.transaction() as tx:
        if not bot.tariffs.lost:
            if bot.tariffs.broken:
                raise bot.tariffs.broken[0]
            print(session.tr("Nothing is missing."))
            return
        await _accept(session, bot, tx, Catalogue(read_folder(session.settings.tariffs)))
        for problem in await networks.left_behind(bot, tx.db):
            print(session.tr.write(problem))


async def rename(old: str, new: str, lang: Language = None) -> None:
    """Carry inquiries, subscribers and staff chats over to a network's new id."""
    session = console.begin(lang)
    async with session.app(to_serve=False) as bot, bot.transaction() as tx:
        present, before = read_folder(session.settings.tariffs), tx.catalogue
        own = {t.file for t in before.versions(old)} if old in before.networks else set()
        lost = lost_files(session.settings.tariffs, present, before.files)
        catalogue = Catalogue(present | {n: c for n, c in lost.items() if n not in own})
        new = catalogue.network_id(new)
        if old in catalogue.networks and (not bot.settings.networks or old in bot.networks):
            raise Problem("«{network}» is still being served. Remove it first.", network=old)
        if old == new or not await networks.carry_over(tx, old, new):
            raise Problem("Nothing is stored under «{network}».", network=excerpt(old))
        await _accept(session, bot, tx, catalogue)
    text = session.tr(
        "«{old}» is now «{new}». Check FERNWAERME_NETWORKS and FERNWAERME_MAIL_TO, and make new "
        "links: fernwaerme links",
        old=old,
        new=new,
    )
    print(text)


async def recover(lang: Language = None) -> None:
    """Write lost or broken tariff files again as they last worked, from the database."""
    session = console.begin(lang)
    folder = session.settings.tariffs
    async with session.app(to_serve=False) as bot:
        good, broken = bot.tariffs.catalogue.files, {problem.file for problem in bot.tariffs.broken}
    lost = lost_files(folder, read_folder(folder), good) | {n: good[n] for n in good if n in broken}
    for name, content in lost.items():
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / name).exists():
            (folder / name).replace(folder / f"{name}.broken")
        (folder / name).write_bytes(content)
        print(session.tr("Saved: {path}", path=str(folder / name)))
    if not lost:
        print(session.tr("Nothing is missing."))
