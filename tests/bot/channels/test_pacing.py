"""The pacer against the server's own limits, on a simulated clock."""

from hypothesis import given, settings
from hypothesis import strategies as st

from bot.channels.telegram.pacing import Pacer
from tests.support.telegram_rules import RateLimits


@settings(max_examples=25)
@given(st.randoms(use_true_random=True))
def test_no_mix_of_replies_groups_and_notices_breaks_a_limit(random):
    pacer = Pacer(30)
    limits = RateLimits()
    now = 1000.0
    for n in range(600):
        bulk = random.random() < 0.5
        chat_id = 1000 + n if bulk else random.choice([-1, 1, 2, 3, *range(10, 60)])
        now += max(pacer.overall_wait(now, bulk=bulk), pacer.chat_wait(chat_id, now), 0)
        pacer.note_sent(chat_id, now, bulk=bulk)
        limits.admit(chat_id, now)  # raises at a 429
    assert now > 1000 + 600 / 30 - 1


def test_notices_use_over_90_per_cent_of_the_rate_and_leave_room_for_a_reply():
    pacer = Pacer(30)
    now = 1000.0
    for chat_id in range(1, 901):
        now += max(pacer.overall_wait(now, bulk=True), 0)
        pacer.note_sent(chat_id, now, bulk=True)
        assert pacer.overall_wait(now, bulk=False) <= 1e-9
    assert 27 <= 900 / (now - 1000) <= 30


def test_messages_that_were_held_up_on_their_way_count_from_their_arrival():
    pacer = Pacer(30)
    for chat_id in range(30):
        pacer.note_sent(chat_id, 1000 + chat_id / 1000)
    pacer.note_answered(1000, 1000.05)
    for chat_id in range(1, 30):
        pacer.note_answered(1000 + chat_id / 1000, 1000.55)
    pacer.note_sent(30, 1001.1)
    assert 0.4 < pacer.overall_wait(1001.1, bulk=False) < 0.5


def test_a_rate_of_zero_turns_pacing_off_but_not_a_429():
    pacer = Pacer(0)
    for _ in range(100):
        pacer.note_sent(-1, 1000.0)
    assert max(pacer.overall_wait(1000, bulk=True), pacer.chat_wait(-1, 1000)) <= 0
    pacer.hold_bulk(1005)
    assert pacer.overall_wait(1000, bulk=True) == 5
