import os
import subprocess

import pytest

from bot.channels import terminal
from tests.support.process import COMMAND


@pytest.mark.parametrize(("start", "filler"), [("", "x"), ("12", " "), ("/start ", "ä")])
def test_a_line_of_10_mb_is_refused_whole_and_the_next_is_read(start, filler):
    typed = f"Endingen\nEFH\nbestehend\nja\n{start}{filler * 10_000_000}x\n12\n18".encode()
    done = subprocess.run([*COMMAND, "chat"], input=typed, capture_output=True, check=True)
    assert done.stdout.count(b"4'096") == 1
    assert b"CHF 10'239.23" in done.stdout


def test_input_is_read_in_large_pieces(tmp_path, monkeypatch):
    (tmp_path / "typed").write_bytes(b"x" * 1_000_000 + b"\n\nend")
    calls = []
    read = os.read
    with (tmp_path / "typed").open() as file, monkeypatch.context() as patch:
        patch.setattr("sys.stdin", file)
        patch.setattr(os, "read", lambda *arguments: calls.append(1) or read(*arguments))
        assert list(terminal._lines())[1:] == [b"\n", b"end"]
    assert len(calls) < 100
