"""The speed of an estimate, side by side with that of an earlier commit.

Each tree is timed in processes of its own, in turns and by CPU time, and the best round counts.
So the ratio holds on a busy machine too. To compare with another commit than the usual one:

    python -m tests.benchmarks.core COMMIT
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path

from tariffs import Building, load_tariffs
from tariffs.pricing import price

ROOT = Path(__file__).parents[2]
BASELINE = "04fbec0"
ROUNDS = 7
BUILDINGS = 2000
DAY = date(2026, 12, 21)
TIME_THIS_TREE = "--time-this-tree"


def buildings():
    """All different, from 0.1 to 200 kW. Making them is part of the time, as it is in a list."""
    for number in range(1, BUILDINGS + 1):
        yield Building(
            kind="multi-family",
            new=number % 2 == 0,
            hot_water=number % 3 > 0,
            kw=Decimal(number) / 10,
            line=Decimal(number % 50),
        )


def amounts_before_there_was_a_method(catalogue, network, building, on):
    tariff = catalogue.tariff(network, on)
    return price(tariff, building, on, catalogue.vat_rate(on), explained=False)


def seconds_each(calculate, network):
    began = time.process_time()
    for building in buildings():
        calculate(network, building, DAY)
    return (time.process_time() - began) / BUILDINGS


def time_this_tree():
    """The seconds that one call takes, with whichever `tariffs` this process has imported."""
    catalogue = load_tariffs()
    amounts = getattr(catalogue, "amounts", partial(amounts_before_there_was_a_method, catalogue))
    seconds = {}
    for network in catalogue.networks:
        seconds[f"{network}, whole estimates"] = seconds_each(catalogue.estimate, network)
        seconds[f"{network}, amounts alone"] = seconds_each(amounts, network)
    return seconds


def time_in_subprocess(tree):
    output = subprocess.check_output(
        [sys.executable, "-P", __file__, TIME_THIS_TREE],
        env={**os.environ, "PYTHONPATH": str(tree)},
    )
    return json.loads(output)


def best_times(trees):
    """For each tree, the best time of each measure."""
    best = {tree: {} for tree in trees}
    for _ in range(ROUNDS):
        for tree in trees:
            for measure, seconds in time_in_subprocess(tree).items():
                best[tree][measure] = min(seconds, best[tree].get(measure, seconds))
    return best


def extract(commit, folder):
    """Puts the commit's `tariffs` into the folder. False if git or the commit is not there."""
    try:
        archive = subprocess.check_output(
            ["git", "archive", commit, "tariffs"], cwd=ROOT, stderr=subprocess.DEVNULL
        )
    except (FileNotFoundError, subprocess.CalledProcessError):
        return False
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    return True


def compare_with(commit, folder):
    trees = [ROOT]
    if extract(commit, folder):
        trees.append(folder)
    else:
        print(f"No comparison with {commit}: git or that commit is not there.")
    best = best_times(trees)
    earlier = best.get(folder, {})
    for measure, seconds in best[ROOT].items():
        report = f"{measure}: {1 / seconds:.0f} a second"
        if measure in earlier:
            report += f", in {seconds / earlier[measure]:.2f} of the time at {commit}"
        print(report)


async def estimates(folder):
    compare_with(BASELINE, folder)


def main(argument=BASELINE):
    if argument == TIME_THIS_TREE:
        print(json.dumps(time_this_tree()))
        return
    with tempfile.TemporaryDirectory() as folder:
        compare_with(argument, Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
