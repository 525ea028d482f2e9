"""Which of a clerk's texts are kept from the owner, and what is stored of them."""

import pytest

from bot.inquiries.note_marks import is_marked, without_mark


@pytest.mark.parametrize(
    "mark",
    [
        *("/notiz ", "/ Note: ", "Notiz: ", "Notiz ", "Notiz - ", "Intern:", "Intern - "),
        *("Interne Notiz: ", "Note interne : ", "Nota interna: ", "Internal note: ", "Note: "),
        *("Interner Vermerk: ", "Interne Bemerkung: ", "Aktennotiz: ", "Nur intern: ", "INTERN! "),
        *("Intern — ", "Intern\n", "Interner Hinweis: ", "Info intern: ", "Nur für intern: "),
        *("Interner Kommentar: ", "Remarque interne : ", "Interne : ", "Interno: "),
        *("Interne Anmerkung: ", "Interne Mitteilung: "),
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
    ],
)
def test_the_command_at_the_end_makes_a_note_and_is_not_stored(typed, stored):
    assert is_marked(typed)
    assert without_mark(typed) == stored


@pytest.mark.parametrize(
    "typed",
    [
        *("Siehe Plan / Notiz", "zahlt spät/notiz", "zahlt spät (/notiz)", "zahlt spät (intern)"),
        *("Hat angerufen\n- Notiz: zahlt spät", "Angerufen. Interne Notiz: zahlt spät"),
        *("📝 Interne Notiz: zahlt spät", "[Intern] zahlt spät", "#intern zahlt spät"),
        *("Telefonnotiz 21.12.: zahlt spät", "Aktennotiz vom 21.12.2026: zahlt spät"),
        *("zahlt spät (nur intern)", "zahlt spät (interne Notiz)", "zahlt spät (Notiz)"),
        *("Interner Hinweis für Carla: zahlt spät", "Interne Bemerkung. Zahlt spät"),
        *("INTERN zahlt spät", "Intern, zahlt spät", "Zahlt spät - intern"),
        *("Angerufen, Notiz: zahlt spät", "Angerufen - intern: zahlt spät"),
    ],
)
def test_any_other_mark_makes_a_note_that_keeps_its_words(typed):
    assert is_marked(typed)
    assert without_mark(typed) == typed


@pytest.mark.parametrize(
    "text",
    [
        "Danke für Ihre Notiz: Wir kommen am Montag.",
        "Danke für Ihre\nNotiz vom Montag",
        "Interne Leitung: 5 m",
        "Bitte zahlen Sie auf unser Konto.\nVermerk: END-2026-0001",
        "Hinweis: Der Graben ist nicht inbegriffen.",
        "Internet: www.example.org",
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
