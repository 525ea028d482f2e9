"""`notices send` for a draft that changes between its preview and the answer."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from bot.cli import console, execute
from tests.support.installation import query

REVISE = "tariffs revise endingen --from 1.4.2099 --reason Holz --set energy_price="


@pytest.fixture
def send_after(cli, monkeypatch):
    """Runs `notices send`, and the given commands while it waits for its answer."""

    def run(*commands):
        def agrees(question):
            with ThreadPoolExecutor(1) as elsewhere:
                for command in commands:
                    assert elsewhere.submit(execute, command.split()).result() == 0
            print("ANSWERED")
            return True

        monkeypatch.setattr(console, "agrees", agrees)
        outcome = cli("notices send endingen")
        outcome.out = outcome.out.partition("ANSWERED\n")[2]
        return outcome

    cli(f"{REVISE}8.1")
    return run


def states(tmp_path):
    return [state for (state,) in query(tmp_path / "bot.sqlite3", "SELECT state FROM notices")]


@pytest.mark.parametrize(
    ("meanwhile", "said", "left"),
    [
        (["notices discard endingen"], "Nr. 1 wurde von der Kommandozeile verworfen", "discarded"),
        (["notices send endingen --yes"], "Jemand anderes war schneller", "approved"),
        ([f"{REVISE}9"], "nicht mehr aktuell", "draft"),
        ([f"{REVISE}9", "notices list"], "gibt es nicht mehr", "draft"),
        (["tariffs withdraw endingen --from 1.4.2099"], "nicht mehr aktuell", "draft"),
    ],
)
def test_it_says_what_happened_and_fails(send_after, tmp_path, meanwhile, said, left):
    outcome = send_after(*meanwhile)
    assert (outcome.status, outcome.out) == (1, "")
    assert said in outcome.err
    assert states(tmp_path) == [left]


def test_of_two_drafts_it_names_the_one_that_goes_out(send_after, cli, tmp_path):
    cli("notices announce endingen Unterbruch")
    outcome = send_after("notices discard endingen --id 1")
    assert outcome.status == 0
    assert (
        outcome.out == "Entwurf Nr. 2 wurde von der Kommandozeile freigegeben und wird versandt.\n"
    )
    assert "Nr. 1 wurde von der Kommandozeile verworfen" in outcome.err
    assert states(tmp_path) == ["discarded", "approved"]


def test_a_draft_that_is_new_since_the_preview_is_not_released(send_after, tmp_path):
    assert "Freigegeben" in send_after("notices announce endingen Unterbruch").out
    assert states(tmp_path) == ["approved", "draft"]
