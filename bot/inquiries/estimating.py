"""The estimate that a case gets when staff enter or correct it."""

from datetime import date
from decimal import Decimal

from bot.app import Transaction
from bot.documents import wording
from bot.records.outcome import CaseWarning, HeatDoesNotFit
from bot.records.profile import Profile
from tariffs.pricing import offers_option
from tariffs.problems import Problem, unknown_name
from tariffs.result import Estimate
from tariffs.tariff import Tariff

_ANY_LOAD = Decimal(10)


def estimate_for(tx: Transaction, network: str, profile: Profile, filed: date) -> Estimate | None:
    """Price the building at today's tariff, but for the lines that the filing date decides.

    Without a load there is no estimate. The answers to the tariff's own questions are checked all
    the same, since a wrong one would make the case impossible to price later.
    """
    building = profile.building()
    if building:
        return tx.catalogue.for_inquiry(network, building, tx.today, filed)
    tariff = tx.catalogue.tariff(network, tx.today)
    for name, answer in profile.options.items():
        if name not in tariff.spec.options:
            raise unknown_name(name, tariff.spec.options)
        tariff.spec.options[name].checked(name, answer)
    applicable = applicable_options(tariff, profile)
    for name in profile.options:
        if name not in applicable:
            raise Problem("This does not apply to such a building.").at(name)
    return None


def figure_warnings(profile: Profile) -> tuple[CaseWarning, ...]:
    """What a clerk should know about figures that are priced as they were given."""
    why = wording.unfitting_heat(profile.kwh, profile.kw)
    return (HeatDoesNotFit(why),) if why else ()


def applicable_options(tariff: Tariff, profile: Profile) -> dict[str, Decimal | str]:
    """The profile's answers to those of the tariff's own questions that apply to the building.

    While the load is not known, a question that depends on it counts as one that applies.
    """
    has_load = profile.kw is not None
    stand_in = {} if has_load else {"kw": _ANY_LOAD, "dimensioned_kw": None}
    applicable: dict[str, Decimal | str] = {}
    judged: dict[str, Decimal | str] = {}
    for name in tariff.spec.options:
        if name not in profile.options:
            continue
        if not has_load and _depends_on_load(tariff, name):
            applicable[name] = profile.options[name]
            continue
        building = profile.model_copy(update={**stand_in, "options": dict(judged)}).building()
        if building and offers_option(tariff, building, name):
            applicable[name] = profile.options[name]
            judged[name] = profile.options[name]
    return applicable


def _depends_on_load(tariff: Tariff, option: str) -> bool:
    condition = tariff.offered.get(option)
    direct = condition.names if condition else ()
    names = set(direct).union(*(tariff.needs.get(name, ()) for name in direct))
    return not names.isdisjoint(("kw", "dimensioned_kw"))
