"""A table of buildings that a clerk sends comes back with prices."""

from bot.chat.staff.staff_turn import StaffTurn
from bot.messaging.incoming import Event, Upload
from bot.messaging.markup import as_plain
from bot.messaging.messages import PricedList
from locales.folding import folded
from tariffs.problems import Problem

MAX_MEGABYTES = 2
_ENDINGS = (".xlsx", ".csv", ".xls", ".ods")


def is_list(event: Event) -> bool:
    return isinstance(event, Upload) and event.file.name.lower().endswith(_ENDINGS)


async def explain(turn: StaffTurn, _: str) -> None:
    await turn.reply(
        turn.tr(
            "Reply to this message with an .xlsx or .csv file: one building a row, under headings "
            "such as «Building type» and «Load (kW)». A fuel use or an area will do instead of "
            "the load. You get it back with the prices."
        )
    )


async def price(turn: StaffTurn, upload: Upload) -> None:
    if upload.file.size > MAX_MEGABYTES * 10**6:
        raise Problem("The file is larger than {limit} MB.", limit=MAX_MEGABYTES)
    names = {network: turn.tx.catalogue.name(network) for network in turn.networks}
    meant = turn.networks
    if len(meant) > 1:
        caption = f" {folded(as_plain(upload.text))} "
        meant = [network for network, name in names.items() if f" {folded(name)} " in caption]
    if len(meant) != 1:
        raise Problem(
            "Please send the file again, with the network as its caption: {names}",
            names=", ".join(names.values()),
        )
    await turn.reply(PricedList(file=upload.file, network=meant[0], language=turn.tr.language))
