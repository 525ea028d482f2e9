"""The stored screens and tabs, the expected amounts, and ways to look at what arrives."""

import io
import json
from pathlib import Path

import aiohttp
from pypdf import PdfReader

from tests.support.visitor import Visitor

STORED = Path(__file__).parents[1] / "3-in-use"
SCREENS = json.loads((STORED / "screens.json").read_text("utf-8"))
BROWSERS = json.loads((STORED / "browsers.json").read_text("utf-8"))
SITE = "https://waerme.invalid"

# Endingen, with 8.1 % VAT.
FEE_12_KW = "CHF 10'239.23"  # 6'400 + 256 × 12
FEE_14_KW = "CHF 10'792.70"  # 6'400 + 256 × 14
FEE_15_KW = "CHF 11'069.44"  # 6'400 + 256 × 15
FEE_WITH_DRILLING = "CHF 10'725.68"  # 6'400 + 256 × 12 + 450
YEARLY = "CHF 2'702.81"  # 772.29 + 24'000 kWh × 7.2 Rp.
YEARLY_FROM_APRIL = "CHF 2'936.31"  # at 8.1 Rp.
YEARLY_FROM_JULY = "CHF 3'014.14"  # at 8.4 Rp.
# Rafz, at 8 kW: (16'800 + 300) × 1.081 + 3'000, and (760 + 20'160 kWh × 9 Rp. + 75) × 1.081.
RAFZ_FEE = "CHF 21'485.10"
RAFZ_YEARLY = "CHF 2'864.00"
# Würenlingen, with 8.1 % VAT.
OFFERED_PRICE = "CHF 15'674.50"  # the clerk's 14'500
RISE = "+CHF 700.49"  # 24'000 kWh × (9 − 6.3) Rp.


class Tab(Visitor):
    """A browser's tab. `press`, `fill` and `follow` act on the page that the release sent."""

    def __init__(self, origin, stored):
        super().__init__(origin, Cookie=stored["cookie"])
        self.stored = stored

    async def reload(self):
        return await self.open(self.stored["path"])

    async def follow(self, label):
        return await self.open(self.stored["links"][label])

    async def press(self, label):
        [form] = [form for form in self.stored["forms"] if label in form["buttons"]]
        fields = form["hidden"] | {"action": form["buttons"][label]}
        return await self.request("POST", form["action"], data=fields)

    async def fill(self, name, value, file=None):
        [form] = [form for form in self.stored["forms"] if name in form["inputs"]]
        fields = aiohttp.FormData(form["hidden"] | {name: value})
        if file:
            fields.add_field("file", b"%PDF-1.4 Neu", filename=file)
        return await self.request("POST", form["action"], data=fields)


def news(person):
    """Return the messages that have arrived since the upgrade."""
    return [message for message in person.seen if message.id >= SCREENS["next_message_id"]]


def card(chat, reference):
    return chat.find(f"📋 {reference}")


def own_form(clerk):
    """Return the newest message of this clerk's form, among those of their colleagues."""
    return clerk.find(f"· {clerk.user['first_name']}\n")


async def confirm(clerk):
    return await clerk.tap("✅", on=own_form(clerk))


def mails_to(mails, name):
    return [mail for recipients, mail, _ in mails if recipients == [f"{name}@example.org"]]


def text_of(mail):
    return mail.get_body(("plain",)).get_content()


def pdf_text(content):
    pages = PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def assert_has(text, *parts):
    assert [part for part in parts if part not in text] == [], text
