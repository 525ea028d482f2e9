"""From the answers of a form to the profile of a building."""

from decimal import Decimal
from functools import lru_cache
from typing import Any

from bot.dialogue.question import Answers
from bot.records.place import Place, standard_of
from bot.records.profile import FloorArea, FuelUse, Profile
from tariffs import heat_load

OPTION = "+"
"""Begins the id of a question that a tariff brings along."""
AS_ESTIMATED = " kW estimated"


def fuel(answers: Answers) -> str | None:
    basis = answers.get("basis")
    if basis == "logs":
        return answers.get("wood")
    return basis if basis in heat_load.FUELS else None


def fuel_use(answers: Answers) -> FuelUse | None:
    if "made_hot_water" not in answers:
        return None
    return FuelUse(
        fuel=fuel(answers) or "",
        quantity=answers.number("quantity") or Decimal(0),
        unit=answers["quantity"].partition(" ")[2],
        made_hot_water=answers["made_hot_water"] == "yes",
        cost=answers.number("fuel_cost"),
    )


@lru_cache(maxsize=64)
def read_place(answer: str | None) -> Place | None:
    """A form holds all of it, so that a new import changes nothing that the owner has seen."""
    return Place.model_validate_json(answer) if answer else None


def place_of(answers: Answers) -> Place | None:
    return read_place(answers.get("place"))


def register_load(answers: Answers) -> heat_load.AreaLoad | None:
    if not (place := place_of(answers)):
        return None
    new, hot_water = answers["age"] == "new", answers["hot_water"] == "yes"
    return place.load(answers["kind"], new=new, hot_water=hot_water)


def estimated_load(answers: Answers) -> heat_load.FuelLoad | heat_load.AreaLoad | None:
    if answers.get("basis") == "register":
        return register_load(answers)
    if use := fuel_use(answers):
        return heat_load.from_fuel(
            use.fuel,
            use.quantity,
            use.unit,
            made_hot_water=use.made_hot_water,
            above_800_m=answers.tariff.spec.above_800_m,
        )
    if "standard" in answers and (area := answers.number("area")):
        return heat_load.from_area(
            area,
            answers["standard"],
            hot_water=answers["hot_water"] == "yes",
            flats=answers["kind"] == "multi-family",
        )
    return None


def _load(answers: Answers) -> dict[str, Any]:
    if stated := answers.number("load"):
        return {"kw": stated}
    kw = answers.number("own_load")
    found: dict[str, Any] = {"kw": kw, "load_source": "guess" if kw else "none"}
    accepted = answers.get("own_load", "").endswith(AS_ESTIMATED)
    match estimated_load(answers):
        case heat_load.FuelLoad(kwh=kwh):
            found |= {"fuel": fuel_use(answers), "kwh": kwh}
            if accepted:
                found["load_source"] = "fuel"
        case heat_load.AreaLoad(lowest=lowest, highest=highest) if accepted:
            area, standard = floor_of(answers)
            found["load_source"] = "area"
            found["floor"] = FloorArea(
                area=area, standard=standard, lowest_kw=lowest, highest_kw=highest
            )
    return found


def floor_of(answers: Answers) -> tuple[Decimal, str]:
    """The area and the insulation that a load is estimated from."""
    if answers["basis"] == "register" and (place := place_of(answers)):
        return Decimal(place.area or 0), standard_of(place.year, new=answers["age"] == "new")
    return answers.number("area") or Decimal(0), answers["standard"]


def _from_register(answers: Answers) -> dict[str, Any]:
    if not (place := place_of(answers)):
        return {}
    accepted = answers["proposal"] == "yes" and answers.given.get("by_address") == "kind"
    taken = {
        "kind": accepted and answers["kind"] == place.kind,
        "new": accepted and (answers["age"] == "new") == place.new,
        "kw": answers.get("basis") == "register" and AS_ESTIMATED in answers.get("own_load", ""),
        "line": answers.get("line") == f"{place.line} m",
    }
    unasked = [question.replace("age", "new") for question in answers.tariff.spec.leave_out]
    return {
        "from_register": [name for name in taken if taken[name] and name not in unasked],
        "register_date": place.exported,
        "outside_area": place.in_area is False,
    }


def profile(answers: Answers) -> Profile:
    """Needs the answers up to the load."""
    return Profile.model_validate(
        {
            "kind": answers["kind"],
            "new": answers["age"] == "new",
            "hot_water": answers["hot_water"] == "yes",
            "line": answers.number("line"),
            "kwh": answers.number("kwh"),
            "water": answers.number("water"),
            "dimensioned_kw": answers.number("reserve"),
            "options": {
                key[1:]: answer.partition(" ")[0]
                for key, answer in answers.items()
                if key[0] == OPTION and answer
            },
            "heating_cost": None if "made_hot_water" in answers else answers.number("fuel_cost"),
            "unasked": answers.tariff.spec.leave_out,
        }
        | _load(answers)
        | _from_register(answers)
    )
