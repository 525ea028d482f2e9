"""What pricing does to be quick must not show in its results."""

from dataclasses import FrozenInstanceError
from decimal import Decimal

import pytest

from tariffs.result import Line, new_line
from tests.tariffs.support import (
    SHIPPED,
    TODAY,
    amounts,
    charge,
    estimate,
    house,
    lines,
    made_up,
    priced,
    revised,
)

WOOD = "[indices.wood]\nbase = 100\nindicative = 120\n"
OIL = "[indices.oil]\nbase = 100\nindicative = 150\n"
INDEXED_FEE = 'formula = "1000 * factor(wood)"'


def indexed_amounts(block):
    return {line.id: line.amount for line in block.indexed.lines}


def test_a_quickly_made_line_is_an_ordinary_frozen_one():
    quick = new_line("fee", "Gebühr", Decimal(5), "Art. 1", guide=True)
    ordinary = Line("fee", "Gebühr", Decimal(5), "Art. 1", guide=True)
    assert type(quick) is Line
    assert quick == ordinary
    assert hash(quick) == hash(ordinary)
    with pytest.raises(FrozenInstanceError):
        quick.amount = Decimal(0)


def test_a_flat_line_follows_a_revision():
    catalogue = revised("rafz", "2027-01-01", acceptance_fee=400)
    before = estimate("rafz", catalogue=catalogue)
    after = estimate("rafz", catalogue=catalogue, on=TODAY.replace(year=2027))
    assert amounts(before)["acceptance"] == 300
    assert amounts(after)["acceptance"] == 400


def test_a_flat_line_follows_an_agreed_amount_for_that_estimate_only():
    agreed = SHIPPED.for_inquiry("rafz", house(), TODAY, agreed={"acceptance": Decimal(100)})
    assert amounts(agreed)["acceptance"] == 100
    assert amounts(estimate("rafz"))["acceptance"] == 300


def test_the_note_of_a_flat_amount_names_the_building_at_hand():
    catalogue = made_up(fee='formula = "1000"\nnote = "Für {kw}"')
    (load,) = lines(estimate("au", 33, catalogue=catalogue))["fee"].remark.figures
    assert load.value == 33


@pytest.mark.parametrize("explained", [True, False])
def test_a_recent_index_moves_all_that_depends_on_it_and_nothing_else(explained):
    more = WOOD
    more += charge("one_time.rebate", 'when = "fee > 1100"\nformula = "-fee / 10"')
    more += charge("one_time.meter", 'formula = "300"')
    more += charge("one_time.trench", 'formula = "50 * line"')
    catalogue = made_up(more, fee=INDEXED_FEE)
    costs = catalogue.amounts("au", house(line=10), TODAY, explained=explained)
    assert amounts(costs) == {"fee": 1000, "meter": 300, "trench": 500, "energy": 2400}
    moved = {"fee": 1200, "rebate": -120, "meter": 300, "trench": 500}
    assert indexed_amounts(costs.one_time) == moved
    assert costs.yearly.indexed is None


def test_the_text_of_an_open_item_follows_the_recent_index_too():
    trench = charge("one_time.trench", 'formula = "unknown"\nopen = "Höchstens {fee}"')
    costs = made_up(WOOD + trench, fee=INDEXED_FEE).amounts("au", house(), TODAY)
    _, open_item = costs.one_time.indexed.lines
    assert open_item.remark.figures[0].value == 1200


def test_each_indication_is_for_its_own_index_alone():
    catalogue = made_up(WOOD + OIL, fee='formula = "1000 * factor(wood) * factor(oil)"')
    costs = estimate("au", catalogue=catalogue)
    assert indexed_amounts(costs.one_time) == {"fee": 1800}
    assert [indication.amount for indication in costs.indications] == [1200, 1500]


def test_a_default_that_only_the_recent_index_brings_in_counts_there():
    meters = '[options.meters]\nquestion = "Zähler?"\ndefault = 2\nwhen = "fee > 1100"\n'
    rent = charge("one_time.rent", 'when = "known(meters)"\nformula = "meters * 100"')
    costs = estimate("au", catalogue=made_up(WOOD + meters + rent, fee=INDEXED_FEE))
    assert indexed_amounts(costs.one_time) == {"fee": 1200, "rent": 200}


@pytest.mark.parametrize(
    ("between", "fees"),
    [
        ("linear", [None, 1000, 1500, 2000, 3000, 4000, None]),
        ("next", [1000, 1000, 2000, 2000, 4000, 4000, None]),
        ("previous", [None, 1000, 1000, 2000, 2000, 4000, 4000]),
    ],
)
def test_a_table_is_read_below_at_between_and_beyond_its_rows(between, fees):
    table = f'by = "kw"\nbetween = "{between}"\ntable = [[10, 1000], [20, 2000], [30, 4000]]'
    catalogue = made_up(fee=table)
    assert [priced(catalogue, kw)["fee"] for kw in (5, 10, 15, 20, 25, 30, 35)] == fees
