import csv
import io

import openpyxl
import pytest

ONCE, YEARLY, KW = (
    "Einmalig inkl. MWST (CHF)",
    "Pro Jahr inkl. MWST (CHF)",
    "Gerechnete Leistung (kW)",
)
HEADING = ["Objekt", "Gebäudeart", "Leistung (kW)", "Leitung (m)"]


@pytest.fixture
def priced(cli, tmp_path):
    def run(content):
        (tmp_path / "in").write_bytes(content if isinstance(content, bytes) else content.encode())
        outcome = cli(f"estimate-list {tmp_path}/in --network endingen --output {tmp_path}/out.csv")
        assert outcome.status == 0, outcome.err
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file, delimiter=";"))

    return run


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "Objekt;Gebäudeart;Leistung (kW);Leitung (m)\nMühle;Einfamilienhaus;12;18",
        "Liste 2026, Müller\r\n\r\nObjekt;Typ;kW;Länge\r\n;;;\r\nMühle;EFH;12,0 kW;18 m\r\n".encode(
            "cp1252"
        ),
        '\ufeffObjekt,Gebäudeart,Leistung in W,Leitung [m]\n"Mühle",efh,"12\'000","18,0"\n',
        "Objekt\tBuilding type\tLoad (kW)\tLine (m)\nMühle\tsingle-family\t12\t18".encode("utf-16"),
        "Objekt;Gebäudeart;kW;Leitung\n".encode() + "Mühle;EFH;12;18".encode("cp1252"),
        workbook(["Liste"], [], HEADING, [], ["Mühle", "EFH", 12.0, 18]),
    ],
    ids=["clean", "windows", "commas", "unicode", "mixed", "workbook"],
)
def test_a_file_is_read_as_people_save_it(priced, content):
    assert [(r["Objekt"], r[ONCE], r[YEARLY]) for r in priced(content)] == [
        ("Mühle", "10239.23", "2702.81")
    ]


def test_a_fuel_use_or_an_area_will_do(priced):
    rows = priced(
        "Gebäudeart;Heizung;Verbrauch;Heizöl (l);Fläche (m²);Baujahr\n"
        "EFH;Öl;2'400\nEFH;;2400 Liter\nEFH;;;2400\nEFH;;;;180;1960\nEFH;Gas;2400\nGewerbe;;;;180"
    )
    assert [row[KW] for row in rows] == ["8.0", "8.0", "8.0", "11.2", "", ""]
    assert "kWh / m³" in rows[4]["Fehler"] and "Planer" in rows[5]["Fehler"]


def test_a_bad_row_names_its_cause_and_stops_nothing(priced):
    bad = [
        '"A,Schloss,12,18',
        "B,EFH,-3,18",
        'C,EFH,"12,500",18',
        "D,EFH,12,5,18",
        "E,EFH",
        "F,EFH,99999",
    ]
    rows = priced("\n".join([",".join(HEADING), *bad, "=1+1,EFH,12,18"]))
    causes = "Schloss", "über 0", "12500", "Komma", "weder Leistung", "20'000"
    for cause, row in zip(causes, rows, strict=False):
        assert cause in row["Fehler"] and not row[ONCE]
    assert (len(rows), rows[-1]["Objekt"], rows[-1][ONCE]) == (7, "'=1+1", "10239.23")


def test_an_address_brings_what_the_register_knows(priced, village):
    known, near = priced("Adresse;Leistung (kW)\nMühlestr. 5;12\nMülestrasse 5;12")
    assert (known[ONCE], known["Gerechnete Leitung (m)"]) == ("10239.23", "18")
    assert (known["Versorgungsgebiet"], near["Gerechnete Leitung (m)"]) == (
        "im Versorgungsgebiet",
        "",
    )


def test_the_whole_village_has_a_summary_that_is_marked_as_rough(cli, village, tmp_path):
    out = cli(f"estimate-list --network endingen --output {tmp_path}/all.xlsx").out
    assert "8 von 9" in out and "nicht bestätigt" in out
    buildings, summary = (list(s.values) for s in openpyxl.load_workbook(tmp_path / "all.xlsx"))
    sums = {row[0]: row[1:] for row in summary}
    once = sum(row[buildings[0].index(ONCE)] or 0 for row in buildings[1:])
    assert sums["Total (grob)"][:2] == (9, 8) and sums["Total (grob)"][4] == pytest.approx(once)
    assert sums["Ausserhalb des Versorgungsgebiets (grob)"][:4] == (2, 2, 22, 44)
    assert sums["Heizung heute: Gas (grob)"][:3] == (1, 1, 38)  # 600 m² × 63 W/m²
    assert any("Bundesamt für Statistik" in (label or "") for label in sums)


@pytest.mark.parametrize(
    ("content", "cause"),
    [("Typ;Heizung;Ölmenge\nEFH;Heizöl;2900".encode(), "Überschriften"), (b"\xd0\xcf\0", ".xlsx")],
)
def test_a_wrong_file_gets_one_line_and_no_output(cli, tmp_path, content, cause):
    (tmp_path / "in").write_bytes(content)
    outcome = cli(f"estimate-list {tmp_path}/in --network rafz --output {tmp_path}/out.xlsx")
    assert (outcome.status, cause in outcome.err, (tmp_path / "out.xlsx").exists()) == (
        1,
        True,
        False,
    )


async def test_staff_send_a_list_and_get_it_back(bot, owner):
    clerk = await bot.staff()
    ask = await clerk.say("/liste")
    for content in workbook(HEADING, ["=A", "EFH", 12, 18]), b"nothing":
        clerk.send_file("liste.xlsx", content=content, reply_to=ask)
        await clerk.settled()
    sheet = openpyxl.load_workbook(io.BytesIO(clerk.find("Gerechnet: 1 von 1").content)).active
    assert sheet["F2"].value == 10239.23 and "Überschriften" in clerk.last.text
    owner.send_file("liste.xlsx", content=workbook(HEADING), mime_type="application/zip")
    await owner.settled()
    assert "PDF" in owner.last.text


@pytest.mark.parametrize(
    ("content", "kw", "remark"),
    [
        ("Typ;Heizung;Verbrauch;Einheit\nEFH;Öl;25000;kWh", "", "in l an"),
        ("Typ;Heizung;Verbrauch;Einheit\nEFH;Strom;25.2;MWh", "10.0", "25'200 kWh"),
        ("Typ;Heizöl (l/Monat)\nEFH;300", "", "Heizöl (l/Monat)"),
        ("Typ;Ölverbrauch 2024 (l/Jahr)\nEFH;2400", "8.0", "2'400 l"),
        ("Typ;Heizöl (l);Gas (kWh)\nEFH;1000;20000", "", "mehrere Brennstoffe"),
        ("Typ;kW;Verbrauch (kWh)\nEFH;12;40000", "12", "Nicht verwendet: Verbrauch (kWh)"),
        ("Typ;Leistung;Einheit\nEFH;12000;W", "12.000", ""),
        ("Objekt;Typ;kW\nTotal Muster AG;EFH;12", "12", ""),
        ("Typ;kW\nEFH;120", "120", "Ungewöhnlich"),
        ("Objekt;kW\nTotal;60", "", "Summenzeile"),
        ("Typ;Fläche;Baujahr\nEFH;180;ca. 2015", "6.2", "180 m²"),
        ("Typ;Fläche;Baujahr\nEFH;180;alt", "", "«alt»"),
        ("Strasse;Nr;PLZ;Ort;Baujahr\nMühlestrasse;5;5304;Endingen;2020", "6", "Gebäuderegister"),
        ("Strasse;Nr;PLZ;Ort\nMühlestrasse;5;8000;Zürich", "", "Adresse nicht"),
    ],
)
def test_no_cell_is_misread_or_passed_over_in_silence(priced, village, content, kw, remark):
    (row,) = priced(content)
    assert row[KW] == kw and remark in row["Fehler"] + row["Annahmen"]


def test_it_says_which_columns_it_has_read(cli, tmp_path):
    (tmp_path / "in").write_text("Typ;kW;kW neu\nEFH;25;12")
    out = cli(f"estimate-list {tmp_path}/in --network rafz --output {tmp_path}/out.csv").out
    assert "Gelesene Spalten: Typ, kW\nNicht gelesen: kW neu" in out
