"""A made-up canton: importing it, finding addresses, and pricing lists."""

import csv
import random
import subprocess
import sys
import time
from decimal import Decimal
from statistics import median

from bot.buildings.register import register_of
from tariffs import Building, load_tariffs
from tests.support.register import NAMES, house, village_map

_SYLLABLES = ["mühle", "berg", "ried", "matt", "hof", "linden", "sonn", "halden", "bach", "feld"]
_SYLLABLES += ["ober", "stein", "wies", "eich"]
_ENDS = ["strasse", "weg", "gasse"]
# The download has 47, 17 and 15 columns, and about two dwellings a building.
_WIDTHS, _ROWS = (47, 17, 15), (1, 1, 2)
_MEASURED = """import sys, time; from bot.cli import execute
began = time.perf_counter(); assert not execute(sys.argv[1:])
peak = open('/proc/self/status').read().split('VmHWM:')[1].split()[0]
print(time.perf_counter() - began, peak)"""


def _address(n):
    street = "".join(_SYLLABLES[n // 25 // 14**power % 14] for power in range(4))
    return f"{street.title()}{_ENDS[n // 25 % 3]} {n % 25 + 1}"


def _canton(folder, size):
    folder.mkdir()
    for table, name in enumerate(NAMES):
        with (folder / f"{name}.csv").open("w", encoding="utf-8") as file:
            for n in range(size):
                row = house(n + 1, _address(n), n % 500 * 9, n // 500 * 9)[table]
                row |= {f"X{i}": "7410" * (i % 2) for i in range(_WIDTHS[table] - len(row))}
                file.write(("\t".join(row) + "\n") * (n == 0))
                file.write(("\t".join(map(str, row.values())) + "\n") * _ROWS[table])
    return folder


def _run(folder, *arguments):
    """Seconds and megabytes, in a process of its own."""
    settings = {"FERNWAERME_DB": folder / "db", "FERNWAERME_TARIFFS": folder / "tariffs"}
    command = [sys.executable, "-c", _MEASURED, *map(str, arguments), "--network", "endingen"]
    done = subprocess.run(command, env=settings, capture_output=True, check=True)
    seconds, kilobytes = done.stdout.split()[-2:]
    return float(seconds), int(kilobytes) / 1000


def _importing(folder):
    canton, began = _canton(folder / "canton", 250_000), time.perf_counter()
    for name in NAMES:
        with (canton / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            for _ in csv.reader(file, delimiter="\t"):
                pass
    bare = time.perf_counter() - began
    seconds, megabytes = _run(folder, "buildings", "import", canton)
    print(f"Import of 250'000: {seconds:.1f} s, × {seconds / bare:.1f} of csv; {megabytes:.0f} MB")
    seconds, megabytes = _run(folder, "buildings", "map", village_map(folder / "map.json"))
    print(f"Their map: {seconds:.1f} s; {megabytes:.0f} MB")


def _finding(folder):
    _run(folder, "buildings", "import", _canton(folder / "town", 25_000))
    register, times = register_of(folder / "db", "endingen"), []
    for turn, n in enumerate(random.Random(1).sample(range(25_000), 400)):
        address = _address(n)
        typed = f"{address[:5]}{address[6:]}, 5304 Endingen" if turn % 2 else address.lower()
        began = time.perf_counter()
        assert n + 1 in [match.place.egid for match in register.find(typed)]
        times.append((time.perf_counter() - began) * 1000)
    # The first search reads the streets, and the first with a slip imports the fuzzy matcher.
    warming_up = sum(times[:2])
    times = times[2:]
    print(
        f"An address among 25'000, half with a slip: median {median(times):.1f} ms, "
        f"slowest {max(times):.1f} ms, the first two together {warming_up:.0f} ms"
    )


def _lists(folder):
    catalogue, began = load_tariffs(), time.perf_counter()
    for n in range(1, 10_001):
        figures = {"kw": Decimal(n) / 100, "line": Decimal(n % 50)}
        catalogue.estimate(
            "endingen", Building(kind="multi-family", new=False, hot_water=True, **figures)
        )
    core = 10_000 / (time.perf_counter() - began)
    for size in 10_000, 100_000:
        rows = (f"Haus {n};MFH;{n % 9999 / 100 + 1:.2f};{n % 50} m\n" for n in range(size))
        text = "Objekt;Gebäudeart;Leistung (kW);Leitung (m)\n" + "".join(rows)
        (file := folder / "list.csv").write_text(text, "cp1252")
        seconds, megabytes = _run(folder, "estimate-list", file, "--output", folder / "out.csv")
        rate = size / seconds
        print(
            f"A list of {size}: {rate:.0f}/s, × {rate / core:.2f} of the core; {megabytes:.0f} MB"
        )


async def register_and_lists(folder):
    for part in _importing, _finding, _lists:
        part(folder)
