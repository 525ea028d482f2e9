"""Exact arithmetic and commercial rounding."""

from decimal import ROUND_HALF_UP, Context, Decimal

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)
RAPPEN = Decimal("0.01")
NO_FRANCS = Decimal("0.00")
MONTHS_A_YEAR = 12

# The context in which formulas run. Its Emax turns a runaway formula into an error at once.
ARITHMETIC = Context(prec=50, Emax=24, Emin=-99, rounding=ROUND_HALF_UP)
# This context is wide enough to round whatever ARITHMETIC can yield.
_ROUNDING = Context(prec=76, rounding=ROUND_HALF_UP)
_NOISE = Decimal("1e-20")


class InUnit(Decimal):
    """A number in a message, with its unit, since French writes money unlike other numbers."""

    unit: str

    def __new__(cls, value: Decimal, unit: str) -> "InUnit":
        figure = super().__new__(cls, value)
        figure.unit = unit
        return figure


def settled(value: Decimal) -> Decimal:
    """Drop the tail that a division leaves, so that 1/3 × 1.5 counts as exactly one half."""
    return value.quantize(_NOISE, ROUND_HALF_UP, _ROUNDING)


def rounded(value: Decimal, step: Decimal = RAPPEN, mode: str = ROUND_HALF_UP) -> Decimal:
    """The nearest multiple of `step`. Halves go away from zero, and a zero has no minus."""
    steps = settled(_ROUNDING.divide(value, step)).quantize(ONE, mode, _ROUNDING)
    return _ROUNDING.multiply(steps or ZERO, step)


def francs(value: Decimal, step: Decimal = RAPPEN) -> Decimal:
    """An amount rounded to `step` and written with two decimals."""
    if step is RAPPEN:
        # Nearly every amount comes this way, which saves a division and the call of `settled`.
        value = value.quantize(_NOISE, ROUND_HALF_UP, _ROUNDING)
        return value.quantize(RAPPEN, ROUND_HALF_UP, _ROUNDING) or NO_FRANCS
    return rounded(value, step).quantize(RAPPEN, context=_ROUNDING)


def without_trailing_zeros(value: Decimal) -> Decimal:
    """2.50 as 2.5, and 300.00 as 300. Adding zero keeps the latter from being written 3E+2."""
    return value.normalize() + ZERO


def vat_factor(percent: Decimal | None) -> Decimal:
    """What a net amount is multiplied by to include VAT: 1.081 for 8.1, and 1 for None."""
    return ONE + (percent or ZERO) / HUNDRED
