"""Which prices the operator has confirmed."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from tariffs.schema import ConfirmationFile
from tariffs.tariff import Tariff


def confirmed_tariffs(
    confirmations: Iterable[ConfirmationFile], versions: Mapping[str, Sequence[Tariff]]
) -> dict[Tariff, date]:
    """A confirmation holds for the prices that it was given for, and for their revisions."""
    confirmed = {}
    for confirmation in confirmations:
        confirmed_version = None
        for tariff in versions.get(confirmation.network, ()):
            was_in_force = tariff.valid_from <= confirmation.confirmed
            if was_in_force and tariff.checksum() == confirmation.prices:
                confirmed_version = tariff.spec
            if tariff.spec is confirmed_version:
                confirmed[tariff] = confirmation.confirmed
    return confirmed
