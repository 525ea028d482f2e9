"""Counting in months and years."""

import calendar
from datetime import date

from tariffs.money import MONTHS_A_YEAR


def add_months(day: date, months: int) -> date:
    """The same day so many months later, or the last of that month if it is shorter."""
    years, month_from_zero = divmod(day.month - 1 + months, MONTHS_A_YEAR)
    year = day.year + years
    month = month_from_zero + 1
    _, last_day = calendar.monthrange(year, month)
    return date(year, month, min(day.day, last_day))


def add_years(day: date, years: int) -> date:
    return add_months(day, MONTHS_A_YEAR * years)
