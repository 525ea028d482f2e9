import subprocess

from tests.support.process import COMMAND


def test_a_file_that_cannot_be_opened_gets_one_line_and_no_traceback(monkeypatch, tmp_path):
    monkeypatch.setenv("FERNWAERME_DB", str(tmp_path))
    done = subprocess.run([*COMMAND, "resend"], capture_output=True)
    assert (done.returncode, done.stderr.count(b"\n")) == (1, 1)
