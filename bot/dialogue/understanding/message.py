"""All that a message states, by question."""

from bot.dialogue.forms import FilledForm
from bot.dialogue.question import SKIPPED, Question
from bot.dialogue.state import Statement
from bot.dialogue.understanding import choices, quantities
from bot.dialogue.understanding.sentence import Sentence
from locales.reading import HARMLESS, odd_notation

_MOST_NUMBERS = 12
_BASIS_OF = {"l": "oil", "Ster": "logs", "m²": "area"}


def understand(text: str, filled: FilledForm, question: Question | None) -> dict[str, Statement]:
    """`question` is the one that is open."""
    sentence = Sentence(text, filled, question)
    if len(sentence.numbers) > _MOST_NUMBERS or odd_notation(text):
        return {}
    named = choices.find(sentence)
    numbers = quantities.find(sentence, named)
    known = {*HARMLESS, "context.building", "asking.price_of"}
    known = known.union(*(quantities.harmless(sentence, subject) for subject in numbers))
    known |= {"harmless.fuel"} if "basis" in named else set()
    found = choices.statements(sentence, named, known)
    found |= quantities.statements(sentence, numbers, named, known)
    return _with_consequences(found, sentence) if filled.form.goal == "inquiry" else found


def _with_consequences(found: dict[str, Statement], sentence: Sentence) -> dict[str, Statement]:
    """Litres or square metres in place of a load lead to its estimate; beside one they are left."""
    given, has_load = sentence.answers.given, "load" in found and found["load"].values
    if (use := found.get("quantity")) and use.unit == "kWh" and "basis" not in {*found, *given}:
        use = found["quantity"] = use.model_copy(update={"sure": False})  # or a slip for kW
    if has_load and given.get("load") == SKIPPED and "own_load" in given:
        found["own_load"] = found.pop("load")
    if not (basis := use or found.get("area")):
        return found
    if has_load or given.get("load"):
        unused = {"quantity", "area", "basis", "fuel_cost"} - {sentence.open}
        return {question: said for question, said in found.items() if question not in unused}
    if "load" not in given:
        found.setdefault("load", Statement(choice=SKIPPED, sure=basis.sure))
    implied = _BASIS_OF.get(basis.unit or "")
    if implied and ("basis" not in given or sentence.open == "basis"):
        found.setdefault("basis", Statement(choice=implied, sure=basis.sure))
    return found
