"""Inquiries, their estimates and their history."""

from collections.abc import AsyncIterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Literal

from storage.database import Connection, marks, rows, scalar

EntryKind = Literal["status", "note", "to_owner", "from_owner"]


@dataclass(frozen=True, slots=True)
class Inquiry:
    id: int
    reference: str
    network: str
    chat_id: int | None
    language: str
    status: str
    open: bool
    clerk: str
    created_at: float
    status_at: float
    name: str
    address: str
    email: str
    phone: str
    remark: str
    attachments: str
    answers: str
    consent_at: float
    consent_version: str
    estimate: str | None


@dataclass(frozen=True, slots=True)
class Entry:
    at: float
    kind: EntryKind
    actor: str
    text: str


@dataclass(frozen=True)
class Filter:
    """An empty field lets all through. `until` is not included."""

    networks: Sequence[str] = ()
    statuses: Sequence[str] = ()
    since: float | None = None
    until: float | None = None


_SELECT = (
    f"SELECT {', '.join(field.name for field in fields(Inquiry))}"
    " FROM inquiries LEFT JOIN estimates ON inquiry_id = id"
)


async def _select(db: Connection, clause: str, *values: object) -> list[Inquiry]:
    return [Inquiry(*found) for found in await rows(db, f"{_SELECT} {clause}", *values)]


async def next_reference(db: Connection, prefix: str, year: int) -> str:
    series = f"{prefix}-{year}"
    sql = "INSERT INTO counters VALUES (?, 1) ON CONFLICT DO UPDATE SET last = last + 1"
    number = await scalar(db, f"{sql} RETURNING last", series)
    return f"{series}-{number:04d}"


async def add(db: Connection, columns: Mapping[str, object], estimate: str | None) -> int:
    values = list(columns.values())
    sql = f"INSERT INTO inquiries ({', '.join(columns)}) VALUES ({marks(values)}) RETURNING id"
    inquiry_id = int(await scalar(db, sql, *values))
    if estimate:
        await rows(db, "INSERT INTO estimates VALUES (?, ?)", inquiry_id, estimate)
    return inquiry_id


async def by_id(db: Connection, inquiry_id: int | None) -> Inquiry | None:
    return next(iter(await _select(db, "WHERE id = ?", inquiry_id)), None)


async def by_reference(db: Connection, reference: str) -> Inquiry | None:
    return next(iter(await _select(db, "WHERE reference = ?", reference.strip().upper())), None)


async def of_chat(db: Connection, chat_id: int) -> list[Inquiry]:
    return await _select(db, "WHERE chat_id = ? ORDER BY id", chat_id)


async def open_of_chats(db: Connection, network: str, chat_ids: Sequence[int]) -> list[Inquiry]:
    clause = f"WHERE chat_id IN ({marks(chat_ids)}) AND +network = ? AND +open ORDER BY id"
    return await _select(db, clause, *chat_ids, network)


async def count_since(db: Connection, chat_id: int, since: float) -> int:
    sql = "SELECT count(*) FROM inquiries WHERE chat_id = ? AND created_at > ?"
    return int(await scalar(db, sql, chat_id, since))


async def at_same_address(db: Connection, inquiry_id: int) -> list[str]:
    found = await rows(
        db,
        "SELECT other.reference FROM inquiries this JOIN inquiries other USING (network,"
        " address_key) WHERE this.id = ? AND other.id != this.id AND address_key != ''"
        " ORDER BY other.id DESC LIMIT 3",
        inquiry_id,
    )
    return [reference for (reference,) in found]


async def _page(
    db: Connection, source: str, values: Sequence[object], order: str, limit: int, offset: int
) -> tuple[list[Inquiry], int]:
    ids = f"SELECT id FROM {source} ORDER BY id {order} LIMIT ? OFFSET ?"
    page = await _select(db, f"WHERE id IN ({ids}) ORDER BY id {order}", *values, limit, offset)
    if not offset and len(page) < limit:
        return page, len(page)
    return page, await scalar(db, f"SELECT count(*) FROM {source}", *values)


async def open_page(
    db: Connection, networks: Sequence[str], limit: int, offset: int
) -> tuple[list[Inquiry], int]:
    """Some open inquiries, oldest first, and the number of all."""
    source = f"inquiries INDEXED BY inquiries_open WHERE open AND network IN ({marks(networks)})"
    return await _page(db, source, networks, "ASC", limit, offset)


async def search(
    db: Connection, networks: Sequence[str], words: Sequence[str], limit: int
) -> tuple[list[Inquiry], int]:
    """The newest inquiries that have all the words, and the number of all that do."""
    source = f"inquiries INDEXED BY inquiries_search WHERE network IN ({marks(networks)})"
    source += " AND instr(search, ?)" * len(words)
    return await _page(db, source, [*networks, *words], "DESC", limit, 0)


async def by_status(db: Connection, networks: Sequence[str]) -> dict[str, tuple[int, float]]:
    """The number of inquiries and their kW."""
    sql = f"SELECT status, count(*), total(kw) FROM inquiries WHERE network IN ({marks(networks)})"
    return {s: (count, kw) for s, count, kw in await rows(db, f"{sql} GROUP BY 1", *networks)}


async def stream(db: Connection, wanted: Filter) -> AsyncIterator[list[Inquiry]]:
    """In small batches, oldest first, holding no read lock in between."""
    clause = "WHERE id > ?"
    values: list[object] = []
    for column, allowed in ("network", wanted.networks), ("status", wanted.statuses):
        if allowed:
            clause += f" AND +{column} IN ({marks(allowed)})"
            values += allowed
    for comparison, moment in (">=", wanted.since), ("<", wanted.until):
        if moment is not None:
            clause += f" AND created_at {comparison} ?"
            values.append(moment)
    last = 0
    while batch := await _select(db, f"{clause} ORDER BY id LIMIT 100", last, *values):
        yield batch
        last = batch[-1].id


async def set_status(
    db: Connection, inquiry_id: int, status: str, *, is_open: bool, actor: str, now: float
) -> None:
    """The first of the staff to move an inquiry becomes its clerk."""
    sql = (
        "UPDATE inquiries SET status = ?, open = ?, status_at = ?,"
        " clerk = coalesce(nullif(clerk, ''), ?) WHERE id = ?"
    )
    await rows(db, sql, status, is_open, now, actor, inquiry_id)
    await record(db, inquiry_id, Entry(now, "status", actor, status))


async def add_attachment(db: Connection, inquiry_id: int, attachment: str) -> None:
    sql = (
        "UPDATE inquiries SET attachments = json_insert(attachments, '$[#]', json(?)) WHERE id = ?"
    )
    await rows(db, sql, attachment, inquiry_id)


async def unannounced(db: Connection, network: str, limit: int) -> list[Inquiry]:
    clause = "WHERE NOT announced AND network = ? ORDER BY id LIMIT ?"
    return await _select(db, clause, network, limit)


async def set_announced(db: Connection, inquiry_id: int, announced: bool) -> None:
    await rows(db, "UPDATE inquiries SET announced = ? WHERE id = ?", announced, inquiry_id)


async def record(db: Connection, inquiry_id: int, entry: Entry) -> None:
    sql = "INSERT INTO history (inquiry_id, at, kind, actor, text) VALUES (?, ?, ?, ?, ?)"
    await rows(db, sql, inquiry_id, entry.at, entry.kind, entry.actor, entry.text)


async def history(db: Connection, inquiry_id: int) -> list[Entry]:
    sql = "SELECT at, kind, actor, text FROM history WHERE inquiry_id = ? ORDER BY id"
    return [Entry(*found) for found in await rows(db, sql, inquiry_id)]
