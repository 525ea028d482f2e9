"""All that a message states, by question."""

from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Question
from bot.dialogue.state import Statement
from bot.dialogue.understanding import choices, quantities
from bot.dialogue.understanding.sentence import Sentence, choices_in
from locales.reading import HARMLESS, odd_notation

_MOST_NUMBERS = 12
# The units that leave no doubt about what the load is to be estimated from.
_BASIS_BY_UNIT = {"l": "oil", "Ster": "logs", "m²": "area"}
_NEEDLESS_WITH_A_LOAD = frozenset(["quantity", "area", "basis", "fuel_cost"])


def understand(text: str, filled: FilledForm, question: Question | None) -> dict[str, Statement]:
    """Read what the text states, by question id. `question` is the one that is open.

    "EFH mit 12 kW" states the kind of building and the load, whichever question is open.
    """
    sentence = Sentence(text, filled, question)
    if len(sentence.numbers) > _MOST_NUMBERS or odd_notation(text):
        return {}
    named = choices.find(sentence)
    numbers = quantities.find(sentence, named)

    harmless = {*HARMLESS, "context.building", "asking.price_of"}
    for subject in numbers:
        harmless |= quantities.harmless_tags(sentence, subject)
    if "basis" in named:
        harmless.add("harmless.fuel")

    found = choices.statements(sentence, named, harmless)
    found |= quantities.statements(sentence, numbers, named, harmless)
    if filled.form.goal == "inquiry":
        _settle_source_of_load(found, sentence)
    return found


def named_network(text: str, filled: FilledForm) -> str | None:
    """The last network that the text names, if it names any."""
    network = None
    for token in Sentence(text, filled, None).tokens:
        for choice in choices_in(token):
            if choice.question == "network":
                network = choice.value
    return network


def _settle_source_of_load(found: dict[str, Statement], sentence: Sentence) -> None:
    """Change the statements so that the load is either stated or estimated.

    Litres or square metres in place of a load lead to its estimate. Beside a load they are dropped.
    """
    given = sentence.answers.given
    states_load = "load" in found and bool(found["load"].values)
    _doubt_lone_kwh(found, sentence)
    if states_load and given.get("load") == SKIPPED and "own_load" in given:
        # The load has been estimated already, and this figure replaces the estimate.
        found["own_load"] = found.pop("load")
    use_or_area = found.get("quantity") or found.get("area")
    if use_or_area is None:
        return
    if states_load or given.get("load"):
        for question in _NEEDLESS_WITH_A_LOAD - {sentence.open_id}:
            found.pop(question, None)
        return
    if "load" not in given:
        found.setdefault("load", Statement(choice=SKIPPED, sure=use_or_area.sure))
    basis = _BASIS_BY_UNIT.get(use_or_area.unit or "")
    if basis and ("basis" not in given or sentence.open_id == "basis"):
        found.setdefault("basis", Statement(choice=basis, sure=use_or_area.sure))


def _doubt_lone_kwh(found: dict[str, Statement], sentence: Sentence) -> None:
    """As long as no fuel is named, "12 kWh" may be a slip for 12 kW."""
    use = found.get("quantity")
    has_basis = "basis" in found or "basis" in sentence.answers.given
    if use and use.unit == "kWh" and not has_basis:
        found["quantity"] = use.doubted()
