"""/export, and the words after it: a format, statuses, networks and a period, in any order."""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta

from bot.chat.staff.staff_turn import StaffTurn
from bot.documents.exports import FORMATS
from bot.messaging.messages import Export
from bot.records import statuses
from bot.records.times import start_of
from locales.folding import folded
from locales.reading import read_month
from tariffs.literals import read_date
from tariffs.periods import add_months
from tariffs.problems import Problem, excerpt

_MOST_WORDS = 20
_UNTIL = {"bis", "to", "until"}
_FILLERS = {"in", "auf", "von", "vom", "ab", "seit", "-", "als", "from", *_UNTIL}
_YEAR = re.compile(r"20[0-9][0-9]")


@dataclass
class _Wanted:
    file_format: str = "xlsx"
    networks: list[str] = field(default_factory=list)
    statuses: list[str] = field(default_factory=list)
    months: list[int] = field(default_factory=list)
    years: list[int] = field(default_factory=list)
    days: list[date] = field(default_factory=list)


async def export(turn: StaffTurn, argument: str) -> None:
    words = argument.lower().split()[:_MOST_WORDS]
    wanted = _Wanted()
    for word in words:
        if word not in _FILLERS:
            _read_word(turn, word, wanted)
    days = wanted.days + _ends_of_months_or_years(wanted, turn.tx.today)
    # A single day is the first of the period, unless it is written "bis 31.3.2027".
    has_only_an_end = len(days) == 1 and not _UNTIL.isdisjoint(words)
    has_an_end = has_only_an_end or len(days) > 1
    request = {
        "format": wanted.file_format,
        "networks": wanted.networks or turn.networks,
        "statuses": wanted.statuses,
        "since": start_of(min(days)) if days and not has_only_an_end else None,
        "until": start_of(max(days) + timedelta(days=1)) if has_an_end else None,
    }
    await turn.reply(Export.model_validate(request))


def _read_word(turn: StaffTurn, word: str, wanted: _Wanted) -> None:
    if month := read_month(word):
        wanted.months.append(month)
    elif word == "excel":
        wanted.file_format = "xlsx"
    elif word in FORMATS:
        wanted.file_format = word
    elif network := _network_named(turn, word):
        wanted.networks.append(network)
    elif _YEAR.fullmatch(word):
        wanted.years.append(int(word))
    elif word[0].isdigit():
        wanted.days.append(read_date(word))
    else:
        try:
            wanted.statuses += statuses.read_statuses(turn.tr, word)
        except Problem:
            raise Problem(
                "I do not understand «{word}». For example: /export csv offen 1.1.2027 31.3.2027",
                word=excerpt(word),
            ) from None


def _network_named(turn: StaffTurn, word: str) -> str | None:
    for network in turn.networks:
        if folded(word) in (folded(network), folded(turn.tx.catalogue.name(network))):
            return network
    return None


def _ends_of_months_or_years(wanted: _Wanted, today: date) -> list[date]:
    """The first and last day of each month that is named, or else of each year.

    The years go with the months in order. A month without any year is the latest of that name.
    """
    if not wanted.months:
        return [day for year in wanted.years for day in (date(year, 1, 1), date(year, 12, 31))]
    days = []
    for position, month in enumerate(wanted.months):
        if wanted.years:
            year = wanted.years[min(position, len(wanted.years) - 1)]
        else:
            year = today.year - 1 if month > today.month else today.year
        first = date(year, month, 1)
        days += [first, add_months(first, 1) - timedelta(days=1)]
    return days
