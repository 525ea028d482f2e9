"""The real process from inquiry to price change. `.ci/run` repeats it under each newer Python."""

import signal

from tests.support.installation import query, until
from tests.support.people import Person, fill_in
from tests.support.process import bind_staff, running

REVISION = """
network = "endingen"
valid_from = 2150-04-01
reason = "Teureres Holz."
[set]
energy_price = 8.5
"""


async def test_run_takes_an_inquiry_and_drafts_a_notice(server, tmp_path):
    clerk = Person(server, -1)
    owner = Person(server, 1)
    async with running(server, tmp_path) as process:

        async def reaches(condition):
            await until(lambda: process.returncode is not None or condition(), 60)
            assert process.returncode is None, (tmp_path / "bot.log").read_text()

        def told(text):
            return any(text in shown.text for shown in clerk.seen)

        await reaches(lambda: server.calls["getUpdates"])
        await bind_staff(server, tmp_path, clerk)
        await fill_in(owner)
        await reaches(lambda: told("Anna Muster") and server.calls["sendDocument"])
        (tmp_path / "tariffs").mkdir(exist_ok=True)
        (tmp_path / "tariffs/endingen-2150.toml").write_text(REVISION)
        await reaches(lambda: told("Teureres Holz."))
        process.send_signal(signal.SIGTERM)
        assert await process.wait() == 0
    assert query(tmp_path / "bot.sqlite3", "SELECT state FROM notices") == [("draft",)]
    assert "Traceback" not in (tmp_path / "bot.log").read_text()
