"""Buttons that are typed instead of tapped.

A button's `words` are what may be typed beside its label. They are separated by "|", and one that
begins with "@" is a tag of the vocabulary, which stands for all its entries.
"""

from collections.abc import Iterable
from functools import lru_cache

from bot.messaging.messages import Button
from locales.folding import folded
from locales.reading import HARMLESS
from locales.tokens import Token, scan
from locales.vocabulary import phrases

YES = "@say.yes"
NO = "@say.no"
BACK = "@say.back"
CONTINUE = "@say.continue"
DONT_KNOW = "@say.dont_know"
SKIP = f"@say.skip|{DONT_KNOW}"

_GISTS = frozenset([YES, NO, DONT_KNOW])
_SIGNS_OF_DOUBT = frozenset("?❓❌👎🚫⛔")
_LONGEST_TEXT = 80
_SHORTEST_BEGINNING = 4


def words_for(question: str, value: str, *more: str) -> str:
    """The `words` of a choice: its entries in the vocabulary, and any more that are given."""
    return "|".join((f"@choice.{question}.{value}", f"@answer.{question}.{value}", *more))


@lru_cache(maxsize=1024)
def _spellings(label: str, words: str) -> frozenset[str]:
    """All the folded texts that stand for a button."""
    spellings = {folded(label)}
    for word in words.split("|"):
        if word.startswith("@"):
            spellings |= phrases(word.removeprefix("@"))
        else:
            spellings.add(folded(word))
    return frozenset(spellings)


def gist(text: str) -> str | None:
    """YES, NO or DONT_KNOW, if the text says that and nothing else: "Ja genau, danke"."""
    tokens = scan(text)
    if _says_only(tokens, "say.dont_know", beside=(*HARMLESS, "say.no")):
        return DONT_KNOW
    # Beside a yes or no, even a hedge such as "vielleicht" is not harmless.
    if _says_only(tokens, "say.no", beside=("harmless.courtesy",)):
        return NO
    if _says_only(tokens, "say.yes", beside=("harmless.courtesy",)):
        return YES
    return None


def _says_only(tokens: list[Token], tag: str, beside: tuple[str, ...]) -> bool:
    says_it = any(token.has(tag) for token in tokens)
    return says_it and all(token.has(tag, *beside) for token in tokens)


def is_courtesy(text: str) -> bool:
    """Whether the text has only harmless words, as "Vielen Dank" has."""
    return all(token.has(*HARMLESS) for token in scan(text))


def typed_button(text: str, buttons: Iterable[Button]) -> Button | None:
    """The first button whose label or words are the whole text, or whose yes or no it says."""
    if len(text) > _LONGEST_TEXT:
        return None
    typed = folded(text)
    if not typed:
        return None
    # 1.5 must not pass for a button that reads 15 or 1/5, so numbers go to the question's reader.
    has_digits = any(character.isdigit() for character in typed)
    doubts = _SIGNS_OF_DOUBT.intersection(text)
    candidates = [button for button in buttons if _counts_despite(doubts, button)]
    for button in candidates:
        if text.casefold() == button.label.casefold() and not text[0].isdigit():
            return button
        if not has_digits and typed in _spellings(button.label, button.words):
            return button
    if has_digits or doubts:
        return None
    return _button_by_gist(text, candidates)


def _counts_despite(doubts: frozenset[str], button: Button) -> bool:
    """Whether a text with these signs can stand for the button. "Absenden?" is no order to send.

    The signs do no harm if the label has them too, or if the button only opens a command's page.
    """
    return doubts.issubset(button.label) or button.words.startswith("@command.")


def _button_by_gist(text: str, buttons: list[Button]) -> Button | None:
    candidates = [button for button in buttons if _GISTS.intersection(button.words.split("|"))]
    if not candidates:
        return None  # This saves scanning the text.
    said = gist(text)
    return next((button for button in candidates if said in button.words.split("|")), None)


def wished_button(text: str, buttons: Iterable[Button]) -> Button | None:
    """The first button that a sentence names among harmless words: "Ich möchte eine Anfrage"."""
    if "?" in text or len(text) > _LONGEST_TEXT:
        return None
    typed = f" {folded(text)} "
    for button in buttons:
        for spelling in filter(None, _spellings(button.label, button.words)):
            before, found, after = typed.partition(f" {spelling} ")
            if found and is_courtesy(f"{before} {after}"):
                return button
    return None


def nearest_button(text: str, buttons: Iterable[Button]) -> Button | None:
    """The only button that the text fits, if there is just one.

    This is for choices. Unlike `typed_button`, it takes the beginning of a label, such as "Einfam",
    and a figure that a tariff offers.
    """
    typed = folded(text[:_LONGEST_TEXT])
    if not typed:
        return None
    may_be_beginning = len(typed) >= _SHORTEST_BEGINNING
    fitting = [
        button
        for button in buttons
        if typed in _spellings(button.label, button.words)
        or (may_be_beginning and folded(button.label).startswith(typed))
    ]
    return fitting[0] if len(fitting) == 1 else None
