"""Which of a clerk's texts are kept from the owner, and what is stored of them."""

import pytest

from bot.inquiries.note_marks import is_marked, without_mark


@pytest.mark.parametrize(
    "mark",
    [
        *("/notiz ", "/ Note: ", "Notiz: ", "Notiz ", "Notiz - ", "Intern:", "Intern - "),
        *("Interne Notiz: ", "Note interne : ", "Nota interna: ", "Internal note: ", "Note: "),
    ],
)
def test_a_mark_at_the_start_makes_a_note_and_is_not_stored(mark):
    assert is_marked(f"{mark}zahlt spät")
    assert without_mark(f"{mark}zahlt spät") == "zahlt spät"


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("zahlt spät /notiz", "zahlt spät"),
        ("zahlt spät./notiz", "zahlt spät."),
        ("Siehe Plan / Notiz", "Siehe Plan / Notiz"),
        ("Hat angerufen\nNotiz: zahlt spät", "Hat angerufen\nNotiz: zahlt spät"),
    ],
)
def test_a_later_mark_makes_a_note_that_keeps_its_words(typed, stored):
    assert is_marked(typed)
    assert without_mark(typed) == stored


@pytest.mark.parametrize(
    "text",
    [
        "Danke für Ihre Notiz: Wir kommen am Montag.",
        "Notizen zum Plan folgen.",
        "Intern klären wir das bis Montag.",
        "Internet-Anschluss braucht es keinen.",
        "Note that the trench is not included.",
        "We come on Monday.\nNote: Please unlock the cellar.",
        "Siehe https://example.org/notiz",
    ],
)
def test_an_ordinary_message_is_no_note(text):
    assert not is_marked(text)
