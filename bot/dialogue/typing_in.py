"""What to make of a typed text that is no button's label: answers, a question, or neither."""

import re
from typing import NamedTuple

from bot.dialogue import beginnings, screens, statements, taps, topics, typed_answers, words
from bot.dialogue.forms import MENUS, FilledForm
from bot.dialogue.question import Hint, Question
from bot.dialogue.state import Form, Statement
from bot.dialogue.turn import MaybeForStaff, Turn
from bot.dialogue.understanding.message import named_network, understand
from bot.messaging.markup import command_link, lines, paragraphs, with_icon
from bot.messaging.messages import Button, flat
from locales.folding import folded
from locales.tokens import scan
from locales.vocabulary import phrases

_SENTENCE_END = re.compile(
    r"""(?<=[?!\n])
      | (?<=[^\W\d]{2}\.) (?=[ ]+[A-ZÄÖÜÀÉÈ])   # after a full stop, but not that of "1. April"
      | (?<=\w) , (?=[ ]+\D)                    # at a comma, unless a number follows
    """,
    re.VERBOSE,
)
_FEWEST_PHONE_DIGITS = 7
_FEWEST_WORDS_OF_A_SENTENCE = 4
_FREE_TEXT_QUESTIONS = ("remark", "message")


class _Content(NamedTuple):
    """The topic that a text asks about, and what it states, by question. It can have both."""

    topic: str | None
    said: dict[str, Statement]


def respond(turn: Turn, text: str, buttons: list[Button]) -> Button | None:
    """Reply to the text, or return the one of `buttons` that it stands for, to be tapped."""
    filled = turn.filled(turn.form or Form(id=""))
    question = filled.question if turn.form and filled.step not in MENUS else None
    if question and question.part == "contact":
        return _respond_at_contact(turn, filled, question, text)
    if question and question.id == "place" and not topics.is_question(text):
        read(turn, filled, question, text)
        return None
    if button := _meant_button(filled, question, text, buttons):
        return button
    _respond_to_sentence(turn, filled, question, text)
    return None


def read(turn: Turn, filled: FilledForm, question: Question, text: str) -> None:
    """Read the text as that question's answer, and as nothing else."""
    assert question.read
    verdict = question.read(filled.answers, text) if text else Hint(turn.tr("That was empty."))
    is_bare = not question.measure or len(scan(text)) == 1
    typed_answers.take_verdict(turn, filled, question, verdict, repeating_confirms=is_bare)


def _meant_button(
    filled: FilledForm, question: Question | None, text: str, buttons: list[Button]
) -> Button | None:
    """The button that the text names loosely: "Einfam", or "Ich möchte eine Anfrage"."""
    takes_text = question is not None and question.read is not None
    if not takes_text:
        choices = [button for button in buttons if taps.verb_of(button) in ("choose", "open")]
        if nearest := words.nearest_button(text, choices):
            return nearest
    if filled.step in ("estimate", "summary"):
        # Sending is not among these. It cannot be undone, so it takes the button's very words.
        verbs = ("inquire", "menu", "pdf")
        openers = [button for button in buttons if taps.verb_of(button) in verbs]
        return words.wished_button(text, openers)
    return None


def _respond_to_sentence(
    turn: Turn, filled: FilledForm, question: Question | None, text: str
) -> None:
    """Answer what the text asks and take what it states. Failing both, read it as a whole."""
    asks = topics.is_question(text)
    has_digits = any(map(str.isdigit, text))
    topic, said = _content_of(turn, filled, question, text, asks=asks)
    # At the summary, "Die E-Mail ist falsch" is a correction and no question about e-mail.
    may_be_correction = filled.form.inquiring and not question and not asks
    if not (topic or said or has_digits or may_be_correction):
        topic = topics.find(turn, text)  # A keyword is enough: "Fördergelder".
    if topic:
        _answer_topic(turn, filled, topic, text)
    if said:
        typed_answers.take_statements(turn, filled, question, said, text)
    if topic or said:
        return
    if question and question.read and (has_digits or not asks):
        read(turn, filled, question, text)
    else:
        _respond_without_understanding(turn, filled, question, text, asks=asks)


def _content_of(
    turn: Turn, filled: FilledForm, question: Question | None, text: str, *, asks: bool
) -> _Content:
    topic = topics.find(turn, text) if asks else None
    if question and question.read and not question.subject:
        return _Content(topic, {})  # Only its own reader can read its answer, such as a date.
    # "Was kostet ein EFH mit 12 kW?" and "Ich möchte auf 25 kW erhöhen" are answers themselves.
    form_answers_it = topic == "prices" or (topic == "customer" and filled.form.goal == "capacity")
    if topic and not form_answers_it:
        text = _without_questions(turn, text)
    said = understand(text, filled, question)
    is_clearly_question = asks and (topic is not None or "?" in text)
    if is_clearly_question and not _tells_about_building(said):
        return _Content(topic, {})
    if said and form_answers_it:
        return _Content(None, said)
    return _Content(topic, said)


def _without_questions(turn: Turn, text: str) -> str:
    """The sentences of the text that neither ask something nor name a topic."""
    return "\n".join(
        sentence
        for sentence in _SENTENCE_END.split(text)
        if not (topics.is_question(sentence) or topics.find(turn, sentence))
    )


def _tells_about_building(said: dict[str, Statement]) -> bool:
    """Whether there is a figure or a sure choice. A network may only be what is asked about."""
    return any(
        statement.values or (statement.sure and question_id != "network")
        for question_id, statement in said.items()
    )


def _answer_topic(turn: Turn, filled: FilledForm, topic: str, text: str) -> None:
    topics.answer(turn, topic, named_network(text, filled))


def _respond_without_understanding(
    turn: Turn, filled: FilledForm, question: Question | None, text: str, *, asks: bool
) -> None:
    """Show the best way on from where the owner is. The form stays as it is."""
    tr = turn.tr
    common_questions = tr("Common questions: {link}", link=command_link("info"))
    where_to_ask = lines(common_questions, topics.contact(turn))
    is_newcomer = not (turn.form or turn.conversation.last_form)
    if is_newcomer and "?" not in text:
        beginnings.start(turn, "")
    elif (question or filled.step in MENUS) and not asks:
        warning = tr("I did not understand that. Please tap one of the buttons.")
        turn.show(warning=paragraphs(warning, where_to_ask))
    elif question and question.explanation and _is_about(filled, question, text):
        taps.explain(turn, question)
    elif filled.step == "summary":
        turn.effects.append(MaybeForStaff())
        unsent = tr(
            "Your inquiry has not been sent yet, and I have changed nothing. Please tap «{send}», "
            "or «{change}».",
            send=tr("Send"),
            change=tr("Change answers"),
        )
        reply = paragraphs(with_icon("⚠️", unsent), where_to_ask if asks else "")
        turn.ask(reply, screens.summary_buttons(filled))
    elif turn.form and not asks and (words.gist(text) or words.is_courtesy(text)):
        buttons = screens.screen(filled).buttons
        turn.ask(tr("To go on, please tap one of the buttons."), buttons)
    else:
        topics.offer(turn, tr("I have no answer to that. I can tell you about these:"))


def _is_about(filled: FilledForm, question: Question, text: str) -> bool:
    """Whether the text picks up a telling word of the open question: "Was heisst kW?"."""
    prompt = folded(question.prompt(filled.answers))
    shared_words = set(folded(text).split()) & set(prompt.split())
    telling_words = shared_words - phrases("asking.begins")
    return any(not words.is_courtesy(word) for word in telling_words)


def _respond_at_contact(
    turn: Turn, filled: FilledForm, question: Question, text: str
) -> Button | None:
    """Respond at the name, address, contact or remark, where text never changes a figure."""
    further_up = flat(screens.estimate_buttons(filled) + screens.summary_buttons(filled))
    if button := words.typed_button(text, further_up):  # "PDF" is nobody's name.
        if taps.verb_of(button) == "send":
            statements.clear_focus(filled.form)
        if button.action in taps.lasting_actions(filled):
            return button
        turn.show()
        return None
    if _may_be_asking(question, text):
        if topic := topics.find(turn, text):
            _answer_topic(turn, filled, topic, text)
            return None
        if _is_sentence(text) and "?" in text:
            _respond_without_understanding(turn, filled, question, text, asks=True)
            return None
    read(turn, filled, question, text)
    return None


def _may_be_asking(question: Question, text: str) -> bool:
    """Whether a text at a question about the owner may ask something instead of answering it."""
    if question.id in _FREE_TEXT_QUESTIONS:
        return False
    if question.id != "contact":
        return topics.is_question(text)
    has_mail_or_phone = "@" in text or sum(map(str.isdigit, text)) >= _FEWEST_PHONE_DIGITS
    return not has_mail_or_phone and (topics.is_question(text) or _is_sentence(text))


def _is_sentence(text: str) -> bool:
    return len(text.split()) >= _FEWEST_WORDS_OF_A_SENTENCE
