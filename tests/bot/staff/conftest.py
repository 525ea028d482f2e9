import asyncio
import json

import pytest


@pytest.fixture
def command(cli):
    """Runs a command beside the running bot."""
    return lambda *arguments: asyncio.to_thread(cli, *arguments)


@pytest.fixture
def shown(command):
    async def show(reference="END-2026-0001"):
        return json.loads((await command(f"inquiries show {reference} --json")).out)

    return show
