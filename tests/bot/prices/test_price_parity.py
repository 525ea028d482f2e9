"""Each price command gives the same result in the staff's chat and on the command line.

What differs follows from the actor's rights, and is tested on the commands themselves below.
"""

import re
import tomllib
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal

import pytest

from bot.prices import folder_repairs, notice_commands, price_commands
from bot.prices.price_book import PriceBook
from bot.prices.price_commands import NewPrices
from bot.prices.price_rights import NotAllowed
from bot.records.actor import Clerk
from tariffs.literals import ZURICH, today
from tariffs.revision_warnings import DatedBack
from tariffs.revisions import Unusual
from tariffs.watch import read_files
from tests.bot.prices.support import preview
from tests.support.installation import NOW, until

DAY = date(max(NOW.year, today().year) + 1, 12, 1)
WRITTEN_DAY = f"{DAY:%d.%m.%Y}"
FILE = f"endingen-{DAY}.toml"
ACTOR = re.compile(r"Beat Beispiel( \(\d+\))?|Jemand auf dem Server|der Kommandozeile")


class Chat:
    """Each method returns all that the clerk was shown."""

    def __init__(self, clerk):
        self.clerk = clerk

    async def _in_form(self, taps, answers=()):
        known = len(self.clerk.seen)
        await self.clerk.say("/neuerpreis")
        await self.clerk.tap(*taps)
        for answer in answers:
            if "⚠️" in (await self.clerk.answer(answer)).text:
                break
        shown = self._since(known)
        if any("Ja, bestätigen" in label for label in self.clerk.last.buttons):
            await self.clerk.tap("Ja, bestätigen")
        return shown + self._since(known) + (self.clerk.toast or "")

    def _since(self, known):
        return "\n".join(shown.text for shown in self.clerk.seen[known:])

    async def revise(self, value):
        return await self._in_form(["Wärmepreis"], [value, WRITTEN_DAY, "Holz"])

    async def confirm(self):
        return await self._in_form(["Heutige Preise bestätigen", "Überspringen"])

    async def withdraw(self):
        return await self._in_form(["Änderung zurücknehmen", f"Ab {WRITTEN_DAY}"])

    async def announce(self, text):
        return (await self.clerk.say(f"/mitteilung {text}")).text

    async def release(self):
        return (await self.clerk.tap("An alle senden")).text

    async def discard(self):
        return (await self.clerk.tap("Verwerfen")).text


class CommandLine:
    """Each method returns all that was printed."""

    def __init__(self, command):
        self.command = command
        self.status = None

    async def _run(self, *arguments):
        outcome = await self.command(*arguments)
        self.status = outcome.status
        return outcome.out + outcome.err

    async def revise(self, value):
        command = f"tariffs revise endingen --from {WRITTEN_DAY} --reason Holz --set"
        return await self._run(command, f"energy_price={value}")

    async def confirm(self):
        return await self._run("tariffs confirm endingen")

    async def withdraw(self):
        return await self._run(f"tariffs withdraw endingen --from {WRITTEN_DAY}")

    async def announce(self, text):
        return await self._run("notices announce endingen", text)

    async def release(self):
        return await self._run("notices send endingen --yes")

    async def discard(self):
        return await self._run("notices discard endingen")


@dataclass(frozen=True)
class Result:
    """What a command leaves behind. The actor's name reads X."""

    files: dict = field(default_factory=dict)
    """By name, some of the entries of each file in the tariff folder."""
    log: tuple = ()
    notices: tuple = ()
    told: tuple = ()
    """The first lines of what another chat of the network gets from the command onwards."""


@dataclass(frozen=True)
class Case:
    command: str
    arguments: tuple = ()
    after_a_revision: bool = False
    shown: str = ""
    refused: bool = False
    result: Result = field(default_factory=Result)
    told_of_a_clerk: tuple = ()
    """What colleagues hear only if the actor does not run the server."""


REVISION = {"valid_from": DAY, "reason": "Holz", "by": "X", "set": {"energy_price": 8.1}}
REVISED = (
    f"✓ X hat einen Preis von Endingen per {WRITTEN_DAY} geändert. "
    "Der Entwurf der Mitteilung folgt."
)
CONFIRMED = "✓ X hat die Preise von Endingen bestätigt."
WITHDRAWN = f"✓ X hat die Änderung vom {WRITTEN_DAY} in Endingen zurückgenommen."
DRAFTED = "Entwurf Nr. 1, noch nicht versandt"
ONE_REVISION = Result({FILE: REVISION}, (REVISED,), (("draft", ""),), (DRAFTED,))

CASES = {
    "revise": Case(
        "revise",
        ("8,1 Rp.",),
        shown="CHF 2'702.81 → CHF 2'936.31",  # (772.29 + 24'000 × 0.081) × 1.081
        result=ONE_REVISION,
        told_of_a_clerk=(REVISED,),
    ),
    "revise by a leap": Case("revise", ("81",), shown="von 7.2 auf 81 Rp./kWh", refused=True),
    "revise in another unit": Case("revise", ("8 CHF",), shown="Rp./kWh", refused=True),
    "revise to no number": Case("revise", ("acht",), shown="keine Zahl", refused=True),
    "confirm": Case(
        "confirm",
        shown="7.2 Rp./kWh",
        result=Result({"endingen.confirmed.toml": {"by": "X"}}, (CONFIRMED,)),
        told_of_a_clerk=(CONFIRMED,),
    ),
    "withdraw": Case(
        "withdraw",
        after_a_revision=True,
        result=Result({f"{FILE}.withdrawn": REVISION}, (REVISED, WITHDRAWN)),
        told_of_a_clerk=(WITHDRAWN,),
    ),
    "announce": Case(
        "announce", ("Unterbruch",), result=Result(notices=(("draft", ""),), told=(DRAFTED,))
    ),
    "announce nothing": Case("announce", ("",), refused=True),
    "announce too much": Case("announce", ("x" * 3001,), shown="3'000 Zeichen", refused=True),
    "release": Case(
        "release",
        after_a_revision=True,
        result=replace(
            ONE_REVISION,
            notices=(("done", "X"),),
            told=(
                "Entwurf Nr. 1 wurde von X freigegeben und wird versandt.",
                "Mitteilung Nr. 1: 0 von 0 zugestellt, 0 blockiert, 0 fehlgeschlagen.",
            ),
        ),
    ),
    "discard": Case(
        "discard",
        after_a_revision=True,
        shown="verworfen",
        result=replace(
            ONE_REVISION,
            notices=(("discarded", "X"),),
            told=("Entwurf Nr. 1 wurde von X verworfen.",),
        ),
    ),
}


def anonymised(text):
    return ACTOR.sub("X", text)


def files_in(folder, expected):
    found = {}
    for path in folder.glob("*"):
        if path.name != "changes.log":
            entries = tomllib.loads(anonymised(path.read_text("utf-8")))
            found[path.name] = {key: entries[key] for key in expected.get(path.name, entries)}
    return found


def log_in(folder):
    path = folder / "changes.log"
    lines = anonymised(path.read_text("utf-8")).splitlines() if path.exists() else []
    return tuple(re.sub(r"^\d{4}-\d\d-\d\d \d\d:\d\d X: ", "", line) for line in lines)


def notices_in(bot):
    rows = bot.sql("SELECT state, decided_by FROM notices")
    return tuple((state, anonymised(name)) for state, name in rows)


@pytest.mark.parametrize("front_end", ["chat", "command line"])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
async def test_a_command_has_the_same_result_in_each_front_end(bot, command, front_end, case):
    bot.wait(seconds=(datetime.now(ZURICH) - bot.clock()).total_seconds())
    clerk = await bot.staff(may_price=True)
    colleagues = await bot.staff()
    strangers = await bot.staff("rafz")
    actor = Chat(clerk) if front_end == "chat" else CommandLine(command)
    if case.after_a_revision:
        await actor.revise("8.1")
        await preview(clerk)
        await preview(colleagues)
    known = len(colleagues.seen)
    known_to_strangers = len(strangers.seen)

    shown = await getattr(actor, case.command)(*case.arguments)

    expected = case.result
    if front_end == "chat":
        expected = replace(expected, told=case.told_of_a_clerk + expected.told)
    else:
        assert actor.status == int(case.refused)
        assert "/mitteilung" not in shown
    await until(lambda: notices_in(bot) == expected.notices)
    await until(lambda: len(colleagues.seen) >= known + len(expected.told))
    await bot.settle()
    result = Result(
        files_in(bot.tariffs, expected.files),
        log_in(bot.tariffs),
        notices_in(bot),
        tuple(anonymised(news.text.splitlines()[0]) for news in colleagues.seen[known:]),
    )
    assert case.shown in shown
    assert result == expected
    assert len(strangers.seen) == known_to_strangers
    [(remembered,)] = bot.sql("SELECT value FROM meta WHERE key = 'tariff_files'")
    assert set(read_files(remembered)) == {path.name for path in bot.tariffs.glob("*.toml")}


SERVER = Clerk("Root", runs_the_server=True)
PRICING = Clerk("Beat", ["endingen"], ["endingen"], account="7")
RISE = NewPrices("endingen", DAY, {"energy_price": Decimal("8.1")}, "Holz")
LEAP = replace(RISE, values={"energy_price": Decimal(81)})
DATED_BACK = replace(RISE, valid_from=date(2020, 1, 1))


@pytest.fixture
async def tx(bot):
    async with bot.app.transaction() as transaction:
        yield transaction


@pytest.mark.parametrize(
    ("actor", "cause"),
    [
        (replace(PRICING, price_networks=["rafz"]), "may not do that for «endingen»"),
        (replace(PRICING, account=""), "anonymously"),
    ],
)
async def test_each_price_change_takes_the_right_and_a_name(bot, tx, actor, cause):
    await price_commands.revise(await PriceBook.open(tx), PRICING, RISE)
    book = await PriceBook.open(tx)
    for change in (
        price_commands.revise(book, actor, RISE),
        price_commands.confirm(book, actor, "endingen"),
        price_commands.withdraw(book, actor, "endingen", DAY),
    ):
        with pytest.raises(NotAllowed, match=cause):
            await change
    assert [path.name for path in bot.tariffs.glob("*.toml*")] == [FILE]


async def test_only_whoever_runs_the_server_may_date_back(tx):
    book = await PriceBook.open(tx)
    with pytest.raises(NotAllowed, match="in the past"):
        await price_commands.revise(book, PRICING, DATED_BACK)
    assert DatedBack() in (await price_commands.revise(book, SERVER, DATED_BACK)).warnings


async def test_only_whoever_runs_the_server_may_force_a_leap(tx):
    book = await PriceBook.open(tx)
    forced = replace(LEAP, force=True)
    with pytest.raises(NotAllowed, match="entered on the server"):
        await price_commands.revise(book, PRICING, forced)
    with pytest.raises(Unusual):
        await price_commands.revise(book, SERVER, LEAP)
    change = await price_commands.revise(book, SERVER, forced)
    assert change.after.tariff("endingen", DAY).constants["energy_price"] == 81


async def test_an_announcement_takes_only_working_for_the_network(tx):
    anonymous = Clerk("Team", ["endingen"])
    assert await notice_commands.draft_announcement(tx, anonymous, "endingen", "Unterbruch")
    with pytest.raises(NotAllowed):
        await notice_commands.draft_announcement(tx, anonymous, "rafz", "Unterbruch")


async def test_only_whoever_runs_the_server_may_repair_the_folder(bot, tx):
    watch = bot.app.tariffs
    with pytest.raises(NotAllowed):
        await folder_repairs.accept_removal(tx, PRICING, watch)
    with pytest.raises(NotAllowed):
        await folder_repairs.rename_network(tx, PRICING, watch, "endingen", "rafz")
    with pytest.raises(NotAllowed):
        folder_repairs.recover(PRICING, watch, bot.tariffs)
