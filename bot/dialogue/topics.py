"""Which question a message asks, and its answer."""

import re

from bot.dialogue import information
from bot.dialogue.beginnings import current_network
from bot.dialogue.turn import MaybeForStaff, Turn
from bot.documents import tariff_text
from bot.messaging.actions import tag
from bot.messaging.markup import lines, paragraphs
from bot.messaging.messages import command_button, in_rows
from locales.folding import folded
from locales.vocabulary import phrases, tags_by_phrase, topic_patterns

_STEM = 5
_OWN_WORD, _OWN_TEXT = 1.6, 0.35
_OPENING_WORDS = 4


def is_question(text: str) -> bool:
    """Also a request, and also without its question mark."""
    starts = (folded(part).split()[:_OPENING_WORDS] for part in re.split(r"[.,!;\n]", text))
    openings = (" ".join(words[:n]) for words in starts for n in range(1, len(words)))
    return "?" in text or not phrases("asking.begins").isdisjoint(openings)


def _stems(text: str) -> set[str]:
    return {
        w[:_STEM]
        for w in folded(text).split()
        if len(w) >= _STEM - 1 and w not in tags_by_phrase() and w not in phrases("asking.begins")
    }


def find(turn: Turn, text: str) -> str | None:
    """The topic with the most signs in the text; of two alike, the vocabulary's first."""
    plain, scores = folded(text), dict[str, float]()
    for topic, patterns in topic_patterns().items():
        signs = ((set(pattern.findall(plain)), weight) for pattern, weight in patterns)
        scores[topic] = sum(
            weight * (1 + sign.count(" ") / 4) for found, weight in signs for sign in found
        )
    stems = _stems(text)
    current = current_network(turn)
    for network in [current] if current else turn.networks:
        for topic, answer in turn.catalogue.tariff(network, turn.now.date()).spec.info.items():
            if answer.question:  # the operator's own
                asked = _stems(f"{topic} {turn.tr.tariff_text(answer.question)}")
                told = _stems(turn.tr.tariff_text(answer.text)) - asked
                own = _OWN_WORD * len(stems & asked) + _OWN_TEXT * len(stems & told)
                scores[topic] = max(scores.get(topic, 0), own)
    best = max(scores, key=lambda topic: scores[topic])
    return best if scores[best] >= 1 else None


def contact(turn: Turn) -> str:
    tr, settings = turn.tr, turn.settings
    if settings.operator_contact:
        return lines(
            tr("You can reach a person here:"), settings.operator_name, settings.operator_contact
        )
    return tr("You can put a question to the team: /frage")


def _say(turn: Turn, text: str) -> None:
    """With the open question below it, but never with the whole estimate again."""
    if turn.form and turn.filled(turn.form).question:
        turn.show(text)
    else:
        turn.lead_on(text)


def answer(turn: Turn, topic: str, named: str | None) -> None:
    """`named` is a network that the message names."""
    network = named or current_network(turn)
    turn.effects.append(MaybeForStaff())
    if topic == "person":
        _say(turn, contact(turn))
    elif topic == "privacy":
        information.privacy_notice(turn, "")
    elif topic == "customer":
        information.customer(turn, "")
    elif topic == "prices":
        information.prices(turn, network or "")
    elif network:
        tariff = turn.catalogue.tariff(network, turn.now.date())
        _say(turn, tariff_text.answer_text(turn.tr, tariff, topic))
    elif topic == "subsidies":
        _say(turn, turn.tr(tariff_text.SUBSIDIES))
    else:
        information.network_for(turn, "info", "", more=tag(topic))


def offer(turn: Turn, lead: str) -> None:
    """For what matches nothing: the topics, and the way to a person."""
    tr, network = turn.tr, current_network(turn)
    topics = {topic: tr(text) for topic, text in tariff_text.TOPICS.items()}
    if network:
        topics = tariff_text.topics(tr, turn.catalogue.tariff(network, turn.now.date()))
    buttons = [command_button(q, "info", f"{network or '-'} {tag(t)}") for t, q in topics.items()]
    buttons += [] if turn.form else [turn.new_estimate()]
    turn.effects.append(MaybeForStaff())
    turn.tell(paragraphs(lead, contact(turn)), in_rows(buttons))
