"""One case under each of some generated tariffs, from the estimate to the notice, by commands."""

import asyncio
import json
from dataclasses import replace
from datetime import date, datetime, time
from fractions import Fraction as F
from random import Random

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from bot.app import open_app
from bot.prices import drafts
from bot.prices.letters import Interest, LetterWriter
from bot.records.stored import write_building
from bot.settings import Settings
from locales.translator import translator
from storage import inquiries, notices
from tests.bot.combinations import checks, generated, oracle
from tests.bot.combinations.generated import FILED, LABELS, NETWORK
from tests.bot.combinations.oracle import BLOCKS
from tests.bot.combinations.test_pricing import building

SEEDS = range(1000, 1006)
SEEDS_WITH_PDFS = SEEDS[:2]
REVISED = date(2026, 12, 28)
OFFERED = date(2027, 1, 8)
ANNOUNCED = date(2027, 6, 1)
TOTAL_COLUMNS = {
    "one_time": ("Einmalig inkl. MWST (CHF)", "Einmalig höchstens (CHF)"),
    "yearly": ("Pro Jahr inkl. MWST (CHF)", "Pro Jahr höchstens (CHF)"),
}


class Office:
    """A network's staff at the command line, who keep the oracle's tariff up to date."""

    def __init__(self, seed, cli, folder, monkeypatch):
        self.random = Random(seed)
        self.has_pdfs = seed in SEEDS_WITH_PDFS
        self.cli = cli
        self.folder = folder
        self.today = FILED
        self.tariff = generated.some_tariff(self.random)
        self.tariff.prices = self.without_turns(self.tariff.prices)
        self.house = generated.some_house(self.random, self.tariff)
        self.reference = None
        (folder / "tariffs").mkdir()
        for name, content in generated.files(self.tariff).items():
            (folder / "tariffs" / name).write_bytes(content)
        self.take_over_the_clock(monkeypatch)

    def take_over_the_clock(self, monkeypatch):
        office = self

        class Clock(datetime):
            @classmethod
            def now(cls, zone=None):
                return datetime.combine(office.today, time(10), zone)

        for module in ("tariffs.literals", "bot.app", "bot.cli.revising"):
            monkeypatch.setattr(f"{module}.datetime", Clock)

    def without_turns(self, prices):
        """Views are compared to the Rappen, which the oracle cannot give where a total turns.

        So beside the capped rebate the rate is no range here. test_pricing.py has both together.
        """
        if "rebate" in self.tariff.lines and isinstance(prices.get("rate"), tuple):
            return prices | {"rate": prices["rate"][0]}
        return prices

    def run(self, command, *arguments):
        outcome = self.cli(command, *arguments)
        assert outcome.status == 0, outcome.err
        return outcome.out

    def json(self, command, *arguments):
        return json.loads(self.run(f"{command} --json", *arguments))

    def revise(self, day, prices):
        prices = self.without_turns(prices)
        flags = [f"--set={name}={generated.written(price)}" for name, price in prices.items()]
        self.run(f"tariffs revise {NETWORK} --from {day} --reason Teuerung", *flags)
        self.tariff.revisions.append((day, prices))

    def ends(self, house, day, **terms):
        outcomes = oracle.outcomes(self.tariff, house, day, **terms)
        return {block: checks.ends_of(outcomes[block]) for block in BLOCKS}

    def check_pdf(self, command, costs):
        if self.has_pdfs:
            self.run(command, "paper.pdf")
            pages = PdfReader(self.folder / "paper.pdf").pages
            checks.assert_shows_all("\n".join(page.extract_text() for page in pages), costs)


def flags_of(house):
    flags = ["--building multi-family", f"--kw {house.kw}"]
    flags.append("--new" if house.new else "--existing")
    flags.append("--hot-water" if house.hot_water else "--no-hot-water")
    flags += [f"--{name} {vars(house)[name]}" for name in ("line", "kwh") if vars(house)[name]]
    flags += [f"--option {name}={answer}" for name, answer in house.options.items()]
    return " ".join(flags)


def rows_of(path):
    headings, *rows = load_workbook(path).worksheets[0].iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def ends_in(row):
    return {
        block: (F(str(row[low])), F(str(row[high] or row[low])))
        for block, (low, high) in TOTAL_COLUMNS.items()
    }


def estimate_and_file(office):
    flags = f"--network {NETWORK} {flags_of(office.house)}"
    costs = office.json(f"estimate {flags}")
    checks.assert_costs(costs, office.tariff, office.house, FILED)
    checks.assert_shows_all(office.run(f"estimate {flags}"), costs)
    office.check_pdf(f"estimate {flags} --pdf", costs)

    person = ("--name", "Anna Muster", "--address", "Dorfstrasse 5, 5304 Zufall")
    office.reference = office.run(f"inquiries add {flags}", *person).strip()
    stored = office.json(f"inquiries show {office.reference}")["estimate"]
    assert [stored[block] for block in BLOCKS] == [costs[block] for block in BLOCKS]


def change_prices(office):
    """Prices change after the filing, and later the index is entered for a day that has passed."""
    random = office.random
    office.revise(REVISED, generated.some_new_prices(random, office.tariff))
    office.today = OFFERED
    if office.tariff.has_index and random.random() < 0.7:
        day = random.choice([date(2026, 10, 1), FILED, date(2027, 1, 1)])
        office.revise(day, {"connection_index": generated.number(random, 105, 130)})
    card = office.run(f"inquiries show {office.reference}")
    for ends in office.ends(office.house, OFFERED, filed=FILED).values():
        checks.assert_shows(card, ends)


def correct(office):
    other = generated.some_house(office.random, office.tariff)
    kw = f"{float(office.house.kw) + 1.5:.2f}"
    house = replace(office.house, kw=kw, options=office.house.options | other.options)
    office.run(f"inquiries correct {office.reference} --reason Planung {flags_of(house)}")
    office.house = house

    costs = office.json(f"inquiries show {office.reference}")["estimate"]
    checks.assert_costs(costs, office.tariff, house, OFFERED, filed=FILED)
    checks.assert_shows_totals(office.run(f"inquiries show {office.reference}"), costs)
    office.check_pdf(f"inquiries show {office.reference} --pdf", costs)
    office.run("inquiries export --output export.xlsx")
    (row,) = rows_of(office.folder / "export.xlsx")
    assert ends_in(row) == office.ends(house, OFFERED, filed=FILED)


def announce(office):
    """The notice gives the old and the new totals of an inquiry and of a subscribed building."""
    office.revise(ANNOUNCED, generated.some_new_prices(office.random, office.tariff))
    subscribed = generated.some_house(office.random, office.tariff)
    letter = asyncio.run(letter_on(office, subscribed))
    for house, filed in ((office.house, FILED), (subscribed, None)):
        old = office.ends(house, date(2027, 5, 31), filed=filed)
        new = office.ends(house, ANNOUNCED, filed=filed)
        for block in BLOCKS:
            if old[block] != new[block]:
                checks.assert_shows(letter, [*old[block], *new[block]])


async def letter_on(office, subscribed):
    async with open_app(Settings()) as app, app.transaction() as tx:
        await drafts.synchronise(tx)
        waiting = await notices.in_state(tx.db, "draft")
        (notice,) = [draft for draft in waiting if draft.valid_from == str(ANNOUNCED)]
        inquiry = await inquiries.by_reference(tx.db, office.reference)
    interest = Interest([write_building(building(subscribed))], [inquiry])
    letter = LetterWriter(tx.catalogue, notice).letter("terminal:1", translator("de"), interest)
    return str(letter.message) if letter else ""


def offer(office):
    tariff = office.tariff
    typed = checks.some_typed_prices(office.random, tariff, office.house, OFFERED, FILED)
    own = checks.some_own_items(office.random)
    flags = [f"--price {name}={float(price):.2f}" for name, price in typed.items()]
    for item in own:
        yearly = "-yearly" if item.block == "yearly" else ""
        untaxed = "" if item.taxable else "-untaxed"
        flags.append(f"--add{yearly}{untaxed} {item.label}={float(item.amount):.2f}")
    command = f"inquiries offer {office.reference} {' '.join(flags)}"
    draft = office.run(command)
    sent = office.json(f"{command} --send --as-printed")

    checks.assert_typed_prices_hold(sent, typed)
    checks.assert_costs(sent, tariff, office.house, OFFERED, filed=FILED, typed=typed, own=own)
    checks.assert_shows_all(draft, sent)
    office.check_pdf(f"inquiries show {office.reference} --offer-pdf", sent)

    # A sent offer stays as it is, whatever becomes of the tariff.
    office.revise(OFFERED, generated.some_new_prices(office.random, tariff))
    stored = office.json(f"inquiries show {office.reference}")["offer"]
    for block in BLOCKS:
        assert checks.lines_of(stored[block]) == checks.lines_of(sent[block])
        assert checks.ends(stored[block]) == checks.ends(sent[block])
    checks.assert_shows_totals(office.run(f"inquiries show {office.reference}"), sent)


def price_a_list(office):
    houses = [generated.some_house(office.random, office.tariff) for _ in range(4)]
    questions = office.tariff.questions
    headings = [
        "Leistung (kW)",
        "Neu oder bestehend",
        "Warmwasser",
        "Leitung (m)",
        "Jahreswärme (kWh)",
    ]
    table = [[*headings, *(LABELS[name] for name in questions)]]
    for house in houses:
        age = "Neubau" if house.new else "Bestehendes Gebäude"
        hot_water = "ja" if house.hot_water else "nein"
        answers = [house.options.get(name) for name in questions]
        table.append([house.kw, age, hot_water, house.line, house.kwh, *answers])
    text = "\n".join(";".join(cell or "" for cell in row) for row in table)
    (office.folder / "list.csv").write_text(text, "utf-8")
    office.run(f"estimate-list list.csv --network {NETWORK} --output list.xlsx")

    expected = [office.ends(house, OFFERED) for house in houses]
    assert [ends_in(row) for row in rows_of(office.folder / "list.xlsx")] == expected
    summary = load_workbook(office.folder / "list.xlsx").worksheets[1]
    cells = [cell for row in summary.iter_rows(values_only=True) for cell in row]
    for block in BLOCKS:
        assert float(sum(ends[block][0] for ends in expected)) in cells


@pytest.mark.parametrize("seed", SEEDS)
def test_every_view_of_a_case_has_the_oracles_amounts(seed, cli, tmp_path, monkeypatch):
    office = Office(seed, cli, tmp_path, monkeypatch)
    estimate_and_file(office)
    change_prices(office)
    correct(office)
    announce(office)
    offer(office)
    price_a_list(office)
