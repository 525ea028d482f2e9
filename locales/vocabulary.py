"""The words that people type, from each language's words.toml. All languages count at once.

An entry's tag is its path in the file, such as "say.yes" or "choice.kind.commercial".
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from locales.folding import folded
from locales.translator import FOLDER, LANGUAGES

# These sections are looked up by their own readers, and give no tags to a sentence's words.
_READ_SEPARATELY = (
    "topic.",
    "command.",
    "column.",
    "numbers.dialect.",
    "asking.begins",
    "personal.name",
    "personal.address",
)
_KEYWORD_SECTIONS = ("choice.", "unit.", "cue.")
_SHORTEST_KEYWORD = 5
_WEAK_MARK = "~"
_WEAK_WEIGHT = 0.5
_ANY_LETTERS = r"\w{0,25}"


class TopicPattern(NamedTuple):
    """Words that point to a topic, and how much each of them counts for it."""

    pattern: re.Pattern[str]
    weight: float


def _flattened(table: dict[str, Any], path: str = "") -> Iterator[tuple[str, str]]:
    """Each text in nested TOML tables, after its dotted path."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{path}{key}.")
        else:
            yield path + key, value


@cache
def entries_by_tag() -> dict[str, list[str]]:
    """The entries of each tag, spelt as they stand in the files."""
    entries: dict[str, list[str]] = defaultdict(list)
    for language in LANGUAGES:
        sections = tomllib.loads((FOLDER / language / "words.toml").read_text("utf-8"))
        for tag, text in _flattened(sections):
            entries[tag] += [entry.strip() for entry in text.split(",")]
    return dict(entries)


@cache
def phrases(tag: str) -> frozenset[str]:
    """The entries of a tag, folded. An unknown tag has none."""
    return frozenset(map(folded, entries_by_tag().get(tag, ())))


@cache
def tags_by_phrase() -> dict[str, frozenset[str]]:
    """The tags of each folded phrase that can be part of a sentence."""
    found: dict[str, set[str]] = defaultdict(set)
    for tag in entries_by_tag():
        if not tag.startswith(_READ_SEPARATELY):
            for phrase in phrases(tag):
                found[phrase].add(tag)
    return {phrase: frozenset(tags) for phrase, tags in found.items()}


@cache
def keywords() -> dict[str, frozenset[str]]:
    """The longer single words that name a choice, a unit or what a number is about, with tags."""
    return {
        phrase: tags
        for phrase, tags in tags_by_phrase().items()
        if len(phrase) >= _SHORTEST_KEYWORD
        and " " not in phrase
        and any(tag.startswith(_KEYWORD_SECTIONS) for tag in tags)
    }


@cache
def longest_phrase_lengths() -> dict[str, int]:
    """For each word that begins a phrase, how many words the longest such phrase has."""
    lengths: dict[str, int] = {}
    for phrase in tags_by_phrase():
        words = phrase.split()
        lengths[words[0]] = max(lengths.get(words[0], 1), len(words))
    return lengths


def _entry_pattern(entry: str) -> str:
    """A topic's entry as a pattern for folded text. A star stands for any letters."""
    # Folding drops signs, so a digit holds the star's place meanwhile.
    return folded(entry.replace("*", "0")).replace("0", _ANY_LETTERS)


def _any_of(entries: list[str]) -> re.Pattern[str]:
    patterns = set(map(_entry_pattern, entries))
    longest_first = sorted(patterns, key=lambda pattern: (-len(pattern), pattern))
    return re.compile(rf"\b(?:{'|'.join(longest_first)})\b")


@cache
def topic_patterns() -> dict[str, list[TopicPattern]]:
    """For each topic, what to look for in folded text. An entry that begins with ~ counts half."""
    patterns = {}
    for tag, entries in entries_by_tag().items():
        if tag.startswith("topic."):
            strong = [entry for entry in entries if not entry.startswith(_WEAK_MARK)]
            weak = [entry for entry in entries if entry.startswith(_WEAK_MARK)]
            patterns[tag.removeprefix("topic.")] = [
                TopicPattern(_any_of(strong), 1.0),
                TopicPattern(_any_of(weak), _WEAK_WEIGHT),
            ]
    return patterns
