"""What a number in digits can mean, in Swiss notation and in that of other countries."""

import re
from decimal import Decimal

_LONGEST_NUMERAL = 40
_PLACES_OF_A_FRACTION = 2

# "12 1/2"
_WITH_FRACTION = re.compile(r"(?P<whole>[\d']+) +(?P<numerator>\d)/(?P<denominator>\d)")
_SWISS = re.compile(
    r"""(?P<whole> \d+                              # 2400
                 | [1-9]\d{0,2} (?:[' ]\d{3})+ )    # 2'400 or 2 400
        (?: [.,] (?P<decimals>\d+) )?               # a point or a comma before the decimals
    """,
    re.VERBOSE,
)
_FOREIGN = re.compile(
    r"""(?P<whole> [1-9]\d{0,2} (?P<mark>[.,]) \d{3}    # 2.400 or 2,400
                   (?: (?P=mark) \d{3} )* )             # more groups with the same mark
        (?: (?!(?P=mark)) [.,] (?P<decimals>\d+) )?     # the other mark before the decimals
    """,
    re.VERBOSE,
)
_NO_DIGIT = re.compile(r"\D")


def possible_values(numeral: str) -> list[Decimal]:
    """All that the numeral can mean: "2'400" is 2400, "2.400" is 2.4 or 2400, "1.2.3" nothing."""
    if len(numeral) > _LONGEST_NUMERAL:
        return []
    if mixed := _WITH_FRACTION.fullmatch(numeral):
        return _values_with_fraction(mixed)
    if numeral[0] in ".,":
        numeral = "0" + numeral
    values = []
    for notation in (_SWISS, _FOREIGN):
        if match := notation.fullmatch(numeral):
            whole = _NO_DIGIT.sub("", match["whole"])
            decimals = match["decimals"] or ""
            values.append(Decimal(f"{whole}.{decimals}"))
    return values


def _values_with_fraction(mixed: re.Match[str]) -> list[Decimal]:
    fraction = Decimal(mixed["numerator"]) / Decimal(mixed["denominator"])
    if fraction >= 1:
        return []
    fraction = round(fraction, _PLACES_OF_A_FRACTION).normalize()
    return [whole + fraction for whole in possible_values(mixed["whole"])]
