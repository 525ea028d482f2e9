import asyncio
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import buildings, conversations, core, notices, reading, scale, web

BENCHMARKS = {
    "core": core.estimates,
    "reading": reading.messages,
    "crowd": conversations.crowd,
    "lone": conversations.lone,
    "web": web.visitors,
    "buildings": buildings.register_and_lists,
    "scale": scale.large_database,
    "notices": notices.broadcast,
}

for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n== {name}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(BENCHMARKS[name](Path(folder)))
