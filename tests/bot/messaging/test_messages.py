"""A chat lays a screen's structure out as text."""

from bot.messaging.markup import as_plain, bold, command_link, with_icon
from bot.messaging.messages import Entry, Screen, Section, command_button, read_message


def test_a_screen_reads_from_its_heading_down_to_its_sections():
    fee = Section(
        title="Gebühr",
        amount="CHF 5.00",
        source="§ 3",
        entries=[Entry(bullet="▸", text="Betrag", below=["= 2 + 3"])],
        parts=[Section(intro="Dazu:", items=["Porto"])],
    )
    screen = Screen(
        icon="🔒",
        heading="Kopf",
        question="Frage?",
        page_title="Nur im Web",
        text=with_icon("💡", f"Siehe {command_link('info')}"),
        sections=[Section(title="Leer"), fee],
    )
    assert as_plain(str(screen)) == (
        "🔒 Kopf\nFrage?\n💡 Siehe /info\n\n"
        "Gebühr: CHF 5.00 (§ 3)\n▸ Betrag\n   = 2 + 3\nDazu:\n• Porto"
    )


def test_a_stored_button_keeps_the_icon_in_its_label():
    button = command_button("Absenden", "weiter", icon="✅", role="main")
    assert button.label_without_icon == "Absenden"
    stored = Screen(buttons=[[button]]).model_dump_json()
    assert read_message(stored).buttons == [[button]]
    assert button.label == "✅ Absenden"


def test_what_stands_beneath_a_total_follows_it_in_plain_type():
    section = Section(rows=[("A", "1"), ("B", "2")], totals=True, beneath={"A": "printed"})
    assert str(section).split("\n") == [bold("A: 1"), "printed", bold("B: 2")]
