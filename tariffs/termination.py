"""When a customer's contract can end."""

from datetime import date
from itertools import count

from tariffs import schema
from tariffs.periods import add_months, add_years


def earliest_end(rule: schema.Termination | None, connected: date, notice: date) -> date | None:
    """The first day on which the contract can end, or None if the regulation is silent."""
    if rule is None:
        return None
    after_notice = add_months(notice, rule.notice_months)
    if not rule.renewal_years:
        after_minimum_term = add_years(connected, rule.minimum_years)
        return _first_possible_day(rule, max(after_minimum_term, after_notice))
    # A contract that renews can end only with one of its terms. The first is the minimum term.
    lengths = count(rule.minimum_years or rule.renewal_years, rule.renewal_years)
    ends = (_first_possible_day(rule, add_years(connected, years)) for years in lengths)
    return next(end for end in ends if end >= after_notice)


def _first_possible_day(rule: schema.Termination, first: date) -> date:
    """That day, or the next of the days of the year on which a contract can end."""
    ends = []
    for day_of_year in rule.ends_on:
        day, month = map(int, day_of_year.rstrip(".").split("."))
        ends += [date(first.year, month, day), date(first.year + 1, month, day)]
    return min((end for end in ends if end >= first), default=first)
