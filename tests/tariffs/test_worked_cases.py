"""Whole estimates that were worked out apart from the code: net, VAT and gross of each block."""

from datetime import date
from functools import partial

import pytest

from tests.tariffs import reference
from tests.tariffs.support import estimate

case = partial(partial, estimate)
CASES = [
    (case("endingen", 12, line=18), "9472.00 767.23 10239.23", "2500.29 202.52 2702.81"),
    (case("endingen", 12, line=26), "9472.00 767.23 10239.23 open", "2500.29 202.52 2702.81"),
    (case("endingen", 8, hot_water=False), "8960.00 725.76 9685.76", "1570.60 127.22 1697.82"),
    (case("endingen", 12.5), "9728.00 787.97 10515.97", "2633.15 213.29 2846.44"),
    (case("endingen", 15), "10240.00 829.44 11069.44", "3113.00 252.15 3365.15"),
    (
        case("endingen", 50, kind="multi-family"),
        "19200.00 1555.20 20755.20",
        "10033.00 812.67 10845.67",
    ),
    (
        case("endingen", 100, kind="multi-family"),
        "30400.00 2462.40 32862.40",
        "19500.00 1579.50 21079.50",
    ),
    (
        case("endingen", 250, kind="commercial", kwh=400000),
        "58000.00 4698.00 62698.00",
        "38493.92 3118.01 41611.93",
    ),
    (
        case("endingen", 250, kind="commercial", kwh=400000, water=9000),
        "58000.00 4698.00 62698.00",
        "39107.45 3167.70 42275.15",
    ),
    (
        case("endingen", 4500, kind="commercial"),
        "429200.00 34765.20 463965.20",
        "804326.09 65150.41 869476.50",
    ),
    (case("wuerenlingen", 6), "0.00 0.00 0.00 open", "1153.20 93.41 1246.61"),
    (case("wuerenlingen", 12.5), "0.00 0.00 0.00 open", "2178.30 176.44 2354.74"),
    (
        case("wuerenlingen", 35, kind="multi-family", hot_water=False),
        "0.00 0.00 0.00 open",
        "5084.95 411.88 5496.83",
    ),
    (
        case("wuerenlingen", 100, kind="multi-family"),
        "0.00 0.00 0.00 open",
        "16440.90 1331.71 17772.61",
    ),
    (
        case("wuerenlingen", 180, kind="commercial", kwh=300000, water=6500),
        "0.00 0.00 0.00 open",
        "24844.26 2012.39 26856.65",
    ),
    (
        case("wuerenlingen", 20, on=date(2015, 6, 1)),
        "0.00 0.00 0.00 open",
        "3458.90 276.71 3735.61",
    ),
    (case("rafz", 12, line=26), "20100.00 1385.10 21485.10", "3375.00 273.38 3648.38"),
    (case("rafz", 12, line=27), "20100.00 1385.10 21485.10 open", "3375.00 273.38 3648.38"),
    (case("rafz", 15), "20100.00 1385.10 21485.10", "4200.00 340.20 4540.20"),
    (case("rafz", 15.05), "20152.08 1389.32 21541.40", "4213.75 341.31 4555.06"),
    (
        case("rafz", 40, kind="multi-family", line=30),
        "42890.70 3231.15 46121.85",
        "11075.00 897.08 11972.08",
    ),
    (
        case("rafz", 115, kind="multi-family"),
        "72193.02 5604.63 77797.65",
        "31700.00 2567.70 34267.70",
    ),
    (
        case("rafz", 170, kind="commercial"),
        "56434.88 4328.23 60763.11",
        "46825.00 3792.83 50617.83",
    ),
    (
        case("rafz", 200, kind="commercial"),
        "65700.00 5078.70 70778.70",
        "55075.00 4461.08 59536.08",
    ),
    (
        case("staffelbach", 50, kind="multi-family"),
        "25350.00 2053.35 27403.35",
        "13500.00 1093.50 14593.50",
    ),
    (
        case("staffelbach", 50, kind="multi-family", new=True),
        "32500.00 2632.50 35132.50",
        "13500.00 1093.50 14593.50",
    ),
    (case("staffelbach", 8, new=True), "6500.00 526.50 7026.50", "2160.00 174.96 2334.96"),
    (case("staffelbach", 11), "6500.00 526.50 7026.50", "2970.00 240.57 3210.57"),
    (
        case("staffelbach", 14.5, hot_water=False, on=date(2022, 5, 1)),
        "7485.33 576.37 8061.70",
        "3132.00 241.16 3373.16",
    ),
]


def written(block):
    return f"{block.net} {block.vat} {block.gross}" + ("" if block.complete else " open")


@pytest.mark.parametrize(("calculate", "one_time", "yearly"), CASES)
def test_a_worked_case_holds_to_the_rappen(calculate, one_time, yearly):
    result = calculate()
    assert (written(result.one_time), written(result.yearly)) == (one_time, yearly)


def test_the_reference_agrees_with_the_worked_cases():
    for calculate, *expected in CASES:
        result = calculate()
        blocks = reference.blocks(result.network, result.building, result.date)
        for (_, *totals), text in zip(blocks, expected, strict=True):
            assert totals == [reference.F(figure) for figure in text.split()[:3]]
