"""From the answers of a form to the profile of a building."""

from decimal import Decimal
from typing import Any

from bot.dialogue.question import Scene
from bot.records.profile import FloorArea, FuelUse, Profile
from tariffs import heat_load

OPTION = "+"
"""Begins the id of a question that a tariff brings along."""
AS_ESTIMATED = " kW estimated"


def fuel(scene: Scene) -> str | None:
    basis = scene.answers.get("basis")
    if basis == "logs":
        return scene.answers.get("wood")
    return basis if basis in heat_load.FUELS else None


def fuel_use(scene: Scene) -> FuelUse | None:
    if "made_hot_water" not in scene.answers:
        return None
    return FuelUse(
        fuel=fuel(scene) or "",
        quantity=scene.number("quantity") or Decimal(0),
        unit=scene.answers["quantity"].partition(" ")[2],
        made_hot_water=scene.answers["made_hot_water"] == "yes",
        cost=scene.number("fuel_cost"),
    )


def estimated_load(scene: Scene) -> heat_load.FuelLoad | heat_load.AreaLoad | None:
    if use := fuel_use(scene):
        return heat_load.from_fuel(
            use.fuel,
            use.quantity,
            use.unit,
            made_hot_water=use.made_hot_water,
            above_800_m=scene.tariff.spec.above_800_m,
        )
    if "standard" in scene.answers and (area := scene.number("area")):
        return heat_load.from_area(
            area,
            scene.answers["standard"],
            hot_water=scene.answers["hot_water"] == "yes",
            flats=scene.answers["kind"] == "multi-family",
        )
    return None


def _load(scene: Scene) -> dict[str, Any]:
    if stated := scene.number("load"):
        return {"kw": stated}
    kw = scene.number("own_load")
    found: dict[str, Any] = {"kw": kw, "load_source": "guess" if kw else "none"}
    accepted = scene.answers.get("own_load", "").endswith(AS_ESTIMATED)
    match estimated_load(scene):
        case heat_load.FuelLoad(kwh=kwh):
            found |= {"fuel": fuel_use(scene), "kwh": kwh}
            if accepted:
                found["load_source"] = "fuel"
        case heat_load.AreaLoad(lowest=lowest, highest=highest) if accepted:
            found["load_source"] = "area"
            found["floor"] = FloorArea(
                area=scene.number("area") or Decimal(0),
                standard=scene.answers["standard"],
                lowest_kw=lowest,
                highest_kw=highest,
            )
    return found


def profile(scene: Scene) -> Profile:
    """Needs the answers up to the load."""
    answers = scene.answers
    return Profile.model_validate(
        {
            "kind": answers["kind"],
            "new": answers["age"] == "new",
            "hot_water": answers["hot_water"] == "yes",
            "line": scene.number("line"),
            "kwh": scene.number("kwh"),
            "water": scene.number("water"),
            "dimensioned_kw": scene.number("reserve"),
            "options": {
                key[1:]: scene.number(key) for key in answers if key[0] == OPTION and answers[key]
            },
        }
        | _load(scene)
    )
