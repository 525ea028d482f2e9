from collections import Counter

from bot.channels import commands
from locales.folding import folded
from tests.support.installation import until


def test_no_alias_stands_for_two_commands():
    pairs = {
        (alias, c.name) for c in commands.TABLE for alias in folded(f"{c.name} {c.aliases}").split()
    }
    assert max(Counter(alias for alias, _ in pairs).values()) == 1


async def test_menus_and_help_list_the_same_commands(bot, owner):
    clerk = await bot.staff()
    await until(lambda: len(bot.server.menus) == 5)
    for person, scope in (owner, None), (clerk, "all_group_chats"):
        menu = [f"/{c['command']} – {c['description']}" for c in bot.server.menus[scope, None]]
        assert (await person.say("/aide")).text.splitlines()[2:] == menu
