"""Finds which common question a typed message asks, and answers it."""

import re

from bot.dialogue import information
from bot.dialogue.beginnings import current_network
from bot.dialogue.turn import MaybeForStaff, Turn
from bot.documents import common_questions
from bot.messaging.actions import tag
from bot.messaging.markup import command_link, lines, paragraphs
from bot.messaging.messages import Screen, command_button, in_rows
from locales.folding import folded
from locales.vocabulary import phrases, tags_by_phrase, topic_patterns

_OPENING_WORDS = 4
_STEM_LENGTH = 5
_SHORTEST_WORD = 4
# What speaks for a topic. It is taken from a score of _LEAST_SCORE on.
_LEAST_SCORE = 1
_SCORE_OF_A_FURTHER_WORD = 0.25
_SCORE_IN_OWN_QUESTION = 1.6
_SCORE_IN_OWN_ANSWER = 0.35


def is_question(text: str) -> bool:
    """Whether the text asks or requests something, with or without a question mark."""
    if "?" in text:
        return True
    openings = phrases("asking.begins")
    for clause in re.split(r"[.,!;\n]", text):
        words = folded(clause).split()[:_OPENING_WORDS]
        if any(" ".join(words[:count]) in openings for count in range(1, len(words))):
            return True
    return False


def _stems(text: str) -> set[str]:
    """Returns the beginnings of the text's longer words, apart from those in the vocabulary."""
    return {
        word[:_STEM_LENGTH]
        for word in folded(text).split()
        if len(word) >= _SHORTEST_WORD
        and word not in tags_by_phrase()
        and word not in phrases("asking.begins")
    }


def _scores_by_vocabulary(text: str) -> dict[str, float]:
    """Scores each usual topic by its phrases in the text. A longer phrase counts for more."""
    plain = folded(text)
    scores = {}
    for topic, patterns in topic_patterns().items():
        scores[topic] = sum(
            weight * (1 + phrase.count(" ") * _SCORE_OF_A_FURTHER_WORD)
            for pattern, weight in patterns
            for phrase in set(pattern.findall(plain))
        )
    return scores


def find(turn: Turn, text: str) -> str | None:
    """Returns the topic with the highest score. Of two alike, it is the vocabulary's first.

    The operator's own questions are not in the vocabulary, so they are scored by their words.
    """
    scores = _scores_by_vocabulary(text)
    stems = _stems(text)
    current = current_network(turn)
    networks = [current] if current else turn.networks
    for network in networks:
        for topic, info in turn.catalogue.tariff(network, turn.now.date()).spec.info.items():
            if info.question:
                in_question = _stems(f"{topic} {turn.tr.tariff_text(info.question)}")
                in_answer = _stems(turn.tr.tariff_text(info.text)) - in_question
                score = _SCORE_IN_OWN_QUESTION * len(stems & in_question)
                score += _SCORE_IN_OWN_ANSWER * len(stems & in_answer)
                scores[topic] = max(scores.get(topic, 0), score)
    best = max(scores, key=lambda topic: scores[topic])
    return best if scores[best] >= _LEAST_SCORE else None


def contact(turn: Turn) -> str:
    """Says how to reach a person."""
    settings = turn.settings
    if settings.operator_contact:
        opening = turn.tr("You can reach a person here:")
        return lines(opening, settings.operator_name, settings.operator_contact)
    return turn.tr("You can put a question to the team: {link}", link=command_link("frage"))


def _say(turn: Turn, text: str) -> None:
    """Replies with the text above the open question, but never above the whole estimate again."""
    if turn.form and turn.filled(turn.form).question:
        turn.show(text)
    else:
        turn.lead_on(text)


def answer(turn: Turn, topic: str, named: str | None) -> None:
    """Answers a topic for the `named` network, or else for the one that is evident."""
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
        _say(turn, common_questions.question_and_answer(turn.tr, tariff, topic))
    elif topic == "subsidies":
        _say(turn, turn.tr(common_questions.SUBSIDIES))
    else:
        information.network_for(turn, "info", "", more=tag(topic))


def offer(turn: Turn, lead: str) -> None:
    """Offers the common questions and the way to a person, after a message that matches none."""
    network = current_network(turn)
    if network:
        tariff = turn.catalogue.tariff(network, turn.now.date())
        questions = common_questions.questions(turn.tr, tariff)
    else:
        questions = common_questions.usual_questions(turn.tr)
    buttons = [
        command_button(question, "info", f"{network or '-'} {tag(topic)}")
        for topic, question in questions.items()
    ]
    if not turn.form:
        buttons.append(turn.new_estimate())
    turn.effects.append(MaybeForStaff())
    text = paragraphs(lead, contact(turn))
    title = turn.tr("Common questions")
    turn.show_aside(Screen(page_title=title, text=text, buttons=in_rows(buttons)))
