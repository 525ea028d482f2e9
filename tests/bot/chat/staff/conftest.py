import json

import pytest


@pytest.fixture
def shown(command):
    async def show(reference="END-2026-0001"):
        return json.loads((await command(f"inquiries show {reference} --json")).out)

    return show
