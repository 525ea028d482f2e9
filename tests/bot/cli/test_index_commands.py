"""An index on the command line: both scales, and the warnings while it is missing."""

import pytest

from tests.tariffs.support import tariff_text

REVISE = "tariffs revise endingen --from 1.1.2026 --reason Teuerung --set"
ESTIMATE = "estimate --network endingen --building single-family --existing --hot-water --kw 14"


# The printed fee is CHF 9'984. Each total is that × the index / its base, with 8.1 % VAT.
@pytest.mark.parametrize(
    ("arguments", "total", "is_converted", "is_doubted"),
    [
        ("1210.4", "15'257.52", True, False),
        ("738.0373", "15'260.89", False, False),
        ("1000", "20'677.66", False, True),
        ("1210.4 --force", "25'028.24", False, True),
    ],
)
def test_the_scale_of_a_figure(cli, arguments, total, is_converted, is_doubted):
    outcome = cli(f"{REVISE} connection_index={arguments}")
    assert outcome.status == 0
    assert ("ist umgerechnet" in outcome.out) == is_converted
    assert ("wiederholen Sie den Befehl" in outcome.err) == is_doubted
    assert total in cli(ESTIMATE).out


def test_the_advice_on_a_doubted_figure_mends_it(cli):
    advice = cli(f"{REVISE} connection_index=1210.4 --force").err.split()[-1]
    assert cli(REVISE, advice).status == 0
    assert "15'257.52" in cli(ESTIMATE).out


def test_next_years_published_figure_is_converted_too(cli):
    cli(f"{REVISE} connection_index=1210.4")
    assert "1'284.3 statt 1'210.4" in cli(f"{REVISE} connection_index=1284.3").out
    assert "16'189.06" in cli(ESTIMATE).out  # × 1.5
    assert "1'284.3, Basis 856.2, Faktor 1.5" in cli("tariffs show endingen").out


async def test_a_waiting_inquiry_that_is_left_out_is_named(bot, owner, command):
    await owner.inquire()
    revise = "tariffs revise endingen --reason Teuerung --set connection_index=1210.4 --from"
    late = await command(revise, "22.12.2026")
    assert late.status == 0
    assert "END-2026-0001. Galt dieser Stand schon damals, setzen Sie ihn ab 21.12.2026" in late.err
    assert (await command(revise, "21.12.2026")).err == ""


def test_confirm_and_doctor_warn_while_the_index_is_missing(cli, monkeypatch):
    monkeypatch.setenv("FERNWAERME_WEB_PORT", "8080")
    monkeypatch.setenv("FERNWAERME_NETWORKS", "endingen")
    missing = "Endingen: Der Index fehlt (Zürcher Baukostenindex, Basis 1939 = 100)"
    confirmed = cli("tariffs confirm endingen")
    assert (confirmed.status, f"Warnung: {missing}" in confirmed.err) == (0, True)
    checked = cli("doctor")
    assert (checked.status, f"! {missing}" in checked.out) == (0, True)
    cli(f"{REVISE} connection_index=1210.4")
    assert cli("tariffs confirm endingen").err == ""
    assert "Index" not in cli("doctor").out
    assert cli("tariffs confirm wuerenlingen").err == ""


def test_where_the_scales_are_alike_a_figure_is_the_published_one(cli, tmp_path):
    index = '[indices.prices]\nbase = 100\nseries_base = 92.5\nsource = "Art. 2"\n'
    text = tariff_text(index, fee='formula = "10000 * factor(prices)"')
    (tmp_path / "tariffs").mkdir(exist_ok=True)
    (tmp_path / "tariffs" / "au.toml").write_text(f"format = 3\n{text}")
    assert cli("tariffs revise au --from 1.1.2026 --reason Teuerung --set prices=111").status == 0
    assert "12'000.00" in cli(ESTIMATE.replace("endingen", "au")).out  # 111 / 92.5 is 1.2.
