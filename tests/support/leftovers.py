"""Searching the files of a database for personal data that should be gone."""

import subprocess


def left_on_disk(database, *words):
    """Return those of the words that stand, in upper or lower case, in a file of this database.

    That is the file itself and whatever is named after it: the write-ahead log, where a running
    bot keeps its latest pages, the other files of SQLite, safety copies and scratch folders.
    """
    named = [path for path in database.parent.iterdir() if database.name in path.name]
    inside = [path for folder in named for path in folder.rglob("*")]
    others = [path for path in named + inside if path.is_file() and path != database]
    # Another process reads them. The bot runs in this one, and would lose its POSIX locks on a
    # file that we closed. A temporary file may be gone by now, so the exit status is no guide.
    content = subprocess.run(["cat", database, *others], capture_output=True, check=False).stdout
    assert content.startswith(b"SQLite format 3")
    return [word for word in words if word.encode().lower() in content.lower()]
