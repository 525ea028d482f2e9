"""The type of a field that holds this year or a later one."""

import re
from datetime import date
from decimal import Decimal

from bot.records.field import Ambiguous, Parsed
from locales.reading import MAX_LENGTH, read_past_period
from locales.tokens import scan
from locales.translator import Translator
from tariffs.problems import Problem, excerpt

_MOST_YEARS_AHEAD = 30
_EXAMPLE_YEARS_AHEAD = 2
_YEARS_OF_A_CENTURY = 100
# Spreadsheets and habit write a year as they write an amount: 2'028, 2.028 or 2028.00.
_YEAR_AS_AMOUNT = re.compile(r"(?<![\d.,])(2)['’.,\s]?(\d{3})(?:[.,]00?)?(?![.,]?\d)")
_TWO_OR_FOUR_DIGITS = re.compile(r"(?<!\d)(?:\d{4}|\d{2})(?!\d)")


class ComingYear(Parsed[int]):
    """A year is no amount: it is always written as a text, so that 2028 never becomes 2'028."""

    def checked(self, value: int, today: date) -> int:
        years = _allowed_years(today)
        if value not in years:
            raise Problem(
                "The year must be from {first} to {last}.", first=str(years[0]), last=str(years[-1])
            )
        return value

    def parse(self, text: str, today: date) -> int:
        """Take "2028", "ab 2028", "Herbst 2028" or a date. "28" and "2027/28" are ambiguous."""
        ungrouped = _YEAR_AS_AMOUNT.sub(r"\1\2", text)
        if year := _plain_year(ungrouped, today):
            return self.checked(year, today)
        mentioned = _mentioned_years(ungrouped, today)
        if possible := [year for year in mentioned if year in _allowed_years(today)]:
            problem = Problem(
                "«{text}» is not clearly one year. Write it like {example}.",
                text=excerpt(text),
                example=str(possible[0]),
            )
            raise Ambiguous(problem, possible)
        if mentioned:
            self.checked(mentioned[0], today)  # this raises, and names the limits
        example = today.year + _EXAMPLE_YEARS_AHEAD
        raise Problem("I need one year, like {example}.", example=str(example))

    def to_answer(self, value: int) -> str:
        return str(value)

    def from_answer(self, answer: str) -> int:
        return int(answer)

    def shown(self, tr: Translator, value: int) -> str:
        return str(value)

    def to_cell(self, tr: Translator, value: int) -> Decimal:
        """A workbook gets a number, which can be sorted and filtered. It shows it ungrouped."""
        return Decimal(value)


def _allowed_years(today: date) -> range:
    return range(today.year, today.year + _MOST_YEARS_AHEAD + 1)


def _plain_year(text: str, today: date) -> int | None:
    """Return the year if the text names one, and has no word that could change its meaning."""
    # Seen from the last allowed year, the 28 of 1.10.28 is read as a year that is yet to come.
    period = read_past_period(text, date(_allowed_years(today)[-1], 1, 1))
    if not (period and period.certain):
        return None
    means_a_later_one = any(token.has("context.after") for token in scan(text))
    return None if means_a_later_one else period.first.year


def _mentioned_years(text: str, today: date) -> list[int]:
    """Return all that could be a year, each once. Two digits are one of this century."""
    century = today.year - today.year % _YEARS_OF_A_CENTURY
    numbers = map(int, _TWO_OR_FOUR_DIGITS.findall(text[:MAX_LENGTH]))
    years = (century + number if number < _YEARS_OF_A_CENTURY else number for number in numbers)
    return list(dict.fromkeys(years))
