"""Made-up tariffs that combine the format's features at random, and buildings to price by them.

A tariff is kept as plain figures. `files` writes it as an operator would, and `oracle.py` prices
it without reading those files.
"""

from dataclasses import dataclass, field
from datetime import date

NETWORK = "zufall"
FILED = date(2026, 12, 21)
INDEX_BASE = "104.3"
RECENT_INDEX = "121.7"
WOOD_BASE = "110"
CHOICES = {"zone": ("village", "slope", "hill"), "meter": ("small", "large")}
LABELS = {"zone": "Zone", "meter": "Zählergrösse", "stations": "Stationen", "dug": "Eigengraben"}
UNITS = {
    "rate": "CHF/kW",
    "minimum": "CHF",
    "line_price": "CHF/m",
    "rebate_percent": "%",
    "base_price": "CHF/kW",
    "energy_price": "Rp./kWh",
    "summer_price": "Rp./kWh",
    "winter_share": "%",
}
OPTIONAL_LINES = {
    "rebate": (
        "one_time",
        "Reduktion",
        'when = "existing and {fee} > minimum"\n'
        'formula = "-min({fee} * rebate_percent / 100, {fee} - minimum)"',
    ),
    "extra_line": (
        "one_time",
        "Mehrlänge",
        'when = "line > 15"\nformula = "(line - 15) * line_price"',
    ),
    "planning": ("one_time", "Planung", 'formula = "({built}) * 3 / 100"'),
    "zone_rebate": (
        "one_time",
        "Rabatt im Dorf",
        'when = "zone is village"\nformula = "-connection_fee * 8 / 100"',
    ),
    "trench": ("one_time", "Graben", 'formula = "zone + 400 bis 900"'),
    "further_stations": (
        "one_time",
        "Weitere Stationen",
        'when = "stations > 1"\nformula = "(stations - 1) * 1250"',
    ),
    "digging": ("one_time", "Gutschrift", 'when = "known(dug)"\nformula = "-dug * 35"'),
    "early": ("one_time", "Frühbucherrabatt", 'formula = "-750"\nuntil = {early_until}'),
    "deposit": ("one_time", "Anteilschein", 'formula = "1500"\nvat = false'),
    "meter_rent": ("yearly", "Zählermiete", 'formula = "meter"'),
    "pumping": ("yearly", "Pumpen", 'when = "zone is not hill"\nformula = "base_cost * 6 / 100"'),
    "loyalty": ("yearly", "Treuerabatt", 'formula = "-(base_cost + energy_cost) * 2 / 100"'),
}
LINES_BY_QUESTION = {
    "zone": {"zone_rebate", "trench", "pumping"},
    "meter": {"meter_rent"},
    "stations": {"further_stations"},
    "dug": {"digging"},
}


@dataclass
class MadeUp:
    """A price is a number as text, a pair of them for a range, or None if it is not published."""

    prices: dict
    lines: list
    defaults: dict
    has_seasons: bool
    fee_is_a_rule: bool
    has_index: bool
    threshold: int
    has_wood_index: bool
    held: list
    vat_included: str | None
    line_step: str
    total_step: str
    early_until: date
    energy_until: date | None
    energy_then: str
    new_vat_from: date | None
    revisions: list = field(default_factory=list)
    """Each has its day and its prices. They are in the order in which they were entered."""

    @property
    def questions(self):
        return [name for name, lines in LINES_BY_QUESTION.items() if lines & set(self.lines)]


@dataclass(frozen=True)
class House:
    kw: str
    new: bool
    hot_water: bool
    line: str | None
    kwh: str | None
    options: dict


def number(random, least, most):
    return f"{random.randint(least * 100, most * 100) / 100:.2f}"


def number_or_range(random, least, most):
    low = number(random, least, most)
    if random.random() < 0.75:
        return low
    return low, number(random, most + 1, most * 3 // 2)


def some_tariff(random):
    def sometimes(value, otherwise=None):
        return value if random.random() < 0.5 else otherwise

    lines = [name for name in OPTIONAL_LINES if random.random() < 0.55]
    held = random.choice([[], ["connection_fee"], ["connection_fee", "rebate", "extra_line"]])
    last_days = [date(2026, 12, 31), date(2027, 2, 28), date(2027, 9, 30)]
    return MadeUp(
        prices={
            "rate": number_or_range(random, 500, 800),
            "minimum": number(random, 5000, 7000),
            "line_price": random.choice([None, *[number_or_range(random, 400, 700)] * 3]),
            "rebate_percent": number_or_range(random, 10, 20),
            "base_price": number(random, 60, 110),
            "energy_price": number_or_range(random, 9, 13),
            "summer_price": number(random, 6, 8),
            "winter_share": number(random, 60, 80),
            "connection_index": random.choice([None, None, number(random, 100, 125)]),
            "wood_index": sometimes(number(random, 100, 130)),
            "zone.village": number(random, 200, 900),
            "zone.slope": number(random, 200, 900),
            "zone.hill": number(random, 200, 900),
            "meter.small": number(random, 80, 110),
            "meter.large": number(random, 120, 190),
        },
        lines=lines,
        defaults={
            "zone": sometimes(random.choice(CHOICES["zone"])),
            "meter": sometimes("small"),
            "stations": random.choice([None, "1", "1", "2"]),
        },
        has_seasons=sometimes(True, False),
        fee_is_a_rule=sometimes(True, False),
        has_index=random.random() < 0.75,
        threshold=random.choice([0, 0, 5]),
        has_wood_index=sometimes(True, False),
        held=[name for name in held if name == "connection_fee" or name in lines],
        vat_included=random.choice([None, None, "8.1", "7.7"]),
        line_step=random.choice(["0.01", "0.01", "0.05", "1"]),
        total_step=random.choice(["0.01", "0.05"]),
        early_until=random.choice(last_days),
        energy_until=sometimes(random.choice(last_days)),
        energy_then=number(random, 12, 15),
        new_vat_from=random.choice([None, None, date(2027, 1, 1), date(2028, 1, 1)]),
    )


def some_house(random, tariff):
    kw = random.choice([number(random, 5, 14), number(random, 8, 60), "20"])
    answers = {
        "zone": random.choice(CHOICES["zone"]),
        "meter": random.choice(CHOICES["meter"]),
        "stations": str(random.randint(1, 3)),
        "dug": str(random.randint(1, 20)),
    }
    return House(
        kw=kw,
        new=random.random() < 0.3,
        hot_water=random.random() < 0.7,
        line=random.choice([None, "15", number(random, 1, 15), *[number(random, 16, 60)] * 3]),
        kwh=random.choice([None, str(int(float(kw) * random.randint(1400, 2400)))]),
        options={name: answers[name] for name in tariff.questions if random.random() < 0.6},
    )


def some_new_prices(random, tariff):
    """Prices for a revision. None is half or double of any that the tariff may have."""
    prices = {"rate": number_or_range(random, 620, 650), "energy_price": number(random, 10, 14)}
    if "extra_line" in tariff.lines:
        prices["line_price"] = number(random, 550, 700)
    if "meter_rent" in tariff.lines:
        prices["meter.large"] = number(random, 120, 190)
    if "trench" in tariff.lines and random.random() < 0.5:
        prices["minimum"] = number(random, 5000, 7000)
    return {name: prices[name] for name in random.sample(sorted(prices), 2)}


def written(price):
    return " bis ".join(price) if isinstance(price, tuple) else price


def files(tariff):
    """The tariff folder's files by their names."""
    sections = [_head(tariff), *_values(tariff), *_indices(tariff), *_questions(tariff)]
    found = {f"{NETWORK}.toml": "\n\n".join([*sections, *_lines(tariff)]) + "\n"}
    if tariff.new_vat_from:
        found["vat.toml"] = f"[[vat]]\nvalid_from = {tariff.new_vat_from}\npercent = 8.8\n"
    for position, (day, prices) in enumerate(tariff.revisions):
        head = f'network = "{NETWORK}"\nvalid_from = {day}\nreason = "Teuerung"\n[set]\n'
        entries = "".join(f'{name} = "{written(price)}"\n' for name, price in prices.items())
        found[f"revision-{position}.toml"] = head + entries
    return {name: text.encode() for name, text in found.items()}


def _head(tariff):
    return f"""format = 3
network = "{NETWORK}"
name = "Zufall"
prefix = "ZUF"
title = "Tarif Zufall"
valid_from = 2026-01-01
{_entry("vat_included", tariff.vat_included)}
[rounding]
lines = {tariff.line_step}
total = {tariff.total_step}

[changes]
filing_date_decides = {tariff.held}"""


def _entry(key, value):
    return "" if value is None else f'{key} = "{written(value)}"\n'


def _values(tariff):
    for name, unit in UNITS.items():
        text = f'[values.{name}]\nunit = "{unit}"\n{_entry("value", tariff.prices[name])}'
        if name == "energy_price" and tariff.energy_until:
            text += f"until = {tariff.energy_until}\nthen = {tariff.energy_then}"
        yield text


def _indices(tariff):
    if tariff.has_index:
        yield (
            f'[indices.connection_index]\nlabel = "Baukostenindex"\nbase = {INDEX_BASE}\n'
            f"threshold = {tariff.threshold}\n"
            f"indicative = {RECENT_INDEX}\nindicative_date = 2026-04-01\n"
            + _entry("value", tariff.prices["connection_index"])
        )
    if tariff.has_wood_index:
        yield (
            f'[indices.wood_index]\nlabel = "Holzindex"\nbase = {WOOD_BASE}\n'
            + _entry("value", tariff.prices["wood_index"])
        )


def _questions(tariff):
    for name in tariff.questions:
        text = f'[options.{name}]\nlabel = "{LABELS[name]}"\nquestion = "{LABELS[name]}?"\n'
        text += _entry("default", tariff.defaults.get(name))
        if name in CHOICES:
            choices = ", ".join(
                f'{{ name = "{choice}", label = "{choice.title()}", '
                f"value = {tariff.prices[f'{name}.{choice}']} }}"
                for choice in CHOICES[name]
            )
            yield f'{text}unit = "CHF"\nask = true\nchoices = [{choices}]'
        else:
            yield f"{text}min = 1\nmax = 20\nwhole = true"


def _lines(tariff):
    index = " * factor(connection_index)" if tariff.has_index else ""
    fee = f"""by = "kw"
bands = [
    {{ up_to = 20, formula = "max(kw * rate{index}, minimum)" }},
    {{ formula = "(20 * rate + (kw - 20) * rate / 2){index}" }},
]"""
    if tariff.fee_is_a_rule:
        yield f'[rules.full_fee]\nunit = "CHF"\n{fee}'
        fee = 'formula = "full_fee"'
    yield _line("one_time", "connection_fee", "Anschlussgebühr", fee)

    wood = " * (0.4 + 0.6 * factor(wood_index))" if tariff.has_wood_index else ""
    yield _line("yearly", "base_cost", "Grundkosten", f'formula = "kw * base_price{wood}"')
    heat = "kwh * energy_price"
    if tariff.has_seasons:
        heat = "(winter_kwh * energy_price + summer_kwh * summer_price)"
    yield _line("yearly", "energy_cost", "Wärmebezug", f'formula = "{heat} / 100"')

    gaps = {
        "fee": "full_fee" if tariff.fee_is_a_rule else "connection_fee",
        "built": "connection_fee" + (" + extra_line" if "extra_line" in tariff.lines else ""),
        "early_until": tariff.early_until,
    }
    for name in tariff.lines:
        block, label, body = OPTIONAL_LINES[name]
        yield _line(block, name, label, body.format(**gaps))


def _line(block, name, label, body):
    return f'[{block}.{name}]\nlabel = "{label}"\nsource = "Art. 1"\n{body}'
