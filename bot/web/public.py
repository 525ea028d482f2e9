"""The pages that anyone can read. They store nothing, also those that begin a form."""

import secrets

from aiohttp import web

from bot.channels import commands
from bot.dialogue.state import Conversation
from bot.documents import common_questions
from bot.messaging.actions import Command, pack, tag
from bot.messaging.messages import Screen, Section
from bot.web import html
from bot.web.site import Refusal, Visit
from tariffs.problems import Problem

# The first part of an address, and the command that it stands for.
COMMANDS = {
    "preise": "tarif",
    "frage": "frage",
    "kunde": "kunde",
    "leistung": "leistung",
    "kuendigung": "kuendigung",
    "datenschutz": "privacy",
}
BEGINNINGS = ("start", "frage", "leistung", "kuendigung")


def not_found() -> Refusal:
    return Refusal(
        404, Problem("There is no such page. Its link may be incomplete, or its data deleted.")
    )


def _network(visit: Visit) -> str:
    networks, named = visit.site.networks, visit.request.match_info.get("network", "").lower()
    if named and named not in networks:
        raise not_found()
    visit.network = named or (networks[0] if len(networks) == 1 else None)
    return visit.network or ""


def path_of(command: Command, network: str | None) -> str | None:
    """The page that does what the command does, if one does."""
    named, _, more = command.argument.partition(" ")
    named = named.strip("-") or network or ""
    paths = {name: f"/{path}" for path, name in COMMANDS.items()} | {"start": "", "info": "/fragen"}
    if command.name not in paths or (command.name == "frage" and command.argument.isdecimal()):
        return None
    if not all(character.isalnum() or character in "_-" for character in named + more):
        return "/"
    more = more and (f"#{more}" if command.name == "info" else "/formeln")
    return (paths[command.name] + (named and f"/{named}") + more) or "/"


async def command_page(visit: Visit) -> web.Response:
    parts = visit.request.match_info
    name, network = COMMANDS.get(parts.get("page", ""), "start"), _network(visit)
    argument = f"{network} formeln" if "formulas" in parts else network
    turn = visit.turn(Conversation())
    next(command for command in commands.OWNERS if command.name == name).handler(turn, argument)
    screen = turn.replies[-1]
    assert isinstance(screen, Screen)
    begin = pack(Command(name, network)) if name in BEGINNINGS else ""
    return await visit.screen(screen, f"/formular/{secrets.token_hex(6)}", begin=begin)


async def questions(visit: Visit) -> web.Response:
    tr, catalogue, network = visit.tr, visit.site.app.tariffs.catalogue, _network(visit)
    answers, today = {}, visit.site.app.today
    if network:
        tariff = catalogue.tariff(network, today)
        for topic, question in common_questions.questions(tr, tariff).items():
            answers[tag(topic)] = Section(
                title=question, text=common_questions.answer(tr, tariff, topic)
            )
    networks = {} if network else {n: catalogue.name(n) for n in visit.site.networks}
    return await visit.page(
        "questions.html", tr("Common questions"), answers=answers, networks=networks
    )


async def style(visit: Visit) -> web.Response:
    colour = visit.site.settings.operator_colour
    own = f":root{{--brand:{colour};--ink:{html.readable_on_white(colour)}}}"
    text = own + (html.FOLDER / "style.css").read_text("utf-8")
    return web.Response(
        text=text, content_type="text/css", headers={"Cache-Control": "max-age=600"}
    )


async def logo(visit: Visit) -> web.Response:
    if not (found := visit.site.logo):
        return web.Response(status=204)
    headers = {"Cache-Control": "max-age=600"}
    return web.Response(body=found.content, content_type=found.mime_type, headers=headers)
