import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.messaging.actions import Command, Decide, InForm, ListOpen, Move, ShowCard, pack, unpack

RELEASED = {
    "c:start": Command("start"),
    "c:info rafz payment": Command("info", "rafz payment"),
    "f:19b4:kind:choose:commercial": InForm("19b4", "kind", "choose", "commercial"),
    "f:19b4:load:pick:1:0a1b2c3d": InForm("19b4", "load", "pick", "1", "0a1b2c3d"),
    "f:19b4:e12345678:pdf": InForm("19b4", "e12345678", "pdf"),
    "s:move:7:new:in_progress": Move(7, "new", "in_progress"),
    "s:card:7": ShowCard(7),
    "s:open:2": ListOpen(2),
    "s:notice:3:0a1b2c3d:send": Decide(3, "0a1b2c3d", "send"),
}


@pytest.mark.parametrize(("data", "action"), RELEASED.items())
def test_released_buttons_keep_their_meaning(data, action):
    assert (unpack(data), pack(action)) == (action, data)


def test_the_empty_choice_of_a_released_button_is_a_skip():
    assert unpack("f:19b4:load:choose:") == InForm("19b4", "load", "choose", "")


@given(st.sampled_from(["s:move:", "s:card:"]), st.text("0123456789-:a ²"))
def test_forged_data_is_nothing_or_names_an_id_that_sqlite_takes(prefix, rest):
    action = unpack(prefix + rest)
    assert action is None or 0 <= action.inquiry < 2**63
