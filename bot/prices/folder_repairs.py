"""What whoever runs the server can do when a tariff file or a network is gone from the folder."""

from pathlib import Path

from bot.app import Transaction
from bot.inquiries import networks
from bot.prices.price_book import remember_files
from bot.prices.price_events import RemovalAccepted, publish
from bot.prices.price_rights import check_runs_the_server
from bot.records.actor import Clerk
from tariffs.catalogue import Catalogue
from tariffs.files import read_folder
from tariffs.problems import Problem, excerpt
from tariffs.watch import TariffWatch, lost_files


async def accept_removal(
    tx: Transaction, actor: Clerk, watch: TariffWatch
) -> RemovalAccepted | None:
    """Let go of all that is gone from the folder. Returns None if nothing is missing."""
    check_runs_the_server(actor)
    if watch.lost:
        return await _keep_only(tx, watch, Catalogue(read_folder(tx.settings.tariffs)))
    if watch.broken:
        raise watch.broken[0]
    return None


async def rename_network(
    tx: Transaction, actor: Clerk, watch: TariffWatch, old: str, new: str
) -> RemovalAccepted | None:
    """Carry all that is stored under a network's old id over to its new one.

    The lost files of the old id no longer count after this. It returns them, if there are any.
    """
    check_runs_the_server(actor)
    catalogue = _without_lost_files_of(old, tx.catalogue, tx.settings.tariffs)
    new = catalogue.network_id(new)
    serves_all = not tx.settings.networks
    if old in catalogue.networks and (serves_all or old in tx.networks):
        raise Problem("«{network}» is still being served. Remove it first.", network=old)
    if old == new or not await networks.carry_over(tx, old, new):
        raise Problem("Nothing is stored under «{network}».", network=excerpt(old))
    return await _keep_only(tx, watch, catalogue)


def recover(actor: Clerk, watch: TariffWatch, folder: Path) -> list[Path]:
    """Write the lost and the broken files again as they last worked, and return their paths.

    A broken file is kept beside its replacement.
    """
    check_runs_the_server(actor)
    last_good = watch.catalogue.files
    broken = {problem.file for problem in watch.broken}
    wanted = lost_files(folder, read_folder(folder), last_good)
    wanted |= {name: content for name, content in last_good.items() if name in broken}
    for name, content in wanted.items():
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / name
        if path.exists():
            path.replace(folder / f"{name}.broken")
        path.write_bytes(content)
    return [folder / name for name in wanted]


def _without_lost_files_of(network: str, before: Catalogue, folder: Path) -> Catalogue:
    """The folder's tariffs, with only those lost files that belong to other networks."""
    present = read_folder(folder)
    lost = lost_files(folder, present, before.files)
    if network in before.networks:
        for tariff in before.versions(network):
            lost.pop(tariff.file, None)
    return Catalogue(present | lost)


async def _keep_only(
    tx: Transaction, watch: TariffWatch, catalogue: Catalogue
) -> RemovalAccepted | None:
    """Make these the last good tariffs, and tell the staff what no longer counts."""
    await remember_files(tx, catalogue.files)
    was_lost = list(watch.lost)
    last_good = watch.catalogue.files
    tx.undo_on_failure(lambda: watch.begin_with(last_good))
    watch.begin_with(catalogue.files)
    removed = tuple(name for name in was_lost if name not in watch.lost)
    if not removed:
        return None
    event = RemovalAccepted(removed)
    await publish(tx, event)
    return event
