"""Commands that only inform: help, prices, answers from the regulation, language."""

from dataclasses import replace

from bot.chat.markup import bold, lines, paragraphs
from bot.chat.messages import command_button, in_rows
from bot.dialogue.beginnings import current_network, named_network
from bot.dialogue.screens import tag
from bot.dialogue.turn import Turn
from bot.documents import privacy, tariff_text
from locales.folding import folded
from locales.translator import LANGUAGES, later, translator

MENU = {
    "start": later("Estimate the costs of a connection"),
    "status": later("My inquiries"),
    "tarif": later("Current prices"),
    "info": later("Common questions"),
    "kunde": later("For customers: change of load, termination"),
    "abos": later("Notices of price changes"),
    "sprache": later("Language"),
    "privacy": later("Privacy, my data"),
    "abbrechen": later("Cancel the form"),
    "hilfe": later("Help"),
}


def help_(turn: Turn, lead: str = "") -> None:
    tr, settings = turn.world.tr, turn.world.settings
    text = paragraphs(
        lead or tr("Tap a button or type your answer. These commands work at any time:"),
        lines(*(f"/{command} – {tr(purpose)}" for command, purpose in MENU.items())),
        lines(settings.operator_name, settings.operator_contact),
    )
    turn.tell(text, [] if turn.form else [[turn.new_estimate()]])


def network_for(turn: Turn, command: str, argument: str) -> str | None:
    """The network that a command is about; if that is not evident, the owner is asked."""
    world = turn.world
    network = named_network(turn, argument) if argument else current_network(turn)
    if network is None:
        buttons = [
            command_button(world.catalogue.name(n), f"{command} {n}", n) for n in world.networks
        ]
        turn.tell(world.tr("For which network?"), in_rows(buttons, 2))
    return network


def prices(turn: Turn, argument: str) -> None:
    world, tr = turn.world, turn.world.tr
    name = argument.removesuffix(" formeln")
    if not (network := network_for(turn, "tarif", name)):
        return
    buttons = [command_button("🔔 " + tr("Subscribe to price changes"), f"folgen {network}")]
    if name == argument:
        text = tariff_text.tariff_text(tr, world.catalogue, network, world.today)
        buttons.insert(0, command_button(tr("Formulas and tables"), f"tarif {network} formeln"))
    else:
        text = tariff_text.formulas_text(tr, world.catalogue.tariff(network, world.today))
    if not turn.form:
        estimate = tr("What does it cost for my building?")
        buttons.insert(0, command_button(estimate, f"start {network}"))
    turn.tell(text, in_rows(buttons))


def info(turn: Turn, argument: str) -> None:
    tr = turn.world.tr
    name, _, wanted = argument.partition(" ")
    if not (network := network_for(turn, "info", name)):
        return
    tariff = turn.world.catalogue.tariff(network, turn.world.today)
    topics = tariff_text.topics(tr, tariff)
    chosen = next((topic for topic in topics if tag(topic) == wanted), None)
    buttons = [
        command_button(question, f"info {network} {tag(topic)}")
        for topic, question in topics.items()
        if topic != chosen
    ]
    if chosen:
        text = tariff_text.answer_text(tr, tariff, chosen)
    else:
        text = bold(tr("What would you like to know about {network}?", network=tariff.spec.name))
    turn.tell(text, in_rows(buttons))


def customer(turn: Turn) -> None:
    tr = turn.world.tr
    buttons = [
        command_button(tr("Change my load"), "leistung"),
        command_button(tr("Earliest termination"), "kuendigung", "kündigung|kündigen"),
    ]
    turn.tell(tr("Already connected? I can work these out for you:"), in_rows(buttons))


def language(turn: Turn, argument: str) -> None:
    chosen = [c for c, name in LANGUAGES.items() if folded(argument) in (c, folded(name))]
    if not chosen:
        buttons = [
            command_button(name, f"sprache {code}", code) for code, name in LANGUAGES.items()
        ]
        turn.tell("Sprache · Langue · Lingua · Language", in_rows(buttons, 2))
        return
    turn.conversation.language = chosen[0]
    turn.world = replace(turn.world, tr=translator(chosen[0]))
    confirmation = turn.world.tr("From now on I write in English.")
    if turn.form:
        turn.show(confirmation)
    else:
        turn.tell(confirmation, [[turn.new_estimate()]])


def privacy_notice(turn: Turn) -> None:
    world, tr = turn.world, turn.world.tr
    names = [world.catalogue.name(network) for network in world.networks]
    buttons = [
        command_button(tr("Get my data as a file"), "meinedaten", "meine daten"),
        command_button(tr("Delete my data"), "loeschen", "löschen|daten löschen"),
    ]
    turn.tell(privacy.privacy_text(tr, world.settings, names), in_rows(buttons))
