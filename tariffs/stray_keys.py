"""Keys that are meant for the head of a file, and belong to a section since they follow its title.

Most sections refuse such a key. These checks are for those that take it.
"""

import re
from collections.abc import Iterator, Sequence

from tariffs.files import belongs_in_head, encoding_of, head_keys
from tariffs.findings import Suspicion
from tariffs.problems import Phrase
from tariffs.schema import TariffFile
from tariffs.tariff import Tariff
from tariffs.toml_reading import split_lines

_VAT_INCLUDED = re.compile(r"""["']?vat_included["']?\s*=""")


def of_file(tariff: Tariff, content: bytes) -> Iterator[Suspicion]:
    yield from _vat_of_one_line(tariff, content)
    for name, proposal in tariff.spec.proposals.items():
        for key in head_keys(TariffFile):
            if key in proposal.weights:
                yield Suspicion(name, belongs_in_head(key), sure=True)


def _vat_of_one_line(tariff: Tariff, content: bytes) -> Iterator[Suspicion]:
    """A line may have a `vat_included` of its own, so it is its place in the text that tells."""
    names = [name for name, line in tariff.charges.items() if line.vat_included is not None]
    if tariff.spec.vat_included is not None or len(names) != 1:
        return
    (name,) = names
    if not tariff.charges[name].vat_included:
        return
    rows = _rows_without_comments(content)
    for number, row in enumerate(rows):
        if not _VAT_INCLUDED.match(row):
            continue
        following = [later for later in rows[number + 1 :] if later]
        ends_file = not following
        ends_section = ends_file or following[0].startswith("[")
        stands_apart = not rows[number - 1]
        if ends_file or (ends_section and stands_apart):
            message = Phrase(
                "Here vat_included holds for this line alone. For all prices, move it to the top "
                "of the file, before the first section."
            )
            has_no_effect = tariff.vat_included(name) is None
            yield Suspicion(name, message, sure=ends_file and (stands_apart or has_no_effect))


def _rows_without_comments(content: bytes) -> Sequence[str]:
    rows = [row.strip() for row in split_lines(content.decode(encoding_of(content)))]
    return [row for row in rows if not row.startswith("#")]
