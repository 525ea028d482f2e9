"""The choices of a tariff's own questions: their names in formulas, and the prices on them."""

from collections.abc import Collection
from typing import get_args

from tariffs import schema
from tariffs.fields import Language
from tariffs.formula import choice_name
from tariffs.problems import Problem, unknown_name
from tariffs.result import Text


def flags(spec: schema.TariffFile) -> frozenset[str]:
    """The names by which conditions ask for a choice, such as "zone is village"."""
    return frozenset(
        choice_name(name, choice.name)
        for name, option in spec.options.items()
        for choice in option.choices
        if choice.name
    )


def ranged_questions(spec: schema.TariffFile, tested: Collection[str]) -> list[str]:
    """The questions of which one choice is true, though the owner may not know which.

    It is not so where having no answer has a price of its own: with a default, if the question is
    among those `tested` with known(…), or if there is only one choice to take or leave.
    """
    return [
        name
        for name, option in spec.options.items()
        if len(option.choices) > 1 and option.default is None and name not in tested
    ]


def price_name(option: str, choice: str) -> str:
    """The name under which a revision sets what a choice stands for, such as "meter.dn25"."""
    return f"{option}.{choice}"


def option_of(name: str) -> str:
    """The question whose choice has the price of this name. Any other name stays as it is."""
    return name.partition(".")[0]


def prices(spec: schema.TariffFile) -> dict[str, schema.Value]:
    """What each named choice stands for, as a value.

    A choice without a name is left out: owners' answers are stored as its number.
    """
    return {
        price_name(name, choice.name): schema.Value.model_construct(
            label=_joined(option.label, choice.label),
            unit=option.unit,
            source=option.source,
            value=choice.value,
        )
        for name, option in spec.options.items()
        for choice in option.choices
        if choice.name and choice.value is not None
    }


def not_settable(spec: schema.TariffFile, name: str, settable: Collection[str]) -> Problem:
    """Why a revision cannot set this name."""
    question = option_of(name)
    option = spec.options.get(question)
    if option and option.choices and not option.choices[0].name:
        return Problem(
            "The choices of «{name}» have no names, so their figures cannot be revised. Name them "
            "in a new version of the tariff, and keep their figures there.",
            name=question,
        )
    own = [other for other in settable if option_of(other) == name]
    if option and own:
        return Problem("Say which choice is meant: {names}", names=", ".join(own))
    return unknown_name(name, settable)


def _joined(question: Text, choice: Text) -> Text:
    """Both labels as one, in each language that either has."""
    if not question:
        return choice
    if isinstance(question, str) and isinstance(choice, str):
        return f"{question}, {choice}"
    return {
        language: f"{_in(language, question)}, {_in(language, choice)}"
        for language in get_args(Language)
    }


def _in(language: str, text: Text) -> str:
    if isinstance(text, str):
        return text
    return text.get(language) or text.get("de") or next(iter(text.values()))
