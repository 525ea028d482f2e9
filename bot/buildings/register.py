"""Finding buildings in what has been imported: by address, by a point, or all."""

import logging
import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bot.buildings.spelling import (
    Guess,
    amid_other_words,
    guesses,
    number_key,
    street_keys,
    street_words,
)
from bot.records.place import Place
from storage import registers

MAX_TEXT = 200
_NEAR_METRES = 60
_MOST_NEAR_BUILDINGS = 4
_MOST_SIMILAR_STREETS = 20
_SHORTEST_PART = 4

# A score says how well an address fits what was typed, from 0 to 100.
_SAME_SCORE = 100
_CLOSE_SCORE = 90
_PART_SCORE = 85
_LEAST_SCORE = 80
_LEAST_STEM_SCORE = 70
_PENALTY = 4  # for another house number, and again for another town
_SCORE_SPREAD = 6  # Matches that are further behind the best one are dropped.

_COMMON_PART_OF_STREETS = re.compile(r"strasse$|^(route|chemin|avenu)")
_NUMBER_SUFFIX = re.compile(r"\D.*")

# The columns are named after the fields of a Place.
_SELECT_PLACES = """
    SELECT egid,
        coalesce(trim(name || ' ' || number) || ', ' || postcode || ' ' || town, '') AS address,
        round(east) AS east, round(north) AS north,
        kind, new, heated, heating, area, year, in_area, distance
    FROM buildings
    LEFT JOIN entrances USING (egid)
    LEFT JOIN streets ON id = street
    LEFT JOIN placings USING (egid)
"""


@dataclass(frozen=True)
class Match:
    """A building that fits a typed address. Only an exact one may be used without asking."""

    place: Place
    is_exact: bool
    score: float


class _Street(NamedTuple):
    id: int
    locality: frozenset[str]
    """Its postcode and the words of its town."""


class _Localities(NamedTuple):
    town_words: list[str]
    postcodes: list[str]


class Register:
    """The imported buildings of one network. An import replaces the file and never changes it."""

    def __init__(self, path: Path) -> None:
        self._db = registers.read(path)
        # Each import of buildings stores this fact. A file that has only a map lacks it.
        exported = self._db.execute("SELECT value FROM facts WHERE name = 'exported'").fetchone()
        self.has_buildings = exported is not None
        self._exported = exported[0] if exported else None
        sql = "SELECT EXISTS (SELECT 1 FROM placings WHERE distance NOTNULL)"
        self.has_mains = bool(self._db.execute(sql).fetchone()[0])

    def _places(self, clause: str, *values: object) -> Iterator[Place]:
        rows = self._db.execute(f"{_SELECT_PLACES} {clause}", values)
        names = [column[0] for column in rows.description]
        for row in rows:
            fields = dict(zip(names, row, strict=True))
            yield Place.model_validate(fields | {"exported": self._exported})

    def heated(self) -> Iterator[Place]:
        """Each heated building once, in the order of the addresses."""
        order = "ORDER BY town, name, CAST(number AS INTEGER), number"
        return self._places(f"WHERE heated GROUP BY egid {order}")

    def by_egid(self, egid: int) -> Place | None:
        """The building with that number in the federal register."""
        return next(self._places("WHERE egid = ? LIMIT 1", egid), None)

    def near(self, east: float, north: float) -> list[Place]:
        """The few heated buildings with an address around a point, the nearest first."""
        squared_distance = (
            "(buildings.east - ?1) * (buildings.east - ?1)"
            " + (buildings.north - ?2) * (buildings.north - ?2)"
        )
        clause = f"""
            WHERE egid IN (
                SELECT egid FROM buildings WHERE heated AND {squared_distance} < {_NEAR_METRES**2}
            ) AND name NOTNULL
            GROUP BY egid ORDER BY {squared_distance} LIMIT {_MOST_NEAR_BUILDINGS}
        """
        return list(self._places(clause, east, north))

    def find(self, text: str) -> list[Match]:
        """All buildings that have just this address, or else those that nearly do, best first."""
        if len(text) > MAX_TEXT:
            return []
        readings = list(guesses(text, self._localities.town_words, self._localities.postcodes))
        matches = self._in_same_streets(readings)
        if matches is None:
            matches = self._in_similar_streets(readings)
        return _best_of(matches or self._amid_other_words(text))

    def houses(self, text: str) -> list[Match]:
        """The same as `find`, but without the garage that shares a house's address."""
        matches = self.find(text)
        heated_addresses = {match.place.address for match in matches if match.place.heated}
        return [
            match
            for match in matches
            if match.place.heated or match.place.address not in heated_addresses
        ]

    @cached_property
    def _streets(self) -> dict[str, list[_Street]]:
        """The streets by each of their keys. Several towns can have a street of one name."""
        streets = defaultdict(list)
        for street_id, name, postcode, town in self._db.execute("SELECT * FROM streets"):
            street = _Street(street_id, frozenset([postcode, *street_words(town)]))
            for key in set(street_keys(street_words(name))):
                streets[key].append(street)
        return dict(streets)

    @cached_property
    def _localities(self) -> _Localities:
        words: set[str] = set()
        for streets in self._streets.values():
            for street in streets:
                words |= street.locality
        return _Localities(
            town_words=[word for word in words if not word.isdecimal()],
            postcodes=[word for word in words if word.isdecimal()],
        )

    def _in_same_streets(self, readings: list[Guess]) -> list[Match] | None:
        """The matches in streets that are spelt as typed, or None if there is no such street."""
        known = [
            (key, guess)
            for guess in readings
            for key in street_keys(guess.street)
            if key in self._streets
        ]
        if not known:
            return None
        return [match for key, guess in known for match in self._in_street(key, guess, _SAME_SCORE)]

    def _in_similar_streets(self, readings: list[Guess]) -> list[Match]:
        matches: list[Match] = []
        for guess in readings:
            for key, score in self._similar_streets("".join(guess.street)).items():
                matches += self._in_street(key, guess, score)
        return matches

    def _amid_other_words(self, text: str) -> list[Match]:
        matches: list[Match] = []
        for guess in amid_other_words(text):
            key = "".join(guess.street)
            if key in self._streets:
                matches += self._in_street(key, guess, _LEAST_SCORE)
        return matches

    def _similar_streets(self, typed: str) -> dict[str, float]:
        """The keys of the streets that contain or resemble what was typed, with their scores."""
        from rapidfuzz import fuzz, process

        keys = self._streets.keys()
        scores: dict[str, float] = {}
        if len(typed) >= _SHORTEST_PART:  # It may be a name without "Rue de", or without its end.
            containing = (key for key in keys if typed in key)
            scores = dict.fromkeys(islice(containing, _MOST_SIMILAR_STREETS), _PART_SCORE)
        nearest = process.extract(typed, keys, scorer=fuzz.ratio, limit=_MOST_SIMILAR_STREETS)
        for key, score, _ in nearest:
            if score < _LEAST_SCORE:
                continue
            if score >= _CLOSE_SCORE or fuzz.ratio(_stem(typed), _stem(key)) >= _LEAST_STEM_SCORE:
                scores[key] = min(score, _SAME_SCORE - 1)
        return scores

    def _in_street(self, key: str, guess: Guess, street_score: float) -> Iterator[Match]:
        """The buildings in the streets of that key whose number is the guessed one, or near it."""
        for street in self._streets[key]:
            numbers, is_same_number = self._fitting_numbers(street, guess.number)
            score = street_score
            if not is_same_number:
                score -= _PENALTY
            if not guess.locality <= street.locality:
                score -= _PENALTY
            is_exact = score == _SAME_SCORE and guess.is_sure
            for number in numbers:
                for place in self._places("WHERE street = ? AND number = ?", street.id, number):
                    yield Match(place, is_exact, score)

    def _fitting_numbers(self, street: _Street, typed: str) -> tuple[list[str], bool]:
        """The street's house numbers that fit the typed one, and whether they are just that one.

        If there is no 7, then 7a and 7b fit it. If no number is typed, all fit.
        """
        rows = self._db.execute(
            "SELECT DISTINCT number FROM entrances WHERE street = ?", [street.id]
        )
        numbers = [number for (number,) in rows]
        if not typed:
            return numbers, False
        if same := [number for number in numbers if number_key(number) == typed]:
            return same, True
        digits = _leading_digits(typed)
        return [number for number in numbers if _leading_digits(number) == digits], False


def _stem(street_key: str) -> str:
    """The key without the part that most streets share, which must not make them similar."""
    return _COMMON_PART_OF_STREETS.sub("", street_key)


def _leading_digits(number: str) -> str:
    return _NUMBER_SUFFIX.sub("", number)


def _best_of(matches: list[Match]) -> list[Match]:
    """The best match and those that are about as good, in order and with each building once."""
    if not matches:
        return []
    ranked = sorted(
        matches,
        key=lambda match: (
            not match.is_exact,
            -match.score,
            not match.place.heated,
            match.place.address,
        ),
    )
    best = ranked[0]
    by_building: dict[int, Match] = {}
    for match in ranked:
        if match.is_exact == best.is_exact and match.score >= best.score - _SCORE_SPREAD:
            by_building.setdefault(match.place.egid, match)
    return list(by_building.values())


@lru_cache(maxsize=16)
def _opened(path: Path, version: tuple[int, int]) -> Register | None:
    """Open a register once. `version` is part of the cache's key, so a new import is noticed."""
    try:
        register = Register(path)
    except sqlite3.Error:
        logging.getLogger(__name__).error("%s is damaged. Import the buildings again", path.name)
        return None
    return register if register.has_buildings else None


_path_of = lru_cache(maxsize=64)(registers.path_of)


def register_of(database: Path | None, network: str) -> Register | None:
    """The network's register as it is now, or None if no buildings have been imported."""
    if database is None:
        return None
    path = _path_of(database, network)
    try:
        status = path.stat()
    except OSError:
        return None
    return _opened(path, (status.st_ino, status.st_mtime_ns))
