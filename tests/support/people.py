"""Somebody in a Telegram chat with the bot."""

import time
from itertools import count

from tests.support.telegram_server import BOT, chat_json

TO_ESTIMATE = ("Einfamilienhaus", "Bestehendes Gebäude", "Mit Warmwasser")
_ids = count(1)


class Person:
    """The `send_…` methods only push an update; the others also wait for the bot to be done."""

    def __init__(self, server, chat_id, name="Anna Muster", language="de", settle=None):
        self.server = server
        self.chat_id = chat_id
        self.address = f"telegram:{chat_id}"
        self.user = {"id": abs(chat_id), "is_bot": False, "first_name": name}
        self.user |= {"language_code": language} if language else {}
        self._settle = settle
        self.toast = None

    @property
    def seen(self):
        """All that the bot has sent to the chat, also what it has deleted since."""
        return self.server.chats[self.chat_id]

    @property
    def visible(self):
        return [shown for shown in self.seen if not shown.deleted]

    @property
    def last(self):
        """The newest message, but for a reminder: that comes by the clock, between any two."""
        return next(shown for shown in reversed(self.visible) if not shown.text.startswith("⏰"))

    def find(self, text):
        """The newest message that has this text."""
        return next(shown for shown in reversed(self.visible) if text in shown.text)

    def send_message(self, reply_to=None, kind="message", **content):
        message = {"message_id": next(self.server.message_ids), "date": int(time.time())}
        message |= {"chat": chat_json(self.chat_id), "from": self.user, **content}
        if reply_to:
            message["reply_to_message"] = reply_to.json()
        return self.server.push(**{kind: message})

    def send_text(self, text, **how):
        if text.startswith("/"):
            name = text.split()[0]
            if self.chat_id < 0 and not self.seen and "@" not in name:  # as picked from the menu
                text = text.replace(name, name := f"{name}@{BOT['username']}", 1)
            command = {"type": "bot_command", "offset": 0, "length": len(name)}
            how["entities"] = [command, *how.get("entities", [])]
        return self.send_message(text=text, **how)

    def button(self, label, shown=None):
        for message in [shown] if shown else reversed(self.visible):
            for text, data in message.buttons.items():
                if label in text:
                    return message, data
        raise AssertionError(f"No button «{label}» under: {(shown or self.last).text}")

    def send_tap(self, shown, data):
        query_id = str(next(_ids))
        self.server.toasts[query_id] = None
        query = {"id": query_id, "from": self.user, "chat_instance": "1", "data": data}
        message = shown.json() | {"chat": chat_json(self.chat_id)}
        self.server.push(callback_query=query | {"message": message})
        return query_id

    def send_file(self, name=None, size=1000, mime_type="application/pdf", content=None, **how):
        """A document, or without a name a photo."""
        file = {"file_id": f"file{next(_ids)}", "file_unique_id": "u", "file_size": size}
        self.server.files[file["file_id"]] = "document" if name else "photo"
        self.server.contents[file["file_id"]] = content
        if name:
            self.send_message(document=file | {"file_name": name, "mime_type": mime_type}, **how)
        else:
            self.send_message(photo=[file | {"width": 800, "height": 600}], **how)

    def send_recording(self, kind, **how):
        file = {"file_id": f"file{next(_ids)}", "file_unique_id": "u", "duration": 2}
        self.server.files[file["file_id"]] = kind
        self.send_message(**{kind: file}, **how)

    async def edit(self, update, **changes):
        """Without changes, it is what a reaction can cause."""
        self.server.push(edited_message=update["message"] | changes)
        return await self.settled()

    async def settled(self):
        await self._settle()
        return self.last if self.seen else None

    async def say(self, *texts, **how):
        for text in texts:
            self.send_text(text, **how)
            await self._settle()
        return self.last if self.seen else None

    async def answer(self, *texts):
        """As a clerk does in a group: each as a reply to the question of their own form."""
        for text in texts:
            await self.say(text, reply_to=self.find(f"· {self.user['first_name']}\n"))
        return self.last

    async def press(self, shown, data):
        query_id = self.send_tap(shown, data)
        await self._settle()
        self.toast = self.server.toasts[query_id]
        return self.last if self.seen else None

    async def tap(self, *labels, on=None):
        for label in labels:
            await self.press(*self.button(label, on))
        return self.last

    async def estimate(self, network="endingen", kw="12", line="18"):
        await self.say(f"/start {network}")
        await self.tap(*TO_ESTIMATE)
        return await self.say(kw, line)

    async def summary(self, network="endingen", name="Anna Muster", address="Musterweg 1", **house):
        await self.estimate(network, **house)
        await self.tap("Anfrage stellen")
        return await self.say(name, address, "anna@example.ch")

    async def inquire(self, *arguments, **answers):
        await self.summary(*arguments, **answers)
        return await self.tap("Absenden")


def main_path(name="Anna Muster"):
    """What an owner does at each step, and what the bot's next message has."""
    return (
        ("/start endingen", "Frage 1"),
        ("[Einfamilienhaus", "Frage 2"),
        ("[Bestehendes Gebäude", "Frage 3"),
        ("[Mit Warmwasser", "Frage 4"),
        ("12", "Frage 5"),
        ("18", "Schätzung"),
        ("[Anfrage stellen", "Schritt 1"),
        (name, "Schritt 2"),
        ("Musterweg 1", "Schritt 3"),
        ("anna@example.ch", "Stimmt alles"),
        ("[Absenden", "Referenz"),
    )


async def fill_in(person, name="Anna Muster", pause=None):
    """Give each answer once, as soon as its question is there. Returns the waits, in seconds."""
    waits = []
    for action, expected in main_path(name):
        known, began = len(person.seen), time.perf_counter()
        if action[0] == "[":
            person.send_tap(*person.button(action[1:]))
        else:
            person.send_text(action)
        while (
            expected not in (shown := await person.server.message_after(person.chat_id, known)).text
        ):
            known += 1  # a message that was in flight at a crash may come twice
        waits.append(shown.at - began)
        if pause:
            await pause()
    return waits
