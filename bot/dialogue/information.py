"""Commands that only inform: help, prices, answers from the regulation, language."""

from bot.dialogue.beginnings import current_network, named_network
from bot.dialogue.turn import Turn
from bot.documents import privacy, tariff_text
from bot.messaging.actions import tag
from bot.messaging.command_spec import help_lines
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import command_button, in_rows
from locales.folding import folded
from locales.translator import LANGUAGES, translator


def help_(turn: Turn, _: str, lead: str = "") -> None:
    tr, settings = turn.tr, turn.settings
    lead = lead or tr("Tap a button or type your answer. These commands work at any time:")
    contact = lines(settings.operator_name, settings.operator_contact)
    turn.lead_on(paragraphs(lead, help_lines(tr, turn.commands), contact))


def network_for(turn: Turn, command: str, argument: str, more: str = "") -> str | None:
    """The network that a command is about; if that is not evident, the owner is asked."""
    network = named_network(turn, argument) if argument else current_network(turn)
    if network is None:
        buttons = [
            command_button(turn.catalogue.name(n), command, f"{n} {more}".strip(), words=n)
            for n in turn.networks
        ]
        turn.tell(turn.tr("For which network?"), in_rows(buttons, 2))
    return network


def prices(turn: Turn, argument: str) -> None:
    tr = turn.tr
    name = argument.removesuffix(" formeln")
    if not (network := network_for(turn, "tarif", name)):
        return
    buttons = [command_button("🔔 " + tr("Subscribe to price changes"), "folgen", network)]
    if name == argument:
        text = tariff_text.tariff_text(tr, turn.catalogue, network, turn.now.date())
        buttons.insert(0, command_button(tr("Formulas and tables"), "tarif", f"{network} formeln"))
    else:
        text = tariff_text.formulas_text(tr, turn.catalogue.tariff(network, turn.now.date()))
    if not turn.form:
        estimate = tr("What does it cost for my building?")
        buttons.insert(0, command_button(estimate, "start", network))
    turn.tell(text, in_rows(buttons))


def info(turn: Turn, argument: str) -> None:
    tr = turn.tr
    name, _, wanted = argument.partition(" ")
    if not (network := network_for(turn, "info", name.strip("-"), wanted)):
        return
    tariff = turn.catalogue.tariff(network, turn.now.date())
    topics = tariff_text.topics(tr, tariff)
    chosen = next((topic for topic in topics if tag(topic) == wanted), None)
    buttons = [
        command_button(question, "info", f"{network} {tag(topic)}")
        for topic, question in topics.items()
        if topic != chosen
    ]
    buttons.append(turn.ask_the_team())
    if chosen:
        text = tariff_text.answer_text(tr, tariff, chosen)
    else:
        text = bold(tr("What would you like to know about {network}?", network=tariff.spec.name))
    turn.tell(text, in_rows(buttons))


def customer(turn: Turn, _: str) -> None:
    tr = turn.tr
    buttons = [
        command_button(tr("Change my load"), "leistung"),
        command_button(tr("Earliest termination"), "kuendigung", words="@say.terminate"),
        turn.ask_the_team(),
    ]
    turn.tell(tr("Already connected? I can work these out for you:"), in_rows(buttons))


def language(turn: Turn, argument: str) -> None:
    chosen = [c for c, name in LANGUAGES.items() if folded(argument) in (c, folded(name))]
    if not chosen:
        buttons = [
            command_button(name, "sprache", code, words=code) for code, name in LANGUAGES.items()
        ]
        turn.tell("Sprache · Langue · Lingua · Language", in_rows(buttons, 2))
        return
    turn.conversation.language = chosen[0]
    turn.tr = translator(chosen[0])
    confirmation = turn.tr("From now on I write in English.")
    if turn.form:
        turn.show(confirmation)
    else:
        turn.lead_on(confirmation)


def privacy_notice(turn: Turn, _: str) -> None:
    tr = turn.tr
    names = [turn.catalogue.name(network) for network in turn.networks]
    buttons = [
        command_button(tr("Get my data as a file"), "meinedaten", words="@say.my_data"),
        command_button(tr("Delete my data"), "loeschen", words="@say.delete"),
    ]
    turn.tell(
        privacy.privacy_text(tr, turn.settings, names, turn.on_web),
        [] if turn.on_web else in_rows(buttons),
    )
