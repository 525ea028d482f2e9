"""Owners and staff at random, with old buttons and commands at any moment.

Each text is unique and begins with its author's mark, so that it can be traced.
"""

import random

import pytest

OWNERS_COMMANDS = ["/start", "/status", "/hilfe", "/abbrechen", "/weiter", "/zurueck", "/kunde"]
STAFFS_COMMANDS = ["/offen", "/suche Muster", "/zahlen", "/tarif", "/unsinn", "/erfassen"]
_LEFT_OUT = ("PDF", "löschen", "Ja, ", "Offerte senden")  # slow; or it would end the trace


class Walk:
    def __init__(self, chance, owners, clerks):
        self.chance, self.owners, self.clerks = chance, owners, clerks
        self.allowed = {}
        """By text, the chats that may show it."""

    def text(self, *chats):
        text = f"Spur{len(self.allowed)}x"
        self.allowed[text] = {person.chat_id for person in chats}
        return text

    async def says(self, person, text, **how):
        before = len(person.seen)
        await person.say(text, **how)
        assert len(person.seen) > before, f"no word on {text}"
        return person.last.text

    async def taps(self, person):
        recent = person.seen[-self.chance.choice([1, 1, 4, 99]) :]
        buttons = [
            (s, d)
            for s in recent
            for t, d in s.buttons.items()
            if not any(w in t for w in _LEFT_OUT)
        ]
        if buttons:
            await person.press(*self.chance.choice(buttons))

    def reached(self, text, people):
        return any(text in shown.text for person in people for shown in person.seen)

    async def owner(self):
        owner, roll = self.chance.choice(self.owners), self.chance.random()
        if roll < 0.35:
            await self.taps(owner)
        elif roll < 0.55:
            await self.says(owner, self.chance.choice(OWNERS_COMMANDS))
        else:
            text = self.text(owner, *self.clerks.values())
            quoted = self.chance.choice(owner.seen[-6:]) if roll > 0.85 else None
            answer = await self.says(owner, text, reply_to=quoted)
            if "Ist das eine Nachricht" in answer or "Zu welcher" in answer:
                question = owner.last
                await self.says(owner, self.chance.choice(["/status", "/hilfe", "/start"]))
                answer = (await owner.press(question, next(iter(question.buttons.values())))).text
                assert "weitergeleitet" in answer
            if "weitergeleitet" in answer:
                clerk = self.clerks[answer.split("(")[1][:3]]
                assert self.reached(text, [clerk])
                self.allowed[text] = {owner.chat_id, clerk.chat_id}

    async def clerk(self, owner_of):
        clerk, roll = self.chance.choice(list(self.clerks.values())), self.chance.random()
        if roll < 0.3:
            await self.taps(clerk)
        elif roll < 0.45:
            await self.says(clerk, self.chance.choice(STAFFS_COMMANDS))
        else:
            quoted = self.chance.choice(clerk.seen)
            owner = owner_of.get(quoted.text[2:15]) if quoted.text[:1] in "📋💬" else None
            is_note = roll > 0.85
            text = self.text(clerk, *([owner] if owner and not is_note else []))
            answer = await self.says(clerk, "/notiz " * is_note + text, reply_to=quoted)
            assert (
                ("weitergeleitet" in answer)
                == self.reached(text, self.owners)
                == bool(owner and not is_note and "ein Formular offen" not in answer)
            )


@pytest.mark.parametrize("seed", range(3))
async def test_no_text_is_dropped_without_a_word_and_none_reaches_the_wrong_chat(bot, seed):
    clerks = {"END": await bot.staff("endingen"), "RAF": await bot.staff("rafz")}
    owners = [bot.owner() for _ in range(3)]
    for owner, network in zip(
        [*owners, owners[0]], ["endingen", "endingen", "rafz", "rafz"], strict=True
    ):
        await owner.inquire(network)
    walk, by_chat = Walk(random.Random(seed), owners, clerks), {o.address: o for o in owners}
    for _ in range(200):
        if walk.chance.random() < 0.6:
            await walk.owner()
        else:
            stored = bot.sql("SELECT reference, chat FROM inquiries")
            await walk.clerk({reference: by_chat[chat] for reference, chat in stored})
    for chat_id, seen in bot.server.chats.items():
        shown = " ".join(message.text for message in seen)
        assert [t for t, chats in walk.allowed.items() if t in shown and chat_id not in chats] == []
        assert "Entschuldigung" not in shown
