import pytest

from tariffs import journal
from tariffs.journal import JournalEntry

BEFORE = {"kept.toml": b"old", "gone.toml": b"gone", "changes.log": b"earlier\n"}
CHANGE = {"kept.toml": b"new", "added.toml": b"added", "gone.toml": None}
RECORDED = {"kept.toml": b"new", "added.toml": b"added"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def entry(tmp_path):
    for name, content in BEFORE.items():
        (tmp_path / name).write_bytes(content)
    return JournalEntry.begin(tmp_path, CHANGE, "a line")


def make_the_change(folder):
    for name, content in RECORDED.items():
        (folder / name).write_bytes(content)
    (folder / "gone.toml").unlink()
    journal.append_to_log(folder, "a line")


def test_a_change_that_the_database_lacks_is_undone(entry, tmp_path):
    make_the_change(tmp_path)
    journal.settle(tmp_path, BEFORE)
    assert contents(tmp_path) == BEFORE


def test_a_change_that_the_database_has_is_kept(entry, tmp_path):
    make_the_change(tmp_path)
    journal.settle(tmp_path, RECORDED)
    assert contents(tmp_path) == RECORDED | {"changes.log": b"earlier\na line\n"}


def test_half_a_change_and_half_a_line_are_undone(entry, tmp_path):
    (tmp_path / "gone.toml").unlink()
    (tmp_path / "changes.log").write_bytes(b"earlier\na l")
    entry.undo()
    assert contents(tmp_path) == BEFORE


def test_a_change_whose_file_was_edited_since_stays(entry, tmp_path):
    make_the_change(tmp_path)
    (tmp_path / "added.toml").write_bytes(b"edited")
    entry.undo()
    since = {"added.toml": b"edited", "changes.log": b"earlier\na line\n"}
    assert contents(tmp_path) == RECORDED | since


def test_a_later_line_of_the_log_is_never_cut_off(entry, tmp_path):
    make_the_change(tmp_path)
    journal.append_to_log(tmp_path, "later")
    entry.undo()
    assert (tmp_path / "changes.log").read_bytes().endswith(b"later\n")


def test_an_entry_whose_plan_was_cut_short_is_dropped(entry, tmp_path):
    (entry.path / "plan.json").write_text('{"dig')
    journal.settle(tmp_path, {})
    assert contents(tmp_path) == BEFORE
