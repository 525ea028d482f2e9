"""The five regulations once more, in exact fractions, sharing nothing with the package.

Each network gives its one-time and its yearly lines, unrounded; None is an open item.
"""

from fractions import Fraction as F
from itertools import pairwise
from math import floor

VAT = {1995: "6.5", 1999: "7.5", 2001: "7.6", 2011: "8.0", 2018: "7.7", 2024: "8.1"}


def _rows(text):
    return {int(kw): cost for kw, cost in (row.split(":") for row in text.split())}


ENDINGEN_TABLE = _rows(
    "10:649 15:953 20:1247 25:1530 30:1805 40:2331 50:2833 60:3315 80:4231 100:5100"
)
WUERENLINGEN_TABLE = _rows("""
    8:397.20 9:443.00 10:488.80 11:534.60 12:580.40 13:626.20 14:672.00 15:717.80 16:762.00
    17:806.25 18:850.45 19:894.70 20:938.90 21:981.60 22:1024.25 23:1066.95 24:1109.60
    25:1152.30 26:1193.50 27:1234.65 28:1275.85 29:1317.00 30:1358.20 40:1755.70 50:2133.80
    60:2496.60 70:2841.40 80:3186.20 90:3513.55 100:3840.90
""")
# from kW, fixed part, per kW
ENDINGEN_BANDS = [
    (10, 6400, "256"),
    (50, 8000, "224"),
    (100, 12000, "184"),
    (500, 49600, "108.8"),
    (2000, 128000, "69.6"),
    (4000, 224000, "45.6"),
]


def to_rappen(amount):
    if amount is None:
        return None
    return (-1 if amount < 0 else 1) * F(floor(abs(amount) * 100 + F(1, 2)), 100)


def _heat(b):
    return F(b.kwh) if b.kwh else F(b.kw) * (2000 if b.hot_water else 1600)


def _large_base_cost(b, p, first, second):
    water = F(b.water) if b.water else _heat(b) / 50
    q = F("0.4") * p + F("0.04") * water
    return F(first) * p / (p + 100) + F(second) * q * q / (200 + q)


def _extra_line(b, included, line_price):
    if b.line is not None and F(b.line) <= included:
        return {}
    known = b.line is not None and line_price is not None
    return {"extra_line": (F(b.line) - included) * F(line_price) if known else None}


def endingen(b, index, line_price):
    p = max(10, floor(F(b.kw) + F(1, 2)))
    _, fixed, rate = [band for band in ENDINGEN_BANDS if band[0] <= p][-1]
    fee = (fixed + F(rate) * p) * (F(index) / F("521.95") if index else 1)
    if p > 100:
        base = _large_base_cost(b, p, 6800, 17)
    else:
        base = F(ENDINGEN_TABLE.get(p) or F(p, p + 100) * (6800 + 34 * p))
    return (
        {"connection_fee": fee, **_extra_line(b, 20, line_price)},
        {"base_cost": base, "energy_cost": _heat(b) * F("0.072")},
    )


def wuerenlingen(b, index, line_price):
    p = max(F(b.kw), 8)
    if p > 100:
        base = _large_base_cost(b, p, "5121.28", "12.80")
    else:
        low, high = next(pair for pair in pairwise(WUERENLINGEN_TABLE) if p <= pair[1])
        share = F(p - low, high - low)
        base = (1 - share) * F(WUERENLINGEN_TABLE[low]) + share * F(WUERENLINGEN_TABLE[high])
    return (
        {"connection_fee": F(b.line) * F(line_price) if b.line and line_price else None},
        {"base_cost": base, "energy_cost": _heat(b) * F("0.063")},
    )


def rafz(b, index, line_price):
    p = F(b.dimensioned_kw or b.kw)
    if p <= 15:
        fee = F(16800)
    elif p <= 170:
        fee = (230 - p) * 1120 / 215 * p
    else:
        fee = 312 * p
    if index and abs(F(index) - F("99.2")) > 5:
        fee *= F(index) / F("99.2")
    reservation = b.options.get("reservation", 100)
    one_time = {"connection_fee": fee * F(reservation) / 100, "acceptance": 300, "share": 3000}
    if "paid_before" in b.options:
        paid = F(b.options["paid_before"])
        one_time["rebuilding_credit"] = -min(paid, one_time["connection_fee"])
    if reservation != 40:
        one_time |= _extra_line(b, min(p / 2 + 20, 30), line_price)
    yearly = {"base_cost": 95 * F(b.kw), "energy_cost": _heat(b) * F("0.09"), "administration": 75}
    return one_time, yearly


def staffelbach(b, index, line_price):
    p = F(b.kw)
    fee = max(650 * p * (F(index) / F("100.8") if index else 1), 6500)
    one_time = {"connection_fee": fee}
    if not b.new and fee > 6500:
        one_time["reduction"] = -min(fee * (20 + F("0.04") * p) / 100, fee - 6500)
    return one_time, {"energy_cost": _heat(b) * F("0.135")}


def blocks(network, building, on, index=None, line_price=None):
    """Per block: the rounded lines, the net total, the VAT and the gross total."""
    rate = F(VAT[max(year for year in VAT if year <= on.year)])
    calculate = {f.__name__: f for f in (endingen, wuerenlingen, rafz, staffelbach)}[network]
    for block in calculate(building, index, line_price):
        lines = {name: to_rappen(amount) for name, amount in block.items()}
        net = sum(amount or 0 for amount in lines.values())
        vat = to_rappen((net - lines.get("share", 0)) * rate / 100)
        yield lines, net, vat, net + vat


def in_fractions(estimate):
    """An estimate of the package in the shape of `blocks`."""
    for block in estimate.one_time, estimate.yearly:
        lines = {line.id: None if line.amount is None else F(line.amount) for line in block.lines}
        yield lines, F(block.net), F(block.vat), F(block.gross)
