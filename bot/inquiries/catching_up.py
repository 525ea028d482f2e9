"""Brings a restored database in line with what has happened since its backup."""

import sqlite3
from collections.abc import Awaitable
from typing import TypeVar

from bot.app import Transaction
from bot.delivery import cards, to_staff
from bot.inquiries import erasing
from bot.messaging.messages import Retraction, peek
from storage import inquiries, restoring
from storage.database import rows
from tariffs.problems import Phrase

T = TypeVar("T")


async def catch_up(tx: Transaction, *, old_is_attached: bool) -> list[Phrase]:
    """Returns what the operator has to know. Staff are told of their own inquiries."""
    db, whole = tx.db, old_is_attached

    async def read(step: Awaitable[T], otherwise: T) -> T:
        nonlocal whole
        try:
            return await step
        except sqlite3.DatabaseError:
            whole = False
            return otherwise

    same = await read(restoring.is_same_installation(db), False)
    for statement in restoring.FROM_ANY + restoring.FROM_SAME_INSTALLATION * same:
        await read(rows(db, statement), [])
    for chat in await restoring.erased_chats(db):
        own = await inquiries.of_chat(db, chat)
        untold = [inquiry for inquiry in own if not await inquiries.was_erased(db, inquiry.id)]
        await erasing.erase_owner(tx, chat, untold)
    for number in await restoring.erased_inquiries(db):
        if erased := await inquiries.by_id(db, number):
            await erasing.erase_inquiry(tx, erased, "", again=True)
    for to, payload in await read(restoring.unsent_to_staff(db), []):
        if isinstance(message := peek(payload), Retraction):
            await tx.send(to, message)
    await restoring.void_invitations(db)
    tx.erased = True
    if twice := await read(restoring.given_twice(db), []):
        clash = Phrase(
            "These references were given out twice, and now mean the earlier inquiry: {references}",
            references=", ".join(twice),
        )
        await to_staff.alert(tx, None, clash)
    report = [clash] if twice else []
    report += await _gaps(
        tx, await read(restoring.missing(db), []), await read(restoring.outdated(db), [])
    )
    if count := await read(restoring.missing_subscriptions(db), 0):
        report.append(Phrase("Subscriptions that are missing: {n}", n=count))
    for number in await restoring.stop_notices(db):
        report.append(Phrase("Notice no. {id} was going out, and is stopped.", id=str(number)))
    if not (whole and same):
        unknown = Phrase(
            "A backup has been restored, and I cannot tell all that happened after it. Later "
            "inquiries are missing, and their references may be given out again: note their cards "
            "down. Deleted data and ended subscriptions may be back, and a draft may have been "
            "sent already."
        )
        await to_staff.alert(tx, None, unknown)
        report.append(unknown)
    return report


async def _gaps(
    tx: Transaction, missing: list[tuple[str, str]], outdated: list[tuple[str, str]]
) -> list[Phrase]:
    report = []
    for network in sorted({network for network, _ in missing + outdated}):
        lost, behind = (
            ", ".join(r for n, r in found if n == network) for found in (missing, outdated)
        )
        news = [
            Phrase(
                "A backup has been restored. These inquiries came after it and are missing; please "
                "deal with them from their cards, by e-mail or phone: {references}",
                references=lost,
            ),
            Phrase(
                "A backup has been restored. These inquiries lack their later messages, notes or "
                "status: {references}",
                references=behind,
            ),
        ]
        for phrase in (phrase for phrase in news if phrase.arguments["references"]):
            await to_staff.alert(tx, network, phrase)
            report.append(phrase)
    for _, reference in outdated:
        if inquiry := await inquiries.by_reference(tx.db, reference):
            await cards.refresh(tx, inquiry, bulk=True)
    return report
