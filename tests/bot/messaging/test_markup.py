from hypothesis import given
from hypothesis import strategies as st

from bot.channels.telegram.text import as_html, pieces
from bot.messaging import markup
from locales.folding import cleaned
from tests.support.telegram_rules import visible


@given(st.text(), st.text("<>&;/b#\x02\x03 "))
def test_whatever_is_typed_reaches_its_reader_as_typed(anything, nasty):
    typed = cleaned(f"x{anything}{nasty}x")
    sent = as_html(f"{markup.bold(typed)} {typed}")
    assert visible(sent, "HTML", 4096) == f"{typed} {typed}"


@given(st.lists(st.sampled_from(["wort ", "\n", "\n\n", "😀" * 700, "x" * 2500, "\x02", "\x03"])))
def test_a_long_text_is_cut_into_messages_that_telegram_takes(parts):
    text = "a" + "".join(parts)
    shown = [visible(as_html(piece), "HTML", 4096) for piece in pieces(text)]
    assert "".join("".join(shown).split()) == "".join(markup.as_plain(text).split())
