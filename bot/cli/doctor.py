"""doctor: checks the installation, and says how to mend what is wrong."""

import shutil
from collections.abc import AsyncIterator

from bot.app import App, open_app
from bot.cli import console
from bot.cli.console import Language
from bot.delivery import reachability
from bot.documents.logo import read_logo
from bot.documents.revision_text import confirmation_due
from bot.inquiries import networks
from bot.settings import EVERY_NETWORK, Settings, setting_slips
from locales.translator import Translator
from storage import meta, outbox, staff
from tariffs.check import check
from tariffs.problems import Phrase, Problem, unknown_name

Findings = AsyncIterator[Phrase]

_LOW_DISK_MB = 200
_LATE_SECONDS = 600
_WEB_LOGO_KB = 30


class Fine(Phrase):
    """Shown with ✓. A Problem is shown with ✗, and any other Phrase as a warning."""


_MARKS = {Fine: "✓", Problem: "✗"}


def _warning(text: Phrase) -> Phrase:
    return Phrase(text.template, **text.arguments)


async def _settings(settings: Settings) -> Findings:
    for slip in setting_slips():
        yield _warning(slip)
    if settings.operator_name and settings.operator_contact:
        yield Fine("Operator: {name}", name=settings.operator_name)
    else:
        yield Phrase(
            "The privacy notice lacks the operator. Set FERNWAERME_OPERATOR_NAME and "
            "FERNWAERME_OPERATOR_CONTACT."
        )


async def _logo(settings: Settings) -> Findings:
    if logo := read_logo(settings.operator_logo):
        yield Fine("Logo: {path}", path=str(settings.operator_logo))
    if logo and settings.web_port and len(logo.content) > _WEB_LOGO_KB * 1000:
        yield Phrase("The logo has over {size} kB, and slows the web site down.", size=_WEB_LOGO_KB)


async def _web(settings: Settings) -> Findings:
    if settings.web_port and settings.web_url.startswith("https:"):
        yield Fine("Web site: {address}", address=settings.web_address)
    elif settings.web_port:
        yield Phrase(
            "Links to the web site read {address}. For the public, set FERNWAERME_WEB_URL to its "
            "https address.",
            address=settings.web_address,
        )


async def _tariffs(app: App) -> Findings:
    catalogue = app.tariffs.catalogue
    async with app.database.reader() as db:
        problems = [*app.tariffs.problems, *await networks.left_behind(app, db)]
    for problem in problems:
        yield problem
    for warning in app.tariffs.warnings:
        yield _warning(warning)
    if any(problem.file in catalogue.files for problem in app.tariffs.broken):
        yield Phrase("To get the last good version back, run: fernwaerme tariffs recover")
    for network in app.settings.served(catalogue):
        versions = catalogue.versions(network)
        last = versions[-1]
        own = (t for t in versions if t.file in catalogue.files and t.is_version)
        if any(finding.error for tariff in own for finding in check(catalogue, tariff)):
            yield Problem(
                "{network}: The tariff has errors. Run: fernwaerme tariffs check", network=network
            )
        elif not app.tariffs.problems:
            yield Fine(
                "Tariff of {network}: last changed as of {date}",
                network=network,
                date=last.valid_from,
            )
        if request := confirmation_due(catalogue, network, app.today):
            yield request


async def _token(settings: Settings) -> Findings:
    from bot.channels.telegram.client import ask, own_username
    from bot.channels.telegram.webhook import webhook_fault

    if settings.web_port and not settings.token:
        yield Fine("There is no token, so the web site runs without Telegram.")
        return
    yield Fine("Token: it belongs to @{name}", name=await own_username(settings))
    if settings.webhook_url:
        info = await ask(settings, "getWebhookInfo")
        if fault := webhook_fault(info, settings.webhook_url):
            yield fault if info.get("url") else _warning(fault)
        else:
            yield Fine("Webhook: Telegram reports no fault")


async def _mail(settings: Settings) -> Findings:
    from aiosmtplib import SMTPException

    from bot.channels.mail import cause_of, client, envelope

    if not settings.smtp_host:
        off = Fine(
            "E-mail (SMTP) is off. To turn it on, set FERNWAERME_SMTP_HOST and FERNWAERME_MAIL_TO."
        )
        yield _warning(off) if settings.mail_to else off
        return
    try:
        async with client(settings) as smtp:
            yield Fine("E-mail: the SMTP server {host} answers", host=settings.smtp_host)
            for address in dict.fromkeys(settings.mail_to.values()):
                try:  # all of sending but the mail itself
                    sender, recipient = envelope(settings, address)
                    how = "ascii" if (sender + recipient).isascii() else "utf-8"
                    await smtp.mail(sender, options=["SMTPUTF8"] * (how != "ascii"), encoding=how)
                    await smtp.rcpt(recipient, encoding=how)
                except (SMTPException, ValueError) as error:
                    yield Problem(
                        "E-mail: the server takes none for {address} ({why}). Check "
                        "FERNWAERME_MAIL_TO and FERNWAERME_MAIL_FROM.",
                        address=address,
                        why=cause_of(error),
                    )
                await smtp.rset()
    except (SMTPException, OSError, ValueError) as error:
        yield Problem(
            "E-mail: the SMTP server fails ({why}). Check FERNWAERME_SMTP_HOST, _PORT, "
            "_SECURITY, _USER and _PASSWORD.",
            why=type(error).__name__,
        )


async def _database(app: App) -> Findings:
    path = app.settings.db
    async with app.transaction() as tx:
        await meta.put(tx.db, "checked", "1")  # proves that it can be written
    async with app.database.reader() as db:
        sound = await meta.integrity(db) == "ok"
        aside = [item for item in await outbox.troubled(db) if item.failure]
        oldest = [
            await outbox.oldest(db, channel) for channel in ("telegram", "mail", "web", "post")
        ]
    if sound:
        yield Fine("Database: {path}", path=str(path))
    else:
        yield Problem("The database is damaged. Restore a backup.")
    if shutil.disk_usage(path.parent).free < _LOW_DISK_MB * 1_000_000:
        yield Phrase("Less than {size} MB of disk space is left. Free some.", size=_LOW_DISK_MB)
    if any(since and since < tx.timestamp - _LATE_SECONDS for since in oldest):
        yield Phrase(
            "Messages or e-mails have been waiting for a while. Is «fernwaerme run» running?"
        )
    if aside:
        causes = ", ".join(sorted({item.failure or "" for item in aside}))
        yield Phrase(
            "Messages set aside: {n} ({why}). Mend the cause, then run: fernwaerme resend",
            n=len(aside),
            why=causes,
        )


async def _staff(app: App) -> Findings:
    settings = app.settings
    for name in settings.mail_to.keys() - {EVERY_NETWORK, *app.tariffs.catalogue.networks}:
        yield unknown_name(name, app.tariffs.catalogue.networks).at("FERNWAERME_MAIL_TO")
    async with app.database.reader() as db:
        bound = await staff.chats(db)
        obstacles = await reachability.obstacles(db, settings, app.clock().timestamp())
        reached = {network: await staff.reachable(db, network) for network in app.networks}
    for obstacle in obstacles:
        yield obstacle
    for network in app.networks:
        titles = [chat.title for chat in bound if chat.network == network]
        if reached[network]:
            yield Fine(
                "Staff chat of {network}: {titles}", network=network, titles=", ".join(titles)
            )
        elif not titles:
            yield Phrase(
                "{network} has no staff chat. Run: fernwaerme staff invite {network}",
                network=network,
            )
        if settings.smtp_host and not settings.mail_address(network):
            yield Phrase(
                "{network} has no e-mail address. Set FERNWAERME_MAIL_TO.", network=network
            )


async def _installation(settings: Settings) -> Findings:
    console.refuse_old_sqlite()
    async with open_app(settings, to_serve=False) as app:
        for examination in _database, _staff, _tariffs:
            async for finding in examination(app):
                yield finding


async def _examine(tr: Translator, settings: Settings) -> bool:
    healthy = True
    for examination in _token, _installation, _mail, _web, _settings, _logo:
        try:
            async for finding in examination(settings):
                print(_MARKS.get(type(finding), "!"), tr.write(finding), flush=True)
                healthy &= not isinstance(finding, Problem)
        except Problem as problem:
            print("✗", tr.write(problem), flush=True)
            healthy = False
    return healthy


async def doctor(lang: Language = None) -> None:
    """Check token, database, staff chats, tariffs, e-mail and the operator's details."""
    session = console.begin(lang, names_slips=True)
    if not await _examine(session.tr, session.settings):
        raise Problem("Something needs mending: see the lines marked ✗.")
