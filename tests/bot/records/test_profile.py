from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from pydantic import ValidationError

from bot.records.profile import FIELDS, LINE, Profile, check_declarations
from tariffs.problems import Problem

TODAY = date(2026, 12, 21)
HOUSE = {"kind": "single-family", "new": False, "hot_water": True, "kw": Decimal(12)}
# It has every key that the releases could store.
RELEASED = """{
    "kind": "multi-family", "new": false, "hot_water": true, "kw": "11.2", "load_source": "area",
    "fuel": {"fuel": "oil", "quantity": "2400", "unit": "l", "made_hot_water": true, "cost": "9"},
    "floor": {"area": "180", "standard": "poor", "lowest_kw": "9.4", "highest_kw": "13.0"},
    "line": "-5", "kwh": "20160", "water": "800", "dimensioned_kw": "20",
    "options": {"reservation": "40", "zone": "b"}, "heating_cost": "2500", "unasked": ["age"],
    "corrected": ["line"], "from_register": ["kind"], "register_date": "2026-11-30",
    "outside_area": true
}"""


def test_an_unknown_key_is_an_error_on_every_path():
    with pytest.raises(ValidationError):
        Profile(**HOUSE, colour="red")
    with pytest.raises(KeyError, match="colour"):
        Profile(**HOUSE).model_copy(update={"colour": "red"})
    with pytest.raises(KeyError, match="colour"):
        Profile(**HOUSE).with_corrections({"colour": "red"}, TODAY)


@pytest.mark.parametrize("key", ["heating_cost", "load_source", "corrected"])
def test_only_a_correctable_field_can_be_corrected(key):
    with pytest.raises(KeyError, match=key):
        Profile(**HOUSE).with_corrections({key: None}, TODAY)


@pytest.mark.parametrize(
    "fields",
    [
        (*FIELDS, replace(LINE, key="colour", question_id="colour", flag="--colour")),
        tuple(field for field in FIELDS if field is not LINE),
        (*FIELDS, LINE),
        tuple(replace(field, question_id="area") if field is LINE else field for field in FIELDS),
    ],
    ids=["no attribute", "no row", "twice", "the id of a side question"],
)
def test_the_table_and_the_profile_must_agree(fields):
    with pytest.raises(TypeError, match="FIELDS"):
        check_declarations(fields)


def test_limits_hold_without_a_load():
    with pytest.raises(Problem, match="length of the line"):
        Profile(**HOUSE | {"kw": None, "line": Decimal(-5)}).check_limits(TODAY)


def test_a_released_profile_opens_and_its_bad_value_blocks_no_other_correction():
    stored = Profile.model_validate_json(RELEASED)
    corrected = stored.with_corrections({"kw": Decimal(14), "line": Decimal(-5)}, TODAY)
    assert (corrected.kw, corrected.load_source, corrected.floor) == (14, "stated", None)
    assert corrected.corrected == ["kw", "line"]
    assert (corrected.fuel, corrected.options) == (stored.fuel, {"reservation": 40, "zone": "b"})
    with pytest.raises(Problem, match="length of the line"):
        stored.with_corrections({"line": Decimal(-6)}, TODAY)
