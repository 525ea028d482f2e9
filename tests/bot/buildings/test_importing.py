import json

import pytest

from bot.buildings import importing
from bot.buildings.coordinates import lv95
from tests.support.register import VILLAGE, download, house, village_map


def found(cli, text):
    return json.loads(cli("buildings find --json", text).out)


@pytest.mark.parametrize(
    ("latitude", "longitude", "by_proj"),
    [
        (47.538, 8.290, (2664102.16, 1265599.79)),
        (47.284, 8.042, (2645647.11, 1237187.03)),
        (47.612, 8.540, (2682808.64, 1274061.19)),
    ],
)
def test_coordinates_agree_with_proj(latitude, longitude, by_proj):
    assert lv95(longitude, latitude) == pytest.approx(by_proj, abs=0.5)


def test_an_import_says_what_it_found_and_skipped_and_credits_its_source(cli, tmp_path):
    houses = [*VILLAGE, house(20, "Fernweg 1", GGDENR=4047), house(21, "Kaputtweg 1", GAREA="x")]
    command = "buildings import --network endingen", str(download(tmp_path / "ag.zip", houses))
    assert cli(*command).err.endswith(
        "ag.zip: Die Datei hat 2 Gemeinden (4305 Endingen, 4047 Endingen). "
        "Nennen Sie Ihre mit --municipality und der BFS-Nummer.\n"
    )
    assert "keine Gemeinde 67" in cli(*command, "--municipality", "67").err
    out = cli(*command, "--municipality", "4305").out
    assert "Endingen (4305): 10 Gebäude, davon 9 beheizt, mit 10 Adressen." in out
    assert "1 in anderen Gemeinden, 1 abgebrochen oder nie gebaut, 1 unlesbare" in out
    assert "Bundesamt für Statistik" in out and "30.11.2026" in out
    assert found(cli, "Fernweg 1") == found(cli, "Abrissgasse 1") == []
    assert [(b["in_area"], b["distance"]) for b in found(cli, "Inselweg 1")] == [(None, None)]


@pytest.mark.parametrize(
    ("typed", "egids", "is_exact"),
    [
        ("Mühlestrasse 5", [1, 2], True),
        ("muehlestr. 5, CH-5304 Endingen", [1, 2], True),
        ("Endingen Muhle Straße 5", [1, 2], True),
        ("7 A mühlestr 5304", [3], True),
        ("30.1 rue de l’eglise", [5], True),
        ("Endingerweg 2 Endingen", [6], True),
        ("hof 1", [7, 8], True),
        ("Mühlestrasse 7", [3, 4], False),
        ("Mülestrasse 7a", [3], False),
        ("Mühlestrasse 7a, 8000", [3], False),
        ("Mühlestrasse 7a Endigen", [3], False),
        ("Eglise 30.1", [5], False),
        ("Inselweg", [11], False),
        ("Anna Muster wohnt am Inselweg 1, 2. Stock", [11], False),
        ("Mühlestrasse 99", [], False),
        ("Bahnhofstrasse 5", [], False),
        ("5", [], False),
        ("x" * 5000, [], False),
    ],
)
def test_addresses_are_found_as_people_type_them(cli, village, typed, egids, is_exact):
    assert [(b["egid"], b["exact"]) for b in found(cli, typed)] == [(e, is_exact) for e in egids]


def test_the_map_gives_area_and_distance_and_outlasts_a_new_import(cli, village, tmp_path):
    cli("buildings import --network endingen", str(tmp_path / "4305.zip"))
    places = (found(cli, text)[0] for text in ("Mühlestrasse 5", "Inselweg 1", "Endingerweg 2"))
    assert [(b["in_area"], b["distance"]) for b in places] == [
        (True, 15),
        (False, 75),
        (False, 900),
    ]


def test_a_drawing_in_wgs84_counts_without_its_markers_and_measurements(cli, village, tmp_path):
    (kml := tmp_path / "drawing.kml").write_text(
        """<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
        <Placemark id="marker_1"><Point><coordinates>8.29,47.538</coordinates></Point></Placemark>
        <Placemark id="measure_2"><LineString><coordinates>8.28,47.53814 8.30,47.53814</coordinates>
        </LineString></Placemark>
        <Placemark><LineString><coordinates>8.29,47.538,0 8.29,47.53,0</coordinates></LineString>
        </Placemark></Document></kml>""",
        "utf-8-sig",
    )
    out = cli("buildings map --network endingen", str(kml)).out
    assert "Flächen: 0. Leitungen: 1. Übersprungen (Punkte, Texte, Messungen): 2." in out
    place = found(cli, "Mühlestrasse 5")[0]  # 2.16 m west and 15.21 m north of the line's end
    assert (place["in_area"], place["distance"]) == (None, pytest.approx(15.4, abs=0.5))


@pytest.mark.parametrize(
    ("command", "content", "cause"),
    [
        ("import", b"EGID;Adresse", "nicht der Download"),
        ("map", b"\x89PNG\0", "keine Karte"),
        ("map", b'{"type": "LineString", "coordinates": [[8, 47], "x"]}', "keine Karte"),
        ("map", b'<!DOCTYPE a [<!ENTITY b "c">]><kml>&b;</kml>', "keine Karte"),
        ("map", b'{"type": "Point", "coordinates": [8.29, 47.538]}', "weder eine Fläche"),
        ("map", b'{"type": "LineString", "coordinates": [[47, 8], [47, 9]]}', "ausserhalb"),
        ("map", b'{"type": "LineString", "coordinates": [[7, 47], [7, 46]]}', "anderswo"),
    ],
)
def test_a_wrong_file_gets_one_line_and_changes_nothing(
    cli, village, tmp_path, command, content, cause
):
    before = found(cli, "Mühlestrasse 5")
    (file := tmp_path / "wrong").write_bytes(content)
    outcome = cli(f"buildings {command} --network endingen", str(file))
    assert (outcome.status, outcome.err.count("\n"), cause in outcome.err) == (1, 1, True)
    assert found(cli, "Mühlestrasse 5") == before


def test_an_import_that_fails_halfway_leaves_the_last_one(cli, village, tmp_path, monkeypatch):
    monkeypatch.setattr(importing, "MAX_BUILDINGS", 2)
    file = download(tmp_path / "new.zip", [house(n, f"Neuweg {n}") for n in (1, 2, 3)])
    assert "mehr als 2 Gebäude" in cli("buildings import --network endingen", str(file)).err
    assert found(cli, "Neuweg 1") == [] != found(cli, "Inselweg 1")


def test_the_map_may_come_first(cli, tmp_path):
    assert "sobald" in cli("buildings map --network rafz", str(village_map(tmp_path / "m"))).out
    out = cli("buildings import --network rafz", str(download(tmp_path / "r.zip"))).out
    assert "Im Versorgungsgebiet: 8 von 10" in out
