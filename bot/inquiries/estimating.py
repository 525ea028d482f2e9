"""The estimate that a case gets when staff enter or correct it."""

from datetime import date

from bot.app import Transaction
from bot.records.profile import Profile
from tariffs.problems import unknown_name
from tariffs.result import Estimate


def estimate_for(tx: Transaction, network: str, profile: Profile, filed: date) -> Estimate | None:
    """Price the building at today's tariff, but for the lines that the filing date decides.

    Without a load there is no estimate. The answers to the tariff's own questions are checked all
    the same, since a wrong one would make the case impossible to price later.
    """
    building = profile.building()
    if building:
        return tx.catalogue.for_inquiry(network, building, tx.today, filed)
    options = tx.catalogue.tariff(network, tx.today).spec.options
    for name, answer in profile.options.items():
        if name not in options:
            raise unknown_name(name, options)
        options[name].checked(name, answer)
    return None
