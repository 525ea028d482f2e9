"""Made-up inquiries in bulk: copies of a real one, written straight into the database."""

import sqlite3
from contextlib import closing

from bot.cases.searching import search_text
from bot.inquiries.indexing import address_key
from tests.support.installation import query

_SURNAMES = ("Muster", "Beispiel", "Probst", "Tester", "Exempel")


def multiply(path, total):
    """Copy the first inquiry until there are `total`. Every fourth is open, as is the first."""
    [(first,)] = query(path, "SELECT min(id) FROM inquiries")
    same = "network, language, remark, attachments, answers, kw, email, phone, consent_version"

    def rows():
        for n in range(2, total + 1):
            reference, name = f"END-2025-{n:04d}", f"Person{n} {_SURNAMES[n % 5]}"
            address, status = f"Musterweg {n}", "declined" if n % 4 else "new"
            keys = search_text(reference, name, address), address_key(address, "Endingen")
            yield (
                first + n,
                reference,
                f"telegram:{10**7 + n}",
                status,
                status == "new",
                name,
                address,
                *keys,
            )

    with closing(sqlite3.connect(path, timeout=30)) as db, db:
        db.executemany(
            "INSERT INTO inquiries (id, reference, chat, status, open, name, address, search,"
            f" address_key, announced, created_at, status_at, consent_at, {same})"
            f" SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, 1, created_at, status_at, consent_at, {same}"
            f" FROM inquiries WHERE id = {first}",
            rows(),
        )
        db.execute(
            "INSERT INTO estimates SELECT id, (SELECT estimate FROM estimates)"
            f" FROM inquiries WHERE id > {first}"
        )


def subscribers(path, total, network="endingen"):
    """Chats 1'000'001 and on, each following a house of another load."""
    numbers = "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1) "
    chat = "'telegram:' || (1000000 + i)"
    chats = "INSERT INTO chats (chat, language, state, updated_at)"
    chats += f" SELECT {chat}, 'de', '{{}}', 4e9 FROM n"
    house = (
        "json_object('kind', 'single-family', 'new', json('false'), 'hot_water', json('true'),"
        " 'kw', printf('%.3f', 6 + i / 1000.0), 'line', '18')"
    )
    query(path, numbers + chats, total)
    subscriptions = f"INSERT INTO subscriptions SELECT NULL, {chat}, ?2, {house}, 0 FROM n"
    query(path, numbers + subscriptions, total, network)
    return range(1_000_001, 1_000_001 + total)
