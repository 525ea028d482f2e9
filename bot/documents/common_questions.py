"""The questions that owners often ask, with the answers from a network's regulation."""

from bot.documents import wording
from bot.messaging.markup import bold, paragraphs
from locales.translator import Translator, translatable
from tariffs.tariff import Tariff, gaps

TOPICS = {
    "payment": translatable("When do I pay what?"),
    "ownership": translatable("Who owns and maintains what?"),
    "term": translatable("How long am I bound?"),
    "papers": translatable("Which papers are needed?"),
    "decision": translatable("Who decides, how do I appeal?"),
    "meter": translatable("What if the meter is wrong?"),
    "sale": translatable("What if I sell the house?"),
    "subsidies": translatable("Are there subsidies?"),
}
SUBSIDIES = translatable(
    "The cantons can fund replacing an oil, gas or electric heating by a connection. You must "
    "apply before building begins. energiefranken.ch lists the programmes, and the operator can "
    "tell you whether this network qualifies."
)


def usual_questions(tr: Translator) -> dict[str, str]:
    """Returns the questions that every network has, by topic."""
    return {topic: tr(question) for topic, question in TOPICS.items()}


def questions(tr: Translator, tariff: Tariff) -> dict[str, str]:
    """Returns the usual questions and the operator's own, by topic."""
    own = {
        topic: tr.tariff_text(info.question)
        for topic, info in tariff.spec.info.items()
        if info.question
    }
    return usual_questions(tr) | own


def answer(tr: Translator, tariff: Tariff, topic: str) -> str:
    if info := tariff.spec.info.get(topic):
        figures = [tariff.figures[name] for name in gaps(info.text)]
        return wording.cited(wording.with_figures(tr, info.text, figures), info.source)
    if topic == "subsidies":
        return tr(SUBSIDIES)
    return tr("The regulation says nothing about this. Please ask the operator.")


def question_and_answer(tr: Translator, tariff: Tariff, topic: str) -> str:
    question = questions(tr, tariff).get(topic, "")
    return paragraphs(bold(f"{tariff.spec.name}: {question}"), answer(tr, tariff, topic))
