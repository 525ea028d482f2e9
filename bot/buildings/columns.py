"""What a list's headings and the words in its cells mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from bot.documents import description
from bot.documents.sheets import Cell
from bot.records.field import OneOf
from bot.records.profile import FIELDS, HOT_WATER, LOAD
from locales.folding import folded
from locales.tokens import scan
from locales.translator import LANGUAGES, translatable, translator
from locales.vocabulary import phrases
from tariffs.tariff import Tariff

# A column has a name: a field's key, one of `_OTHER_HEADINGS`, or one that begins like these.
OPTION_PREFIX = "+"
USE_PREFIX = "use"

# A column is known by its heading in any language, or by the words of column.NAME.
_FIELD_HEADINGS = {field.key: field.column.heading for field in FIELDS if field.column}
_OTHER_HEADINGS = {
    "address": translatable("Address"),
    "egid": translatable("EGID"),
    "basis": translatable("Heating today"),
    "use": translatable("Yearly use"),
    "area": translatable("Floor area"),
    "standard": translatable("Insulation"),
    "year": translatable("Year built"),
    "number": "",
    "postcode": "",
    "town": "",
    "unit": "",
}
_LEADING_TO_A_LOAD = (LOAD.key, "area", "address", "egid")

# The labels of the choices by their answers, for each question that a cell can answer.
_LABELS = {
    field.question_id: {one.answer: one.label for one in field.type.alternatives}
    for field in FIELDS
    if isinstance(field.type, OneOf)
} | {"standard": description.STANDARDS, "basis": description.FUELS}
_MORE_TAGS = {HOT_WATER.question_id: ("say.",), "basis": ("choice.wood.",)}
_TICKS = {"true": "yes", "x": "yes", "false": "no"}

_LONGEST_TEXT = 100
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_YEAR = re.compile(r"(19|20)\d\d(/\d+)?")


@dataclass(frozen=True)
class ListColumn:
    """A column of somebody's list whose heading is understood."""

    name: str
    index: int
    heading: str
    unit: str = ""
    """The unit as the heading writes it."""
    fuel: str | None = None
    """The fuel that the heading names, as «Heizöl (l)» does."""


@lru_cache(maxsize=1024)
def choice_in(question_id: str, text: str) -> str | None:
    """Return the one answer to that question that a cell names, by its label or other words."""
    text = _TICKS.get(text.lower(), text)
    labels = _LABELS[question_id]
    for answer, label in labels.items():
        spellings = [answer, *(translator(language)(label) for language in LANGUAGES)]
        if folded(text) in map(folded, spellings):
            return answer
    tokens = scan(text[:_LONGEST_TEXT])
    if len(tokens) > 1 and any(token.has("context.not") for token in tokens):
        return None
    prefixes = (
        f"choice.{question_id}.",
        f"answer.{question_id}.",
        *_MORE_TAGS.get(question_id, ()),
    )
    tags = (tag for token in tokens for tag in token.tags if tag.startswith(prefixes))
    named = {tag.rpartition(".")[2] for tag in tags} & {*labels, "logs"}
    return named.pop() if len(named) == 1 else None


def columns_of(headings: Sequence[Cell], tariff: Tariff) -> dict[str, ListColumn]:
    """Return the understood columns by name, or none at all unless they can lead to a load.

    Of two that mean the same, the first counts.
    """
    found: dict[str, ListColumn] = {}
    for index, heading in reversed(list(enumerate(headings))):
        if isinstance(heading, str) and (column := _understood(index, heading, tariff)):
            found[column.name] = column
    leads_to_a_load = any(
        name in _LEADING_TO_A_LOAD or name.startswith(USE_PREFIX) for name in found
    )
    # A row in which only «Heizöl» is understood is a building, and not the heading.
    is_a_building = all(column.fuel and not column.unit for column in found.values())
    return found if leads_to_a_load and not is_a_building else {}


def _understood(index: int, heading: str, tariff: Tariff) -> ListColumn | None:
    """Read a heading such as «Leistung (kW)», «Leistung in kW», «kW» or «Heizöl [l]»."""
    if len(heading) > _LONGEST_TEXT:
        return None
    words, unit = _words_and_unit(heading)
    stem = folded(" ".join(words))
    if name := _names_by_stem().get(stem):
        return ListColumn(name, index, heading, unit)
    for name, option in tariff.spec.options.items():
        labels = (translator(language).tariff_text(option.label) for language in LANGUAGES)
        if stem in map(folded, (name, *labels)):
            return ListColumn(OPTION_PREFIX + name, index, heading)
    is_a_cost = "chf" in folded(heading)
    fuel = choice_in("basis", stem) if stem and not is_a_cost else None
    if fuel and (unit or len(words) == 1):
        return ListColumn(f"{USE_PREFIX} {fuel}", index, heading, unit, fuel)
    return None


def _words_and_unit(heading: str) -> tuple[list[str], str]:
    """Split a heading into its words, without any year, and its unit, which may be empty."""
    in_brackets = " ".join(_BRACKETS.findall(heading))
    words = _BRACKETS.sub(" ", heading).split()
    unit = ""
    if any(token.unit for token in scan(f"1 {in_brackets}")):
        unit = in_brackets
    elif len(words) > 1 and scan(f"1 {words[-1]}")[0].unit:
        unit = words.pop()
        if words[-1] in ("in", "en"):
            words.pop()
    return [word for word in words if not _YEAR.fullmatch(word)], unit


@cache
def _names_by_stem() -> dict[str, str]:
    """Return the names of the columns by their folded headings, which have no unit here."""
    found: dict[str, str] = {}
    for name, heading in (_FIELD_HEADINGS | _OTHER_HEADINGS).items():
        stems = set(phrases(f"column.{name}"))
        if heading:
            for language in LANGUAGES:
                stems.add(folded(_BRACKETS.sub("", translator(language)(heading))))
        for stem in stems:
            found.setdefault(stem, name)
    return found
