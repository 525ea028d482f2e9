"""Finding buildings in what has been imported: by address, by a point, or all."""

import logging
import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from bot.buildings.spelling import Guess, amid_other_words, guesses, number_key, street_words
from bot.records.place import Place
from storage import registers

MAX_TEXT = 200
_NEAR_METRES = 60
_LEAST_SCORE, _SCORE_OF_A_PART, _SCORE_SPREAD = 80, 85, 6
_FIELDS = "egid address east north kind new heated heating area year in_area distance"
_SELECT = """SELECT egid,
    coalesce(trim(name || ' ' || number) || ', ' || postcode || ' ' || town, ''),
    round(east), round(north), kind, new, heated, heating, area, year, in_area, distance
    FROM buildings LEFT JOIN entrances USING (egid) LEFT JOIN streets ON id = street
    LEFT JOIN placings USING (egid)"""


@dataclass(frozen=True)
class Match:
    place: Place
    is_exact: bool
    score: float


class Register:
    def __init__(self, path: Path) -> None:
        self._db = registers.read(path)
        facts = self._db.execute("SELECT name, value FROM facts WHERE name = 'exported'").fetchall()
        self.has_buildings, self._exported = bool(facts), dict(facts).get("exported")
        sql = "SELECT EXISTS (SELECT 1 FROM placings WHERE distance NOTNULL)"
        self.has_mains = bool(self._db.execute(sql).fetchone()[0])

    def _places(self, clause: str, *values: object) -> Iterator[Place]:
        for row in self._db.execute(f"{_SELECT} {clause}", values):
            found = dict(zip(_FIELDS.split(), row, strict=True))
            yield Place.model_validate(found | {"exported": self._exported})

    def heated(self) -> Iterator[Place]:
        order = "ORDER BY town, name, CAST(number AS INTEGER), number"
        return self._places(f"WHERE heated GROUP BY egid {order}")

    def by_egid(self, egid: int) -> Place | None:
        return next(self._places("WHERE egid = ? LIMIT 1", egid), None)

    def near(self, east: float, north: float) -> list[Place]:
        """The nearest first."""
        square = "(east - ?1) * (east - ?1) + (north - ?2) * (north - ?2)"
        near = f"SELECT egid FROM buildings WHERE heated AND {square} < {_NEAR_METRES**2}"
        clause = f"WHERE egid IN ({near}) AND name NOTNULL GROUP BY egid ORDER BY {square} LIMIT 4"
        return list(self._places(clause, east, north))

    @cached_property
    def _streets(self) -> dict[str, list[tuple[int, frozenset[str]]]]:
        """By each spelling, their ids with postcode and town."""
        found = defaultdict(list)
        for number, name, postcode, town in self._db.execute("SELECT * FROM streets"):
            words = street_words(name)
            for key in {"".join(words), "".join(sorted(words))}:
                found[key].append((number, frozenset([postcode, *street_words(town)])))
        return dict(found)

    @cached_property
    def _towns(self) -> tuple[list[str], list[str]]:
        words = {word for found in self._streets.values() for _, where in found for word in where}
        return [w for w in words if not w.isdecimal()], [w for w in words if w.isdecimal()]

    def _like(self, guess: Guess) -> dict[str, float]:
        from rapidfuzz import fuzz, process

        typed, keys = "".join(guess.words), self._streets.keys()
        found: dict[str, float] = {}
        if len(typed) > 3:  # a street's name without "Rue de", or without its end
            found = dict.fromkeys([key for key in keys if typed in key][:20], _SCORE_OF_A_PART)
        # Most streets end alike, which must not make them similar.
        for key, score, _ in process.extract(typed, keys, scorer=fuzz.ratio, limit=20):
            stems = (re.sub(r"strasse$|^(route|chemin|avenu)", "", text) for text in (typed, key))
            if score >= 90 or (score >= _LEAST_SCORE and fuzz.ratio(*stems) >= 70):
                found[key] = min(score, 99)
        return found

    def _in_street(self, key: str, guess: Guess, score: float) -> Iterator[Match]:
        def digits(number: str) -> str:
            return re.sub(r"\D.*", "", number)

        for street, where in self._streets[key]:
            sql = "SELECT DISTINCT number FROM entrances WHERE street = ?"
            numbers = [number for (number,) in self._db.execute(sql, [street])]
            same = [n for n in numbers if number_key(n) == guess.number]
            alike = [n for n in numbers if not guess.number or digits(n) == digits(guess.number)]
            doubts = (not same or not guess.number) + (not guess.where <= where)
            for number in same if same and guess.number else alike:
                for place in self._places("WHERE street = ? AND number = ?", street, number):
                    is_exact = score == 100 and guess.is_sure and not doubts
                    yield Match(place, is_exact, score - 4 * doubts)

    def find(self, text: str) -> list[Match]:
        """The best first: all that have just this address, or else those that nearly do."""
        text = text if len(text) <= MAX_TEXT else ""
        every = list(guesses(text, *self._towns))
        keys = [("".join(words), g) for g in every for words in (g.words, sorted(g.words))]
        found = [m for key, g in keys if key in self._streets for m in self._in_street(key, g, 100)]
        if not any(key in self._streets for key, _ in keys):
            for guess in every:
                for key, score in self._like(guess).items():
                    found += self._in_street(key, guess, score)
        for guess in () if found else amid_other_words(text):
            if (key := "".join(guess.words)) in self._streets:
                found += self._in_street(key, guess, _LEAST_SCORE)
        found.sort(key=lambda m: (not m.is_exact, -m.score, not m.place.heated, m.place.address))
        best: dict[int, Match] = {}
        for match in found:
            if (
                match.is_exact == found[0].is_exact
                and match.score >= found[0].score - _SCORE_SPREAD
            ):
                best.setdefault(match.place.egid, match)
        return list(best.values())

    def houses(self, text: str) -> list[Match]:
        """The same, without the garage that shares a house's address."""
        found = self.find(text)
        taken = {match.place.address for match in found if match.place.heated}
        return [match for match in found if match.place.heated or match.place.address not in taken]


@lru_cache(maxsize=16)
def _opened(path: Path, version: tuple[int, int]) -> Register | None:
    try:
        return register if (register := Register(path)).has_buildings else None
    except sqlite3.Error:
        logging.getLogger(__name__).error("%s is damaged. Import the buildings again", path.name)
        return None


_path_of = lru_cache(maxsize=64)(registers.path_of)


def register_of(database: Path | None, network: str) -> Register | None:
    """As it is now. None if nothing has been imported."""
    if database is None:
        return None
    try:
        status = (path := _path_of(database, network)).stat()
    except OSError:
        return None
    return _opened(path, (status.st_ino, status.st_mtime_ns))
