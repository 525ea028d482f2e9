"""The real `fernwaerme run`, as a process of its own."""

import asyncio
import os
import sys
from contextlib import asynccontextmanager, suppress

from tests.support.telegram_server import TOKEN

COMMAND = (sys.executable, "-m", "bot")


def environment(server, folder, **settings):
    own = {"token": TOKEN, "api_url": server.url, "messages_per_second": 0}
    own |= {"db": folder / "bot.sqlite3", "tariffs": folder / "tariffs"} | settings
    outer = {name: value for name, value in os.environ.items() if "FERNWAERME" not in name}
    return outer | {f"FERNWAERME_{name.upper()}": str(value) for name, value in own.items()}


@asynccontextmanager
async def running(server, folder, command=(*COMMAND, "run"), **settings):
    """Killed at the end of the block if it still runs. Its output is appended to bot.log."""
    with (folder / "bot.log").open("ab") as log:
        process = await asyncio.create_subprocess_exec(
            *command,
            env=environment(server, folder, **settings),
            stdout=log,
            stderr=log,
            cwd=folder,
        )
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()


async def bind_staff(server, folder, clerk, network="endingen"):
    invite = await asyncio.create_subprocess_exec(
        *(*COMMAND, "staff", "invite", network),
        env=environment(server, folder),
        stdout=asyncio.subprocess.PIPE,
        cwd=folder,
    )
    clerk.send_text((await invite.communicate())[0].decode().splitlines()[-1])
    await server.message_after(clerk.chat_id, 0)
