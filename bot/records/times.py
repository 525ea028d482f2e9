"""Moments are stored as Unix time, and mean the Swiss calendar and clock."""

from datetime import date, datetime, time

from tariffs.literals import ZURICH


def swiss_time(timestamp: float) -> datetime:
    return datetime.fromtimestamp(int(timestamp), ZURICH)


def start_of(day: date) -> float:
    return datetime.combine(day, time(), ZURICH).timestamp()
