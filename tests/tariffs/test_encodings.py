import pytest

from bot.settings import load_settings
from tariffs import Problem
from tariffs.files import parse

HEAD = 'network = "rafz"\nvalid_from = 2027-04-01\nreason = "{}"\n[set]\nenergy_price = 9\n'


@pytest.mark.parametrize("stray", [b"\xe4", b"\xa0", b"\x81", b"\xc3", b"\xe4\xf6\xfc\x96"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("reason", "encoding"),
    [("Höher", "utf-8"), ("Holz – teurer", "utf-8"), ("Holz", "utf-8-sig"), ("Ελληνικά", "utf-8")],
)
def test_a_stray_byte_is_named_with_its_line(reason, encoding, end, stray):
    content = HEAD.format(reason).replace("\n", end).encode(encoding) + b"# " + stray
    with pytest.raises(Problem, match=r"a\.toml: Line 6 has a character that is not UTF-8"):
        parse("a.toml", content)


@pytest.mark.parametrize("reason", ["Höher", "«Fuß»", "«\xa0indexé\xa0»", "«ÉTÉ» – 5 €, m³"])
def test_windows_1252_is_read_even_where_parts_of_it_are_valid_utf_8(reason):
    assert parse("a.toml", HEAD.format(reason).encode("cp1252")).reason == reason.replace(
        "\xa0", " "
    )


def test_an_env_file_is_read_the_same_way(tmp_path):
    (tmp_path / ".env").write_bytes(b"FERNWAERME_OPERATOR_NAME=W\xc3\xa4rme\n\n# B\xfcro\n")
    with pytest.raises(Problem, match=r"\.env: Line 3 "):
        load_settings()
