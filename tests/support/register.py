"""A made-up village in the shape of the federal register's download, with a map."""

import json
import zipfile

EAST, NORTH = 2_664_000, 1_265_600
_HOUSE = {
    "GGDENR": 4305, "GGDENAME": "Endingen", "GSTAT": 1004, "GKAT": 1020, "GKLAS": 1110,
    "GBAUJ": "", "GBAUP": 8014, "GAREA": 100, "GASTW": 2, "GEBF": "", "GENH1": 7530, "GBEZ": "",
    "GEXPDAT": "2026-11-30",
}  # fmt: skip


def house(egid, address, east=100, north=15, living=160, **columns):
    """So many metres from the west end of the main."""
    street, _, number = address.rpartition(" ")
    place = {"EGID": egid, "GKODE": EAST + east, "GKODN": NORTH + north}
    entrance = {"EGID": egid, "DEINR": number, "STRNAME": street, "DPLZ4": 5304}
    return (
        _HOUSE | place | columns,
        entrance | {"DPLZNAME": "Endingen"},
        {"EGID": egid, "WSTAT": 3004, "WAREA": living},
    )


VILLAGE = [
    house(1, "Mühlestrasse 5", GBEZ='"Alte Mühle'),
    house(2, "Mühlestrasse 5", east=110, GKAT=1060, GKLAS=1242, GENH1="", living=""),
    house(3, "Mühlestrasse 7a", east=130, GKLAS=1122, GEBF=600, GENH1=7520),
    house(4, "Mühlestrasse 7b", east=300, GSTAT=1003, GBAUP="", GENH1=""),
    house(5, "Rue de l'Église 30.1", east=400, north=-40),
    house(6, "Endingerweg 2", east=450, north=900),
    house(7, "Im Hof 1", east=200, GAREA=80),
    house(8, "Im Hof 1", east=240, GAREA=120),
    house(9, "Abrissgasse 1", GSTAT=1007),
    house(10, "Werkstrasse 1", east=480, GKAT=1060, GKLAS=1251),
    house(11, "Inselweg 1", east=25, north=75),
]
NAMES = "gebaeude_batiment_edificio", "eingang_entree_entrata", "wohnung_logement_abitazione"


def download(path, houses=VILLAGE):
    with zipfile.ZipFile(path, "w") as archive:
        for name, rows in zip(NAMES, zip(*houses, strict=True), strict=True):
            lines = [rows[0], *(map(str, row.values()) for row in rows)]
            archive.writestr(f"{name}.csv", "".join("\t".join(line) + "\r\n" for line in lines))
    return path


def _points(*offsets):
    return [[EAST + east, NORTH + north, 400.5] for east, north in offsets]


def village_map(path):
    """A main of 500 m, an area of 100 m to either side, and a hole around the Inselweg."""
    outline = _points((0, -100), (500, -100), (500, 100), (0, 100), (0, -100))
    hole = _points((10, 60), (40, 60), (40, 90), (10, 90), (10, 60))
    shapes = [("MultiPolygon", [[outline, hole]]), ("LineString", _points((0, 0), (500, 0)))]
    features = [{"type": "Feature", "geometry": {"type": t, "coordinates": c}} for t, c in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path
