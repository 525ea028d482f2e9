"""The words that people type, from each language's words.toml. All languages count at once."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from locales.folding import folded
from locales.translator import FOLDER, LANGUAGES


def _flattened(table: dict[str, Any], path: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{path}{key}.")
        else:
            yield path + key, value


@cache
def written() -> dict[str, list[str]]:
    """The entries as they stand in the files, by tag: "say.yes", "choice.kind.commercial"."""
    found: dict[str, list[str]] = defaultdict(list)
    for language in LANGUAGES:
        for tag, text in _flattened(
            tomllib.loads((FOLDER / language / "words.toml").read_text("utf-8"))
        ):
            found[tag] += [entry.strip() for entry in text.split(",")]
    return dict(found)


@cache
def phrases(tag: str) -> frozenset[str]:
    return frozenset(map(folded, written().get(tag, ())))


@cache
def tags_by_phrase() -> dict[str, frozenset[str]]:
    found: dict[str, set[str]] = defaultdict(set)
    for tag in written():
        if not tag.startswith(
            (
                "topic.",
                "command.",
                "column.",
                "numbers.dialect.",
                "asking.begins",
                "personal.name",
                "personal.address",
            )
        ):
            for phrase in phrases(tag):
                found[phrase].add(tag)
    return {phrase: frozenset(tags) for phrase, tags in found.items()}


@cache
def weighty_words() -> dict[str, frozenset[str]]:
    """The single words that name a choice, a unit or what a number is about."""
    weighty = ("choice.", "unit.", "cue.")
    return {
        phrase: tags
        for phrase, tags in tags_by_phrase().items()
        if len(phrase) > 4 and " " not in phrase and any(tag.startswith(weighty) for tag in tags)
    }


@cache
def longest_from() -> dict[str, int]:
    """By its first word, how many words the longest phrase has."""
    found: dict[str, int] = {}
    for first, *rest in map(str.split, tags_by_phrase()):
        found[first] = max(found.get(first, 1), 1 + len(rest))
    return found


@cache
def topic_patterns() -> dict[str, list[tuple[re.Pattern[str], float]]]:
    """By topic, its full and its half signs, to be looked for in folded text."""

    def pattern(entries: list[str]) -> re.Pattern[str]:
        plain = (folded(entry.replace("*", "0")).replace("0", r"\w{0,25}") for entry in entries)
        return re.compile(rf"\b(?:{'|'.join(sorted(set(plain), key=lambda p: (-len(p), p)))})\b")

    return {
        tag.removeprefix("topic."): [
            (pattern([entry for entry in entries if entry.startswith("~") == weak]), weight)
            for weak, weight in ((False, 1.0), (True, 0.5))
        ]
        for tag, entries in written().items()
        if tag.startswith("topic.")
    }
