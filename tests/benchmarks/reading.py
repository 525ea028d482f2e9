"""How long the dialogue takes over a typed message, reply included."""

import time
from pathlib import Path
from statistics import median

from bot.dialogue import engine
from bot.messaging.incoming import Typed
from tests.bot.dialogue.sentence_table import opened, rows

_TABLE = Path(__file__).parents[1] / "bot/dialogue/sentences.tsv"


def _milliseconds(step, text):
    times = []
    for _ in range(3):
        _, turn = opened(step)
        began = time.perf_counter()
        engine.respond(turn, engine.interpret(turn, Typed(text)))
        times.append(time.perf_counter() - began)
    return min(times) * 1000


async def messages(_):
    times = sorted(_milliseconds(step, text) for step, _, text, _ in rows(_TABLE))
    typical, slow = median(times), times[-len(times) // 20]
    print(f"A sentence: median {typical:.2f} ms, 19 in 20 under {slow:.2f} ms")
    for name, part in (
        ("known words", "wir haben ein Haus, "),
        ("unknown words", "Xylophonik Quarzuhr "),
    ):
        sizes = (f"{n}: {_milliseconds('load', (part * 400)[:n]):.1f} ms" for n in (400, 4000))
        print(f"Characters of {name}:", ", ".join(sizes))
