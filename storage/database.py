"""Opening the database, and transactions on it."""

import asyncio
import os
import secrets
import sqlite3
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import Any

import aiosqlite

from storage.schema import migrate, refuse_foreign
from storage.scratch import remove_abandoned

BUSY_SECONDS = 5

_OUTAGES = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_CORRUPT,
    sqlite3.SQLITE_NOTADB,
    sqlite3.SQLITE_NOMEM,
    sqlite3.SQLITE_PROTOCOL,
}


class Connection(aiosqlite.Connection):
    """Whatever can wait for a lock or for the disk runs in aiosqlite's thread."""

    def __init__(self, path: Path) -> None:
        super().__init__(lambda: self.direct, iter_chunk_size=64)
        self.path = path
        self.direct = sqlite3.connect(
            path, isolation_level=None, timeout=BUSY_SECONDS, check_same_thread=False
        )
        self.direct.row_factory = sqlite3.Row
        # Else sorting and VACUUM write personal data to the system's temporary folder.
        self.direct.execute("PRAGMA temp_store = MEMORY")


def is_outage(error: BaseException) -> bool:
    """Whether the database as a whole is unusable, as against one statement being wrong."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _OUTAGES


async def rows(db: Connection, sql: str, *values: object) -> Sequence[Any]:
    # In a transaction the lock is held, and a statement is far quicker than a change of thread.
    if db.direct.in_transaction:
        return db.direct.execute(sql, values).fetchall()
    return list(await db.execute_fetchall(sql, values))


async def row(db: Connection, sql: str, *values: object) -> Any:
    found = await rows(db, sql, *values)
    return found[0] if found else None


async def scalar(db: Connection, sql: str, *values: object) -> Any:
    found = await row(db, sql, *values)
    return None if found is None else found[0]


def marks(values: Sequence[object]) -> str:
    return ", ".join("?" * len(values))


async def fresh_id(db: Connection, table: str, now: float) -> int:
    """Above all others, and never given out before, even if a backup has been restored.

    Buttons name rows by id and outlive any restore, so ids follow the clock and not a counter.
    """
    last = await scalar(db, "SELECT seq FROM sqlite_sequence WHERE name = ?", table)
    return max(last or 0, int(now) * 100_000) + 1 + secrets.randbelow(10_000)


async def _connect(path: Path) -> Connection:
    await (db := Connection(path))
    return db


class Database:
    def __init__(self, path: Path, writer: Connection) -> None:
        self.path = path
        self._writer = writer
        self._turn = asyncio.Lock()

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Connection]:
        """All or nothing, and on disk when the block ends."""
        async with self.exclusively() as db:
            try:
                await db.execute_fetchall("BEGIN IMMEDIATE")
                yield db
                await db.commit()
            except BaseException:
                await asyncio.shield(db.rollback())
                raise

    @asynccontextmanager
    async def exclusively(self) -> AsyncIterator[Connection]:
        """The writing connection outside a transaction."""
        async with self._turn:
            yield self._writer

    @asynccontextmanager
    async def reader(self) -> AsyncIterator[Connection]:
        """A connection of its own, which sees committed data and holds up no writer."""
        db = await _connect(self.path)
        try:
            await rows(db, "PRAGMA query_only = ON")
            yield db
        finally:
            await db.close()


@contextmanager
def read_snapshot(reader: Connection) -> Iterator[Connection]:
    """Short reads on the event loop itself. Nothing in the block may wait for anything else."""
    reader.direct.execute("BEGIN")
    try:
        yield reader
    finally:
        reader.direct.execute("ROLLBACK")


@asynccontextmanager
async def open_database(path: Path) -> AsyncIterator[Database]:
    """Create or migrate the file as needed. Raises OSError, sqlite3.Error or WrongFormat."""
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    if not path.exists():
        # SQLite gives its -wal and -shm files the mode of this one. Never open an existing
        # database outside SQLite: closing it would drop this process's locks on it.
        os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    db = await _connect(path)
    try:
        await refuse_foreign(db)
        if path.stat().st_mode & 0o077:
            path.chmod(path.stat().st_mode & 0o700)
        await _use_wal(db)
        await db.executescript(
            "PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;"
            "PRAGMA journal_size_limit = 8000000"
        )
        await migrate(db, path)
        await rows(db, "PRAGMA foreign_keys = ON")
        remove_abandoned(path)
        yield Database(path, db)
    finally:
        await db.close()


async def _use_wal(db: Connection) -> None:
    """This statement does not wait for a lock, so two first starts at once must take turns."""
    for tries_left in reversed(range(100)):
        try:
            await rows(db, "PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not tries_left or error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            await asyncio.sleep(0.05)
