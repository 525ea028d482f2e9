"""Buttons that are typed instead of tapped."""

from collections.abc import Iterable
from functools import lru_cache

from bot.chat.messages import Button
from locales.folding import folded

YES = "ja|j|jo|jawohl|ok|okay|stimmt|richtig|genau|oui|sì|yes|y"
NO = "nein|n|nei|non|no"
BACK = "zurück|retour|indietro|back"
CONTINUE = "weiter|fortfahren|fortsetzen|weitermachen|continuer|continua|continue"
DONT_KNOW = (
    "weiss nicht|ich weiss nicht|ich weiss es nicht|weiss ich nicht|weiss ich leider nicht|"
    "keine ahnung|unbekannt|sais pas|je ne sais pas|aucune idée|non so|non lo so|don't know|"
    "dont know|i don't know|no idea|unknown"
)
SKIP = f"überspringen|skip|{DONT_KNOW}"

_PADDING = frozenset(
    folded(
        "es ist ein eine das wir ich haben habe unser mein in bitte danke gerne "
        "c est un une è it s is a an please"
    ).split()
)
_LONGEST = 80
_SHORTEST_BEGINNING = 4


def _core(text: str) -> str:
    return " ".join(word for word in folded(text).split() if word not in _PADDING)


@lru_cache(maxsize=1024)
def _spellings(label: str, words: str) -> frozenset[str]:
    return frozenset(map(folded, (label, *words.split("|"))))


def typed_button(text: str, buttons: Iterable[Button], *, loosely: bool = False) -> Button | None:
    """`loosely` also takes "ein Einfamilienhaus, bitte" and "Einfam", if only one button fits."""
    if len(text) > _LONGEST or not (typed := folded(text)):
        return None
    # 1.5 must not pass for a button that reads 15 or 1/5: numbers go to the question's reader.
    numeric = any(character.isdigit() for character in typed)
    buttons = list(buttons)
    for button in buttons:
        if text.casefold() == button.label.casefold() and not text[0].isdigit():
            return button
        if not numeric and typed in _spellings(button.label, button.words):
            return button
    if not loosely or not (core := _core(text)):
        return None
    fitting = [
        button
        for button in buttons
        if core in map(_core, (button.label, *button.words.split("|")))
        or (len(core) >= _SHORTEST_BEGINNING and _core(button.label).startswith(core))
    ]
    return fitting[0] if len(fitting) == 1 else None
