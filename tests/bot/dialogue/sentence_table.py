"""Plays one row of a table of sentences, and says whether it was understood, asked or misread.

Run it with such a table as its argument to see the rows that are not understood.
"""

import sys
from collections import Counter
from decimal import Decimal
from functools import cache
from pathlib import Path

from bot.channels.commands import OWNERS
from bot.dialogue import engine
from bot.dialogue.questions.contact_questions import split_contact
from bot.dialogue.state import Conversation
from bot.dialogue.turn import Turn
from bot.messaging.actions import Command
from bot.messaging.incoming import Typed
from bot.settings import Settings
from locales.translator import translator
from tariffs import load_tariffs
from tests.support.installation import NOW

_HOUSE = {"network": "endingen", "kind": "single-family", "age": "existing", "hot_water": "yes"}
_OIL = _HOUSE | {"load": "", "basis": "oil", "quantity": "2400 l", "made_hot_water": "yes"}
_PRICED = _HOUSE | {"load": "12 kW", "line": "18 m"}
BEFORE = {
    **{step: dict(list(_PRICED.items())[:n]) for n, step in enumerate([*_PRICED, "estimate"])},
    **{step: dict(list(_OIL.items())[:n]) for n, step in ((5, "basis"), (6, "quantity"))},
    "area": _HOUSE | {"load": "", "basis": "area"},
    "fuel_cost": _OIL | {"own_load": "8.0 kW estimated", "line": "18 m"},
    "name": _PRICED,
    "address": _PRICED | {"name": "Anna Muster"},
    "contact": _PRICED | {"name": "Anna Muster", "address": "Musterweg 1"},
    "to_kw": {"network": "endingen", "from_kw": "20 kW"},
    "connected": {"network": "endingen"},
}
# What each answer has, in Endingen's regulation or in the bot's own words.
_SIGNS = {
    "term": "§ 19",
    "payment": "§ 51",
    "ownership": "§ 21–24",
    "papers": "§ 12, § 13",
    "decision": "§ 58",
    "meter": "§ 35",
    "sale": "(§ 20)",
    "privacy": "🔒",
    "subsidies": "energiefranken.ch",
    "prices": "Preise in Endingen",
    "customer": "Kündigung",
}
_catalogue = cache(load_tariffs)


def opened(step):
    """A form at that step, and its turn. Replies are in German, whatever is typed."""
    settings = Settings(_env_file=None, operator_contact="werk@example.org")
    world = {"now": NOW, "settings": settings, "catalogue": _catalogue(), "commands": OWNERS}
    turn = Turn(
        conversation=Conversation(), tr=translator("de"), networks=_catalogue().networks, **world
    )
    form = None
    if step != "first":
        goal = {"to_kw": "capacity", "connected": "termination"}.get(step, "inquiry")
        form = turn.new_form(goal, None)
        form.answers, form.inquiring = dict(BEFORE[step]), step in ("name", "address", "contact")
        form.focus = step if step == "fuel_cost" else None
        setattr(turn.conversation, "form" if goal == "inquiry" else "side", form)
        turn.show()
        turn.replies.clear()
    return form, turn


def play(step, text):
    """The form, its answers before, and the turn."""
    form, turn = opened(step)
    if isinstance(event := engine.interpret(turn, Typed(text)), Command):
        next(command for command in OWNERS if command.name == event.name).handler(
            turn, event.argument
        )
    else:
        engine.respond(turn, event)
    return form or turn.form, BEFORE.get(step, {}), turn


def _plain(question, answer):
    if question == "connected":
        first, _, last = answer.partition("/")
        return first if not last else first[:7] if first[:7] == last[:7] else first[:4]
    if question == "contact":
        return " ".join(filter(None, split_contact(answer)[:2]))
    if question in ("name", "address"):
        return answer
    return answer.split()[0] if answer else "?"


def taken(form, before):
    """All that now counts without a further question."""
    if not form:
        return {}
    found = {q: _plain(q, a) for q, a in form.answers.items() if before.get(q) != a}
    for question, said in form.said.items():
        if said.sure and len(said.values) < 2:
            found[question] = (
                f"{said.values[0].normalize():f}" if said.values else said.choice or "?"
            )
    return found


def _topic(turn):
    reply = turn.replies[0]
    shown = f"{reply} {[button.label for row in reply.buttons for button in row]}"
    if "keine Antwort" in shown:
        return "none"
    if "Für welches" in shown:  # the network is asked first
        command = reply.buttons[0][0].action
        return "prices" if command.name == "tarif" else command.argument.split()[1]
    person = "person" if "werk@example.org" in reply.lead + reply.text else None
    return next((topic for topic, sign in _SIGNS.items() if sign in shown), person)


def verdict(step, text, outcome):
    """One of: right; asked, though plain; unhelped, without the likely reading; misread."""
    form, before, turn = play(step, text)
    got = taken(form, before)
    if outcome.startswith("topic="):
        return "misread" if got else "right" if _topic(turn) == outcome[6:] else "asked"
    if outcome.startswith("ask"):
        numbers = {q for q, v in got.items() if v[0].isdigit()}
        if step in got or numbers:
            return "misread"
        likely = {Decimal(value) for value in outcome.split()[1:]}
        offered = {
            Decimal(d.split()[0])
            for d in (form.doubts if form else [])
            if d[:1].isdigit() and "-" not in d
        }
        return "right" if likely <= offered else "unhelped"
    wanted = (
        {step: outcome[1:]} if outcome[0] == "=" else dict(p.split("=") for p in outcome.split())
    )
    wanted = {q: v for q, v in wanted.items() if q not in before or _plain(q, before[q]) != v}
    if {"quantity", "area"} & wanted.keys():  # these follow from litres or square metres
        got = {
            q: v
            for q, v in got.items()
            if q in wanted or (q, v) not in (("load", "?"), ("basis", "oil"), ("basis", "area"))
        }
    if any(wanted.get(question) != value for question, value in got.items()):
        return "misread"
    return "right" if got == wanted else "asked"


def rows(path):
    lines = Path(path).read_text("utf-8").splitlines()
    return [line.split("\t") for line in lines if line and not line.startswith("#")]


if __name__ == "__main__":
    tally = Counter()
    for step, _, text, outcome in rows(sys.argv[1]):
        found = verdict(step, text, outcome)
        tally[outcome[:3] if outcome.startswith(("ask", "topic")) else "plain", found] += 1
        if found != "right":
            form, before, turn = play(step, text)
            print(found, step, text, outcome, taken(form, before), sep=" | ")
    print(*sorted(tally.items()), sep="\n")
