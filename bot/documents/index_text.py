"""An index in words. People read and type its levels as the statistics office publishes them."""

from decimal import Decimal

from bot.messaging.markup import lines
from locales.translator import Translator
from tariffs.schema import Index
from tariffs.series import Level, as_published, has_own_scale, unset_indices
from tariffs.tariff import Tariff


def label(tr: Translator, tariff: Tariff, name: str) -> str:
    return tr.tariff_text(tariff.spec.indices[name].label or name)


def series_or_label(tr: Translator, tariff: Tariff, name: str) -> str:
    return tr.tariff_text(tariff.spec.indices[name].series) or label(tr, tariff, name)


def level(tr: Translator, index: Index, value: Decimal) -> str:
    """Writes a value on the tariff's scale as the figure in the published series."""
    return tr.number(as_published(index, value))


def present_level(tr: Translator, tariff: Tariff, name: str) -> str:
    """Writes the level that is set, if one is, and the base."""
    index = tariff.spec.indices[name]
    value = tariff.constants[name]
    present = level(tr, index, value) if value else tr("not set")
    return present + ", " + tr("base {base}", base=level(tr, index, index.base))


def rate(tr: Translator, tariff: Tariff, name: str) -> str:
    """Writes an index for the list of rates, with its factor and its series."""
    index = tariff.spec.indices[name]
    factor = tr.number(tariff.factor(name, tariff.constants[name]))
    text = present_level(tr, tariff, name) + ", " + tr("factor {factor}", factor=factor)
    return f"{text}; {_series(tr, index)}" if index.series else text


def _series(tr: Translator, index: Index) -> str:
    return tr("Series: {series}", series=tr.tariff_text(index.series)) if index.series else ""


def typed_level(tr: Translator, index: Index, typed: Level) -> str:
    """Repeats a typed figure. One on the tariff's own scale is followed by the published one."""
    if typed.is_published or not has_own_scale(index):
        return tr.number(typed.figure)
    return tr(
        "{figure} on the regulation's base, which is {published} as published",
        figure=typed.figure,
        published=level(tr, index, typed.figure),
    )


def what_to_type(tr: Translator, tariff: Tariff, name: str) -> str:
    """Names the series, and the level in it on which the regulation's prices rest."""
    index = tariff.spec.indices[name]
    request = tr("Type the figure as the statistics office publishes it.")
    base = tr(
        "The regulation's prices rest on the level {base}.", base=level(tr, index, index.base)
    )
    return lines(request, _series(tr, index), base)


def far_off(tr: Translator, tariff: Tariff, name: str, figure: Decimal) -> str:
    index = tariff.spec.indices[name]
    return tr(
        "{figure} is far from {level}: the index would at least double or halve. Is the figure "
        "from another series? If it is right, it has to be entered on the server.",
        figure=figure,
        level=level(tr, index, tariff.constants[name] or index.base),
    )


def which_scale(tr: Translator, index: Index, figure: Decimal) -> str:
    return tr(
        "Is {figure} the figure as published (base {series_base}), or already converted to the "
        "regulation's base {base}?",
        figure=figure,
        series_base=level(tr, index, index.base),
        base=index.base,
    )


def still_missing(tr: Translator, tariff: Tariff) -> str:
    """Says in a chat which indices have no level. It is empty if all have one."""
    missing = [label(tr, tariff, name) for name in unset_indices(tariff)]
    if not missing:
        return ""
    return tr(
        "The index is still missing: {labels}. Until it is set, the prices are without inflation.",
        labels=", ".join(missing),
    )


def stock_reason(tr: Translator) -> str:
    """The reason of a revision that only sets an index. Subscribers read it in their notice."""
    return tr("Adjustment to the published index, as the regulation provides")
