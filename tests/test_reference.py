"""Every setting, command, flag and route that the code has is in docs/reference.md."""

import re
from itertools import product
from pathlib import Path

import pytest
import typer
from aiohttp import web

from bot.channels.commands import TABLE
from bot.settings import Settings
from tests.support.installation import free_port, until

DOCS = Path(__file__).parents[1] / "docs"
ANY_PATH = "/…"


def section(heading):
    page = (DOCS / "reference.md").read_text("utf-8")
    return page.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def code_in(text):
    """Return the parts of the text that stand in backticks."""
    return re.findall(r"`([^`]+)`", text)


def first_cells(text):
    return re.findall(r"(?m)^\| (.*?) \|", text)


def test_every_setting_has_a_row():
    rows = first_cells(section("Settings"))
    documented = {name for cell in rows for name in code_in(cell)}
    assert documented == {name.upper() for name in Settings.model_fields}


@pytest.fixture
def commands(cli, monkeypatch):
    """The commands that `fernwaerme --help` leads to, by their words, such as "staff invite"."""
    called = []
    monkeypatch.setattr(typer.Typer, "__call__", lambda app, *_, **__: called.append(app))
    cli("--help")
    [app] = called
    return dict(with_subcommands("", typer.main.get_command(app)))


def with_subcommands(words, command):
    yield words, command
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from with_subcommands(f"{words} {name}".strip(), subcommand)


def commands_named_in(cell):
    """Return the commands that a cell may name: in "`staff list`, `remove`", also staff remove."""
    usages = [usage.split() for usage in code_in(cell)]
    group = usages[0][0]
    named = set()
    for words in usages:
        named |= {words[0], " ".join(words[:2]), f"{group} {words[0]}"}
    return named


def test_every_command_has_a_row(commands):
    cells = [cell for cell in first_cells(section("Commands")) if code_in(cell)]
    documented = {name for cell in cells for name in commands_named_in(cell)}
    assert "inquiries export" in commands
    assert {words for words in commands if words} - documented == set()


def test_every_flag_is_named(commands):
    """Commands share many flags, and the reference names those once."""
    documented = set(re.findall(r"-[\w-]+", " ".join(code_in(section("Commands")))))
    flags = {
        name
        for command in commands.values()
        for parameter in command.params
        for name in (*parameter.opts, *parameter.secondary_opts)
        if name.startswith("-")
    }
    assert {"--version", "--no-hot-water"} <= flags
    assert flags - documented == set()


async def test_every_telegram_command_and_alias_is_named(bot):
    """The staff's commands may be in their own guide instead."""
    text = section("In Telegram") + (DOCS / "team.md").read_text("utf-8")
    documented = set(re.findall(r"`/(\w+)", text))
    await until(lambda: {None, "all_group_chats"} <= {scope for scope, _ in bot.server.menus})
    in_menus = {entry["command"] for menu in bot.server.menus.values() for entry in menu}
    typed = {name for command in TABLE for name in (command.name, *command.aliases.split())}
    assert (in_menus | typed) - documented == set()


def spellings(part):
    """Return what one part of a route stands for: its fixed words, or * for a variable."""
    if not part.startswith("{"):
        return [part]
    pattern = part[1:-1].partition(":")[2]
    if pattern == ".*":
        return [ANY_PATH.removeprefix("/")]
    if pattern == "/?":
        return [""]
    if re.fullmatch(r"[\w.|-]+", pattern):
        return pattern.split("|")
    return ["*"]


def paths_of(route):
    """Expand an aiohttp route: "/{page:a|b}/{network}" stands for "/a/*" and "/b/*"."""
    parts = re.split(r"(\{(?:[^{}]|\{\d+\})*\})", route)
    return {"".join(chosen) for chosen in product(*map(spellings, parts))}


@pytest.fixture
async def served_paths(installation, monkeypatch):
    """The paths of all routes that a bot with web site, webhook and health check sets up."""
    paths = set()
    add_resource = web.UrlDispatcher.add_resource

    def record(router, route, **options):
        paths.update(paths_of(route))
        return add_resource(router, route, **options)

    monkeypatch.setattr(web.UrlDispatcher, "add_resource", record)
    ports = {name: free_port() for name in ("web_port", "webhook_port", "health_port")}
    async with installation.running(webhook_url="https://bot.invalid/hook", **ports):
        await until(lambda: installation.server.webhook)
    return paths


def test_every_route_has_a_row(served_paths):
    """In the reference, a word in capitals is a variable, and a part in brackets is optional."""
    documented = set()
    for cell in first_cells(section("On the web")):
        for path in code_in(cell):
            with_variables = re.sub(r"[A-Z]+", "*", path)
            documented.add(re.sub(r"[\[\]]", "", with_variables))
            documented.add(re.sub(r"\[.*\]", "", with_variables))
    assert documented == served_paths
