"""Opening the database, and transactions on it."""

import asyncio
import os
import secrets
import sqlite3
import stat
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import Any

import aiosqlite

from storage.schema import migrate, refuse_foreign
from storage.scratch import remove_abandoned

BUSY_SECONDS = 5
"""How long a statement waits for another process's lock."""

_WAL_ATTEMPTS = 100
_WAL_RETRY_SECONDS = 0.05
_IDS_PER_SECOND = 100_000
_LARGEST_ID_GAP = 10_000
_PRIMARY_CODE_MASK = 0xFF  # SQLite's extended result codes have the primary one in the low byte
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
    """An aiosqlite connection that also exposes the plain sqlite3 connection, as `direct`.

    Whatever may wait for a lock or for the disk runs in aiosqlite's thread. Statements inside a
    transaction use `direct`, on the event loop.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(lambda: self.direct, iter_chunk_size=64)
        self.path = path
        self.direct = sqlite3.connect(
            path, isolation_level=None, timeout=BUSY_SECONDS, check_same_thread=False
        )
        self.direct.row_factory = sqlite3.Row
        # Otherwise sorting and VACUUM would write personal data to the system's temporary folder.
        self.direct.execute("PRAGMA temp_store = MEMORY")


def is_outage(error: BaseException) -> bool:
    """Whether the database as a whole is unusable, as against one statement being wrong."""
    return getattr(error, "sqlite_errorcode", 0) & _PRIMARY_CODE_MASK in _OUTAGES


async def rows(db: Connection, sql: str, *values: object) -> Sequence[Any]:
    """Run a statement, and return all its rows."""
    # In a transaction the lock is held, and a statement is far quicker than a change of thread.
    if db.direct.in_transaction:
        return db.direct.execute(sql, values).fetchall()
    return list(await db.execute_fetchall(sql, values))


async def row(db: Connection, sql: str, *values: object) -> Any:
    """Run a statement, and return its first row, or None."""
    found = await rows(db, sql, *values)
    return found[0] if found else None


async def scalar(db: Connection, sql: str, *values: object) -> Any:
    """Run a statement, and return the first value of its first row, or None."""
    found = await row(db, sql, *values)
    return None if found is None else found[0]


def placeholders(values: Sequence[object]) -> str:
    """Return one SQL placeholder for each value, as in "?, ?, ?"."""
    return ", ".join("?" for _ in values)


async def fresh_id(db: Connection, table: str, now: float) -> int:
    """Return an id that is above all others in the table, and has never been given out.

    That must hold after a backup has been restored too, because buttons name rows by id and stay
    on people's screens. So ids follow the clock and not a counter.
    """
    last = await scalar(db, "SELECT seq FROM sqlite_sequence WHERE name = ?", table)
    floor = max(last or 0, int(now) * _IDS_PER_SECOND)
    return floor + 1 + secrets.randbelow(_LARGEST_ID_GAP)


async def _connect(path: Path) -> Connection:
    db = Connection(path)
    await db
    return db


class Database:
    """An open database: one connection that tasks take turns to write with, and any readers."""

    def __init__(self, path: Path, writer: Connection) -> None:
        self.path = path
        self._writer = writer
        self._write_lock = asyncio.Lock()

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Connection]:
        """Run the block as one transaction, which is on disk when the block ends."""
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
        """Lend the writing connection without beginning a transaction, as VACUUM needs it."""
        async with self._write_lock:
            yield self._writer

    @asynccontextmanager
    async def reader(self) -> AsyncIterator[Connection]:
        """Open a read-only connection, which sees committed data and holds up no writer."""
        db = await _connect(self.path)
        try:
            await rows(db, "PRAGMA query_only = ON")
            yield db
        finally:
            await db.close()


@contextmanager
def read_snapshot(reader: Connection) -> Iterator[Connection]:
    """Give the block one consistent view of the database, read on the event loop itself.

    This is for short reads. Tasks may share the reader, so the block must not wait for anything.
    """
    reader.direct.execute("BEGIN")
    try:
        yield reader
    finally:
        reader.direct.execute("ROLLBACK")


@asynccontextmanager
async def open_database(path: Path) -> AsyncIterator[Database]:
    """Open the database, after creating or migrating the file as needed.

    Raises OSError, sqlite3.Error or WrongFormat.
    """
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    if not path.exists():
        # SQLite gives its -wal and -shm files the mode of this one. Never open an existing
        # database outside SQLite: closing it would drop this process's locks on it.
        os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    db = await _connect(path)
    try:
        await refuse_foreign(db)
        _restrict_to_owner(path)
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


def _restrict_to_owner(path: Path) -> None:
    mode = path.stat().st_mode
    if mode & (stat.S_IRWXG | stat.S_IRWXO):
        path.chmod(mode & stat.S_IRWXU)


async def _use_wal(db: Connection) -> None:
    """Switch to write-ahead logging.

    That statement does not wait for a lock, so it is repeated when two processes create the
    database at the same time.
    """
    for tries_left in reversed(range(_WAL_ATTEMPTS)):
        try:
            await rows(db, "PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not tries_left or error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            await asyncio.sleep(_WAL_RETRY_SECONDS)
