"""Whole conversations, kept as text that anyone can read.

In a transcript, `anna> 12` is typed, `anna> [PDF]` is a tap, `team> ^ text` replies to the last
card, `team> ↩ text` to a form, and `$ …` is a command line.
All else is what the bot sends; `make transcripts` rewrites it.
What is folded away stands behind ┊. Each step of a staff's form deletes the one before.
These files guard the wording. The amounts are tested elsewhere, against the regulations.
"""

import asyncio
import re
import shlex
from pathlib import Path

import pytest

from tests.support.installation import until

TRANSCRIPTS = sorted(Path(__file__).parent.glob("*.txt"))
_INPUT = re.compile(r"(\w+)(?:\((\w+)\))?> (.*)")


def _written(who, shown, edited):
    folded = shown.text.removeprefix(shown.unfolded).strip()
    folded = folded and "\n".join(f"┊ {line}" for line in folded.split("\n"))
    text = "\n".join(filter(None, (shown.file and f"📎 {shown.file}", shown.unfolded, folded)))
    rows = [" ".join(f"[{button['text']}]" for button in row) for row in shown.keyboard]
    head = f"    ┌ to {who}" + (", in place" if edited else "")
    return [head, *(f"    │ {line}".rstrip() for line in text.split("\n") + rows)]


class Stage:
    def __init__(self, bot, cli):
        self.bot, self.cli = bot, cli
        self.people, self.known = {}, {}

    async def play(self, line):
        if line.startswith("$ "):
            outcome = await asyncio.to_thread(self.cli, "", *shlex.split(line)[2:])
            assert outcome.status == 0, outcome.err
            await until(lambda: self.bot.sql("SELECT 1 FROM notices WHERE previewed != ''"))
            return
        who, language, text = _INPUT.fullmatch(line).groups()
        if who == "team" and who not in self.people:
            self.people[who] = await self.bot.staff(text.split()[1])
            return
        if who not in self.people:
            self.people[who] = self.bot.owner(language=language or "de")
        person = self.people[who]
        if text.startswith("["):
            await person.tap(text.strip("[]"))
        elif text.startswith("↩ "):
            await person.answer(text[2:])
        elif text.startswith("^ "):
            await person.say(text[2:], reply_to=person.find("📋"))
        else:
            await person.say(text)

    async def news(self):
        going = "SELECT 1 FROM notices WHERE state IN ('approved', 'sending')"
        await until(lambda: not self.bot.sql(going) and not self.bot.sql("SELECT 1 FROM outbox"))
        lines = []
        for who, person in self.people.items():
            for shown in person.seen:
                if self.known.get(shown.id) != shown.text and not (
                    shown.edits and "📋" not in shown.text
                ):
                    lines += _written(who, shown, shown.id in self.known)
                self.known[shown.id] = shown.text
        return lines


@pytest.mark.parametrize("path", TRANSCRIPTS, ids=lambda path: path.stem)
async def test_the_conversation_goes_as_recorded(path, bot, cli, request):
    recorded = path.read_text("utf-8")
    stage, lines = Stage(bot, cli), []
    for line in recorded.splitlines():
        if line.startswith("#"):
            lines.append(line)
        elif line and not line.startswith(" "):
            await stage.play(line)
            lines += ["", line, *await stage.news()]
    played = re.sub(r"(?<=\d{4}) \d\d:\d\d", " 10:00", "\n".join(lines) + "\n")
    if request.config.getoption("--refresh-transcripts"):
        path.write_text(recorded := played, "utf-8")
    assert played == recorded
