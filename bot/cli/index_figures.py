"""How `tariffs revise` takes the figure of an index whose series has another scale.

A script cannot be asked back. So a figure that can be on the tariff's own scale is taken as such,
unless the scales are so alike that every figure can. It is then always the published one.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from tariffs import series
from tariffs.literals import Price
from tariffs.money import rounded, without_trailing_zeros
from tariffs.problems import Phrase
from tariffs.series import Level
from tariffs.tariff import Tariff

_SHOWN_STEP = Decimal("0.0001")


@dataclass(frozen=True)
class IndexFigure:
    """What was made of a typed figure."""

    name: str
    value: Decimal
    conversion: Phrase | None = None
    """Says that it was converted."""
    doubt: Phrase | None = None
    """Says that it was not, although it may be a published figure."""


def among(tariff: Tariff, typed: Mapping[str, Price], *, force: bool) -> list[IndexFigure]:
    """The figures among these prices that may need converting."""
    return [
        _taken(tariff, name, figure, force=force)
        for name, index in tariff.spec.indices.items()
        if series.has_own_scale(index) and isinstance(figure := typed.get(name), Decimal)
    ]


def _taken(tariff: Tariff, name: str, figure: Decimal, *, force: bool) -> IndexFigure:
    index = tariff.spec.indices[name]
    converted = series.on_tariffs_scale(index, figure)
    readings = series.readings(tariff, name, figure)
    is_plainly_published = readings == [Level(figure, is_published=True)] and not force
    if is_plainly_published or not series.can_tell_scales_apart(index):
        conversion = Phrase(
            "{figure} is taken as the published figure, and converted to {value} on the "
            "regulation's base {base}.",
            figure=figure,
            value=_shortened(converted),
            base=index.base,
        )
        return IndexFigure(name, converted, conversion=conversion)
    if readings == [Level(figure, is_published=False)]:
        return IndexFigure(name, figure)
    doubt = Phrase(
        "{figure} is taken as a value on the regulation's base {base}, which is {published} as "
        "published. If it is the published figure itself, revise again with: --set {assignment}",
        figure=figure,
        base=index.base,
        published=_shortened(series.as_published(index, figure)),
        assignment=f"{name}={converted:f}",
    )
    return IndexFigure(name, figure, doubt=doubt)


def _shortened(level: Decimal) -> Decimal:
    return without_trailing_zeros(rounded(level, _SHOWN_STEP))
