"""A typed text as numbers with their units, and words with what the vocabulary knows of them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import groupby, pairwise

from locales.folding import folded
from locales.number_words import in_digits
from locales.vocabulary import longest_from, tags_by_phrase, weighty_words, written

_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"sia ?384([./]\d+)?", " sia "),
        (r"(?<![a-z])m\^?2(?!\d)", " qm "),
        (r"(?<![a-z])m\^?3(?!\d)", " cbm "),
        (r"(?<![a-z])([km]w) ?/? ?h\b", r"\1h"),
        (r"(?<=\d)[.,]-+(?! ?\d)", " "),
        (r"\+/?-|±|~|≈|[:;]-?[)d](?!\w)", " "),
        (r"€", " eur "),
        (r"%", " prozent "),
        (r"° ?c?", " grad "),
        (r"[×*]", " x "),
        (r"\+", " plus "),
        (r"&", " und "),
        (r" / (?!(?:jahr|a|an|anno|year|monat|mois|mese|month)\b)", " ; "),
        (r"/(?= ?[^\W\d])", " pro "),
        (r"(^|[^\d ] ?)([1-3]/[2-4])(?![\d/])", r"\1 0 \2"),
    )
]
_MARKS = str.maketrans(
    dict.fromkeys("’‘`´ʼ′", "'") | dict.fromkeys("−–—‐‑", "-") | {"⁄": "/", "\n": " ; "}
)
_PIECE = re.compile(
    r"""(?P<number>(?:(?<!\S)[.,])?(?:[0-9]{1,3}(?:\ [0-9]{3}(?![0-9]))+|[0-9]+)(?:['.,][0-9]+)*
                   (?:\ +[1-3]/[2-4](?![0-9]))?)
      | (?P<word>[^\W0-9_]+)(?P<elided>'(?=\w))?
      | (?P<sentence>[!?;]|(?<=[^\W\d]{4})(?<!in[kc]l)\.|(?<=\d)\.(?=\ \D))
      | (?P<clause>[,()]|\ -(?=\ \D))
      | (?P<sign>-(?=\ ?[0-9])|[<>≤≥/^=@∞÷≠])""",
    re.VERBOSE,
)
_GROUPED = re.compile(r"(\d+|[1-9]\d{0,2}(?:[' ]\d{3})+)(?:[.,](\d+))?")
_FOREIGN = re.compile(r"([1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_LONGEST_NUMBER = 40
_SHORTEST_TYPO = 6


@dataclass(slots=True)
class Token:
    text: str
    """Folded, unless it is a number or a sign."""
    clause: int
    tags: frozenset[str] = frozenset()
    values: tuple[Decimal, ...] | None = None
    """All that a number can mean; none if it is no ordinary number. None for a word."""
    unit: str | None = None
    spelling: str = ""

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)


def normalised(text: str) -> str:
    text = re.sub(r"[¼-¾⅐-⅞]", r" \g<0>", text.strip().translate(_MARKS))
    text = re.sub(r"(?<=\d)[²³¹⁰⁴-⁹]", r"^\g<0>", text)
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_MARKS).casefold().split())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text


def _meanings(token: str) -> list[Decimal]:
    if len(token) > _LONGEST_NUMBER:
        return []
    if fraction := re.fullmatch(r"([\d']+) +(\d)/(\d)", token):
        part = Decimal(fraction[2]) / Decimal(fraction[3])
        wholes = _meanings(fraction[1]) if part < 1 else []
        return [whole + round(part, 2).normalize() for whole in wholes]
    token = "0" + token if token[0] in ".," else token
    meanings = []
    if plain := _GROUPED.fullmatch(token):
        meanings.append(Decimal(re.sub(r"\D", "", plain[1]) + "." + (plain[2] or "")))
    if foreign := _FOREIGN.fullmatch(token):
        meanings.append(Decimal(re.sub(r"\D", "", foreign[1]) + "." + (foreign[3] or "")))
    return meanings


_folded_word = lru_cache(maxsize=4096)(folded)


def _pieces(text: str, clause: int = 0) -> Iterator[Token]:
    for piece in _PIECE.finditer(text):
        if piece["number"]:
            yield Token(piece[0], clause, values=tuple(_meanings(piece[0])))
        elif piece["word"]:
            yield Token(_folded_word(piece["word"]), clause, spelling=piece[0])
        elif piece["sign"]:
            yield Token(piece[0], clause)
        else:
            clause += 1


def _phrased(words: list[Token], names: Mapping[str, str]) -> Iterator[Token]:
    """Each phrase that is known as one token, the longest first."""
    known, at = tags_by_phrase(), 0
    longest_name = max((name.count(" ") + 1 for name in names), default=1)
    while at < len(words):
        token, size = words[at], 1
        most = max(longest_from().get(token.text, 1), longest_name) if token.spelling else 0
        for length in range(min(most, len(words) - at), 0, -1):
            part = words[at : at + length]
            phrase = " ".join(word.text for word in part)
            if part[-1].clause == token.clause and (phrase in known or phrase in names):
                tags = frozenset([names[phrase]]) if phrase in names else known[phrase]
                token, size = Token(phrase, token.clause, tags, spelling=part[-1].spelling), length
                break
        yield token
        at += size


def _with_digits(tokens: list[Token], names: Mapping[str, str]) -> Iterator[Token]:
    def is_unknown(token: Token) -> bool:
        return not token.tags or token.spelling in written()["numbers.always"]

    def may_be_number(token: Token) -> tuple[bool, int]:
        return bool(token.spelling) and (
            is_unknown(token) or token.has("numbers.joining")
        ), token.clause

    for (is_candidate, clause), group in groupby(tokens, may_be_number):
        run = list(group)
        if (
            is_candidate
            and any(map(is_unknown, run))
            and (digits := in_digits([t.spelling.rstrip("'") for t in run]))
        ):
            run = list(_phrased(list(_pieces(digits, clause)), names))
        yield from run


def _despite_typos(tokens: list[Token], names: Mapping[str, str]) -> list[Token]:
    """Only for long words that name something: a slip never makes a word harmless."""
    for token in tokens:
        if (
            token.spelling
            and not token.tags
            and _SHORTEST_TYPO <= len(token.text) <= _LONGEST_NUMBER
        ):
            from rapidfuzz import distance, process

            known = weighty_words() | {name: frozenset([tag]) for name, tag in names.items()}
            near = process.extract(
                token.text, list(known), scorer=distance.OSA.distance, score_cutoff=2
            )
            fitting = {
                known[word]
                for word, slips, _ in near
                if word[0] == token.text[0]
                and (slips < 2 or len(word) > (9 if word in names else 12))
            }
            if len(fitting) == 1:
                token.tags = fitting.pop()
    return tokens


def _unit_of(token: Token) -> tuple[str, Decimal] | None:
    tag = next((tag for tag in token.tags if tag.startswith("unit.")), None)
    if tag is None or token.spelling.endswith("'"):  # the l of l'anno is no litre
        return None
    factor, _, unit = tag.removeprefix("unit.").rpartition(" ")
    return unit, Decimal(factor or 1)


def _joined(tokens: list[Token]) -> list[Token]:
    """A number takes in its half, its sign and its unit."""
    done: list[Token] = []
    for token in tokens:
        last = done[-1] if done and done[-1].clause == token.clause else None
        if last and last.values is not None and token.has("context.half"):
            last.values = tuple(value + Decimal("0.5") for value in last.values)
        elif last and last.values is not None and not last.unit and (unit := _unit_of(token)):
            last.unit, last.values = unit[0], tuple(value * unit[1] for value in last.values)
        elif last and token.values is not None and len(last.text) > 1 and (unit := _unit_of(last)):
            token.unit, token.values = unit[0], tuple(value * unit[1] for value in token.values)
            done[-1] = token
        else:
            done.append(token)
    return done


def _is_range(before: list[Token], high: Token) -> bool:
    first, low, joint = before[0], before[-2], before[-1]
    if not low.values or low.unit not in (None, high.unit):
        return False
    if joint.has("context.to"):  # unless it is a change, from 20 to 25
        return joint.has("context.range") and not first.has("context.from")
    if joint.has("harmless.any"):  # "and" adds, unless it follows "between"
        return joint.has("context.range") and first.has("context.between")
    return joint.text == "-" or joint.has("context.range")


def _ranged(tokens: list[Token]) -> list[Token]:
    """A range such as 10-12 kW is one number that can mean either end or the middle."""
    done: list[Token] = []
    for token in tokens:
        if token.values and len(done) > 1 and _is_range(done[-3:], token):
            values = sorted({*(done[-2].values or ()), *token.values})
            if len(values) == 2:
                values.insert(1, (values[0] + values[1]) / 2)
            token.values = tuple(values[:4])
            del done[-2:]
        done.append(token)
    return done


def scan(text: str, names: Mapping[str, str] | None = None) -> list[Token]:
    """`names` are folded phrases of the caller's own, each with its tag."""
    tokens = list(_phrased(list(_pieces(normalised(text))), names or {}))
    tokens = _ranged(_joined(_despite_typos(list(_with_digits(tokens, names or {})), names or {})))
    for _, clause in groupby(tokens, lambda token: token.clause):
        _mark_not_knowing(list(clause))
    for token, later in pairwise(tokens):  # "knapp 12 kW", but not "12 kW sind knapp"
        if token.has("context.hedge") and (later.values):
            token.tags |= {"harmless.any"}
    return tokens


def _mark_not_knowing(clause: list[Token]) -> None:
    """The two words that say so can stand anywhere: Das weiss ich leider nicht."""
    signs = [
        token for token in clause if token.has("context.know", "context.not", "context.unsure")
    ]
    says_it = all(any(t.has(tag) for t in signs) for tag in ("context.know", "context.not"))
    if says_it and all(t.values is None for t in clause):
        for token in signs:
            token.tags = frozenset(["say.dont_know"])
