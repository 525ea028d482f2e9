"""What a list's headings and the words in its cells mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from bot.documents import description
from bot.documents.sheets import Cell
from locales.folding import folded
from locales.tokens import scan
from locales.translator import LANGUAGES, translatable, translator
from locales.vocabulary import phrases
from tariffs.tariff import Tariff

# A column is known by the export's heading in any language, or by the words of column.NAME.
_HEADINGS = {
    "kind": translatable("Building type"),
    "age": translatable("New or existing"),
    "hot_water": translatable("Hot water"),
    "kw": translatable("Load (kW)"),
    "line": translatable("Line (m)"),
    "kwh": translatable("Yearly heat (kWh)"),
    "address": translatable("Address"),
    "egid": translatable("EGID"),
    "basis": translatable("Heating today"),
    "use": translatable("Yearly use"),
    "area": translatable("Floor area"),
    "standard": translatable("Insulation"),
    "year": translatable("Year built"),
}
_PARTS = ("number", "postcode", "town", "unit")
_LABELS = {
    "kind": description.KINDS,
    "age": {"new": description.AGES[True], "existing": description.AGES[False]},
    "hot_water": {"yes": description.SUPPLIES[True], "no": description.SUPPLIES[False]},
    "standard": description.STANDARDS,
    "basis": description.FUELS,
}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_YEAR = re.compile(r"(19|20)\d\d(/\d+)?")


@lru_cache(maxsize=1024)
def choice_in(name: str, text: str) -> str | None:
    text = {"true": "yes", "x": "yes", "false": "no"}.get(text.lower(), text)
    for value, label in _LABELS[name].items():
        if folded(text) in {folded(value), *(folded(translator(x)(label)) for x in LANGUAGES)}:
            return value
    starts = f"choice.{name}.", f"answer.{name}.", *["say."] * (name == "hot_water")
    starts += ("choice.wood.",) * (name == "basis")
    tokens = scan(text[:100])
    found = {tag.rpartition(".")[2] for t in tokens for tag in t.tags if tag.startswith(starts)}
    found &= {*_LABELS[name], "logs"}
    is_denied = any(token.has("context.not") for token in tokens) and len(tokens) > 1
    return found.pop() if len(found) == 1 and not is_denied else None


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str = ""
    fuel: str | None = None


def _meaning(index: int, heading: str, tariff: Tariff) -> tuple[str, Column] | None:
    """Of «Leistung (kW)», «Leistung in kW», «kW» or «Heizöl [l]»."""
    if len(heading) > 100:
        return None
    unit = next((t.unit for t in scan(f"1 {' '.join(_BRACKETS.findall(heading))}") if t.unit), None)
    words = _BRACKETS.sub(" ", heading).split()
    written = " ".join(_BRACKETS.findall(heading)) if unit else ""
    if len(words) > 1 and not unit and scan(f"1 {words[-1]}")[0].unit:
        written, words = words[-1], words[: -2 if words[-2] in ("in", "en") else -1]
    stem = folded(" ".join(words := [word for word in words if not _YEAR.fullmatch(word)]))
    for name, title in (_HEADINGS | dict.fromkeys(_PARTS, "")).items():
        titles = (folded(_BRACKETS.sub("", translator(x)(title))) for x in LANGUAGES if title)
        if stem in phrases(f"column.{name}") or stem in titles:
            return name, Column(index, heading, written)
    for name, option in tariff.spec.options.items():
        if stem in {
            folded(name),
            *(folded(translator(x).tariff_text(option.label)) for x in LANGUAGES),
        }:
            return f"+{name}", Column(index, heading)
    fuel = choice_in("basis", stem) if stem and "chf" not in folded(heading) else None
    if fuel and (written or len(words) == 1):
        return f"use {fuel}", Column(index, heading, written, fuel)
    return None


def columns_of(heading: Sequence[Cell], tariff: Tariff) -> dict[str, Column]:
    """None unless they can lead to a load. Of two that mean the same, the first counts."""
    meanings = (
        _meaning(n, cell, tariff) for n, cell in enumerate(heading) if isinstance(cell, str)
    )
    found = dict(reversed([meaning for meaning in meanings if meaning]))
    leads = any(name.split()[0] in ("kw", "use", "area", "address", "egid") for name in found)
    is_a_cell = all(column.fuel and not column.unit for column in found.values())  # «Heizöl»
    return found if leads and not is_a_cell else {}
