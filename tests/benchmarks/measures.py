"""Readings that several benchmarks take. Memory and CPU come from Linux's /proc."""

import os
import re
from pathlib import Path
from statistics import median

from tests.support.people import Person, fill_in

ROUND_TRIP = 0.05


def peak_megabytes(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) / 1000


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


async def median_wait(server, chat_ids, pause=None):
    """In ms, from an owner's answer to the next message, one owner after the other."""
    waits = []
    for chat_id in chat_ids:
        waits += await fill_in(Person(server, chat_id), pause=pause)
    return median(waits) * 1000
