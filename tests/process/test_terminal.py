import json
import subprocess
import sys

from tests.support.installation import query
from tests.support.process import COMMAND

TO_SUMMARY = "Rafz|EFH|bestehend|ja|12,0 kW|18|Anfrage stellen|Zoë Muster|Musterweg 1|079 123 45 67"


def chat(answers, encoding="utf-8", end="\n"):
    typed = (answers.replace("|", end) + end).encode(encoding)
    done = subprocess.run([*COMMAND, "chat"], input=typed, capture_output=True, check=True)
    assert done.stderr == b""
    return done.stdout.decode()


def test_a_piped_conversation_is_stored_for_the_other_commands(cli, tmp_path):
    (tmp_path / "plan.pdf").write_bytes(b"%PDF-1.4")
    out = chat(f"{TO_SUMMARY}|Datei anhängen|plan.pdf|Absenden|PDF", "utf-8-sig", "\r\n")
    assert "CHF 21'485.10" in out
    [inquiry] = json.loads(cli("inquiries export --format json").out)
    assert (inquiry["name"], inquiry["attachments"]) == ("Zoë Muster", ["plan.pdf"])
    assert inquiry["reference"] in out
    assert (tmp_path / f"Kostenschaetzung-{inquiry['reference']}.pdf").exists()
    assert query(tmp_path / "bot.sqlite3", "SELECT content FROM files") == [(b"%PDF-1.4",)]


def test_buttons_have_numbers_and_a_form_outlives_the_terminal():
    assert "SIA 384" in chat("1|1|2|1")
    assert "CHF 1'697.82" in chat("1|zurück|Nur Heizung|8|1", "cp1252")


def test_estimate_imports_neither_telegram_nor_the_pdf_library():
    script = (
        "import sys; from bot.cli import execute;"
        "execute('estimate --network rafz --building commercial --new --hot-water --kw 9'.split());"
        "print(sorted({'telegram', 'typst', 'aiohttp', 'xlsxwriter'} & sys.modules.keys()))"
    )
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "Rafz" in out.stdout
    assert out.stdout.endswith("[]\n")
