import asyncio
import shutil

import pytest

from storage import meta, schema
from storage.database import open_database
from tests.support.installation import query


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data" / "bot.sqlite3"


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def add(script):
        folder = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
        (folder / "9999_next.sql").write_text(script)
        monkeypatch.setattr(schema, "MIGRATIONS", folder)

    return add


async def touch(path, key="key"):
    async with open_database(path) as database, database.transaction() as db:
        await meta.put(db, key, "value")
        return {file.name: file.stat().st_mode & 0o777 for file in path.parent.iterdir()}


async def test_only_the_owner_can_read_the_files(path):
    assert set((await touch(path)).values()) == {0o600}


async def test_several_first_starts_at_once_all_succeed(path):
    await asyncio.gather(*(touch(path, str(n)) for n in range(6)))
    assert len(query(path, "SELECT * FROM meta WHERE value = 'value'")) == 6


async def test_a_transaction_that_fails_leaves_nothing(path):
    async with open_database(path) as database:
        with pytest.raises(ZeroDivisionError):
            async with database.transaction() as db:
                await meta.put(db, "key", "value")
                raise ZeroDivisionError
        async with database.transaction() as db:
            assert await meta.get(db, "key") is None


async def test_a_migration_backs_up_first(path, next_release):
    await touch(path)
    [(version,)] = query(path, "PRAGMA user_version")
    next_release("ALTER TABLE meta ADD COLUMN note TEXT;\n")
    async with open_database(path):
        assert query(path, "SELECT * FROM meta WHERE value = 'value'") == [("key", "value", None)]
    backup = path.with_name(f"bot.sqlite3.format-{version}.bak")
    assert query(backup, "SELECT * FROM meta WHERE value = 'value'") == [("key", "value")]


async def test_a_migration_that_fails_changes_nothing(path, next_release):
    await touch(path)
    next_release("DELETE FROM meta;\nSELECT * FROM nowhere;\n")
    with pytest.raises(Exception, match="nowhere"):
        await touch(path)
    assert query(path, "SELECT * FROM meta WHERE value = 'value'") == [("key", "value")]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [("PRAGMA user_version = 999", "neueren Version"), ("CREATE TABLE t (x)", "anderen Programms")],
)
def test_a_newer_or_foreign_database_is_refused_untouched(cli, tmp_path, statement, cause):
    path = tmp_path / "bot.sqlite3"
    query(path, statement)
    before = path.read_bytes()
    assert cause in cli("inquiries list").err
    assert path.read_bytes() == before
