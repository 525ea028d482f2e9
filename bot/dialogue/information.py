"""Commands that only inform: help, prices, answers from the regulation, language, privacy.

The screens that the web site has as pages of their own are functions of their own here.
"""

from bot.dialogue.beginnings import current_network, named_network
from bot.dialogue.turn import Turn
from bot.documents import common_questions, formula_text, privacy, tariff_text
from bot.messaging.actions import tag
from bot.messaging.command_spec import help_lines
from bot.messaging.markup import lines, paragraphs
from bot.messaging.messages import Button, Screen, command_button, in_rows
from locales.folding import folded
from locales.translator import LANGUAGES, Translator, translator

FORMULAS = "formeln"
"""After the network's name, this word asks /tarif for the formulas."""


def help_(turn: Turn, _: str, lead: str = "") -> None:
    tr = turn.tr
    lead = lead or tr("Tap a button or type your answer. These commands work at any time:")
    contact = lines(turn.settings.operator_name, turn.settings.operator_contact)
    turn.lead_on(paragraphs(lead, help_lines(tr, turn.commands), contact))


def network_choice(tr: Translator, names: dict[str, str], command: str, more: str = "") -> Screen:
    """Asks which of the named networks a command is about. `more` follows it in the argument."""
    buttons = [
        command_button(name, command, f"{network} {more}".strip(), words=network)
        for network, name in names.items()
    ]
    return Screen(question=tr("For which network?"), buttons=in_rows(buttons, 2))


def network_for(turn: Turn, command: str, argument: str, more: str = "") -> str | None:
    """Returns the network that a command is about. If that is not evident, the owner is asked."""
    network = named_network(turn, argument) if argument else current_network(turn)
    if network is None:
        names = {served: turn.catalogue.name(served) for served in turn.networks}
        turn.show_aside(network_choice(turn.tr, names, command, more))
    return network


def price_buttons(
    tr: Translator, network: str, *, to_estimate: bool, to_formulas: bool
) -> list[Button]:
    """Makes the buttons that stand under a network's prices or formulas."""
    buttons = []
    if to_estimate:
        buttons.append(command_button(tr("What does it cost for my building?"), "start", network))
    if to_formulas:
        buttons.append(command_button(tr("Formulas and tables"), "tarif", f"{network} {FORMULAS}"))
    buttons.append(command_button(tr("Subscribe to price changes"), "folgen", network, icon="🔔"))
    return buttons


def prices(turn: Turn, argument: str) -> None:
    tr = turn.tr
    today = turn.now.date()
    name = argument.removesuffix(f" {FORMULAS}")
    wants_formulas = name != argument
    if not (network := network_for(turn, "tarif", name)):
        return
    if wants_formulas:
        screen = formula_text.formulas_screen(tr, turn.catalogue.tariff(network, today))
    else:
        screen = tariff_text.prices_screen(tr, turn.catalogue, network, today)
    buttons = price_buttons(tr, network, to_estimate=not turn.form, to_formulas=not wants_formulas)
    turn.show_aside(screen.with_buttons(in_rows(buttons)))


def info(turn: Turn, argument: str) -> None:
    """Answers a common question, and offers the others. The argument is a network and a topic."""
    tr = turn.tr
    name, _, wanted = argument.partition(" ")
    if not (network := network_for(turn, "info", name.strip("-"), wanted)):
        return
    tariff = turn.catalogue.tariff(network, turn.now.date())
    questions = common_questions.questions(tr, tariff)
    chosen = next((topic for topic in questions if tag(topic) == wanted), None)
    buttons = [
        command_button(question, "info", f"{network} {tag(topic)}")
        for topic, question in questions.items()
        if topic != chosen
    ]
    keyboard = in_rows([*buttons, turn.ask_the_team()])
    if chosen:
        turn.tell(common_questions.question_and_answer(tr, tariff, chosen), keyboard)
    else:
        heading = tr("What would you like to know about {network}?", network=tariff.spec.name)
        turn.show_aside(Screen(heading=heading, buttons=keyboard))


def customer_screen(tr: Translator) -> Screen:
    buttons = [
        command_button(tr("Change my load"), "leistung"),
        command_button(tr("Earliest termination"), "kuendigung", words="@say.terminate"),
        command_button(tr("Question for the team"), "frage", icon="💬"),
    ]
    question = tr("Already connected? I can work these out for you:")
    return Screen(question=question, buttons=in_rows(buttons))


def customer(turn: Turn, _: str) -> None:
    turn.show_aside(customer_screen(turn.tr))


def _named_language(text: str) -> str | None:
    for code, name in LANGUAGES.items():
        if folded(text) in (code, folded(name)):
            return code
    return None


def language(turn: Turn, argument: str) -> None:
    chosen = _named_language(argument)
    if not chosen:
        buttons = [
            command_button(name, "sprache", code, words=code) for code, name in LANGUAGES.items()
        ]
        turn.tell("Sprache · Langue · Lingua · Language", in_rows(buttons, 2))
        return
    turn.conversation.language = chosen
    turn.tr = translator(chosen)
    confirmation = turn.tr("From now on I write in English.")
    if turn.form:
        turn.show(confirmation)
    else:
        turn.lead_on(confirmation)


def privacy_notice(turn: Turn, _: str) -> None:
    tr = turn.tr
    names = [turn.catalogue.name(network) for network in turn.networks]
    screen = privacy.privacy_screen(tr, turn.settings, names, on_web=turn.on_web)
    if not turn.on_web:  # On the web, the owner's private page has these.
        buttons = [
            command_button(tr("Get my data as a file"), "meinedaten", words="@say.my_data"),
            command_button(tr("Delete my data"), "loeschen", words="@say.delete"),
        ]
        screen = screen.with_buttons(in_rows(buttons))
    turn.show_aside(screen)
