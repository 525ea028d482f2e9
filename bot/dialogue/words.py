"""Buttons that are typed instead of tapped."""

from collections.abc import Iterable
from functools import lru_cache

from bot.messaging.messages import Button
from locales.folding import folded
from locales.reading import HARMLESS
from locales.tokens import scan
from locales.vocabulary import phrases

YES = "@say.yes"
NO = "@say.no"
BACK = "@say.back"
CONTINUE = "@say.continue"
DONT_KNOW = "@say.dont_know"
SKIP = f"@say.skip|{DONT_KNOW}"

_DOUBTING = frozenset("?❓❌👎🚫⛔")
_LONGEST = 80
_SHORTEST_BEGINNING = 4


def words_for(question: str, value: str, *more: str) -> str:
    return "|".join((f"@choice.{question}.{value}", f"@answer.{question}.{value}", *more))


@lru_cache(maxsize=1024)
def _spellings(label: str, words: str) -> frozenset[str]:
    tags = (phrases(w[1:]) if w.startswith("@") else [folded(w)] for w in words.split("|"))
    return frozenset([folded(label)]).union(*tags)


def gist(text: str) -> str | None:
    """Yes, no or not knowing, if the text says that and nothing else: "Ja genau, danke"."""
    tokens = scan(text)
    for word in DONT_KNOW, NO, YES:
        # Beside a yes or no, a hedge such as "vielleicht" is not harmless.
        others = (*HARMLESS, NO[1:]) if word == DONT_KNOW else ("harmless.courtesy",)
        if any(t.has(word[1:]) for t in tokens) and all(t.has(word[1:], *others) for t in tokens):
            return word
    return None


def is_courtesy(text: str) -> bool:
    return all(token.has(*HARMLESS) for token in scan(text))


def typed_button(text: str, buttons: Iterable[Button]) -> Button | None:
    if len(text) > _LONGEST or not (typed := folded(text)):
        return None
    # 1.5 must not pass for a button that reads 15 or 1/5: numbers go to the question's reader.
    numeric = any(character.isdigit() for character in typed)
    # "Absenden?" is no order. A command's own word only opens its page.
    doubts = _DOUBTING.intersection(text)
    buttons = [b for b in buttons if doubts <= set(b.label) or b.words.startswith("@command.")]
    for button in buttons:
        if text.casefold() == button.label.casefold() and not text[0].isdigit():
            return button
        if not numeric and typed in _spellings(button.label, button.words):
            return button
    buttons = [b for b in buttons if {YES, NO, DONT_KNOW}.intersection(b.words.split("|"))]
    said = None if numeric or doubts or not buttons else gist(text)
    return next((button for button in buttons if said in button.words.split("|")), None)


def wished_button(text: str, buttons: Iterable[Button]) -> Button | None:
    """One that a sentence names, if its other words are harmless: "Ich möchte eine Anfrage"."""
    typed = f" {folded(text)} "
    for button in () if "?" in text or len(text) > _LONGEST else buttons:
        for words in filter(None, _spellings(button.label, button.words)):
            before, found, after = typed.partition(f" {words} ")
            if found and is_courtesy(f"{before} {after}"):
                return button
    return None


def nearest_button(text: str, buttons: Iterable[Button]) -> Button | None:
    """For a choice: also "Einfam" and a figure that a tariff offers, if only one button fits."""
    typed = folded(text[:_LONGEST])
    fitting = [
        button
        for button in buttons
        if typed in _spellings(button.label, button.words)
        or (len(typed) >= _SHORTEST_BEGINNING and folded(button.label).startswith(typed))
    ]
    return fitting[0] if typed and len(fitting) == 1 else None
